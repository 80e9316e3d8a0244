namespace MeshHub.Formats.Abaqus;

/// <summary>The keyword that defines a set. Each has names of its own.</summary>
internal enum SetKind
{
    Nset,
    Elset,
    Surface,

    /// <summary>CalculiX lets a surface of nodes have the name of one of faces.</summary>
    NodeSurface,
}

/// <summary>
/// The numbers from <paramref name="First"/> to <paramref name="Last"/> in an instance, or for null in the set's own scope.
/// A <paramref name="Step"/> of 0 marks consecutive numbers that were listed one by one, and so are meant to exist.
/// </summary>
internal readonly record struct NumberRange(Scope? Owner, int First, int Last, int Step = 0);

/// <summary>A line of a surface: an element or node, or else the name of a set of them, and the label of a face.</summary>
internal readonly record struct SurfaceEntry(int Number, string? Name, string Label);

/// <summary>A set or surface as the deck defines it, by numbers.</summary>
internal sealed record NamedSet(SetKind Kind, string Name, Place Place)
{
    public List<NumberRange> Ranges { get; private init; } = [];

    public List<SurfaceEntry> Entries { get; private init; } = [];

    /// <summary>Whether the members keep the order in which they are given.</summary>
    public bool IsUnsorted { get; set; }

    public bool IsNodeSurface => Kind == SetKind.NodeSurface;

    public void Add(Scope? owner, int number)
    {
        if (Ranges is [.., { Step: 0 } last] && last.Owner == owner && last.Last + 1L == number)
            Ranges[^1] = last with { Last = number };
        else
            Ranges.Add(new(owner, number, number));
    }

    public NamedSet Copy() => this with { Ranges = [.. Ranges], Entries = [.. Entries] };
}

/// <summary>
/// The elements under one keyword. A <paramref name="Chosen"/> type is our writer's default, and makes no group.
/// </summary>
internal sealed record ElementRun(ElementType Type, Place Place, bool Chosen)
{
    /// <summary>The type that the elements had before a refinement cut them into this shape, if a note says so.</summary>
    public Retyping? Retyping { get; init; }

    public List<int> Numbers { get; } = [];

    /// <summary>Node numbers, in the deck's order.</summary>
    public List<int> Nodes { get; } = [];

    /// <summary>The places in <see cref="Nodes"/> that name a node of an instance, as connectors in an assembly do.</summary>
    public Dictionary<int, Scope> Owners { get; } = [];

    /// <summary>By element number, the first node beyond those of the cell, such as the one that orients a beam.</summary>
    public Dictionary<int, int> Surplus { get; } = [];
}

/// <summary>
/// An element that is no cell of the mesh. One of a <paramref name="Known"/> type ends at the ground or in the open.
/// </summary>
internal sealed record ForeignElement(int Number, List<int> Nodes, Keyword Keyword, bool Known);

/// <summary>A linear constraint. A <paramref name="Declared"/> one was written by us for a hanging node.</summary>
internal sealed record Equation(int TermCount, bool Declared)
{
    public List<(NumberRange? Node, int Freedom, double Coefficient)> Terms { get; } = [];
}

/// <summary>A part, an instance or the top level of a deck: each numbers its nodes and elements on its own.</summary>
internal sealed class Scope(string name)
{
    private readonly Dictionary<long, int> nodeIndex = [];
    private int indexed;

    public string Name => name;

    public List<long> NodeNumbers { get; private init; } = [];

    public List<Vec3> Points { get; private init; } = [];

    public List<ElementRun> Runs { get; private init; } = [];

    public List<Equation> Equations { get; private init; } = [];

    /// <summary>The sets and surfaces by kind and name in upper case, in the order of their first definition.</summary>
    public OrderedDictionary<(SetKind, string), NamedSet> Sets { get; } = [];

    /// <summary>Our notes on those, by the same keys.</summary>
    public Dictionary<(SetKind, string), string> Notes { get; private init; } = [];

    /// <summary>The node sets, in upper case, that a note says lack their hanging nodes.</summary>
    public HashSet<string> UnhungSets { get; private init; } = [];

    public List<ForeignElement> Foreign { get; private init; } = [];

    /// <summary>For an instance, its part.</summary>
    public Scope? Part { get; private init; }

    /// <summary>How an instance is moved, and then turned about an axis.</summary>
    public (Vec3 Shift, Vec3 Center, Vec3 Axis, double Degrees) Placement { get; set; }

    /// <summary>Whether a node has a normal after its coordinates.</summary>
    public bool HasNormals { get; set; }

    public bool IsInstanced { get; private set; }

    /// <summary>About how many numbers a copy takes.</summary>
    public long Size => (8L * Points.Count) + Runs.Sum(run => 8 + (4L * run.Numbers.Count) + run.Nodes.Count) +
        Sets.Values.Sum(set => 64 + (8L * (set.Ranges.Count + set.Entries.Count))) + Equations.Sum(e => 8L * e.Terms.Count) +
        (8L * (Notes.Count + UnhungSets.Count));

    /// <summary>Where a point of the part lies in the assembly.</summary>
    public Vec3 Placed(Vec3 point) => Turned(Placement.Shift == default ? point : point + Placement.Shift, Placement.Degrees);

    /// <summary>Where a point of the assembly lies in the part.</summary>
    public Vec3 Unplaced(Vec3 point) => Turned(point, -Placement.Degrees) - Placement.Shift;

    public void AddNode(int number, Vec3 point)
    {
        NodeNumbers.Add(number);
        Points.Add(point);
    }

    /// <summary>The position of a node so far. Only keywords that generate nodes ask, so only they pay for the index.</summary>
    public Vec3 PositionOf(long number, Place place)
    {
        for (; indexed < NodeNumbers.Count; indexed++)
            nodeIndex[NodeNumbers[indexed]] = indexed;
        return nodeIndex.TryGetValue(number, out int index)
            ? Points[index]
            : throw place.Error($"node {number} is not defined yet");
    }

    public NamedSet? Find(SetKind kind, string setName) => Sets.GetValueOrDefault((kind, setName.ToUpperInvariant()));

    /// <summary>The set with that name, new if need be. A second definition adds to the first.</summary>
    public NamedSet Define(SetKind kind, string setName, Place place) =>
        Find(kind, setName) ?? (Sets[(kind, setName.ToUpperInvariant())] = new(kind, setName, place));

    /// <summary>An instance of this part, which may go on to define more.</summary>
    public Scope Instantiate(string instanceName)
    {
        IsInstanced = true;
        var copy = new Scope(instanceName)
        {
            NodeNumbers = [.. NodeNumbers],
            Points = [.. Points],
            Runs = [.. Runs],
            Equations = [.. Equations],
            Foreign = [.. Foreign],
            Notes = new(Notes),
            UnhungSets = [.. UnhungSets],
            HasNormals = HasNormals,
            Part = this,
        };
        foreach (((SetKind, string) key, NamedSet set) in Sets)
            copy.Sets[key] = set.Copy();
        return copy;
    }

    private Vec3 Turned(Vec3 point, double degrees) =>
        degrees == 0 ? point : NodeKeywords.Rotated(point, Placement.Center, Placement.Axis, degrees);
}
