namespace MeshHub.Formats.Exodus;

/// <summary>
/// Decides which cells are elements. A mesher's boundary cells are not, since a solver would take them for shells and bars:
/// those on a side of the body stand for that side, and those on its edges and corners for their nodes.
/// </summary>
internal sealed class BoundaryPlan
{
    private readonly Mesh mesh;
    private readonly SideOwners? owners;
    private readonly bool[] staysCells;

    public BoundaryPlan(Mesh mesh, bool keepAll)
    {
        this.mesh = mesh;
        LeftOut = new bool[mesh.Cells.Count];
        staysCells = Array.ConvertAll(new bool[mesh.Groups.Length], _ => true);
        if (keepAll || mesh.Cells.CountOf(mesh.Dimension) == mesh.Cells.Count)
            return;
        owners = mesh.Dimension > 1 ? new(mesh.Cells) : null;
        FindCellsOnBody();
        for (int g = 0; g < staysCells.Length; g++)
            staysCells[g] = IsStructure(mesh.Groups[g]);
        for (int g = 0; g < staysCells.Length; g++)
        {
            Group group = mesh.Groups[g];
            if (!staysCells[g] || group.Kind == GroupKind.Points || group.Role == CellPartition.ElementTypeRole)
                continue;
            foreach (int cell in group.Members.Span)
                LeftOut[cell] = false;
        }
    }

    /// <summary>A flag for each cell that is no element.</summary>
    public bool[] LeftOut { get; }

    /// <summary>What the group of cells at a position comes to: elements, sides of the body, and nodes.</summary>
    public (int[] Cells, List<long> Sides, int[] Points) Split(int position)
    {
        ReadOnlySpan<int> members = mesh.Groups[position].Members;
        List<int> cells = [], points = [];
        List<long> sides = [];
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            ReadOnlySpan<int> own = mesh.Cells.InBlock(block, members);
            if (block.Type.Dimension == mesh.Dimension)
            {
                cells.AddRange(own);
                continue;
            }
            foreach (int cell in own)
            {
                if (staysCells[position] && !LeftOut[cell])
                    cells.Add(cell);
                else if (!staysCells[position] && owners?[cell] is >= 0 and long side)
                    sides.Add(side);
                else if (!staysCells[position])
                    points.AddRange(mesh.Cells[cell]);
            }
        }
        return ([.. cells], sides, Indices.Sorted([.. points]));
    }

    private void FindCellsOnBody()
    {
        CellList cells = mesh.Cells;
        foreach (int cell in cells.OfDimension(owners is null ? -1 : mesh.Dimension - 1))
            LeftOut[cell] = owners![cell] >= 0;

        // Lines and vertices are few, so only the cells around their first corners are looked at.
        int[] rest = [.. cells.OfDimension(0), .. cells.OfDimension(mesh.Dimension == 3 ? 1 : -1)];
        if (rest.Length == 0)
            return;
        var starting = IndexLists.ByKey(Array.ConvertAll(rest, cell => cells[cell][0]), cells.PointCount);
        bool[] starts = Arrays.FlagsOf(Array.ConvertAll(rest, cell => cells[cell][0]), cells.PointCount);
        foreach (CellBlock block in cells.Blocks)
        {
            for (int i = 0; i < block.Count && block.Type.Dimension == mesh.Dimension; i++)
            {
                foreach (int point in block[i])
                {
                    foreach (int row in starts[point] ? starting[point] : default)
                        LeftOut[rest[row]] |= block[i].Contains(cells.Corners(rest[row])[^1]);
                }
            }
        }
    }

    // A group that reaches off the body, as a flange or a strut does, is structure even where it touches the body.
    private bool IsStructure(Group group)
    {
        if (group.Kind != GroupKind.Cells || group.Role is Conventions.BlockRole or Conventions.ElementSetRole
            or Conventions.PositiveRole or Conventions.NegativeRole or CellPartition.ElementTypeRole)
        {
            return true;
        }
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            foreach (int cell in block.Type.Dimension < mesh.Dimension ? mesh.Cells.InBlock(block, group.Members) : default)
            {
                if (!LeftOut[cell])
                    return true;
            }
        }
        return false;
    }
}
