namespace MeshHub;

/// <summary>
/// Keeps fields of unique ids unique (<see cref="FieldMeanings.AreIds"/>). A point, and a cell that is neither split nor merged,
/// keeps its id, and the rest count on from the highest. The history holds the id of a first cell until that comes back.
/// </summary>
internal sealed class IdTransfer(Ranks? ranks) : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited)
    {
        Field[] fields = edited.Fields.ToArray();
        Dictionary<string, Dictionary<long, long>> retired = new(map.Old.History?.RetiredIds ?? []);
        for (int f = 0; f < fields.Length; f++)
        {
            Field old = map.Old.Fields[f];
            bool onPoints = old.Location == FieldLocation.Point;
            if ((ranks is null && (onPoints ? map.SamePoints : map.SameCells)) || !FieldMeanings.AreIds(map.Old, old, ranks))
                continue;
            bool[] fresh = onPoints ? FreshPoints(map) : FreshCells(map, old);
            Dictionary<long, long> former = onPoints ? [] : retired.GetValueOrDefault(old.Name) ?? [];
            long highest = Highest(old.Steps.Select(step => step.Integers).Append([.. former.Values]));
            Dictionary<int, long> restored = Restored(map, fields[f], fresh, former);
            fields[f] = Numbered(fields[f], fresh, onPoints ? edited.PointNumbers : edited.CellNumbers, highest, restored);
            if (!onPoints && ranks is null && edited.History is not null)
                retired[old.Name] = Retired(map, old, fresh, former);
        }
        return edited with
        {
            Fields = fields,
            History = retired.Count > 0 && edited.History is { } history
                ? new(() => history.Ancestry) { RetiredIds = retired }
                : edited.History,
        };
    }

    // Of a point that is doubled, the first copy is the old one.
    private static bool[] FreshPoints(EditMap map) => Array.ConvertAll(Arrays.Sequence(map.New.Points.Length),
        point => map.OldPoint(point) is var old && (old < 0 || map.OldToNewPoint[old] != point));

    // Boundary cells often have one filler in place of ids, and then their children have it too.
    private bool[] FreshCells(EditMap map, Field field)
    {
        bool[] hasIds = [.. Enumerable.Range(0, 4).Select(dimension =>
            !FieldMeanings.AllDiffer(map.Old, field, dimension) is var repeats && !(ranks?.Any(repeats) ?? repeats))];
        bool[] fresh = Arrays.FlagsOf(map.Edit.MergedCells.Children, map.New.Cells.Count);
        byte[] children = NumberTransfer.ChildCounts(map);
        for (int cell = 0; cell < fresh.Length; cell++)
        {
            int parent = map.Parent(cell);
            fresh[cell] = parent < 0 || ((fresh[cell] || children[parent] > 1) && hasIds[map.Old.Cells.TypeOf(parent).Dimension]);
        }
        return fresh;
    }

    private long Highest(IEnumerable<ReadOnlyArray<long>> lists)
    {
        long highest = lists.Max(list => list.DefaultIfEmpty().Max());
        return ranks?.Each(highest).Max() ?? highest;
    }

    private static Dictionary<int, long> Restored(EditMap map, Field field, bool[] fresh, Dictionary<long, long> former)
    {
        Dictionary<int, long> restored = [];
        ReadOnlyArray<long> numbers = former.Count == 0 ? default : map.Edit.CellNumbers;
        HashSet<(int, long)> taken = [.. Enumerable.Range(0, numbers.Length).Where(cell => !fresh[cell])
            .Select(cell => (map.New.Cells.TypeOf(cell).Dimension, field.Last.Integers[cell]))];
        for (int cell = 0; cell < numbers.Length; cell++)
        {
            if (numbers[cell] > 0 && fresh[cell] && former.TryGetValue(numbers[cell], out long id) &&
                taken.Add((map.New.Cells.TypeOf(cell).Dimension, id)))
                restored[cell] = id;
        }
        return restored;
    }

    private static Dictionary<long, long> Retired(EditMap map, Field old, bool[] fresh, Dictionary<long, long> former)
    {
        Dictionary<long, long> retired = new(former);
        ReadOnlyArray<int> families = map.Old.History?.Ancestry.CellFamilies ?? default;
        for (int cell = 0; cell < fresh.Length; cell++)
        {
            if (fresh[cell] && map.Parent(cell) is >= 0 and var parent && (families.IsEmpty || families[parent] < 0))
                retired[map.Old.CellNumber(parent)] = old.Last.Integers[parent];
        }
        return retired;
    }

    // Pieces have agreed on the numbers of new points and cells, which run on without a gap, so there the ids follow those.
    private Field Numbered(Field field, bool[] fresh, ReadOnlyArray<long> numbers, long highest, Dictionary<int, long> restored)
    {
        int[] items = Array.FindAll(Arrays.IndicesOf(fresh), item => !restored.ContainsKey(item));
        long first = ranks?.Each(items.Select(item => numbers[item]).Append(long.MaxValue).Min()).Min() ?? 0;
        long[] steps = [.. items.Select((item, i) => 1 + (ranks is null ? i : numbers[item] - first))];
        long count = Highest([steps]);
        if (highest > long.MaxValue - count)
            throw new MeshHubException($"the field '{field.Name}' holds unique ids, and there is no room above its highest");
        return field with
        {
            Type = highest + count > Greatest(field.Type) ? NumberType.Int64 : field.Type,
            Steps = [.. field.Steps.Select(step =>
            {
                long[] ids = step.Integers.ToArray();
                for (int i = 0; i < items.Length; i++)
                    ids[items[i]] = highest + steps[i];
                foreach ((int cell, long id) in restored)
                    ids[cell] = id;
                return step with { Integers = ids };
            })],
        };
    }

    private static long Greatest(NumberType type) => type switch
    {
        NumberType.Int8 => sbyte.MaxValue,
        NumberType.UInt8 => byte.MaxValue,
        NumberType.Int16 => short.MaxValue,
        NumberType.UInt16 => ushort.MaxValue,
        NumberType.Int32 => int.MaxValue,
        NumberType.UInt32 => uint.MaxValue,
        _ => long.MaxValue,
    };
}
