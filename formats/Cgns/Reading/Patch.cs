namespace MeshHub.Formats.Cgns;

/// <summary>What a boundary condition, a region or a partial solution lies on, in the order that it lists them.</summary>
internal sealed class Patch
{
    private readonly Zone zone;
    private readonly Node node;

    /// <summary>Reads the list or range below a node. Without one the patch is not <see cref="IsGiven"/>.</summary>
    public Patch(Zone zone, Node node, bool asSides)
    {
        (this.zone, this.node) = (zone, node);
        Node? range = node.Named("PointRange") ?? node.Named("ElementRange");
        if ((range ?? node.Named("PointList") ?? node.Named("ElementList")) is not { } given)
            return;
        IsGiven = true;
        int[] indices = given.HasData ? given.Data.Indices() : [];
        string location = given.Name.StartsWith('E') && node.Location == "Vertex" ? "FaceCenter" : node.Location;
        if (zone.IsStructured && range is not null)
            AddBox(indices, location, asSides);
        else if (zone.IsStructured)
            Array.ForEach([.. indices.Chunk(zone.Sizes.Length)], index => AddBox([.. index, .. index], location, false));
        else if (location != "Vertex")
            AddElements(range is null ? indices : Between(indices));
        else if (range is null)
            Points.AddRange(zone.ToPoints(indices, node));
        else
            AddPoints(IndexBox.Of(indices, zone.Sizes, node));
    }

    public bool IsGiven { get; }

    /// <summary>Points of the mesh.</summary>
    public List<int> Points { get; } = [];

    /// <summary>The places of cells, each with one of its sides or <see cref="Section.Whole"/>.</summary>
    public List<(int Place, int Side)> Elements { get; } = [];

    // Not made at once, since only the elements that exist bound its length.
    private IEnumerable<int> Between(int[] ends)
    {
        if (ends is not [var from, var to])
            throw node.Error("must have a range of two numbers");
        for (long number = Math.Min(from, to); number <= Math.Max(from, to); number++)
            yield return (int)number;
    }

    private void AddPoints(IndexBox box) => Points.AddRange(box.Positions(zone.Sizes).Select(point => zone.Points[point]));

    private void AddElements(IEnumerable<int> numbers)
    {
        foreach (int number in numbers)
        {
            Section section = zone.SectionOf(number, node);
            Elements.Add(section[(int)(number - section.First)]);
        }
    }

    private void AddBox(int[] ends, string location, bool asSides)
    {
        int first = zone.Sections[0].Place;
        if (location == "CellCenter")
        {
            int[] sizes = zone.CellSizes;
            Elements.AddRange(IndexBox.Of(ends, sizes, node).Positions(sizes).Select(cell => (first + cell, Section.Whole)));
            return;
        }
        var box = IndexBox.Of(ends, zone.Sizes, node);
        if (location != "Vertex")
            box = CornersOfFaces(box, location);
        int before = Elements.Count;
        if (asSides || location != "Vertex")
            AddSides(box, first);
        if (Elements.Count == before)
            AddPoints(box);
    }

    // A face has the index of its least corner. Where the location does not name the normal, it is the axis along which the
    // range is flat at an end of the zone; at the far end if there is one, since no cell has that index.
    private IndexBox CornersOfFaces(IndexBox faces, string location)
    {
        int[] sizes = zone.Sizes;
        int[] flat = [.. Enumerable.Range(0, sizes.Length).Where(axis => faces.Low[axis] == faces.High[axis])];
        int normal = location is ['I' or 'J' or 'K', ..] ? location[0] - 'I' : flat
            .OrderBy(axis => faces.Low[axis] == sizes[axis] - 1 ? 0 : faces.Low[axis] > 0 ? 3 : sizes[axis] > 2 ? 1 : 2)
            .FirstOrDefault(-1);
        if (!flat.Contains(normal))
            throw node.Error("has a range of faces that is not flat");
        int[] high = [.. faces.High];
        for (int axis = 0; axis < sizes.Length; axis++)
            high[axis] = Math.Min(high[axis] + (axis == normal ? 0 : 1), sizes[axis] - 1);
        return faces with { High = high };
    }

    private void AddSides(IndexBox corners, int first)
    {
        int[] sizes = zone.CellSizes, last = [.. sizes.Select(size => size - 1), 0, 0];
        int[] low = [.. corners.Low.Select((index, axis) => Math.Min(index, last[axis]))];
        int[] high = [.. corners.High.Select((index, axis) => Math.Max(index - 1, low[axis]))];
        if (Enumerable.Range(0, 3).Count(axis => corners.Low[axis] < corners.High[axis]) != zone.Lattice!.Dimension - 1)
            return;
        Span<int> buffer = stackalloc int[4];
        foreach (int cell in new IndexBox(low, high).Positions(sizes))
        {
            for (int side = 0; side < zone.Lattice.SideCount(cell); side++)
            {
                if (corners.Contains(zone.Lattice.Side(cell, side, buffer), zone.Sizes))
                    Elements.Add((first + cell, side));
            }
        }
    }
}
