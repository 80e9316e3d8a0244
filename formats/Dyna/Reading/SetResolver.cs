using System.Runtime.InteropServices;

namespace MeshHub.Formats.Dyna;

/// <summary>Turns sets into groups of a finished mesh. Each family of elements has numbers of its own.</summary>
internal sealed class SetResolver(
    Mesh mesh, NumberedMesh source, OrderedDictionary<(string Kind, int Id), SetDefinition> sets,
        SetMembers finder, InputFile file)
{
    private const int DeepestNesting = 32;

    // A face is kept as a cell and a side, or one of these in place of the side.
    private const int Front = 8, Back = 9, Faces = 10;

    private readonly Group[] parts = [.. mesh.Groups.Where(group => group.Role == ElementAttribute.PartRole)];
    private readonly Dictionary<string, Items> items = [];
    private readonly Dictionary<SetDefinition, long[]> resolved = new(ReferenceEqualityComparer.Instance);

    private Family[] Families => field ??= FindFamilies();

    public IEnumerable<Group> Groups() => sets.Values.SelectMany(set => GroupsOf(set, Resolve(set, 0)));

    private IEnumerable<Group> GroupsOf(SetDefinition set, long[] members)
    {
        var group = new Group(set.Title, GroupKind.Cells, default) { Tag = set.Id > 0 ? set.Id : null };
        if (set.Kind == "NODE")
            return [group with { Kind = GroupKind.Points, Members = Array.ConvertAll(members, point => (int)point) }];
        if (set.Kind == "PART")
        {
            finder.Spend(members.Sum(part => (long)parts[part].Members.Length));
            int[] cells = Arrays.Concatenate(members.Select(part => parts[part].Members));
            Array.Sort(cells);
            return [group with { Members = cells, Role = DynaFormat.PartSetRole }];
        }
        if (set.Kind != "SEGMENT")
        {
            int dimension = Family.All.First(family => family.Name == set.Kind).Dimension;
            int[] cells = Array.ConvertAll(members, cell => (int)cell);
            return [group with { Members = cells, Dimension = cells.Length == 0 ? dimension : null }];
        }
        int[] Cells(Func<long, bool> wanted) =>
            [.. members.Where(face => wanted(face % Faces)).Select(face => (int)(face / Faces))];
        Group[] kinds =
        [
            group with
            {
                Kind = GroupKind.Sides,
                Members = Cells(side => side < Front),
                Sides = [.. members.Select(face => (int)(face % Faces)).Where(side => side < Front)],
            },
            group with { Members = Cells(side => side == Front), Role = DynaFormat.SegmentRole },
            group with { Members = Cells(side => side == Back), Role = DynaFormat.ReversedRole },
        ];
        return members.Length == 0 ? kinds[..1] : kinds.Where(kind => !kind.Members.IsEmpty);
    }

    // The members in ascending order: points, cells, places among the parts, or faces.
    private long[] Resolve(SetDefinition set, int depth)
    {
        if (resolved.TryGetValue(set, out long[]? known))
            return known;
        if (depth > DeepestNesting)
            throw file.Error($"set {set.Id} is among its own members, or sets are nested more than {DeepestNesting} deep");
        HashSet<long> members = [.. FindSegments(set)];
        foreach ((Source from, bool removes, List<NumberRange> ranges) in set.Steps)
        {
            Items among = ItemsOf(from switch { Source.Sets => $"SET_{set.Kind}", Source.Parts => "PART", _ => set.Kind });
            foreach (int found in finder.Find(ranges, among.Map, among.Numbers, set.Title))
            {
                int index = among.Indices[found];
                ReadOnlySpan<long> step = from switch
                {
                    Source.Sets => Resolve(sets.GetAt(index).Value, depth + 1),
                    Source.Parts => OfPart(parts[index], set.Kind),
                    _ => [index],
                };
                finder.Spend(step.Length);
                foreach (long member in step)
                    _ = removes ? members.Remove(member) : members.Add(member);
            }
        }
        long[] sorted = [.. members];
        Array.Sort(sorted);
        return resolved[set] = sorted;
    }

    private long[] OfPart(Group part, string kind)
    {
        finder.Spend(part.Members.Length);
        return kind == "NODE"
            ? [.. part.Members.SelectMany(cell => mesh.Cells[cell].ToArray()).Select(point => (long)point)]
            : [.. part.Members.Where(cell => Families[cell].Name == kind).Select(cell => (long)cell)];
    }

    private Items ItemsOf(string kind)
    {
        if (items.TryGetValue(kind, out Items? known))
            return known;
        (IEnumerable<int> indices, Func<int, long> number) = kind switch
        {
            "NODE" => (Enumerable.Range(0, mesh.Points.Length), mesh.PointNumber),
            "PART" => (Enumerable.Range(0, parts.Length), part => parts[part].Tag ?? 0),
            ['S', 'E', 'T', '_', .. var of] =>
                (Enumerable.Range(0, sets.Count).Where(set => sets.GetAt(set).Key.Kind == of), set => sets.GetAt(set).Key.Id),
            _ => (Enumerable.Range(0, mesh.Cells.Count).Where(cell => Families[cell].Name == kind),
                (Func<int, long>)mesh.CellNumber),
        };
        int[] all = [.. indices];
        List<long> numbers = [.. all.Select(number)];
        return items[kind] = new(all, numbers, new(CollectionsMarshal.AsSpan(numbers)));
    }

    private Family[] FindFamilies()
    {
        (Group[] types, int[] ofCell) = CardFormats.ElementTypes(mesh);
        Dictionary<(CellType, int), Family> known = [];
        return [.. ofCell.Select((type, cell) => known.TryGetValue((mesh.Cells.TypeOf(cell), type), out Family? family) ? family
            : known[(mesh.Cells.TypeOf(cell), type)] =
                Family.Of(mesh.Cells.TypeOf(cell), type < 0 ? null : types[type].Name).Family)];
    }

    private List<long> FindSegments(SetDefinition set)
    {
        List<long> faces = [];
        Span<int> corners = stackalloc int[4];
        for (int at = 0; at < set.Segments.Count; at += 4)
        {
            int count = 0;
            foreach (int node in CollectionsMarshal.AsSpan(set.Segments).Slice(at, 4))
            {
                if (node != 0 && !corners[..count].Contains(source.Points[node]))
                    corners[count++] = source.Points[node];
            }
            (long face, bool turned) = count < 2 || corners[..count].Contains(-1) ? (-1, false) : FindFace(corners[..count]);
            if (face >= 0)
                faces.Add(face);
            if (face < 0 || turned)
            {
                source.Losses.Lose(turned ? "turned segments to face out of their element, in"
                    : "skipped segments that lie on no element, in",
                    set.Title);
            }
        }
        return faces;
    }

    // The side that a segment faces out of; else the shell that it is; else the side that it faces into.
    private (long Face, bool Turned) FindFace(ReadOnlySpan<int> corners)
    {
        long shell = -1, inward = -1;
        Span<int> buffer = stackalloc int[4];
        foreach (int cell in mesh.Cells.PointCells[corners[0]])
        {
            ReadOnlySpan<int> own = mesh.Cells.Corners(cell);
            if (corners.ContainsAnyExcept(own))
                continue;
            if (own.Length == corners.Length && mesh.Cells.TypeOf(cell).Dimension == 2)
            {
                shell = ((long)cell * Faces) + (MesherCells.RunsAlike(own, corners) ? Front : Back);
            }
            else if (mesh.Cells.FindSide(cell, corners) is >= 0 and var side)
            {
                inward = ((long)cell * Faces) + side;
                if (MesherCells.RunsAlike(mesh.Cells.Side(cell, side, buffer), corners))
                    return (inward, false);
            }
        }
        return shell >= 0 ? (shell, false) : (inward, inward >= 0);
    }

    // What the numbers of one kind stand for.
    private sealed record Items(int[] Indices, List<long> Numbers, NumberMap Map);
}
