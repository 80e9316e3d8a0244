using System.Globalization;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The suites must find the faults of a careless plugin, and the validity checks those of a careless stage.</summary>
public sealed class TestingLibraryTests
{
    private static readonly MeshHost Host =
        new(new PluginCatalog([typeof(CarelessFormat).Assembly.Location], "no bundled plugins"));

    [Fact]
    public void ConformanceFindsSilentLosses()
    {
        IReadOnlyList<string> failures = FormatConformance.Check(Host, "careless");
        Assert.Contains(failures, failure =>
            failure.StartsWith("triangles with all digits, --ascii: cells", StringComparison.Ordinal));
        Assert.Contains(failures, failure =>
            failure.StartsWith("triangles with groups, --ascii: group 'left'", StringComparison.Ordinal));
        Assert.Contains(failures, failure =>
            failure.StartsWith("triangles with numbers, --ascii: node numbers", StringComparison.Ordinal));

        // The plain mesh comes back, and the loss of fields is reported.
        Assert.DoesNotContain(failures, failure =>
            failure.StartsWith("triangles,", StringComparison.Ordinal) || failure.Contains("field"));
    }

    [Fact]
    public void MutationFindsCrashesAndLargeAllocationsAndRepeatsItself()
    {
        using var scratch = new Scratch();
        string[] sample = [scratch.Write("a.careless", "3 0 0 0 1 0 0 0 1 0 0 1 2")];
        IReadOnlyList<string> failures = MutationSuite.CheckFile(Host, "careless", sample, 60);
        Assert.Contains(failures, failure => failure.Contains("FormatException"));
        Assert.Equal(failures, MutationSuite.CheckFile(Host, "careless", sample, 60));
        Assert.Contains(MutationSuite.CheckFile(Host, "careless", [scratch.Write("b.careless", "0")], 100), failure =>
            failure.Contains("allocated"));
    }

    [Fact]
    public void ValidityFindsWhatAStageBrokeOrLost()
    {
        Mesh mesh = Samples.Triangles(2);
        Assert.Empty(MeshValidity.Changes(mesh, mesh.Shuffled(1)));
        Assert.Contains("Inverted",
            MeshValidity.Faults(mesh with { Points = [.. mesh.Points.Select((p, i) => i == 4 ? 3 * p : p)] })[0]);
        Assert.Equal(["group 'wall' is gone", "field 'material' is gone"],
            MeshValidity.Changes(mesh, mesh with { Groups = [.. mesh.Groups.Take(2)], Fields = [mesh.Fields[0]] }));
        Assert.Equal("the measure of the domain went from 1 to 4",
            MeshValidity.Changes(mesh, mesh with { Points = [.. mesh.Points.Select(p => 2 * p)] })[0]);
    }
}

/// <summary>Declares more than it writes, rounds in silence and trusts its input.</summary>
[Format("careless", "A format with faults to find", ".careless")]
public sealed class CarelessFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities =>
        new([CellShape.Triangle], MeshParts.CellGroups | MeshParts.GroupNames | MeshParts.PointFields | MeshParts.Numbers);

    public bool Recognizes(InputFile file) => true;

    public Mesh Read(InputFile file)
    {
        double[] words = [.. new StreamReader(file.Rewind()).ReadToEnd().Split(' ')
            .Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
        int count = (int)words[0];
        byte[] room = new byte[Math.Clamp(4L * count, 0, 150_000_000)];
        Vec3[] points = [.. words[1..(1 + (3 * (room.Length / 4)))].Chunk(3).Select(p => new Vec3(p[0], p[1], p[2]))];
        return new(points,
            new(count, new CellBlock(CellShape.Triangle, [.. words[(1 + (3 * count))..].Select(word => (int)word)])));
    }

    public void Write(Mesh mesh, OutputFile file)
    {
        if (!mesh.Fields.IsEmpty)
            file.Lose("dropped the fields");
        Emitter output = new Emitter(file.Stream).Number(mesh.Points.Length);
        foreach (double value in mesh.Points.SelectMany(p => new[] { p.X, p.Y, p.Z }))
            output.Text(' ').Number((float)value);
        foreach (int node in mesh.Cells.Blocks.SelectMany(block => block.Nodes))
            output.Text(' ').Number(node);
        output.Flush();
    }
}
