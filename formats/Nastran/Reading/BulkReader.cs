using System.Runtime.CompilerServices;
using System.Text;

namespace MeshHub.Formats.Nastran;

/// <summary>
/// Goes through the lines of a deck, joins them into cards, and hands those to a <see cref="BulkData"/>. Executive and case
/// control need not be there; where they are, their lines are cards of no known name, and are forgotten at BEGIN BULK.
/// For a model, every line and card also goes into a <see cref="Transcript"/>.
/// </summary>
internal sealed class BulkReader(InputFile file, Transcript? transcript)
{
    private readonly BulkData data = new();
    private readonly Card card = new();
    private bool inBulk;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Mesh Read(Action<string> lose)
    {
        using var lines = new DeckLines(file);
        bool ended = false;
        while (!ended && lines.Next(out ReadOnlySpan<byte> line))
        {
            transcript?.Add(line, lines.Place);
            int dollar = line.IndexOf((byte)'$');
            ReadOnlySpan<byte> content = dollar < 0 ? line : line[..dollar];
            int first = content.IndexOfAnyExceptInRange((byte)0, (byte)' ');
            if (first < 0 || content[first] is (byte)'#' or (byte)'/')
            {
                if (first < 0 && dollar >= 0)
                    ReadComment(line[(dollar + 1)..], lines.Current);
                continue;
            }
            if (!Card.IsContinuation(content))
            {
                FinishCard();
                data.Names.StartCard(lines.Current);
                if ((content[first] | 0x20) is 'b' or 'e' or 'i' && IsStatement(line[first..], lines, ref ended))
                    continue;
            }
            else if (card.Name.Length == 0)
                continue;

            // Case control has lines such as "MPC = 1" and "SET 2 = 1 THRU 9".
            if (inBulk || data.HasGrids || !content.Contains((byte)'='))
            {
                card.Add(content, lines.Place);
                transcript?.Claim();
            }
        }
        FinishCard();
        if (!data.HasGrids && !inBulk)
            throw file.Error("there is neither a GRID card nor BEGIN BULK, so this is no Nastran bulk data");
        if (inBulk && !ended)
            file.Warn("there is no ENDDATA, so the file may be truncated");
        var assembly = new MeshAssembly(data, file, lines.DistinctBytes);
        if (transcript is null)
        {
            Mesh bare = assembly.Build(null);
            data.Tally.Report(file, lose);
            return bare;
        }

        // The text keeps whatever the mesh has no place for.
        transcript.BulkEnd = transcript.Count - (ended ? 1 : 0);
        while (lines.Next(out ReadOnlySpan<byte> line))
            transcript.Add(line, lines.Place);
        var control = new CaseControl(transcript);
        Mesh mesh = assembly.Build(control);
        return mesh with { Lineage = new(mesh, new BulkModel(new(transcript, data, mesh, control))) };
    }

    // A comment may stand inside a card, but one that names the next property must not reach the open one.
    private void ReadComment(ReadOnlySpan<byte> comment, InputFile source)
    {
        if (Leftovers.IsProperty(card.Name))
            FinishCard();
        if (data.Names.Read(comment, source) is not CommentKind.Foreign and var kind)
            transcript?.MarkNote(kind);
    }

    private void FinishCard()
    {
        if (card.Name.Length > 0)
        {
            (int elements, int constraints) = (data.ElementNumbers.Count, data.Constraints.Count);
            data.Add(card);
            transcript?.Close(card, data.ElementNumbers.Count > elements ? elements
                : data.Constraints.Count > constraints ? constraints : -1);
        }
        card.Close();
    }

    private bool IsStatement(ReadOnlySpan<byte> line, DeckLines lines, ref bool ended)
    {
        if (StartsWith(line, "INCLUDE"))
        {
            transcript?.MarkInclude();
            lines.Include(IncludedPath(line["INCLUDE".Length..], lines));
        }
        else if (StartsWith(line, "ENDDATA"))
            ended = true;
        else if (!StartsWith(line, "BEGIN"))
            return false;
        else if (data.HasGrids && inBulk && line.Contains((byte)'='))
        {
            data.Tally.Lose("skipped what follows the main bulk data and numbers its grids anew",
                "part superelements or modules");
            transcript?.Parts = lines.Place;
            ended = true;
        }
        else if (!inBulk)
        {
            inBulk = true;
            if (data.HasGrids)
                return true;
            data.Tally.Forget(BulkData.Skipped);
            data.Leftovers = new();
            transcript?.BeginBulk();
        }
        return true;
    }

    private static bool StartsWith(ReadOnlySpan<byte> line, string word) =>
        line.Length >= word.Length && Ascii.EqualsIgnoreCase(line[..word.Length], word);

    // A long path between quotes goes on over several lines.
    private string IncludedPath(ReadOnlySpan<byte> rest, DeckLines lines)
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
            transcript?.Add(more, lines.Place);
            transcript?.MarkInclude();
            text += TextDecoding.Decode(more).Trim();
        }
        return text[1..end];
    }
}
