namespace MeshHub.Plugins.Cut;

/// <summary>The options of <c>cut</c>.</summary>
public sealed record CutOptions : RemeshLimits
{
    [Option("Cut where this formula or field is zero. The side where it is negative is the inside.")]
    public required IExpression At { get; init; }

    [Option("Put this text in front of the names of the new groups 'inside', 'outside' and 'interface'.")]
    public string Prefix { get; init; } = "";

    [Option("A vertex that cannot move counts as lying on the cut if it is within this share of an edge's length from it.",
        Min = 0, Max = 0.5)]
    public double Tolerance { get; init; } = 0.001;
}

/// <summary>
/// Makes the zero level of a function an interface of a mesh of triangles or tetrahedra, with its vertices on the level, and
/// names the cells on its two sides. Only the cells near the level change.
/// </summary>
[Stage("cut", "Cut the mesh where a formula or field is zero, and make that an interface between well-shaped cells.",
    Example = "meshhub cut square.msh cut.msh --at \"x^2 + y^2 - 0.5\"")]
public sealed class CutStage(CutOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (context.HasSelection)
            throw new UsageException("cut works on the whole mesh, and takes no selection; --lock spares a group");
        if (mesh.Cells.Count == 0)
            return mesh;
        if (mesh.Dimension < 2)
            throw new MeshHubException("cut: only triangles and tetrahedra can be cut, and the mesh has no faces or solids");
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            throw new MeshHubException("cut: cells above second order cannot be cut; put 'order --order 2' before this stage");
        var level = new LevelSet(options.At, mesh);
        (Mesh cut, int[] signs) = (mesh, level.Signs);
        if (Crossed(mesh, level) is [_, ..] crossed)
        {
            RequireSimplices(mesh, crossed);
            (cut, signs) = Edit(mesh, level, context);
        }

        var sides = new Sides(cut, level, signs);
        var polishing = new Polishing(cut, level, sides.Facets);
        cut = polishing.Run(context);
        ReportStrays(cut, level, polishing, context);
        ReportQuality(mesh, cut, context);
        return sides.Name(cut, options.Prefix, context);
    }

    private static int[] Crossed(Mesh mesh, LevelSet level) => [.. level.Near.Where(point => level.Signs[point] < 0)
        .SelectMany(point => mesh.Cells.PointCells[point].ToArray()).Distinct()
        .Where(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension
            && mesh.Cells.Corners(cell).ToArray().Any(corner => level.Signs[corner] > 0))];

    private static void RequireSimplices(Mesh mesh, int[] crossed)
    {
        // Cohesive layers are never cut, so 'triangulate' would not help.
        int[] others = [.. crossed.Where(cell => !mesh.Cells.TypeOf(cell).IsSimplex).Except(CellRoles.MarkedCells(mesh))];
        if (others is [var first, ..])
        {
            throw new MeshHubException($"cut: the level crosses {others.Length:N0} cells that are no triangles or "
                + $"tetrahedra, such as the {mesh.Cells.TypeOf(first)} at {mesh.Center(first)}; "
                + "put 'triangulate' before this stage");
        }
    }

    private (Mesh Cut, int[] Signs) Edit(Mesh mesh, LevelSet level, IStageContext context)
    {
        var signed = new SignedMesh(mesh, level, options, context);
        var cutting = new Cutting(signed, options.Tolerance);
        var mending = new Mending(signed);
        cutting.Run(level.Near);
        mending.Run(context.Progress);

        // A split that a wall refused may succeed among the better cells.
        for (int round = 0; round < 2 && cutting.Crossings(level.Near) is [_, ..] left; round++)
        {
            cutting.Run(left.SelectMany(edge => (int[])[edge.A, edge.B]).Distinct());
            mending.Run();
        }
        new Narrows(signed, cutting, mending).Run();

        // The editor numbers the points anew, and may snap them, so those on the level are found by their positions.
        Vec3[] onLevel = [.. Enumerable.Range(0, signed.Editor.PointCount)
            .Where(point => signed[point] == 0 && signed.Editor.Neighbors(point).Length > 0).Select(signed.Editor.Position)];
        Mesh cut = signed.Editor.Finish();
        return (cut, Sides.SignsOf(cut, level, onLevel));
    }

    private static void ReportStrays(Mesh cut, LevelSet level, Polishing polishing, IStageContext context)
    {
        double rounding = NearPoints.DefaultTolerance(cut.Points);
        (int Node, double Distance)[] strays = [.. polishing.Nodes
            .Select(node => (node.Node, Distance: level.Distance(cut.Points[node.Node], cut.LongestEdge(node.Cell))))
            .Where(node => node.Distance > rounding)];
        if (strays.Length > 0 && strays.MaxBy(node => node.Distance) is var (worst, distance))
        {
            context.Warn($"{strays.Length:N0} nodes of the interface cannot move onto the level; the farthest is at "
                + $"{cut.Points[worst]}{(double.IsFinite(distance) ? $", {distance:G3} away" : "")}");
        }
    }

    private static void ReportQuality(Mesh before, Mesh cut, IStageContext context)
    {
        if (cut.Cells == before.Cells && cut.Points.IsSameAs(before.Points))
            return;
        double limit = Math.Min(Narrows.Enough, 0.9 * CellQuality.Summarize(before).Least);
        double[] qualities = cut.Qualities();
        if (Array.FindAll(cut.Cells.OfDimension(cut.Dimension), cell => qualities[cell] < limit) is [_, ..] poor && limit > 0)
        {
            int worst = poor.MinBy(cell => qualities[cell]);
            context.Warn($"{poor.Length:N0} cells have a quality below {limit:G2}, down to {qualities[worst]:G2} at "
                + $"{cut.Center(worst)}, where the level leaves too little room; see --tolerance");
        }
    }
}
