namespace MeshHub;

/// <summary>
/// The directions in which repair may move a vertex without changing the shape of the domain or of any group: any for an
/// interior vertex, along its entity for one on the geometry, and none otherwise.
/// </summary>
internal sealed class SnapFreedom(SnapState state)
{
    private readonly Mesh mesh = state.Mesh;
    private readonly Classification on = state.On;
    private readonly int[] regions = MaterialFields.RegionsOf(state.Mesh);
    private readonly MidNodes midNodes = new(state.Mesh.Cells);
    private readonly Vec3 up = state.Mesh.PlaneNormal();
    private readonly Dictionary<int, bool> movable = [];
    private readonly Dictionary<int, Vec3[]> tangents = [];

    public static Vec3[] Space { get; } = [new(1, 0, 0), new(0, 1, 0), new(0, 0, 1)];

    /// <summary>The directions of a vertex that is on no entity.</summary>
    public Vec3[] Unbound => mesh.Dimension == 3 || up == default ? Space : Span(Space, up);

    public bool CanMove(int point) => movable.TryGetValue(point, out bool known) ? known : movable[point] = Judge(point);

    /// <summary>
    /// Orthonormal directions for a vertex that can move. On the geometry, <see cref="FindTangents"/> comes first.
    /// </summary>
    public Vec3[] Directions(int point) => on.PointEntities[point] < 0 ? Unbound : tangents[point];

    /// <summary>Whether a vertex stays: it was off the geometry in the input and is not being snapped, or it is pinned.</summary>
    public bool CameOff(int point) => on.IsPinned(mesh.Points[point]) ||
        (!state.Targets.ContainsKey(point) && !on.PointGaps.IsEmpty && on.PointGaps[point] > 0);

