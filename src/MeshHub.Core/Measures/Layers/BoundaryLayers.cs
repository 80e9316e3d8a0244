namespace MeshHub;

/// <summary>
/// The boundary layers of a mesh: stacks of quads, prisms or bricks at a wall or interface that start thin and go on thin or
/// growing steadily, and such stacks cut into triangles or tetrahedra.
/// </summary>
/// <remarks>
/// Each side at a wall is judged by the <see cref="LayerStack"/> on it. Stacks that stand side by side then vote, so that a
/// cell which is thin by accident is no layer, and one that happens to continue the growth is none either.
/// </remarks>
public sealed class BoundaryLayers
{
    // A single storey, or any stack of simplices, needs so many side by side to be a layer.
    private const int LeastNeighbours = 3;

    private readonly Mesh mesh;
    private readonly List<Candidate> candidates = [];
    private readonly IndexListsBuilder floors = new();
    private readonly List<(int Cell, int Side)> storeys = [];

    /// <summary>Finds the layers on the given sides of cells.</summary>
    internal BoundaryLayers(Mesh mesh, List<(int Cell, int Side)> walls, Func<int, bool> isAtWall)
    {
        this.mesh = mesh;
        Climb(walls, new(mesh, isAtWall));
        bool[] held = new bool[candidates.Count > 0 ? mesh.Points.Length : 0];
        List<(int Cell, int Side)> stacked = [];
        foreach ((int row, int depth) in Vote().Index().Where(stack => stack.Item > 0))
        {
            Candidate stack = candidates[row];
            foreach (int point in floors[row][..((depth + 1) * stack.Width)])
                held[point] = true;
            for (int k = 0; k < depth && stack.FirstStorey >= 0; k++)
                stacked.Add(storeys[stack.FirstStorey + k]);
            HasSimplices |= stack.FirstStorey < 0;
        }
        (Points, Stacked) = (Arrays.IndicesOf(held), stacked.Distinct().Order().ToArray());
        Cells = !HasSimplices
            ? [.. Stacked.Select(storey => storey.Cell).Distinct()]
            : Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension), cell => AreAll(held, mesh.Cells.Corners(cell)));
    }

    /// <summary>The cells of the layers, ascending.</summary>
    public ReadOnlyArray<int> Cells { get; }

    /// <summary>Their corners, ascending.</summary>
    public ReadOnlyArray<int> Points { get; }

    /// <summary>
    /// Each quad, prism and brick of the layers with its side towards the wall. A cell in a corner may have two.
    /// </summary>
    public ReadOnlyArray<(int Cell, int Side)> Stacked { get; }

    /// <summary>Whether some of the layers are cut into triangles or tetrahedra.</summary>
    public bool HasSimplices { get; }

    /// <summary>Finds the layers at the boundary, between regions, and on cells of the next lower dimension.</summary>
    public static BoundaryLayers Of(Mesh mesh)
    {
        if (mesh.Dimension < 2)
            return new(mesh, [], _ => false);
        CellList cells = mesh.Cells;
        List<(int Cell, int Side)> walls = FreeSides.Of(mesh);
        int[] regions = Regions.Of(mesh);
        bool[] onSheet = new bool[cells.PointCount];
        foreach (int cell in cells.OfDimension(mesh.Dimension - 1))
        {
            foreach (int point in cells.Corners(cell))
                onSheet[point] = true;
        }
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells.OfDimension(mesh.Dimension))
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> corners = cells.Side(cell, side, buffer);
                if (cells.Sides[cell][side] is >= 0 and var other && (regions[other] != regions[cell] ||
                    (AreAll(onSheet, corners) && cells.FindCell(mesh.Dimension - 1, corners) >= 0)))
                    walls.Add((cell, side));
            }
        }
        bool[] atWall = new bool[mesh.Points.Length];
        foreach ((int cell, int side) in walls)
        {
            foreach (int point in cells.Side(cell, side, buffer))
                atWall[point] = true;
        }
        return new(mesh, walls, point => atWall[point]);
    }

    private static bool AreAll(bool[] flags, ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (!flags[point])
                return false;
        }
        return true;
    }

    private void Climb(List<(int Cell, int Side)> walls, LayerStack stack)
    {
        CellRole[]? roles = CellRoles.Of(mesh);
        foreach ((int cell, int side) in walls)
        {
            if (roles?[cell] > CellRole.Continuum || !stack.Climb(cell, side))
                continue;
            (int layers, int thin) = stack.Count();
            candidates.Add(new(stack.Width, layers, thin, stack.Cells.Count > 0 ? storeys.Count : -1));
            floors.Add(stack.Floors[..((Math.Max(layers, 1) + 1) * stack.Width)]);
            for (int k = 0; k < layers && k < stack.Cells.Count; k++)
                storeys.Add(stack.Cells[k]);
        }
    }

    // The number of layers that each candidate is left with.
    private int[] Vote()
    {
        var patches = new DisjointSets(candidates.Count);
        var sharers = new EdgeMap();
        for (int row = 0; row < candidates.Count; row++)
        {
            for (int k = 0, width = candidates[row].Width; k < width; k++)
            {
                (int foot, int above) = (floors[row][k], floors[row][width + k]);
                if (sharers[foot, above] is >= 0 and var other)
                    patches.Join(row, other);
                sharers[foot, above] = row;
            }
        }
        int[] depths = new int[candidates.Count];
        foreach (IGrouping<int, int> patch in Enumerable.Range(0, depths.Length).GroupBy(patches.Find))
        {
            int[] counts = [.. patch.Select(row => candidates[row].Layers).Order()];
            bool isPlain = patch.Any(row => candidates[row] is { Thin: > 1, FirstStorey: >= 0 });

            // Where cells are thin at one end of a wall only, the layers are there.
            int median = counts[counts.Length / 2], clear = patch.Count(row => candidates[row].Thin > 2);
            foreach (int row in (median > 0 || clear > counts.Length / 5) && (isPlain || counts.Length >= LeastNeighbours)
                ? patch : Enumerable.Empty<int>())
                depths[row] = Math.Min(candidates[row].Layers, Math.Max(candidates[row].Thin, median));
        }
        return depths;
    }

    private readonly record struct Candidate(int Width, int Layers, int Thin, int FirstStorey);
}
