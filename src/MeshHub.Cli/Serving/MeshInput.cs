using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Reads the requests that bring arrays: a whole mesh, or other points, fields and groups for one.</summary>
internal static class MeshInput
{
    /// <summary>A mesh whose data on cells is in the order of the blocks as they were given.</summary>
    public static Mesh Build(Request request)
    {
        (Mesh mesh, int[] given) = GivenMesh.Of(
            request.Array("points")!, request.Items("cells").Select(block => (block.Text("type")!, block.Array("nodes")!)));
        int[] places = Arrays.Invert(given, given.Length);
        mesh = WithFields(mesh, request);
        foreach (Request item in request.Items("groups"))
        {
            Group group = GroupOf(mesh, item);
            if (group.Kind == GroupKind.Cells)
                group = group with { Members = [.. group.Members.Select(cell => places[cell]).Order()] };
            mesh = GivenMesh.WithGroup(mesh, group);
        }
        return GivenMesh.Checked(mesh with
        {
            Fields = [.. mesh.Fields.Select(field => field.Location == FieldLocation.Cell ? field.Gather(given) : field)],
            CellEntities = request.Array("entities") is { } entities
                ? Arrays.Gather<int>(entities.Indices(int.MaxValue, "entities", "entity", int.MinValue), given)
                : default,
            Periodic = Array.ConvertAll(request.Items("periodic"), link => LinkOf(mesh, link)),
        });
    }

    public static Mesh Amend(Mesh mesh, Request request, Call call)
    {
        if (request.Array("points") is { } points)
            mesh = GivenMesh.WithPoints(mesh, points, call);
        foreach (Request group in request.Items("groups"))
            mesh = GivenMesh.WithGroup(mesh, GroupOf(mesh, group));
        return WithFields(mesh, request);
    }

    private static Mesh WithFields(Mesh mesh, Request request) => request.Items("fields").Aggregate(mesh, (result, field) =>
        GivenMesh.WithField(result, field.Text("name")!, field.Array("values")!,
            field.Has("on") ? (FieldLocation)Choice(field, "on", MeshContents.Locations) : null,
            field.Has("rule") ? (TransferRule)Choice(field, "rule", OptionValues.Choices(typeof(TransferRule))) : default));

    private static Group GroupOf(Mesh mesh, Request group) => GivenMesh.WithMembers(
        new(group.Text("name")!, (GroupKind)Choice(group, "on", MeshContents.Kinds), default)
        {
            Tag = group.Number("tag") is not { } tag ? null
                : tag == (int)tag ? (int)tag
                : throw new UsageException($"the tag {tag} does not fit in 32 bits"),
            Dimension = (int?)group.Number("dimension"),
            Role = group.Text("role") ?? "",
        }, mesh, group.Array("members")!);

    private static PeriodicLink LinkOf(Mesh mesh, Request link)
    {
        int[] Points(string key) => link.Array(key)!.Indices(mesh.Points.Length, "a periodic link", "point");
        return new((int)link.Number("dimension")!, (int)link.Number("entity")!, (int)link.Number("master")!,
            Points("points"), Points("masters"), link.Array("affine")!.Values.Reals);
    }

    private static int Choice(Request request, string key, string[] choices)
    {
        string word = request.Text(key)!;
        return Array.IndexOf(choices, word) is >= 0 and var index
            ? index
            : throw new UsageException($"--{key}: there is no '{word}'{Spelling.SuggestOrList(word, choices)}");
    }
}
