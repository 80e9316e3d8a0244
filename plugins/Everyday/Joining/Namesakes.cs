namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Changes the parts of a merge, in place, so that no name, tag or number of a later one means something in an earlier one, and
/// so that all have the same fields. The user is told of each change that another file might depend on.
/// </summary>
internal sealed class Namesakes(Mesh[] parts, string[] names, IStageContext context)
{
    private const int MostListed = 8;

    public void KeepApart(bool joinGroups)
    {
        for (int p = 0; p < parts.Length; p++)
        {
            parts[p] = WithOwnEntities(WithOwnNumbers(parts[p], p), p);
            if (p > 0)
                parts[p] = parts[p] with { Groups = OwnGroups(p, joinGroups), Fields = OwnFields(p) };
        }
        ShareFields();
    }

    private static string List(IReadOnlyCollection<string> items) =>
        string.Join(", ", items.Take(MostListed)) + (items.Count > MostListed ? $" and {items.Count - MostListed:N0} more" : "");

    // How far some numbers must be raised to be free: not at all, or beyond the highest that is taken.
    private static long Offset(long[] own, IEnumerable<ReadOnlyArray<long>> earlier, long used)
    {
        long[] taken = Arrays.Concatenate(earlier);
        var known = new NumberMap(taken);
        return Array.Exists(own, number => known[number] >= 0)
            ? Math.Max(taken.Max(), used) + Math.Max(1 - own.Min(), 0) : 0;
    }

    private Mesh WithOwnNumbers(Mesh part, int p)
    {
        long[] points = [.. Enumerable.Range(0, part.Points.Length).Select(part.PointNumber)];
        long[] cells = [.. Enumerable.Range(0, part.Cells.Count).Select(part.CellNumber)];
        long nodes = Offset(points, parts[..p].Select(other => other.PointNumbers), parts[0].UsedNumbers?.Points ?? 0);
        long elements = Offset(cells, parts[..p].Select(other => other.CellNumbers), parts[0].UsedNumbers?.Cells ?? 0);
        if (nodes + elements > 0 && (part.UsedNumbers is not null || !part.PointNumbers.IsEmpty))
            context.Warn($"the node numbers of {names[p]} are raised by {nodes}, and its element numbers by {elements}");
        return part with
        {
            PointNumbers = Array.ConvertAll(points, number => number + nodes),
            CellNumbers = Array.ConvertAll(cells, number => number + elements),
        };
    }

    private Mesh WithOwnEntities(Mesh part, int p)
    {
        int[] offsets = [.. Enumerable.Range(0, 4)
            .Select(dimension => parts[..p].Select(other => NewGroups.HighestEntity(other, dimension)).DefaultIfEmpty().Max())];
        return part with
        {
            CellEntities =
                [.. part.CellEntities.Select((tag, cell) => tag + (tag > 0 ? offsets[part.Cells.TypeOf(cell).Dimension] : 0))],
            Periodic = [.. part.Periodic.Select(link => link with
            {
                Entity = link.Entity + offsets[link.Dimension],
                MasterEntity = link.MasterEntity + offsets[link.Dimension],
            })],
        };
    }

    private Group[] OwnGroups(int p, bool join)
    {
        Group[] earlier = [.. parts[..p].SelectMany(part => part.Groups)], groups = [.. parts[p].Groups];

        // Decks do not tell upper from lower case.
        HashSet<string> taken = new(earlier.Select(group => group.Label), StringComparer.OrdinalIgnoreCase);
        HashSet<string> all = new(taken.Concat(groups.Select(group => group.Label)), StringComparer.OrdinalIgnoreCase);
        int highest = earlier.Concat(groups).Max(group => group.Tag) ?? 0;
        Dictionary<int, int> tags = [];
        List<string> changes = [];
        foreach (ref Group group in groups.AsSpan())
        {
            Group old = group;
            bool isImplied = old.Role == NewGroups.ElementType || CellRoles.Marks(old);
            bool SharesDimension(Group other) => (other.Dimension ?? old.Dimension) == (old.Dimension ?? other.Dimension);
            if (Array.Find(earlier, other => other.Label == old.Label && other.Kind == old.Kind
                && (isImplied ? other.Role == old.Role : join && SharesDimension(other))) is { } same)
            {
                group = same with { Members = old.Members, Sides = old.Sides };
                continue;
            }
            if (old.Tag is { } tag && Array.Exists(earlier, other => other.Tag == tag && SharesDimension(other)))
                group = group with { Tag = tags.TryAdd(tag, highest + 1) ? ++highest : tags[tag] };
            if (!isImplied && !join && old.Name.Length > 0 && taken.Contains(old.Name))
                group = group with { Name = NewGroups.FreeName(old.Name, all.Contains, p + 1) };
            if (group.Label != old.Label)
                changes.Add($"'{old.Label}' is '{group.Label}'{(group.Tag == old.Tag ? "" : $" with the tag {group.Tag}")}");
            else if (group.Tag != old.Tag)
                changes.Add($"'{old.Label}' has the tag {group.Tag}");
        }
        if (changes.Count > 0)
        {
            context.Warn($"groups of {names[p]} are kept apart from their namesakes: {List(changes)}"
                + (join ? "" : "; --join-groups joins those of one name"));
        }
        return groups;
    }

