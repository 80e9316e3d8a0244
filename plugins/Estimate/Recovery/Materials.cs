namespace MeshHub.Plugins.Estimate;

/// <summary>
/// Sorts the body's cells into the parts within which a gradient is smooth: materials, cut further at the folds of a surface
/// and the bends of a line. No patch reaches from one part into another.
/// </summary>
internal sealed class Materials
{
    /// <summary>Of a cell that is no part of the body, or of a point that no cell of the body has.</summary>
    public const int None = -1;

    /// <summary>Of a point between parts.</summary>
    public const int Several = -2;

    // The cosine of 35 degrees, beyond which remeshing too sees a crease.
    private const double Smooth = 0.819;
    private readonly Mesh mesh;

    /// <param name="mesh">The mesh.</param>
    /// <param name="names">The groups and cell fields that tell materials apart. With none, all that the mesh has do.</param>
    public Materials(Mesh mesh, string[] names)
    {
        this.mesh = mesh;
        OfCells = names.Length == 0 ? MaterialFields.RegionsOf(mesh) : Named(names);
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension < mesh.Dimension))
            OfCells.AsSpan(mesh.Cells.Start(block), block.Count).Fill(None);
        foreach (int cell in CellRoles.MarkedCells(mesh))
            (SpecialCells, OfCells[cell]) = (SpecialCells + (OfCells[cell] == None ? 0 : 1), None);
        if (mesh.Dimension < 3 && mesh.PlaneNormal() == default)
            CutAtFolds();
        int[] numbers = Arrays.Filled(OfCells.Max() + 1, None);
        foreach (ref int part in OfCells.AsSpan())
            part = part == None ? None : numbers[part] != None ? numbers[part] : numbers[part] = Count++;
    }

    /// <summary>The part of each cell, from 0.</summary>
    public int[] OfCells { get; }

    /// <summary>The part of each point.</summary>
    public int[] OfPoints => field ??= FindPoints();

    public int Count { get; }

    /// <summary>How many cells are left out because they are springs, cohesive layers and the like.</summary>
    public int SpecialCells { get; }

    private int[] Named(string[] names)
    {
        int[] parts = new int[mesh.Cells.Count];
        foreach (Func<int, double> label in names.Select(Labels))
        {
            Dictionary<(int, double), int> known = [];
            for (int cell = 0; cell < parts.Length; cell++)
            {
                (int, double) key = (parts[cell], label(cell));
                parts[cell] = known.TryAdd(key, known.Count) ? known.Count - 1 : known[key];
            }
        }
        return parts;
    }

    private Func<int, double> Labels(string name)
    {
        if (mesh.Fields.FirstOrDefault(field => field.Name == name && field is { Location: FieldLocation.Cell, Components: 1 })
            is { Last: var labels })
            return cell => labels[cell];
        Group[] groups = [.. mesh.GroupsNamed(name).Where(group => group.Kind == GroupKind.Cells)];
        bool[] inside = Arrays.FlagsOf(Arrays.Concatenate(groups.Select(group => group.Members)), mesh.Cells.Count);
        return groups.Length > 0
            ? cell => inside[cell] ? 1 : 0
            : throw new MeshHubException($"estimate: --material needs a group of cells or a cell field, and '{name}' is neither");
    }

    private void CutAtFolds()
    {
        Vec3 Direction(int cell) => (mesh.Cells.Corners(cell) is [var a, var b]
            ? mesh.Points[b] - mesh.Points[a]
            : CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell))).Normalized();
        var sheets = new DisjointSets(OfCells.Length);
        for (int cell = 0; cell < OfCells.Length; cell++)
        {
            foreach (int other in OfCells[cell] == None ? default : mesh.Cells.Sides[cell])
            {
                if (other > cell && OfCells[other] == OfCells[cell] && Math.Abs(Direction(cell).Dot(Direction(other))) > Smooth)
                    sheets.Join(cell, other);
            }
        }
        for (int cell = 0; cell < OfCells.Length; cell++)
            OfCells[cell] = OfCells[cell] == None ? None : sheets.Find(cell);
    }

    private int[] FindPoints()
    {
        int[] parts = Arrays.Filled(mesh.Points.Length, None);
        for (int cell = 0; cell < OfCells.Length; cell++)
        {
            foreach (int point in OfCells[cell] == None ? default : mesh.Cells[cell])
                parts[point] = parts[point] == None || parts[point] == OfCells[cell] ? OfCells[cell] : Several;
        }
        return parts;
    }
}
