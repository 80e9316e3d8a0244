namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Hands all that refers to a point or cell over to the one that replaces it. Nothing is removed or renumbered here, so that
/// the ordinary transfer can do that afterwards.
/// </summary>
internal static class Merging
{
    public static CellList Renamed(CellList cells, int[] names, int pointCount) =>
        new(pointCount, cells.Blocks.Select(block => block.WithNodes(Arrays.Gather<int>(names, block.Nodes))));

    public static Mesh Points(Mesh mesh, int[] leaders, IStageContext context)
    {
        // The first of a cluster gives its number, but the least gives the position, which then does not depend on the numbering.
        Vec3[] points = mesh.Points.ToArray();
        for (int point = 0; point < points.Length; point++)
        {
            if (Vec3.Compare(points[point], points[leaders[point]]) < 0)
                points[leaders[point]] = points[point];
        }
        return mesh with
        {
            Points = points,
            Cells = Renamed(mesh.Cells, leaders, points.Length),
            Groups = [.. mesh.Groups.Select(group => group.Kind == GroupKind.Points ? Follow(group, leaders) : group)],
            Fields = Fields(mesh, FieldLocation.Point, leaders, context),
            Periodic = [.. mesh.Periodic.Select(link => Follow(link, leaders))],
            Hanging = Follow(mesh.Hanging, leaders),
            History = null,
        };
    }

    public static Mesh Cells(Mesh mesh, int[] originals, IStageContext context) => mesh with
    {
        Groups = [.. mesh.Groups.Select(group => group.Kind switch
        {
            GroupKind.Cells => Follow(group, originals),
            GroupKind.Sides => FollowSides(mesh.Cells, group, originals),
            _ => group,
        })],
        Fields = Fields(mesh, FieldLocation.Cell, originals, context),
    };

    private static Group Follow(Group group, int[] heirs) =>
        group with { Members = Arrays.IndicesOf(Arrays.FlagsOf(Arrays.Gather<int>(heirs, group.Members), heirs.Length)) };

    private static Group FollowSides(CellList cells, Group group, int[] originals)
    {
        (int Cell, int Side)[] sides = [.. group.Members
            .Select((cell, i) => (Cell: originals[cell], Side: originals[cell] == cell ? group.Sides[i]
                : cells.FindSide(originals[cell], cells.Side(cell, group.Sides[i], stackalloc int[4]))))
            .Where(member => member.Side >= 0).Distinct().Order()];
        return group with { Members = Array.ConvertAll(sides, s => s.Cell), Sides = Array.ConvertAll(sides, s => s.Side) };
    }

    private static PeriodicLink Follow(PeriodicLink link, int[] leaders)
    {
        (int Copy, int Master)[] pairs = [.. link.Points.Zip(link.MasterPoints, (a, b) => (leaders[a], leaders[b])).Distinct()];
        return link with { Points = Array.ConvertAll(pairs, p => p.Copy), MasterPoints = Array.ConvertAll(pairs, p => p.Master) };
    }

    private static Parentage Follow(Parentage hanging, int[] leaders)
    {
        var followed = new ParentageBuilder();
        int Heir(int row) => leaders[hanging.Children[row]];
        foreach (int row in Enumerable.Range(0, hanging.Count).DistinctBy(Heir).OrderBy(Heir))
        {
            int[] parents = Arrays.Gather<int>(leaders, hanging.Parents[row].ToArray());
            followed.Add(Heir(row), parents, [.. parents.Select((_, k) => hanging.Weight(row, k))]);
        }
        return hanging.Count == 0 ? hanging : followed.Build();
    }

    // Amounts add up, and a missing value gives way. Otherwise the first value stands, and a different one is a loss.
    private static Field[] Fields(Mesh mesh, FieldLocation location, int[] heirs, IStageContext context)
    {
        SortedSet<string> differing = new(StringComparer.Ordinal);
        FieldStep Merge(Field field, FieldStep step)
        {
            double[] reals = step.Reals.ToArray();
            double noise = 1e-9 * reals.Aggregate(0.0, (most, value) => Math.Abs(value) > most ? Math.Abs(value) : most);
            for (int i = 0, width = field.Components; i < step.Length; i++)
            {
                int to = (heirs[i / width] * width) + (i % width);
                if (to == i || double.IsNaN(step[i]))
                    continue;
                if (!field.IsInteger && (field.Rule == TransferRule.Extensive || double.IsNaN(reals[to])))
                    reals[to] = reals[i] + (double.IsNaN(reals[to]) ? 0 : reals[to]);
                else if (field.IsInteger ? step.Integers[i] != step.Integers[to] : Math.Abs(reals[i] - reals[to]) > noise)
                    differing.Add(field.Name);
            }
            return step with { Reals = reals };
        }
        Field[] fields = [.. mesh.Fields.Select(field =>
            field.Location == location ? field with { Steps = [.. field.Steps.Select(step => Merge(field, step))] } : field)];
        if (differing.Count > 0)
        {
            context.Lose(
                $"merged {(location == FieldLocation.Point ? "points" : "cells")} had different values, and kept the first: "
                + string.Join(", ", differing.Select(name => $"'{name}'")));
        }
        return fields;
    }
}
