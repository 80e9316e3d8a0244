namespace MeshHub.Plugins.Layers;

/// <summary>
/// The columns of nodes that rise from the vertices of the walls. The walls part the cells at a vertex into sectors, and each
/// sector with layers has a column of its own: one on the boundary, two on an interface. In the cells of its sector, the top
/// of a column takes the vertex's place. A node is a point of the mesh, or after those the top of a column.
/// </summary>
internal sealed class Columns
{
    private readonly Tracks tracks;
    private readonly int[] columnAt;
    private readonly List<int> feet = [];

    public Columns(Tracks tracks, Walls walls)
    {
        (this.tracks, Mesh, Sides) = (tracks, tracks.Mesh, walls.Sides);
        columnAt = Arrays.Filled(Mesh.Cells.PointCells.Values.Length, -1);
        var faces = new IndexListsBuilder();
        List<bool> frozen = [];
        Span<int> buffer = stackalloc int[4];
        foreach ((int cell, int side) in Sides)
        {
            Span<int> loop = buffer[..Mesh.Cells.Side(cell, side, buffer).Length];
            if (loop.Length > 2)
                loop.Reverse();
            foreach (ref int point in loop)
            {
                if (At(cell, point) < 0)
                    frozen.Add(AddColumn(point, cell, walls));
                point = At(cell, point);
            }
            faces.Add(loop);
        }
        (Faces, Normals) = (faces.Build(), [.. Sides.Select(side => Walls.Inwards(Mesh, side.Cell, side.Side))]);
        int[] faceOfCorner =
            [.. Enumerable.Range(0, Faces.Count).SelectMany(face => Enumerable.Repeat(face, Faces[face].Length))];
        IndexLists cornersAt = IndexLists.ByKey(Faces.Values, Count);
        FacesAt = cornersAt with { Values = Arrays.Gather<int>(faceOfCorner, cornersAt.Values) };
        Neighbors = FindNeighbors();
        Tracks = [.. feet.Select((foot, column) => frozen[column] ? default : TrackFrom(column, [foot]))];
        (Ways, Shares, Reach) = (new Vec3[Count], Arrays.Filled(Count, 1.0), Arrays.Filled(Count, 1.0));
    }

    public Mesh Mesh { get; }

    public int Count => feet.Count;

    /// <summary>The cell and side of each face of the walls.</summary>
    public List<(int Cell, int Side)> Sides { get; }

    /// <summary>The columns of each face, in the order that <see cref="SweptCell"/> wants of a bottom.</summary>
    public IndexLists Faces { get; }

    /// <summary>The unit normal of each face, pointing into the layers.</summary>
    public Vec3[] Normals { get; }

    public IndexLists FacesAt { get; }

    /// <summary>The columns that an edge of the wall leads to from each.</summary>
    public IndexLists Neighbors { get; }

    /// <summary>What each column has to slide along.</summary>
    public Track[] Tracks { get; }

    /// <summary>The vector from each foot to the top of its column, at full height.</summary>
    public Vec3[] Ways { get; }

    /// <summary>How much of its way each column goes; 0 where the layers taper to nothing.</summary>
    public double[] Shares { get; }

    /// <summary>How much of the wanted height the whole way gives, which is less than 1 at very sharp edges.</summary>
    public double[] Reach { get; }

    public bool IsFlat(int column) => Shares[column] == 0;

    public double Reached(int column) => Shares[column] * Reach[column];

    public int PointOf(int column) => feet[column];

    public Vec3 Foot(int column) => Mesh.Points[feet[column]];

    public double Distance(int column, int other) => (Foot(column) - Foot(other)).Length;

    /// <summary>The length of the shortest edge of the wall at a column.</summary>
    public double Spacing(int column)
    {
        double least = double.PositiveInfinity;
        foreach (int other in Neighbors[column])
            least = Math.Min(least, Distance(column, other));
        return least;
    }

    /// <summary>The column that a corner of a cell belongs to, or -1.</summary>
    public int At(int cell, int point) => columnAt[Slot(cell, point)];

    /// <summary>The columns on a point.</summary>
    public IEnumerable<int> On(int point) => Mesh.Cells.PointCells.Offsets is var starts
        ? columnAt[starts[point]..starts[point + 1]].Where(column => column >= 0).Distinct()
        : [];

    /// <summary>The node at a corner of a cell.</summary>
    public int NodeAt(int cell, int point) => At(cell, point) is >= 0 and var column ? Mesh.Points.Length + column : point;

    /// <summary>The position at a share of a column's present height.</summary>
    public Vec3 Rise(int column, double share) => share == 0 || IsFlat(column)
        ? Foot(column)
        : tracks.Slide(Tracks[column], Foot(column), share * Shares[column] * Ways[column]);

    /// <summary>Whether some points all lie in one of the wall's faces at a column.</summary>
    public bool IsOnWall(int column, ReadOnlySpan<int> points)
    {
        foreach (int face in FacesAt[column])
        {
            int found = 0;
            foreach (int other in Faces[face])
                found += points.Contains(feet[other]) ? 1 : 0;
            if (found == points.Length)
                return true;
        }
        return false;
    }

    /// <summary>
    /// What a vertex or edge of the wall slides along as it rises, in the sector of a column at its first point.
    /// </summary>
    public Track TrackFrom(int column, ReadOnlySpan<int> points) => tracks.Of(points, corners =>
    {
        bool isInSector = false;
        foreach (int cell in Mesh.Cells.PointCells[feet[column]])
            isInSector |= At(cell, feet[column]) == column && !corners.ContainsAnyExcept(Mesh.Cells.Corners(cell));
        return isInSector && !IsOnWall(column, corners);
    });

    private int Slot(int cell, int point) =>
        Mesh.Cells.PointCells.Offsets[point] + Mesh.Cells.PointCells[point].IndexOf(cell);

    // Spreads from one cell over its sector. Returns whether a cell there may not change.
    private bool AddColumn(int point, int start, Walls walls)
    {
        CellList cells = Mesh.Cells;
        Span<int> buffer = stackalloc int[4];
        Stack<int> open = new([start]);
        columnAt[Slot(start, point)] = Count;
        bool isFrozen = false;
        while (open.TryPop(out int cell))
        {
            isFrozen |= tracks.IsFrozen(cell);
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                if (cells.Sides[cell][side] is not (>= 0 and var other) || !cells.Side(cell, side, buffer).Contains(point) ||
                    At(other, point) >= 0 || walls.Contains(cell, side))
                    continue;
                columnAt[Slot(other, point)] = Count;
                open.Push(other);
            }
        }
        feet.Add(point);
        return isFrozen;
    }

    private IndexLists FindNeighbors()
    {
        var lists = new IndexListsBuilder();
        List<int> found = [];
        for (int column = 0; column < Count; column++)
        {
            found.Clear();
            foreach (int face in FacesAt[column])
            {
                ReadOnlySpan<int> loop = Faces[face];
                int at = loop.IndexOf(column);
                foreach (int other in (ReadOnlySpan<int>)[loop[(at + 1) % loop.Length], at > 0 ? loop[at - 1] : loop[^1]])
                {
                    if (!found.Contains(other))
                        found.Add(other);
                }
            }
            lists.Add(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(found));
        }
        return lists.Build();
    }
}
