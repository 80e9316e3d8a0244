namespace MeshHub.Formats.Nastran;

/// <summary>
/// Writes a whole deck for an edited mesh. Every kind of statement amends a draft; then the deck's text is copied, with the
/// included files in their places, except where the draft says otherwise. Children stand where their parent stood, and new
/// grids follow the last old one.
/// </summary>
internal sealed class ModelWriter(BulkModel model, Mesh mesh, FieldFormat asked, OutputFile file)
{
    private readonly BulkIndex index = model.Index;
    private readonly Transcript text = model.Index.Text;
    private readonly Draft draft = new(model.Index, mesh, file);
    private readonly Emitter output = new(file.Stream);

    private CardPrinter Printer => field ??= new(output, asked);

    private NoteLines Notes => field ??= new(output, "$ ");

    public void Write()
    {
        index.Needs.Require(draft.Now);
        foreach (IStatements statements in draft.Now.IsUnchanged ? [] : model.Statements)
            statements.Amend(draft);
        var hanging = new HangingCards(draft);
        var grids = new GridCards(draft);
        Entry? lastGrid = text.Entries.FindLast(entry => entry.Name == "GRID");
        bool isReplaced = false;
        for (int line = 0; line <= text.Count; line++)
        {
            if (line == index.Control.Start)
                draft.Commands.ForEach(command => output.Line(command));
            if (line == text.BulkEnd)
            {
                WriteNewGroups();
                hanging.Write(Notes, Printer, lastGrid?.Layout ?? asked);
            }
            if (line == text.Count)
                break;
            Entry? entry = text.OwnerOf(line);
            if (line == entry?.FirstLine)
                isReplaced = WriteReplacement(entry, grids);
            if (entry is null || !isReplaced)
                Copy(line, hanging.IsRewritten);
            if (line != entry?.LastLine)
                continue;
            foreach (NewCard card in draft.AdditionsTo(entry))
                Printer.Print(card.Name, card.Fields, entry.Layout);
            if (entry == lastGrid)
                grids.WriteNew(output, asked, entry.Layout);
        }
        output.Flush();
        NameLosses(Printer.Rounded + grids.Rounded);
    }

    // An INCLUDE becomes a comment, and our notes on the hanging nodes go with their constraints.
    private void Copy(int line, bool dropsNotes)
    {
        if (draft.Lines.TryGetValue(line, out string[]? lines))
        {
            WriteComment(line);
            Array.ForEach(lines, replacement => output.Line(replacement));
        }
        else if (text.NoteAt(line) is not CommentKind.LeftOut and var note && !(dropsNotes && note == CommentKind.HangingNote))
        {
            if (note != CommentKind.Foreign)
                Notes.StateVersion();
            output.Raw(text.IsInclude(line) ? "$ "u8 : default).Raw(text[line]).Line();
        }
    }

    private void WriteComment(int line)
    {
        if (text[line][text.ContentOf(line).Length..] is [_, ..] comment)
            output.Raw(comment).Line();
    }

    private bool WriteReplacement(Entry entry, GridCards grids)
    {
        int cell = BulkIndex.IsCell(entry) ? index.CellOfElement[entry.Ordinal] : -1;
        IEnumerable<NewCard>? cards = entry.Name == "GRID" ? grids.ReplacementOf(entry)
            : cell >= 0 && !draft.Now.IsIntact(cell) ? model.Elements.CardsFor(cell, draft)
            : draft.ReplacementOf(entry);
        if (cards is null)
            return false;
        for (int line = entry.FirstLine; line <= entry.LastLine; line++)
        {
            if (text.OwnerOf(line) == entry)
                WriteComment(line);
        }
        foreach (NewCard card in cards)
            Printer.Print(card.Name, card.Fields, entry.Layout);
        return true;
    }

    private static (string, GroupKind, int?, string) KeyOf(Group group) => (group.Name, group.Kind, group.Tag, group.Role);

    // The groups that stages have made become sets, since the elements have their properties already.
    private void WriteNewGroups()
    {
        HashSet<(string, GroupKind, int?, string)> known = [.. index.Source.Groups.Select(KeyOf)];
        long id = index.Named("SET1 SET2 SET3 SET").Where(set => set.IsInt(0)).Select(set => set.Int(0)).DefaultIfEmpty().Max();
        foreach (Group group in draft.Mesh.Groups.Where(group => !Deck.IsImplied(group) && !known.Contains(KeyOf(group))))
        {
            bool ofPoints = group.Kind == GroupKind.Points;
            long[] members =
                [.. ofPoints ? group.Members.Select(draft.Grid) : group.Members.Where(IsWritten).Select(draft.Element)];
            if (members.Length == 0)
                continue;
            Notes.Write($"set {++id} {GroupNote.Of(group)}");
            Printer.Print("SET3", [id, ofPoints ? "GRID" : "ELEM", .. Datum.Of(members)], FieldFormat.Small);
        }
    }

    private bool IsWritten(int cell) => draft.Now.Lineage.CellOrigins[cell] is >= 0 and var origin &&
        index.Source.Cells.TypeOf(origin).Dimension == draft.Mesh.Cells.TypeOf(cell).Dimension;

    private void NameLosses(int rounded)
    {
        if (rounded > 0)
            file.Lose($"{rounded} numbers are rounded to a field of 8 characters; --nastran-field free keeps every digit");
        if (Enumerable.Range(0, draft.Mesh.Cells.Count).Count(cell => !IsWritten(cell)) is > 0 and var count)
            file.Lose($"{count:N0} cells that the run has added are left out, since the model has no property for them");
        HashSet<(string, GroupKind, int?, string)> present = [.. draft.Mesh.Groups.Select(KeyOf)];
        string[] gone = [.. index.Source.Groups.Where(group => !Deck.IsImplied(group) && !present.Contains(KeyOf(group)))
            .Select(group => $"'{group.Label}'")];
        if (gone.Length > 0 && !draft.Now.Lineage.HasLostCells)
            file.Lose($"the deck keeps its properties and sets {string.Join(", ", gone.Take(12))}, which its cards may name");
    }
}
