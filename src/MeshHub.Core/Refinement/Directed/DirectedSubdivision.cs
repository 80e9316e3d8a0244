namespace MeshHub;

/// <summary>
/// Nested refinement that leaves some edges whole, such as those through a mesh that is one cell thick, or across boundary
/// layers. A cell with such edges is split as the face that it is swept from. As with <see cref="Subdivision"/>, boundary
/// cells and periodic copies follow, and the history is kept.
/// </summary>
/// <remarks>
/// The marks spread until every cell has a pattern. Transition cells are ordinary cells afterwards, so their shapes are
/// kept by Rivara's rule: a face with a halved edge has its longest edge halved too.
/// </remarks>
public sealed class DirectedSubdivision
{
    // A quad's longest edge is halved only if it is this much longer than one that is.
    private const double Oblong = 1.5;

    private readonly CellForest forest;
    private readonly ForestPoints points;
    private readonly SweptSplitter splitter;
    private readonly bool hanging;

    private DirectedSubdivision(Mesh mesh, bool hanging, Func<int, int, bool> staysWhole)
    {
        (forest, this.hanging) = (new(mesh), hanging);
        (points, splitter) = (forest.Points, new(forest, staysWhole));
    }

    /// <summary>Halves the edges of the selected cells, but for those that stay whole. Cells must be linear.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="selected">A flag for each cell.</param>
    /// <param name="hanging">Whether to leave hanging nodes, as a mesh that has some does in any case.</param>
    /// <param name="staysWhole">Judges an edge by its ends. Opposite edges of a quadrilateral must get the same answer.</param>
    public static MeshEdit Halve(Mesh mesh, ReadOnlyArray<bool> selected, bool hanging, Func<int, int, bool> staysWhole)
    {
        if (mesh.Piece is not null)
            throw new UsageException("refining in some directions only, or along walls, does not run under --distributed");
        if (mesh.Cells.Blocks.FirstOrDefault(one => one.Type is { Order: > 1 } or { Shape: CellShape.Polyhedron }) is { } odd)
            throw new MeshHubException($"{odd.Count:N0} cells of type {odd.Type} cannot be split in some directions only");
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            if (mesh.Hanging.Parents[row] is [var a, var b] && staysWhole(a, b))
            {
                throw new MeshHubException($"the node at {mesh.Points[mesh.Hanging.Children[row]]} hangs on an edge that is to " +
                    "stay whole; refine in all directions, or undo the refinement that made it");
            }
        }
        return Lips.Keep(mesh,
            linked => new DirectedSubdivision(linked, hanging || mesh.Hanging.Count > 0, staysWhole).Refine(selected));
    }

    private MeshEdit Refine(ReadOnlyArray<bool> selected)
    {
        ReadOnlyArray<int> cells = forest.Mesh.InSpaceOrder();
        foreach (int cell in cells.Where(cell => selected[cell]))
            MarkAll(forest.FirstCell + cell);
        bool[] reached = new bool[forest.Count];
        for (List<int> leaves = forest.TakeDisturbed(); leaves.Count > 0; leaves = forest.TakeDisturbed())
        {
            Work.ThrowIfCancelled();
            foreach (int leaf in leaves.Where(leaf => points.MayHaveMarks(forest.Corners(leaf))))
            {
                reached[leaf] = true;

                // A selected cell has no edge left for the marks to spread to.
                if (hanging || !selected[leaf - forest.FirstCell])
                    Spread(leaf);
            }
        }
        foreach (int leaf in cells.Select(cell => forest.FirstCell + cell).Where(leaf => reached[leaf]))
        {
            if (splitter.CountMarks(leaf) is ( > 0, var unmarked) && !(hanging && unmarked > 0))
                splitter.Split(leaf);
        }
        return forest.Count == reached.Length
            ? MeshEdit.None(forest.Mesh)
            : ForestEdit.Of(forest, hanging ? HangingNodes.Open(forest, _ => false) : []);
    }

    private void MarkAll(int leaf)
    {
        ReadOnlySpan<int> c = forest.Corners(leaf), edges = ReferenceCell.Edges(forest.Shape(leaf));
        for (int k = 0; k < edges.Length; k += 2)
            Mark(c[edges[k]], c[edges[k + 1]]);
        if (forest.Shape(leaf) == CellShape.Polygon)
            MarkLoop(c);
    }

    private void MarkLoop(ReadOnlySpan<int> loop)
    {
        for (int k = 0; k < loop.Length; k++)
            Mark(loop[k], loop[(k + 1) % loop.Length]);
    }

    private void Mark(int a, int b)
    {
        if (!splitter.StaysWhole(a, b))
            points.Midpoint(a, b);
    }

    private void Spread(int leaf)
    {
        CellShape shape = forest.Shape(leaf);
        ReadOnlySpan<int> c = forest.Corners(leaf);
        Span<int> buffer = stackalloc int[4], top = stackalloc int[4];
        if (shape is CellShape.Triangle or CellShape.Quad)
            SpreadOver(c);
        for (int side = 0; forest.Dimension(leaf) == 3 && side < ReferenceCell.SideCount(shape); side++)
            SpreadOver(splitter.SideOf(leaf, side, buffer));
        if (hanging)
            Balance(leaf);
        else if (splitter.FindSweep(leaf, buffer, top) == 3 && !splitter.AreSplitAlike(buffer[..3], top[..3]))
            MarkLoop(buffer[..3]);
    }

    private void SpreadOver(ReadOnlySpan<int> face)
    {
        (int n, int marked, int whole, int longest, int longestMarked) = (face.Length, 0, 0, -1, -1);
        for (int k = 0; k < n; k++)
        {
            (int a, int b) = (face[k], face[(k + 1) % n]);
            bool isMarked = points.FindMidpoint(a, b) >= 0;
            (marked, whole) = (marked + (isMarked ? 1 : 0), whole + (splitter.StaysWhole(a, b) ? 1 : 0));
            longest = IsLonger(face, k, longest) ? k : longest;
            longestMarked = isMarked && IsLonger(face, k, longestMarked) ? k : longestMarked;
        }
        if (marked == 0 || marked + whole == n)
            return;

        // The side of a swept cell is cut from its bottom to its top.
        if (whole > 0 || (marked == 3 && !hanging))
            MarkLoop(face);
        else if (!hanging && (n == 3 || Length(face, longest) > Oblong * Length(face, longestMarked)))
            Mark(face[longest], face[(longest + 1) % n]);
    }

    private bool IsLonger(ReadOnlySpan<int> face, int edge, int other) => other < 0 ||
        points.IsLonger(face[edge], face[(edge + 1) % face.Length], face[other], face[(other + 1) % face.Length]);

    private double Length(ReadOnlySpan<int> face, int edge) =>
        (points[face[edge]] - points[face[(edge + 1) % face.Length]]).Length;

    // Nodes cannot hang across a periodic link, nor on an edge that ends at a hanging node.
    private void Balance(int leaf)
    {
        Mesh mesh = forest.Mesh;
        if (forest.Dimension(leaf) != mesh.Dimension)
            return;
        if (!mesh.Periodic.IsEmpty && HasSplitPeriodicSide(leaf))
            MarkAll(leaf);
        foreach (int corner in splitter.CountMarks(leaf) is ( > 0, 0) ? forest.Corners(leaf) : default)
        {
            ReadOnlySpan<int> parents = mesh.Hanging.RowOf(corner) is >= 0 and var row ? mesh.Hanging.Parents[row] : default;
            foreach (int coarse in parents.IsEmpty ? default : mesh.Cells.PointCells[parents[0]])
            {
                if (!parents.ContainsAnyExcept(mesh.Cells.Corners(coarse)))
                    MarkAll(forest.FirstCell + coarse);
            }
        }
    }

    private bool HasSplitPeriodicSide(int leaf)
    {
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; side < ReferenceCell.SideCount(forest.Shape(leaf)); side++)
        {
            ReadOnlySpan<int> loop = splitter.SideOf(leaf, side, buffer);
            int paired = 0, whole = 0;
            for (int k = 0; k < loop.Length; k++)
            {
                (int a, int b) = (loop[k], loop[(k + 1) % loop.Length]);
                paired += points.FindMidpoint(a, b) is >= 0 and var middle && !points.PeriodicImagesOf(middle).IsEmpty ? 1 : 0;
                whole += splitter.StaysWhole(a, b) ? 1 : 0;
            }
            if (paired > 0 && paired + whole == loop.Length)
                return true;
        }
        return false;
    }
}
