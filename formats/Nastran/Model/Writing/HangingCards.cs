namespace MeshHub.Formats.Nastran;

/// <summary>
/// The constraints of hanging nodes. The deck's old ones go, and each subcase gets the new ones exactly once: in the MPC set
/// that it selects, in a member of its MPCADD, or in a new set that case control selects for the subcases that have none.
/// </summary>
internal sealed class HangingCards
{
    private readonly Draft draft;
    private readonly CaseControl control;
    private readonly SortedSet<long> sets = [];

    public HangingCards(Draft draft)
    {
        (this.draft, control) = (draft, draft.Index.Control);
        IsRewritten = !draft.Now.IsUnchanged;
        if (!IsRewritten)
            return;
        List<Constraint> constraints = draft.Index.Data.Constraints;
        foreach (Entry entry in draft.Index.Named("MPC").Where(entry => constraints[entry.Ordinal].IsHanging))
            draft.Replace(entry, []);
        HashSet<long> all = [.. constraints.Select(constraint => (long)constraint.Set)];
        HashSet<long> emptied = [.. all.Except(constraints.Where(own => !own.IsHanging).Select(own => (long)own.Set))];
        if (draft.Mesh.Hanging.Count > 0)
            ChooseSets(all, emptied);
        emptied.ExceptWith(sets);
        if (emptied.Count > 0)
            Deselect(emptied);
    }

    public bool IsRewritten { get; }

    public void Write(NoteLines notes, CardPrinter printer, FieldFormat like)
    {
        if (sets.Count == 0)
            return;
        Parentage hanging = draft.Mesh.Hanging;
        List<int> order = HangingConstraints.EliminationOrder(hanging);
        notes.Write(Deck.HangingNote);
        foreach ((long set, int row) in sets.SelectMany(set => order.Select(row => (set, row))))
        {
            for (int component = 1; component <= draft.Freedoms.At(hanging.Children[row]); component++)
            {
                List<Term> terms = HangingConstraints.Constraint(hanging, row, component, control.IsThermal ? null : AxesAt);
                printer.Print("MPC", Equations.Fields(set, terms, draft), like);
            }
        }
        notes.Write(CommentNames.EndNote);
    }

    private Frame? AxesAt(int point)
    {
        try
        {
            return draft.Index.AxesAt(draft.SystemOf(point), draft.Mesh.Points[point]);
        }
        catch (UnknownMeaningException unknown)
        {
            throw new MeshHubException($"the constraint of a hanging node at grid {draft.Grid(point)} {unknown.Message}");
        }
    }

    private void ChooseSets(HashSet<long> all, HashSet<long> emptied)
    {
        ILookup<long, long> unions = control.ConstraintUnions;
        long[] selected = control.Start >= 0 ? control.Selected("MPC")
            : [.. all.Except(unions.SelectMany(members => members)).Concat(unions.Select(union => union.Key)).DefaultIfEmpty()];
        HashSet<long> used = [.. all, .. selected, .. unions.SelectMany(union => union.Append(union.Key))];
        long fresh = Enumerable.Range(1, used.Count + 1).First(id => !used.Contains(id));
        sets.UnionWith(selected.Where(set => !unions.Contains(set)).Select(set => set > 0 ? set : fresh));
        if (selected.Contains(0) && control.Start >= 0)
            draft.Commands.Add($"MPC = {fresh}");
        long[] chosenUnions = [.. selected.Distinct().Where(unions.Contains)];
        Entry CardOf(long union) => draft.Index.Named("MPCADD").Last(entry => entry.IsInt(0) && entry.Int(0) == union);
        foreach (long union in chosenUnions.Where(union => !sets.Overlaps(unions[union])))
            sets.UnionWith(unions[union].Where(emptied.Contains).Take(1));
        foreach (long union in chosenUnions)
        {
            int count = unions[union].Count(sets.Contains);
            if (count > 1)
            {
                throw CardOf(union).Place.Error("MPCADD joins sets that subcases also select alone, so the constraints of the " +
                    "hanging nodes would come twice; give each of those subcases an MPCADD, or leave out --hanging");
            }
            if (count == 1)
                continue;
            draft.Set(CardOf(union), CardOf(union).Count, fresh);
            sets.Add(fresh);
        }
    }

    // A solver stops at a selected set that has no cards.
    private void Deselect(HashSet<long> emptied)
    {
        HashSet<long> gone = [.. emptied];
        foreach (Entry union in draft.Index.Named("MPCADD").Where(union => union.IsInt(0)))
        {
            Datum[] kept = [.. draft.Fields(union).Where((field, at) =>
                !field.IsBlank && !(at > 0 && union.IsInt(at) && emptied.Contains(union.Int(at))))];
            if (control.ConstraintUnions[union.Int(0)].Any(emptied.Contains))
                draft.Replace(union, kept.Length > 1 ? [new(union.Name, kept)] : []);
            if (kept.Length < 2)
                gone.Add(union.Int(0));
        }
        foreach (Command command in control.Commands.Where(command => command.Key == "MPC" && gone.Contains(command.Number)))
            draft.Replace(command, []);
    }
}
