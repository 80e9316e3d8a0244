namespace MeshHub.Formats.Abaqus;

/// <summary>The passages of one kind, which know what they need of the stages and how to follow the mesh.</summary>
internal interface IStatements
{
    /// <summary>Changes the lines that no longer say the same about the edited mesh.</summary>
    void Amend(Draft draft);
}

/// <summary>
/// A whole deck of Abaqus or CalculiX: its text, and what each keyword says about the mesh. docs/models.md tells users how each
/// kind of statement follows an edit; the classes in Statements/ do it.
/// </summary>
internal sealed class DeckModel : SolverModel
{
    private readonly ModelNeeds needs;
    private readonly ConcentratedLoads loads;
    private readonly SupportSpans spans;

    public DeckModel(Transcript text, DeckIndex index)
    {
        (Text, Index, needs) = (text, index, new(index.Source));
        ILookup<Scope, PlacedScope> users = index.Scopes.SelectMany(scope => (Scope?[])[scope.Scope, scope.Scope.Part],
            (scope, defining) => (scope, defining)).Where(pair => pair.defining is not null)
                .ToLookup(pair => pair.defining!, pair => pair.scope);
        int step = 0;
        foreach (Block block in text.Blocks)
        {
            step += block.Keyword.Name == "STEP" ? 1 : 0;
            Passages.AddRange(users[block.Scope].Select(scope => new Passage(block, scope, step, text)));
        }
        List<Passage> Of(params Meaning[] meanings) => Passages.FindAll(passage => meanings.Contains(passage.Meaning));
        List<Passage> sections = Passages.FindAll(passage => passage.Keyword.Name.EndsWith("SECTION", StringComparison.Ordinal));

        // Supports come before the equations, which ask what is held.
        var prescribed = new PrescribedValues(Of(Meaning.Support, Meaning.Field), sections, index, needs);
        spans = new(index.Source, prescribed.Supports(index.Source));
        Statements =
        [
            prescribed,
            loads = new(Of(Meaning.Load), index, needs),
            new ElementLines(Of(Meaning.OnElements, Meaning.IntegrationPoints).FindAll(p => !PointValues.AreIn(p)), index, needs),
            new PointValues(Of(Meaning.IntegrationPoints).FindAll(PointValues.AreIn), index, needs),
            new Normals(Of(Meaning.Normals), index, needs),
            new Lists(Of(Meaning.NodeList, Meaning.ElementList), index, needs),
            new Equations(Of(Meaning.Equations), index, needs),
            new Constraints(Of(Meaning.Constraints), index, needs),
            new References(Passages, index, needs),
        ];
        (Anchors, NamedPoints, PointSets, CellLabels, Sides) = needs.Marks();
    }

    public Transcript Text { get; }

    public DeckIndex Index { get; }

    /// <summary>The passages in the order of their blocks.</summary>
    public List<Passage> Passages { get; } = [];

    public IStatements[] Statements { get; }

    public override string Contents => string.Join(", ", Passages
        .Where(passage => passage.Meaning is not (Meaning.Structure or Meaning.Nodes or Meaning.Elements or Meaning.Set) &&
            passage.Keyword.Name is not ("HEADING" or "SURFACE" or "ENDSTEP" or "PREPRINT") && !passage.Block.IsHanging)
        .Select(passage => TextDecoding.Excerpt(passage.Keyword.Title))
        .Concat(Index.Scopes.SelectMany(scope => scope.Scope.Foreign)
        .Select(element => $"elements {element.Keyword.Choice("TYPE")}"))
        .Concat(Index.Scopes.SelectMany(scope => scope.Scope.Runs).Where(run => run.Surplus.Count > 0)
            .Select(run => $"the further nodes of {run.Type.Name}")).Distinct());

    public override void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose)
    {
        Succession earlier = new(before), now = new(after);
        Require(now);
        if (after.Lineage!.HasLostCells && !before.Lineage!.HasLostCells && Contents.Length > 0)
            lose("part of the mesh is cut away, and with it whatever supports and loads the model has there");
        spans.Explain(earlier, now, warn, lose);
        loads.Explain(earlier, now, warn, lose);
        UserRoutines.Explain(Passages, earlier, now, warn);
    }

    /// <summary>Fails, with the line of the deck, if the model cannot follow.</summary>
    public void Require(Succession now) => needs.Require(now);
}
