using System.Runtime.InteropServices;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Joins the parts of a file into one mesh. Parts with the same geometry share their points, and a cell that an earlier
/// part has is the same cell. Where a part lacks a field, reals are NaN and whole numbers 0.
/// </summary>
internal sealed class GridJoiner(List<Part> parts)
{
    private readonly MeshBuilder builder = new();
    private readonly int[][] pointMaps = new int[parts.Count][], cellMaps = new int[parts.Count][];

    public static Mesh Join(List<Part> parts, InputFile file)
    {
        if (parts is [var only])
            return only.Mesh;
        if (parts.Select(part => MeshStructure.FindFault(part.Mesh)).FirstOrDefault(fault => fault is not null) is { } found)
            throw file.Error($"in one of its grids, {found}");
        var joiner = new GridJoiner(parts);
        if (joiner.JoinPoints() is > 1 and var apart)
            file.Warn(
                $"{apart} grids have points of their own, so those that they share stay apart; the stage 'weld' joins them");
        joiner.JoinCells();
        joiner.JoinGroups();
        joiner.JoinFields();

        // Sorting cells by type is no reason to give them numbers.
        return joiner.builder.Build() with { CellNumbers = default };
    }

    private int JoinPoints()
    {
        for (int p = 0; p < parts.Count; p++)
        {
            ReadOnlyArray<Vec3> points = parts[p].Mesh.Points;
            int first = parts.FindIndex(part => part.Mesh.Points.IsSameAs(points));
            pointMaps[p] = first < p ? pointMaps[first] : Arrays.Sequence(points.Length, builder.Points.Count);
            if (first == p)
                builder.Points.AddRange(points.Span);
        }
        return pointMaps.Distinct().Count();
    }

    private void JoinCells()
    {
        var all = new CellListBuilder();
        List<int> nodes = [];
        for (int p = 0; p < parts.Count; p++)
        {
            CellList cells = parts[p].Mesh.Cells;
            cellMaps[p] = Arrays.Sequence(cells.Count, all.Count);
            for (int cell = 0; cell < cells.Count; cell++)
            {
                nodes.Clear();
                foreach (int node in cells[cell])
                    nodes.Add(pointMaps[p][node]);
                all.AddLike(cells, cell, CollectionsMarshal.AsSpan(nodes));
            }
        }
        (CellList sorted, int[] added) = all.Build(builder.Points.Count);
        int[] originals = DuplicateCells.Originals(sorted), places = Arrays.Invert(added, added.Length),
            kept = Arrays.Filled(added.Length, -1);
        foreach (int[] map in cellMaps)
        {
            int before = builder.Cells.Count;
            foreach (ref int cell in map.AsSpan())
            {
                int place = places[cell], known = kept[originals[place]];
                cell = known >= 0 && known < before ? known : builder.Cells.AddLike(sorted, place, sorted[place]);
                kept[originals[place]] = cell;
            }
        }
    }

    // Where there are several parts beside the tags, each becomes a group.
    private void JoinGroups()
    {
        bool several = parts.Count(part => part.Name is not null) > 1;
        List<Group> groups = [];
        for (int p = 0; p < parts.Count; p++)
        {
            groups.AddRange(parts[p].Mesh.Groups.Select(group =>
                group with
                {
                    Members =
                    Arrays.Gather<int>(group.Kind == GroupKind.Points ? pointMaps[p] : cellMaps[p], group.Members)
                }));
            if (several && parts[p].Name is { Length: > 0 } name)
                groups.Add(new(name, GroupKind.Cells, cellMaps[p]));
        }

        // A named group with cells of several dimensions was written as one tag in several grids.
        builder.Groups.AddRange(groups.GroupBy(group => (group.Label, group.Kind, group.Tag)).Select(same => same.First() with
        {
            Members = [.. same.SelectMany(group => group.Members)],
            Sides = [.. same.SelectMany(group => group.Sides)],
            Dimension = same.All(group => group.Dimension == same.First().Dimension) ? same.First().Dimension : null,
        }));
    }

    private void JoinFields()
    {
        var fields = parts.SelectMany((part, p) => part.Mesh.Fields.Select(field => (Field: field, Part: p)));
        foreach (var same in fields.GroupBy(x =>
            (x.Field.Name, x.Field.Location, x.Field.Components, x.Field.IsInteger, x.Field.Steps.Length)))
        {
            Field first = same.First().Field;
            if (first.Location is not (FieldLocation.Point or FieldLocation.Cell))
            {
                builder.Fields.AddRange(first.Location == FieldLocation.Mesh ? [first] : (Field[])[]);
                continue;
            }
            (int rows, int[][] maps) = first.Location == FieldLocation.Point
                ? (builder.Points.Count, pointMaps)
                : (builder.Cells.Count, cellMaps);
            T[] Spread<T>(T missing, Func<Field, ReadOnlyArray<T>> values)
                where T : unmanaged
            {
                T[] all = Arrays.Allocate<T>((long)rows * first.Components);
                all.AsSpan().Fill(missing);
                foreach ((Field field, int part) in same)
                {
                    ReadOnlySpan<T> own = values(field);
                    for (int row = 0, width = first.Components; row < maps[part].Length; row++)
                        own.Slice(row * width, width).CopyTo(all.AsSpan(maps[part][row] * width));
                }
                return all;
            }
            builder.Fields.Add(first with
            {
                Steps = [.. first.Steps.Select((step, s) => first.IsInteger
                    ? step with { Integers = Spread(0L, field => field.Steps[s].Integers) }
                    : step with { Reals = Spread(double.NaN, field => field.Steps[s].Reals) })],
            });
        }
    }
}
