namespace MeshHub.Formats.Nastran;

/// <summary>
/// The orientation, pin flags and offsets of a CBAR or CBEAM. Vectors are given along the displacement axes of a grid unless
/// OFFT says otherwise, so they are turned for a child whose grids have other axes. Every child runs the way its parent did.
/// </summary>
internal sealed class Bar : ITail
{
    private const int Codes = 7, Pins = 8, Offsets = 10, Warping = 16;
    private readonly BulkIndex index;
    private readonly Entry entry;
    private readonly int cell, first;
    private readonly string codes = "GGG";

    // In the basic system, or for offsets with the code O in the element's. The orientation is null if a grid gives it.
    private readonly Vec3? orientation;
    private readonly Vec3 startOffset, endOffset;

    public Bar(BulkIndex index, int cell)
    {
        (this.index, entry, this.cell, first) = (index, index.EntryOf(cell), cell, index.CardOf(cell).Tail);
        bool isCurved = entry.Name == "CBEAM3";
        if (entry.Every(1, isCurved ? Pins : Warping).Any(at => entry.Real(at) != 0))
            throw new UnknownMeaningException(isCurved ? "has offsets, twist or warping" : "has scalar points for warping");
        Entry? defaults = index.Named(entry.Name[1..] + "OR").LastOrDefault();
        Entry given = defaults is null || entry.Text(first, first + 3).Length > 0 ? entry : defaults;
        if (!isCurved && (entry.Has(Codes) ? entry : defaults)?.Word(Codes) is ['G' or 'B', _, _] word)
            codes = word;
        (int start, int end) = (index.Source.Cells[cell][0], index.Source.Cells[cell][1]);
        Vec3 InBasic(int point, Vec3 vector, char code) =>
            code == 'G' ? index.ToBasic(index.SystemOf(point), index.Source.Points[point], vector) : vector;
        if (!NamesGrid(given, first))
            orientation = InBasic(start, given.Vector(first), codes[0]);
        startOffset = InBasic(start, entry.Vector(Offsets), codes[1]);
        endOffset = InBasic(end, entry.Vector(Offsets + 3), codes[2]);
        if (codes[1] != codes[2] && HasOffsets)
            throw new UnknownMeaningException("has its two offsets in different systems");
        Vec3 span = index.Source.Points[end] - index.Source.Points[start], shift = endOffset - startOffset;
        Length = ((codes[1] == 'G' ? span : new Vec3(span.Length, 0, 0)) + shift).Length;
        (int[] pinned, Vec3 axis) = ([.. Enumerable.Range(0, 2).Where(k => entry.Int(Pins + k) > 0)], span.Normalized());
        index.Needs.Anchor(pinned.Select(k => index.Source.Cells[cell][k]), entry.Place, $"the pin of {entry.Name}", true);
        Statement = pinned.Length > 0 || shift.Length > 1e-9 * Length ? entry
            : (Rounded(orientation?.Normalized() ?? default), orientation is null ? given[first] : "",
                entry.Text(Offsets, Offsets + 3), codes, Rounded(axis));
    }

    /// <summary>The distance between the ends, with their offsets.</summary>
    public double Length { get; }

    public object Statement { get; }

    private bool HasOffsets => startOffset != default || endOffset != default;

    /// <summary>Whether the three fields of an orientation hold the number of a grid in place of a vector.</summary>
    public static bool NamesGrid(Entry entry, int at) => entry.IsInt(at) && !entry.Has(at + 1) && !entry.Has(at + 2);

    public void Fill(Datum[] fields, ElementCard card, int child, Draft draft)
    {
        int[] ends = [.. draft.Mesh.Cells.Corners(child).ToArray().OrderBy(point => draft.Along(point, cell))];
        (fields[2], fields[3]) = (draft.Grid(ends[0]), draft.Grid(ends[1]));
        draft.Head(entry, Pins)[first..].CopyTo(fields, first);
        int start = index.Source.Cells[cell][0];
        if (orientation is { } vector && vector != default && codes[0] == 'G' && ends[0] != draft.Now.Heir(start) &&
            (draft.SystemOf(ends[0]) != index.SystemOf(start) || index.Data.Systems.IsCurved(index.SystemOf(start))))
            Datum.Of(AlongAxes(ends[0], vector, draft)).CopyTo(fields, first);
        for (int k = 0; k < 2; k++)
        {
            fields[Pins + k] = ends[k] == draft.Now.Heir(index.Source.Cells[cell][k]) ? entry[Pins + k] : "";
            Vec3 offset = startOffset + (draft.Along(ends[k], cell) * (endOffset - startOffset));
            if (HasOffsets)
                Datum.Of(codes[1] == 'G' ? AlongAxes(ends[k], offset, draft) : offset).CopyTo(fields, Offsets + (3 * k));
        }
    }

    private static Vec3 Rounded(Vec3 v) => new(Math.Round(v.X, 4) + 0.0, Math.Round(v.Y, 4) + 0.0, Math.Round(v.Z, 4) + 0.0);

    private Vec3 AlongAxes(int point, Vec3 vector, Draft draft)
    {
        Frame axes = index.AxesAt(draft.SystemOf(point), draft.Mesh.Points[point]);
        return new(vector.Dot(axes.X), vector.Dot(axes.Y), vector.Dot(axes.Z));
    }
}
