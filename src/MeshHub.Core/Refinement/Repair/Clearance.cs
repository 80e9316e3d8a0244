namespace MeshHub;

/// <summary>
/// One round of repair in a mesh of first order: takes away the simplices that stand between vertices and their places on
/// the geometry.
/// </summary>
/// <remarks>
/// The snapper has taken each vertex as far as it can go, so the cells in its way are the flattest there. A flip or collapse
/// that leaves nothing worse therefore makes room.
/// </remarks>
internal sealed class Clearance(Mesh mesh, IStageContext context, double floor)
{
    // A cell is in the way if the move would take it below this many times the floor.
    private const double Room = 1.5;

    // From these rounds on, edges are split, and a vertex that is still off is itself removed.
    private const int FirstSplits = 1, FirstRemovals = 2;

    // Removing a vertex brings back faces of the coarser mesh, which strayed further than remeshing allows by default.
    private const double WideDeviation = 0.03;

    // One round in so many halves the cells in the way, which gives the next ones more to work with.
    private const int HalvingRounds = 4;

    public Mesh Clear(int round)
    {
        Classification on = mesh.Classification!;
        int[] off = RepairPatch.TroublesOf(mesh);
        int[] pending = on.Pending.ToArray();
        Vec3[] points = mesh.Points.ToArray();
        Vec3[] places = EntitySearch.Evaluate(on.Geometry, on.PointEntities, on.PointParameters, pending);
        for (int i = 0; i < pending.Length; i++)
            points[pending[i]] = places[i];
        var pulled = new Mesh(points, mesh.Cells);
        var halving = new Halving(mesh, floor);
        foreach (int[] corners in round % HalvingRounds == HalvingRounds - 1 ? off.SelectMany(v => InTheWay(v, pulled)) : [])
            halving.Mark(RepairEditor.Edges(mesh, corners)[^1]);
        return halving.HasMarks ? halving.Apply(context) : Edit(off, pending, pulled, round);
    }

    private Mesh Edit(int[] off, int[] pending, Mesh pulled, int round)
    {
        var editor = new RepairEditor(mesh, context, floor, round >= FirstRemovals ? WideDeviation : null);
        HashSet<int> isOff = [.. off];
        foreach (int point in off)
        {
            // One that is not pending lies on its surface but beyond the trimming, and has no place to go to.
            if ((round >= FirstRemovals || Array.BinarySearch(pending, point) < 0) &&
                editor.Remove(point, other => !isOff.Contains(other)))
                continue;
            foreach (int[] corners in InTheWay(point, pulled))
            {
                _ = !editor.Exists(corners) || editor.Flip(corners, 1) ||
                    editor.Collapse(corners, 1, corner => !isOff.Contains(corner)) ||
                    (round >= FirstSplits &&
                        RepairEditor.Edges(mesh, corners)[^2..].Reverse().Any(edge => editor.Split(edge.A, edge.B)));
            }
        }
        return editor.Finish();
    }

    // The worst first.
    private IEnumerable<int[]> InTheWay(int point, Mesh pulled) =>
        from cell in mesh.Cells.PointCells[point].ToArray()
        where mesh.Cells.TypeOf(cell) is { IsSimplex: true } type && type.Dimension == mesh.Dimension
        let corners = mesh.Cells.Corners(cell).ToArray()
        let up = mesh.Dimension == 2 ? CellMeasures.AreaVector(mesh.Points, corners).Normalized() : default
        let quality = SnapQuality.Of(pulled, cell, up, 1, throughout: false).Whole
        where quality < Room * floor
        orderby quality
        select corners;
}
