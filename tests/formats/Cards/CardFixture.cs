namespace MeshHub.Tests;

/// <summary>What the tests of the formats with numbered nodes and elements share.</summary>
public abstract class CardFixture(string format, string extension) : FormatFixture(format, extension)
{
    /// <summary>The corners of the unit cube as the manuals number a brick: round the bottom, then round the top.</summary>
    protected static readonly Vec3[] Cube =
        [new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1)];

    /// <summary>
    /// The nodes of the cube, numbered from 1, and between any two of them the node whose number has their digits: 15 is
    /// between 1 and 5.
    /// </summary>
    protected static IEnumerable<(int Number, Vec3 At)> CubeNodes =>
        from a in Enumerable.Range(1, 8)
        from b in Enumerable.Range(a, 9 - a)
        select (a == b ? a : (10 * a) + b, Vec3.Midpoint(Cube[a - 1], Cube[b - 1]));

    /// <summary>One reference cell of each type, apart from one another.</summary>
    internal static Mesh SideBySide(params IEnumerable<CellType> types) => Meshes.Together(
        [.. types.Select((type, i) => Meshes.Of(type, [.. ReferenceCell.Nodes(type).Select(at => at + new Vec3(2 * i, 0, 0))],
            Arrays.Sequence(type.NodeCount)))]) with
    { Groups = default };

    internal static CellType Quadratic(CellShape shape) => new(shape, 2, !((CellType)shape).IsSimplex);

    /// <summary>Asserts that no solid is inverted and that every mid-side node is in the middle of its edge.</summary>
    internal static void AssertSound(Mesh mesh)
    {
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            CellType type = mesh.Cells.TypeOf(cell);
            Assert.True(type.Dimension < 3 || CellQuality.Of(type.Shape, mesh.Points, mesh.Cells.Corners(cell), default) > 0.1,
                $"element {mesh.CellNumber(cell)}, a {type}, is inverted or twisted");
            int[] nodes = mesh.Cells[cell].ToArray(), edges = ReferenceCell.Edges(type.Shape).ToArray();
            for (int k = type.CornerCount, e = 0; k < nodes.Length; k++, e += 2)
                AssertNear(mesh.Center([nodes[edges[e]], nodes[edges[e + 1]]]), mesh.Points[nodes[k]]);
        }
    }

    protected static string Columns(int width, params int[] numbers) =>
        string.Concat(numbers.Select(number => $"{number}".PadLeft(width)));

    protected static string[] Types(Mesh mesh) => [.. Cells(mesh).Select(cell => cell.Split(' ')[0])];

    /// <summary>The lines after the first that starts so.</summary>
    protected static string[] After(string text, string start) =>
        [.. text.Split('\n').SkipWhile(line => !line.StartsWith(start, StringComparison.Ordinal)).Skip(1)];

    /// <summary>Asserts that --strict refuses the last file read, with those words.</summary>
    protected void AssertNotStrict(params string[] words) =>
        Scratch.MeshHub("convert", FileName, "strict.vtu", "--strict").FailedWith(1, [FileName, "--strict", .. words]);

    /// <summary>Asserts that every line cell is oriented towards that direction, seen along its axis.</summary>
    protected static void AssertOriented(Mesh mesh, string field, Vec3 direction)
    {
        double[] values = mesh.Values(field);
        Assert.All(mesh.Cells.OfDimension(1), cell =>
        {
            Vec3 axis = mesh.Points[mesh.Cells[cell][1]] - mesh.Points[mesh.Cells[cell][0]];
            AssertNear(axis.Cross(direction).Normalized(),
                axis.Cross(new(values[3 * cell], values[(3 * cell) + 1], values[(3 * cell) + 2])).Normalized());
        });
    }
}
