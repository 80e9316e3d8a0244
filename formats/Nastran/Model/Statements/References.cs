namespace MeshHub.Formats.Nastran;

/// <summary>
/// Fields that mean one grid and nothing around it: the ends of springs, the grids that give a direction, reference points.
/// Those grids survive every stage, and the field changes only if a weld gives the grid another number.
/// </summary>
internal sealed class References : IStatements
{
    private readonly List<(Entry Entry, int At)> fields = [];
    private readonly BulkIndex index;

    public References(BulkIndex index)
    {
        this.index = index;
        Take("CELAS1 CELAS2 CDAMP1 CDAMP2 CMASS1 CMASS2", _ => [2, 4]);
        Take("CELAS3 CELAS4 CDAMP3 CDAMP4 CMASS3 CMASS4", _ => []);
        Take("CDAMP5", _ => [2, 3]);
        Take("CBUSH CBUSH1D CBUSH2D", entry => entry.Name == "CBUSH" && Bar.NamesGrid(entry, 4) ? [2, 3, 4] : [2, 3]);
        Take("BAROR BEAMOR", entry => Bar.NamesGrid(entry, 4) ? [4] : []);
        Take("CORD1R CORD1C CORD1S", _ => [1, 2, 3, 5, 6, 7]);
        Take("FORCE1 MOMENT1 FORCE2 MOMENT2", _ => [3, 4, 5, 6]);
        Take("RFORCE RFORCE1 RFORCE2", _ => [1]);
        Take("PARAM", entry => entry.Word(0) == "GRDPNT" ? [1] : []);
        Take("EIGR EIGB", _ => [9]);
        Take("EIGC", _ => [3]);
        Take("SUPORT QSET", entry => entry.Every(2, 0));
        Take("SUPORT1 USET", entry => entry.Every(2, 1));
        Take("RROD", _ => [1, 2]);
        Take("RTRPLT RTRPLT1", _ => [1, 2, 3]);
        Take("RBE1", entry => entry.Every(1, 1).Where(at => at % 8 is 1 or 3 or 5 && entry.IsInt(at)));
        Take("DMIG", entry => entry[1] == "0" ? [] : entry.Every(4, 4).Prepend(1));
        Take("TF", entry => entry.Every(8, 8).Prepend(1));
        Take("NOLIN1 NOLIN2 NOLIN3 NOLIN4", entry => entry.Name == "NOLIN2" ? [1, 4, 6] : [1, 4]);
        Take("BCRPARA", _ => [4]);
        Take("DRESP1", entry => entry.Word(2) is "DISP" or "SPCFORCE" or "FRDISP" or "FRVELO" or "FRACCL" or "TDISP"
            ? entry.Every(1, 7)
            : entry.Word(2) is "WEIGHT" or "VOLUME" or "EIGN" or "FREQ" or "LAMA" or "COMP" or "MASS" ||
                entry.Word(3) is ['P', ..]
            ? [] : throw new UnknownMeaningException("is a response at grids or elements that MeshHub cannot divide"));
        for (int cell = 0; cell < index.Source.Cells.Count; cell++)
        {
            (Entry entry, ElementCard card) = (index.EntryOf(cell), index.CardOf(cell));
            if (entry.Count > card.Tail && (card.Family == Family.Beam || card.Name is "CBUSH" or "CGAP" or "CBEND") &&
                Bar.NamesGrid(entry, card.Tail))
                Add(entry, [card.Tail]);
        }
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, int at) in fields)
        {
            if (draft.GridFor(entry.Int(at)) is var number && number != entry.Int(at))
                draft.Set(entry, at, number);
        }
    }

    private void Take(string names, Func<Entry, IEnumerable<int>> find) => index.Take(names, entry => Add(entry, find(entry)));

    private void Add(Entry entry, IEnumerable<int> places)
    {
        foreach (int at in places.Where(at => index.Point(entry, at) >= 0))
        {
            index.Needs.Anchor([index.Point(entry, at)], entry.Place, entry.Name);
            fields.Add((entry, at));
        }
    }
}
