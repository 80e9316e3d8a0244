using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The conformance and mutation suites, on whatever formats are bundled.</summary>
public sealed class EveryFormatTests
{
    public static TheoryData<string> Written => Formats(format => format.Is<IMeshWriter>());

    public static TheoryData<string> WrittenAndRead => Formats(format => format.Is<IMeshWriter>() && format.Is<IMeshReader>());

    /// <summary>MESHHUB_TEST_SCALE multiplies the number of damaged files.</summary>
    internal static int Cases(int usual) =>
        usual * (int.TryParse(Environment.GetEnvironmentVariable("MESHHUB_TEST_SCALE"), out int scale) ? scale : 1);

    internal static void AssertNone(IReadOnlyList<string> failures) =>
        Assert.True(failures.Count == 0, $"{failures.Count} failures:\n{string.Join('\n', failures.Take(40))}");

    [Theory]
    [MemberData(nameof(Written))]
    public void KeepsWhatItDeclares(string format) => AssertNone(FormatConformance.Check(Product.Host, format));

    [Theory]
    [MemberData(nameof(WrittenAndRead))]
    public void DamagedFilesGiveAMeshOrOneClearError(string format) =>
        AssertNone(MutationSuite.Check(Product.Host, format, Cases(400)));

    private static TheoryData<string> Formats(Func<Component, bool> wanted) =>
        [.. Product.Host.Catalog.All(ComponentKind.Format).Where(wanted).Select(format => format.Name)];
}
