namespace MeshHub.Tests;

/// <summary>Meshes and measures for the tests of smoothing and remeshing.</summary>
internal static class RemeshSamples
{
    /// <summary>Runs a stage that is written as on the command line, with "=" between an option and its value.</summary>
    public static Mesh Run(this Mesh mesh, string command, params Setting[] runOptions) =>
        mesh.Outcome(command, runOptions).Mesh;

    /// <summary>Like <see cref="Run"/>, with the warnings.</summary>
    public static RunResult Outcome(this Mesh mesh, string command, params Setting[] runOptions)
    {
        string[] words = command.Split(' ');
        Pipeline pipeline = runOptions.Aggregate(Pipeline.From(mesh), (so, option) => so.With(option.Name, option.Value));
        return Product.Host.Run(pipeline.Then(words[0],
            [.. words[1..].Select(word => word.Split('=', 2)).Select(w => new Setting(w[0], w[1]))]));
    }

    public static Mesh Mapped(this Mesh mesh, Func<Vec3, Vec3> map) => mesh with { Points = [.. mesh.Points.Select(map)] };

    /// <summary>The unit ball, or in two dimensions the unit disc.</summary>
    public static Mesh Ball(int dimension, int n) => Samples.Simplices(dimension, n).Mapped(p =>
    {
        Vec3 q = new((2 * p.X) - 1, (2 * p.Y) - 1, dimension == 2 ? 0 : (2 * p.Z) - 1);
        return q.Normalized() * Math.Max(Math.Abs(q.X), Math.Max(Math.Abs(q.Y), Math.Abs(q.Z)));
    }) with
    { Groups = default, Fields = default };

    /// <summary>The triangles on the boundary of a solid, as a mesh of their own.</summary>
    public static Mesh Surface(this Mesh solid) =>
        Transfer.Apply(solid, Subset.Of(solid,
            [.. Enumerable.Range(0, solid.Cells.Count).Select(cell => solid.Cells.TypeOf(cell).Dimension == 2)]));

    /// <summary>The unit square or cube with a square hole through its middle, and no boundary cells.</summary>
    public static Mesh Frame(int dimension, int n, int seed = 0)
    {
        Mesh mesh = Samples.Simplices(dimension, n, seed);
        bool Stays(int cell) => mesh.Cells.TypeOf(cell).Dimension == dimension && mesh.Center(cell) is var c &&
            Math.Max(Math.Abs(c.X - 0.5), Math.Abs(c.Y - 0.5)) > 1.0 / n;
        return Transfer.Apply(mesh, Subset.Of(mesh, [.. Enumerable.Range(0, mesh.Cells.Count).Select(Stays)]));
    }

    /// <summary>Links the opposite sides of the unit square or cube along its first axes.</summary>
    public static Mesh Periodic(this Mesh mesh, int axes) => mesh with
    {
        Periodic = [.. Enumerable.Range(0, axes).Select(axis =>
        {
            int[] On(double side) =>
                [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Points[point][axis] == side)];
            return new PeriodicLink(mesh.Dimension - 1, (2 * axis) + 1, 2 * axis, On(1), On(0));
        })],
    };

    /// <summary>The position of each row of a field on cell nodes.</summary>
    public static IEnumerable<Vec3> NodePositions(this Mesh mesh) =>
        mesh.Cells.Blocks.SelectMany(block => block.Nodes).Select(node => mesh.Points[node]);

    public static double[] TopQualities(this Mesh mesh) =>
        Arrays.Gather<double>(mesh.Qualities(), mesh.Cells.OfDimension(mesh.Dimension));

    public static IEnumerable<(Vec3 Middle, Vec3 Vector)> EdgeVectors(this Mesh mesh) => mesh.Cells.Edges.Ends.Chunk(2)
        .Select(ends => (Vec3.Midpoint(mesh.Points[ends[0]], mesh.Points[ends[1]]), mesh.Points[ends[1]] - mesh.Points[ends[0]]));

    /// <summary>The share of the edges whose measured length is within √2 of 1.</summary>
    public static double InBand(this Mesh mesh, Func<Vec3, Vec3, double> length) =>
        mesh.EdgeVectors().Average(edge => Math.Abs(Math.Log2(length(edge.Middle, edge.Vector))) <= 0.5 ? 1 : 0);

    public static Vec3[] BoundaryPoints(this Mesh mesh) =>
        [.. Enumerable.Range(0, mesh.Points.Length).Where(point => mesh.Cells.IsOnBoundary(point))
            .Select(point => mesh.Points[point])];

    /// <summary>The Euler characteristic and the number of connected parts of the domain, and of each group of cells.</summary>
    public static (int Euler, int Parts)[] Topology(this Mesh mesh) =>
    [
        TopologyOf(mesh, mesh.Cells.OfDimension(mesh.Dimension)),
        .. mesh.Groups.Where(group => group.Kind == GroupKind.Cells).Select(group => TopologyOf(mesh, group.Members)),
    ];

    private static (int Euler, int Parts) TopologyOf(Mesh mesh, IEnumerable<int> simplices)
    {
        HashSet<(int, int, int, int)> faces = [];
        var parts = new DisjointSets(mesh.Points.Length);
        int euler = 0;
        foreach (int[] corners in simplices.Select(cell => mesh.Cells[cell].ToArray().Order().ToArray()))
        {
            Array.ForEach(corners, corner => parts.Join(corner, corners[0]));
            for (int pick = 1; pick < 1 << corners.Length; pick++)
            {
                int[] face = [.. corners.Where((_, k) => (pick >> k & 1) == 1), -1, -1, -1];
                euler += !faces.Add((face[0], face[1], face[2], face[3])) ? 0 : face.Length % 2 == 0 ? 1 : -1;
            }
        }
        return (euler, faces.Select(face => parts.Find(face.Item1)).Distinct().Count());
    }
}
