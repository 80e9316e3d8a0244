namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The points and cells of an extrusion. Each swept point has a copy at each station: the ends of the layers, and for second
/// order their middles. To the edit a copy is the old point once more, so it has that point's groups and values.
/// </summary>
internal sealed class Sweep
{
    private readonly Mesh mesh;
    private readonly Motion motion;
    private readonly bool isClosed, serendipity;
    private readonly int[] swept, columnOf, renamed = [], cellOf;
    private readonly int stationsInLayer;
    private readonly Dictionary<(CellType, int, int), SweptShape?> shapes = [];
    private readonly CellListBuilder cells = new();
    private readonly List<int> parents = [], layerOf = [];
    private readonly int[] firstCells, lastCells;

    /// <param name="feet">What is swept.</param>
    /// <param name="motion">The paths of its points.</param>
    /// <param name="shares">The times at which the layers start, and the last ends.</param>
    /// <param name="isClosed">Whether the last layer ends where the first starts.</param>
    public Sweep(Feet feet, Motion motion, double[] shares, bool isClosed)
    {
        (Feet, mesh, this.motion, this.isClosed) = (feet, feet.Mesh, motion, isClosed);
        stationsInLayer = feet.Cells.Blocks.Max(block => block.Type.Order);
        Times = [.. Enumerable.Range(0, ((shares.Length - 1) * stationsInLayer) + 1)
            .Select(s => (shares[s / stationsInLayer] + shares[(s + stationsInLayer - 1) / stationsInLayer]) / 2)];
        CellType[] types = [.. mesh.Cells.Blocks.Select(block => block.Type).Where(type => type.Order > 1 && !type.IsSimplex)];
        serendipity = types.Length == 0 || Array.Exists(types, type => type.Serendipity);
        swept = Array.FindAll(Arrays.IndicesOf(feet.Cells.UsedPoints()), point => !motion.IsOnAxis[point]);
        columnOf = Arrays.Invert(swept, mesh.Points.Length);
        (firstCells, lastCells) = (new int[feet.Cells.Count], new int[feet.Cells.Count]);

        AddOldCells();
        AddLayers(Sense.Reversed(feet, motion), shares.Length - 1);
        long slots = mesh.Points.Length + ((long)LastStation * swept.Length);
        (CellList all, int[] added) = cells.Build(slots <= Array.MaxLength ? (int)slots
            : throw new MeshHubException("the mesh is too large for one process"));
        (cellOf, Layers) = (Arrays.Invert(added, added.Length), Arrays.Gather<int>(layerOf.ToArray(), added));

        // The middle of a layer has no copy of a mid-node, unless the faces have centres.
        bool[] keep = all.UsedPoints(), wasUsed = mesh.Cells.UsedPoints();
        for (int point = 0; point < wasUsed.Length; point++)
            keep[point] |= !wasUsed[point];
        int[] kept = Arrays.IndicesOf(keep);
        renamed = Arrays.Invert(kept, keep.Length);
        Stations = Array.ConvertAll(kept, slot => slot < wasUsed.Length ? 0 : 1 + ((slot - wasUsed.Length) / swept.Length));
        int[] origins = Array.ConvertAll(kept, slot =>
            slot < wasUsed.Length ? slot : swept[(slot - wasUsed.Length) % swept.Length]);
        Edit = new(Place(origins), Merging.Renamed(all, renamed, kept.Length))
        {
            KeptPoints = origins,
            CellParents = Arrays.Gather<int>(parents.ToArray(), added),
            Hanging = Hanging(origins),
        };
    }

    public Feet Feet { get; }

    public MeshEdit Edit { get; }

    /// <summary>The time of each station.</summary>
    public double[] Times { get; }

    public int LastStation => Times.Length - 1;

    /// <summary>The station of each new point.</summary>
    public int[] Stations { get; }

    /// <summary>For each new cell the station at which its layer starts, or -1 for a cell that was not swept.</summary>
    public int[] Layers { get; }

    /// <summary>Whether an old point has copies.</summary>
    public bool Moves(int point) => columnOf[point] >= 0;

    /// <summary>The new point that an old one is at a station, or -1.</summary>
    public int PointAt(int point, int station) => renamed[Slot(point, station)];

    /// <summary>The time in the middle of a new cell.</summary>
    public double TimeOf(int cell) =>
        Layers[cell] < 0 ? Times[0] : (Times[Layers[cell]] + Times[Layers[cell] + stationsInLayer]) / 2;

    /// <summary>The sides of the new body at the first or the last station.</summary>
    public IEnumerable<(int Cell, int Side)> End(bool last) => Feet.Top.Select(foot =>
    {
        int cell = cellOf[last ? lastCells[foot] : firstCells[foot]];
        ReadOnlySpan<int> below = Feet.Cells.Corners(foot);
        Span<int> corners = below.Length <= 64 ? stackalloc int[below.Length] : new int[below.Length];
        for (int k = 0; k < corners.Length; k++)
            corners[k] = PointAt(below[k], last ? LastStation : 0);
        int side = Edit.Cells.FindSide(cell, corners);
        return (Cell: cell, Side: side >= 0 ? side : Edit.Cells.FindSide(cell, [.. corners.ToArray().Distinct()]));
    }).Where(end => end.Side >= 0 && Layers[end.Cell] >= 0);

