using System.Text;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// The sets of case control. A set lists grids or elements according to the requests that use it, and one that is used for
/// both is written twice. Commands that name single grids keep those.
/// </summary>
internal sealed partial class ControlSets : IStatements
{
    private const int LineLength = 70;
    private static readonly HashSet<string> ForGrids =
        [.. "DISP VECT PRES THER VELO ACCE SPCF MPCF OLOA GPFO GPKE SDIS SVEL SACC SVEC NLLO BCRE BGRE BOUT".Split(' ')];

    private static readonly HashSet<string> ForElements =
        [.. "STRE ELST STRA FORC ELFO ESE EKE EDE FLUX NLST ELSU ENTH HDOT CSTR CFAI".Split(' ')];

    // Their numbers are those of bulk data, frequencies, times, modes or surfaces.
    private static readonly HashSet<string> Others =
    [
        .. ("SET SUBC STEP TITL SUBT LABE LOAD DLOA CLOA SPC MPC METH CMET FMET SMET TEMP TSTE FREQ NLPA NLCN IC NSM SDAM RAND " +
            "DEFO SUPO STAT BCSE BGSE BCON OFRE OTIM OMOD MODE GPST STRF TRIM GUST DESO DESS DESG LINE MAXL SEID SUPE NONL TFL " +
            "SUBS SYM SYMC SYMS REPC").Split(' '),
    ];

    private readonly List<(Command Set, long Id, NumberList? Grids, NumberList? Elements)> sets = [];
    private readonly ILookup<long, Command> users;

    public ControlSets(BulkIndex index)
    {
        List<Command> commands = index.Control.Commands;
        users = commands.Where(command => !Others.Contains(command.Stem) && command.Number > 0)
            .ToLookup(command => command.Number);
        foreach (Command command in commands)
        {
            string[] words = Separators().Split(command.Value);
            if (command.Key == "SET")
                Read(command, words, index);
            else if (command.Key == "PARAM" && words.SkipWhile(word => word.Length == 0).ToArray() is ["GRDPNT", var grid, ..])
                Anchor(command, [grid], index);
            else if (command.Stem is "XYPL" or "XYPR" or "XYPU" or "XYPE" or "XYPA" &&
                command.Value.Split('/', 2) is [var kind, var items])
                ReadCurves(command, kind, Curve().Matches(items).Select(curve => curve.Groups[1].Value), index);
        }
    }

    public void Amend(Draft draft)
    {
        long spare = sets.Select(set => set.Id).Concat(draft.Index.Control.Commands.Where(command => command.Key == "SET")
            .Select(command => IdOf(Separators().Split(command.Value)))).DefaultIfEmpty().Max();
        foreach (var same in sets.GroupBy(set => set.Id))
        {
            long[]? Changed(NumberList? list) => list is null ? null : Lists.Now(list, grows: true, draft);
            List<string> LinesOf(long id, NumberList? list) => list is null ? [] : Lines(id, Changed(list) ?? list.Numbers);
            if (same.All(set => Changed(set.Grids) is null && Changed(set.Elements) is null))
                continue;
            long forElements = same.Any(set => set.Grids is not null && set.Elements is not null) ? ++spare : same.Key;
            foreach ((Command set, long id, NumberList? grids, NumberList? elements) in same)
                draft.Replace(set, [.. LinesOf(id, grids), .. LinesOf(forElements, elements)]);
            foreach (Command request in users[same.Key].Where(user => forElements != same.Key && ForElements.Contains(user.Stem)))
            {
                string text = Encoding.Latin1.GetString(draft.Index.Text.ContentOf(request.LastLine)).TrimEnd();
                draft.Lines[request.LastLine] = [$"{text.TrimEnd("0123456789".ToCharArray())}{forElements}"];
            }
        }
    }

    private static long IdOf(string[] words) =>
        int.TryParse(words[0], System.Globalization.CultureInfo.InvariantCulture, out int id) ? id : 0;

    private static void Anchor(Command command, IEnumerable<string> grids, BulkIndex index) => index.Needs.Anchor(
        grids.Select(grid => index.Grids[IdOf([grid])]).Where(point => point >= 0), command.Place, command.Key);

    private static void ReadCurves(Command command, string kind, IEnumerable<string> items, BulkIndex index)
    {
        if (Separators().Split(kind).Any(word => ForElements.Contains(word[..Math.Min(word.Length, 4)])))
            index.Needs.Forbid(command.Place, $"{command.Key} plots single elements", [], index.Elements.List(items).Items);
        else
            Anchor(command, items, index);
    }

    // The sets of plots and of grid point stresses list elements. One such as 12/T3 lists components of single grids.
    private void Read(Command set, string[] words, BulkIndex index)
    {
        long id = IdOf(words);
        string[] list = [.. words.Skip(1).Where((word, k) => k > 0 || word != "INCLUDE")];
        Command[] requests = set.IsForPlots ? [] : [.. users[id].Where(user => !user.IsForPlots)];
        if (set.Value.Contains('/', StringComparison.Ordinal))
        {
            Anchor(set, list.Select(word => word.Split('/')[0]), index);
            return;
        }
        if (list is ["ALL"] || set.Value.Contains('.', StringComparison.Ordinal))
            return;
        try
        {
            if (requests.FirstOrDefault(user => !ForGrids.Contains(user.Stem) && !ForElements.Contains(user.Stem)) is { } other)
                throw new UnknownMeaningException($"is used by {TextDecoding.Excerpt(other.Key)}, which MeshHub does not know");
            NumberList? grids = requests.Any(user => ForGrids.Contains(user.Stem)) ? index.Grids.List(list) : null;
            NumberList? elements = set.IsForPlots || requests.Any(user => ForElements.Contains(user.Stem))
                ? index.Elements.List(list) : null;
            index.Keep(grids?.Items ?? [], set.Place, $"SET {id}");
            index.Label(elements?.Numbers ?? [], set);
            if (grids is not null || elements is not null)
                sets.Add((set, id, grids, elements));
        }
        catch (UnknownMeaningException unknown)
        {
            index.Forbid(set.Place, $"SET {id} {unknown.Message}", list);
        }
    }

    private static List<string> Lines(long id, long[] numbers)
    {
        long[] sorted = [.. numbers.Order().Distinct()];
        List<string> lines = [$"SET {id} ="];
        for (int i = 0, end; i < sorted.Length; i = end)
        {
            for (end = i + 1; end < sorted.Length && sorted[end] == sorted[end - 1] + 1;)
                end++;
            string item = (end - i > 1 ? $" {sorted[i]} THRU {sorted[end - 1]}" : $" {sorted[i]}") +
                (end < sorted.Length ? "," : "");
            if (lines[^1].Length + item.Length > LineLength)
                lines.Add("   ");
            lines[^1] += item;
        }
        return sorted.Length > 0 ? lines : [];
    }

    [GeneratedRegex(@"[\s,=]+")]
    private static partial Regex Separators();

    [GeneratedRegex(@"(?<![0-9])([0-9]{1,8})\s*\(")]
    private static partial Regex Curve();
}
