namespace MeshHub;

/// <summary>What a group's members are.</summary>
public enum GroupKind
{
    /// <summary>Cells, of any dimension.</summary>
    Cells,
    /// <summary>Points.</summary>
    Points,
    /// <summary>Sides of cells.</summary>
    Sides,
}

/// <summary>A named set of cells, points or cell sides. Groups may overlap, and may share a name or a tag.</summary>
/// <param name="Name">The name; empty where the source gave only a <see cref="Tag"/>.</param>
/// <param name="Kind">What the members are.</param>
/// <param name="Members">Cell or point indices, ascending. For sides, the cell of each side.</param>
public sealed record Group(string Name, GroupKind Kind, ReadOnlyArray<int> Members)
{
    /// <summary>For a group of sides: which side of its cell each member is.</summary>
    public ReadOnlyArray<int> Sides { get; init; }

    /// <summary>The source's number for the group: a physical tag, a reference, a property number.</summary>
    public int? Tag { get; init; }

    /// <summary>The dimension of the member cells, where the source ties the group to one.</summary>
    public int? Dimension { get; init; }

    /// <summary>What the group means to its format, such as "material" or "element-type"; empty for an ordinary set.</summary>
    public string Role { get; init; } = "";

    /// <summary>The name, or for an unnamed group one made from its dimension and tag, such as "surface_3".</summary>
    public string Label => Name.Length > 0 ? Name : FormattableString.Invariant($"{Noun}_{Tag ?? 0}");

    private string Noun => Dimension switch { 0 => "point", 1 => "curve", 2 => "surface", 3 => "volume", _ => "group" };
}
