using System.Text;

namespace MeshHub.Hosting;

/// <summary>
/// The variables of a pipeline file. They are filled into values after the YAML is parsed, so a value cannot change the
/// file's structure. The built-in ones are known only later, and stay in the text until <see cref="Fill"/> is called.
/// </summary>
internal sealed class Variables
{
    /// <summary>The built-in variables: the input's name, the round of a repeat, and the two files of an exec.</summary>
    public const string Name = "name", Round = "round", MeshFile = "mesh", ResultFile = "result";

    // Variables that each use the one before twice would otherwise grow without bound.
    private const int MostCharacters = 4 << 20;

    private readonly Dictionary<string, string?> values = [];
    private readonly HashSet<string> given = [], known = [];
    private long characters;

    public Variables(IEnumerable<Setting> overrides)
    {
        foreach (Setting setting in overrides)
        {
            values[setting.Name] = setting.Value;
            given.Add(setting.Name);
        }
    }

    public static string Fill(string text, string name, string value) =>
        text.Replace("${" + name + "}", value, StringComparison.Ordinal);

    /// <summary>Adds one of the file's variables. Without a default it must be given.</summary>
    public void Declare(string name, string? value)
    {
        known.Add(name);
        values.TryAdd(name, value);
    }

    /// <summary>
    /// Replaces each <c>${variable}</c>, except the built-in ones in <paramref name="late"/>. <c>$${</c> stands for <c>${</c>.
    /// </summary>
    public string Expand(string text, string place, IReadOnlyList<string> late)
    {
        var result = new StringBuilder();
        int at = 0;
        for (int start; (start = text.IndexOf("${", at, StringComparison.Ordinal)) >= 0;)
        {
            result.Append(text, at, start - at);
            if (start > at && text[start - 1] == '$')
            {
                result.Append('{');
                at = start + 2;
                continue;
            }
            at = text.IndexOf('}', start) + 1;
            string value = at > 0
                ? ValueOf(text[(start + 2)..(at - 1)], place, late)
                : throw new UsageException($"{place}: '${{' has no closing '}}'");
            if ((characters += value.Length) > MostCharacters)
                throw new UsageException($"{place}: the variables expand to more than {MostCharacters:N0} characters");
            result.Append(value);
        }
        return result.Append(text, at, text.Length - at).ToString();
    }

    /// <summary>Refuses a given variable that the file neither declares nor uses, since that is a misspelling.</summary>
    public void RequireAllUsed(string file)
    {
        if (given.FirstOrDefault(name => !known.Contains(name)) is { } stray)
            throw new UsageException($"--set {stray}: {file} has no such variable{Spelling.SuggestOrList(stray, known)}");
    }

    private string ValueOf(string name, string place, IReadOnlyList<string> late)
    {
        if (name != Name && late.Contains(name) && values.ContainsKey(name))
            throw new UsageException($"{place}: '{name}' is built in here; give your own variable another name");
        if (values.TryGetValue(name, out string? value))
        {
            known.Add(name);
            return value
                ?? throw new UsageException($"{place}: the variable '{name}' has no value; give one with --set {name}=VALUE");
        }
        return late.Contains(name)
            ? "${" + name + "}"
            : throw new UsageException($"{place}: there is no variable '{name}'" + name switch
            {
                Round => " outside the stages of a repeat",
                _ when Spelling.Suggest(name, values.Keys.Concat(late)) is { Length: > 0 } suggestion => suggestion,
                _ => $"; declare it under 'variables', or give --set {name}=VALUE",
            });
    }
}
