namespace MeshHub.Formats.Nastran;

/// <summary>
/// Cards that name single elements or faces to join them to others. A contact region takes the new faces on its own, and a
/// weld or a fastener the child that it pierces.
/// </summary>
internal sealed class Connections : IStatements
{
    private const int FirstFace = 4;
    private readonly BulkIndex index;
    private readonly List<(Entry Entry, Face[] Faces)> regions = [];
    private readonly List<(Entry Entry, int At, int Cell, Vec3 Position)> pierced = [];
    private readonly List<(Entry Entry, int At)> grids = [];

    public Connections(BulkIndex index)
    {
        this.index = index;
        index.Take("BSURFS", entry => regions.Add((entry, [.. entry.Every(4, FirstFace).Select(at =>
        {
            (int cell, int[] corners) =
                (index.Cell(entry, at), [.. Enumerable.Range(at + 1, 3).Select(k => index.Point(entry, k))]);
            return cell >= 0 && index.SideOf(cell, face => !corners.Except(face).Any()) is >= 0 and var side
                ? index.Label(cell, side, entry) : throw new UnknownMeaningException($"names no face of element {entry[at]}");
        })])));
        index.Take("CFAST", entry => Read(entry, [5, 6, 7], entry.Word(2) == "ELEM" ? 3 : -1, 8));
        index.Take("CWELD", entry => Read(entry, [2, 4, 5], entry.Word(3) switch
        {
            "ELEMID" or "ELPAT" => 8,
            "PARTPAT" or "ALIGN" => -1,
            _ => throw new UnknownMeaningException("joins patches of grids, which MeshHub cannot divide"),
        }, 16));
    }

    public void Amend(Draft draft)
    {
        foreach ((Entry entry, Face[] faces) in regions.Where(region => !region.Faces.All(face => draft.Now.IsIntact(face.Cell))))
        {
            draft.Replace(entry, [new(entry.Name, [.. draft.Head(entry, FirstFace), .. Datum.Of(faces.SelectMany(draft.Parts)
                .SelectMany(part => Polygon.Corners(draft.Mesh, part.Cell, part.Side).Take(3).Select(draft.Grid)
                    .Prepend(draft.Element(part.Cell))))])]);
        }
        foreach ((Entry entry, int at, int cell, Vec3 position) in pierced.Where(weld => !draft.Now.IsIntact(weld.Cell)))
        {
            if (draft.Children(cell) is not [_, ..] children)
                throw entry.Place.Error($"{entry.Name} needs element {entry[at]}, which this run removes");
            draft.Set(entry, at, draft.Element(children.MaxBy(child =>
                Polygon.Depth(Array.ConvertAll(draft.Mesh.Cells.Corners(child).ToArray(), draft.InSource), position))));
            if (entry.Word(3) == "ELEMID" && children.Length > 1)
                draft.Lose(entry, "with ELEMID it joins one smaller element only; ELPAT would spread it over its diameter");
        }
        foreach ((Entry entry, int at) in
            grids.Where(field => draft.GridFor(field.Entry.Int(field.At)) != field.Entry.Int(field.At)))
            draft.Set(entry, at, draft.GridFor(entry.Int(at)));
    }

    // The three grids are the one to project, and those on each sheet. Without any, a position is given.
    private void Read(Entry entry, int[] places, int firstShell, int position)
    {
        int[] points = [.. places.Select(at => index.Point(entry, at))];
        index.Needs.Anchor(points.Where(point => point >= 0), entry.Place, entry.Name);
        grids.AddRange(places.Where(entry.Has).Select(at => (entry, at)));
        for (int k = 0; firstShell >= 0 && k < 2; k++)
        {
            if (index.Cell(entry, firstShell + k) is not (>= 0 and var cell))
                continue;
            if (index.Source.Cells.TypeOf(cell).Dimension != 2)
                throw new UnknownMeaningException("names an element that is no shell");
            int point = new[] { points[1 + k], points[0], points[2 - k] }.FirstOrDefault(given => given >= 0, -1);
            pierced.Add((entry, firstShell + k, cell, point >= 0 ? index.Source.Points[point] : entry.Vector(position)));
            index.Needs.Label(cell, (entry, k));
        }
    }
}
