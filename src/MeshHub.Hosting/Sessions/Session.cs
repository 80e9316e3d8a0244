namespace MeshHub.Hosting;

/// <summary>A mesh of a session, with the open geometry that its classification speaks of.</summary>
internal sealed record KeptMesh(Mesh Mesh, KeptGeometry? Geometry);

/// <summary>
/// The meshes that another program has made, each under the number of the call that made it. They keep their history, their
/// geometry and their solver's model, so a chain of calls gives what the same stages give in one run.
/// </summary>
/// <remarks>
/// Calls come one at a time, but a cancelled one may run on beside the next, inside a plugin that never looks. Nothing that
/// it makes is kept, and a geometry serves one call at a time.
/// </remarks>
internal sealed class Session(PluginCatalog catalog) : IDisposable
{
    private readonly Dictionary<long, KeptMesh> meshes = [];
    private readonly GeometryShelf shelf = new();

    public PluginCatalog Catalog { get; private set; } = catalog;

    public KeptMesh this[long number]
    {
        get
        {
            lock (meshes)
                return meshes.GetValueOrDefault(number) ?? throw new UsageException($"the session has no mesh {number}");
        }
    }

    public void LoadPlugin(string path) => Catalog = Path.Exists(path)
        ? Catalog.Reloading(path)
        : throw new MeshHubException($"{path}: no such file or folder");

    /// <summary>Reads, runs a stage or writes, and returns the figures noted. The mesh is kept unless it was written.</summary>
    public IReadOnlyDictionary<string, double> Run(Call call, RunRequest request)
    {
        var plan = new CallPlan(Catalog, request, call);
        using var loan = new GeometryLoan(shelf, request.Mesh?.Geometry, plan, call.Cancellation);
        RunResult result;
        try
        {
            result = Execute(call, plan, loan);
        }
        catch (MeshHubException error) when (error.InnerException is not null)
        {
            // Something broke, as a crashed worker does, where a plain refusal has no cause behind it.
            loan.Distrust();
            throw;
        }
        loan.Succeed();
        if (request.Output is null)
            Keep(call, new(plan.WithoutArrays(result.Mesh), loan.Geometry));
        return result.Steps[^1].Notes;
    }

    /// <summary>Asks something of a mesh's geometry, once no other call does.</summary>
    public static T WithGeometry<T>(Call call, KeptMesh kept, Func<Mesh, T> ask)
    {
        kept.Geometry?.Borrow(call.Cancellation);
        try
        {
            return ask(kept.Mesh);
        }
        finally
        {
            kept.Geometry?.GiveBack();
        }
    }

    /// <summary>Keeps the result of a call, and its geometry if it still lies on one.</summary>
    public void Keep(Call call, KeptMesh kept)
    {
        lock (meshes)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            meshes.Add(call.Number, kept with { Geometry = kept.Mesh.Classification is null ? null : kept.Geometry?.Hold() });
        }
    }

    /// <summary>Lets go of a mesh, if it is there, and returns how many points and cells it had.</summary>
    public long Drop(long number)
    {
        KeptMesh? dropped;
        lock (meshes)
            meshes.Remove(number, out dropped);
        dropped?.Geometry?.Release();
        return dropped is null ? 0 : (long)dropped.Mesh.Points.Length + dropped.Mesh.Cells.Count;
    }

    public void Dispose()
    {
        long[] numbers;
        lock (meshes)
            numbers = [.. meshes.Keys];
        Array.ForEach(numbers, number => Drop(number));
        shelf.Put(null);
    }

    private RunResult Execute(Call call, CallPlan plan, GeometryLoan loan)
    {
        RunState? state = null;
        IRunSite Site(RunState run)
        {
            (state = run).Geometry.Keeper = loan;
            foreach ((string path, Mesh mesh) in plan.GivenMeshes)
            {
                // A stage gets what it would get from a file.
                run.GivenMeshes[path] = mesh with { Classification = null, History = null, Lineage = null };
                if (mesh.Lineage?.Model.Contents is { Length: > 0 } model)
                    run.Lose($"a mesh that is given as an option comes without its model: left behind {model}");
            }
            return new OneProcess(run, read => FirstMesh(run, plan, loan, read));
        }

        // Cancelling ends a geometry that the run has opened. The run gets a token of its own, which is cut off from the
        // call's before that geometry is kept.
        using var scope = new RunScope();
        using var own = CancellationTokenSource.CreateLinkedTokenSource(call.Cancellation);
        try
        {
            Pipeline pipeline = loan.IsMeshOnIt || plan.Pipeline.InputMesh is not { } given
                ? plan.Pipeline
                : plan.Pipeline with { InputMesh = given with { Classification = null } };
            using var run = new PipelineRun(Catalog, pipeline, null, Site);
            return run.Execute(own.Token);
        }
        finally
        {
            foreach (string warning in state?.Warnings ?? [])
                call.Warnings.Enqueue((warning, state!.Losses.Contains(warning)));
        }
    }

    private static Mesh FirstMesh(RunState run, CallPlan plan, GeometryLoan loan, Func<Mesh> read)
    {
        // A run without steps takes a misfit for a finding, but here the stages are yet to come.
        run.Geometry.OnlyMeasures = false;
        if (plan.Pipeline.InputMesh is not { } mesh)
            return read();
        if (loan.IsMeshOnIt && mesh.Classification is { } on)
            return plan.Has("nested") ? mesh with { Classification = on with { IsNested = run.Options.Nested } } : mesh;
        return run.Options is { Geometry: null, Reach: null, OffGroup: null } ? mesh with { Classification = null } : read();
    }
}
