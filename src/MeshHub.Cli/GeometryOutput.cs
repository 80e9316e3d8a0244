using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>What <c>check --geometry</c> found.</summary>
/// <param name="Mesh">The mesh.</param>
/// <param name="Distance">The largest distance of a boundary vertex from the geometry, however small.</param>
/// <param name="Off">The vertices that are further from it than a file's precision explains.</param>
internal sealed record GeometryOutput(Mesh Mesh, double Distance, int[] Off)
{
    public const string OffRow = "off-geometry";

    /// <summary>Null when the run had no geometry.</summary>
    public static GeometryOutput? Of(RunResult read) => read.Mesh.Classification is { } on
        ? new(read.Mesh, read.Steps[0].Notes[RunGeometry.DistanceNote], on.FindOff().Points)
        : null;

    /// <summary>Measures a mesh afresh against the geometry that it is classified on, if any.</summary>
    public static GeometryOutput? Of(Mesh mesh) =>
        mesh.Classification is { } on && GeometryFit.Of(mesh, on.Geometry, on.Reach) is var fit
            ? new(mesh, fit.Farthest, fit.Mesh.Classification!.FindOff().Points)
            : null;

    public IEnumerable<string[]> Rows() =>
    [
        [OffRow, Off.Length == 0 ? "0" : $"{Off.Length:N0}: {FindingsOutput.Numbers("node", Off, Mesh.PointNumber)}"],
        ["largest distance", $"{Distance:G4}"],
    ];

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("geometry");
        json.WriteReal("distance", Distance);
        json.WriteNumber("off", Off.Length);
        FindingsOutput.WriteNumbers(json, "nodes", Off, Mesh.PointNumber);
        json.WriteEndObject();
    }
}
