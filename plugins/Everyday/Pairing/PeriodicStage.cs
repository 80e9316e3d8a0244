namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>periodic</c>.</summary>
public sealed record PeriodicOptions
{
    [Option("Give this option twice for each pair: first for a boundary, and then for its copy. Without it, the stage searches " +
        "for pairs.")]
    public string[] Group { get; init; } = [];

    [Option("The copy is the boundary moved by this vector. Without --move and --rotate, the stage finds the motion itself.")]
    public Vec3? Move { get; init; }

    [Option("The copy is the boundary turned by this many degrees, anticlockwise as seen from the tip of --axis.")]
    public double? Rotate { get; init; }

    [Option("Rotate about an axis with this direction.", Needs = "rotate")]
    public Vec3 Axis { get; init; } = new(0, 0, 1);

    [Option("Rotate about an axis through this point.", Needs = "rotate")]
    public Vec3 Center { get; init; }

    [Option("A node may be this far from where the motion puts its partner. The default is 0.00001 of the mesh's size.", Min = 0)]
    public double? Tolerance { get; init; }
}

/// <summary>
/// Links the nodes of boundaries that match, so that later stages treat both alike and writers name them as periodic. No cell
/// changes, and a node moves only by the tolerance, to be the exact image of its partner.
/// </summary>
[Stage("periodic", "Find or declare periodic pairs of boundaries, which later stages and writers keep.",
    Example = "meshhub periodic box.msh paired.msh --group xmin --group xmax")]
public sealed class PeriodicStage(PeriodicOptions options) : IStage
{
    // Of the mesh's size: the rounding of coordinates with six digits.
    private const double Rounding = 1e-5;

    private readonly RigidMap? given = options switch
    {
        _ when options.Group.Length % 2 == 1 => throw new UsageException("periodic: give --group twice for each pair"),
        { Axis.LengthSquared: 0 } => throw new UsageException("--axis: needs a direction, and 0,0,0 has none"),
        { Move: null, Rotate: null } => null,
        _ when (options.Move ?? default) == default && (options.Rotate ?? 0) % 360 == 0 =>
            throw new UsageException("periodic: that map leaves every point where it is"),
        { Rotate: { } degrees } => RigidMap.Rotation(options.Axis, options.Center, degrees).Shifted(options.Move ?? default),
        _ => RigidMap.Translation(options.Move ?? default),
    };

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        QuadraticNodes.Require(mesh, "periodic");
        if (mesh.Dimension == 0)
            throw new MeshHubException("periodic: the mesh has no lines, faces or solids, and so no boundary");
        double tolerance = options.Tolerance
            ?? (Rounding * Box.Of(mesh.Points).Diagonal) + NearPoints.DefaultTolerance(mesh.Points);
        List<Pair> pairs = options.Group.Length > 0 ? [.. options.Group.Chunk(2).Select(names => Named(mesh, names, tolerance))]
            : Search(mesh, tolerance, context);

        // Each pair is made exact in turn. That keeps the earlier ones so, since its masters already are.
        Vec3[] points = mesh.Points.ToArray();
        double rounding = 1e-3 * NearPoints.DefaultTolerance(mesh.Points);
        Mesh linked = mesh;
        foreach (Pair pair in pairs)
        {
            int[] masters = pair.Master.Points;
            int[] copies = Arrays.Gather<int>(pair.Copy.Points, pair.Master.PointImages(pair.Copy, pair.Map, tolerance));
            foreach ((int master, int copy) in masters.Zip(copies))
            {
                Vec3 image = pair.Map * points[master];
                if (copy != master && (image - points[copy]).Length > rounding)
                    points[copy] = image;
            }
            linked = Link(linked, pair, masters, copies, context);
        }
        context.Note("pairs", pairs.Count);
        if (mesh.Lineage is not null)
            context.Warn("the model gets no equations for the pairs: they only keep the two boundaries alike in later stages");

