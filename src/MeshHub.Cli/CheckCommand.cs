using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub check</c>.</summary>
internal static class CheckCommand
{
    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "check", arguments);
        QualitySummary quality = CellQuality.Summarize(Commands.ReadInput(host, "check", line, cancellation).Mesh);
        Terminal.Print($"inverted {quality.Inverted}");
        return quality.Inverted > 0 ? 1 : 0;
    }
}
