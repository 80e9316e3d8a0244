namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Writes the passages that define nodes and elements. A record that still holds keeps its text. Children stand where their
/// parent stood, or in a further block if their type is another; new nodes join the largest block of their scope.
/// </summary>
internal sealed class MeshPassages
{
    private readonly DeckIndex index;
    private readonly Transcript text;
    private readonly Draft draft;
    private readonly Succession now;
    private readonly Naming names;

    // For the largest passage of nodes in each scope: the new nodes, and whether they can go under its keyword.
    private readonly Dictionary<Passage, (int[] Points, bool Join)> newNodes = [];
    private readonly int decimals;

    public MeshPassages(DeckModel model, Draft draft)
    {
        (index, text, this.draft, now, names) = (model.Index, model.Text, draft, draft.Now, draft.Names);
        decimals = Math.Clamp(13 - (int)Math.Ceiling(Math.Log10(Box.Of(now.Mesh.Points).Diagonal + double.Epsilon)), 0, 15);
        SpellsOut = (draft.IsRewriting || draft.Solver.Dialect == Dialect.Calculix ||
            !now.Mesh.Points.IsSameAs(now.Source.Points)) &&
            model.Passages.Exists(passage => passage.Keyword.Name is "SYSTEM" or "NGEN" or "NFILL" or "ELGEN" ||
                (passage.Keyword.Name == "NODE" && passage.Keyword.Choice("SYSTEM") is not ("" or ['R', ..])));
        foreach (var fresh in Enumerable.Range(0, now.Origins.Length).Where(point => now.Origins[point] < 0)
            .GroupBy(names.ScopeOfPoint))
        {
            // An instance may add nodes to those of its part, but the part's elements cannot use them.
            Passage main = model.Passages.Where(passage => passage.Meaning == Meaning.Nodes && passage.Scope == fresh.Key)
                .MaxBy(passage => (passage.Block.Scope == fresh.Key.Scope.Part, passage.Block.EndNode - passage.Block.FirstNode))
                ?? model.Passages.FindLast(p => p.Meaning == Meaning.Nodes)!;
            newNodes[main] = ([.. fresh], main.Keyword.Name == "NODE" &&
                (SetOf(main) is not { } set || (!set.IsUnhung && !fresh.Except(draft.Members(set)).Any())));
            if (fresh.Key.Scope.HasNormals)
                draft.Lose(main, "new nodes get no normal of their own, so the solver works those out");
        }
        if (names.IsFlattening && index.Scopes.SelectMany(scope => scope.Scope.Foreign).FirstOrDefault() is { } foreign)
            throw foreign.Keyword.Place.Error(
                "these elements are no cells to MeshHub, so the deck cannot be written without its parts");
        foreach (Passage passage in model.Passages.Where(passage => SpellsOut && passage.Keyword.Name == "SYSTEM"))
            draft.Drop(passage);
    }

    /// <summary>Whether local systems and generated nodes and elements give way to plain lists.</summary>
    public bool SpellsOut { get; }

    /// <summary>The set that a passage of nodes, elements or members adds to, if any.</summary>
    public DeckSet? SetOf(Passage passage)
    {
        SetKind kind = passage.Meaning == Meaning.Nodes || passage.Keyword.Name == "NSET" ? SetKind.Nset : SetKind.Elset;
        return passage.Keyword[kind == SetKind.Nset ? "NSET" : "ELSET"] is { Length: > 0 } name
            ? index.Find(passage.Scope, kind, name) : null;
    }

    /// <summary>The present points or cells that a passage will put in the set of its own parameter.</summary>
    public IEnumerable<int> Defined(Passage passage) => passage.Keyword.Name switch
    {
        "NODE" => NodesOf(passage).Concat(newNodes.GetValueOrDefault(passage) is (var points, true) ? points : []),
        "ELEMENT" => now.ChildrenOf(CellsOf(passage)),
        _ => [],
    };

