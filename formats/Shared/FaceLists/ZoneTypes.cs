namespace MeshHub.Formats;

/// <summary>
/// The type of each group in a solver's format, such as wall or symmetry. It is the one that the user gives, or else comes from
/// the group's role, which a reader sets to its format's name and the type: "fluent:velocity-inlet".
/// </summary>
internal abstract class ZoneTypes
{
    public const string OpenFoam = "openfoam", Fluent = "fluent", Cgns = "cgns";

    /// <summary>OpenFOAM's type for faces that are only named, and bound nothing.</summary>
    public const string FaceZone = "faceZone";

    private readonly Dictionary<(string, int?), string> byLabel = [];

    /// <param name="format">The format's name.</param>
    /// <param name="choices">The user's choices, each GROUP=TYPE.</param>
    /// <param name="mesh">The mesh that they are about.</param>
    /// <param name="known">The types that may be chosen.</param>
    protected ZoneTypes(string format, string[] choices, Mesh mesh, IEnumerable<string> known)
    {
        Format = format;
        foreach (string choice in choices)
        {
            int sign = choice.LastIndexOf('=');
            string type = choice[(sign + 1)..].Trim();
            if (sign < 1)
                throw new UsageException($"--{format}-types: expected GROUP=TYPE, found '{choice}'");
            if (!known.Contains(type))
                throw new UsageException($"--{format}-types: there is no type '{type}'{Spelling.SuggestOrList(type, known)}");
            foreach (Group group in mesh.GroupsNamed(choice[..sign]))
                byLabel[(group.Label, group.Tag)] = type;
        }
    }

    public string Format { get; }

    /// <summary>Whether a face with two cells can be a wall.</summary>
    public abstract bool HoldsTwoSidedWalls { get; }

    public static string Role(string format, string type) => $"{format}:{type}";

    /// <summary>The type in this format; null for a group that has none.</summary>
    public string? Of(Group group) => byLabel.GetValueOrDefault((group.Label, group.Tag)) ?? group.Role.Split(':', 2) switch
    {
        [var format, var type] when format == Format && IsPlain(type) => type,
        [OpenFoam or Fluent or Cgns, var type] => Translate(type).Type,
        _ => null,
    };

    /// <summary>Whether a group has the type of a boundary.</summary>
    public bool IsClosed(Group group) => Of(group) is { } type && !IsOpen(type);

    /// <summary>Names the groups whose types are another solver's, and have no equal here.</summary>
    public void ReportTranslated(IEnumerable<Group> groups, OutputFile file)
    {
        string list = Listing.Of(
            from item in groups
            let role = item.Role.Split(':', 2)
            where role is [OpenFoam or Fluent or Cgns, _] && role[0] != Format && !Translate(role[1]).IsEqual
            where !byLabel.ContainsKey((item.Label, item.Tag))
            select $"'{item.Label}' ({TextDecoding.Excerpt(role[1])}) as {Of(item)}");
        if (list.Length > 0)
            file.Lose($"{Format} has other types of boundaries: wrote {list}; --{Format}-types chooses others");
    }

    /// <summary>Whether the flow passes through faces of a type.</summary>
    public abstract bool IsOpen(string type);

    /// <summary>The nearest type to one of another format's, and whether it means the same.</summary>
    protected abstract (string Type, bool IsEqual) Translate(string type);

    private static bool IsPlain(string type) =>
        type.Length > 0 && char.IsAsciiLetter(type[0]) && type.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_');
}
