using System.Globalization;
using System.Text;

namespace MeshHub;

/// <summary>
/// Keeps a group's exact name, tag, dimension and role in a comment, for formats that restrict names or have no place for
/// the rest. A note is one line of plain ASCII: <c>name=inlet%20wall tag=3 dimension=2</c>.
/// </summary>
public static class GroupNote
{
    /// <summary>The note for a group.</summary>
    public static string Of(Group group) =>
        string.Create(CultureInfo.InvariantCulture, $"name={Uri.EscapeDataString(group.Name)}")
        + (group.Tag is { } tag ? string.Create(CultureInfo.InvariantCulture, $" tag={tag}") : "")
        + (group.Dimension is { } dimension ? string.Create(CultureInfo.InvariantCulture, $" dimension={dimension}") : "")
        + (group.Role.Length > 0 ? $" role={Uri.EscapeDataString(group.Role)}" : "");

    /// <summary>
    /// The group as a note describes it. Words that are not understood are skipped; without a note nothing changes.
    /// </summary>
    public static Group Apply(Group group, string? note)
    {
        if (note is null)
            return group;
        group = group with { Tag = null, Dimension = null, Role = "" };
        foreach (string word in note.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
        {
            group = word.Split('=', 2) switch
            {
                ["name", var name] => group with { Name = Uri.UnescapeDataString(name) },
                ["role", var role] => group with { Role = Uri.UnescapeDataString(role) },
                ["tag", var text] when int.TryParse(text, CultureInfo.InvariantCulture, out int tag) => group with { Tag = tag },
                ["dimension", [>= '0' and <= '3' and var digit]] => group with { Dimension = digit - '0' },
                _ => group,
            };
        }
        return group;
    }

    /// <summary>
    /// A name that a format can take: '_' for each character that is not <paramref name="allowed"/>, at most
    /// <paramref name="longest"/> characters, and with a number at the end where it is <paramref name="taken"/>. It joins
    /// that set.
    /// </summary>
    public static string SafeName(string name, Func<char, bool> allowed, ISet<string> taken, int longest = int.MaxValue)
    {
        var text = new StringBuilder();
        foreach (char character in name)
            text.Append(allowed(character) && !char.IsControl(character) ? character : '_');
        string stem = text.ToString(), safe = stem[..Math.Min(stem.Length, longest)];

        // After a few tries count on from the size of the set, so that many equal names do not take quadratic time.
        for (int n = 2; !taken.Add(safe); n = n == 9 ? Math.Max(taken.Count, 10) : n + 1)
        {
            string suffix = string.Create(CultureInfo.InvariantCulture, $"_{n}");
            safe = stem[..Math.Min(stem.Length, longest - suffix.Length)] + suffix;
        }
        return safe;
    }
}
