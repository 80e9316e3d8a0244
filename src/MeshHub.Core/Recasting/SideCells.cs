namespace MeshHub;

/// <summary>Relates lower-dimensional cells to the sides of cells that they lie on.</summary>
public static class SideCells
{
    private const string SidesRole = "sides:";
    private const string ScaffoldRole = "scaffold";

    /// <summary>
    /// Runs edits that rebuild cells freely, and keeps the groups of sides and the sides of a model through them. For
    /// <paramref name="edit"/>, each such side is a linear cell that faces outwards, and each such group is a group of cells.
    /// </summary>
    public static Mesh Keep(Mesh mesh, Func<Mesh, Mesh> edit) => Detach(edit(Attach(mesh).Mesh));

    /// <summary>
    /// The mesh with each group of sides replaced by a group of new linear cells on those sides, facing outwards, and
    /// for each of its cells the cell of the given mesh (-1 for the new ones), or no list if the mesh is returned as it is.
    /// <see cref="Detach"/> takes the new cells away again.
    /// An algorithm that rebuilds cells freely then has only cells to keep track of.
    /// </summary>
    internal static (Mesh Mesh, int[] OldCells) Attach(Mesh mesh)
    {
        ReadOnlyArray<LabelledSide> ofModel = mesh.Lineage?.Sides ?? default;
        if (ofModel.IsEmpty && !mesh.Groups.Any(group => group.Kind == GroupKind.Sides))
            return (mesh, []);
        var cells = new CellListBuilder();
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
            cells.AddLike(mesh.Cells, cell, mesh.Cells[cell]);
        Dictionary<(int Cell, int Side), int> made = [];
        Span<int> buffer = stackalloc int[16];
        foreach ((int cell, int side) in mesh.Groups.SelectMany(group => group.Members.Zip(group.Sides))
            .Concat(ofModel.Select(side => (side.Cell, side.Side))))
        {
            ReadOnlySpan<int> corners = mesh.Cells.Side(cell, side, buffer);
            if (made.TryAdd((cell, side), cells.Count))
                cells.Add(ReferenceCell.SideShape(corners.Length), corners);
        }

        (CellList all, int[] added) = cells.Build(mesh.Points.Length);
        int[] addedToCell = Arrays.Invert(added, added.Length),
            oldCells = Array.ConvertAll(added, i => i < mesh.Cells.Count ? i : -1);
        Mesh result = Transfer.Apply(mesh, new(mesh.Points, all) { CellParents = oldCells });
        Group AsCells(Group group) => group.Kind != GroupKind.Sides ? group : group with
        {
            Kind = GroupKind.Cells,
            Role = SidesRole + group.Role,
            Members = [.. group.Members.Select((cell, i) => addedToCell[made[(oldCells[cell], group.Sides[i])]]).Order()],
            Sides = default,
        };
        int[] madeCells = [.. made.Values.Select(i => addedToCell[i]).Order()];
        var scaffold = new Group("", GroupKind.Cells, madeCells) { Role = ScaffoldRole };
        Lineage? lineage = result.Lineage?.WithSidesAsCells(side => addedToCell[made[(oldCells[side.Cell], side.Side)]]);
        return (result with { Groups = [.. result.Groups.Select(AsCells), scaffold], Lineage = lineage }, oldCells);
    }

    /// <summary>Undoes <see cref="Attach"/> on a mesh that may have been edited since.</summary>
    internal static Mesh Detach(Mesh mesh)
    {
        if (mesh.Groups.FirstOrDefault(group => group.Role == ScaffoldRole) is not { } scaffold)
            return mesh;
        Group AsSides(Group group)
        {
            if (!group.Role.StartsWith(SidesRole, StringComparison.Ordinal))
                return group;
            (int Cell, int Side)[] sides =
                [.. group.Members.Select(cell => OwnerOf(mesh, cell)).Where(side => side.Cell >= 0).Order()];
            return group with
            {
                Kind = GroupKind.Sides,
                Role = group.Role[SidesRole.Length..],
                Members = Array.ConvertAll(sides, side => side.Cell),
                Sides = Array.ConvertAll(sides, side => side.Side),
            };
        }

        bool[] keep = Array.ConvertAll(Arrays.FlagsOf(scaffold.Members, mesh.Cells.Count), isScaffold => !isScaffold);
        Mesh withSides = mesh with
        {
            Groups = [.. mesh.Groups.Where(group => group.Role != ScaffoldRole).Select(AsSides)],
            Lineage = mesh.Lineage?.WithCellsAsSides(cell => OwnerOf(mesh, cell)),
        };
        return Transfer.Apply(withSides, Subset.Of(mesh, keep, keepAllPoints: true));
    }

    /// <summary>
    /// The cell and side that a lower-dimensional cell lies on, or (-1, -1). On an interface, the one that it faces out of.
    /// </summary>
    public static (int Cell, int Side) OwnerOf(Mesh mesh, int lowerCell)
    {
        CellList cells = mesh.Cells;
        ReadOnlySpan<int> corners = cells.Corners(lowerCell);
        Span<int> buffer = stackalloc int[16];
        (int, int) found = (-1, -1);
        int dimension = cells.TypeOf(lowerCell).Dimension + 1;
        foreach (int cell in cells.PointCells[corners[0]])
        {
            if (cells.TypeOf(cell).Dimension != dimension || corners.ContainsAnyExcept(cells.Corners(cell))
                || cells.FindSide(cell, corners) is not (>= 0 and var side))
                continue;
            found = (cell, side);
            ReadOnlySpan<int> loop = cells.Side(cell, side, buffer);
            if (loop.Length < 3 ? loop[0] == corners[0] : loop[(loop.IndexOf(corners[0]) + 1) % loop.Length] == corners[1])
                break;
        }
        return found;
    }
}