    private int Slot(int point, int station) => station == 0 || !Moves(point) || (isClosed && station == LastStation) ? point
        : mesh.Points.Length + ((station - 1) * swept.Length) + columnOf[point];

    private void Record(int parent, int station)
    {
        parents.Add(parent);
        layerOf.Add(station);
    }

    private void AddOldCells()
    {
        foreach (int cell in Feet.Staying)
        {
            cells.AddLike(mesh.Cells, cell, mesh.Cells[cell]);
            Record(cell, -1);
        }
        foreach (int cell in Feet.Moving)
        {
            cells.AddLike(mesh.Cells, cell, Array.ConvertAll(mesh.Cells[cell].ToArray(), point => Slot(point, LastStation)));
            Record(cell, -1);
        }
    }

    private void AddLayers(bool[] reversed, int count)
    {
        byte[] stacks = Feet.Stacks();
        Span<int> buffer = stackalloc int[4];
        for (int layer = 0; layer < count; layer++)
        {
            Work.ThrowIfCancelled();
            for (int foot = 0, station = layer * stationsInLayer; foot < Feet.Cells.Count; foot++)
            {
                CellType type = Feet.Cells.TypeOf(foot);
                scoped ReadOnlySpan<int> nodes = Feet.Cells[foot];
                if (type is { Dimension: 2, Order: 1 } && nodes.Length <= 4 && stacks[foot] == 0)
                {
                    nodes = WithoutRepeats(nodes, buffer);
                    type = ReferenceCell.SideShape(nodes.Length);
                }
                bool stays = !AnyMoves(nodes);
                if (stays && layer > 0)
                    continue;
                (firstCells[foot], lastCells[foot]) = (layer == 0 ? cells.Count : firstCells[foot], cells.Count);
                if (stays)
                    cells.Add(type, nodes);
                else
                    AddCell(type, nodes, stacks[foot], station + (reversed[foot] ? stationsInLayer : 0), reversed[foot] ? -1 : 1);
                Record(Feet.Parents[foot], stays ? -1 : station);
            }
        }
    }

    private void AddCell(CellType type, ReadOnlySpan<int> foot, int stack, int station, int direction)
    {
        int onAxis = 0;
        for (int k = 0; k < type.CornerCount; k++)
            onAxis |= Moves(foot[k]) ? 0 : 1 << k;
        if (!shapes.TryGetValue((type, onAxis, stack), out SweptShape? shape))
            shapes[(type, onAxis, stack)] = shape = SweptShape.Of(type, onAxis, stack, serendipity);
        if (shape is not null)
        {
            Span<int> nodes = stackalloc int[shape.Nodes.Length];
            for (int k = 0; k < nodes.Length; k++)
                nodes[k] = Slot(foot[shape.Nodes[k].Foot], station + (direction * shape.Nodes[k].Halves * stationsInLayer / 2));
            cells.Add(shape.Type, nodes);
            return;
        }
        if (type.Order > 1)
            throw new MeshHubException($"extrude: the face at {mesh.Center(foot)} meets the axis so that no cell fits its sweep");
        int[] loop = foot.ToArray();
        SweptShape.AddPrism(cells, Array.ConvertAll(loop, point => Slot(point, station)),
            Array.ConvertAll(loop, point => Slot(point, station + (direction * stationsInLayer))));
    }

    private bool AnyMoves(ReadOnlySpan<int> points)
    {
        bool any = false;
        foreach (int point in points)
            any |= Moves(point);
        return any;
    }

    // Some decks store a triangle as a quad that repeats a corner.
    private static ReadOnlySpan<int> WithoutRepeats(ReadOnlySpan<int> loop, Span<int> buffer)
    {
        int count = 0;
        for (int k = 0; k < loop.Length; k++)
        {
            if (loop[k] != loop[(k + 1) % loop.Length])
                buffer[count++] = loop[k];
        }
        return count > 2 ? buffer[..count] : loop;
    }

    private Vec3[] Place(int[] origins)
    {
        RigidMap[] maps = Array.ConvertAll(Times, motion.MapAt);
        Vec3[] points = Arrays.Allocate<Vec3>(origins.Length);
        Work.ForRanges(points.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                int station = Stations[point];
                points[point] = motion.Place(origins[point], Moves(origins[point]) ? Times[station] : 0, maps[station]);
            }
        });
        return points;
    }

    private Parentage Hanging(int[] origins)
    {
        var hanging = new ParentageBuilder();
        for (int point = 0; point < origins.Length && mesh.Hanging.Count > 0; point++)
        {
            if (mesh.Hanging.RowOf(origins[point]) is not (>= 0 and var row))
                continue;
            int[] below = mesh.Hanging.Parents[row].ToArray();
            if (Stations[point] > 0 && !Array.TrueForAll(below, parent => Moves(parent) || motion.IsOnAxis[parent]))
                continue;
            hanging.Add(point, Array.ConvertAll(below, parent => PointAt(parent, Stations[point])),
                [.. below.Select((_, k) => mesh.Hanging.Weight(row, k))]);
        }
        return hanging.Build();
    }
}
