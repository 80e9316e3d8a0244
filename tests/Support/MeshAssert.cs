namespace MeshHub.Tests;

/// <summary>The properties that stages must keep.</summary>
public static class MeshAssert
{
    public static double TotalMeasure(this Mesh mesh) =>
        mesh.Cells.OfDimension(mesh.Dimension).Sum(cell => Math.Abs(mesh.Measure(cell)));

    public static double GroupMeasure(this Mesh mesh, Group group) => group.Kind switch
    {
        GroupKind.Cells => group.Members.Sum(cell => Math.Abs(mesh.Measure(cell))),
        GroupKind.Sides => group.Members.Select((cell, i) => SideMeasure(mesh, cell, group.Sides[i])).Sum(),
        _ => 0,
    };

    /// <summary>The measure of the sides that only one cell has. A hanging node makes it grow.</summary>
    public static double FreeBoundary(this Mesh mesh) => mesh.Cells.OfDimension(mesh.Dimension).Sum(cell =>
        Enumerable.Range(0, mesh.Cells.SideCount(cell))
            .Sum(side => mesh.Cells.Sides[cell][side] == SideTable.Boundary ? SideMeasure(mesh, cell, side) : 0));

    /// <summary>No inverted cell, no side shared by three, and every cell one dimension down lies on a side.</summary>
    public static void Valid(Mesh mesh)
    {
        Assert.Null(MeshStructure.FindFault(mesh));
        Assert.Equal(0, CellQuality.Summarize(mesh).Inverted);
        Assert.DoesNotContain(mesh.Cells.OfDimension(mesh.Dimension),
            cell => mesh.Cells.Sides[cell].Contains(SideTable.NonManifold));
        Assert.DoesNotContain(mesh.Cells.OfDimension(mesh.Dimension - 1), cell => SideCells.OwnerOf(mesh, cell).Cell < 0);
    }

    /// <summary>
    /// A valid, conforming mesh of the same straight-sided domain, with the same groups and the field "linear" exact.
    /// </summary>
    public static void SameDomain(Mesh before, Mesh after)
    {
        Valid(after);
        Close(before.TotalMeasure(), after.TotalMeasure());
        Close(before.FreeBoundary(), after.FreeBoundary());
        Assert.Equal(before.Groups.Select(group => group.Label), after.Groups.Select(group => group.Label));
        foreach ((Group old, Group now) in before.Groups.Zip(after.Groups))
            Close(before.GroupMeasure(old), after.GroupMeasure(now));
        if (before.Fields.Any(field => field.Name == "linear") && after.FieldNamed("linear").Last is var values)
            Assert.InRange(after.Points.Select((point, i) => Math.Abs(values[i] - Samples.Linear(point))).Max(), 0, 1e-10);
    }

    public static void Close(double expected, double actual, double tolerance = 1e-10) =>
        Assert.Equal(expected, actual, tolerance * Math.Abs(expected));

    /// <summary>The same cells at the same positions, however points and cells are numbered.</summary>
    public static void SameCells(Mesh expected, Mesh actual) => Assert.Equal(CellKeys(expected), CellKeys(actual));

    private static long[] CellKeys(Mesh mesh) => [.. Enumerable.Range(0, mesh.Cells.Count)
        .Select(cell => mesh.Cells[cell].ToArray()
            .Sum(node => (long)HashCode.Combine(mesh.Points[node].X, mesh.Points[node].Y, mesh.Points[node].Z)))
        .Order()];

    private static double SideMeasure(Mesh mesh, int cell, int side) => mesh.Cells.Side(cell, side, new int[4]) switch
    {
        [_] => 1,
        [var a, var b] => (mesh.Points[a] - mesh.Points[b]).Length,
        var face => CellMeasures.AreaVector(mesh.Points, face).Length,
    };
}
