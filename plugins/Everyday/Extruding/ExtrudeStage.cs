namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Sweeps every cell into layers of cells of the next dimension, or extends a mesh from some of its boundary. Each new cell has
/// the groups and values of the one that it was swept from, so marked lines become marked walls.
/// </summary>
[Stage("extrude", "Sweep faces into solids and lines into faces: along a vector, along the normals, or round an axis.",
    Example = "meshhub extrude square.msh slab.msh --along 0,0,0.5 --layers 4")]
public sealed class ExtrudeStage(ExtrudeOptions options) : IStage
{
    private readonly double[] shares = options.Fault is { } fault ? throw new UsageException($"extrude: {fault}")
        : Grading.Of(options);

    private bool Extends => options.Group.Length > 0;

    public Mesh Run(Mesh mesh, IStageContext context)
    {
        Admit(mesh);
        WarnOfIdleOptions(context);
        if (mesh.Cells.Count == 0)
            return mesh;
        Mesh flat = Extends ? mesh with { Classification = null } : Prepare(mesh, context);
        (string back, string front) = Extends || options.IsClosed ? ("", "") : EndNames(flat, context);
        Sweep? sweep = null;
        Motion? motion = null;
        Mesh result = SideCells.Keep(flat, whole =>
        {
            Feet feet = Extends ? Feet.OnBoundary(whole, options.Group) : Feet.Whole(whole);
            if (feet.Cells.Count == 0)
                throw new MeshHubException(
                    "extrude: every cell is a spring or another discrete element, and those have no sweep");
            if (!Extends && feet.Staying.Length > 0)
                context.Lose($"{feet.Staying.Length:N0} springs or other discrete elements are not swept, and stay at the start");
            context.RequireRoom(feet.Staying.Length + ((long)feet.Cells.Count * (shares.Length - 1)));
            sweep = new(feet, motion = Motion.Of(feet, options), shares, options.IsClosed);
            return WithEnds(Carry(sweep, motion, context), sweep, back, front);
        });

        result = Extends ? result : InNextDimension(result, flat, context);
        RequireValid(result, Extends ? mesh : null);
        if (back.Length > 0)
            result = FinishEnds(result, mesh, sweep!, motion!, context);
        context.Note("layers", shares.Length - 1);
        return mesh.Classification is { } earlier ? Classified(result, earlier, sweep!, motion!, context) : result;
    }

    private void Admit(Mesh mesh)
    {
        QuadraticNodes.Require(mesh, "extrude");
        if (mesh.Lineage is not null)
        {
            throw new MeshHubException("extrude: the sections, supports and loads of --model do not fit the swept elements; "
                + "leave out --model to extrude the bare mesh");
        }
        if (mesh.Dimension == 3 && !Extends)
        {
            throw new MeshHubException("extrude: solids cannot be swept; name faces on the boundary with --group, or put "
                + "'extract' before this stage");
        }
    }

    private void WarnOfIdleOptions(IStageContext context)
    {
        if (options is { Ratio: not null, First: null } && shares.Length == 2)
            context.Warn("--ratio has no effect: there is only one layer; see --layers");
        if ((Extends || options.IsClosed) && options is not { Back: "back", Front: "front" })
            context.Warn($"--back and --front have no effect: {(Extends ? "--group" : "a full turn")} names no ends");
    }

    private Mesh Prepare(Mesh mesh, IStageContext context)
    {
        HashSet<int> marked = [.. CellRoles.MarkedCells(mesh)];
        Group[] unfit = [.. mesh.Groups.Where(group => group.Role == NewGroups.ElementType && !IsCohesive(group)
            && !(marked.IsSupersetOf(group.Members) && group.Members.All(cell => mesh.Cells.TypeOf(cell).Dimension < 2)))];
        if (unfit.Length > 0)
        {
            context.Warn($"the element types {string.Join(", ", unfit.Select(group => group.Name))} do not fit the swept cells, "
                + "which get plain ones");
        }
        mesh = mesh with { Classification = null, Groups = [.. mesh.Groups.Except(unfit)] };
        if (options.Rotate is null)
            return mesh;
        Mesh halved = context.Apply(mesh, SweptShape.HalveAtAxis(mesh, new Motion(mesh.Points, options).IsOnAxis));
        if (halved.Cells.Count - mesh.Cells.Count is > 0 and var count)
            context.Warn($"{count:N0} quads touch the axis at one corner only, and are halved so that each makes two pyramids");
        return halved;
    }

    private static bool IsCohesive(Group group) => group is { Role: NewGroups.ElementType, Name: "COH2D4" or "COHAX4" };

    private (string Back, string Front) EndNames(Mesh mesh, IStageContext context)
    {
        string back = NewGroups.FreeName(options.Back, mesh, context);
        return (back, options.Front == options.Back ? back : NewGroups.FreeName(options.Front, mesh, context));
    }

