namespace MeshHub.Formats.Mfem;

/// <summary>
/// In a periodic mesh of MFEM, the elements on both sides share their vertices and give them different positions. Here each
/// position becomes a point, and periodic links pair them.
/// </summary>
internal static class PeriodicCopies
{
    private const double Tolerance = 1e-6;

    // Three directions make eight copies, and an axis of rotation a few more. Far more mean that the mesh is not periodic.
    private const int MostCopies = 64, MostLinks = 26;

    /// <param name="cells">The cells, on the file's vertices.</param>
    /// <param name="elements">Those of the highest dimension.</param>
    /// <param name="corners">The position of each corner of each of those.</param>
    /// <param name="file">The input.</param>
    public static Mesh Separate(CellList cells, int[] elements, Vec3[] corners, InputFile file)
    {
        double near = Tolerance * elements.Aggregate(Box.Empty, (box, cell) =>
            box.Including(Box.Of(corners.AsSpan(cells.NodeOffset(cell), cells[cell].Length)))).Diagonal;
        List<Vec3> points = [];
        List<int> nextCopy = [], originals = [];
        int[] firstCopy = Arrays.Filled(cells.PointCount, -1), nodes = new int[corners.Length];
        int PointFor(int vertex, Vec3 position)
        {
            int last = -1;
            for (int point = firstCopy[vertex], seen = 0; point >= 0; (last, point) = (point, nextCopy[point]))
            {
                if ((points[point] - position).Length <= near)
                    return point;
                if (++seen == MostCopies)
                    throw file.Error($"the nodes give vertex {vertex} more than {MostCopies} positions");
            }
            _ = last < 0 ? firstCopy[vertex] = points.Count : nextCopy[last] = points.Count;
            points.Add(position);
            nextCopy.Add(-1);
            originals.Add(firstCopy[vertex]);
            return points.Count - 1;
        }
        foreach (int cell in elements)
        {
            for (int k = 0, at = cells.NodeOffset(cell); k < cells[cell].Length; k++)
                nodes[at + k] = PointFor(cells[cell][k], corners[at + k]);
        }
        foreach (int face in cells.OfDimension(cells.Dimension - 1))
        {
            int owner = SideCells.OwnerOf(new(default, cells), face).Cell is >= 0 and var found ? found
                : throw file.Error("a boundary element lies on no element, so it has no nodes");
            for (int k = 0; k < cells[face].Length; k++)
                nodes[cells.NodeOffset(face) + k] = nodes[cells.NodeOffset(owner) + cells[owner].IndexOf(cells[face][k])];
        }
        IEnumerable<CellBlock> blocks = cells.Blocks.Select(block =>
            block.WithNodes(nodes.AsSpan(cells.NodeOffset(cells.Start(block)), block.Nodes.Length).ToArray()));
        return new(points.ToArray(), new(points.Count, blocks)) { Periodic = Links(points, originals, cells.Dimension, near) };
    }

    // One link for each translation; or one for all, without a map, where they are too many to be translations.
    private static PeriodicLink[] Links(List<Vec3> points, List<int> originals, int dimension, double near)
    {
        int[] copies = [.. Enumerable.Range(0, points.Count).Where(point => originals[point] != point)];
        PeriodicLink Link(int index, int[] own, double[]? affine) =>
            new(dimension - 1, (2 * index) + 2, (2 * index) + 1, own, Array.ConvertAll(own, point => originals[point]), affine);
        List<(Vec3 Shift, List<int> Points)> shifts = [];
        foreach (int copy in copies)
        {
            Vec3 shift = points[copy] - points[originals[copy]];
            if (shifts.FindIndex(known => (known.Shift - shift).Length <= near) is >= 0 and var index)
                shifts[index].Points.Add(copy);
            else if (shifts.Count < MostLinks)
                shifts.Add((shift, [copy]));
            else
                return [Link(0, copies, null)];
        }
        return [.. shifts.Select((known, index) =>
            Link(index, [.. known.Points],
                [1, 0, 0, known.Shift.X, 0, 1, 0, known.Shift.Y, 0, 0, 1, known.Shift.Z, 0, 0, 0, 1]))];
    }
}