    /// <summary>Writes a passage of nodes, up to a line. <paramref name="header"/> writes its keyword.</summary>
    public void WriteNodes(Passage passage, int end, Emitter output, Action<Dictionary<string, string?>> header)
    {
        bool isGenerated = SpellsOut && passage.Keyword.Name != "NODE";
        if (isGenerated)
            output.Line("*NODE");
        else
            header(SpellsOut && passage.Keyword.Has("SYSTEM") ? new() { ["SYSTEM"] = null } : []);
        foreach (int line in BodyOf(passage, end))
        {
            DataLine data = text.Fields(line);
            int source = text.KindOf(line) == LineKind.Data && passage.Keyword.Name == "NODE" && data.HasMore
                ? passage.Scope.Nodes[data.ReadInt()] : -1;
            int point = source < 0 ? -1 : now.Heir(source);
            if (source < 0 && !(isGenerated && text.KindOf(line) == LineKind.Data))
                ModelWriter.Copy(text, line, draft, output);
            else if (point < 0 || now.Mesh.PointNumber(point) != now.Source.PointNumber(source))
                continue;
            else if (SpellsOut || now.Mesh.Points[point] != now.Source.Points[source] ||
                (names.IsFlattening && !IsInPlace(source)))
                WriteNode(point, output);
            else
                output.Raw(text[line]).Line();
        }
        foreach (int point in isGenerated ? NodesOf(passage) : [])
            WriteNode(point, output);
        if (!newNodes.TryGetValue(passage, out (int[] Points, bool Join) fresh))
            return;
        if (!fresh.Join)
            output.Line("*NODE");
        output.Rows(fresh.Points.Length, (rows, start, stop) =>
        {
            foreach (int point in fresh.Points.AsSpan(start..stop))
                WriteNode(point, rows);
        });
    }

    /// <summary>Writes a passage of elements, up to a line. <paramref name="header"/> writes its keyword.</summary>
    public void WriteElements(Passage passage, int end, Emitter output, Action<Dictionary<string, string?>> header)
    {
        bool isGenerated = passage.Keyword.Name != "ELEMENT";
        ILookup<ElementType, int> cells = now.ChildrenOf(CellsOf(passage)).ToLookup(draft.TypeOf);
        ElementRun? run = passage.Scope.Scope.Runs.ElementAtOrDefault(passage.Block.FirstRun < passage.Block.EndRun
            ? passage.Block.FirstRun : -1);
        ElementType? given = run?.Type;
        bool hasForeign = passage.Scope.Scope.Foreign.Exists(element => element.Keyword == passage.Keyword);
        void Start(ElementType? type)
        {
            if (type is { IsCollapsed: true } && draft.IsRewriting)
                output.Lines([Conventions.NoteStart + Conventions.PyramidNote], draft.Notes);
            if (type is not null && (draft.IsRewriting || type != given) &&
                draft.Types.NoteOn(run?.Retyping?.Former ?? given, type) is { } note)
                output.Lines([Conventions.NoteStart + note], draft.Notes);
            if (isGenerated && SpellsOut)
                output.Line($"*ELEMENT, TYPE={type!.Name}");
            else
                header(type is null || type.Name == given?.Name ? [] : new() { ["TYPE"] = type.Name });
        }

        ElementType? main = cells.Select(kind => kind.Key).FirstOrDefault(type => type.Cell == given?.Cell);
        main = isGenerated && SpellsOut ? null : main ?? (hasForeign ? null : cells.FirstOrDefault()?.Key);
        if (main is not null || hasForeign || given is null || (isGenerated && !SpellsOut) || !CellsOf(passage).Any())
            Start(main);
        bool keepsRecord = true;
        foreach (int line in BodyOf(passage, end))
        {
            DataLine data = text.Fields(line);
            if (text.KindOf(line) == LineKind.Data && data.HasMore)
            {
                int cell = !isGenerated && DataLine.IsInt(data.Read(), out int number) && given is not null
                    ? index.Cell(passage.Scope, number) : -1;
                keepsRecord = cell < 0 ? !(isGenerated && SpellsOut)
                    : now.IsIntact(cell) && !names.IsFlattening && draft.TypeOf(now.Children(cell)[0]) == main &&
                    main!.Slots.Length == given!.Slots.Length;
                foreach (int child in keepsRecord || cell < 0 ? default : now.Children(cell))
                {
                    if (cells.Count == 1 ? main is not null : draft.TypeOf(child) == main)
                        WriteElement(child, main!, passage, output);
                }
            }
            if (keepsRecord || text.KindOf(line) is not (LineKind.Data or LineKind.Continuation))
                ModelWriter.Copy(text, line, draft, output);
        }
        foreach (var kind in cells.Where(kind => kind.Key != main && (!isGenerated || SpellsOut)))
        {
            Start(kind.Key);
            foreach (int cell in kind)
                WriteElement(cell, kind.Key, passage, output);
        }
    }

