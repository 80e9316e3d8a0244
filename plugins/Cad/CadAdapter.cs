using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>The options of the CAD adapter.</summary>
public sealed record CadOptions
{
    /// <summary>Where Gmsh is.</summary>
    [Option("Use this shared library of Gmsh, or the one in this folder of its SDK. The default is what " +
        $"{GmshLibrary.Variable} names, or else the library of an active pip or conda environment, or else the newest that is " +
        "installed.")]
    public FileInfo? Library { get; init; }
}

/// <summary>Opens a CAD file in a worker process that holds Gmsh.</summary>
[Geometry("cad", "STEP, IGES and BREP parts, through the Gmsh library.", ".step .stp .iges .igs .brep .brp")]
public sealed class CadAdapter(CadOptions options) : IGeometryAdapter
{
    /// <inheritdoc/>
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context)
    {
        if (!File.Exists(source))
            throw new MeshHubException($"{source}: there is no such file");
        if (new FileInfo(source) is { Length: 0, LinkTarget: null })
            throw new MeshHubException($"{source}: the file is empty");
        string format = Path.GetExtension(source).ToLowerInvariant() switch
        {
            ".step" or ".stp" => "step",
            ".iges" or ".igs" => "iges",
            _ => "brep",
        };
        var worker = new WorkerProcess(source);
        try
        {
            worker.Start(options.Library?.FullName, $"--cad-library or {GmshLibrary.Variable}", context);
            (string[] warnings, CadEntity[] entities) =
                worker.AskModel(Message.Open, to => to.PutText(Path.GetFullPath(source)).PutText(format));
            Array.ForEach(warnings, context.Warn);
            return entities.Any(entity => entity.Dimension > 0)
                ? new CadGeometry(source, worker, entities)
                : throw new MeshHubException(
                    $"{source}: no curve or surface was found in it; is it a whole {format.ToUpperInvariant()} file?");
        }
        catch
        {
            worker.Dispose();
            throw;
        }
    }
}
