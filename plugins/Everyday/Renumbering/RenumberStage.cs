namespace MeshHub.Plugins.Everyday;

/// <summary>The orders that <c>renumber</c> knows.</summary>
public enum NodeOrder
{
    Rcm,
    Hilbert,
}

/// <summary>The options of <c>renumber</c>.</summary>
public sealed record RenumberOptions
{
    [Option("Order by reverse Cuthill-McKee (rcm), which gives a narrow band, or along a Hilbert curve, which keeps neighbours " +
        "near in memory.")]
    public NodeOrder Method { get; init; }
}

/// <summary>
/// Puts the points in a new order, and the cells in the order of their points, and numbers both from 1. Since both the numbers
/// and the places in the mesh change, every format shows the new order.
/// </summary>
[Stage("renumber", "Renumber nodes and elements so that neighbours have near numbers, and report the matrix's bandwidth.",
    Example = "meshhub renumber box.msh banded.msh --method rcm")]
public sealed class RenumberStage(RenumberOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (mesh.Lineage is not null)
        {
            throw new MeshHubException("renumber: the deck of --model names nodes and elements by their numbers, which therefore "
                + "stay; leave out --model to renumber the bare mesh");
        }
        if (mesh.UsedNumbers is not null)
            context.Warn("supports, loads and sets in other files that name the old numbers do not fit the new ones");

        // A solver numbers its equations through, whatever gaps the numbers have.
        int[] present = Sorted(mesh.Points.Length, mesh.PointNumber);
        int[] order = options.Method == NodeOrder.Rcm ? CuthillMcKee.Reversed(mesh) : HilbertCurve.Order(mesh.Points);
        (int before, int after) = (Bandwidth(mesh.Cells, present), Bandwidth(mesh.Cells, order));
        if (options.Method == NodeOrder.Rcm && after > before)
        {
            context.Warn($"the nodes stay in their order, since Cuthill-McKee's has a wider band, of {after:N0}");
            (order, after) = (present, before);
        }
        context.Note("bandwidth before", before);
        context.Note("bandwidth", after);
        return mesh.Cells.Count == 0 && mesh.Points.IsEmpty ? mesh : Reorder(mesh, order, context);
    }

    private static int[] Sorted<TKey>(int count, Func<int, TKey> key)
    {
        int[] items = Arrays.Sequence(count);
        Array.Sort(Array.ConvertAll(items, item => key(item)), items);
        return items;
    }

    // The greatest difference between the places of two nodes of one cell.
    private static int Bandwidth(CellList cells, int[] order)
    {
        int[] places = Arrays.Invert(order, order.Length);
        return Work.MapRanges(cells.Count, (start, end) =>
        {
            int widest = 0;
            for (int cell = start; cell < end; cell++)
            {
                (int least, int most, _) = Extent(cells[cell], places);
                widest = Math.Max(widest, most - least);
            }
            return widest;
        }).DefaultIfEmpty().Max();
    }

    private static (int Least, int Most, long Sum) Extent(ReadOnlySpan<int> nodes, int[] places)
    {
        (int least, int most, long sum) = (int.MaxValue, 0, 0);
        foreach (int node in nodes)
            (least, most, sum) = (Math.Min(least, places[node]), Math.Max(most, places[node]), sum + places[node]);
        return (least, most, sum);
    }

    private static Mesh Reorder(Mesh mesh, int[] order, IStageContext context)
    {
        int[] places = Arrays.Invert(order, order.Length);
        CellList renamed = Merging.Renamed(mesh.Cells, places, order.Length);
        int[] byPoints = Sorted(mesh.Cells.Count, cell =>
        {
            (long least, _, long sum) = Extent(mesh.Cells[cell], places);
            return (least << 32) + Math.Min(sum - (least * mesh.Cells[cell].Length), uint.MaxValue);
        });

        // The body comes first, with its types in one sequence of numbers, although each type is stored apart.
        var cells = new CellListBuilder();
        int[] parents = [.. Enumerable.Range(0, 4).Reverse()
            .SelectMany(dimension => byPoints.Where(cell => mesh.Cells.TypeOf(cell).Dimension == dimension))];
        Array.ForEach(parents, cell => cells.AddLike(renamed, cell, renamed[cell]));
        (CellList sorted, int[] added) = cells.Build(order.Length);
        long[] numbers = Array.ConvertAll(added, place => place + 1L);
        Mesh result = context.Apply(mesh, new(Arrays.Gather(mesh.Points, order), sorted)
        {
            KeptPoints = order,
            CellParents = Arrays.Gather<int>(parents, added),
        });
        return result with
        {
            PointNumbers = default,
            CellNumbers = MeshBuilder.RunsFromOne(numbers) ? null : numbers,
            UsedNumbers = mesh.UsedNumbers is null ? null : new(order.Length, numbers.Length),
        };
    }
}