    private IEnumerable<int> BodyOf(Passage passage, int end) =>
        Enumerable.Range(passage.Block.FirstLine, end - passage.Block.FirstLine)
            .Where(line => text.KindOf(line) != LineKind.Header);

    private IEnumerable<int> NodesOf(Passage passage) =>
        Enumerable.Range(passage.Block.FirstNode, passage.Block.EndNode - passage.Block.FirstNode)
        .Select(k => passage.Scope.Nodes[passage.Scope.Scope.NodeNumbers[k]])
        .Where(source => now.Heir(source) >= 0 && now.Mesh.PointNumber(now.Heir(source)) == now.Source.PointNumber(source))
        .Select(now.Heir);

    private IEnumerable<int> CellsOf(Passage passage) => passage.Scope.Scope.Runs[passage.Block.FirstRun..passage.Block.EndRun]
        .SelectMany(run => run.Numbers).Select(number => index.Cell(passage.Scope, number));

    // Whether a node of a part has the same number and coordinates in a flat deck.
    private bool IsInPlace(int source) => index.ScopeOfPoint(source).Scope.Placement == default &&
        index.NodeNumber(source) == now.Source.PointNumber(source);

    // Rounding off what the way back from the assembly adds lets equal instances share their part.
    private void WriteNode(int point, Emitter output)
    {
        Vec3 at = now.Mesh.Points[point];
        if (names.KeepsParts && names.ScopeOfPoint(point).Scope is var scope && scope.Placement != default)
            at = scope.Unplaced(at);
        if (names.KeepsParts && index.Scopes.Length > 2 && decimals < 15)
            at = new(Math.Round(at.X, decimals) + 0.0, Math.Round(at.Y, decimals) + 0.0, Math.Round(at.Z, decimals) + 0.0);
        output.Node(names.NodeNumber(point), at);
    }

    private void WriteElement(int cell, ElementType type, Passage passage, Emitter output)
    {
        ReadOnlySpan<int> nodes = now.Mesh.Cells[cell], slots = type.Slots;
        output.Number(names.ElementNumber(cell));
        for (int k = 0; k < slots.Length; k++)
        {
            output.Text(',').Text(k == Records.FieldsOnLine - 1 ? '\n' : ' ');
            if (names.KeepsParts && names.ScopeOfPoint(nodes[slots[k]]) != passage.Scope)
                output.Text(names.Node(nodes[slots[k]], passage));
            else
                output.Number(names.NodeNumber(nodes[slots[k]]));
        }
        int origin = now.Lineage.CellOrigins[cell];
        if (type.Cell.Dimension == 1 && index.RunOf(origin).Surplus is { Count: > 0 } surplus &&
            surplus.TryGetValue((int)index.ElementNumber(origin), out int number) &&
            passage.Scope.Nodes[number] is >= 0 and var third)
            output.Text(", ").Number(names.NodeNumber(now.Heir(third)));
        output.Line();
    }
}
