using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Pictures;

/// <summary>A place that the page can jump to: a cell or a point, with -1 for the other.</summary>
/// <param name="Cell">The cell.</param>
/// <param name="Point">The point.</param>
/// <param name="Value">What puts it on its list.</param>
/// <param name="Patch">The cells around it, which the page has whole, however it has simplified the rest.</param>
internal sealed record Spot(int Cell, int Point, double Value, int[] Patch)
{
    public Vec3 Center(Mesh mesh) => Cell >= 0 ? mesh.Center(Cell) : mesh.Points[Point];

    public double Radius(Mesh mesh)
    {
        Vec3 center = Center(mesh);
        return Patch.SelectMany(cell => mesh.Cells.Corners(cell).ToArray()).Select(point => (mesh.Points[point] - center).Length)
            .DefaultIfEmpty().Max();
    }

    /// <summary>
    /// The side to see it from: across the largest face of its cell, so that a sliver is not seen edge on, or for a vertex of a
    /// solid from outside. Zero where any will do.
    /// </summary>
    public Vec3 Eye(Mesh mesh, Vec3 middle)
    {
        Vec3 center = Center(mesh);
        int dimension = Patch.Length == 0 ? 0 : mesh.Cells.TypeOf(Patch[0]).Dimension;
        if (dimension < 2)
            return default;
        Vec3 fromPatch = Patch.Aggregate(default(Vec3), (sum, cell) => sum + (center - mesh.Center(cell)).Normalized());
        if (dimension == 3 && Point >= 0)
            return fromPatch.Normalized();
        Vec3 normal = dimension == 2 ? CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(Patch[0]))
            : Enumerable.Range(0, mesh.Cells.SideCount(Cell))
                .Select(side => CellMeasures.AreaVector(mesh.Points, mesh.Cells.Side(Cell, side, new int[16])))
                .MaxBy(area => area.LengthSquared);

        // A solid is seen with most of its neighbours behind it, since those in front are left out.
        Vec3 outwards = dimension == 2 ? center - middle : fromPatch;
        return (normal.Dot(outwards) < 0 ? -normal : normal).Normalized();
    }
}

/// <summary>The worst cells by each measure, and the vertices farthest off the geometry; the worst come first.</summary>
internal sealed class Spots
{
    private const int MostCells = 20, MostVertices = 50, MostInPatch = 300;

    /// <param name="mesh">The mesh.</param>
    /// <param name="quality">Each measure of each cell; no measures for a mesh of lines.</param>
    public Spots(Mesh mesh, float[][] quality)
    {
        // These are the cells that the figures of quality count.
        int[] judged = quality.Length == 0 ? [] : mesh.Cells.OfDimension(mesh.Dimension);
        if (CellRoles.MarkedCells(mesh) is [_, ..] marked && judged.Except(marked).ToArray() is [_, ..] continua)
            judged = continua;
        int[][] worst = [.. quality.Select((values, measure) =>
            Least(judged, values, Coloring.LargeIsPoor((QualityMeasure)measure) ? -1 : 1, MostCells))];
        int[] off = mesh.Classification?.FindOff().Points ?? [];
        ReadOnlyArray<float> gaps = mesh.Classification?.PointGaps ?? default;
        int[] farthest = Least(off, gaps, -1, MostVertices);

        // A vertex gets the neighbours of its cells too, which show the surface that it is out of.
        ILookup<int, int> near = CellsAt(mesh, farthest);
        int[] Core(int point) => [.. near[point].GroupBy(cell => mesh.Cells.TypeOf(cell).Dimension).MaxBy(alike => alike.Key)
            ?.Take(MostInPatch) ?? []];
        ILookup<int, int> around = CellsAt(mesh, worst.SelectMany(cells => cells).Concat(farthest.SelectMany(Core))
            .SelectMany(cell => mesh.Cells.Corners(cell).ToArray()));
        int[] Patch(int[] core) => [.. core.Concat(core.SelectMany(cell => mesh.Cells.Corners(cell).ToArray())
            .SelectMany(point => around[point])
            .Where(cell => mesh.Cells.TypeOf(cell).Dimension == mesh.Cells.TypeOf(core[0]).Dimension))
            .Distinct().Take(MostInPatch)];
        Worst = [.. worst.Select((cells, m) =>
            Array.ConvertAll(cells, cell => new Spot(cell, -1, quality[m][cell], Patch([cell]))))];
        Off = Array.ConvertAll(farthest, point => new Spot(-1, point, gaps[point], Patch(Core(point))));
        OffCount = off.Length;
    }

    /// <summary>For each measure, in their order.</summary>
    public Spot[][] Worst { get; }

    public Spot[] Off { get; }

    public int OffCount { get; }

    public IEnumerable<Spot> All => Worst.SelectMany(spots => spots).Concat(Off);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Least(int[] items, ReadOnlySpan<float> values, int sign, int count)
    {
        List<(float Value, int Item)> least = [];
        foreach (int item in items)
        {
            float value = sign * values[item];
            if (float.IsNaN(value) || (least.Count == count && value >= least[^1].Value))
                continue;
            least.Insert(~least.BinarySearch((value, item)), (value, item));
            if (least.Count > count)
                least.RemoveAt(count);
        }
        return [.. least.Select(entry => entry.Item)];
    }

    // One pass over the cells is cheaper than the adjacency of all points, and finds mid-side nodes too.
    private static ILookup<int, int> CellsAt(Mesh mesh, IEnumerable<int> points)
    {
        int[] some = [.. points];
        bool[] wanted = Arrays.FlagsOf(some, mesh.Points.Length);
        return Work.MapRanges(some.Length == 0 ? 0 : mesh.Cells.Count, (start, end) =>
        {
            List<(int Point, int Cell)> found = [];
            for (int cell = start; cell < end; cell++)
            {
                foreach (int point in mesh.Cells[cell])
                {
                    if (wanted[point])
                        found.Add((point, cell));
                }
            }
            return found;
        }).SelectMany(found => found).ToLookup(pair => pair.Point, pair => pair.Cell);
    }
}
