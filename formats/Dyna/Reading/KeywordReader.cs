using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dyna;

/// <summary>Goes through the keywords of a deck and its includes, reads those about the mesh, and names the others.</summary>
internal sealed class KeywordReader
{
    private readonly InputFile file;
    private readonly DeckLines lines;
    private readonly Cards cards;
    private readonly NumberedMesh mesh;
    private readonly ElementReader elements;
    private readonly Parts parts;
    private readonly SetReader sets;
    private readonly Includes includes;
    private readonly Dictionary<string, string> metadata = [];

    public KeywordReader(InputFile file, DeckLines lines, Action<string> lose)
    {
        (this.file, this.lines, cards, mesh) = (file, lines, new(lines), new(file, lose));
        (parts, sets, includes) = (new(cards, mesh), new(cards, mesh.Losses), new(file, lines, cards, mesh.Losses));
        elements = new(cards, mesh, parts.OfCells);
    }

    public Mesh Read()
    {
        bool ended = ReadFile();
        mesh.Connect();
        if (!ended)
            file.Warn("it ends before its *END, so it may be truncated");
        parts.Finish(metadata);
        elements.Finish();
        Mesh result = mesh.Build(metadata, built =>
            new SetResolver(built, mesh, sets.All, new(file, lines.DistinctBytes, mesh.Losses), file).Groups());
        result = SectionlessParts.Mark(cards.IsByGmsh ? GmshWedges.Mend(result, file) : result, parts.LacksSection, file);
        return result with { UsedNumbers = mesh.UsedNumbers() };
    }

    // Whether the file has its *END. What follows that is not read.
    private bool ReadFile()
    {
        bool ended = false;
        while (cards.NextKeyword())
        {
            ended |= cards.Keyword == "END";
            if (!ended && !TryRead(cards.Keyword))
                NameSkipped(cards.Keyword);
        }
        return ended;
    }

    // A warning lists only so many names, so the many controls must not crowd out what gives the model its meaning.
    private void NameSkipped(string keyword) => mesh.Losses.Lose(keyword.Split('_')[0] switch
    {
        "LOAD" or "INITIAL" or "BOUNDARY" or "AIRBAG" => "skipped loads, supports and initial conditions",
        "CONSTRAINED" or "CONTACT" or "RIGIDWALL" => "skipped constraints and contacts",
        "MAT" or "EOS" or "SECTION" or "HOURGLASS" or "INTEGRATION" or "DAMPING" => "skipped materials and sections",
        "NODE" or "ELEMENT" or "SET" or "INCLUDE" or "PART" => "skipped all or some of these keywords about the mesh",
        _ => "skipped other keywords",
    }, $"*{keyword}");

    private bool TryRead(string keyword)
    {
        switch (keyword)
        {
            case "KEYWORD" or "KEYWORD_ID" or "COMMENT":
                return true;
            case "TITLE":
                if (cards.Next(out ReadOnlySpan<byte> card) && TextDecoding.Decode(card).Trim() is { Length: > 0 } title)
                    metadata.TryAdd(Deck.Title, title);
                return true;
            case "NODE":
                ReadNodes();
                return true;
            case "PARAMETER" or "PARAMETER_LOCAL" or "PARAMETER_MUTABLE":
                ReadParameters();
                return false;
            default:
                return includes.TryRead(() => ReadFile()) || elements.TryRead() || parts.TryRead() || sets.TryRead();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadNodes()
    {
        (int narrow, int wide) = (cards.Width(DynaFormat.Narrow), cards.Width(DynaFormat.Wide));
        ReadOnlySpan<int> widths = [narrow, wide, wide, wide, narrow];
        Span<double> values = stackalloc double[6];
        Scope scope = cards.Scope;
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            cards.Columns.Reals(card, widths, values);
            var position = new Vec3(values[1], values[2], values[3]);
            mesh.AddNode(cards.Shift(cards.Columns.Whole(values[0]), scope.Offsets.Node),
                scope.Place?.Invoke(position) ?? position);
            if (values[4] != 0 || values[5] != 0)
                mesh.Losses.Lose("skipped the constraints TC and RC of", "*NODE");
        }
    }

    // Up to four pairs on a card. A name starts with the letter of its type.
    private void ReadParameters()
    {
        int width = cards.Width(DynaFormat.Usual);
        while (cards.NextItem(out ReadOnlySpan<byte> card))
        {
            string[] fields = card.Contains((byte)',') ? TextDecoding.Decode(card).Split(',') : new string[8];
            for (int k = 0; k < fields.Length; k++)
                fields[k] = (fields[k] ?? TextDecoding.Decode(card.Cut(k * width, width))).Trim();
            foreach (string[] pair in fields.Chunk(2))
            {
                if (pair is [['R' or 'r' or 'I' or 'i', .. var name], var text] &&
                    NumberText.TryParseReal(System.Text.Encoding.UTF8.GetBytes(text), out double value))
                {
                    cards.Parameters[name.Trim()] = value;
                }
            }
        }
    }
}