    private Mesh Carry(Sweep sweep, Motion motion, IStageContext context)
    {
        Mesh result = context.Apply(sweep.Feet.Mesh with { Periodic = default }, sweep.Edit);
        return result with
        {
            Periodic = SweptData.Links(sweep, context),
            Groups = Extends ? SweptData.Extended(result, sweep) : result.Groups,
            Fields = options.Rotate is null ? result.Fields : SweptData.Turned(result, sweep, motion, options.Leave, context),
        };
    }

    private Mesh WithEnds(Mesh result, Sweep sweep, string back, string front)
    {
        Group End(string name, IEnumerable<(int, int)> sides) => NewGroups.OfSides(name, result, sides) with
        {
            Role = options.Ends switch
            {
                EndKind.Empty => "openfoam:empty",
                EndKind.Wedge => "openfoam:wedge",
                EndKind.Periodic => NewGroups.Cyclic,
                _ => "",
            },
        };
        Group[] ends = back.Length == 0 ? []
            : back == front ? [End(back, sweep.End(last: false).Concat(sweep.End(last: true)))]
            : [End(back, sweep.End(last: false)), End(front, sweep.End(last: true))];
        return result with { Groups = [.. result.Groups, .. ends] };
    }

    private void RequireValid(Mesh result, Mesh? extended)
    {
        int inverted = CellQuality.Summarize(result).Inverted - (extended is null ? 0 : CellQuality.Summarize(extended).Inverted);
        if (inverted <= 0)
            return;
        double[] qualities = result.Qualities();
        Vec3 place = result.Center(result.Cells.OfDimension(result.Dimension).Last(cell => !(qualities[cell] > 0)));
        throw new MeshHubException($"extrude: {inverted:N0} cells would be inverted or flat, as at {place}; "
            + (options.Thickness is null ? "there the direction lies in the mesh, or a cell was invalid before"
                : "there the thickness is too great for the bend, or a cell was invalid before"));
    }

    // A side on the axis sweeps no area, so its group may have nothing left.
    private static Mesh InNextDimension(Mesh result, Mesh flat, IStageContext context)
    {
        Group Raised(Group group) => group with
        {
            Name = IsCohesive(group) ? "COH3D8" : group.Name,
            Role = CellRoles.Marks(group) && group.Role != CellRoles.Discrete ? CellRoles.Layer : group.Role,
            Dimension = group.Kind == GroupKind.Points || group.Dimension is null ? group.Dimension
                : group.Kind == GroupKind.Sides || group.Members.IsEmpty ? Math.Min(group.Dimension.Value + 1, 3)
                : group.Members.Max(cell => result.Cells.TypeOf(cell).Dimension),
        };
        Group[] old = [.. result.Groups.Take(flat.Groups.Length)];
        bool IsLeft(Group group, int g) => !group.Members.IsEmpty || flat.Groups[g].Members.IsEmpty;
        foreach (Group group in old.Where((group, g) => !IsLeft(group, g)))
            context.Warn($"the group '{group.Label}' lies on the axis, and has no faces to keep");
        return result with { Groups = [.. old.Where(IsLeft).Select(Raised), .. result.Groups.Skip(old.Length)] };
    }

    // The ends take the form that the mesh has for its boundaries: cells as in MSH, or sides as in a deck.
    private Mesh FinishEnds(Mesh result, Mesh given, Sweep sweep, Motion motion, IStageContext context)
    {
        int count = options.Back == options.Front ? 1 : 2;
        bool asCells = given.UsedNumbers is null
            && (given.Cells.CountOf(given.Dimension - 1) > 0 || given.Groups.All(group => group.Kind != GroupKind.Sides));
        if (asCells)
            result = GroupCells.Convert(result, [.. result.Groups.TakeLast(count)], context.Apply);
        if (options.Ends != EndKind.Periodic)
            return result;
        if (!motion.IsRigid)
            throw new MeshHubException("extrude: the two sides of a curved wall are no periodic pair; use --along or --rotate");
        int[] feet = Array.FindAll(Arrays.IndicesOf(sweep.Feet.Cells.UsedPoints()), point => sweep.PointAt(point, 0) >= 0);
        int[] At(int station) => Array.ConvertAll(feet, point => sweep.PointAt(point, station));
        int[] CellsOf(Group end) => asCells ? end.Members.ToArray() : [];
        return NewGroups.WithLink(
            result, At(0), At(sweep.LastStation), motion.MapAt(1), CellsOf(result.Groups[^2]), CellsOf(result.Groups[^1]));
    }

    private static Mesh Classified(Mesh result, Classification earlier, Sweep sweep, Motion motion, IStageContext context)
    {
        if (SweptGeometry.Of(earlier.Geometry, sweep, motion) is { } swept
            && Reclassification.Of(result, earlier with { Geometry = swept }) is { } classified)
            return classified;
        context.Warn("the geometry does not describe the extruded mesh, so later stages do not snap to it");
        return result;
    }
}
