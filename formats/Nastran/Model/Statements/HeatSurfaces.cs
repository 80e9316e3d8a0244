namespace MeshHub.Formats.Nastran;

/// <summary>
/// The surface elements of heat transfer, which are no cells. One whose face has changed gives way to a new element for each
/// face on it, and the convection and fluxes that name it go to those.
/// </summary>
internal sealed class HeatSurfaces : IStatements
{
    private const int FirstGrid = 8;

    // The corners of each numbered side, as CHBDYE counts them.
    private static readonly Dictionary<CellShape, int[][]> NumberedSides = new()
    {
        [CellShape.Tetrahedron] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]],
        [CellShape.Pyramid] = [[0, 3, 2, 1], [0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4]],
        [CellShape.Wedge] = [[0, 2, 1], [0, 1, 4, 3], [1, 2, 5, 4], [2, 0, 3, 5], [3, 4, 5]],
        [CellShape.Hexahedron] = [[0, 3, 2, 1], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7], [4, 5, 6, 7]],
    };

    private readonly BulkIndex index;
    private readonly List<(Entry Entry, Face Face, int[] Corners)> surfaces = [];
    private readonly Dictionary<long, int[]> cornersOf = [];
    private readonly List<Entry> followers = [];

    public HeatSurfaces(BulkIndex index)
    {
        this.index = index;
        index.Take("CHBDYE", ReadSide);
        index.Take("CHBDYG", entry => ReadGrids(entry, entry.Word(2), FirstGrid, entry.Text(3, FirstGrid)));
        index.Take("QHBDY", entry => ReadGrids(entry, entry.Word(1), 4, $"{entry[0]},{entry[2]},{entry[3]}"));
        index.Take("CHBDYP", entry => Anchor(entry, entry.Word(2) == "POINT" ? [5, 7]
            : throw new UnknownMeaningException("is a surface along a line, which MeshHub cannot divide")));
        index.Take("CONV", entry =>
        {
            if (index.Surfaces.ContainsKey(entry.Int(0)) && entry.Every(1, 4).Any(at => entry[at] != entry[4]))
                throw new UnknownMeaningException("has an ambient point for each corner");
            Anchor(entry, [2, 3, 4]);
            index.Label([entry.Int(0)], (entry.Name, entry.Text(1, 5)));
            followers.Add(entry);
        });
        index.Take("QBDY2", entry =>
        {
            int count = cornersOf.GetValueOrDefault(entry.Int(1))?.Length ?? entry.Count;
            if (entry.Count > 2 + count)
                throw new UnknownMeaningException("has values at edge nodes");
            double[] values = [.. Enumerable.Range(2, count).Select(at => entry.Real(at)).Distinct()];
            index.Label([entry.Int(1)], values is [var even] ? (entry.Name, entry[0], even) : entry);
            followers.Add(entry);
        });
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, Face face, int[] corners) in surfaces.Where(surface => !draft.Now.IsIntact(surface.Face.Cell)))
        {
            List<(long Number, int[] Corners)> parts = [];
            List<NewCard> cards = [];
            foreach ((int cell, int side) in draft.Parts(face))
            {
                int[] now = Polygon.Corners(draft.Mesh, cell, side);
                if (now.Length > 2 &&
                    Polygon.Normal(Array.ConvertAll(now, draft.InSource)).Dot(Polygon.Normal(index.Source, corners)) < 0)
                    Array.Reverse(now);
                parts.Add((entry.Name == "QHBDY" ? 0 : draft.NewElement(), now));
                cards.Add(new(entry.Name, FieldsFor(entry, parts[^1].Number, cell, side, now, draft)));
            }
            draft.Replace(entry, cards);
            if (entry.Name != "QHBDY")
                draft.Surfaces[entry.Int(0)] = parts;
        }
        foreach (Entry entry in followers)
        {
            long surface = entry.Int(entry.Name == "CONV" ? 0 : 1);
            if (!draft.Surfaces.TryGetValue(surface, out List<(long Number, int[] Corners)>? parts))
                continue;
            int[] corners = cornersOf[surface];
            if (entry.Name == "QBDY2" &&
                draft.Children(index.Surfaces[surface].Cell).Any(cell => draft.Mesh.Cells.TypeOf(cell).Order > 1))
                throw entry.Place.Error("QBDY2 has no values for the edge nodes that this run gives its surface; use QBDY3");
            double[] values = entry.Name == "CONV" ? [] : [.. corners.Select((_, k) => entry.Real(2 + k))];
            draft.Replace(entry, parts.Select(part => new NewCard(entry.Name, entry.Name == "CONV"
                ? [part.Number, .. draft.Head(entry, 5)[1..]]
                : [entry[0], part.Number, .. part.Corners
                    .Select(point => (Datum)draft.Between(point, index.Surfaces[surface].Cell, corners, values))])));
        }
    }

    private void Anchor(Entry entry, int[] places) =>
        index.Needs.Anchor([.. places.Select(at => index.Point(entry, at)).Where(point => point >= 0)], entry.Place, entry.Name);

    private void Add(Entry entry, int cell, int side, int[] corners, string statement)
    {
        long number = entry.Int(0);
        surfaces.Add((entry, index.Label(cell, side, (entry.Name, statement)), corners));
        if (entry.Name != "QHBDY")
            (index.Surfaces[number], cornersOf[number]) = (surfaces[^1].Face, corners);
    }

    // A shell has its top as side 1, its edges from 2 on, and its bottom as 6.
    private void ReadSide(Entry entry)
    {
        (int cell, long number) = (index.Cell(entry, 1), entry.Int(2));
        if (cell < 0)
            return;
        CellType type = index.Source.Cells.TypeOf(cell);
        int[] all = index.Source.Cells.Corners(cell).ToArray();
        if (type.Dimension == 2 && (number == 6 || (number > 0 && number <= all.Length + 1)))
        {
            int side = number is 1 or 6 ? -1 : (int)number - 2;
            Add(entry, cell, side, Polygon.Corners(index.Source, cell, side), entry.Text(side < 0 ? 2 : 3));
        }
        else if (NumberedSides.GetValueOrDefault(type.Shape)?.ElementAtOrDefault((int)number - 1) is { } places)
        {
            int[] corners = Arrays.Gather<int>(all, places);
            Add(entry, cell, index.SideOf(cell, face => !corners.Except(face).Any()), corners, entry.Text(3));
        }
        else
        {
            throw new UnknownMeaningException("is on a side that MeshHub cannot divide");
        }
    }

    private void ReadGrids(Entry entry, string kind, int first, string statement)
    {
        int count = kind switch { "AREA3" or "AREA6" => 3, "AREA4" or "AREA8" => 4, _ => 0 };
        int[] corners = [.. Enumerable.Range(first, count).Select(at => index.Point(entry, at))];
        if (kind == "POINT")
            Anchor(entry, [first]);
        else if (index.FaceWith(corners) is (int cell, int side))
            Add(entry, cell, side, corners, statement);
        else
            throw new UnknownMeaningException("is not on the face of an element");
    }

    private static Datum[] FieldsFor(Entry entry, long number, int cell, int side, int[] corners, Draft draft)
    {
        if (entry.Name != "CHBDYE")
        {
            int[] grids = [.. corners, .. Polygon.MidNodes(draft.Mesh, cell, corners)];
            string kind = $"AREA{grids.Length}";
            return [.. entry.Name == "QHBDY" ? [entry[0], kind, entry[2], entry[3]]
                : (Datum[])[number, default, kind, .. draft.Head(entry, FirstGrid)[3..]], .. Datum.Of(grids.Select(draft.Grid))];
        }
        Datum[] fields = draft.Head(entry, Math.Max(entry.Count, 3));
        (fields[0], fields[1]) = (number, draft.Element(cell));
        int[] all = draft.Mesh.Cells.Corners(cell).ToArray();
        if (NumberedSides.TryGetValue(draft.Mesh.Cells.TypeOf(cell).Shape, out int[][]? sides))
        {
            int found = Array.FindIndex(sides, places => places.All(k => corners.Contains(all[k])));
            fields[2] = found + 1;

            // The values of QBDY2 go by the corners of the numbered side.
            Arrays.Gather<int>(all, sides[found]).CopyTo(corners, 0);
        }
        else if (side >= 0)
        {
            fields[2] = side + 2;
        }
        return fields;
    }
}
