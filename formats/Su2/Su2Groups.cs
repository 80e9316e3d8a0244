using System.Globalization;

namespace MeshHub.Formats.Su2;

/// <summary>A marker's name, and the places of its cells in the order they were read.</summary>
internal sealed record Marker(string Name, List<int> Cells);

/// <summary>
/// Makes the groups: those that our notes describe, then the other markers, then the zones if there are several.
/// </summary>
internal sealed class Su2Groups(InputFile file, int[] cellAtPlace)
{
    // A short note can name every cell, so the members of all notes together are limited.
    private const int MostMembersPerByte = 64;
    private long allowance = (1 << 24) + (MostMembersPerByte * file.Length);

    public Group[] Read(List<Marker> markers, List<(int Start, int Count)> zones, List<string> notes)
    {
        // Zones may share a marker's name.
        OrderedDictionary<string, List<int>> unclaimed = [];
        foreach (Marker marker in markers)
        {
            if (!unclaimed.TryAdd(marker.Name, marker.Cells))
                unclaimed[marker.Name].AddRange(marker.Cells);
        }

        List<Group> groups = [];
        int[] elements = notes.Count == 0 ? [] : [.. zones.SelectMany(zone => Arrays.Sequence(zone.Count, zone.Start))];
        bool current = notes.Contains($"elements {elements.Length}");
        if (notes.Count > 0 && !current)
            file.Warn("MeshHub's comments were written for another mesh; they are ignored");
        foreach (string note in current ? notes : [])
        {
            if (note.Split(' ') is not [("group" or "ungrouped") and var kind, .. var words])
                continue;
            string Value(string key) =>
                Array.Find(words, word => word.StartsWith(key, StringComparison.Ordinal))?[key.Length..] ?? "";
            List<int> places = unclaimed.Remove(Value("marker="), out List<int>? listed) ? listed : [];
            if (kind == "ungrouped")
                continue;
            AddRanges(places, Value("elements="), elements);
            groups.Add(GroupNote.Apply(GroupOf("", places), note));
        }
        groups.AddRange(unclaimed.Select(marker => GroupOf(marker.Key, marker.Value)));
        for (int zone = 0; zone < zones.Count && zones.Count > 1; zone++)
        {
            Group group = GroupOf($"zone_{zone + 1}", [.. Arrays.Sequence(zones[zone].Count, zones[zone].Start)]);
            groups.Add(group with { Role = Su2Format.ZoneRole });
        }
        return [.. groups];
    }

    private void AddRanges(List<int> places, string ranges, int[] elements)
    {
        foreach (string range in ranges.Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            string[] ends = range.Split('-');
            if (!int.TryParse(ends[0], CultureInfo.InvariantCulture, out int first) ||
                !int.TryParse(ends[^1], CultureInfo.InvariantCulture, out int last) ||
                first > last || last >= elements.Length || (allowance -= last - first + 1) < 0)
            {
                throw file.Error("a comment of MeshHub's lists elements that the file does not have");
            }
            for (int element = first; element <= last; element++)
                places.Add(elements[element]);
        }
    }

    private Group GroupOf(string name, List<int> places)
    {
        int[] members = Arrays.Gather<int>(cellAtPlace, places.ToArray());
        Array.Sort(members);
        int count = 0;
        foreach (int cell in members)
        {
            if (count == 0 || cell != members[count - 1])
                members[count++] = cell;
        }
        return new(name, GroupKind.Cells, members[..count]);
    }
}
