namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The cell that one layer makes of a foot. Corners on the axis do not move, so a prism shrinks to a pyramid or a tetrahedron,
/// a brick to a prism, and a quad to a triangle.
/// </summary>
/// <param name="Type">The type of the cell.</param>
/// <param name="Nodes">For each of its nodes, the node of the foot that it is above, and how many half layers above.</param>
internal sealed record SweptShape(CellType Type, (int Foot, int Halves)[] Nodes)
{
    /// <summary>The shape for a foot; null if it has no fixed one.</summary>
    /// <param name="foot">The type of the foot.</param>
    /// <param name="onAxis">Its corners that are on the axis, one bit each.</param>
    /// <param name="stack">For a cohesive foot the axis of its thickness, which decks want last in the solid; else 0.</param>
    /// <param name="serendipity">Whether faces of second order have no centres.</param>
    public static SweptShape? Of(CellType foot, int onAxis, int stack, bool serendipity)
    {
        int n = foot.CornerCount;
        bool IsOnAxis(int corner) => ((onAxis >> (corner % n)) & 1) == 1;

        // The corners are counted from the first of a run of those on the axis. From 4 on they are the ones above.
        int start = Enumerable.Range(0, n).FirstOrDefault(k => IsOnAxis(k) && !IsOnAxis(k + n - 1));
        (CellShape shape, int[] corners) = (n, int.PopCount(onAxis)) switch
        {
            (1, 0) => (CellShape.Line, [0, 4]),
            (2, 0) => (CellShape.Quad, [0, 1, 5, 4]),
            (2, 1) => (CellShape.Triangle, start == 0 ? [0, 1, 5] : [1, 0, 5]),
            (3, 0) => (CellShape.Wedge, [0, 1, 2, 4, 5, 6]),
            (3, 1) => (CellShape.Pyramid, [1, 5, 6, 2, 0]),
            (3, 2) => (CellShape.Tetrahedron, [0, 1, 2, 6]),
            (4, 0) when stack == 1 => (CellShape.Hexahedron, [0, 3, 7, 4, 1, 2, 6, 5]),
            (4, 0) when stack == 2 => (CellShape.Hexahedron, [0, 4, 5, 1, 3, 7, 6, 2]),
            (4, 0) => (CellShape.Hexahedron, [0, 1, 2, 3, 4, 5, 6, 7]),
            (4, 2) when IsOnAxis(start + 1) && stack > 0 && start == stack + 1 => (CellShape.Wedge, [1, 6, 2, 0, 7, 3]),
            (4, 2) when IsOnAxis(start + 1) => (CellShape.Wedge, [0, 3, 7, 1, 2, 6]),
            _ => (CellShape.Polyhedron, Array.Empty<int>()),
        };
        if (shape == CellShape.Polyhedron)
            return null;

        CellType type = foot.Order == 1 ? shape : QuadraticNodes.TypeOf(shape, serendipity);
        int[] below = Array.ConvertAll(corners, corner => ((corner % 4) + start) % n);
        return new(type, Array.ConvertAll(QuadraticNodes.Between(type), between =>
        {
            int[] heights = [.. Enumerable.Range(0, corners.Length)
                .Where(k => ((between >> k) & 1) == 1 && !IsOnAxis(below[k])).Select(k => corners[k] / 4)];
            return (QuadraticNodes.Find(foot, below, between), 2 * heights.Sum() / Math.Max(heights.Length, 1));
        }));
    }

    /// <summary>Adds the polyhedron between a loop and the one above it, from which the first runs anticlockwise.</summary>
    public static void AddPrism(CellListBuilder cells, int[] bottom, int[] top)
    {
        int n = bottom.Length;
        int[] nodes = [.. bottom.Union(top)];
        int[][] faces =
        [
            [.. Enumerable.Reverse(bottom)], top,
            .. Enumerable.Range(0, n).Select(k => ((int[])[bottom[k], bottom[(k + 1) % n], top[(k + 1) % n], top[k]])
                .Distinct().ToArray()).Where(face => face.Length > 2),
        ];
        cells.AddPolyhedron(nodes,
            [faces.Length, .. faces.SelectMany(face => face.Select(node => Array.IndexOf(nodes, node)).Prepend(face.Length))]);
    }

    /// <summary>
    /// The edit that halves each quad which touches the axis at one corner only. Its sweep would have seven corners, which no
    /// solver knows, and each half makes a pyramid.
    /// </summary>
    public static MeshEdit HalveAtAxis(Mesh mesh, bool[] isOnAxis) => SecondOrder.Keep(mesh, linear =>
    {
        var cells = new CellListBuilder();
        List<int> parents = [];
        bool[] isMarked = Arrays.FlagsOf(CellRoles.MarkedCells(linear), linear.Cells.Count);
        for (int cell = 0; cell < linear.Cells.Count; cell++)
        {
            ReadOnlySpan<int> c = linear.Cells[cell];
            int k = linear.Cells.TypeOf(cell) == CellShape.Quad && !isMarked[cell] ? LoneCorner(c, isOnAxis) : -1;
            if (k < 0)
                cells.AddLike(linear.Cells, cell, c);
            for (int half = 1; half < 3 && k >= 0; half++)
                cells.Add(CellShape.Triangle, c[k], c[(k + half) % 4], c[(k + half + 1) % 4]);
            while (parents.Count < cells.Count)
                parents.Add(cell);
        }
        (CellList all, int[] added) = cells.Build(linear.Points.Length);
        return all.Count == linear.Cells.Count ? MeshEdit.None(linear)
            : new(linear.Points, all) { CellParents = Arrays.Gather<int>(parents.ToArray(), added) };
    });

    /// <summary>The one corner of a quad that is on the axis, or -1.</summary>
    public static int LoneCorner(ReadOnlySpan<int> quad, bool[] isOnAxis)
    {
        int count = 0, last = -1;
        for (int k = 0; k < quad.Length; k++)
        {
            if (quad[k] == quad[(k + 1) % quad.Length])
                return -1;
            (count, last) = isOnAxis[quad[k]] ? (count + 1, k) : (count, last);
        }
        return count == 1 ? last : -1;
    }
}
