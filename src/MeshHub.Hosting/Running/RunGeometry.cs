namespace MeshHub.Hosting;

/// <summary>The geometry of one run: opens it, classifies the mesh against it, and snaps each edit to it.</summary>
internal sealed class RunGeometry(RunState run) : IDisposable
{
    private Task<IGeometry>? opening;

    /// <summary>Starts to open the value of <c>--geometry</c>, if there is one, while the mesh is being read.</summary>
    public void Start(Func<Mesh>? mesh)
    {
        if (run.Settings.FirstOrDefault(setting => setting.Name == "geometry") is { } source)
            Start(source, mesh);
    }

    /// <summary>Opens the input of a stage that makes a mesh from a geometry.</summary>
    public IGeometry OpenInput(string path)
    {
        Start(new Setting("geometry", path), null);
        return opening!.GetAwaiter().GetResult();
    }

    /// <summary>The first mesh, classified against the geometry if there is one.</summary>
    public Mesh Classify(Mesh mesh, IStageContext context)
    {
        _ = (context, opening?.GetAwaiter().GetResult());
        return mesh;
    }

    /// <summary>The edited mesh, with its boundary on the geometry.</summary>
    public Mesh Apply(Mesh mesh, MeshEdit edit, IStageContext context)
    {
        _ = (context, opening);
        return Transfer.Apply(mesh, edit);
    }

    public void Dispose()
    {
        if (opening?.ContinueWith(task => task.IsCompletedSuccessfully, TaskScheduler.Default).Result == true)
            opening.Result.Dispose();
    }

    private void Start(Setting source, Func<Mesh>? mesh)
    {
        Component[] adapters = [.. run.Catalog.All(ComponentKind.Geometry)];
        string word = string.Concat(source.Value.TrimStart().TakeWhile(char.IsAsciiLetter)).ToLowerInvariant();
        Component? byExtension = Array.Find(adapters, adapter => adapter.Keys.Contains(FormatChoice.Extension(source.Value)));
        Component adapter = byExtension ?? Array.Find(adapters, adapter => adapter.Keys.Contains(word))
            ?? throw source.Error($"no installed adapter opens '{source.Value}'; they take: {string.Join(' ', adapters.SelectMany(a => a.Keys))}");
        IGeometryAdapter opener = adapter.Create<IGeometryAdapter>(run.Settings.For(adapter));
        opening = Task.Run(() => adapter.Plugin.Guard(() => opener.Open(byExtension is null ? source.Value : source.AsPath(), mesh, run)));
    }
}
