using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>Takes the data lines of one keyword.</summary>
internal delegate void DataHandler(DataLine line);

/// <summary>
/// Goes through the lines of a deck and fills a <see cref="Model"/>. Each keyword sets the handler for the data lines after
/// it; an include changes nothing but where lines come from, so it may stand anywhere. Given a transcript, it also keeps the
/// text.
/// </summary>
internal sealed class DeckParser(DeckLines lines, Transcript? transcript)
{
    private const string Skipped = "skipped keywords that are not part of the mesh (--model keeps them)";
    private readonly Model model = new(lines);
    private readonly NoteVersions versions = new();
    private Scope? inner;
    private DataHandler? handler;
    private Keyword? unfinished;
    private ElementRecords? elements;
    private Frame system = Frame.Global;
    private string chosenType = "";
    private (string Type, string Former) retyped;
    private bool sawMesh, hangingFollows, pyramidsFollow;
    private int headerLine;

    private Scope Scope => inner ?? model.Top;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Model Parse(InputFile file)
    {
        while (NextLine(out ReadOnlySpan<byte> line))
        {
            // Our hidden lines are no part of a solver's model.
            transcript?.Add(line, lines.Place);
            if (line.StartsWith(Conventions.Hidden))
            {
                bool isNewer = versions.IsNewer(lines.Current);
                transcript?.MarkLast(isNewer ? LineKind.LeftOut : LineKind.Note);
                line = transcript is null && !isNewer ? line[Conventions.Hidden.Length..] : default;
            }
            while (line is [<= (byte)' ', ..])
                line = line[1..];
            if (line.IsEmpty)
                continue;
            if (line[0] == '*' || unfinished is not null)
                ReadSpecial(line);
            else
                ReadData(line);
        }
        transcript?.End(transcript.Count);
        elements?.End();
        if (inner is not null)
            throw lines.Place.Error($"the deck ends inside '{inner.Name}', without its *END line; it is truncated");
        return sawMesh ? model : throw file.Error("there is no *NODE keyword, so this is no mesh of Abaqus or CalculiX " +
            "(AVS UCD files have the same extension, and are not read)");
    }

    // The last line may be a keyword that still waits for more parameters, and that keyword may be an include.
    private bool NextLine(out ReadOnlySpan<byte> line)
    {
        while (!lines.Next(out line))
        {
            if (unfinished is null)
                return false;
            FinishKeyword();
        }
        return true;
    }

    private void ReadData(ReadOnlySpan<byte> line)
    {
        transcript?.MarkLast(elements?.IsInRecord == true ? LineKind.Continuation : LineKind.Data);
        handler?.Invoke(new(line, lines.Place));
    }

    private void ReadSpecial(ReadOnlySpan<byte> line)
    {
        if (line.StartsWith("**"u8))
        {
            ReadComment(line[2..]);
            return;
        }
        if (unfinished is not null && Keyword.IsContinuation(line))
            unfinished.Continue(new(line, lines.Place));
        else
        {
            FinishKeyword();
            if (line[0] != '*')
            {
                ReadData(line);
                return;
            }
            (unfinished, headerLine) = (new(line, lines.Place), transcript?.Count - 1 ?? 0);
        }
        transcript?.MarkLast(LineKind.Header);

        // Many programs end a keyword line in a comma with nothing to follow, so only the next line tells.
        if (line.TrimEnd(" \t"u8)[^1] != ',' || unfinished["INPUT"] is not null)
            FinishKeyword();
    }

    private void ReadComment(ReadOnlySpan<byte> text)
    {
        if (text.IndexOf("meshhub"u8) < 0)
            return;
        switch (Deck.Words(text))
        {
            case var words when versions.LeavesOut(words, lines.Current):
                transcript?.MarkLast(LineKind.LeftOut);
                break;
            case [NoteLines.Mark, Deck.HangingNote]:
                hangingFollows = true;
                transcript?.MarkLast(LineKind.Note);
                break;
            case [NoteLines.Mark, Conventions.PyramidNote]:
                pyramidsFollow = true;
                transcript?.MarkLast(LineKind.Note);
                break;
            case [NoteLines.Mark, Conventions.UnhungNote, var name]:
                Scope.UnhungSets.Add(name.ToUpperInvariant());
                transcript?.MarkLast(LineKind.Note);
                break;
            case [NoteLines.Mark, Retyping.Note, var type, var former]:
                retyped = (type, former);
                transcript?.MarkLast(LineKind.Note);
                break;
            case [NoteLines.Mark, Conventions.ChosenNote, var type]:
                chosenType = type;
                transcript?.MarkLast(LineKind.LastingNote);
                break;
            case [NoteLines.Mark, "nset" or "elset" or "surface", var name, .. var note] words:
                Scope.Notes[(Enum.Parse<SetKind>(words[1], ignoreCase: true), name.ToUpperInvariant())] = string.Join(' ', note);
                transcript?.MarkLast(LineKind.LastingNote);
                break;
        }
    }

