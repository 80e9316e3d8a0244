using System.Globalization;

namespace MeshHub.Formats.Ply;

/// <summary>
/// How fields and properties correspond. A property holds one number, so a vector is several: the customary ones for
/// normals, colours and UVs, and otherwise "name_0", "name_1" with a note in a comment that joins them again.
/// </summary>
internal static class PlyFields
{
    public const string Normal = "normal", Color = "color", Uv = "uv";

    // The first entry of each field and width is the one written.
    private static readonly (string Field, string[] Properties)[] Customary =
    [
        (Normal, ["nx", "ny", "nz"]),
        (Normal, ["normal_x", "normal_y", "normal_z"]),
        (Color, ["red", "green", "blue", "alpha"]),
        (Color, ["red", "green", "blue"]),
        (Color, ["diffuse_red", "diffuse_green", "diffuse_blue"]),
        (Uv, ["s", "t"]),
        (Uv, ["texture_u", "texture_v"]),
        (Uv, ["u", "v"]),
    ];

    /// <summary>The names to write a field's components under, before they are made safe.</summary>
    public static IEnumerable<string> PropertyNames(Field field)
    {
        string name = field.Name.ToLowerInvariant() switch
        {
            "normals" => Normal,
            "colors" or "rgb" or "rgba" => Color,
            "tcoords" => Uv,
            var other => other,
        };
        return Array.Find(Customary, entry => entry.Field == name && entry.Properties.Length == field.Components).Properties
            ?? (field.Components == 1 ? [field.Name] : Enumerable.Range(0, field.Components).Select(k => $"{field.Name}_{k}"));
    }

    /// <summary>The note that says which field starts at a property.</summary>
    public static string Note(string element, string property, Field field) =>
        $"{element} {property} {field.Components} {field.Type} {field.Rule} {Uri.EscapeDataString(field.Name)}";

    /// <summary>The fields that the plain columns of a table make, still without values, each with its columns.</summary>
    public static IEnumerable<(Field Field, List<Column> Columns)> Find(
        Table table, FieldLocation location, List<string[]> comments)
    {
        Dictionary<string, Field> noted = Notes(table.Name, location, comments);
        List<Column> plain = table.Columns.FindAll(column => column.Property.CountType is null);
        for (int i = 0, width; i < plain.Count; i += width)
        {
            Property first = plain[i].Property;
            if (!noted.TryGetValue(first.Name, out Field? field) || field.Components > plain.Count - i)
            {
                (string? name, string[]? parts) = Array.Find(Customary, entry => Follow(plain, i, entry.Properties, noted));
                field = new(name ?? first.Name, location, parts?.Length ?? 1, first.Type, default);
            }
            width = field.Components;
            yield return (field, plain.GetRange(i, width));
        }
    }

    private static bool Follow(List<Column> columns, int start, string[] names, Dictionary<string, Field> noted) =>
        start + names.Length <= columns.Count && names.Index().All(pair =>
            columns[start + pair.Index].Property is var property && property.IsNamed(pair.Item) &&
            property.Type == columns[start].Property.Type && !noted.ContainsKey(property.Name));

    private static Dictionary<string, Field> Notes(string element, FieldLocation location, List<string[]> comments)
    {
        Dictionary<string, Field> noted = [];
        foreach (string[] words in comments)
        {
            if (words is [NoteLines.Mark, _, _, _, _, _, ..] && words[1] == element &&
                int.TryParse(words[3], CultureInfo.InvariantCulture, out int components) && components > 0 &&
                Enum.TryParse(words[4], out NumberType type) && Enum.IsDefined(type) &&
                Enum.TryParse(words[5], out TransferRule rule) && Enum.IsDefined(rule))
            {
                string name = words.Length > 6 ? Uri.UnescapeDataString(words[6]) : "";
                noted[words[2]] = new(name, location, components, type, default) { Rule = rule };
            }
        }
        return noted;
    }
}
