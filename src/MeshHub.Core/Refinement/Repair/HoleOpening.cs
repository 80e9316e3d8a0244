namespace MeshHub;

/// <summary>
/// Opens the holes that a mesh of linear tetrahedra has pinched shut. Each <see cref="Pinch"/> is halved once for each of its
/// sides, and the new vertices part towards their own walls.
/// </summary>
internal static class HoleOpening
{
    /// <summary>
    /// The mesh with its holes open, or as it is. The halves of a cell keep its number, so that a stage still knows it by that,
    /// until <see cref="Renumber"/>.
    /// </summary>
    public static Mesh Apply(Mesh mesh, IStageContext context, string[] locks)
    {
        if (mesh is not { Classification: { IsNested: false, Pinches.IsEmpty: false } on, Piece: null })
            return mesh;
        var ground = new RepairGround(mesh, locks);
        ReadOnlyArray<bool> selected = context.HasSelection ? context.SelectCells(mesh) : default;
        Pinch[] all = Pinch.Among(mesh, new BoundaryVertices(mesh, on.Graph.Dimension).Crowded);
        Pinch[] pinches = Array.FindAll(all, pinch => CanOpen(ground, pinch) &&
            (selected.IsEmpty || pinch.Sides.Any(side => side.Cells.Any(cell => selected[cell]))));
        if (pinches.Length == 0)
            return mesh;
        context.Note("pinches opened", pinches.Length);
        MeshEdit edit = Split(mesh, pinches);
        Placement[] places = [.. pinches.SelectMany(pinch => pinch.Sides.Select(side => side.Place))];
        Mesh split = context.Apply(mesh with { Classification = null }, edit);
        split = split with
        {
            Groups = [.. split.Groups.Select(group => WithMiddles(group, split, mesh.Points.Length))],
            CellNumbers = [.. edit.CellParents.Select(mesh.CellNumber)],
            Classification = on with
            {
                PointEntities = [.. on.PointEntities, .. places.Select(place => place.Entity)],
                PointParameters = [.. on.PointParameters, .. places.Select(place => place.Parameters)],
                PointGaps = on.PointGaps.IsEmpty ? default : [.. on.PointGaps, .. new float[places.Length]],
                Pending = [.. on.Pending, .. Arrays.Sequence(places.Length, mesh.Points.Length)],
                Pinches = [.. all.Except(pinches).Select(pinch => mesh.Center([pinch.A, pinch.B]))],
            },
        };
        Mesh opened = Snapper.Snap(split, mesh, _ => true, opensHoles: true);
        return opened with { Classification = opened.Classification! with { Snaps = on.Snaps } };
    }

    /// <summary>Gives new numbers to the cells that still share one.</summary>
    public static Mesh Renumber(Mesh mesh)
    {
        HashSet<long> seen = [], shared = [.. mesh.CellNumbers.Where(number => !seen.Add(number))];
        if (shared.Count == 0)
            return mesh;
        long highest = Math.Max(seen.Max(), mesh.UsedNumbers?.Cells ?? 0);
        long[] numbers = [.. mesh.CellNumbers.Select(number => shared.Contains(number) ? ++highest : number)];
        UsedNumbers? used = mesh.UsedNumbers is { } old ? old with { Cells = highest } : null;
        return mesh with { CellNumbers = numbers, UsedNumbers = used };
    }

    // An edge across a hole looks like a chord of a set of nodes. Its middle is in the set if the wall around it is.
    private static Group WithMiddles(Group group, Mesh split, int firstMiddle)
    {
        bool IsWallIn(int middle) => split.Cells.PointCells[middle].ToArray().SelectMany(cell => split.Cells[cell].ToArray())
            .Where(other => other < firstMiddle && split.Cells.IsOnBoundary([middle, other]))
            .All(other => group.Members.Span.BinarySearch(other) >= 0);
        IEnumerable<int> middles = Enumerable.Range(firstMiddle, split.Points.Length - firstMiddle).Where(IsWallIn);
        return group.Kind == GroupKind.Points ? group with { Members = [.. group.Members.Union(middles).Order()] } : group;
    }

    private static bool CanOpen(RepairGround ground, Pinch pinch) =>
        (ground.IsFree(pinch.A) || ground.IsFree(pinch.B)) &&
        (ground.ImagesOf(pinch.A).Length == 0 || ground.ImagesOf(pinch.B).Length == 0) &&
        CellsAt(ground.Mesh, pinch).All(cell =>
            ground.Mesh.Cells.TypeOf(cell) is { IsSimplex: true, Order: 1 } && SideOf(ground.Mesh, pinch, cell) >= 0);

    private static int[] CellsAt(Mesh mesh, Pinch pinch) =>
        Array.FindAll(mesh.Cells.PointCells[pinch.A].ToArray(), cell => mesh.Cells[cell].Contains(pinch.B));

    // The side that a solid is in, or a face lies on. A line belongs to none.
    private static int SideOf(Mesh mesh, Pinch pinch, int cell) => mesh.Cells.TypeOf(cell).Dimension < 2 ? -1 : Array.FindIndex(
        pinch.Sides, side => side.Cells.Any(solid => !mesh.Cells[cell].ContainsAnyExcept(mesh.Cells[solid])));

    // A cell may be at several pinches, so its parts are halved in turn.
    private static MeshEdit Split(Mesh mesh, Pinch[] pinches)
    {
        var cells = new DerivedCells(mesh);
        Dictionary<int, int[][]> parts = [];
        foreach (Pinch pinch in pinches)
        {
            (int a, int b) = (pinch.A, pinch.B);
            int[] middles = Array.ConvertAll(pinch.Sides, _ => cells.AddPoint(mesh.Center([a, b]), [a, b]));
            foreach (int cell in CellsAt(mesh, pinch))
            {
                int middle = middles[SideOf(mesh, pinch, cell)];
                int[] Half(int[] part, int end) => Array.ConvertAll(part, corner => corner == end ? middle : corner);
                parts[cell] = [.. parts.GetValueOrDefault(cell, [mesh.Cells[cell].ToArray()])
                    .SelectMany(part => part.Contains(a) && part.Contains(b) ? [Half(part, a), Half(part, b)] : (int[][])[part])];
            }
        }
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            if (parts.TryGetValue(cell, out int[][]? own))
                Array.ForEach(own, part => cells.Add(cell, mesh.Cells.TypeOf(cell), part));
            else
                cells.Keep(cell);
        }
        return cells.Build();
    }
}
