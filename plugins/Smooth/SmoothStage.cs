namespace MeshHub.Plugins.Smooth;

/// <summary>The options of <c>smooth</c>.</summary>
public sealed record SmoothOptions
{
    [Option("How many times each vertex is visited", Min = 0)]
    public int Iterations { get; init; } = 3;
}

/// <summary>Moves each inner vertex to the mean of its neighbours, unless that lowers the least quality around it.</summary>
[Stage("smooth", "Move vertices to improve the cells' shapes")]
public sealed class SmoothStage(SmoothOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        Vec3 up = mesh.PlaneNormal();
        int[] regions = Regions.Of(mesh);
        ReadOnlyArray<bool> selected = context.SelectCells(mesh);
        CellList cells = mesh.Cells;
        Vec3[] points = mesh.Points.ToArray();
        Mesh moving = mesh with { Points = points };
        bool IsFree(int point) => cells.PointCells[point].Length > 0 && !cells.IsOnBoundary(point) &&
            cells.PointCells[point].ToArray().All(cell =>
                selected[cell] && cells.TypeOf(cell).Order == 1 && regions[cell] == regions[cells.PointCells[point][0]]);
        int[] free = mesh.Dimension == 3 || up != default ? [.. Enumerable.Range(0, points.Length).Where(IsFree)] : [];
        for (int iteration = 0; iteration < options.Iterations; iteration++)
        {
            foreach (int point in free)
            {
                double before = Least(moving, point, up);
                Vec3 old = points[point], sum = default;
                foreach (int cell in cells.PointCells[point])
                    sum += moving.Center(cell);
                points[point] = sum / cells.PointCells[point].Length;
                if (Least(moving, point, up) < before)
                    points[point] = old;
            }
        }

        var blends = new ParentageBuilder();
        if (mesh.Fields.Any(field => field.Location == FieldLocation.Point))
        {
            var locator = new CellLocator(mesh, cells.OfDimension(mesh.Dimension));
            foreach (int point in free)
            {
                int cell = locator.Nearest(points[point]);
                double[] weights = new double[cells.Corners(cell).Length];
                CellLocator.Closest(mesh, cell, points[point], weights);
                blends.Add(point, cells.Corners(cell), weights);
            }
        }
        return context.Apply(mesh, new(points, cells) { PointParents = blends.Build() });
    }

    private static double Least(Mesh mesh, int point, Vec3 up)
    {
        double least = 1;
        foreach (int cell in mesh.Cells.PointCells[point])
            least = Math.Min(least, mesh.Quality(cell, up));
        return least;
    }
}