    private Field[] OwnFields(int p)
    {
        Field[] earlier = [.. parts[..p].SelectMany(part => part.Fields)];
        bool Agrees(Field a, Field b) => (a.Components, a.IsInteger, a.Rule == TransferRule.Extensive)
            == (b.Components, b.IsInteger, b.Rule == TransferRule.Extensive)
            && a.Steps.Select(step => step.Time).SequenceEqual(b.Steps.Select(step => step.Time))
            && (a.Location != FieldLocation.Mesh || a.Steps.Zip(b.Steps)
                .All(pair => pair.First.Reals.SequenceEqual(pair.Second.Reals)
                    && pair.First.Integers.SequenceEqual(pair.Second.Integers)));
        return [.. parts[p].Fields.Select(field =>
        {
            Field[] namesakes = Array.FindAll(earlier, other => other.Name == field.Name && other.Location == field.Location);
            if (namesakes.Length == 0 || Agrees(namesakes[0], field))
                return WithOwnIds(field, namesakes, p);
            string name = NewGroups.FreeName(
                field.Name, other => earlier.Concat(parts[p].Fields).Any(f => f.Name == other), p + 1);
            context.Warn(
                $"the field '{field.Name}' of {names[p]} is of another kind or time than its namesake, and is now '{name}'");
            return field with { Name = name };
        })];
    }

    // Whole numbers under a name such as GlobalNodeId that repeat in no part are not to repeat in the whole.
    private Field WithOwnIds(Field field, Field[] namesakes, int p)
    {
        static bool AreIds(Field f) => f is { IsInteger: true, Components: 1, Steps.Length: 1, Rule: not TransferRule.Label }
            && f.Location <= FieldLocation.Cell && f.Last.Length > 1 && new NumberMap(f.Last.Integers).Repeated is null;
        if (!field.Name.TrimEnd('s', 'S').EndsWith("id", StringComparison.OrdinalIgnoreCase) || !AreIds(field)
            || !Array.TrueForAll(namesakes, AreIds))
            return field;
        long offset = Offset(field.Last.Integers.ToArray(), namesakes.Select(other => other.Last.Integers), 0);
        if (offset == 0)
            return field;
        context.Warn($"the ids in the field '{field.Name}' of {names[p]} are raised by {offset}");
        long[] raised = [.. field.Last.Integers.Select(id => id + offset)];
        return field with { Type = NumberType.Int64, Steps = [field.Last with { Integers = raised }] };
    }

    private void ShareFields()
    {
        Field[] all = [.. parts.SelectMany(part => part.Fields).Where(field => field.Location != FieldLocation.Mesh)
            .GroupBy(field => (field.Name, field.Location)).Select(same => same.First() with
            {
                Type = same.All(field => field.Type == same.First().Type) ? same.First().Type
                    : same.First().IsInteger ? NumberType.Int64 : NumberType.Float64,
            })];
        for (int p = 0; p < parts.Length; p++)
        {
            Mesh part = parts[p];
            Field? Own(Field like) =>
                part.Fields.FirstOrDefault(field => (field.Name, field.Location) == (like.Name, like.Location));
            string[] lacking = [.. all.Where(field => Own(field) is null).Select(field => $"'{field.Name}'")];
            if (lacking.Length > 0 && !part.Points.IsEmpty)
                context.Warn($"{names[p]} lacks {List(lacking)}, so there reals have no value and whole numbers are 0");
            parts[p] = part with
            {
                Fields =
                [
                    .. all.Select(like => like with { Steps = Own(like)?.Steps ?? Blank(like, part) }),
                    .. part.Fields.Where(field => field.Location == FieldLocation.Mesh),
                ],
            };
        }
    }

    private static ReadOnlyArray<FieldStep> Blank(Field like, Mesh part)
    {
        int length = like.Components * (like.Location == FieldLocation.Point ? part.Points.Length
            : like.Location == FieldLocation.Cell ? part.Cells.Count : part.Cells.NodeOffset(part.Cells.Count));
        return [.. like.Steps.Select(step =>
            like.IsInteger ? step with { Integers = new long[length] }
                : step with { Reals = Arrays.Filled(length, double.NaN) })];
    }
}
