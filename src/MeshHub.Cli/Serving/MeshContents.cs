using System.Text.Json;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Writes what a mesh holds into replies. Large arrays travel one at a time, and only when they are asked for.</summary>
internal static class MeshContents
{
    /// <summary>The words for each <see cref="GroupKind"/>.</summary>
    public static readonly string[] Kinds = ["cells", "points", "sides"];

    /// <summary>The words for each <see cref="FieldLocation"/>.</summary>
    public static readonly string[] Locations = ["points", "cells", "cell-nodes", "mesh"];

    /// <summary>The few figures that come with every new mesh.</summary>
    public static void Outline(Mesh mesh, Reply reply)
    {
        Utf8JsonWriter json = reply.Json;
        json.WriteNumber("points", mesh.Points.Length);
        json.WriteNumber("dimension", mesh.Dimension);
        json.WriteObjects("blocks", mesh.Cells.Blocks, block =>
        {
            json.WriteString("type", CellArrays.NameOf(block.Type));
            json.WriteNumber("count", block.Count);
        });
        json.WriteBoolean("history", mesh.History is not null);
        json.WriteBoolean("geometry", mesh.Classification is not null);
    }

    /// <summary>The groups, fields and periodic links, without the members and values of the first two.</summary>
    public static void Describe(Mesh mesh, Reply reply)
    {
        Utf8JsonWriter json = reply.Json;
        json.WriteObjects("groups", Namesakes(mesh), namesakes =>
        {
            Group group = namesakes.First();
            json.WriteString("name", group.Label);
            json.WriteString("on", Kinds[(int)group.Kind]);
            json.WriteReal("tag", group.Tag);
            json.WriteReal("dimension", namesakes.All(other => other.Dimension == group.Dimension) ? group.Dimension : null);
            json.WriteString("role", group.Role);
            json.WriteNumber("parts", namesakes.Count());
        });
        json.WriteObjects("fields", mesh.Fields, field =>
        {
            json.WriteString("name", field.Name);
            json.WriteString("on", Locations[(int)field.Location]);
            json.WriteString("rule", OptionText.Format(field.Rule));
            json.WriteStrings("times", field.Steps.Select(step => $"{step.Time:R}"));
        });
        json.WriteObjects("periodic", mesh.Periodic, link =>
        {
            json.WriteNumber("dimension", link.Dimension);
            json.WriteNumber("entity", link.Entity);
            json.WriteNumber("master", link.MasterEntity);
            reply.WriteArray("points", link.Points, link.Points.Length);
            reply.WriteArray("masters", link.MasterPoints, link.Points.Length);
            WriteValues(reply, "affine", Field.Real("", FieldLocation.Mesh, link.Affine), 0);
        });
    }

    /// <summary>One array, as "values". Blocks, groups and fields are named by their index in the description.</summary>
    public static void Fetch(Mesh mesh, Request request, Reply reply)
    {
        const string Key = "values";
        int index = (int)(request.Number("index") ?? 0);
        switch (request.Text("part"))
        {
            case "points":
                reply.WriteArray(Key, FlatArray.Of(Key, mesh.Points), mesh.Points.Length, 3);
                break;
            case "centers":
                reply.WriteArray(Key, FlatArray.Of(Key, Centers(mesh)), mesh.Cells.Count, 3);
                break;
            case "cells":
                (ReadOnlyArray<int> nodes, int[] shape) = CellArrays.Of(mesh.Cells.Blocks[index]);
                reply.WriteArray(Key, nodes, shape);
                break;
            case "group":
                WriteMembers(reply, Key, [.. Namesakes(mesh).ElementAt(index)]);
                break;
            case "field":
                WriteValues(reply, Key, mesh.Fields[index], (int)request.Number("step")!);
                break;
            case "point-numbers":
                WriteValues(reply, Key, Numbers(mesh.Points.Length, mesh.PointNumber), 0);
                break;
            case "cell-numbers":
                WriteValues(reply, Key, Numbers(mesh.Cells.Count, mesh.CellNumber), 0);
                break;
            case "entities":
                reply.WriteArray(Key, mesh.CellEntities, mesh.CellEntities.Length);
                break;
            case var other:
                throw new UsageException($"a mesh has no part '{other}'");
        }
    }

    // Groups of one name and kind are one group to whoever names it.
    private static IEnumerable<IGrouping<(string, GroupKind), Group>> Namesakes(Mesh mesh) =>
        mesh.Groups.GroupBy(group => (group.Label, group.Kind));

    private static void WriteMembers(Reply reply, string key, Group[] groups)
    {
        if (groups[0].Kind == GroupKind.Sides)
        {
            (int Cell, int Side)[] sides = [.. groups.SelectMany(group => group.Members.Zip(group.Sides)).Distinct().Order()];
            int[] pairs = new int[2 * sides.Length];
            for (int i = 0; i < sides.Length; i++)
                (pairs[2 * i], pairs[(2 * i) + 1]) = sides[i];
            reply.WriteArray(key, pairs, sides.Length, 2);
            return;
        }
        ReadOnlyArray<int> members =
            groups is [var only] ? only.Members : [.. groups.SelectMany(group => group.Members).Distinct().Order()];
        reply.WriteArray(key, members, members.Length);
    }

    private static void WriteValues(Reply reply, string key, Field field, int step)
    {
        int rows = field.Steps[step].Length / field.Components;
        reply.WriteArray(key, FlatArray.Of(field, field.Steps[step]), field.Components == 1 ? [rows] : [rows, field.Components]);
    }

    private static Field Numbers(int count, Func<int, long> number) =>
        Field.Labels("", FieldLocation.Mesh, Enumerable.Range(0, count).Select(number).ToArray());

    private static Vec3[] Centers(Mesh mesh)
    {
        Vec3[] centers = Arrays.Allocate<Vec3>(mesh.Cells.Count);
        Work.ForRanges(centers.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                centers[cell] = mesh.Center(cell);
        });
        return centers;
    }
}
