namespace MeshHub.Formats.Nastran;

/// <summary>
/// The coordinate systems of a deck. Each is given by three points (its origin, one on its z axis, one in its xz plane),
/// either as coordinates in another system or as grids, so they are worked out only when all cards are read.
/// </summary>
internal sealed class CoordinateSystems
{
    private const int DeepestNesting = 100;
    private readonly Dictionary<int, Definition> definitions = [];
    private int depth;

    /// <summary>Takes a CORD1 or CORD2 card. A CORD1 may define two systems.</summary>
    public void Add(Card card)
    {
        char kind = card.Name[^1];
        if (card.Name[^2] == '2')
            definitions[card.Int(0)] = new(kind, card.Place, card.Int(1, 0), [card.Point(2), card.Point(5), card.Point(8)], []);
        for (int at = 0; card.Name[^2] == '1' && at < 8 && !card[at].IsEmpty; at += 4)
            definitions[card.Int(at)] = new(kind, card.Place, 0, [], [card.Int(at + 1), card.Int(at + 2), card.Int(at + 3)]);
    }

    /// <summary>
    /// The global position of a point given in a system; null if there is no such system. <paramref name="grid"/> gives the
    /// global position of a grid, or null.
    /// </summary>
    public Vec3? ToGlobal(int system, Vec3 given, Func<int, Vec3?> grid)
    {
        if (system == 0)
            return given;
        if (!definitions.TryGetValue(system, out Definition? definition))
            return null;
        definition.Frame ??= WorkOut(system, definition, grid);
        return definition.Frame.ToGlobal(definition.Kind switch
        {
            'C' => Frame.FromCylindrical(given.X, given.Y, given.Z),
            'S' => Frame.FromSpherical(given.X, given.Z, 90 - given.Y),
            _ => given,
        });
    }

    /// <summary>Whether the axes of a system turn from place to place.</summary>
    public bool IsCurved(int system) => definitions.GetValueOrDefault(system)?.Kind is 'C' or 'S';

    /// <summary>The directions that a system has at a global position; null if there is no such system.</summary>
    public Frame? AxesAt(int system, Vec3 at, Func<int, Vec3?> grid)
    {
        if (system <= 0 || !definitions.TryGetValue(system, out Definition? definition))
            return system <= 0 ? Frame.Global : null;
        Frame frame = definition.Frame ??= WorkOut(system, definition, grid);
        Vec3 arm = at - frame.Origin;
        Frame round = Frame.Along(default, frame.Z, arm.Length > 0 ? arm : frame.X) ?? frame;
        if (definition.Kind != 'S')
            return definition.Kind == 'C' ? round : frame;
        Vec3 radial = arm.Length > 0 ? arm.Normalized() : frame.Z;
        return new(default, radial, round.Y.Cross(radial), round.Y);
    }

    private Frame WorkOut(int system, Definition definition, Func<int, Vec3?> grid)
    {
        MeshHubException Error(string cause) => definition.Place.Error($"coordinate system {system} {cause}");
        if (++depth > DeepestNesting)
            throw Error($"is defined through itself, or through more than {DeepestNesting} others");
        Vec3[] points =
        [
            .. definition.Points.Select(point => ToGlobal(definition.Within, point, grid)
                ?? throw Error($"is given in system {definition.Within}, which is not defined")),
            .. definition.Grids.Select(number => grid(number) ?? throw Error($"uses grid {number}, which is not defined")),
        ];
        depth--;
        return Frame.Along(points[0], points[1] - points[0], points[2] - points[0])
            ?? throw Error("has its three points in a line");
    }

    private sealed record Definition(char Kind, Place Place, int Within, Vec3[] Points, int[] Grids)
    {
        public Frame? Frame { get; set; }
    }
}
