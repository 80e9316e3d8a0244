namespace MeshHub.Formats.Nastran;

/// <summary>Loads and temperatures along rods and beams. Each child gets the stretch that lies on it.</summary>
internal sealed class BarLoads : IStatements
{
    // The fields of TEMPRB that hold one quantity at end A and at end B, and the first of its further elements.
    private static readonly (int A, int B)[] Temperatures = [(2, 3), (4, 5), (6, 7), (8, 12), (9, 13), (10, 14), (11, 15)];
    private const int MoreElements = 16;

    private readonly List<(Entry Entry, int Cell, double From, double To, double Start, double End)> loads = [];
    private readonly List<(Entry Entry, NumberList Elements)> temperatures = [];

    public BarLoads(BulkIndex index, ElementFields elements)
    {
        index.Take("PLOAD1", entry =>
        {
            if (index.Cell(entry, 1) is not (>= 0 and var cell) || index.CardOf(cell).Family == Family.Discrete)
                return;
            if (elements.BarOf(cell) is not { Length: > 0 } bar || entry.Word(3) is not ("LE" or "FR" or "LEPR" or "FRPR"))
                throw new UnknownMeaningException("is no load along a bar that MeshHub can divide");
            double scale = entry.Word(3)[0] == 'L' ? bar.Length : 1;
            double Share(double x) => x / scale > 1 - 1e-6 ? 1 : Math.Max(Math.Round(x / scale, 12), 0);
            (double from, double to) = (Share(entry.Real(4)), Share(entry.Real(6, entry.Real(4))));
            (double start, double end) = (entry.Real(5), entry.Real(7));
            if (to < from || (to == from && entry.Real(6, entry.Real(4)) != entry.Real(4)))
                throw new UnknownMeaningException("has positions that do not lie in order along its bar");
            bool isEven = (from, to) == (0, 1) && start == end;
            index.Needs.Label(cell, isEven ? (entry[0], entry.Word(2), entry.Word(3)[2..], start) : entry);
            loads.Add((entry, cell, from, to, start, end));
        });
        index.Take("TEMPRB", entry =>
        {
            NumberList list = index.Elements.List(entry.Fields.Skip(MoreElements).Prepend(entry[1]));
            bool isEven = Temperatures.Select(pair => entry.Real(pair.A))
                .SequenceEqual([.. Temperatures.Select(pair => entry.Real(pair.B))]);
            foreach (int cell in list.Items)
                index.Needs.Label(cell, isEven ? (entry[0], entry.Text(2, MoreElements)) : (entry, cell));
            temperatures.Add((entry, list));
        });
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, int cell, double from, double to, double start, double end) in loads)
        {
            if (draft.Now.IsIntact(cell))
                continue;
            List<NewCard> cards = [];
            Datum[] Head(int child) => [entry[0], draft.Element(child), entry[2], "FR" + entry.Word(3)[2..]];
            double At(double x) => start + ((end - start) * (x - from) / (to - from));
            foreach ((int child, double a, double b) in Stretches(cell, draft))
            {
                // An even load on the whole bar may have been merged with its neighbour's, and so reach beyond the bar.
                (double low, double high) = (from, to) == (0, 1) && start == end ? (a, b) : (Math.Max(a, from), Math.Min(b, to));
                if (from == to && cards.Count == 0 && low <= high && b > a)
                    cards.Add(new(entry.Name, [.. Head(child), (from - a) / (b - a), entry[5]]));
                else if (high - low > 1e-11)
                    cards.Add(new(entry.Name, [.. Head(child), (low - a) / (b - a), At(low), (high - a) / (b - a), At(high)]));
            }
            draft.Replace(entry, cards);
        }
        foreach ((Entry entry, NumberList list) in temperatures.Where(card => !draft.IsSame(card.Elements)))
        {
            draft.Replace(entry, list.Items.Where(cell => draft.Now.Source.Cells.TypeOf(cell).Dimension == 1)
                .SelectMany(cell => Stretches(cell, draft)).Select(stretch =>
            {
                Datum[] fields = draft.Head(entry, MoreElements);
                fields[1] = draft.Element(stretch.Child);
                foreach ((int a, int b) in Temperatures.Where(pair => entry.Real(pair.A) != entry.Real(pair.B)))
                {
                    fields[a] = double.Lerp(entry.Real(a), entry.Real(b), stretch.From);
                    fields[b] = double.Lerp(entry.Real(a), entry.Real(b), stretch.To);
                }
                return new NewCard(entry.Name, fields);
            }));
        }
    }

    // The children of a bar are written in its direction, and those of a rod as the mesh has them.
    private static IEnumerable<(int Child, double From, double To)> Stretches(int cell, Draft draft) =>
        draft.Children(cell).Select(child =>
        {
            (double a, double b) = (draft.Along(draft.Mesh.Cells[child][0], cell), draft.Along(draft.Mesh.Cells[child][1], cell));
            return a > b && draft.Index.CardOf(cell).Family == Family.Beam ? (child, b, a) : (child, a, b);
        });
}
