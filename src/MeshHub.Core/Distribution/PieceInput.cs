namespace MeshHub;

/// <summary>Turns what the ranks have read into the pieces of one mesh.</summary>
internal static class PieceInput
{
    /// <summary>Refuses what pieces cannot carry.</summary>
    public static Mesh Require(Mesh mesh)
    {
        string? what =
            mesh.Cells.Blocks.FirstOrDefault(block => block.Type.Order > 1 || block.Type.Shape == CellShape.Polyhedron) is { } odd
            ? $"cells of type {odd.Type}"
            : mesh.Hanging.Count > 0 ? "hanging nodes"
            : mesh.Fields.FirstOrDefault(field =>
                field is { Location: FieldLocation.Point, Rule: TransferRule.Extensive }) is { } field
                ? $"the extensive point field '{field.Name}'" : null;
        return what is null ? mesh : throw new MeshHubException($"--distributed cannot take a mesh with {what}");
    }

    /// <summary>
    /// The pieces of rank 0's mesh. The other ranks give none, or the same mesh for the sake of its classification.
    /// </summary>
    public static Mesh Scatter(Mesh? whole, Ranks ranks)
    {
        ranks.ReleaseMemory();
        Mesh own = ranks.Index == 0 ? whole! : new(default, new(0));
        if (ranks.Index > 0 && whole?.Classification is { } on)
            own = own with
            {
                Classification =
                    on with { PointEntities = default, PointParameters = default, PointGaps = default, Pending = default },
            };
        Mesh none = Shipment.GatherAll(new MeshCutter(own).CutNone(), ranks);
        return new Partition(ranks.Index == 0 ? own : none with { Classification = own.Classification }, ranks).Move();
    }

    /// <summary>The pieces of a mesh of which each rank has read a share. Without numbers, coincident points are one.</summary>
    public static Mesh Join(Mesh share, Ranks ranks)
    {
        if (ranks.Any(share.CellNumbers.Length < share.Cells.Count))
            share = share with { CellNumbers = PieceNumbering.FromOne(share.Cells.Count, ranks) };
        if (ranks.Any(share.PointNumbers.Length < share.Points.Length))
            share = share with { PointNumbers = NumberByPosition(share.Points, ranks) };
        share = share with
        {
            PointNumbers = Positive(share.PointNumbers, ranks),
            CellNumbers = Positive(share.CellNumbers, ranks),
        };
        Mesh none = Shipment.GatherAll(new MeshCutter(share).CutNone(), ranks);
        return new Partition(new NumberedParts([none, share]).Join(), ranks).Move();
    }

    /// <summary>
    /// On every rank, what can lie on a geometry as one mesh: the free sides and interfaces of all pieces, or all of a
    /// curved surface. Its points have the numbers of the whole mesh.
    /// </summary>
    public static Mesh Skin(Mesh mesh)
    {
        Ranks ranks = mesh.Piece!.Ranks;
        Box bounds = Partition.Bounds(mesh, ranks);
        int top = (int)ranks.Each(mesh.Dimension).Max();
        var skin = new Mesh(mesh.Points, mesh.Cells) { PointNumbers = mesh.PointNumbers };
        if (top == 3 || (top == 2 && bounds.Max.Z == bounds.Min.Z))
        {
            (CellList sides, int[] outside) = Borders(mesh, PieceMaterials.Of(mesh));
            Group free = new("outside", GroupKind.Points, outside) { Role = BoundaryVertices.Outside };
            skin = skin with { Cells = sides, Groups = [free] };
        }
        return Shipment.GatherAll(new MeshCutter(skin).CutAll(), ranks);
    }

    /// <summary>A piece with the places that its points have in the classified <see cref="Skin"/>.</summary>
    public static Mesh Classify(Mesh mesh, Mesh skin)
    {
        Classification on = skin.Classification!;
        var numbers = new NumberMap(skin.PointNumbers);
        int[] rows = [.. mesh.PointNumbers.Select(number => numbers[number])];
        return mesh with
        {
            Classification = on with
            {
                PointEntities = EditMap.GatherOr(on.PointEntities, rows, -1, 1),
                PointParameters = EditMap.GatherOr(on.PointParameters, rows, default, 1),
                PointGaps = on.PointGaps.IsEmpty ? default : EditMap.GatherOr(on.PointGaps, rows, 0, 1),
                Pending =
                    Arrays.IndicesOf(EditMap.GatherOr<bool>(Arrays.FlagsOf(on.Pending, skin.Points.Length), rows, false, 1)),
                FirstQuality = mesh.Piece!.Ranks.Each(CellQuality.Summarize(mesh).Least).Min(),
            },
        };
    }

