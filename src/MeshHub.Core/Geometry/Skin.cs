using Entry = MeshHub.SkinSides.Entry;

namespace MeshHub;

/// <summary>
/// The faces, or the edges, of a mesh that can lie on a geometry: free sides, sides between regions, and cells of that
/// dimension. Only those with two or more marked corners are looked at, so the mesh's own adjacency is never needed.
/// </summary>
internal sealed class Skin
{
    private readonly List<bool> free = [], buried = [];

    /// <summary>Collects the pieces of one dimension, 1 or 2.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="dimension">The dimension of the pieces.</param>
    /// <param name="marks">For each point, a number that is negative unless the point is marked.</param>
    /// <param name="isBuried">Whether some points all lie on an entity inside the mesh, if there is such an entity.</param>
    public Skin(Mesh mesh, int dimension, ReadOnlyArray<int> marks, Func<ReadOnlySpan<int>, bool>? isBuried = null)
    {
        CellList cells = mesh.Cells;
        var regions = new Once<int[]>(() => MaterialFields.RegionsOf(mesh));
        Entry[] sorted = SkinSides.Find(cells, dimension, marks, regions);
        var pieces = new IndexListsBuilder();
        Span<int> buffer = stackalloc int[16];
        for (int first = 0, last; first < sorted.Length; first = last)
        {
            int sides = 0;
            for (last = first; last < sorted.Length && sorted[last].Least == sorted[first].Least &&
                sorted[last].Rest == sorted[first].Rest; last++)
                sides += sorted[last].Side >= 0 ? 1 : 0;
            Entry one = sorted[first], other = sorted[last - 1];
            bool isInner = sides == 2 && last - first == 2 && regions.Value[one.Cell] == regions.Value[other.Cell];
            if (isInner && isBuried is null)
                continue;
            ReadOnlySpan<int> corners = one.Side < 0 ? cells.Corners(one.Cell) : cells.Side(one.Cell, one.Side, buffer);
            if (isInner && !(isBuried?.Invoke(corners) == true && Shows(mesh, one, isBuried) && Shows(mesh, other, isBuried)))
                continue;
            buried.Add(isInner);
            pieces.Add(corners);
            free.Add(sides == 1 || dimension == mesh.Dimension);
        }
        Pieces = pieces.Build();
    }

    /// <summary>Takes pieces that have been found by other means, none of them buried.</summary>
    public Skin(IndexLists pieces, IEnumerable<bool> areFree) =>
        (Pieces, free, buried) = (pieces, [.. areFree], [.. new bool[pieces.Count]]);

    /// <summary>The corners of each piece, in a loop.</summary>
    public IndexLists Pieces { get; }

    /// <summary>Whether a piece is on the outside of the mesh, and not an interface or a loose cell.</summary>
    public bool IsFree(int piece) => free[piece];

    /// <summary>Whether nothing marks a piece but that its corners lie on an entity inside the mesh.</summary>
    public bool IsBuried(int piece) => buried[piece];

    // A cell with all its corners on a buried entity covers it twice. The sides that face away from its largest count.
    private static bool Shows(Mesh mesh, Entry entry, Func<ReadOnlySpan<int>, bool> isBuried)
    {
        if (!isBuried(mesh.Cells.Corners(entry.Cell)))
            return true;
        Vec3 largest = default, own = default;
        Span<int> buffer = stackalloc int[16];
        for (int side = 0; side < mesh.Cells.SideCount(entry.Cell); side++)
        {
            ReadOnlySpan<int> corners = mesh.Cells.Side(entry.Cell, side, buffer);
            Vec3 extent = corners.Length == 2
                ? mesh.Points[corners[1]] - mesh.Points[corners[0]]
                : CellMeasures.AreaVector(mesh.Points, corners);
            largest = extent.LengthSquared > largest.LengthSquared ? extent : largest;
            own = side == entry.Side ? extent : own;
        }
        return own.Dot(largest) < 0;
    }
}
