namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Writes a whole deck for an edited mesh. Every kind of statement amends a draft; then the deck's text is copied, block by block
/// and with the included files in their places, except where the draft says otherwise.
/// </summary>
internal sealed class ModelWriter(DeckModel model, Mesh mesh, Solver solver, string[] wantedTypes, OutputFile file)
{
    // The parameters that CalculiX must see in full, where a deck has cut them short.
    private static readonly string[] Spelled =
        ["TYPE", "ELSET", "NSET", "NAME", "GENERATE", "MATERIAL", "ORIENTATION", "AMPLITUDE", "INTERACTION", "NLGEOM", "SURFACE"];

    private readonly Transcript text = model.Text;
    private readonly Draft draft = new(model, mesh, solver, wantedTypes, file);
    private readonly ILookup<Block, Passage> passagesOf =
        model.Passages.ToLookup(passage => passage.Block, (IEqualityComparer<Block>)ReferenceEqualityComparer.Instance);

    private MeshPassages MeshText => field ??= new(model, draft);

    /// <summary>Copies a line. An *INCLUDE becomes a comment, and a note of ours goes once the mesh has changed.</summary>
    public static void Copy(Transcript text, int line, Draft draft, Emitter output)
    {
        LineKind kind = text.KindOf(line);
        if (kind == LineKind.LeftOut || (kind == LineKind.Note && draft.IsRewriting))
            return;
        if (kind is LineKind.Note or LineKind.LastingNote)
            draft.Notes.StateVersion();
        output.Raw(kind == LineKind.Include ? "** "u8 : default).Raw(text[line]).Line();
    }

    public void Write()
    {
        if (Math.Max(mesh.UsedNumbers?.Points ?? 0, mesh.UsedNumbers?.Cells ?? 0) > Conventions.HighestNumber &&
            !draft.Now.IsUnchanged)
            throw new MeshHubException(
                $"{file.Name}: the new numbers would pass {Conventions.HighestNumber:N0}, and the model needs the old ones");
        foreach (IStatements statements in model.Statements)
            statements.Amend(draft);
        new SetPassages(model, draft, MeshText).Amend();
        if (draft.Names.IsFlattening)
            new Flattening(model, draft).Amend();
        if (solver.Dialect == Dialect.Calculix)
            CalculixForms.Amend(model, draft);
        AddHangingNodes();
        NameForeignKeywords();

        Emitter output = draft.Output;
        for (int line = 0; line < text.Blocks[0].FirstLine; line++)
            Copy(text, line, draft, output);
        ILookup<Scope, Block> blocksOf = text.Blocks.ToLookup(block => block.Scope);
        foreach (Block block in text.Blocks)
        {
            bool inPart = block.Scope != model.Index.Top.Scope && block.Scope.Part is null && model.Index.HasInstances;
            if (block.Keyword.Name == "PART" && draft.Names.KeepsParts)
                WritePart([.. blocksOf[block.Scope]], output);
            foreach (Passage passage in inPart ? [] : passagesOf[block])
            {
                WritePassage(passage, output);
                foreach (Block own in draft.Names.IsFlattening && block.Keyword.Name == "INSTANCE"
                    ? blocksOf[block.Scope.Part!] : [])
                    WritePassage(passagesOf[own].First(copy => copy.Scope == passage.Scope), output);
            }
        }
        output.Flush();
    }

    private void AddHangingNodes()
    {
        if (!draft.IsRewriting || mesh.Hanging.Count == 0)
            return;
        Array.ForEach(mesh.Cells.OfDimension(mesh.Dimension), cell => draft.TypeOf(cell));
        Passage top = model.Passages.FindLast(passage => passage.Scope == model.Index.Top) ?? model.Passages[^1];
        draft.TailOf(model.Index.Top).AddRange(
            Records.Hanging(mesh.Hanging, draft.Types.Freedoms(mesh.Dimension), point =>
                draft.Names.Node(point, top), draft.Axes.At));
    }

    private void NameForeignKeywords()
    {
        string[] lacking = [.. model.Passages.Where(passage => !draft[passage].IsDropped && passage.Keyword.Name != "PREPRINT" &&
            passage.Meaning is not (Meaning.Nodes or Meaning.Elements) && Grammar.Lacks(solver.Dialect, passage.Keyword.Name))
            .Select(passage => TextDecoding.Excerpt(passage.Keyword.Title)).Distinct()];
        if (lacking.Length > 0)
            file.Lose($"{solver.Name} has no {string.Join(", ", lacking)}, so it will pass over or refuse that part of " +
                "the model");
    }

