namespace MeshHub.Hosting;

/// <summary>The geometry of one run: opens it, classifies the mesh against it, and snaps each edit to it.</summary>
internal sealed class RunGeometry(RunState run) : IDisposable
{
    /// <summary>The note of a run that only measures: the largest distance of a boundary vertex, however small.</summary>
    public const string DistanceNote = "geometry distance";

    private Task<IGeometry>? opening;
    private Component? adapter;
    private string name = "";
    private Classification? delivered;

    /// <summary>Starts to open the value of <c>--geometry</c>, if there is one, while the mesh is being read.</summary>
    public void Start(Func<Mesh>? mesh)
    {
        if (run.Settings.FirstOrDefault(setting => setting.Name == "geometry") is { } source)
            Start(source, mesh);
    }

    /// <summary>Opens the input of a stage that makes a mesh from a geometry.</summary>
    public IGeometry OpenInput(string path)
    {
        IsInput = true;
        Start(new Setting("geometry", path), null);
        return opening!.GetAwaiter().GetResult();
    }

    /// <summary>Whether the run's input is a geometry, and no mesh.</summary>
    public bool IsInput { get; private set; }

    /// <summary>Whether the run only looks at the mesh, so that a misfit is a finding and no failure.</summary>
    public bool OnlyMeasures { get; set; }

    /// <summary>Set where the geometry is to outlive the run.</summary>
    public IGeometryKeeper? Keeper { get; set; }

    /// <summary>The first mesh, classified against the geometry if there is one.</summary>
    public Mesh Classify(Mesh mesh, IStageContext context)
    {
        BoundaryVertices? vertices = opening is null ? null : GeometryWait.Spend(opening, mesh, willEdit: !OnlyMeasures);
        if (opening?.GetAwaiter().GetResult() is not { } geometry)
        {
            // The geometry of a mesh that an earlier run returned is closed.
            return run.Options is { Reach: null, OffGroup: null }
                ? mesh.Classification is null ? mesh : mesh with { Classification = null }
                : throw new UsageException("--reach and --off-group need a --geometry");
        }
        if (mesh.Classification?.Geometry == geometry)
            return Ruled(mesh, mesh.Classification with { FirstQuality = KnownQuality.Of(mesh).Least });

        GeometryFit fit = adapter!.Plugin.Guard(() => vertices is not null && EntityGraph.Of(geometry).Dimension == 2
            ? GeometryFit.Of(mesh, geometry, run.Options.Reach, vertices)
            : GeometryFit.Of(mesh, geometry, run.Options.Reach), name);
        if (fit.Units is not null)
            context.Warn($"{name}: {fit.Units}");
        if (fit.Misfit is not null && !OnlyMeasures)
            throw new MeshHubException($"the mesh does not fit {name}: {fit.Misfit}; --reach allows more");
        if (OnlyMeasures)
            context.Note(DistanceNote, fit.Farthest);
        mesh = Ruled(fit.Mesh, fit.Mesh.Classification!);
        Strays.Trust(mesh.Classification!);
        Note(mesh, context);
        return mesh;
    }

    /// <summary>A mesh that a stage has made from the run's geometry, classified against it.</summary>
    public Mesh ClassifyMade(Mesh mesh, StageContext context)
    {
        Mesh made = Classify(mesh, context);
        if (opening!.Result is not IFacetGeometry || made.Classification!.FindOff().Points.Length == 0)
            return made;

        // The mesh lies on the flat facets, and the geometry on the round surfaces that they stand for.
        context.Notes.Remove("farthest off");
        return Snapper.Pull(made);
    }

    /// <summary>The edited mesh, with its boundary on the geometry.</summary>
    public static Mesh Apply(Mesh mesh, MeshEdit edit)
    {
        bool IsFresh(int point) => edit.OldPoint(mesh, point) is var old && (old < 0 || mesh.Points[old] != edit.Points[point]);
        if (mesh.Piece is not null)
            return TrimAudit.Apply(PieceEditing.Apply(mesh, edit, IsFresh));
        Mesh edited = Transfer.Apply(mesh, edit);
        return ReferenceEquals(edited, mesh) ? mesh : TrimAudit.Apply(Snapper.Snap(edited, mesh, IsFresh));
    }

