using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>
/// Collects nodes and elements that a file gives by number and in any order. After <see cref="Connect"/> numbers can be
/// looked up, and groups and fields are added to <see cref="Builder"/>, with cells counted in the order that they came.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="lose">Takes the losses, which <c>--strict</c> refuses.</param>
internal sealed class NumberedMesh(InputFile file, Action<string> lose)
{
    private readonly List<int> nodes = [];
    private readonly List<(CellType Type, int Count)> runs = [];
    private readonly Dictionary<(int, int), int> middles = [];

    public MeshBuilder Builder { get; } = new();

    /// <summary>What the file holds and the mesh will not.</summary>
    public Tally Losses { get; } = new();

    /// <summary>The cells that are no continuum: springs, masses, dampers, links.</summary>
    public List<int> Discrete { get; } = [];

    /// <summary>The cells that carry only tension, which are discrete too unless they run along a face or a solid.</summary>
    public List<int> Rods { get; } = [];

    /// <summary>
    /// The cells with a bottom and a top that are not to be cut between: thick shells, gaskets, cohesive zones.
    /// </summary>
    public List<int> Layers { get; } = [];

    /// <summary>The number of elements so far, and so the index of the next.</summary>
    public int Count => Builder.CellNumbers.Count;

    /// <summary>How the last element was collapsed, if it was.</summary>
    public CollapsedShape? LastCollapse { get; private set; }

    /// <summary>The point of each node number.</summary>
    public NumberMap Points { get; private set; } = new([]);

    /// <summary>The cell of each element number.</summary>
    public NumberMap Cells => field ??= MapCells();

    public void AddNode(int number, Vec3 position)
    {
        if (!position.IsFinite)
            throw file.Error($"node {number} is at {position}, which is no position");
        Builder.PointNumbers.Add(number);
        Builder.Points.Add(position);
    }

    /// <summary>
    /// Adds an element by its node numbers, in the mesh's order, and returns its cell. A collapsed brick or quad becomes its
    /// true shape; a joint does so only as a wedge on the same bottom, since its two faces share nodes at the front of a crack.
    /// A mid-side node may be 0, and an element with none at all is linear.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int AddElement(int number, CellType type, ReadOnlySpan<int> listed, bool isJoint = false)
    {
        scoped ReadOnlySpan<int> own = listed;
        Span<int> kept = stackalloc int[15];
        LastCollapse = type.Shape is CellShape.Quad or CellShape.Hexahedron
            ? CollapsedShape.Of(type.Shape, listed[..type.CornerCount])
            : null;
        if (isJoint && LastCollapse is not { Shape: CellShape.Wedge, Places: [< 4, < 4, < 4, >= 4, >= 4, >= 4, ..] })
            LastCollapse = null;
        if (LastCollapse is { Places: var places })
        {
            type = Collapse.TypeOf(LastCollapse.Shape, type.Order);
            own = kept = kept[..type.NodeCount];
            for (int k = 0; k < kept.Length; k++)
                kept[k] = places[k] < 0 ? 0 : listed[places[k]];
        }
        if (type.Order > 1 && Columns.CountGiven(own[..type.NodeCount]) <= type.CornerCount)
            type = type.Shape;
        nodes.AddRange(own[..type.NodeCount]);
        if (runs.Count == 0 || runs[^1].Type != type)
            runs.Add((type, 0));
        CollectionsMarshal.AsSpan(runs)[^1].Count++;
        Builder.CellNumbers.Add(number);
        return Count - 1;
    }

    /// <summary>Ends the nodes and elements, and turns node numbers into points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Connect()
    {
        if (Builder.Points.Count == 0)
            throw file.Error("it defines no nodes");
        MapPoints();
        NumberMap points = Points;
        Span<int> rest = CollectionsMarshal.AsSpan(nodes);
        foreach ((CellType type, int count) in runs)
        {
            Span<int> run = rest[..(count * type.NodeCount)];
            rest = rest[run.Length..];
            for (int i = 0; i < run.Length; i++)
                run[i] = points[run[i]] is >= 0 and var point ? point : Missing(type, run, i);
            Builder.Cells.AddRange(type, run);
        }
    }

    /// <summary>The type of each cell.</summary>
    public CellType[] Types() => [.. runs.SelectMany(run => Enumerable.Repeat(run.Type, run.Count))];

