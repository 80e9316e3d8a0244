using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>
/// Writes groups on the boundary as conditions, each with a family, and others that have no section as regions. A node has
/// members of one dimension, so a group is first cut into such pieces.
/// </summary>
internal sealed class GroupWriter
{
    private readonly Mesh mesh;
    private readonly StoredNames names;
    private readonly NoteWriter notes;
    private readonly OutputFile file;
    private readonly List<Piece> pieces = [];
    private readonly HashSet<int> withSection = [];

    public GroupWriter(Mesh mesh, StoredNames names, NoteWriter notes, OutputFile file)
    {
        (this.mesh, this.names, this.notes, this.file) = (mesh, names, notes, file);
        List<string> cut = [];
        foreach ((int g, Group group) in mesh.Groups.Index())
        {
            int first = pieces.Count;
            if (group.Kind != GroupKind.Cells && !group.Members.IsEmpty)
                pieces.Add(Name(g, group, group.Kind == GroupKind.Sides ? mesh.Dimension - 1 : 0, names.Take(group.Label)));
            for (int dimension = 3; dimension >= 0 && group.Kind == GroupKind.Cells; dimension--)
            {
                if (mesh.Cells.InDimension(dimension, group.Members) is not [_, ..] members)
                    continue;
                string name = pieces.Count == first ? names.Take(group.Label) : names.Invent(group.Label, $"_{dimension}D");
                if (pieces.Count > first)
                    cut.Add($"{StoredNames.Quote(name)} of {StoredNames.Quote(group.Label)}");
                pieces.Add(Name(g, group with { Members = members }, dimension, name));
            }
        }
        StoredNames.Lose(file, "cgns holds no groups of several dimensions: wrote the lower cells as", cut);
    }

    /// <summary>For each piece, the cells that a section of its own would have.</summary>
    public Group[] Candidates => [.. pieces.Select(piece => piece.Group).Select(group =>
        group is { Kind: GroupKind.Cells, Role: not CellPartition.ElementTypeRole } ? group : group with { Members = default })];

    /// <summary>The name for a section with the cells of a piece, or with some of them.</summary>
    public string SectionName(int piece)
    {
        (int source, Group group, int dimension, string name) = pieces[piece];
        return withSection.Add(piece) ? name : Name(source, group, dimension, names.Invent(name)).Name;
    }

    /// <summary>The name for a section that is no group.</summary>
    public string Unnamed(string wanted)
    {
        string name = names.Invent(wanted);
        notes.Ungrouped(name);
        return name;
    }

    public void Write(Hdf5Node top, Hdf5Node zone, SectionWriter sections)
    {
        (HashSet<int> written, List<string> asPoints, List<string> untyped) = ([], [], []);
        foreach ((int p, (int source, Group group, int dimension, string name)) in pieces.Index())
        {
            bool isCondition = IsCondition(group, dimension);
            int[] numbers = withSection.Contains(p) && !isCondition ? []
                : group.Kind == GroupKind.Points ? Indices.Shift(group.Members.ToArray(), 1)
                : group.Kind == GroupKind.Cells && dimension == 0 ? [.. group.Members.Select(cell => mesh.Cells[cell][0] + 1)]
                : sections.NumbersOf(group);
            if (numbers.Length > 0 || withSection.Contains(p))
                written.Add(source);
            if (numbers.Length == 0)
                continue;
            if (dimension == 0 && group.Kind == GroupKind.Cells)
                asPoints.Add(StoredNames.Quote(group.Label));
            if (isCondition && ConditionTypes.IsLost(group.Role))
                untyped.Add($"{StoredNames.Quote(group.Label)} ({TextDecoding.Excerpt(group.Role)})");
            Hdf5Node node = isCondition
                ? AddCondition(top, zone, name, group)
                : zone.AddIntegers(name, "ZoneSubRegion_t", [dimension > 0 ? dimension : mesh.Dimension]);
            node.AddPatch(LocationOf(dimension), numbers);
        }
        StoredNames.Lose(file, "cgns holds no regions of vertex cells: wrote groups of points for", asPoints);
        StoredNames.Lose(file, "cgns has other types of boundaries: wrote UserDefined for", untyped);
        StoredNames.Lose(file, "cgns holds no groups without members: dropped",
            mesh.Groups.Where((_, g) => !written.Contains(g)).Select(group => StoredNames.Quote(group.Label)));
    }

    private bool IsCondition(Group group, int dimension) => group.Kind == GroupKind.Points
        ? ConditionTypes.Of(group.Role) is not null
        : dimension == mesh.Dimension - 1 && dimension > 0 && ConditionTypes.MayBound(group.Role);

    private string LocationOf(int dimension) =>
        dimension == 0 ? "Vertex" : dimension == mesh.Dimension ? "CellCenter" : dimension == 2 ? "FaceCenter" : "EdgeCenter";

    private static Hdf5Node AddCondition(Hdf5Node top, Hdf5Node zone, string name, Group group)
    {
        top.Add(name, "Family_t").AddText("FamBC", "FamilyBC_t", ConditionTypes.Of(group.Role) ?? "UserDefined");
        Hdf5Node condition = zone.Add("ZoneBC", "ZoneBC_t").AddText(name, "BC_t", "FamilySpecified");
        condition.AddText("FamilyName", "FamilyName_t", name);
        return condition;
    }

    private Piece Name(int source, Group group, int dimension, string name)
    {
        notes.Group(name, source, mesh.Groups[source]);
        return new(source, group, dimension, name);
    }

    private sealed record Piece(int Source, Group Group, int Dimension, string Name);
}
