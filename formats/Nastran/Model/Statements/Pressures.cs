namespace MeshHub.Formats.Nastran;

/// <summary>
/// Pressures on shells and on the faces of solids, and loads along the edges of faces. A card whose elements have changed is
/// written again for each new face or edge on the old, with the values at its corners interpolated.
/// </summary>
internal sealed class Pressures : IStatements
{
    private const int Direction = 8, Kind = 12;
    private readonly BulkIndex index;
    private readonly List<(Entry Entry, NumberList? Elements, Load[] Loads)> cards = [];
    private readonly List<Entry> onGrids = [];

    public Pressures(BulkIndex index)
    {
        this.index = index;
        index.Take("PLOAD", ReadOnGrids);
        index.Take("PLOAD2", entry =>
        {
            NumberList list = index.Elements.List(entry, 2);
            cards.Add((entry, list, [.. list.Items.Where(IsFace).Select(cell => On(entry, cell, -1, [entry.Real(1)]))]));
        });
        index.Take("PLOAD4", entry =>
        {
            NumberList list = index.Elements.List(entry.Word(6) == "THRU" ? [entry[1], entry[6], entry[7]] : [entry[1]]);
            double[] values = [.. Enumerable.Range(2, 4).Select(at => entry.Real(at, entry.Real(2)))];
            cards.Add((entry, list, [.. list.Items.SelectMany(cell => !IsFace(cell)
                ? list.Ranges.Count > 0 ? [] : [OnSolid(entry, cell, values)]
                : entry.Word(Kind) == "LINE" ? OnEdges(entry, cell) : [On(entry, cell, -1, values)])]));
        });
        index.Take("PLOADX1 PLOADE1", entry =>
        {
            NumberList list = index.Elements.List(entry, 1, 2);
            int[] ends = [index.Point(entry, 4), index.Point(entry, 5)];
            cards.Add((entry, list, [.. list.Items.Select(cell => On(entry, cell,
                Side(cell, edge => !edge.Except(ends).Any()), [entry.Real(2), entry.Real(3, entry.Real(2))], ends))]));
        });
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, NumberList? list, Load[] loads) in cards)
        {
            if (loads.All(load => draft.Now.IsIntact(load.Face.Cell)) && (list is null || draft.IsSame(list)))
                continue;
            draft.Replace(entry, loads.SelectMany(load =>
                draft.Parts(load.Face).Select(part => CardFor(entry, load, part.Cell, part.Side, draft))));
        }
        foreach (Entry entry in onGrids)
        {
            foreach (int at in entry.Every(1, 2).Where(at => draft.GridFor(entry.Int(at)) != entry.Int(at)))
                draft.Set(entry, at, draft.GridFor(entry.Int(at)));
        }
    }

    private bool IsFace(int cell) => index.Source.Cells.TypeOf(cell).Dimension == 2;

    private int Side(int cell, Func<int[], bool> isWanted) =>
        index.Source.Cells.TypeOf(cell).Dimension > 1 && index.SideOf(cell, isWanted) is >= 0 and var side ? side
        : throw new UnknownMeaningException($"names no side of element {index.Source.CellNumber(cell)}");

    // Only an even load may be merged with its neighbour's.
    private Load On(Entry entry, int cell, int side, double[] values, int[]? corners = null)
    {
        corners ??= Polygon.Corners(index.Source, cell, side);
        values = [.. corners.Select((_, k) => values[Math.Min(k, values.Length - 1)])];
        object statement = values.Distinct().Count() > 1 ? (entry, cell, side)
            : (entry.Name, entry[0], values[0],
                entry.Text(entry.Name switch { "PLOAD4" => Direction, "PLOAD2" => entry.Count, _ => 6 }));
        return new(index.Label(cell, side, statement), corners, values);
    }

    // The pressure acts along the normal of the grids as they are given. Where they are no face, the load stays on them.
    private void ReadOnGrids(Entry entry)
    {
        int[] corners = [.. entry.Every(1, 2).Where(at => entry.Int(at) > 0).Select(at => index.Point(entry, at))];
        if (index.FaceWith(corners) is not (int cell, int side))
        {
            index.Needs.Anchor(corners.Where(point => point >= 0), entry.Place, entry.Name);
            onGrids.Add(entry);
            return;
        }
        bool agrees = Polygon.Normal(index.Source, corners)
            .Dot(Polygon.Normal(index.Source, Polygon.Corners(index.Source, cell, side))) > 0;
        cards.Add((entry, null, [On(entry, cell, side, [agrees ? entry.Real(1) : -entry.Real(1)])]));
    }

    // A face is given by a corner and the one opposite, a triangle of a wedge by a corner alone, one of a pyramid by its lower
    // edge, and one of a tetrahedron by the corner that it lacks. The values start at the first, anticlockwise from outside.
    private Load OnSolid(Entry entry, int cell, double[] values)
    {
        (int first, int other) = (index.Point(entry, 6), index.Point(entry, 7));
        CellShape shape = index.Source.Cells.TypeOf(cell).Shape;
        bool IsNamed(int[] face) => face.Distinct().Count() > 2 && Array.IndexOf(face, first) is var at && shape switch
        {
            CellShape.Tetrahedron => other >= 0 && !face.Contains(other) && index.Source.Cells.Corners(cell).Contains(other),
            _ when at < 0 => false,
            _ when other < 0 => face.Length == (shape == CellShape.Pyramid ? 4 : 3),
            _ => face.Length == 4
                ? face[at ^ 2] == other || face[Array.LastIndexOf(face, first) ^ 2] == other
                : shape == CellShape.Pyramid && face.Contains(other),
        };

        // In a collapsed brick, two triangles may both have those corners opposite each other.
        int side = Side(cell, IsNamed);
        if (CollapsedShape.Of(shape, index.Source.Cells.Corners(cell)) is not null &&
            Enumerable.Range(0, index.Source.Cells.SideCount(cell))
                .Count(k => IsNamed(Polygon.Corners(index.Source, cell, k))) > 1)
            throw new UnknownMeaningException($"names two faces of the collapsed element {index.Source.CellNumber(cell)}");
        int[] corners = Polygon.Corners(index.Source, cell, side);
        int start = Math.Max(Array.IndexOf(corners, first), 0);
        return On(entry, cell, side, values, [.. corners[start..], .. corners[..start]]);
    }

    // An edge is loaded if both its corners have a value. A single value is for the edge that starts at its corner.
    private IEnumerable<Load> OnEdges(Entry entry, int cell)
    {
        if (entry.Word(Kind + 1) is "X" or "Y")
            throw new UnknownMeaningException("acts along an axis of its element");
        int count = index.Source.Cells.SideCount(cell);
        int[] given = [.. Enumerable.Range(0, count).Where(k => entry.Has(2 + k))];
        return (given.Length == 1 ? given : given.Where(k => given.Contains((k + 1) % count))).Select(k =>
            On(entry, cell, k, [entry.Real(2 + k), entry.Real(2 + ((k + 1) % count), entry.Real(2 + k))]));
    }

    private static NewCard CardFor(Entry entry, Load load, int cell, int side, Draft draft)
    {
        Mesh mesh = draft.Mesh;
        int[] corners = Polygon.Corners(mesh, cell, side);
        double At(int point) => draft.Between(point, load.Face.Cell, load.Corners, load.Values);
        bool isLinear = mesh.Cells.TypeOf(cell).Order == 1;
        switch (entry.Name)
        {
            case "PLOAD" when isLinear:
                return new(entry.Name, [entry[0], load.Values[0], .. Datum.Of(corners.Select(draft.Grid))]);
            case "PLOAD2" when isLinear:
                return new(entry.Name, [entry[0], entry[1], draft.Element(cell)]);
            case "PLOADX1" or "PLOADE1":
                // The angle is measured towards the second grid, so the edge keeps its sense.
                bool isReversed = !Polygon.Corners(draft.Now.Source, load.Face.Cell, load.Face.Side).SequenceEqual(load.Corners);
                corners = isReversed ? [corners[1], corners[0]] : corners;
                return new(entry.Name,
                    [entry[0], draft.Element(cell), At(corners[0]), At(corners[1]), .. Datum.Of(corners.Select(draft.Grid)),
                        entry[6]]);
        }

        // The older cards are for linear elements only. PLOAD4 pushes into a solid, against the normal of its face.
        Datum[] fields = draft.Head(entry, entry.Name == "PLOAD4" ? Math.Max(entry.Count, Direction) : Direction);
        fields.AsSpan(1..Direction).Clear();
        fields[1] = draft.Element(cell);
        double sign = entry.Name == "PLOAD" && side >= 0 ? -1 : 1;
        if (corners.Length == 2)
        {
            (fields[2 + side], fields[2 + ((side + 1) % mesh.Cells.SideCount(cell))]) = (At(corners[0]), At(corners[1]));
            return isLinear ? new("PLOAD4", fields) : throw entry.Place.Error("PLOAD4 along an edge is for linear shells only");
        }
        if (side >= 0)
            (corners, fields[6], fields[7]) = NameFace(cell, corners, draft);
        for (int k = 0; k < (load.Values.Distinct().Count() > 1 ? corners.Length : 1); k++)
            fields[2 + k] = sign * At(corners[k]);
        return new("PLOAD4", fields);
    }

    private static (int[] Corners, Datum First, Datum Other) NameFace(int cell, int[] corners, Draft draft)
    {
        int[] all = draft.Mesh.Cells.Corners(cell).ToArray();
        CellShape shape = draft.Mesh.Cells.TypeOf(cell).Shape;
        if (shape == CellShape.Pyramid && Array.IndexOf(corners, all[4]) is >= 0 and var apex)
            corners = [corners[(apex + 1) % 3], corners[(apex + 2) % 3], all[4]];
        return (corners, draft.Grid(corners[0]), corners.Length == 4 ? draft.Grid(corners[2])
            : shape == CellShape.Tetrahedron ? draft.Grid(all.Except(corners).FirstOrDefault())
            : shape == CellShape.Pyramid ? draft.Grid(corners[1]) : default(Datum));
    }

    /// <summary>A load on a face or edge of the source, with a value at each of its corners.</summary>
    private sealed record Load(Face Face, int[] Corners, double[] Values);
}
