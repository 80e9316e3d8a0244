using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>One option as a user gave it, on a command line, in a pipeline file or in code. Repeat it to give a list.</summary>
/// <param name="Name">The option's name without dashes: "min-angle".</param>
/// <param name="Value">The value as text.</param>
public sealed record Setting(string Name, string Value)
{
    /// <summary>Where it was written, as "file:line:column", for messages.</summary>
    internal string? Place { get; init; }

    /// <summary>The folder that a relative path in it starts from; null for the working directory.</summary>
    internal string? Folder { get; init; }

    /// <summary>Lets a pair stand for a setting: <c>("levels", 2)</c>.</summary>
    public static implicit operator Setting((string Name, object Value) pair) =>
        new(pair.Name, pair.Value is Vec3 or Enum or Array
            ? OptionText.Format(pair.Value) ?? ""
            : Convert.ToString(pair.Value, CultureInfo.InvariantCulture) ?? "");

    /// <summary>The value as a path. A pipeline file written on Windows works elsewhere too.</summary>
    internal string AsPath() => Folder is null || Value == "-" ? Value : Path.Combine(Folder, Value.Replace('\\', '/'));

    /// <summary>Some settings, and those of the others that are on another topic. Text and binary are one choice.</summary>
    internal static Setting[] Override(IReadOnlyList<Setting> others, IReadOnlyList<Setting> winners)
    {
        static string Topic(Setting setting) => setting.Name == "ascii" ? "binary" : setting.Name;
        return [.. winners,
            .. others.Where(other => other.Name == "plugins" || winners.All(winner => Topic(winner) != Topic(other)))];
    }

    internal static Setting[] Rewrite(IReadOnlyList<Setting> settings, Func<string, string> change) =>
        [.. settings.Select(setting => setting with { Value = change(setting.Value) })];

    internal UsageException Error(string cause) => new(Place is null ? $"--{Name}: {cause}" : $"{Place}: {Name}: {cause}");

    internal static string Prefix(string? place) => place is null ? "" : place + ": ";
}
