namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The way back from an extrusion: one flat end of a solid mesh as a plane mesh. Each cell that stands on the end leaves its
/// footprint there, with its groups and values, so solids become faces and marked walls become marked lines.
/// </summary>
internal static class PlanarEnd
{
    // Of the mesh's size: the rounding of coordinates with six digits.
    private const double Flatness = 1e-5;

    public static Mesh Of(Mesh mesh, string[] groups, IStageContext context)
    {
        QuadraticNodes.Require(mesh, "extract");
        if (mesh.Dimension < 3)
            throw new MeshHubException("extract: --planar takes an end of a solid mesh, and this mesh has no solids");
        if (mesh.Lineage is not null)
            throw new MeshHubException("extract: the sections and loads of --model do not fit a plane mesh; leave out --model");
        if (mesh.Classification is not null)
            context.Warn("the geometry does not describe the plane mesh, so later stages do not snap to it");

        (int Cell, int Side)[] end = groups.Length > 0 ? Named(mesh, groups) : Likeliest(mesh);
        Vec3 up = Directions.Upwards(NormalOf(mesh, end));
        if (up == default)
            throw new MeshHubException("extract: --planar needs a flat end of the mesh; name one with --group");
        var faces = new CellListBuilder();
        Array.ForEach(end, side => faces.AddSide(mesh.Cells, side.Cell, side.Side));
        bool[] onEnd = faces.Build(mesh.Points.Length).Cells.UsedPoints();

        Group[] kept = [.. mesh.Groups.SelectMany(group => Retyped(mesh, group, onEnd))];
        Mesh plane = SideCells.Keep(mesh with { Classification = null, Groups = kept },
            whole => context.Apply(whole, Footprints(whole, onEnd, up)));
        if (mesh.Periodic.Count(link => link.Points.Any(point => onEnd[point]) != link.MasterPoints.Any(point => onEnd[point]))
            is > 0 and var across)
            context.Warn($"dropped {across:N0} periodic links that lead out of the plane");
        return Level(plane with
        {
            Groups = [.. plane.Groups.Where((group, g) => !group.Members.IsEmpty || kept[g].Members.IsEmpty).Select(Lowered)],
            Periodic = [.. plane.Periodic.Where(link => !link.Points.SequenceEqual(link.MasterPoints))
                .Select(link => link with { Dimension = Math.Max(link.Dimension - 1, 0) })],
        }, up, context);
    }

    // Of the types of solids, only a cohesive layer that stands upright on the end has its like in the plane.
    private static Group[] Retyped(Mesh mesh, Group group, bool[] onEnd) => group switch
    {
        { Role: CellRoles.Layer } or { Role: NewGroups.ElementType, Name: "COH3D6" or "COH3D8" } =>
        [
            group with
            {
                Name = group.Role == CellRoles.Layer ? group.Name : "COH2D4",
                Members = [.. group.Members.Where(cell => BottomEdge(mesh.Cells.Corners(cell), onEnd) >= 0)],
            },
        ],
        _ => group.Role == NewGroups.ElementType || CellRoles.Marks(group) ? [] : [group],
    };

    // The corner of a layer's bottom at which its only edge on the end starts, or -1.
    private static int BottomEdge(ReadOnlySpan<int> corners, bool[] onEnd)
    {
        int half = corners.Length / 2;
        for (int k = 0; k < half && half > 2; k++)
        {
            if (onEnd[corners[k]] && onEnd[corners[(k + 1) % half]] && !onEnd[corners[(k + 2) % half]])
                return k;
        }
        return -1;
    }

    private static Group Lowered(Group group) => group.Kind == GroupKind.Points ? group : group with
    {
        Dimension = group.Dimension > 0 ? group.Dimension - 1 : group.Dimension,
    };

    // A group that holds both ends, as OpenFOAM's frontAndBack does, stands for the lower one.
    private static (int Cell, int Side)[] Named(Mesh mesh, IEnumerable<string> names)
    {
        (int Cell, int Side)[] sides =
            [.. names.SelectMany(mesh.GroupsNamed).SelectMany(group => GroupSides.Covered(mesh, group)).Distinct().Order()];
        if (sides.Length == 0 || NormalOf(mesh, sides) != default)
            return sides;
        Vec3 up = Directions.Upwards(GroupSides.Outwards(mesh, sides[0]).Normalized());
        return Array.FindAll(sides, side => GroupSides.Outwards(mesh, side).Dot(up) < 0);
    }