    /// <summary>Adds the vertices that are off the geometry to a step's summary.</summary>
    public static void Note(Mesh mesh, IStageContext context)
    {
        if (mesh.Classification is null)
            return;
        Strays strays = Strays.Of(mesh);
        context.Note("off geometry", strays.Count);
        if (strays.Count > 0)
            context.Note("farthest off", strays.Distance);
        if (Strays.CountOnCut(mesh) is > 0 and var onCut)
            context.Note("of those on the cut", onCut);
    }

    /// <summary>A mesh as it leaves the run: vertices off the geometry are a loss, and a group if the user named one.</summary>
    public Mesh Deliver(Mesh mesh)
    {
        if (OnlyMeasures || mesh.Classification is null)
            return mesh;
        (Strays strays, Strays unseen) = (Strays.Of(mesh), Strays.Unseen(mesh));
        bool isNews = !ReferenceEquals(delivered, mesh.Classification);
        if (mesh.Piece?.Ranks.Any(isNews) ?? isNews)
            Report(mesh, strays, unseen);
        delivered = mesh.Classification;
        if (run.Options.OffGroup is not { } name || strays.Count + unseen.Count == 0)
            return mesh;
        Group off = new(name, GroupKind.Points, [.. strays.Points.Union(unseen.Points).Order()]);
        return mesh with { Groups = [.. mesh.Groups.Where(old => old.Name != name || old.Kind != GroupKind.Points), off] };
    }

    public void Dispose()
    {
        if (opening?.ContinueWith(task => task.IsCompletedSuccessfully, TaskScheduler.Default).Result == true && Keeper is null)
            opening.Result.Dispose();
    }

    // The faces that a stage has laid open on purpose are no loss.
    private void Report(Mesh mesh, Strays strays, Strays unseen)
    {
        string advice = ((HeldBack(mesh) ?? mesh.Classification!.Obstacle) is { } reason ? $"; {reason}" : "") +
            (run.Options.OffGroup is null ? "; --off-group NAME marks them" : "");
        long onCut = Strays.CountOnCut(mesh);
        if (strays.Count > onCut)
        {
            run.Lose(strays.Describe("off the geometry") +
                (onCut > 0 ? $"; {onCut:N0} of them are on the faces that taking a part has laid open" : "") + advice);
        }
        if (unseen.Count > 0)
            run.Lose($"{unseen.Describe("short of the geometry")}, where 'check' cannot tell that it is meant{advice}");
        if (mesh.Classification!.Pinches is [var first, ..] pinches)
        {
            string edges = pinches.Length == 1 ? "1 edge" : $"{pinches.Length:N0} edges";
            run.Warn($"the input pinches a hole shut at {edges}, as at {first}; " + (HeldBack(mesh) ??
                "refine, adapt, order and snap open it among linear tetrahedra that are selected and not locked"));
        }
    }

    // A history file describes nested cells, and ranks cannot change cells together.
    private string? HeldBack(Mesh mesh)
    {
        string? option = run.Options.Nested ? "--nested"
            : run.Options.History is not null ? "--history" : mesh.Piece is null ? null : "--distributed";
        return option is null ? null : $"no cell is changed to repair that under {option}";
    }

    private Mesh Ruled(Mesh mesh, Classification on) =>
        mesh with { Classification = on with { IsNested = run.Options.Nested || run.Options.History is not null } };

    private void Start(Setting source, Func<Mesh>? mesh)
    {
        (Component? found, bool isFile) = GeometryChoice.For(run.Catalog, source.Value);
        adapter = found ?? throw source.Error($"no installed adapter opens '{source.Value}'; they take: " +
            string.Join(' ', run.Catalog.All(ComponentKind.Geometry).SelectMany(one => one.Keys)));
        name = source.Value;
        IGeometryAdapter opener = adapter.Create<IGeometryAdapter>(run.Uses.Take(adapter, FileAccess.ReadWrite));
        IGeometry Open(Func<Mesh>? subject) =>
            adapter.Plugin.Guard(() => opener.Open(isFile ? source.AsPath() : source.Value, subject, run), name);
        opening = Task.Run(() => Keeper?.Open(mesh, Open) ?? Open(mesh));
    }
}
