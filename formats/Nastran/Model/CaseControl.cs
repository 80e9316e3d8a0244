using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// A command of case control, joined from its lines and in upper case: <c>KEY(options) = value</c>. Its scope is 0 above the
/// first subcase, and counts subcases and steps from there. It is for plots if it follows OUTPUT(PLOT) or the like.
/// </summary>
internal sealed record Command(string Key, string Value, int Scope, bool IsForPlots, int FirstLine, int LastLine, Place Place)
{
    /// <summary>The letters of the key that a solver goes by.</summary>
    public string Stem => Key[..Math.Min(Key.Length, 4)];

    /// <summary>The value as the number of a set, or 0.</summary>
    public long Number => long.TryParse(Value, CultureInfo.InvariantCulture, out long number) ? number : 0;
}

/// <summary>What executive and case control say: the kind of analysis, and which sets each subcase selects.</summary>
internal sealed partial class CaseControl
{
    private readonly int scopes;
    private readonly Dictionary<long, bool> alwaysSelected = [];

    public CaseControl(Transcript text)
    {
        bool isForPlots = false, isHeat = false;
        for (int line = 0; line < text.BulkStart; line++)
        {
            string Read() =>
                text.IsInclude(line) ? "" : Encoding.Latin1.GetString(text.ContentOf(line)).Trim().ToUpperInvariant();
            int first = line;
            string part = Read();
            var whole = new StringBuilder(part);
            for (bool isText = Heading().IsMatch(part); !isText && whole is [.., ','] && line + 1 < text.BulkStart;)
            {
                line++;
                whole.Append(Read());
            }
            if (Parts().Match(whole.ToString()) is not { Success: true } match)
                continue;
            (string key, string value) = (match.Groups[1].Value, match.Groups[3].Value.Trim());
            isHeat |= (key, value) is ("APP", "HEAT") or ("SOL", "153" or "159" or "NLSCSH" or "NLTCSH");
            isForPlots |= key == "OUTPUT" && match.Groups[2].Success;
            scopes += key is "SUBC" or "STEP" || key.StartsWith("SUBCA", StringComparison.Ordinal) ? 1 : 0;
            Commands.Add(new(key, value, scopes, isForPlots, first, line, text.PlaceOf(first)));
            if (key == "CEND")
            {
                (Start, scopes) = (line + 1, 0);
                Commands.Clear();
            }
        }
        Start = Start == 0 && Commands.Count == 0 ? -1 : Start;
        Command[] analyses = [.. Commands.Where(command => command.Stem == "ANAL")];
        IsThermal = analyses.Length == 0 ? isHeat : analyses.All(kind => kind.Value is "HEAT" or "HSTAT" or "HTRAN" or "NLHEAT");
        ConstraintUnions = Unions(text, "MPCADD");
    }

    public List<Command> Commands { get; } = [];

    /// <summary>The first line of case control; -1 if the deck is bulk data alone.</summary>
    public int Start { get; }

    /// <summary>Whether each grid has a temperature and nothing else.</summary>
    public bool IsThermal { get; }

    /// <summary>The members of each MPCADD.</summary>
    public ILookup<long, long> ConstraintUnions { get; }

    /// <summary>The members of each set that cards such as SPCADD define.</summary>
    public static ILookup<long, long> Unions(Transcript text, string name) => text.Entries
        .Where(entry => entry.Name == name && entry.IsInt(0))
        .SelectMany(entry => entry.Every(1, 1).Where(entry.IsInt).Select(at => (Set: entry.Int(0), Member: entry.Int(at))))
        .Distinct().ToLookup(pair => pair.Set, pair => pair.Member);

    /// <summary>For each subcase, the set that it selects with a command, or 0.</summary>
    public long[] Selected(string key)
    {
        long[] sets = new long[scopes + 1];
        foreach (Command command in Commands.Where(command => command.Key == key))
            sets[command.Scope] = command.Number;
        return scopes == 0 ? sets : [.. sets.Skip(1).Select(set => set > 0 ? set : sets[0])];
    }

    /// <summary>Whether the constraints of an MPC set hold in every subcase.</summary>
    public bool AlwaysSelects(long set) => Start < 0 || (alwaysSelected.TryGetValue(set, out bool known) ? known
        : alwaysSelected[set] = Selected("MPC").All(chosen => chosen == set || ConstraintUnions[chosen].Contains(set)));

    [GeneratedRegex(@"^(SET(?=\s*[0-9])|[A-Z][A-Z0-9]*)\s*(\([^)]*\))?\s*=?(.*)$")]
    private static partial Regex Parts();

    [GeneratedRegex("^(TITL|SUBT|LABE)")]
    private static partial Regex Heading();
}
