namespace MeshHub.Formats.Nastran;

/// <summary>What an element's card says after its grids, in a form that its children can take over.</summary>
internal interface ITail
{
    /// <summary>Equal for elements that may be merged; null if the card says nothing that keeps them apart.</summary>
    object? Statement { get; }

    /// <summary>Fills in the fields of a child, which have its number, property and grids so far.</summary>
    void Fill(Datum[] fields, ElementCard card, int child, Draft draft);
}

/// <summary>
/// Gives the children of an element their cards: of the same family, with the same property, and with what the parent's card
/// says after its grids. An element whose card cannot be divided stops a stage that changes it.
/// </summary>
internal sealed class ElementFields
{
    private const int MostFields = 24;
    private readonly BulkIndex index;
    private readonly ITail?[] tails;
    private readonly Dictionary<(ElementCard, CellType), (ElementCard? Card, int[] Nodes)> kin = [];

    public ElementFields(BulkIndex index)
    {
        (this.index, tails) = (index, new ITail?[index.Source.Cells.Count]);
        var properties = new Properties(index);
        HashSet<int> marked = [.. CellRoles.MarkedCells(index.Source)];
        int item = 0;
        foreach (ElementRun run in index.Data.Runs)
        {
            for (int end = item + run.Count; item < end; item++)
            {
                int cell = index.CellOfElement[item];
                Entry entry = index.EntryOf(cell);
                try
                {
                    long property = run.Property == BulkData.DefaultProperty ? index.PropertyOf(cell) : run.Property;
                    properties.RequireDivisible(property, run.Card, marked.Contains(cell));
                    if (index.Data.Incomplete.Contains(item))
                        KeepWhole(entry, run.Card);
                    tails[cell] = Read(cell, properties, property);
                    if (tails[cell]?.Statement is { } statement)
                        index.Needs.Label(cell, statement);
                    if (run.Property == 0 && run.Card.HasProperty)
                        index.Needs.Label(cell, entry[1]);
                }
                catch (UnknownMeaningException unknown)
                {
                    index.Needs.Forbid(entry.Place, $"{entry.Name} {entry[0]} {unknown.Message}", [], [cell]);
                }
            }
        }
    }

    public Bar? BarOf(int cell) => tails[cell] as Bar;

    public IEnumerable<NewCard> CardsFor(int cell, Draft draft)
    {
        (Entry entry, ElementCard parent) = (index.EntryOf(cell), index.CardOf(cell));
        foreach (int child in draft.Children(cell))
        {
            CellType type = draft.Mesh.Cells.TypeOf(child);
            (ElementCard? card, int[] nodeOfField) = KinOf(parent, type, index.Source.Cells.TypeOf(cell));
            if (card is null)
                throw entry.Place.Error($"this run makes a {type} of {entry.Name} {entry[0]}, and there is no such element");
            var fields = new Datum[Math.Max(card.Tail, tails[cell] is null ? 0 : MostFields + entry.Count)];
            fields[0] = draft.Element(child);
            if (card.HasProperty)
                fields[1] = entry.Has(1) ? entry[1] : (Datum)index.PropertyOf(cell);
            for (int k = 0, first = card.Tail - card.MostNodes; k < nodeOfField.Length; k++)
                fields[first + k] = nodeOfField[k] < 0 ? default(Datum) : draft.Grid(draft.Mesh.Cells[child][nodeOfField[k]]);
            try
            {
                tails[cell]?.Fill(fields, card, child, draft);
            }
            catch (UnknownMeaningException unknown)
            {
                throw entry.Place.Error($"{entry.Name} {entry[0]} {unknown.Message}");
            }
            if (card.Family != parent.Family)
                draft.Lose(entry, $"there is no such card for a {type}, so those are written as {card.Name}");
            if (card.IsShell && draft.Now.Children(cell).Length == 1 && IsTurned(cell, child, draft))
                draft.Lose(entry, "shells are turned over, and their pressures, offsets and plies turn with them");
            yield return new(card.Name, fields);
        }
    }

    private bool IsTurned(int cell, int child, Draft draft) => Polygon.Normal(index.Source, index.Source.Cells.Corners(cell))
        .Dot(Polygon.Normal(Array.ConvertAll(draft.Mesh.Cells.Corners(child).ToArray(), draft.InSource))) < -0.9;

    private (ElementCard? Card, int[] Nodes) KinOf(ElementCard parent, CellType type, CellType before)
    {
        if (type == before && parent.MostNodes > type.NodeCount)
            return (parent, parent.NodeOfField(type));
        if (!kin.TryGetValue((parent, type), out (ElementCard?, int[]) found))
            kin[(parent, type)] = found = parent.Kin(type) is { } card ? (card, card.NodeOfField(type)) : (null, []);
        return found;
    }

    private void KeepWhole(Entry entry, ElementCard card)
    {
        index.Needs.Anchor(Enumerable.Range(2, card.MostNodes).Select(at => index.Point(entry, at)).Where(point => point >= 0),
            entry.Place, entry.Name, mayBeCutAway: true);
        throw new UnknownMeaningException("has only some of its edge nodes");
    }

    private ITail? Read(int cell, Properties properties, long property)
    {
        (Entry entry, ElementCard card) = (index.EntryOf(cell), index.CardOf(cell));
        bool hasTail = entry.Count > card.Tail;
        if (card.IsShell)
            return hasTail || properties.HasDirection(property) ? new Shell(index, cell, properties, property) : null;
        if (card.Family == Family.Beam)
            return new Bar(index, cell);

        // The one angle of a plane or axisymmetric element is measured from an axis of the model.
        bool isAngle = entry.Count == card.Tail + 1 && card.Shape is CellShape.Triangle or CellShape.Quad &&
            (card.Family is not (Family.Hyperelastic or Family.AxisymmetricHyperelastic) || entry.IsInt(card.Tail) ||
                entry.Real(card.Tail) == 0);
        return !hasTail ? null
            : isAngle || card.Family <= Family.Rod ? new Copied(entry, card.Tail)
            : throw new UnknownMeaningException("has fields after its grids that MeshHub cannot hand on");
    }

    /// <summary>Fields that hold for any part of the element.</summary>
    private sealed class Copied(Entry entry, int first) : ITail
    {
        public object Statement => entry.Text(first);

        public void Fill(Datum[] fields, ElementCard card, int child, Draft draft) =>
            draft.Fields(entry)[first..].CopyTo(fields, card.Tail);
    }
}