    /// <summary>
    /// For a node of a column that is on no entity, the part of a move that keeps it in the boundaries and interfaces which
    /// run the column's way. An interface across the column goes along. Null at a boundary across it.
    /// </summary>
    public Vec3? WithinBorders(int point, Vec3 way, Vec3 move)
    {
        if ((mesh.Dimension == 2 && up == default) || on.IsPinned(mesh.Points[point]))
            return null;
        List<Vec3> normals = mesh.Dimension == 2 ? [up] : [];
        ReadOnlySpan<int> cells = state.Around[point], own = midNodes.ToCorners([point]);
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            if (dimension == 0)
                return null;
            for (int side = 0; dimension == mesh.Dimension && side < mesh.Cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, buffer);
                if (own.ContainsAnyExcept(corners) || IsShared(corners, cell, cells))
                    continue;
                Vec3 normal = (corners.Length == 2
                    ? (mesh.Points[corners[1]] - mesh.Points[corners[0]]).Cross(up)
                    : CellMeasures.AreaVector(mesh.Points, corners)).Normalized();
                if (Math.Abs(normal.Dot(way)) < 0.5)
                    normals.Add(normal);
                else if (!IsShared(corners, cell, cells, inAnyRegion: true))
                    return null;
            }
        }

        // Faces that lie in one plane but for rounding take away one direction only.
        normals.Sort(Vec3.Compare);
        return Span([.. normals], default, most: 3, noise: 0.02).Aggregate(move, (rest, unit) => rest - (rest.Dot(unit) * unit));
    }

    /// <summary>The length of the shortest edge at a point, before snapping.</summary>
    public double SizeAt(int point)
    {
        double least = double.PositiveInfinity;
        foreach (int cell in state.Around[point])
        {
            foreach (int other in mesh.Cells[cell])
                least = (mesh.Points[other] - mesh.Points[point]).LengthSquared is > 0 and var squared
                    ? Math.Min(least, squared)
                    : least;
        }
        return double.IsFinite(least) ? Math.Sqrt(least) : 0;
    }

    /// <summary>Asks the geometry for the tangents at those of the points that are on it.</summary>
    public void FindTangents(int[] points) => ByEntity(points, (entity, own, size) =>
    {
        if (on.Graph.Entities[entity] is { IsPiecewise: true } shape)
        {
            FindTangentsByProjection(entity, shape.Dimension, own);
            return;
        }
        var frames = new (Vec3 At, Vec3 U, Vec3 V)[own.Length];
        FootPoints.Differentiate(on.Geometry, entity, Array.ConvertAll(own, point => state.Parameters[point]), size, frames);
        for (int i = 0; i < own.Length; i++)
            tangents[own[i]] = Span([frames[i].U, frames[i].V], default);
    });

    /// <summary>Brings points that have moved along their tangents back onto their entities.</summary>
    public void Land(int[] points) => ByEntity(points, (entity, own, size) =>
    {
        Vec3[] wanted = Array.ConvertAll(own, point => state.Points[point]), found = new Vec3[own.Length];
        UV[] parameters = Array.ConvertAll(own, point => state.Parameters[point]);
        if (on.Graph.Entities[entity].IsPiecewise)
            on.Geometry.Project(entity, wanted, parameters, found);
        else
            FootPoints.Find(on.Geometry, entity, wanted, Array.ConvertAll(own, point => 1e-4 * SizeAt(point)), parameters, found);
        for (int i = 0; i < own.Length; i++)
        {
            if (found[i].IsFinite)
                (state.Parameters[own[i]], state.Targets[own[i]]) = (parameters[i], found[i]);
            state.Move(own[i], state.Targets.GetValueOrDefault(own[i], mesh.Points[own[i]]));
        }
    });

    // An orthonormal basis of what the vectors span at right angles to `without`, the longest first.
    private static Vec3[] Span(Vec3[] vectors, Vec3 without, int most = 2, double noise = 1e-9)
    {
        Vec3[] rest = Array.ConvertAll(vectors, vector => vector - (vector.Dot(without) * without));
        List<Vec3> basis = [];
        double least = 0;
        while (basis.Count < Math.Min(most, rest.Length) &&
            rest.MaxBy(vector => vector.LengthSquared) is var longest && longest.Length > least)
        {
            least = Math.Max(least, noise * longest.Length);
            Vec3 unit = longest.Normalized();
            basis.Add(unit);
            rest = Array.ConvertAll(rest, vector => vector - (vector.Dot(unit) * unit));
        }
        return [.. basis];
    }

    // A batch has one size, a power of 16, so that what a point gets does not depend on which others are asked about.
    private void ByEntity(int[] points, Action<int, int[], double> action) =>
        EntitySearch.ByEntity(on.Geometry, Array.ConvertAll(points, point => on.PointEntities[point]), (entity, rows) =>
        {
            foreach (IGrouping<int, int> batch in rows.Select(row => points[row])
                .GroupBy(point => (Math.ILogB(SizeAt(point)) + 2) & ~3))
                action(entity, [.. batch], Math.ScaleB(1, batch.Key));
        });

    private void FindTangentsByProjection(int entity, int dimension, int[] points)
    {
        Vec3[] probes = new Vec3[3 * points.Length], found = new Vec3[probes.Length];
        for (int k = 0; k < probes.Length; k++)
            probes[k] = state.Points[points[k / 3]] + (0.01 * SizeAt(points[k / 3]) * Space[k % 3]);
        on.Geometry.Project(entity, probes, new UV[probes.Length], found);
        for (int i = 0; i < points.Length; i++)
            tangents[points[i]] = Span(
                Array.ConvertAll(found[(3 * i)..(3 * (i + 1))], place => place - state.Points[points[i]]), default, dimension);
    }

    private bool Judge(int point)
    {
        int entity = on.PointEntities[point], dimension = on.DimensionOf(point);
        if (dimension == 0 || CameOff(point) || state.Links.IsTied(point) || mesh.Dimension < 2)
            return false;
        (HashSet<int> beside, int[] regionCounts) = Surroundings(point);
        if (entity < 0)
            return beside.Count == 0 && regionCounts.Sum() == 1 && (mesh.Dimension == 3 || up != default);

        // Two regions may meet along the entity itself. More, or a cell of lower dimension, mark a border across it.
        if (regionCounts[..dimension].Sum() > 0 || regionCounts[dimension] > 1 || (dimension == 1 && regionCounts[2] > 2))
            return false;
        int along = beside.Count(other => on.LieOn(entity, other));
        return dimension == mesh.Dimension ? beside.Count == 0
            : dimension == mesh.Dimension - 1 ? along == beside.Count && regionCounts[mesh.Dimension] <= 2
            : along >= 2 && beside.All(other => on.PointEntities[other] >= 0);
    }

    // The corners of the free and interface sides at a point, and how many regions of each dimension meet there.
    private (HashSet<int> Beside, int[] RegionCounts) Surroundings(int point)
    {
        HashSet<int> beside = [], seen = [];
        int[] counts = new int[4];
        ReadOnlySpan<int> cells = state.Around[point], own = midNodes.ToCorners([point]);
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in cells)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            counts[dimension] += seen.Add(regions[cell]) ? 1 : 0;
            for (int side = 0; dimension == mesh.Dimension && side < mesh.Cells.SideCount(cell); side++)
            {
                ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, buffer);
                if (own.ContainsAnyExcept(corners) || IsShared(corners, cell, cells))
                    continue;
                foreach (int corner in corners)
                    beside.Add(corner);
            }
        }
        beside.Remove(point);
        return (beside, counts);
    }

    private bool IsShared(ReadOnlySpan<int> side, int cell, ReadOnlySpan<int> others, bool inAnyRegion = false)
    {
        foreach (int other in others)
        {
            bool counts = inAnyRegion ? mesh.Cells.TypeOf(other).Dimension == mesh.Dimension : regions[other] == regions[cell];
            if (other != cell && counts && !side.ContainsAnyExcept(mesh.Cells.Corners(other)))
                return true;
        }
        return false;
    }
}
