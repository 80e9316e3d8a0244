namespace MeshHub;

/// <summary>How a cell was split, which decides how the split can be undone. History files store these values.</summary>
internal enum SplitKind : byte
{
    /// <summary>Every edge was halved: Bank's red refinement.</summary>
    Regular,
    /// <summary>Split only to close hanging nodes: green. The children give way to their parent before it is refined.</summary>
    Transient,
    /// <summary>Some edges of a simplex were halved at once, and the children are ordinary cells.</summary>
    Partial,
    /// <summary>A simplex was cut in two at one edge.</summary>
    Bisection,
    /// <summary>Cut into any number of pieces, which can only be merged together with those of its neighbours.</summary>
    Block,
}

/// <summary>A cell that has been split.</summary>
/// <param name="Shape">Its shape.</param>
/// <param name="Kind">How it was split.</param>
/// <param name="Pass">Which refinement split it, counted from 1. Splits of one pass make one level.</param>
/// <param name="Parent">The family it was itself a child of, or -1. Parents come before their children.</param>
/// <param name="Number">Its element number, or 0 if it never had one.</param>
internal readonly record struct Family(CellShape Shape, SplitKind Kind, int Pass, int Parent, long Number);

/// <summary>
/// The forest that nested refinement has grown: the mesh's cells are its leaves. Every ancestor's corners are still points
/// of the mesh, so the history holds no positions and survives smoothing and snapping.
/// </summary>
public sealed class RefinementHistory
{
    private readonly Once<Ancestry> ancestry;

    /// <summary>The ancestry is made on first use, since a run that only refines never looks at it.</summary>
    internal RefinementHistory(Func<Ancestry> make) => ancestry = new(make);

    internal Ancestry Ancestry => ancestry.Value;

    /// <summary>For each field of unique cell ids, those of the first cells that have been split, by element number.</summary>
    internal Dictionary<string, Dictionary<long, long>>? RetiredIds { get; init; }

    /// <summary>For each cell, how many refinements have split it or its ancestors. Transition cells add no level.</summary>
    public int[] Levels()
    {
        ReadOnlySpan<Family> families = Ancestry.Families;
        int[] level = new int[families.Length], pass = new int[families.Length];
        for (int f = 0; f < families.Length; f++)
        {
            if (families[f].Parent is >= 0 and var parent)
                (level[f], pass[f]) = (level[parent], pass[parent]);
            if (families[f].Kind != SplitKind.Transient && families[f].Pass != pass[f])
                (level[f], pass[f]) = (level[f] + 1, families[f].Pass);
        }
        return EditMap.GatherOr<int>(level, Ancestry.CellFamilies, 0, 1);
    }
}

/// <summary>The arrays of a <see cref="RefinementHistory"/>.</summary>
/// <param name="CellFamilies">The family that each cell is a child of, or -1.</param>
/// <param name="Families">The cells that have been split.</param>
/// <param name="Corners">The corners of each of those.</param>
/// <param name="PointParents">
/// For each point, the corners of the edge, face or cell it was made in; none for a first point.
/// </param>
internal sealed record Ancestry(
    ReadOnlyArray<int> CellFamilies, ReadOnlyArray<Family> Families, IndexLists Corners, IndexLists PointParents)
{
    /// <summary>All the nodes of each family that was a cell of second order. A linear mesh has no lists.</summary>
    public IndexLists Nodes { get; init; }

    /// <summary>The latest pass that split anything; 0 when there is none.</summary>
    public int LastPass
    {
        get
        {
            int last = 0;
            foreach (Family family in Families)
                last = family.Kind == SplitKind.Transient ? last : Math.Max(last, family.Pass);
            return last;
        }
    }

    /// <summary>The ancestry after an edit that only reorders cells, or changes their type, and keeps every corner.</summary>
    public Ancestry After(Mesh old, MeshEdit edit)
    {
        Ancestry moved =
            edit.KeptPoints.IsEmpty ? this : OnPoints(Arrays.Invert(edit.KeptPoints, old.Points.Length), edit.KeptPoints);
        return moved with { CellFamilies = Arrays.Gather(CellFamilies, edit.CellParents) };
    }

    /// <summary>The ancestry on other point numbers, given each old point's new number and each new point's old one.</summary>
    public Ancestry OnPoints(int[] newPoint, ReadOnlySpan<int> oldPoint) => this with
    {
        Corners = Corners with { Values = Arrays.Gather<int>(newPoint, Corners.Values) },
        PointParents = Renumber(PointParents, oldPoint, newPoint),
        Nodes = Nodes.Count == 0 ? default : Renumber(Nodes, Arrays.Sequence(Nodes.Count), newPoint),
    };

    /// <summary>
    /// Some lists of points, on new point numbers. A negative row, or one with a point that is gone, gives an empty list.
    /// </summary>
    public static IndexLists Renumber(IndexLists lists, ReadOnlySpan<int> rows, ReadOnlySpan<int> newPoint)
    {
        var result = new IndexListsBuilder();
        List<int> points = [];
        foreach (int row in rows)
        {
            points.Clear();
            foreach (int point in row < 0 ? default : lists[row])
                points.Add(newPoint[point]);
            result.Add(points.Contains(-1) ? default : System.Runtime.InteropServices.CollectionsMarshal.AsSpan(points));
        }
        return result.Build();
    }

    /// <summary>
    /// Whether a point descends from itself: it is then never reached by peeling off those that are nobody's parent.
    /// </summary>
    public static bool HasCycle(IndexLists parents)
    {
        int[] children = new int[parents.Count];
        foreach (int parent in parents.Values)
            children[parent]++;
        Stack<int> childless = new(Enumerable.Range(0, children.Length).Where(point => children[point] == 0));
        while (childless.TryPop(out int point))
        {
            foreach (int parent in parents[point])
            {
                if (--children[parent] == 0)
                    childless.Push(parent);
            }
        }
        return children.AsSpan().ContainsAnyExcept(0);
    }

    public static Ancestry Of(Mesh mesh) => mesh.History?.Ancestry ??
        new(Arrays.Filled(mesh.Cells.Count, -1), default, new(new int[1], default),
            new(new int[mesh.Points.Length + 1], default));
}
