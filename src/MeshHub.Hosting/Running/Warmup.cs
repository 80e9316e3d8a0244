namespace MeshHub.Hosting;

/// <summary>
/// Loads and compiles, on an otherwise idle core, what a run will need soon. The first tenth of a second of a process is
/// spent on one thread, finding plugins and binding options, and as much again on the first call of each library.
/// </summary>
internal static class Warmup
{
    /// <summary>Starts in the background. Nothing waits for it, and it changes no result.</summary>
    public static void Start(string[] arguments)
    {
        if (Environment.ProcessorCount > 1)
            new Thread(() => Run(arguments)) { IsBackground = true }.Start();
    }

    private static void Run(string[] arguments)
    {
        _ = RunOptions.Of([new("threads", "1")]);
        Console.OpenStandardError().Dispose();

        // Two tetrahedra go through what every reader, stage and writer uses.
        Work.For(2, _ => Arrays.Filled(64, 0).AsSpan().ContainsAnyExceptInRange(0, 1));
        using var file = new InputFile("", new MemoryStream("0 0 0 1 0 0 0 1 0 0 0 1 1 1 1\n"u8.ToArray()), _ => { });
        Scanner text = file.Scan();
        var points = new Vec3[5];
        foreach (ref Vec3 point in points.AsSpan())
            point = new(text.ReadReal(), text.ReadReal(), text.ReadReal());
        Mesh mesh = new(points, new(5, new CellBlock(CellShape.Tetrahedron, [0, 1, 2, 3, 1, 2, 3, 4])))
        {
            Groups = [new("all", GroupKind.Cells, [0, 1])],
            CellEntities = [1, 1],
        };
        _ = MeshStructure.FindFault(mesh);
        _ = FlatMesh.Pack(mesh);

        // A step's line needs these.
        _ = Console.OutputEncoding;
        _ = "".PadLeft(16);
        if (arguments is ["convert" or "info" or "check", ..])
            return;
        _ = KnownQuality.Of(mesh);
        _ = Transfer.Apply(mesh, LikelyEdit(mesh, arguments));
    }

    // Only one is tried, because by the time of a second the run has a better use for this core.
    private static MeshEdit LikelyEdit(Mesh mesh, string[] arguments)
    {
        bool Names(params ReadOnlySpan<string> words)
        {
            foreach (string argument in arguments)
            {
                if (argument.Split('=') is var parts && (words.Contains(parts[0]) || words.Contains(parts[^1])))
                    return true;
            }
            return false;
        }

        bool[] first = [true, false];
        return Names("red-green", "--hanging") ? Subdivision.RedGreen(mesh, first)
            : Names("four-triangle") ? Subdivision.FourTriangle(mesh, first)
            : Names("edge-template") ? Subdivision.Edges(mesh, (_, upper) => upper < 4)
            : Names("refine") && Names("--where", "--group", "--cells", "--indicator", "--size")
                ? Subdivision.LongestEdge(mesh, first)
            : Subdivision.Uniform(mesh);
    }
}
