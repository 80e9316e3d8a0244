using System.Globalization;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Makes the deck's node and element sets hold what their groups do. A set that is the same keeps its text, one that has only
/// grown gets a further block, and any other is spelled out in place of its first. Groups that stages have made become new sets.
/// </summary>
internal sealed class SetPassages(DeckModel model, Draft draft, MeshPassages mesh)
{
    private const int NumbersOnLine = 10;
    private readonly Dictionary<(Scope, SetKind), long> highest = [];

    /// <summary>
    /// The blocks that give some present points or cells to a set of a scope: one for each instance that has any.
    /// </summary>
    public static List<string> Blocks(SetKind kind, string name, IEnumerable<int> items, PlacedScope scope, Draft draft,
        bool isUnhung = false)
    {
        Naming names = draft.Names;
        string word = kind == SetKind.Nset ? "NSET" : "ELSET";
        List<string> lines = isUnhung ? [$"{Conventions.NoteStart}{Conventions.UnhungNote} {name}"] : [];
        int empty = lines.Count;
        foreach (var own in items.Where(item => !isUnhung || !draft.Now.Hangs(item))
            .GroupBy(item => !names.KeepsParts ? scope : kind == SetKind.Nset ? names.ScopeOfPoint(item)
            : names.ScopeOfCell(item)))
        {
            string instance = own.Key == scope ? "" : $", INSTANCE={Naming.Quoted(own.Key.Scope.Name)}";
            lines.Add($"*{word}, {word}={Naming.Quoted(name)}{instance}");
            lines.AddRange(Lines(own.Select(item => kind == SetKind.Nset ? names.NodeNumber(item) : names.ElementNumber(item))));
        }
        if (lines.Count == empty)
            lines.Add($"*{word}, {word}={Naming.Quoted(name)}");
        return lines;
    }

    public void Amend()
    {
        ILookup<DeckSet?, Passage> defining =
            model.Passages.Where(passage => passage.Meaning is Meaning.Set or Meaning.Nodes or Meaning.Elements)
            .ToLookup(mesh.SetOf);
        foreach (DeckSet set in model.Index.Sets.Where(set => set.Definition.Kind is SetKind.Nset or SetKind.Elset &&
            defining[set].Any()))
            Amend(set, [.. defining[set]]);
        AddNewGroups();
    }

    private static IEnumerable<string> Lines(IEnumerable<long> numbers) =>
        numbers.Chunk(NumbersOnLine).Select(Line);

    private static string Line(long[] numbers)
    {
        Span<char> text = stackalloc char[NumbersOnLine * 22];
        int length = 0;
        foreach (long number in numbers)
        {
            text[length..].TryWrite(CultureInfo.InvariantCulture, $"{number}, ", out int written);
            length += written;
        }
        return new(text[..(length - 2)]);
    }

