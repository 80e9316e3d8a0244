namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Elements that refinement has cut into another shape, such as the C3D4 that close a refinement of C3D8R. A note before their
/// keyword names both types. They are then read into the group of the former type, where they were when they were written, so
/// that a later run can put them together again and gives that type back. The metadata keeps their present type.
/// </summary>
internal sealed record Retyping(ElementType Present, ElementType Former)
{
    /// <summary>The first word of the note. The present type and the former follow.</summary>
    public const string Note = "retyped";

    /// <summary>The metadata that has the words of each note on a line.</summary>
    public const string Key = "abaqus.retyped";

    public string Words => $"{Present.Name} {Former.Name}";

    /// <summary>Null unless one type may have become the other by a change of shape alone. A plain solid needs no note.</summary>
    public static Retyping? Of(ElementType present, ElementType? former) =>
        former is { Cell.Dimension: > 1 } && former.Cell.Shape != present.Cell.Shape && former.Cell.Order == present.Cell.Order &&
        Families.Kin(former, present.Cell) is not null &&
        !(former.Cell.Dimension == 3 && former == ElementType.DefaultFor(former.Cell, plane: false))
            ? new(present, former) : null;

    /// <summary>Those that a mesh was read with. A brick that has come from a brick stands for a pyramid.</summary>
    public static Retyping[] In(Mesh mesh) => [.. mesh.Metadata.GetValueOrDefault(Key, "").Split('\n')
        .Select(line => Array.ConvertAll(line.Split(' '), ElementType.Named) is [{ } present, { } former]
            ? Of(present.Cell == former.Cell ? present.Collapsed() : present, former) : null).OfType<Retyping>()];
}