    // Most programs count their global ids from 0.
    private static ReadOnlyArray<long> Positive(ReadOnlyArray<long> numbers, Ranks ranks) =>
        ranks.Each(numbers.DefaultIfEmpty(1).Min()).Min() is < 1 and var least
            ? [.. numbers.Select(n => n + 1 - least)]
            : numbers;

    private static long[] NumberByPosition(ReadOnlyArray<Vec3> points, Ranks ranks)
    {
        static long Bits(double value) => BitConverter.DoubleToInt64Bits(value + 0.0);
        Key[] keys = [.. points.Select(p => Key.Of(Bits(p.X)).With(Bits(p.Y)).With(Bits(p.Z)))], distinct = [.. keys.Distinct()];
        var meeting = new Rendezvous(ranks, distinct);
        IndexLists others = meeting.OtherHolders();
        bool[] own = [.. Enumerable.Range(0, distinct.Length).Select(i => others[i].IsEmpty || others[i][0] > ranks.Index)];
        Dictionary<Key, long> numbers =
            distinct.Zip(meeting.FirstValues(PieceNumbering.CountOn(new long[own.Length], own, ranks))).ToDictionary();
        return Array.ConvertAll(keys, key => numbers[key]);
    }

    /// <summary>
    /// A piece's share of the free sides and interfaces, and the points of the free ones. A side that looks free is a seam if
    /// another rank has it too. It then counts only between two regions, and once.
    /// </summary>
    public static (CellList Sides, int[] Outside) Borders(Mesh mesh, Field[] materials)
    {
        var borders = new CellListBuilder();
        CellList cells = mesh.Cells;
        int[] regions = MaterialFields.RegionsOf(mesh with { Fields = materials }), buffer = new int[16];
        List<(int Cell, int Side)> found = [], doubtful = [];
        foreach (int cell in cells.OfDimension(mesh.Dimension))
        {
            for (int side = 0; side < cells.SideCount(cell); side++)
            {
                if (cells.Sides[cell][side] is var other && (other < 0 || regions[other] > regions[cell]))
                    (other < 0 && mesh.Piece!.AreShared(cells.Side(cell, side, buffer)) ? doubtful : found).Add((cell, side));
            }
        }

        Key SideKey((int Cell, int Side) at) =>
            cells.Side(at.Cell, at.Side, buffer).ToArray()
                .Aggregate(default(Key), (key, point) => key + Key.Of(mesh.PointNumbers[point]));
        Key RegionKey(int cell) => mesh.Groups.Index()
            .Where(entry => entry.Item.Kind == GroupKind.Cells && entry.Item.Members.Span.BinarySearch(cell) >= 0)
            .Aggregate(Key.Of(mesh.CellEntities.IsEmpty ? 0 : mesh.CellEntities[cell]), (key, entry) => key.With(entry.Index))
            .With(materials is [var field] ? field.Last.Integers[cell] : 0);
        doubtful = [.. doubtful.DistinctBy(SideKey)];
        var meeting = new Rendezvous(mesh.Piece!.Ranks, [.. doubtful.Select(SideKey)]);
        IndexLists others = meeting.OtherHolders();
        Key[] own = [.. doubtful.Select(at => RegionKey(at.Cell))], first = meeting.FirstValues(own);
        foreach ((int cell, int side) in found.Concat(doubtful.Where((_, i) => others[i].IsEmpty || own[i] != first[i])))
            borders.Add(ReferenceCell.SideShape(cells.Side(cell, side, buffer).Length), cells.Side(cell, side, buffer));
        IEnumerable<(int Cell, int Side)> free =
            found.Where(at => cells.Sides[at.Cell][at.Side] < 0).Concat(doubtful.Where((_, i) => others[i].IsEmpty));
        return (borders.Build(cells.PointCount).Cells,
            [.. free.SelectMany(at => cells.Side(at.Cell, at.Side, buffer).ToArray()).Distinct().Order()]);
    }
}
