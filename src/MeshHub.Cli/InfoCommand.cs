using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary><c>meshhub info</c>.</summary>
internal static class InfoCommand
{
    public static int Run(MeshHost host, string[] arguments, CancellationToken cancellation)
    {
        var line = new CommandLine(host.Catalog, "info", arguments);
        Mesh mesh = Commands.ReadInput(host, "info", line, cancellation).Mesh;
        var check = MeshCheck.Of(mesh);
        if (line.Has("json"))
            JsonOutput.PrintObject(json => WriteJson(json, mesh, check));
        else
            Terminal.Show(FindingsOutput.Table([.. Rows(mesh), .. FindingsOutput.Rows(mesh, check)]) +
                QualityOutput.Text(mesh, check.Quality()));
        return 0;
    }

    private static IEnumerable<string[]> Rows(Mesh mesh)
    {
        Box bounds = Box.Of(mesh.Points);
        yield return ["points", $"{mesh.Points.Length:N0}"];
        foreach (CellBlock block in mesh.Cells.Blocks)
            yield return [block.Type.ToString(), $"{block.Count:N0}"];
        if (!bounds.IsEmpty)
            yield return ["bounds", $"{bounds.Min} to {bounds.Max}"];
        var extents = new Extents(mesh);
        if (extents.OfMesh() is { } whole)
            yield return [whole.Noun, $"{whole.Value:G7}"];
        foreach (Group group in mesh.Groups)
        {
            yield return ["group", $"{group.Label}: {group.Members.Length:N0} {Word(group.Kind)}" +
                (extents.Of(group) is { } own ? $", {own.Noun} {own.Value:G7}" : "") +
                (group.Tag is { } tag ? $", tag {tag}" : "")];
        }
        foreach (Field field in mesh.Fields)
        {
            yield return ["field", $"{field.Name}: {field.Components} {Word(field.Type)} for each {Word(field.Location)}" +
                (field.Steps.Length > 1 ? $", {field.Steps.Length} time steps" : "")];
        }
        if (!mesh.Periodic.IsEmpty)
            yield return ["periodic", $"{mesh.Periodic.Length} links, {mesh.Periodic.Sum(link => link.Points.Length):N0} pairs"];
    }

    public static void WriteJson(Utf8JsonWriter json, Mesh mesh, MeshCheck check)
    {
        json.WriteNumber("points", mesh.Points.Length);
        json.WriteNumber("dimension", mesh.Dimension);
        json.WriteStartObject("cells");
        foreach (IGrouping<string, CellBlock> blocks in mesh.Cells.Blocks.GroupBy(block => block.Type.ToString()))
            json.WriteNumber(blocks.Key, blocks.Sum(block => block.Count));
        json.WriteEndObject();
        json.WriteStartArray("bounds");
        Box bounds = Box.Of(mesh.Points);
        for (int k = 0; k < 6 && !bounds.IsEmpty; k++)
            json.WriteNumberValue(k < 3 ? bounds.Min[k] : bounds.Max[k - 3]);
        json.WriteEndArray();
        var extents = new Extents(mesh);
        json.WriteReal("measure", extents.OfMesh()?.Value);
        json.WriteObjects("groups", mesh.Groups, group =>
        {
            json.WriteString("name", group.Label);
            json.WriteString("kind", Word(group.Kind));
            json.WriteNumber("count", group.Members.Length);
            json.WriteReal("measure", extents.Of(group)?.Value);
            json.WriteReal("tag", group.Tag);
            json.WriteReal("dimension", group.Dimension);
            json.WriteString("role", group.Role);
        });
        json.WriteObjects("fields", mesh.Fields, field =>
        {
            json.WriteString("name", field.Name);
            json.WriteString("location", Word(field.Location));
            json.WriteNumber("components", field.Components);
            json.WriteString("type", Word(field.Type));
            json.WriteNumber("steps", field.Steps.Length);
        });
        json.WriteNumber("periodic_pairs", mesh.Periodic.Sum(link => link.Points.Length));
        json.WriteNumber("hanging_nodes", mesh.Hanging.Count);
        FindingsOutput.WriteJson(json, mesh, check);
        QualityOutput.WriteJson(json, mesh, check.Quality());
    }

    private static string Word(Enum value) =>
        value is NumberType ? value.ToString().ToLowerInvariant() : OptionText.KebabCase(value.ToString());
}
