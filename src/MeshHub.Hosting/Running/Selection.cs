namespace MeshHub.Hosting;

/// <summary>The options that select cells in any stage. A cell is selected where all given criteria hold.</summary>
internal sealed record Selection
{
    public static OptionSet Set { get; } = new(typeof(Selection));

    [Option("Cells whose centre makes the expression true.")]
    public IExpression? Where { get; init; }

    [Option("Cells of a group, and the cells that touch a group of boundary cells, sides or points. May be repeated.")]
    public string[] Group { get; init; } = [];

    [Option("Cells whose element numbers a text file lists.")]
    public FileInfo? Cells { get; init; }

    [Option("Cells where this field is large; see --threshold and --bulk.")]
    public string? Indicator { get; init; }

    [Option("With --indicator: cells with at least this share of its largest value. The default, at 0.5.", Min = 0, Max = 1)]
    public double? Threshold { get; init; }

    [Option("With --indicator: the fewest cells that hold this share of its summed squares (Dörfler).", Min = 0, Max = 1)]
    public double? Bulk { get; init; }

    public bool IsGiven => Where is not null || Group.Length > 0 || Cells is not null || Indicator is not null;

    public static Selection Bind(IEnumerable<Setting> settings, string owner) => (Selection)Set.Bind(settings, owner)! switch
    {
        { Threshold: not null, Bulk: not null } => throw new UsageException($"{owner}: give --threshold or --bulk, not both"),
        { Indicator: null } and ({ Threshold: not null } or { Bulk: not null }) =>
            throw new UsageException($"{owner}: --threshold and --bulk need --indicator FIELD"),
        var selection => selection,
    };

    /// <summary>The cells of the groups with that name, and the cells of highest dimension that rest on their lower members.</summary>
    public static bool[] CellsAt(Mesh mesh, string name)
    {
        CellList cells = mesh.Cells;
        bool[] inside = new bool[cells.Count];
        foreach (Group group in mesh.GroupsNamed(name))
        {
            for (int i = 0; i < group.Members.Length; i++)
            {
                int member = group.Members[i];
                if (group.Kind != GroupKind.Points)
                    inside[member] = true;
                if (group.Kind != GroupKind.Points && cells.TypeOf(member).Dimension == cells.Dimension)
                    continue;
                ReadOnlySpan<int> corners = group.Kind == GroupKind.Points ? group.Members.Span.Slice(i, 1) : cells.Corners(member);
                foreach (int cell in cells.PointCells[corners[0]])
                    inside[cell] |= cells.TypeOf(cell).Dimension == cells.Dimension && !corners.ContainsAnyExcept(cells.Corners(cell));
            }
        }
        return inside;
    }

    /// <summary>A flag for each cell. <paramref name="listed"/> flags the cells of <see cref="Cells"/>, or their descendants.</summary>
    public bool[] Apply(Mesh mesh, bool[]? listed)
    {
        bool[] selected = new bool[mesh.Cells.Count];
        bool namesCells = !IsGiven || Group.Length > 0 || listed is not null;
        foreach (CellBlock block in mesh.Cells.Blocks)
            selected.AsSpan(mesh.Cells.Start(block), block.Count).Fill(namesCells || block.Type.Dimension == mesh.Dimension);

        if (listed is not null)
            Keep(selected, cell => listed[cell]);
        if (Group.Length > 0 && Array.ConvertAll(Group, name => CellsAt(mesh, name)) is var groups)
            Keep(selected, cell => groups.Length == 1 ? groups[0][cell] : InAny(groups, cell));
        if (Where?.OnCells(mesh) is { } values)
            Keep(selected, cell => FormulaFunctions.IsTrue(values[cell]));
        if (Indicator is not null)
            KeepLargest(mesh, selected, Quantity.OfField(mesh, mesh.FieldNamed(Indicator), null));
        return selected;
    }

    private void KeepLargest(Mesh mesh, bool[] selected, Quantity indicator)
    {
        double[] errors = new double[selected.Length];
        for (int cell = 0; cell < errors.Length; cell++)
        {
            bool counts = selected[cell] && mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension;
            errors[cell] = counts && Math.Abs(indicator.OnCell(mesh, cell, default)) is > 0 and var error ? error : 0;
        }
        double least = Bulk is { } bulk ? BulkLimit(errors, bulk) : (Threshold ?? 0.5) * errors.DefaultIfEmpty().Max();
        Keep(selected, cell => errors[cell] > 0 && errors[cell] >= least);
    }

    // Cells as large as the last one needed are taken too, so that ties do not depend on the numbering.
    private static double BulkLimit(double[] errors, double share)
    {
        double[] sorted = [.. errors];
        Array.Sort(sorted);
        double total = 0, held = 0, limit = double.PositiveInfinity;
        for (int i = sorted.Length - 1; i >= 0; i--)
            total += sorted[i] * sorted[i];
        for (int i = sorted.Length - 1; i >= 0 && held < share * total; i--)
            (limit, held) = (sorted[i], held + (sorted[i] * sorted[i]));
        return limit;
    }

    private static bool InAny(bool[][] groups, int cell)
    {
        bool found = false;
        foreach (bool[] group in groups)
            found |= group[cell];
        return found;
    }

    private static void Keep(bool[] selected, Func<int, bool> holds)
    {
        for (int cell = 0; cell < selected.Length; cell++)
            selected[cell] = selected[cell] && holds(cell);
    }
}
