namespace MeshHub.Plugins.Pictures;

/// <summary>
/// How a user wants to look at a mesh. The options are checked when this is made, before the run starts; each method then
/// applies some of them to a mesh, and warns of those that come to nothing on it.
/// </summary>
internal sealed class Look
{
    private readonly string format;
    private readonly Zoom? zoom;

    public Look(string format, ViewOptions options)
    {
        (this.format, Options) = (format, options);
        if (options.Range is not [] && !(options.Range is [var low, var high] && low < high))
            throw Refusal("range", "expected LOW,HIGH with LOW less than HIGH");
        if (options is { Log: true, Range: [<= 0, _] })
            throw Refusal("range", $"with {Flag("log")}, LOW must be greater than zero");
        if (options.View?.Length == 0)
            throw Refusal("view", "needs a direction, and 0,0,0 has none");
        Cut = options.Cut is null ? null : CutPlane.Parse(options.Cut)
            ?? throw Refusal("cut", $"expected a plane such as x, z=0.3 or 1,1,0=0.5, found '{options.Cut}'");
        zoom = options.Zoom is null ? null : Zoom.Parse(options.Zoom) ?? throw Refusal("zoom",
            $"expected a point X,Y[,Z], a point and a radius X,Y[,Z]:R, or two corners X,Y[,Z]:X,Y[,Z], found '{options.Zoom}'");
    }

    public ViewOptions Options { get; }

    public CutPlane? Cut { get; }

    public string Flag(string option) => $"--{format}-{option}";

    public UsageException Refusal(string option, string cause) => new($"{Flag(option)}: {cause}");

    /// <summary>What the colours show, on its default scale.</summary>
    public Coloring Color(Mesh mesh) => Coloring.Named(mesh, Options.Color, needsScale: Options.Log || Options.Range is not []);

    /// <summary>That coloring with the range and the kind of scale that the user chose.</summary>
    public Coloring Scaled(Coloring coloring, Action<string> warn)
    {
        if (coloring.Scale is not { } scale)
        {
            foreach ((string option, bool given) in new[] { ("range", Options.Range is not []), ("log", Options.Log) })
            {
                if (given)
                    warn($"{Flag(option)} has no effect unless {Flag("color")} names a field or a quality measure");
            }
            return coloring;
        }

        bool isLog = Options.Log && (scale.LeastPositive is not null || Options.Range is not []);
        if (Options.Log && !isLog)
        {
            warn($"{Flag("log")} has no effect, since no value of {coloring.Title} is positive");
        }
        else if (isLog && coloring.Values.Count(value => value <= 0) is > 0 and var count)
        {
            warn($"{Flag("log")}: {coloring.Title} is zero or negative at {count:N0} {(coloring.OnPoints ? "point" : "cell")}"
                + $"{(count > 1 ? "s" : "")}; a logarithmic scale has no place for that, so it is drawn in pink");
        }
        (double low, double high) = Options.Range is [var from, var to]
            ? (from, to)
            : (isLog ? scale.LeastPositive!.Value : scale.Low, scale.High);
        return coloring with { Scale = scale.Between(low, high, isLog) };
    }

    /// <summary>The part of space to show; null for all of the mesh.</summary>
    public Region? RegionOf(Mesh mesh, Action<string> warn)
    {
        Region? region = zoom?.On(mesh);
        if (region is { IsEmpty: true })
            warn($"{Flag("zoom")} {Options.Zoom} holds no cell; {Extent(mesh)}");
        return region;
    }

    /// <summary>The cut with its offset. One that has none goes through the middle of what is shown.</summary>
    public CutPlane? CutOf(Mesh mesh, Region? region) =>
        Cut is { Offset: null } ? Cut with { Offset = Cut.Normal.Dot((region?.Box ?? Box.Of(mesh.Points)).Center) } : Cut;

    /// <summary>0 for each cell that a cut from <see cref="CutOf"/> leaves, and -1 for the others.</summary>
    public int[] Zones(Mesh mesh, CutPlane? cut, Vec3 eye, Action<string> warn)
    {
        int[] zones = cut?.Zones(mesh, eye) ?? new int[mesh.Cells.Count];
        if (cut is not null && !(zones.Contains(0) && zones.Contains(-1)))
            warn($"{Flag("cut")} {Options.Cut} removes {(zones.Contains(-1) ? "every" : "no")} cell; {Extent(mesh)}");
        return zones;
    }

    private static string Extent(Mesh mesh) =>
        Box.Of(mesh.Points) is { IsEmpty: false } box ? $"the mesh reaches from {box.Min} to {box.Max}" : "the mesh is empty";
}
