using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub check</c>: the findings, the distance from any geometry, and the quality.</summary>
internal static class CheckCommand
{
    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "check", arguments);
        RunResult read = Commands.ReadInput(host, "check", line, cancellation);
        (Mesh mesh, GeometryOutput? geometry) = (read.Mesh, GeometryOutput.Of(read));
        bool isOff = geometry is { Off.Length: > 0 };
        var check = MeshCheck.Of(mesh);
        if (line.Has("json"))
        {
            JsonOutput.PrintObject(json => WriteJson(json, mesh, check, geometry));
        }
        else
        {
            string verdict = (check.IsValid && !isOff ? Ink.Good : Ink.Bad)
                .On((check.IsValid ? "valid" : "not valid") + (isOff ? ", and off the geometry" : ""));
            string findings = FindingsOutput.Table([.. FindingsOutput.Rows(mesh, check), .. geometry?.Rows() ?? []]);
            Terminal.Show($"{findings}{QualityOutput.Text(mesh, check.Quality())}\n\nThe mesh is {verdict}.");
        }
        return check.IsValid && !isOff ? 0 : 1;
    }

    public static void WriteJson(Utf8JsonWriter json, Mesh mesh, MeshCheck check, GeometryOutput? geometry)
    {
        json.WriteBoolean("valid", check.IsValid);
        FindingsOutput.WriteJson(json, mesh, check);
        geometry?.WriteJson(json);
        QualityOutput.WriteJson(json, mesh, check.Quality());
    }
}
