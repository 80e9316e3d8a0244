namespace MeshHub.Plugins.Everyday;

/// <summary>What the transfer cannot know of an extrusion: how periodic links, directions and sets of points follow it.</summary>
internal static class SweptData
{
    /// <summary>Each link with a pair at every station. One whose map does not hold there is lost.</summary>
    public static PeriodicLink[] Links(Sweep sweep, IStageContext context)
    {
        ReadOnlyArray<Vec3> x = sweep.Edit.Points;
        double tolerance = 1e-5 * Box.Of(x).Diagonal;
        List<PeriodicLink> links = [];
        foreach (PeriodicLink link in sweep.Feet.Mesh.Periodic)
        {
            (int Copy, int Master)[] pairs = [.. link.Points.Zip(link.MasterPoints)
                .SelectMany(pair => Enumerable.Range(0, sweep.Times.Length)
                    .Select(station => (sweep.PointAt(pair.First, station), sweep.PointAt(pair.Second, station))))
                .Where(pair => pair is ( >= 0, >= 0)).Distinct()];

            // Without a map, all that can be asked is that each pair stays as far apart as it was.
            bool Fits((int Copy, int Master) pair) => tolerance >= (link.Affine.IsEmpty
                ? Math.Abs((x[pair.Copy] - x[pair.Master]).Length - OldDistance(sweep, pair.Copy, pair.Master))
                : ((RigidMap.Of(link.Affine) * x[pair.Master]) - x[pair.Copy]).Length);
            if (!Array.TrueForAll(pairs, Fits))
                continue;
            links.Add(link with
            {
                Dimension = sweep.Feet.Extends ? link.Dimension : Math.Min(link.Dimension + 1, 3),
                Points = Array.ConvertAll(pairs, pair => pair.Copy),
                MasterPoints = Array.ConvertAll(pairs, pair => pair.Master),
            });
        }
        if (sweep.Feet.Mesh.Periodic.Length - links.Count is > 0 and var lost)
            context.Lose($"dropped {lost:N0} periodic links, whose two sides are not swept alike");
        return [.. links];
    }

    /// <summary>The fields of the revolved mesh, with each vector and tensor turned as far as its point or cell.</summary>
    public static Field[] Turned(Mesh result, Sweep sweep, Motion motion, string[] leave, IStageContext context)
    {
        LinearMap[] turns = Array.ConvertAll(sweep.Times, time => motion.MapAt(time).Turn);
        var nodes = new Lazy<int[]>(() => Arrays.Concatenate(result.Cells.Blocks.Select(block => block.Nodes)));
        return TurnedFields.RowByRow(result, leave, context, (location, row) => location switch
        {
            FieldLocation.Cell when sweep.Feet.Extends && sweep.Layers[row] < 0 => LinearMap.Identity,
            FieldLocation.Cell => motion.MapAt(sweep.TimeOf(row)).Turn,
            _ => turns[sweep.Stations[location == FieldLocation.Point ? row : nodes.Value[row]]],
        });
    }

    /// <summary>
    /// The groups of an extended mesh. A set of points on the extended boundary moves to the far end with it. One that runs
    /// on beside the boundary continues along the rim, and one that runs on behind it fills the new cells.
    /// </summary>
    public static Group[] Extended(Mesh result, Sweep sweep)
    {
        (Mesh old, Feet feet) = (sweep.Feet.Mesh, sweep.Feet);
        bool[] onFeet = feet.Cells.UsedPoints();
        int[] rim = Rim(feet);
        return [.. result.Groups.Select((group, g) =>
        {
            if (group.Kind != GroupKind.Points)
                return group;
            bool[] was = Arrays.FlagsOf(old.Groups[g].Members, old.Points.Length), runsOn = new bool[was.Length];
            foreach (int foot in feet.Top.Where(foot => Picking.AllSet(was, old.Cells[feet.Parents[foot]])))
                Array.ForEach(feet.Cells[foot].ToArray(), point => runsOn[point] = true);
            if (!Picking.AllSet(onFeet, old.Groups[g].Members))
                Array.ForEach(rim, point => runsOn[point] = true);
            return group with
            {
                Members = [.. group.Members.Where(point => sweep.Edit.KeptPoints[point] is var origin
                    && (!sweep.Moves(origin) || runsOn[origin] || sweep.Stations[point] == sweep.LastStation))],
            };
        })];
    }

    private static double OldDistance(Sweep sweep, int a, int b) =>
        (sweep.Feet.Mesh.Points[sweep.Edit.KeptPoints[a]] - sweep.Feet.Mesh.Points[sweep.Edit.KeptPoints[b]]).Length;

    private static int[] Rim(Feet feet)
    {
        var rim = new CellListBuilder();
        foreach (int foot in feet.Top)
        {
            for (int side = 0; side < feet.Cells.SideCount(foot); side++)
            {
                if (feet.Cells.Sides[foot][side] == SideTable.Boundary)
                    rim.AddSide(feet.Cells, foot, side);
            }
        }
        return Arrays.IndicesOf(rim.Build(feet.Cells.PointCount).Cells.UsedPoints());
    }
}
