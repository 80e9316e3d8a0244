namespace MeshHub.Plugins.Rectangular;

public sealed record GridOptions
{
    [Option("Make this many cells along x and y. A third number, for z, makes bricks.", Min = 1)]
    public required int[] Cells { get; init; }

    [Option("Put the lowest corner here.")]
    public Vec3 Min { get; init; }

    [Option("Put the highest corner here.")]
    public Vec3 Max { get; init; } = new(1, 1, 1);

    [Option("Make the outermost cells half as wide as the others.")]
    public bool HalfBoundary { get; init; }

    [Option("Split each rectangle into two triangles, or each brick into six tetrahedra.")]
    public bool Simplices { get; init; }
}

/// <summary>A tensor-product mesh, with the group "domain" and boundary cells in "xmin", "xmax", "ymin" and so on.</summary>
[Stage("grid", "Make a starting mesh of rectangles or bricks.", Example = "meshhub grid bar.msh --cells 8,2,2 --max 4,1,1")]
public sealed class GridSource : ISource
{
    // Corners of a box as the bits x = 1, y = 2, z = 4. The tetrahedra share the main diagonal (Kuhn), so boxes conform.
    private static readonly int[][] Quad = [[0, 1, 3, 2]], Triangles = [[0, 1, 3], [0, 3, 2]];
    private static readonly int[][] Hexahedron = [[0, 1, 3, 2, 4, 5, 7, 6]];
    private static readonly int[][] Tetrahedra =
        [[0, 1, 3, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 6, 4, 7], [0, 4, 5, 7], [0, 5, 1, 7]];
    private readonly GridOptions options;
    private readonly int[] n;
    private readonly int dimension;

    public GridSource(GridOptions options)
    {
        (this.options, dimension, n) = (options, options.Cells.Length, [.. options.Cells, 0]);
        if (dimension is not (2 or 3))
            throw new UsageException("grid --cells takes two or three counts, such as 10,8");
        if (Enumerable.Range(0, dimension).Any(axis => options.Max[axis] <= options.Min[axis]))
            throw new UsageException($"grid --max {options.Max} must be above --min {options.Min} along every axis");
    }

    public Mesh Create(IStageContext context)
    {
        (CellShape shape, int[][] patterns) = (dimension, options.Simplices) switch
        {
            (2, false) => (CellShape.Quad, Quad),
            (2, true) => (CellShape.Triangle, Triangles),
            (_, false) => (CellShape.Hexahedron, Hexahedron),
            _ => (CellShape.Tetrahedron, Tetrahedra),
        };
        context.RequireRoom(
            (long)Math.Min(options.Cells.Aggregate((double)patterns.Length, (product, count) => product * count), 1e18));
        var builder = new MeshBuilder();
        for (int i = 0; i < (n[0] + 1) * (n[1] + 1) * (n[2] + 1); i++)
            builder.AddPoint(new(Coordinate(i, 0), Coordinate(i, 1), dimension == 2 ? options.Min.Z : Coordinate(i, 2)));

        IndexListsBuilder[] sides = [.. Enumerable.Range(0, 2 * dimension).Select(_ => new IndexListsBuilder())];
        Span<int> nodes = stackalloc int[patterns[0].Length];
        for (int first = 0; first < builder.Points.Count; first++)
        {
            if (Index(first, 0) == n[0] || Index(first, 1) == n[1] || (dimension == 3 && Index(first, 2) == n[2]))
                continue;
            foreach (int[] pattern in patterns)
            {
                for (int k = 0; k < nodes.Length; k++)
                    nodes[k] = first + (pattern[k] & 1) +
                        ((n[0] + 1) * (((pattern[k] >> 1) & 1) + ((n[1] + 1) * (pattern[k] >> 2))));
                builder.Cells.Add(shape, nodes);
                CollectBoundary(shape, nodes, sides);
            }
        }

        builder.Groups.Add(new("domain", GroupKind.Cells, Arrays.Sequence(builder.Cells.Count))
        {
            Dimension = dimension,
            Tag = 1,
        });
        foreach ((int side, IndexListsBuilder faces) in sides.Index())
        {
            string name = "xyz"[side / 2] + (side % 2 == 0 ? "min" : "max");
            builder.Groups.Add(new(name, GroupKind.Cells, Arrays.Sequence(faces.Count, builder.Cells.Count))
            {
                Dimension = dimension - 1,
                Tag = 2 + side,
            });
            for (int face = 0; face < faces.Count; face++)
                builder.Cells.Add(ReferenceCell.SideShape(faces[face].Length), faces[face]);
        }
        return builder.Build();
    }

    private void CollectBoundary(CellShape shape, ReadOnlySpan<int> nodes, IndexListsBuilder[] sides)
    {
        Span<int> buffer = stackalloc int[4];
        for (int wall = 0; wall < sides.Length; wall++)
        {
            int axis = wall / 2, at = wall % 2 * n[axis];
            for (int side = 0; Math.Abs(Index(nodes[0], axis) - at) <= 1 && side < ReferenceCell.SideCount(shape); side++)
            {
                ReadOnlySpan<int> corners = ReferenceCell.Side(shape, side);
                bool onWall = true;
                for (int k = 0; k < corners.Length; k++)
                    onWall &= Index(buffer[k] = nodes[corners[k]], axis) == at;
                if (onWall)
                    sides[wall].Add(buffer[..corners.Length]);
            }
        }
    }

    private int Index(int point, int axis) =>
        point / (axis == 0 ? 1 : axis == 1 ? n[0] + 1 : (n[0] + 1) * (n[1] + 1)) % (n[axis] + 1);

    private double Coordinate(int point, int axis)
    {
        int i = Index(point, axis);
        double share = options.HalfBoundary && n[axis] > 1 ? Math.Max(i - 0.5, 0) / (n[axis] - 1) : (double)i / n[axis];
        return i == n[axis] ? options.Max[axis] : options.Min[axis] + (share * (options.Max[axis] - options.Min[axis]));
    }
}
