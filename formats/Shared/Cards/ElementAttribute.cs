using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>
/// A number that a format gives each element, such as its material. In the mesh each value is a group with that tag, so
/// it follows the cells through every stage and into other formats.
/// </summary>
/// <param name="Role">The role of the groups.</param>
/// <param name="Prefix">What their names have before the number.</param>
internal sealed record ElementAttribute(string Role, string Prefix)
{
    public const string MaterialRole = "material", PropertyRole = "property", SectionRole = "section", PartRole = "part";

    /// <summary>A group for each value above zero.</summary>
    public IEnumerable<Group> Groups(CellValues values) => values.Members().Where(pair => pair.Key > 0).Select(pair =>
        new Group($"{Prefix}{pair.Key}", GroupKind.Cells, pair.Value) { Tag = pair.Key, Role = Role });

    /// <summary>Whether the number says all about a group, so that it needs no set of its own.</summary>
    public bool Covers(Group group) => Gives(group) && (group.Name.Length == 0 || group.Name == $"{Prefix}{group.Tag}");

    /// <summary>The value of each cell, which is <paramref name="usual"/> for those in none of the groups.</summary>
    public Func<int, int> Values(Mesh mesh, int usual)
    {
        if (!mesh.Groups.Any(Gives))
            return _ => usual;
        int[] values = Arrays.Filled(mesh.Cells.Count, usual);
        foreach (Group group in mesh.Groups.Where(Gives))
        {
            foreach (int cell in group.Members)
                values[cell] = group.Tag.GetValueOrDefault();
        }
        return cell => values[cell];
    }

    /// <summary>Whether a group gives its cells a value.</summary>
    public bool Gives(Group group) =>
        group is { Kind: GroupKind.Cells, Tag: > 0 and <= 999_999_999 } && group.Role == Role;
}

/// <summary>A whole number for some cells, given in their order and kept as runs.</summary>
internal sealed class CellValues
{
    private readonly List<(int Value, int First, int End)> runs = [];

    /// <summary>The distinct values.</summary>
    public int[] Distinct() => [.. runs.Select(run => run.Value).Distinct()];

    public void Add(int cell, int value)
    {
        if (CollectionsMarshal.AsSpan(runs) is [.., var last] all && last.Value == value && last.End == cell)
            all[^1].End++;
        else
            runs.Add((value, cell, cell + 1));
    }

    /// <summary>The values of all the cells that have one, in order.</summary>
    public int[] All() =>
        Arrays.Concatenate(runs.Select(run => (ReadOnlyArray<int>)Arrays.Filled(run.End - run.First, run.Value)));

    /// <summary>The cells of each value, in the order of first use.</summary>
    public OrderedDictionary<int, int[]> Members()
    {
        OrderedDictionary<int, int[]> members = [];
        foreach (IGrouping<int, (int Value, int First, int End)> same in runs.GroupBy(run => run.Value))
        {
            int[] cells = members[same.Key] = new int[same.Sum(run => run.End - run.First)];
            int count = 0;
            foreach ((_, int first, int end) in same)
            {
                for (int cell = first; cell < end; cell++)
                    cells[count++] = cell;
            }
        }
        return members;
    }
}