    /// <summary>The mesh. Every group of cells of one dimension is tied to it, and all losses are reported.</summary>
    /// <param name="metadata">Its metadata.</param>
    /// <param name="moreGroups">Makes the groups that can only be found in the finished mesh.</param>
    public Mesh Build(IReadOnlyDictionary<string, string> metadata, Func<Mesh, IEnumerable<Group>>? moreGroups = null)
    {
        // The marks pass through the builder as its last groups, which gives their cells their final places.
        foreach (List<int> marked in (List<int>[])[Discrete, Rods, Layers])
            Builder.Groups.Add(new("", GroupKind.Cells, marked.ToArray()));
        Mesh built = Builder.Build();
        IEnumerable<int> freeRods = built.Groups[^2].Members.Where(rod => Deck.IsFreeLine(built, rod));
        Mesh mesh = built with { Groups = [.. built.Groups.Span[..^3], .. moreGroups?.Invoke(built) ?? []] };
        mesh = Deck.WithRole(mesh, CellRoles.Discrete, built.Groups[^3].Members.Concat(freeRods));
        mesh = Deck.WithRole(mesh, CellRoles.Layer, built.Groups[^1].Members.Where(cell => IsLayer(built.Cells.TypeOf(cell))));
        Losses.Report(file, lose);
        return mesh with { Groups = [.. mesh.Groups.Select(group => WithDimension(group, mesh.Cells))], Metadata = metadata };
    }

    /// <summary>The highest numbers, for a deck whose other cards go on referring to them.</summary>
    public UsedNumbers UsedNumbers() => new(Builder.PointNumbers.Max(), Count == 0 ? 0 : Builder.CellNumbers.Max());

    private static bool IsLayer(CellType type) =>
        type is { Order: 1, Shape: CellShape.Quad or CellShape.Wedge or CellShape.Hexahedron };

    private static Group WithDimension(Group group, CellList cells)
    {
        if (group is not { Kind: GroupKind.Cells, Tag: not null, Dimension: null })
            return group;
        HashSet<int> dimensions = [];
        foreach (CellBlock block in cells.Blocks)
        {
            int at = group.Members.Span.BinarySearch(cells.Start(block));
            if (at >= 0 || (~at < group.Members.Length && group.Members[~at] < cells.Start(block) + block.Count))
                dimensions.Add(block.Type.Dimension);
        }
        return dimensions.Count == 1 ? group with { Dimension = dimensions.First() } : group;
    }

    // Included files often repeat the nodes between them, which does no harm if they agree.
    private void MapPoints()
    {
        (List<long> numbers, List<Vec3> positions) = (Builder.PointNumbers, Builder.Points);
        Points = new(CollectionsMarshal.AsSpan(numbers));
        if (Points.Repeated is null)
            return;
        int[] firsts = [.. numbers.Select(number => Points[number])];
        for (int point = 0; point < firsts.Length; point++)
        {
            if (positions[firsts[point]] != positions[point])
                throw file.Error($"node {numbers[point]} has two positions, {positions[firsts[point]]} and {positions[point]}");
        }
        (long Number, Vec3 Position)[] kept = [.. numbers.Zip(positions).Where((_, point) => firsts[point] == point)];
        numbers.Clear();
        positions.Clear();
        numbers.AddRange(kept.Select(node => node.Number));
        positions.AddRange(kept.Select(node => node.Position));
        Points = new(CollectionsMarshal.AsSpan(numbers));
    }

    private NumberMap MapCells()
    {
        var map = new NumberMap(CollectionsMarshal.AsSpan(Builder.CellNumbers));
        if (map.Repeated is { } number)
            file.Warn($"several elements have one number, such as {number}; groups and results go to the first of them");
        return map;
    }

    // An edge without its mid-side node is straight. Its corners come earlier in the cell, so they are points already.
    private int Missing(CellType type, Span<int> run, int at)
    {
        int edge = (at % type.NodeCount) - type.CornerCount;
        if (edge < 0 || run[at] != 0)
        {
            long element = Builder.CellNumbers[Builder.Cells.Count + (at / type.NodeCount)];
            throw file.Error($"element {element}, a {type}, uses node {run[at]}, which is not defined");
        }
        Span<int> corners = run[(at - (at % type.NodeCount))..];
        int a = corners[ReferenceCell.Edges(type.Shape)[2 * edge]], b = corners[ReferenceCell.Edges(type.Shape)[(2 * edge) + 1]];
        if (!middles.TryGetValue((Math.Min(a, b), Math.Max(a, b)), out int point))
        {
            Builder.PointNumbers.Add(1 + (middles.Count == 0 ? Builder.PointNumbers.Max() : Builder.PointNumbers[^1]));
            point = Builder.AddPoint(Vec3.Midpoint(Builder.Points[a], Builder.Points[b]));
            middles[(Math.Min(a, b), Math.Max(a, b))] = point;
            Losses.Lose("added the mid-side nodes that elements leave out, free to move, in", type.ToString());
        }
        return point;
    }
}
