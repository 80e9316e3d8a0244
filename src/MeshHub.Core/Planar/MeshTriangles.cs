using System.Runtime.CompilerServices;

namespace MeshHub.Planar;

/// <summary>
/// The triangles of a planar mesh as a <see cref="TriangleMesh"/>, with a piece on every edge that must stay. They are put
/// in an order that depends on their positions alone, so nothing that is done to them depends on the mesh's numbering.
/// </summary>
internal sealed class MeshTriangles
{
    private readonly Mesh mesh;
    private readonly CellBlock block;

    public MeshTriangles(Mesh mesh)
    {
        this.mesh = mesh;
        bool isFlat = mesh.Dimension == 2 && mesh.Cells.Blocks.All(other => other.Type.Order == 1);
        block = (isFlat ? mesh.Cells.Find(CellShape.Triangle) : null)
            ?? throw new MeshHubException("the strategy 'delaunay' needs triangles in a plane; 'red-green' takes any cells");
        FirstCell = mesh.Cells.Start(block);
        Plane = new(Arrays.Gather(mesh.Points, Arrays.IndicesOf(Arrays.FlagsOf(block.Nodes, mesh.Points.Length))));
        if (Plane.Stray is { } stray)
            throw new MeshHubException($"the strategy 'delaunay' needs a planar mesh, and {stray} is off the plane");
        Triangles = new([.. mesh.Points.Select(Plane.Flatten)]);
        IsClockwise = new bool[block.Count];
        Cells = Sorted();
        TriangleOf = Arrays.Invert(Array.ConvertAll(Cells, cell => cell - FirstCell), block.Count);
        Triangles.Reserve(Cells.Length + (Cells.Length / 2L));
        (int A, int B, int C)[] corners = Arrays.Allocate<(int, int, int)>(Cells.Length);
        Work.ForRanges(Cells.Length, (start, end) =>
        {
            for (int triangle = start; triangle < end; triangle++)
                corners[triangle] = Corners(Cells[triangle] - FirstCell);
        });
        for (int triangle = 0; triangle < Cells.Length; triangle++)
            Triangles.Set(triangle, corners[triangle].A, corners[triangle].B, corners[triangle].C, triangle);
        Connect();
    }

    public PlaneFrame Plane { get; }

    public TriangleMesh Triangles { get; }

    /// <summary>The mesh's cell for each triangle.</summary>
    public int[] Cells { get; }

    /// <summary>The mesh's first triangle, from which <see cref="TriangleOf"/> and <see cref="IsClockwise"/> count.</summary>
    public int FirstCell { get; }

    /// <summary>The triangle of each cell, or -1 for one without area, which is left as it is.</summary>
    public int[] TriangleOf { get; }

    public bool[] IsClockwise { get; }

    /// <summary>The straight curves of the pieces. Curve i starts with piece i.</summary>
    public List<Wall> Walls { get; } = [];

    /// <summary>The wall between two points, or -1.</summary>
    public EdgeMap WallBetween { get; } = new();

    // Anticlockwise, from the least corner.
    private (int A, int B, int C) Corners(int index)
    {
        ReadOnlySpan<int> nodes = block[index];
        List<Vec2> at = Triangles.Points;
        int least = at[nodes[1]].CompareTo(at[nodes[0]]) < 0 ? 1 : 0, step = IsClockwise[index] ? 2 : 1;
        least = at[nodes[2]].CompareTo(at[nodes[least]]) < 0 ? 2 : least;
        return (nodes[least], nodes[(least + step) % 3], nodes[(least + (2 * step)) % 3]);
    }