        double[] moves = [.. points.Select((at, point) => (at - mesh.Points[point]).Length).Where(way => way > 0)];
        if (moves.Length > 0 && moves.Max() > 1e3 * rounding)
            context.Warn($"moved {moves.Length:N0} nodes by up to {moves.Max():G3}, to be the exact images of their partners");
        return moves.Length == 0 ? linked : context.Apply(linked, new(points, mesh.Cells));
    }

    private Pair Named(Mesh mesh, string[] names, double tolerance)
    {
        (Patch master, Patch copy) = (PatchOf(mesh, names[0]), PatchOf(mesh, names[1]));
        string both = $"periodic: '{names[0]}' and '{names[1]}'";
        if ((master.Faces.Count, master.Points.Length) != (copy.Faces.Count, copy.Points.Length))
        {
            throw new MeshHubException($"{both} are not meshed alike: one has {master.Faces.Count:N0} sides on "
                + $"{master.Points.Length:N0} nodes, and the other {copy.Faces.Count:N0} on {copy.Points.Length:N0}");
        }
        var maps = new PatchMaps(tolerance);
        if (Array.Exists(master.Sides, side => copy.FaceOf(side) >= 0))
            throw new MeshHubException($"{both} have sides in common");
        RigidMap? found = given is not { } map ? maps.Translation(master, copy) ?? maps.Rotation(master, copy, mesh.PlaneNormal())
            : master.Matches(copy, map, tolerance) ? map : master.Matches(copy, map.Inverse, tolerance) ? map.Inverse : null;
        if (found is not null)
            return new(master, copy, found.Value);

        RigidMap tried = given ?? RigidMap.Translation(copy.Center - master.Center);
        int[] images = master.PointImages(copy, tried, tolerance);
        throw new MeshHubException(!images.Contains(-1)
            ? $"{both} have matching nodes, but their sides are cut differently or face the same way"
            : $"{both} do not match under {(given is null ? "any translation or rotation" : "that map")}: "
                + $"the node at {master[Array.IndexOf(images, -1)]} has no image within {tolerance:G3}; see --tolerance");
    }

    private static Patch PatchOf(Mesh mesh, string name)
    {
        (int Cell, int Side)[] sides = [.. mesh.GroupsNamed(name).SelectMany(group => GroupSides.Covered(mesh, group))
            .Where(side => mesh.Cells.Sides[side.Cell][side.Side] == SideTable.Boundary)];
        return sides.Length > 0 ? new(mesh, sides)
            : throw new MeshHubException($"periodic: '{name}' has no sides on the boundary");
    }

    private List<Pair> Search(Mesh mesh, double tolerance, IStageContext context)
    {
        if (given is null && mesh.Dimension < 3 && mesh.PlaneNormal() == default)
            throw new MeshHubException(
                "periodic: pairs are searched for in solid and plane meshes only; give --group or the map");
        var search = new PairSearch(mesh, tolerance);
        List<Pair> pairs = given is null ? search.All() : search.Under(given.Value) is { } pair ? [pair] : [];
        if (pairs.Count == 0)
        {
            throw new MeshHubException($"periodic: no two parts of the boundary match{(given is null ? "" : " under that map")}; "
                + "name them with --group to learn why, or see --tolerance");
        }
        if (search.LeftOver is [var first, ..] left)
        {
            context.Lose($"{left.Length:N0} sides beside the paired ones have no image, as at {mesh.Center(first.Cell)}, and are "
                + "not periodic");
        }
        return pairs;
    }

    private Mesh Link(Mesh mesh, Pair pair, int[] masters, int[] copies, IStageContext context)
    {
        string name = NewGroups.FreeName("periodic", other => mesh.Groups.Any(group => group.Label == other
            || group.Label == $"{other}_shadow"));
        int[] CellsOn(Patch patch) => Each.Of(patch.Sides.Length, face => mesh.Cells.FindCell(mesh.Dimension - 1,
            mesh.Cells.Side(patch.Sides[face].Cell, patch.Sides[face].Side, stackalloc int[4])));
        (int[] masterCells, int[] copyCells) = (CellsOn(pair.Master), CellsOn(pair.Copy));
        (mesh, string first) = Typed(mesh, pair.Master, masterCells, name);
        (mesh, string second) = Typed(mesh, pair.Copy, copyCells, $"{name}_shadow");
        if (options.Group.Length == 0 && given is null)
            context.Warn($"took {second} for a copy of {first} under {PatchMaps.Describe(pair.Map)}");

        HashSet<(int, int)> known = [.. mesh.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints))];
        return copies.Zip(masters).All(tie => known.Contains(tie) || known.Contains((tie.Second, tie.First))) ? mesh
            : NewGroups.WithLink(mesh, masters, copies, pair.Map,
                Array.FindAll(masterCells, cell => cell >= 0), Array.FindAll(copyCells, cell => cell >= 0));
    }

    // Flow solvers know periodicity as a type of boundary, so the groups that make up a patch get that type, or a new one does.
    // A model finds its sets by their roles, which therefore stay.
    private static (Mesh Mesh, string Names) Typed(Mesh mesh, Patch patch, int[] cells, string name)
    {
        int[] faceOfCell = Arrays.Invert(cells, mesh.Cells.Count);
        IEnumerable<int> FacesOf(Group group) => group.Kind switch
        {
            GroupKind.Sides => group.Members.Zip(group.Sides).Select(patch.FaceOf),
            GroupKind.Cells => group.Members
                .Select(cell => faceOfCell[cell] >= 0 ? faceOfCell[cell] : patch.FaceOf(GroupSides.Under(mesh, cell))),
            _ => [-1],
        };
        Group[] within = [.. mesh.Groups.Where(group => (group.Role.Length == 0 || group.Role.Contains(':'))
            && !group.Members.IsEmpty && !FacesOf(group).Contains(-1))];
        if (Arrays.FlagsOf([.. within.SelectMany(FacesOf)], patch.Sides.Length).Contains(false))
        {
            within = [cells.Contains(-1) ? NewGroups.OfSides(name, mesh, patch.Sides)
                : new(name, GroupKind.Cells, cells.Order().ToArray()) { Dimension = mesh.Dimension - 1 }];
            mesh = mesh with { Groups = [.. mesh.Groups, within[0]] };
        }
        Group Retyped(Group group) => mesh.Lineage is null && within.Contains(group)
            && group.Role is not ("fluent:periodic" or "fluent:shadow") ? group with { Role = NewGroups.Cyclic } : group;
        return (mesh with { Groups = [.. mesh.Groups.Select(Retyped)] },
            string.Join(", ", within.Select(group => $"'{group.Label}'")));
    }
}
