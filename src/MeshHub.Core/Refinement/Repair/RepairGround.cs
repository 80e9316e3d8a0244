namespace MeshHub;

/// <summary>
/// A whole mesh as repair sees it: which nodes are in trouble, which points have to stay, and the cells around a spot.
/// Making one takes a light pass over the mesh; each question after that costs only as much as its answer is long.
/// </summary>
internal sealed class RepairGround
{
    private readonly PeriodicImages images;
    private readonly bool[] isFixed, isSpecial;
    private readonly bool isCurved;

    /// <param name="mesh">A classified mesh of first or second order.</param>
    /// <param name="locks">The groups that stay as they are.</param>
    public RepairGround(Mesh mesh, string[] locks)
    {
        (Mesh, images, MidNodes) = (mesh, new(mesh.Periodic), new(mesh.Cells));
        isCurved = MidNodes.AreIn(mesh.Cells);
        isSpecial = Arrays.FlagsOf(CellRoles.MarkedCells(mesh), mesh.Cells.Count);
        isFixed = Arrays.FlagsOf([.. mesh.Hanging.Children, .. mesh.Hanging.Parents.Values], mesh.Points.Length);
        foreach (Group group in locks.SelectMany(mesh.GroupsNamed).Concat(mesh.Groups.Where(IsLockedByFile)))
        {
            foreach (int member in group.Members)
            {
                foreach (int point in group.Kind == GroupKind.Points ? [member] : mesh.Cells[member])
                    isFixed[point] = true;
            }
        }
        int[] off = mesh.Classification!.FindOff().Points;
        CameOff = FindCameOff(off);
        Array.ForEach(CameOff, point => isFixed[point] = true);
        Troubles = InSpaceOrder(mesh, off.Where(node => MidNodes.ToCorners([node]).ToArray().Any(IsFree)));
    }

    public Mesh Mesh { get; }

    public MidNodes MidNodes { get; }

    /// <summary>The nodes that are off the geometry and have cells that repair may change, in order of position.</summary>
    public int[] Troubles { get; }

    /// <summary>The nodes that were off in the input, and that no stage has tried to move.</summary>
    public int[] CameOff { get; }

    /// <summary>Tells which cells may not be merged.</summary>
    public Labels Labels => field ??= new(Mesh, new(Mesh), seams: Seams.Of(Mesh));

    /// <summary>For each point, the groups of points and the model's sets that it is in.</summary>
    public ILookup<int, int> SetsAt => field ??= Mesh.Groups.Where(group => group.Kind == GroupKind.Points)
        .Select(group => group.Members.ToArray()).Concat(SetsOfModel())
        .SelectMany((members, set) => members.Select(point => (point, set))).ToLookup(pair => pair.point, pair => pair.set);

    /// <summary>The points that a solver's model needs.</summary>
    public HashSet<int> Anchors => field ??= Mesh.Lineage is { } lineage
        ? [.. lineage.Model.Anchors.Concat(lineage.Model.NamedPoints).Select(point => lineage.Heirs[point])]
        : [];

    public static int[] InSpaceOrder(Mesh mesh, IEnumerable<int> points) =>
        [.. points.OrderBy(point => mesh.Points[point], Comparer<Vec3>.Create(Vec3.Compare))];

    /// <summary>Whether a point is locked, hangs, has another hanging on it, or came off the geometry.</summary>
    public bool IsFixed(int point) => isFixed[point];

    /// <summary>Whether a corner is not fixed, and has cells that repair may change.</summary>
    public bool IsFree(int corner) => !isFixed[corner] && Mesh.Cells.PointCells[corner].ToArray() is var cells &&
        Array.TrueForAll(cells, IsWorkable) &&
        Array.Exists(cells, cell => Mesh.Cells.TypeOf(cell) is { IsSimplex: true } type && type.Dimension == Mesh.Dimension);

    public int[] ImagesOf(int point) => images.Of(point);

    /// <summary>
    /// The corners within some steps of the given ones or of their periodic images, each with its number of steps.
    /// </summary>
    public Dictionary<int, int> Rings(IEnumerable<int> corners, int steps)
    {
        Dictionary<int, int> rings = [];
        for (int ring = 0; ring <= steps; ring++)
        {
            List<int> front = [.. corners.Where(point => rings.TryAdd(point, ring))];
            for (int i = 0; i < front.Count; i++)
                front.AddRange(images.Of(front[i]).Where(image => rings.TryAdd(image, ring)));
            corners = CellsAt(front).SelectMany(cell => Mesh.Cells.Corners(cell).ToArray());
        }
        return rings;
    }

    /// <summary>The cells at some corners that a patch can hold.</summary>
    public IEnumerable<int> CellsAt(IEnumerable<int> corners) =>
        corners.SelectMany(point => Mesh.Cells.PointCells[point].ToArray()).Distinct().Where(IsWorkable);

    private static bool IsLockedByFile(Group group) => group is { Kind: not GroupKind.Sides, Role: RemeshLimits.LockRole };

    // A curved patch is lowered and raised again, which only simplices are fit for. Those that stand in for sides are linear.
    private bool IsWorkable(int cell) => !isSpecial[cell] && Mesh.Cells.TypeOf(cell) is var type &&
        (!isCurved || (type.IsSimplex && (type.Order == 2 || type.Dimension < Mesh.Dimension)));

    // A node beyond the trimming of its surface is not pending either, but it is where its parameters say.
    private int[] FindCameOff(int[] off)
    {
        Classification on = Mesh.Classification!;
        int[] idle = [.. off.Except(on.Pending)];
        Vec3[] places = EntitySearch.Evaluate(on.Geometry, on.PointEntities, on.PointParameters, idle);
        return [.. idle.Where((point, i) =>
            on.PointEntities[point] < 0 || (places[i] - Mesh.Points[point]).Length > on.PointGaps[point] / 2)];
    }

    private IEnumerable<int[]> SetsOfModel() => Enumerable.Range(0, Mesh.Lineage?.Model.PointSets.Count ?? 0)
        .Select(set => new NodeCover(Mesh.Lineage!.Source, Mesh.Lineage.Model.PointSets[set]).PointsIn(Mesh.Lineage));
}
