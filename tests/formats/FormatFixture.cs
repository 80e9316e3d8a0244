using System.Globalization;
using System.Text;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The base of tests that give one format small files written out in the test.</summary>
public abstract class FormatFixture(string format, string extension) : IDisposable
{
    protected Scratch Scratch { get; } = new();

    /// <summary>The warnings of the last read or write, one a line.</summary>
    protected string Warnings { get; private set; } = "";

    protected string FileName => "sample" + extension;

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Each cell as its type and its node numbers: "triangle 1 2 3".</summary>
    protected static string[] Cells(Mesh mesh) => [.. Enumerable.Range(0, mesh.Cells.Count).Select(cell =>
        $"{mesh.Cells.TypeOf(cell)} {string.Join(' ', mesh.Cells[cell].ToArray().Select(mesh.PointNumber))}")];

    /// <summary>
    /// Each group as its label, any role and the numbers of its members: "top: 1 2". A side is its node numbers.
    /// </summary>
    protected static string[] Groups(Mesh mesh) => [.. mesh.Groups.Select(group =>
        $"{group.Label}{(group.Role.Length > 0 ? $" ({group.Role})" : "")}:" + string.Concat(group.Members.Select((member, i) =>
            " " + group.Kind switch
            {
                GroupKind.Points => $"n{mesh.PointNumber(member)}",
                GroupKind.Cells => mesh.CellNumber(member).ToString(CultureInfo.InvariantCulture),
                _ => string.Join(
                    '-', mesh.Cells.Side(member, group.Sides[i], new int[4]).ToArray().Select(mesh.PointNumber).Order()),
            })))];

    protected static double[] Values(Mesh mesh, string field, FieldLocation location)
    {
        Field found = mesh.FieldNamed(field);
        Assert.Equal(location, found.Location);
        return [.. Enumerable.Range(0, found.Last.Length).Select(i => found.Last[i])];
    }

    protected static Vec3 Node(Mesh mesh, long number) =>
        mesh.Points[Enumerable.Range(0, mesh.Points.Length).Single(point => mesh.PointNumber(point) == number)];

    protected static void AssertNear(Vec3 expected, Vec3 actual) =>
        Assert.True((expected - actual).Length < 1e-12, $"expected {expected}, found {actual}");

    protected Mesh Read(string text) => Read(Encoding.UTF8.GetBytes(text));

    protected Mesh Read(byte[] bytes)
    {
        File.WriteAllBytes(Scratch[FileName], bytes);
        RunResult result = Product.Host.Run(Pipeline.From(Scratch[FileName]));
        Warnings = string.Join('\n', result.Warnings);
        return result.Mesh;
    }

    protected string Write(Mesh mesh, params Setting[] options)
    {
        Warnings = string.Join('\n', Product.Host.Write(mesh, Scratch[FileName], options));
        return File.ReadAllText(Scratch[FileName]);
    }

    protected Mesh RoundTrip(Mesh mesh, params Setting[] options)
    {
        Write(mesh, options);
        return Scratch.Read(FileName);
    }

    /// <summary>Asserts that a file is refused with an error that has all the words.</summary>
    protected void Refuses(string text, params string[] words)
    {
        string message = Assert.Throws<MeshHubException>(() => Read(text)).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    /// <summary>Runs the mutation suite on a file.</summary>
    protected void SurvivesDamage(string text) => EveryFormatTests.AssertNone(
        MutationSuite.CheckFile(Product.Host, format, [Scratch.Write(FileName, text)], EveryFormatTests.Cases(150)));
}