    private void FinishKeyword()
    {
        if (unfinished is not { } keyword)
            return;
        unfinished = null;
        if (keyword.Name == "INCLUDE")
        {
            transcript?.MarkInclude(headerLine);
            lines.Include(keyword.Require("INPUT"));
            return;
        }
        elements?.End();
        elements = null;
        transcript?.End(headerLine);
        (Scope before, int nodes, int runs) = (Scope, Scope.NodeNumbers.Count, Scope.Runs.Count);
        handler = Start(keyword);
        bool hasInput = keyword["INPUT"] is { Length: > 0 } && (handler is not null ||
            (transcript is not null && keyword.Name != "SUBMODEL" &&
            (keyword.Name == "AMPLITUDE" || Grammar.MeaningOf(keyword) > Meaning.Plain)));
        transcript?.Blocks.Add(
            new(keyword, inner ?? before, headerLine, nodes, runs) { IsInlined = hasInput, IsHanging = hangingFollows });
        (chosenType, hangingFollows, pyramidsFollow, retyped) = ("", false, false, default);
        if (hasInput)
            lines.Include(keyword["INPUT"]!);
    }

    private DataHandler? Start(Keyword keyword)
    {
        switch (keyword.Name)
        {
            case "HEADING":
                return line => model.Title = model.Title.Length > 0 ? model.Title : TextDecoding.Decode(line.Text).Trim();
            case "NODE":
                sawMesh = true;
                return NodeKeywords.Node(keyword, Scope, system);
            case "SYSTEM":
                system = Frame.Global;
                return NodeKeywords.LocalSystem(frame => system = frame);
            case "NGEN":
                return NodeKeywords.Generate(keyword, model, Scope, system);
            case "NFILL":
                return NodeKeywords.Fill(keyword, model, Scope);
            case "ELEMENT":
                elements = ElementRecords.Start(keyword, model, Scope, chosenType, pyramidsFollow, retyped);
                return elements.Read;
            case "ELGEN":
                return ElementRecords.Generate(keyword, model, Scope);
            case "NSET" or "ELSET":
                return SetKeywords.Set(keyword, model, Scope);
            case "SURFACE":
                return SetKeywords.Surface(keyword, model, Scope);
            case "EQUATION" when !keyword.Has("REMOVE"):
                return SetKeywords.Equation(model, Scope, hangingFollows);
            case "PART" or "INSTANCE":
                return Enter(keyword);
            case "ENDPART" or "ENDINSTANCE":
                Leave();
                return null;
            case "NCOPY" or "NMAP" or "ELCOPY":
                throw keyword.Place.Error($"{keyword.Title} is not supported; write the deck again with the mesh spelled out");
            case "ASSEMBLY" or "ENDASSEMBLY" or "PREPRINT" or "ENDSTEP":
                return null;
            default:
                model.Tally.Lose(Skipped, keyword.Title);
                model.Analysis |= Grammar.AnalysisOf(keyword.Name);
                if (keyword.Name.EndsWith("SECTION", StringComparison.Ordinal))
                    model.Sections.Add((keyword, Scope));
                return null;
        }
    }

    private DataHandler? Enter(Keyword keyword)
    {
        Leave();
        string name = keyword.Require("NAME");
        if (keyword.Name == "PART")
            inner = new(name);
        else if (model.Parts.TryGetValue(keyword.Require("PART"), out Scope? part))
        {
            model.Spend(64 + part.Size, keyword.Place);
            inner = part.Instantiate(name);
        }
        else
            throw keyword.Place.Error($"the part '{keyword["PART"]}' is not defined");
        if (!(keyword.Name == "PART" ? model.Parts : model.Instances).TryAdd(name, inner))
            throw keyword.Place.Error($"there is already a {keyword.Title} named '{name}'");
        return keyword.Name == "PART" ? null : ReadPlacement;
    }

    // One line for a translation, then one for a rotation: two points on the axis and an angle.
    private void ReadPlacement(DataLine line)
    {
        Vec3 first = line.ReadPoint();
        if (!line.HasMore)
        {
            Scope.Placement = Scope.Placement with { Shift = first };
            return;
        }
        Scope.Placement = (Scope.Placement.Shift, first, (line.ReadPoint() - first).Normalized(), line.ReadReal());
        if (Scope.Placement.Axis == default && Scope.Placement.Degrees != 0)
            throw line.Place.Error("the two points on the axis of rotation are the same");
    }

    private void Leave()
    {
        foreach (ref Vec3 point in CollectionsMarshal.AsSpan(inner?.Points))
            point = inner!.Placed(point);
        (inner, system) = (null, Frame.Global);
    }
}
