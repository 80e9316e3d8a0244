using System.Runtime.CompilerServices;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// Goes through the lines of a deck, joins them into cards, and hands those to a <see cref="BulkData"/>. Executive and case
/// control need not be there; where they are, their lines are cards of no known name, and are forgotten at BEGIN BULK.
/// </summary>
internal sealed class BulkReader(InputFile file)
{
    private readonly BulkData data = new();
    private readonly Card card = new();
    private bool inBulk;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mesh Read()
    {
        using var lines = new DeckLines(file);
        bool ended = false;
        while (!ended && lines.Next(out ReadOnlySpan<byte> line))
        {
            int dollar = line.IndexOf((byte)'$');
            ReadOnlySpan<byte> content = dollar < 0 ? line : line[..dollar];
            int first = content.IndexOfAnyExceptInRange((byte)0, (byte)' ');
            if (first < 0 || content[first] is (byte)'#' or (byte)'/')
            {
                if (first < 0 && dollar >= 0)
                    ReadComment(line[(dollar + 1)..]);
                continue;
            }
            if (!Card.IsContinuation(content))
            {
                FinishCard();
                if ((content[first] | 0x20) is 'b' or 'e' or 'i' && IsStatement(line[first..], lines, ref ended))
                    continue;
            }
            else if (card.Name.Length == 0)
                continue;

            // Case control has lines such as "MPC = 1" and "SET 2 = 1 THRU 9".
            if (inBulk || data.HasGrids || !content.Contains((byte)'='))
                card.Add(content, lines.Place);
        }
        FinishCard();
        if (!data.HasGrids && !inBulk)
            throw file.Error("there is neither a GRID card nor BEGIN BULK, so this is no Nastran bulk data");
        if (inBulk && !ended)
            file.Warn("there is no ENDDATA, so the file may be truncated");
        Mesh mesh = new MeshAssembly(data, file, lines.DistinctBytes).Build();
        data.Tally.Report(file);
        return mesh;
    }

    // A comment may stand inside a card, but one that names the next property must not reach the open one.
    private void ReadComment(ReadOnlySpan<byte> comment)
    {
        if (BulkData.IsProperty(card.Name))
            FinishCard();
        data.Names.Read(comment);
    }

    private void FinishCard()
    {
        if (card.Name.Length > 0)
            data.Add(card);
        card.Close();
    }

    private bool IsStatement(ReadOnlySpan<byte> line, DeckLines lines, ref bool ended)
    {
        if (StartsWith(line, "INCLUDE"))
            lines.Include(IncludedPath(line["INCLUDE".Length..], lines));
        else if (StartsWith(line, "ENDDATA"))
            ended = true;
        else if (!StartsWith(line, "BEGIN"))
            return false;
        else if (data.HasGrids && inBulk && line.Contains((byte)'='))
        {
            file.Warn("skipped the part superelements or modules after the main bulk data, which number their grids anew");
            ended = true;
        }
        else if (!inBulk)
        {
            inBulk = true;
            data.Tally.Forget(BulkData.Skipped);
        }
        return true;
    }

    private static bool StartsWith(ReadOnlySpan<byte> line, string word) =>
        line.Length >= word.Length && Ascii.EqualsIgnoreCase(line[..word.Length], word);

    // A long path between quotes goes on over several lines.
    private static string IncludedPath(ReadOnlySpan<byte> rest, DeckLines lines)
    {
        Place place = lines.Place;
        string text = TextDecoding.Decode(rest).Trim().TrimStart(',', ' ');
        if (text is not ['\'' or '"', ..])
            return text.Split('$')[0].Trim();
        int end;
        for (int count = 0; (end = text.IndexOf(text[0], 1)) < 0; count++)
        {
            if (count == 16 || !lines.Next(out ReadOnlySpan<byte> more))
                throw place.Error("the path after INCLUDE has no closing quote");
            text += TextDecoding.Decode(more).Trim();
        }
        return text[1..end];
    }
}
