using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub run</c>.</summary>
internal static class RunCommand
{
    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "run", arguments);
        Pipeline pipeline = new PipelineFile(line.RequirePaths("run", "PIPELINE.yaml")[0]).Read();

        // The command line wins over the file.
        Setting[] settings = [.. line.Settings, .. pipeline.Settings.Where(filed => !line.Settings.Exists(given => given.Name == filed.Name))];
        return Commands.Execute(host, pipeline with { Settings = settings }, cancellation);
    }
}
