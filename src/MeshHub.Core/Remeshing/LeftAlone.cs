namespace MeshHub;

/// <summary>Tells the user which cells a remeshing stage leaves as they are, beyond those they locked or left out.</summary>
internal static class LeftAlone
{
    public static void Report(WorkMesh work, RemeshLimits limits, bool changesQuads, IStageContext context)
    {
        (Features features, Mesh mesh) = (work.Features, work.Features.Mesh);
        CellType TypeOf(int cell) => mesh.Cells.TypeOf(cell);
        bool IsTop(int cell) => TypeOf(cell).Dimension == mesh.Dimension;
        bool IsQuad(int cell) => TypeOf(cell).Shape == CellShape.Quad;

        // A cell is counted once, under the first reason that applies.
        bool[]? told = null;
        void Tell(IEnumerable<int> cells, Func<int[], string> message)
        {
            int[] own = [.. cells.Where(cell => !(told ??= Unwanted(features, limits))[cell] && (told[cell] = true))];
            if (own.Length > 0)
                context.Warn(message(own));
        }

        Group[] locked = [.. mesh.Groups.Where(group => group is { Kind: GroupKind.Cells, Role: RemeshLimits.LockRole })];
        Tell(locked.SelectMany(group => group.Members), cells =>
            $"{Count(mesh, cells)}: required by the file, in {string.Join(", ", locked.Select(group => $"'{group.Label}'"))}");
        Tell(CellRoles.MarkedCells(mesh), cells => $"{Count(mesh, cells)}: discrete elements and layers are not remeshed");
        Tell(work.Foreign.Where(cell => IsTop(cell) && TypeOf(cell).Order > 2),
            cells => $"{Count(mesh, cells)}; 'order --order 2' before this stage lowers them");
        Tell(work.Foreign.Where(cell => IsTop(cell) && !TypeOf(cell).IsSimplex && !(limits.TakesQuads && IsQuad(cell))), cells =>
            Count(mesh, cells) + (changesQuads && cells.Any(IsQuad) ? ", since quads cover no more than half of the mesh" : "") +
            $"; 'triangulate' before this stage makes {(mesh.Dimension == 2 ? "triangles" : "tetrahedra")} of them");
        Tell(mesh.Hanging.Children.Concat(mesh.Hanging.Parents.Values)
            .SelectMany(point => mesh.Cells.PointCells[point].ToArray()).Where(IsTop),
            cells => $"{Count(mesh, cells)} at hanging nodes");
        Tell(features.Curved?.OddCells.Where(IsTop) ?? [],
            cells => $"{Count(mesh, cells)}: their mid-nodes are quarter points, or do not match their neighbours'");
        Tell(features.Loose, cells => $"{Count(mesh, cells)} on no {(mesh.Dimension == 2 ? "face" : "solid")}");
    }

    /// <summary>Names the fields on cell nodes whose jumps the new cells do not follow.</summary>
    public static void ReportJumps(Features features, IStageContext context)
    {
        CellList cells = features.Mesh.Cells;
        int[] buffer = new int[4];
        bool IsKept(int cell, int side) => !features.Labels.AreAlike(cell, cells.Sides[cell][side]) ||
            (cells.Side(cell, side, buffer) is [var a, var b] && features.RankOf(a, b) == 1);
        foreach ((Field field, int count) in features.Seams?.Blurred(IsKept) ?? [])
        {
            context.Warn($"the field '{field.Name}' jumps across {count:N0} sides that are too close to be kept as seams, " +
                "so new cells only sample it at their nodes");
        }
    }

    private static bool[] Unwanted(Features features, RemeshLimits limits)
    {
        Mesh mesh = features.Mesh;
        bool[] unwanted = new bool[mesh.Cells.Count];
        foreach (int cell in features.Selected.IsEmpty ? [] : Arrays.Sequence(unwanted.Length))
            unwanted[cell] = !features.Selected[cell];
        foreach (Group group in limits.Lock.SelectMany(mesh.GroupsNamed).Where(group => group.Kind == GroupKind.Cells))
        {
            foreach (int cell in group.Members)
                unwanted[cell] = true;
        }
        return unwanted;
    }

    private static string Count(Mesh mesh, int[] cells) =>
        (cells.Length == 1 ? "left 1 cell as it is (" : $"left {cells.Length:N0} cells as they are (") +
        string.Join(", ", cells.CountBy(mesh.Cells.TypeOf).Select(type => $"{type.Value:N0} {type.Key}")) + ")";
}
