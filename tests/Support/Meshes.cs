namespace MeshHub.Tests;

/// <summary>Small changes and look-ups that tests of many stages need.</summary>
public static class Meshes
{
    /// <summary>Runs one stage in memory, and gives its warnings too.</summary>
    public static RunResult RunStage(this Mesh mesh, string stage, params Setting[] options) =>
        Product.Host.Run(Pipeline.From(mesh).Then(stage, options));

    public static Mesh Moved(this Mesh mesh, Func<Vec3, Vec3> map) => mesh with { Points = [.. mesh.Points.Select(map)] };

    public static Mesh Flipped(this Mesh mesh, Func<int, bool> which) =>
        Transfer.Apply(mesh, CellFlip.Of(mesh, [.. Enumerable.Range(0, mesh.Cells.Count).Select(which)]));

    public static Group Group(this Mesh mesh, string name) => Assert.Single(mesh.GroupsNamed(name));

    public static double[] Values(this Mesh mesh, string field) => mesh.FieldNamed(field).Last is var step
        ? [.. Enumerable.Range(0, step.Length).Select(i => step[i])]
        : [];

    public static int[] Body(this Mesh mesh) => mesh.Cells.OfDimension(mesh.Dimension);

    /// <summary>Cells of one type, given by their nodes.</summary>
    public static Mesh Of(CellType type, Vec3[] points, params int[] nodes) =>
        new(points, new(points.Length, new CellBlock(type, nodes)));

    /// <summary>
    /// The cells of some meshes side by side, sharing no point. Each mesh becomes the group "part0", "part1" and so on.
    /// </summary>
    public static Mesh Together(params Mesh[] parts)
    {
        var builder = new MeshBuilder();
        foreach (Mesh part in parts)
        {
            int first = builder.Points.Count;
            builder.Groups.Add(new($"part{builder.Groups.Count}", GroupKind.Cells,
                Arrays.Sequence(part.Cells.Count, builder.Cells.Count)));
            builder.Points.AddRange(part.Points);
            for (int cell = 0; cell < part.Cells.Count; cell++)
                builder.Cells.AddLike(part.Cells, cell, Array.ConvertAll(part.Cells[cell].ToArray(), point => first + point));
        }
        return builder.Build();
    }

    /// <summary>Links the side x = 1 of a sample to its side x = 0.</summary>
    public static Mesh PeriodicInX(this Mesh mesh)
    {
        int[] At(double x) => [.. Enumerable.Range(0, mesh.Points.Length).Where(p => mesh.Points[p].X == x)
            .OrderBy(p => (mesh.Points[p].Y, mesh.Points[p].Z))];
        return mesh with
        {
            Periodic = [new(mesh.Dimension - 1, 2, 1, At(1), At(0), [1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1])],
        };
    }

    /// <summary>Asserts that the one periodic link has so many pairs, each related by its map.</summary>
    public static void AssertPeriodic(this Mesh mesh, int pairs)
    {
        PeriodicLink link = Assert.Single(mesh.Periodic);
        Assert.Equal(pairs, link.Points.Length);
        double Row(int r, Vec3 p) =>
            new Vec3(link.Affine[4 * r], link.Affine[(4 * r) + 1], link.Affine[(4 * r) + 2]).Dot(p) + link.Affine[(4 * r) + 3];
        foreach ((int copy, Vec3 p) in link.Points.Zip(link.MasterPoints.Select(master => mesh.Points[master])))
            Assert.InRange((mesh.Points[copy] - new Vec3(Row(0, p), Row(1, p), Row(2, p))).Length, 0, 1e-12);
    }
}