    private int[] Sorted()
    {
        Vec2[] centers = Arrays.Allocate<Vec2>(block.Count);
        bool[] hasArea = new bool[block.Count];
        Work.ForRanges(block.Count, (start, end) => Survey(start, end, centers, hasArea));
        int[] sorted = Arrays.IndicesOf(hasArea);
        Array.Sort(Arrays.Gather<Vec2>(centers, sorted), sorted);
        foreach (ref int cell in sorted.AsSpan())
            cell += FirstCell;
        return sorted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Survey(int start, int end, Vec2[] centers, bool[] hasArea)
    {
        List<Vec2> at = Triangles.Points;
        for (int index = start; index < end; index++)
        {
            IsClockwise[index] = Predicates.Orientation(at[block[index][0]], at[block[index][1]], at[block[index][2]]) < 0;
            (int a, int b, int c) = Corners(index);
            var shape = new PlaneTriangle(at[a], at[b], at[c]);
            (centers[index], hasArea[index]) = (shape.Centroid, shape.Area > 1e-14 * shape.LongestSquared);
        }
    }

    // For each half-edge the cell across it, and its twin in that cell or -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LookAcross(int start, int end, (int Cell, int Twin)[] across)
    {
        for (int edge = start; edge < end; edge++)
        {
            int cell = Cells[edge / 3];
            across[edge].Cell = mesh.Cells.Sides[cell][(block[cell - FirstCell].IndexOf(Triangles.Apex(edge)) + 1) % 3];
        }
        for (int edge = start; edge < end; edge++)
            across[edge].Twin = TwinIn(across[edge].Cell, Triangles.Origin(edge), Triangles.Target(edge));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Connect()
    {
        int[] regions = Regions.Of(mesh);
        Field[] materials = [.. mesh.Fields.Where(MarksMaterials)];
        EdgeMap marked = MarkedEdges();
        bool[] hanging = Arrays.FlagsOf([.. mesh.Hanging.Children, .. mesh.Hanging.Parents.Values], mesh.Points.Length);
        BoundaryMap? curves = mesh.Classification is null ? null : new(mesh);
        (int Cell, int Twin)[] across = Arrays.Allocate<(int, int)>(3L * Triangles.Count);
        _ = mesh.Cells.Sides;
        Work.ForRanges(across.Length, (start, end) => LookAcross(start, end, across));
        for (int edge = 0; edge < across.Length; edge++)
        {
            if (Triangles.Twin(edge) >= 0)
                continue;
            int a = Triangles.Origin(edge), b = Triangles.Target(edge), cell = Cells[edge / 3];
            (int other, int twin) = across[edge];
            if (twin >= 0 && regions[cell] == regions[other] && IsClockwise[cell - FirstCell] == IsClockwise[other - FirstCell] &&
                marked[a, b] < 0 && !Differ(materials, cell, other) && !IsOnCurve(curves, a, b))
            {
                Triangles.Join(edge, twin);
                continue;
            }

            // Across a frozen wall is something that cannot be divided with it: a quad, a fold, a hanging node.
            Walls.Add(new(a, b) { IsFrozen = twin < 0 && (other != SideTable.Boundary || (hanging[a] && hanging[b])) });
            Triangles.Pieces.Add(new(Walls.Count - 1, 0, 1, a, b));
            Triangles.Join(edge, twin, WallBetween[a, b] = Walls.Count - 1);
        }
    }

    private bool IsOnCurve(BoundaryMap? curves, int a, int b) =>
        curves?.EntityOf(a, b) is >= 0 and var entity && mesh.Classification!.Geometry.Entities[entity].Dimension == 1;

    private int TwinIn(int cell, int a, int b)
    {
        int triangle = cell >= FirstCell && cell < FirstCell + block.Count ? TriangleOf[cell - FirstCell] : -1;
        for (int edge = 3 * triangle; triangle >= 0 && edge < (3 * triangle) + 3; edge++)
        {
            if (Triangles.Origin(edge) == b && Triangles.Target(edge) == a)
                return edge;
        }
        return -1;
    }

    // Whole numbers on cells often stand for materials. Those that count levels or single cells do not.
    private bool MarksMaterials(Field field) =>
        field is { Location: FieldLocation.Cell, Components: 1, Name: not ("level" or "parent") } &&
        field.IsInteger && !field.Steps.IsEmpty &&
        field.Last.Integers.Skip(FirstCell).Take(block.Count).Distinct().Count() <= Math.Max(8, block.Count / 8);

    private static bool Differ(Field[] labels, int cell, int other)
    {
        foreach (Field label in labels)
        {
            if (label.Last.Integers[cell] != label.Last.Integers[other])
                return true;
        }
        return false;
    }

    // The edges that line cells and groups of sides lie on.
    private EdgeMap MarkedEdges()
    {
        var marked = new EdgeMap();
        foreach (int line in mesh.Cells.OfDimension(1))
            marked[mesh.Cells[line][0], mesh.Cells[line][1]] = 1;
        Span<int> buffer = stackalloc int[4];
        foreach (Group group in mesh.Groups.Where(group => group.Kind == GroupKind.Sides))
        {
            for (int k = 0; k < group.Members.Length; k++)
            {
                if (mesh.Cells.Side(group.Members[k], group.Sides[k], buffer) is [var a, var b])
                    marked[a, b] = 1;
            }
        }
        return marked;
    }
}

/// <summary>An edge of the given mesh that may be divided but not flipped.</summary>
internal sealed record Wall(int A, int B)
{
    public bool IsFrozen { get; init; }
}