    private void Amend(DeckSet set, Passage[] passages)
    {
        SetKind kind = set.Definition.Kind;
        Passage[] lists = Array.FindAll(passages, passage => passage.Meaning == Meaning.Set);
        var whole = new Target(set.Definition.Name, set.Members, set, kind == SetKind.Nset);
        bool fromElements = kind == SetKind.Nset && lists.Any(passage => passage.Keyword.Has("ELSET"));

        // A range that runs beyond the highest number would take in new items.
        bool isOpen = set.Definition.Ranges.Exists(range => range.Step > 0 && range.Last > HighestOf(range.Owner, set));
        bool isStale = draft.Names.IsFlattening || (fromElements && draft.Solver.Dialect == Dialect.Calculix) ||
            (mesh.SpellsOut && passages.Any(passage => passage.Keyword.Name is "NGEN" or "NFILL" or "ELGEN")) ||
            (!draft.Now.IsUnchanged && (isOpen || set.IsUnhung));
        if (!isStale && draft.IsSame(whole))
            return;

        int[] members = draft.Members(set);
        int[] old = kind == SetKind.Nset ? Array.ConvertAll(set.Members, draft.Now.Heir) : [];
        bool hasOnlyGrown = !isStale && kind == SetKind.Nset && !fromElements && !old.Except(members).Any() &&
            old.Distinct().Count() == old.Length &&
            set.Members.All(point => draft.Now.Mesh.PointNumber(draft.Now.Heir(point)) == draft.Now.Source.PointNumber(point)) &&
            !lists.Any(passage =>
            passage.Rows.Exists(row => !row.Fields.All(field => field.Length == 0 || Row.IsInt(field, out _))));
        int[] given = [.. passages.SelectMany(mesh.Defined), .. hasOnlyGrown ? old : []];
        Array.Sort(given);
        int[] rest = Array.FindAll(members, item => given.AsSpan().BinarySearch(item) < 0);
        if (!hasOnlyGrown)
            Array.ForEach(lists, draft.Drop);
        long[] foreign = hasOnlyGrown || kind == SetKind.Nset ? [] : [.. Foreign(set, lists)];
        if (rest.Length + foreign.Length == 0 && given.Length > 0)
            return;
        Passage at = hasOnlyGrown || lists.Length == 0 ? passages[^1] : lists[0];
        draft[at].After.AddRange(Blocks(kind, draft.Names.Of(whole, at)!, rest, at.Scope, draft, set.IsUnhung));
        draft[at].After.AddRange(Lines(foreign));
    }

    private long HighestOf(Scope? owner, DeckSet set) =>
        highest.TryGetValue((owner ?? set.Scope.Scope, set.Definition.Kind), out long known) ? known
        : highest[(owner ?? set.Scope.Scope, set.Definition.Kind)] =
            Array.Find(model.Index.Scopes, scope => scope.Scope == (owner ?? set.Scope.Scope))!.Of(set.Definition.Kind)
                .Numbers.DefaultIfEmpty().Max();

    // The members that are no cells, such as the open ends of a network.
    private static IEnumerable<long> Foreign(DeckSet set, Passage[] lists) => set.Scope.Scope.Foreign.Where(element =>
        set.Definition.Ranges.Exists(range => range.Owner is null && range.First <= element.Number &&
            element.Number <= range.Last &&
            (element.Number - range.First) % Math.Max(range.Step, 1) == 0) ||
        lists.Any(passage =>
        passage.Rows.Exists(row => row.Fields.Contains(element.Keyword["ELSET"], StringComparer.OrdinalIgnoreCase))))
        .Select(element => (long)element.Number);

    private void AddNewGroups()
    {
        PlacedScope top = model.Index.Top;
        HashSet<(string, GroupKind, string)> old =
            [.. draft.Now.Source.Groups.Select(group => (group.Name, group.Kind, group.Role))];
        foreach (Group group in draft.Now.Mesh.Groups.Where(group =>
            !Deck.IsImplied(group) && !old.Contains((group.Name, group.Kind, group.Role))))
        {
            string name = SetWriter.SafeName(group.Label, draft.Names.Taken);
            List<string> tail = draft.TailOf(top);
            if (name != group.Name || group.Tag is not null)
                tail.Add(Conventions.NoteStart +
                    $"{(group.Kind == GroupKind.Sides ? "surface" : group.Kind == GroupKind.Points ? "nset" : "elset")} {name} " +
                    $"{GroupNote.Of(group)}");
            if (group.Kind != GroupKind.Sides)
            {
                tail.AddRange(
                    Blocks(group.Kind == GroupKind.Points ? SetKind.Nset : SetKind.Elset, name, group.Members, top, draft));
                continue;
            }
            Passage at = model.Passages.FindLast(passage => passage.Scope == top) ?? model.Passages[^1];
            tail.Add($"*SURFACE, NAME={name}, TYPE=ELEMENT");
            tail.AddRange(group.Members.Select((cell, i) =>
                $"{draft.Names.Element(cell, at)}, " +
                    $"{draft.TypeOf(cell).LabelOf(group.Sides[i], draft.Solver.LabelsAsCalculix(draft.Now.Mesh))}"));
        }
    }
}