    // Instances that a run has treated alike go on sharing their part. Each other one gets a copy under a new name.
    private void WritePart(Block[] blocks, Emitter output)
    {
        List<(byte[] Text, string Name)> versions = [];
        HashSet<string> taken = new(text.Blocks.Where(block => block.Keyword.Name == "PART").Select(block => block.Scope.Name),
            StringComparer.OrdinalIgnoreCase);
        foreach (Passage start in passagesOf[blocks[0]])
        {
            using var body = new MemoryStream();
            var lines = new Emitter(body);
            Array.ForEach(blocks[1..], block =>
                WritePassage(passagesOf[block].First(passage => passage.Scope == start.Scope), lines));
            lines.Flush();
            byte[] bytes = body.ToArray();
            int version = versions.FindIndex(known => known.Text.AsSpan().SequenceEqual(bytes));
            if (version < 0)
            {
                version = versions.Count;
                versions.Add((bytes, version == 0 ? ""
                    : SetWriter.SafeName($"{blocks[0].Scope.Name}_{start.Scope.Scope.Name}", taken)));
                if (version > 0)
                    draft.SetParameter(start, "NAME", versions[version].Name);
                WritePassage(start, output);
                output.Raw<byte>(bytes);
            }
            if (version > 0)
                draft.SetParameter(model.Passages.Find(p => p.Scope == start.Scope && p.Keyword.Name == "INSTANCE")!, "PART",
                    versions[version].Name);
        }
        for (int line = blocks[0].FirstLine; versions.Count == 0 && line < blocks[^1].EndLine; line++)
            Copy(text, line, draft, output);
    }

    // The comments after the last data line are mostly about the next keyword, so new lines come before them.
    private void WritePassage(Passage passage, Emitter output)
    {
        Changes changes = draft[passage];
        int end = passage.Block.EndLine;
        while (text.KindOf(end - 1) is not (LineKind.Header or LineKind.Data or LineKind.Continuation) &&
            !(text[end - 1].Trim(" \t"u8).IsEmpty && passage.Meaning == Meaning.Plain))
            end--;
        output.Lines(changes.Before, draft.Notes);
        if (passage.Meaning == Meaning.Nodes)
            MeshText.WriteNodes(passage, end, output, more => WriteHeader(passage, more, output));
        else if (passage.Meaning == Meaning.Elements)
            MeshText.WriteElements(passage, end, output, more => WriteHeader(passage, more, output));
        else
            WriteLines(passage, end, output);
        output.Lines(changes.After, draft.Notes);
        for (int line = end; line < passage.Block.EndLine; line++)
            Copy(text, line, draft, output);
    }

    private void WriteLines(Passage passage, int end, Emitter output)
    {
        Changes changes = draft[passage];
        if (!changes.IsDropped)
            WriteHeader(passage, [], output);
        for (int line = passage.Block.FirstLine; line < end; line++)
        {
            if (text.KindOf(line) == LineKind.Header || (changes.IsDropped && text.KindOf(line) == LineKind.Data))
                continue;
            if (changes.Replaced.TryGetValue(line, out List<string>? lines))
                lines.ForEach(replacement => output.Line(replacement));
            else
                Copy(text, line, draft, output);
            changes.Inserted.GetValueOrDefault(line)?.ForEach(insertion => output.Line(insertion));
        }
        changes.Appended.ForEach(line => output.Line(line));
    }

    private void WriteHeader(Passage passage, Dictionary<string, string?> more, Emitter output)
    {
        Keyword keyword = passage.Keyword;
        Dictionary<string, string?> changed = new(draft[passage].Parameters.Concat(more).DistinctBy(pair => pair.Key));
        if (passage.Block.IsInlined)
            changed["INPUT"] = null;
        bool forCalculix = solver.Dialect == Dialect.Calculix, isShort = forCalculix &&
            Keyword.Squeezed(keyword.Title[1..]) != keyword.Name;
        foreach ((string name, _, string value) in forCalculix ? keyword.Parameters : [])
        {
            if (name.Length > 2 && !Spelled.Contains(name) &&
                Array.Find(Spelled, whole => Keyword.Abbreviates(name, whole)) is { } whole)
                changed.TryAdd(whole, value);
        }
        int[] lines = [.. Enumerable.Range(passage.Block.FirstLine, passage.Block.EndLine - passage.Block.FirstLine)
            .TakeWhile(line => text.KindOf(line) != LineKind.Data).Where(line => text.KindOf(line) == LineKind.Header)];
        if (changed.Count == 0 && !isShort && !(forCalculix && lines.Length > 1))
        {
            Array.ForEach(lines, line => Copy(text, line, draft, output));
            return;
        }
        output.Text(isShort ? "*" + keyword.Name : keyword.Title);
        foreach ((string name, string written, _) in keyword.Parameters)
        {
            if (changed.Keys.FirstOrDefault(whole => Keyword.Abbreviates(name, whole)) is not { } key)
                output.Text(", ").Text(written);
            else if (changed[key] is { } value)
                output.Text(", ").Text(key == name ? written.Split('=')[0] : key)
                    .Text(value.Length > 0 ? "=" + Naming.Quoted(value) : "");
        }
        foreach ((string name, string? value) in changed.Where(pair => pair.Value is not null && !keyword.Has(pair.Key)))
            output.Text($", {name}={Naming.Quoted(value!)}");
        output.Line();
    }
}
