namespace MeshHub.Hosting;

/// <summary>The options that select cells in any stage. A cell is selected where all given criteria hold.</summary>
internal sealed record Selection
{
    public static OptionSet Set { get; } = new(typeof(Selection));

    [Option("Select the cells whose centre makes the expression true.")]
    public IExpression? Where { get; init; }

    [Option("Select the cells of this group, or the cells that touch a group of boundary cells, sides or points. The option " +
        "may be repeated.")]
    public string[] Group { get; init; } = [];

    [Option("Select the cells whose element numbers this text file lists.")]
    public FileInfo? Cells { get; init; }

    [Option("Select the cells where this field is large, as --threshold or --bulk says.")]
    public string? Indicator { get; init; }

    [Option("With --indicator, select the cells that have at least this share of its largest value. Without --threshold and " +
        "--bulk, the share is 0.5.", Min = 0, Max = 1)]
    public double? Threshold { get; init; }

    [Option("With --indicator, select the fewest cells that hold this share of the sum of its squares (Dörfler marking).",
        Min = 0, Max = 1)]
    public double? Bulk { get; init; }

    public bool IsGiven => Where is not null || Group.Length > 0 || Cells is not null || Indicator is not null;

    public static Selection Bind(IEnumerable<Setting> settings, string owner) => (Selection)Set.Bind(settings, owner)! switch
    {
        { Threshold: not null, Bulk: not null } => throw new UsageException($"{owner}: give --threshold or --bulk, not both"),
        { Indicator: null } and ({ Threshold: not null } or { Bulk: not null }) =>
            throw new UsageException($"{owner}: --threshold and --bulk need --indicator FIELD"),
        var selection => selection,
    };

    /// <summary>
    /// A flag for each cell. <paramref name="listed"/> flags the cells of <see cref="Cells"/>, or their descendants.
    /// </summary>
    public bool[] Apply(Mesh mesh, bool[]? listed)
    {
        bool[] selected = new bool[mesh.Cells.Count];
        bool namesCells = !IsGiven || Group.Length > 0 || listed is not null;
        foreach (CellBlock block in mesh.Cells.Blocks)
            selected.AsSpan(mesh.Cells.Start(block), block.Count).Fill(namesCells || block.Type.Dimension == mesh.Dimension);

        if (listed is not null)
            Keep(selected, cell => listed[cell]);
        if (Group.Length > 0 && Array.ConvertAll(Group, name => GroupReach.CellsAt(mesh, name)) is var groups)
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
        Ranks? ranks = mesh.Piece?.Ranks;
        double largest = errors.DefaultIfEmpty().Max();
        largest = ranks?.Each(largest).Max() ?? largest;
        double least = Bulk is { } bulk ? BulkLimit(errors, largest, bulk, ranks) : (Threshold ?? 0.5) * largest;
        Keep(selected, cell => errors[cell] > 0 && errors[cell] >= least);
    }

    // The greatest limit that leaves the share, so ties are all taken. It is found by bisection on its bits, and the squares
    // are summed as whole numbers, so that neither the order of the cells nor their split over ranks matters.
    private static double BulkLimit(double[] errors, double largest, double share, Ranks? ranks)
    {
        double[] sorted = Array.FindAll(errors, error => error > 0);
        Array.Sort(sorted);
        var fromHere = new UInt128[sorted.Length + 1];
        for (int i = sorted.Length - 1; i >= 0; i--)
            fromHere[i] =
                fromHere[i + 1] + (ulong)Math.Max(Math.Pow(sorted[i] < largest ? sorted[i] / largest : 1, 2) * (1L << 62), 1);

        UInt128 HeldFrom(double limit)
        {
            int low = 0;
            for (int high = sorted.Length; low < high;)
                (low, high) = sorted[(low + high) >>> 1] < limit ? (((low + high) >>> 1) + 1, high) : (low, (low + high) >>> 1);
            return ranks?.Gather(fromHere[low]).Aggregate(UInt128.Zero, (sum, own) => sum + own[0]) ?? fromHere[low];
        }

        UInt128 total = HeldFrom(0), wanted = share < 1 ? (UInt128)(share * (double)total) : total;
        long enough = 0;
        for (long tooHigh = BitConverter.DoubleToInt64Bits(largest) + 1; tooHigh - enough > 1;)
        {
            long middle = enough + ((tooHigh - enough) / 2);
            (enough, tooHigh) = HeldFrom(BitConverter.Int64BitsToDouble(middle)) >= wanted ? (middle, tooHigh) : (enough, middle);
        }
        return share > 0 ? BitConverter.Int64BitsToDouble(enough) : double.PositiveInfinity;
    }

    private static bool InAny(bool[][] groups, int cell)
    {
        bool found = false;
        foreach (bool[] group in groups)
            found |= group[cell];
        return found;
    }

    private static void Keep(bool[] selected, Func<int, bool> holds) => Work.ForRanges(selected.Length, (start, end) =>
    {
        for (int cell = start; cell < end; cell++)
            selected[cell] = selected[cell] && holds(cell);
    });
}
