using System.Globalization;
using System.Text;

namespace MeshHub.Hosting;

/// <summary>Names and values as a user would write them.</summary>
internal static class OptionText
{
    public static string KebabCase(string name)
    {
        var text = new StringBuilder();
        foreach (char letter in name)
            text.Append(char.IsUpper(letter) && text.Length > 0 ? "-" : "").Append(char.ToLowerInvariant(letter));
        return text.ToString();
    }

    /// <summary>"a", "a or b", "a, b or c".</summary>
    public static string Alternatives(string[] words) =>
        words.Length == 1 ? words[0] : $"{string.Join(", ", words[..^1])} or {words[^1]}";

    public static string? Format(object? value) => value switch
    {
        null or false or "" or Array { Length: 0 } => null,
        true => "true",
        Enum choice => KebabCase(choice.ToString()),
        Vec3 v => FormattableString.Invariant($"{v.X},{v.Y},{v.Z}"),
        Array list => string.Join(',', list.Cast<object>().Select(Format)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
