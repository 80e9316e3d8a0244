namespace MeshHub.Formats.Nastran;

/// <summary>The cards of one kind, which know what they need of the stages and how to follow the mesh.</summary>
internal interface IStatements
{
    /// <summary>Changes the cards that no longer say the same about the edited mesh.</summary>
    void Amend(Draft draft);
}

/// <summary>
/// A whole Nastran deck: its text, and what each card says about the mesh. docs/formats/nastran.md tells users how each kind of
/// card follows an edit; the classes in Statements/ do it.
/// </summary>
internal sealed class BulkModel : SolverModel
{
    private readonly NodalLoads loads;
    private readonly Lists lists;
    private readonly SupportSpans spans;

    public BulkModel(BulkIndex index)
    {
        (Index, Elements) = (index, new(index));

        // Single grids are renamed first, since others copy those cards. Surface elements come before the lists that name
        // them, and supports before the constraints, which ask what is held.
        Supports supports;
        Statements =
        [
            new References(index),
            new HeatSurfaces(index),
            supports = new(index),
            new NodalValues(index),
            loads = new(index),
            new Pressures(index),
            new BarLoads(index, Elements),
            new Connections(index),
            lists = new(index),
            new RigidElements(index),
            new Equations(index),
            new ControlSets(index),
        ];
        spans = new(index.Source, supports.Held());
        Grammar.ForbidTheRest(index);
        (Anchors, NamedPoints, PointSets, CellLabels, Sides) = index.Needs.Marks();
    }

    public BulkIndex Index { get; }

    public ElementFields Elements { get; }

    public IStatements[] Statements { get; }

    public override string Contents => field ??= string.Join(", ", Index.Text.Entries
        .Select(entry => entry.Name switch
        {
            "GRID" or "GRDSET" => entry.Count > 5 && entry.Fields[5..].Any(value => value is not ("" or "0"))
                ? "the systems and constraints of grids" : "",
            "MPC" when Index.Data.Constraints[entry.Ordinal].IsHanging => "",
            "SET1" or "SET3" or ['C', 'O', 'R', 'D', '1' or '2', _] => "",
            _ => BulkIndex.IsCell(entry) ? "" : TextDecoding.Excerpt(entry.Name),
        })
        .Concat(Index.Data.Runs.Where(run => run.HasTail).Select(run => $"the further fields of {run.Card.Name}"))
        .Append(Index.Data.Incomplete.Count > 0 ? "edge nodes" : "").Append(Index.Control.Start < 0 ? "" : "case control")
        .Append(Index.Text.Parts is null ? "" : "part superelements").Where(name => name.Length > 0).Distinct());

    public override void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose)
    {
        Succession earlier = new(before), now = new(after);
        Index.Needs.Require(now);
        if (Contents.Length > 0 && now.Origins.Where((origin, point) => origin < 0 && now.Blends.RowOf(point) < 0).Any())
            throw new MeshHubException("this stage does not say where its new grids come from, so the model cannot follow");
        if (after.Lineage!.HasLostCells && !before.Lineage!.HasLostCells && Contents.Length > 0)
            lose("part of the mesh is cut away, and with it whatever supports and loads the model has there");
        if (Index.Control.Start < 0 && after.Hanging.Count > 0 && before.Hanging.Count == 0)
            warn("the deck has no case control, so see that yours selects the MPC set of the hanging nodes");
        if (earlier.HasSameElements && !now.HasSameElements && Index.Named("MATUDS MATUSR").ToArray() is [_, ..] callers)
            warn($"{Lines(callers)}: the deck calls user subroutines; if they refer to grids or elements by number, update them");
        spans.Explain(earlier, now, warn, lose);
        loads.Explain(earlier, now, warn);
        lists.Explain(earlier, now, warn);
    }

    /// <summary>Where some cards are, for a message.</summary>
    public static string Lines(IEnumerable<Entry> entries)
    {
        Place[] places = [.. entries.Select(entry => entry.Place).Distinct()];
        long[] lines = [.. places.Where(place => place.File == places[0].File).Select(place => place.Line).Take(6)];
        return $"{places[0].File}: {(places.Length > 1 ? "lines" : "line")} {string.Join(", ", lines)}" +
            (places.Length > lines.Length ? " and more" : "");
    }
}