    private static (int Cell, int Side)[] Likeliest(Mesh mesh)
    {
        if ((mesh.Groups.FirstOrDefault(group => group.Role is "openfoam:empty" or "openfoam:wedge")
            ?? mesh.Groups.FirstOrDefault(group => group.Name == new ExtrudeOptions().Back)) is { } end)
            return Named(mesh, [end.Label]);
        Box box = Box.Of(mesh.Points);
        return [.. FreeSides.Of(mesh).Where(side => Corners(mesh, side)
            .All(point => mesh.Points[point].Z - box.Min.Z <= Flatness * (box.Max.Z - box.Min.Z)))];
    }

    private static int[] Corners(Mesh mesh, (int Cell, int Side) side) =>
        mesh.Cells.Side(side.Cell, side.Side, stackalloc int[4]).ToArray();

    // The unit normal of sides that lie in one plane and face one way; else none.
    private static Vec3 NormalOf(Mesh mesh, (int Cell, int Side)[] sides)
    {
        Vec3 normal = sides.Aggregate(default(Vec3), (sum, side) => sum + GroupSides.Outwards(mesh, side)).Normalized();
        double[] heights = [.. sides.SelectMany(side => Corners(mesh, side)).Select(point => mesh.Points[point].Dot(normal))];
        return Array.TrueForAll(sides, side => GroupSides.Outwards(mesh, side).Dot(normal) >= 0) && heights.Length > 0
            && heights.Max() - heights.Min() <= Flatness * Box.Of(mesh.Points).Diagonal ? normal : default;
    }

    private static MeshEdit Footprints(Mesh mesh, bool[] onEnd, Vec3 up)
    {
        var cells = new CellListBuilder();
        List<int> parents = [];
        HashSet<int> layers = [.. CellRoles.MarkedCells(mesh)];
        Span<int> buffer = stackalloc int[16];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            if (layers.Contains(cell))
            {
                cells.Add(CellShape.Quad, LayerFootprint(mesh, mesh.Cells.Corners(cell), onEnd, up));
                parents.Add(cell);
                continue;
            }

            // A cell that lies in the end only marks it.
            int count = Picking.AllSet(onEnd, mesh.Cells.Corners(cell)) ? 0 : mesh.Cells.SideCount(cell);
            for (int side = 0; side < count; side++)
            {
                ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, buffer);
                if (!Picking.AllSet(onEnd, corners) || (corners.Length == 2 && corners[0] == corners[1]))
                    continue;

                // A line has on its right what its wall faces.
                Vec3 facing = corners.Length > 2 ? CellMeasures.AreaVector(mesh.Points, corners)
                    : CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell))
                        .Cross(mesh.Points[corners[^1]] - mesh.Points[corners[0]]);
                cells.AddSide(mesh.Cells, cell, side, inwards: facing.Dot(up) < 0);
                parents.Add(cell);
            }
        }
        (CellList all, int[] added) = cells.Build(onEnd.Length);
        int[] kept = Arrays.IndicesOf(onEnd);
        return new(Arrays.Gather(mesh.Points, kept), Merging.Renamed(all, Arrays.Invert(kept, onEnd.Length), kept.Length))
        {
            KeptPoints = kept,
            CellParents = Arrays.Gather<int>(parents.ToArray(), added),
        };
    }

    // It has no area to tell its direction by, but its top must lie to the left of its bottom.
    private static int[] LayerFootprint(Mesh mesh, ReadOnlySpan<int> corners, bool[] onEnd, Vec3 up)
    {
        int half = corners.Length / 2, a = BottomEdge(corners, onEnd), b = (a + 1) % half;
        if (up.Cross(mesh.Points[corners[b]] - mesh.Points[corners[a]])
            .Dot(CellMeasures.AreaVector(mesh.Points, corners[..half])) < 0)
            (a, b) = (b, a);
        return [corners[a], corners[b], corners[half + b], corners[half + a]];
    }

    // By the least rotation about the origin, which takes a wedge about the x or y axis back to where it came from.
    private static Mesh Level(Mesh plane, Vec3 up, IStageContext context)
    {
        Vec3 axis = up.Cross(new(0, 0, 1));
        if (axis.Length > 1e-12)
        {
            double degrees = double.RadiansToDegrees(Math.Atan2(axis.Length, up.Z));
            plane = new TransformStage(new() { Rotate = degrees, Axis = axis }).Run(plane, context);
            context.Note("turned by", degrees);
        }
        return plane with { Points = [.. plane.Points.Select(point => point with { Z = 0 })] };
    }
}
