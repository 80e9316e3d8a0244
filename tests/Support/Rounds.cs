using CsCheck;

namespace MeshHub.Tests;

/// <summary>Pieces for tests that refine and undo at random.</summary>
public static class Rounds
{
    /// <summary>Checks a property for the same few seeds on every run. MESHHUB_TEST_SCALE multiplies their number.</summary>
    public static void ForSeeds(int count, Action<Random> property)
    {
        var generator = PCG.Parse("0N0XIzNsQ0O2");
        int scale = int.TryParse(Environment.GetEnvironmentVariable("MESHHUB_TEST_SCALE"), out int given) ? given : 1;
        for (int i = 0; i < count * scale; i++)
            Gen.Const(Gen.Int[1, 1_000_000].Generate(generator, null, out _))
                .Sample(seed => property(new(seed)), iter: 1, threads: 1);
    }

    /// <summary>A few cells near a random place, so that ten rounds go deep and stay small.</summary>
    public static string RandomSpot(Mesh mesh, Random random, int cells = 3)
    {
        int[] top = mesh.Cells.OfDimension(mesh.Dimension);
        Vec3 c = mesh.Center(top[random.Next(top.Length)]);
        double radius = top.Select(cell => (mesh.Center(cell) - c).Length).Order()
            .ElementAt(Math.Min(random.Next(cells), top.Length - 1));
        return FormattableString.Invariant($"hypot(x - ({c.X}), y - ({c.Y}), z - ({c.Z})) <= {(radius * 1.0001) + 1e-12}");
    }

    /// <summary>The very same points, cells, numbers and groups, and no history left.</summary>
    public static void AssertIdentical(Mesh expected, Mesh actual)
    {
        Assert.Null(actual.History);
        Assert.Equal(expected.Points.ToArray(), actual.Points.ToArray());
        Assert.Equal(expected.Cells.Blocks.Select(block => block.Type), actual.Cells.Blocks.Select(block => block.Type));
        Assert.Equal(expected.Cells.Blocks.SelectMany(block => block.Nodes),
            actual.Cells.Blocks.SelectMany(block => block.Nodes));
        Assert.Equal(expected.CellNumbers.ToArray(), actual.CellNumbers.ToArray());
        Assert.Equal(expected.PointNumbers.ToArray(), actual.PointNumbers.ToArray());
        Assert.Equal(Members(expected), Members(actual));
    }

    /// <summary>Adds the group "inlet" of the sides at x = 0.</summary>
    public static Mesh WithSideGroup(this Mesh mesh)
    {
        (int Cell, int Side)[] sides = [.. mesh.Cells.OfDimension(mesh.Dimension)
            .SelectMany(cell => Enumerable.Range(0, mesh.Cells.SideCount(cell)).Select(side => (cell, side)))
            .Where(pair => mesh.Center(mesh.Cells.Side(pair.cell, pair.side, new int[4])).X == 0)];
        var inlet =
            new Group("inlet", GroupKind.Sides, [.. sides.Select(s => s.Cell)]) { Sides = [.. sides.Select(s => s.Side)] };
        return mesh with { Groups = [.. mesh.Groups, inlet] };
    }

    private static IEnumerable<int> Members(Mesh mesh) => mesh.Groups.SelectMany(group => group.Members.Concat(group.Sides));
}
