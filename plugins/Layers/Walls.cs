namespace MeshHub.Plugins.Layers;

/// <summary>
/// The sides of cells that get layers: those of the named groups, on both sides of an interface, and the boundary that
/// continues them with no corner for the layers to end in.
/// </summary>
internal sealed class Walls
{
    // Layers slide along a boundary that rises from the wall at this sine or more.
    private const double LeastRise = 0.5;

    private readonly Tracks tracks;
    private readonly Mesh mesh;
    private readonly HashSet<(int Cell, int Side)> named = [];
    private readonly HashSet<int>[] periodicSides;

    public Walls(Tracks tracks, string[] names, IStageContext context)
    {
        (this.tracks, mesh) = (tracks, tracks.Mesh);
        periodicSides = [.. mesh.Periodic.SelectMany(link => new HashSet<int>[] { [.. link.Points], [.. link.MasterPoints] })];
        foreach (string name in names)
            Add(name);
        Sides = [.. named.Where(side => !tracks.IsFrozen(side.Cell)).Order()];
        if (Sides.Count == 0)
            throw new MeshHubException("layers: no cell on the walls is selected and free to change");
        if (Sides.Count < named.Count && !context.HasSelection)
        {
            context.Lose($"{named.Count - Sides.Count:N0} sides of the walls get no layers, since their cells are locked, " +
                "cohesive, or at hanging nodes or crack tips");
        }
        int given = Sides.Count;
        for (int i = 0; i < Sides.Count; i++)
            RunOn(Sides[i].Cell, Sides[i].Side);
        if (Sides.Count > given)
        {
            context.Warn($"the layers run on over {Sides.Count - given:N0} sides of the boundary that continue the walls with " +
                $"no corner to end in, from {CenterOf(Sides[given])}");
        }
        Sides.ForEach(Require);
    }

    public List<(int Cell, int Side)> Sides { get; }

    /// <summary>Whether a side lies on a wall, with layers or not.</summary>
    public bool Contains(int cell, int side) => named.Contains((cell, side));

    /// <summary>The unit normal of a side, pointing into its cell.</summary>
    public static Vec3 Inwards(Mesh mesh, int cell, int side)
    {
        ReadOnlySpan<int> loop = mesh.Cells.Side(cell, side, stackalloc int[4]);
        return loop.Length > 2
            ? -CellMeasures.AreaVector(mesh.Points, loop).Normalized()
            : Up(mesh, cell).Cross(mesh.Points[loop[1]] - mesh.Points[loop[0]]).Normalized();
    }

    /// <summary>The unit normal of a face; zero for a solid.</summary>
    public static Vec3 Up(Mesh mesh, int cell) =>
        mesh.Dimension == 2 ? CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell)).Normalized() : default;

    private void Add(string name)
    {
        List<(int Cell, int Side)> found = [];
        foreach (Group group in mesh.GroupsNamed(name))
        {
            if (group.Kind == GroupKind.Points && new NodeCover(mesh, group.Members) is var cover)
                found.AddRange(FreeSides.Of(mesh).Where(s => cover.Holds(mesh.Cells.Side(s.Cell, s.Side, stackalloc int[4]))));
            foreach (int member in group.Kind == GroupKind.Cells ? group.Members : default)
            {
                ReadOnlySpan<int> corners = mesh.Cells.Corners(member);
                bool isSide = mesh.Cells.TypeOf(member).Dimension == mesh.Dimension - 1;
                foreach (int cell in isSide ? mesh.Cells.PointCells[corners[0]] : default)
                {
                    if (mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension &&
                        mesh.Cells.FindSide(cell, corners) is >= 0 and var side)
                        found.Add((cell, side));
                }
            }
        }
        if (found.Count == 0)
        {
            throw new MeshHubException($"layers: the group '{name}' is no wall: it has no " +
                $"{(mesh.Dimension == 2 ? "edge of a face" : "face of a solid")}; 'group --of boundary' makes one that has");
        }
        named.UnionWith(found);
    }

    private void Require((int Cell, int Side) wall)
    {
        if (IsPeriodic(wall.Cell, wall.Side))
            throw new MeshHubException($"layers: the wall at {CenterOf(wall)} is a periodic side");
        if (!(mesh.Measure(wall.Cell) > 0))
        {
            throw new MeshHubException($"layers: element {mesh.CellNumber(wall.Cell)} on the wall at {CenterOf(wall)} is " +
                "inverted or flat; try 'orient' or 'smooth --method optimize' first");
        }
    }

    private Vec3 CenterOf((int Cell, int Side) side) => mesh.Center(mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4]));

    private bool IsPeriodic(int cell, int side) => periodicSides.Length > 0 &&
        mesh.Cells.Side(cell, side, stackalloc int[4]).ToArray() is var corners &&
        Array.Exists(periodicSides, points => points.IsSupersetOf(corners));

    private void RunOn(int cell, int side)
    {
        ReadOnlySpan<int> loop = mesh.Cells.Side(cell, side, stackalloc int[4]);
        Vec3 normal = Inwards(mesh, cell, side);
        for (int k = 0; k < loop.Length; k++)
        {
            (int a, int b) = (loop[k], loop[loop.Length == 2 ? k : (k + 1) % loop.Length]);
            if (BoundaryBeyond(cell, side, a, b) is not var (other, otherSide) || tracks.IsFrozen(other))
                continue;
            Vec3 along = (mesh.Points[b] - mesh.Points[a]).Normalized(), away = CenterOf((other, otherSide)) - mesh.Points[a];
            double rise = (away - (away.Dot(along) * along)).Normalized().Dot(normal);
            bool isAcute = rise > 0 && Inwards(mesh, other, otherSide).Dot(normal) < 0;
            if (rise < LeastRise && !isAcute && !IsPeriodic(other, otherSide) && named.Add((other, otherSide)))
                Sides.Add((other, otherSide));
        }
    }

    // Turns about an edge or corner of a side, through the cells, to the free side that comes next. Null if a wall does.
    private (int Cell, int Side)? BoundaryBeyond(int cell, int side, int a, int b)
    {
        CellList cells = mesh.Cells;
        Span<int> buffer = stackalloc int[4];
        for (int turns = cells.PointCells[a].Length; turns > 0; turns--)
        {
            int next = cells.SideCount(cell) - 1;
            while (next >= 0 &&
                (next == side || cells.Side(cell, next, buffer) is var loop && !(loop.Contains(a) && loop.Contains(b))))
                next--;
            if (next < 0 || Contains(cell, next) || cells.Sides[cell][next] == SideTable.NonManifold)
                return null;
            int across = cells.Sides[cell][next];
            if (across == SideTable.Boundary)
                return (cell, next);
            (cell, side) = (across, cells.FindSide(across, cells.Side(cell, next, buffer)));
        }
        return null;
    }
}
