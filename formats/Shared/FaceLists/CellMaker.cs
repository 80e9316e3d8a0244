using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>
/// Makes cells from their faces, one after the other, and collects them by shape. A cell with the faces of a standard shape is
/// that shape. Each thread has a maker of its own.
/// </summary>
/// <param name="faces">The faces.</param>
/// <param name="byGeometry">Whether faces may point either way, so that each cell is turned to a positive measure.</param>
internal sealed class CellMaker(FaceMesh faces, bool byGeometry)
{
    private const double MostGap = 1e-3;
    private static readonly int[][] SideMasks = MaskSides();
    private readonly Dictionary<int, int> places = [];
    private readonly List<int> loose = [];

    /// <summary>The cells so far, for each shape.</summary>
    public Batch?[] Batches { get; } = new Batch[(int)CellShape.Polyhedron + 1];

    /// <summary>The number of cells that had to be turned.</summary>
    public int Turned { get; private set; }

    /// <summary>Brings scattered faces into the cache, in a loop that does not wait for each. The result means nothing.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Fetch(ReadOnlySpan<int> halves)
    {
        int[] offsets = faces.Offsets, nodes = faces.Nodes;
        int sum = 0;
        foreach (int half in halves)
            sum += nodes[offsets[half >> 1]];
        return sum;
    }

    /// <summary>Adds the cell that these halves enclose. False if they enclose none.</summary>
    public bool Add(int cell, ReadOnlySpan<int> halves) =>
        halves.Length > faces.Dimension &&
        (faces.Dimension == 2 ? AddPolygon(cell, halves)
            : AddTetrahedron(cell, halves) || AddStandard(cell, halves) || AddPolyhedron(cell, halves));

    // For each solid shape, a bit for each corner of each side.
    private static int[][] MaskSides()
    {
        int[][] masks = new int[(int)CellShape.Polyhedron][];
        for (CellShape shape = CellShape.Pyramid; shape < CellShape.Polyhedron; shape++)
        {
            masks[(int)shape] = new int[ReferenceCell.SideCount(shape)];
            for (int side = 0; side < masks[(int)shape].Length; side++)
            {
                foreach (int corner in ReferenceCell.Side(shape, side))
                    masks[(int)shape][side] |= 1 << corner;
            }
        }
        return masks;
    }

    private static int PlaceOf(ReadOnlySpan<int> few, int point)
    {
        int place = few.Length - 1;
        while (place >= 0 && few[place] != point)
            place--;
        return place;
    }

    private Batch Start(CellShape shape, int cell)
    {
        Batch batch = Batches[(int)shape] ??= new();
        batch.Cells.Add(cell);
        return batch;
    }

    private bool AddPolygon(int cell, ReadOnlySpan<int> halves)
    {
        Batch batch = Start(ReferenceCell.SideShape(halves.Length), cell);
        loose.Clear();
        loose.AddRange(halves[1..]);
        int first = faces[halves[0] >> 1][halves[0] & 1], point = faces[halves[0] >> 1][~halves[0] & 1];
        batch.Nodes.Add(first);
        while (loose.Count > 0)
        {
            int next = loose.Count - 1, end = -1;
            while (next >= 0 && (end = PlaceOf(faces[loose[next] >> 1], point)) < 0)
                next--;
            if (next < 0)
                return false;
            batch.Nodes.Add(point);
            (point, loose[next]) = (faces[loose[next] >> 1][1 - end], loose[^1]);
            loose.RemoveAt(loose.Count - 1);
        }
        Span<int> loop = batch.Nodes.Span[^halves.Length..];
        if (byGeometry && CellMeasures.AreaVector(faces.Points, loop).Z < 0)
        {
            loop[1..].Reverse();
            Turned++;
        }
        if (halves.Length > 4)
            batch.NodeCounts.Add(halves.Length);
        return point == first;
    }

    // Each corner is in three faces, so the apex is what is left of all corners when pairs cancel and the bottom is taken away.
    // The digests then tell whether the faces are just those of that tetrahedron.
    private bool AddTetrahedron(int cell, ReadOnlySpan<int> halves)
    {
        if (halves is not [var bottom, var second, var third, var fourth] || faces[bottom >> 1] is not [var a, var b, var c] ||
            faces[second >> 1] is not [var d, var e, var f] || faces[third >> 1] is not [var g, var h, var i] ||
            faces[fourth >> 1] is not [var j, var k, var l])
            return false;
        int apex = d ^ e ^ f ^ g ^ h ^ i ^ j ^ k ^ l;
        ulong top = FaceMesh.Digest(apex), x = FaceMesh.Digest(a), y = FaceMesh.Digest(b), z = FaceMesh.Digest(c);
        ulong one = FaceMesh.Digest(d, e, f), two = FaceMesh.Digest(g, h, i), three = FaceMesh.Digest(j, k, l);
        (x, y, z) = (top + x + y, top + y + z, top + z + x);
        if ((one * one) + (two * two) + (three * three) != (x * x) + (y * y) + (z * z))
            return false;
        int swap = (b ^ c) & ((bottom & 1) - 1);
        (b, c) = (b ^ swap, c ^ swap);
        if (byGeometry && Simplex.Volume(faces.Points[a], faces.Points[b], faces.Points[c], faces.Points[apex]) < 0)
            (b, c, Turned) = (c, b, Turned + 1);
        Span<int> corners = Start(CellShape.Tetrahedron, cell).Nodes.Take(4);
        (corners[0], corners[1], corners[2], corners[3]) = (a, b, c, apex);
        return true;
    }

    private bool AddStandard(int cell, ReadOnlySpan<int> halves)
    {
        int quads = 0, triangle = -1, quad = -1;
        foreach (int half in halves)
        {
            int size = faces[half >> 1].Length;
            if (size > 4)
                return false;
            (quads, triangle, quad) = size == 4 ? (quads + 1, triangle, half) : (quads, half, quad);
        }
        (CellShape shape, int bottom) = (halves.Length, quads) switch
        {
            (5, 1) => (CellShape.Pyramid, quad),
            (5, 3) => (CellShape.Wedge, triangle),
            (6, 6) => (CellShape.Hexahedron, quad),
            _ => (CellShape.Polyhedron, -1),
        };
        if (bottom < 0)
            return false;

        // The bottom runs anticlockwise seen from the top, which is from inside.
        Span<int> corners = stackalloc int[8];
        corners = corners[..new CellType(shape).CornerCount];
        ReadOnlySpan<int> floor = faces[bottom >> 1];
        Span<int> low = corners[..floor.Length], top = corners[floor.Length..];
        for (int k = 0; k < low.Length; k++)
            low[k] = floor[(bottom & 1) == 1 ? k : low.Length - 1 - k];
        if (!FindTop(halves, low, top) || !HasSides(shape, corners, halves))
            return false;
        if (byGeometry && IsInverted(low, top))
        {
            low.Reverse();
            top.Reverse();
            Turned++;
        }
        corners.CopyTo(Start(shape, cell).Nodes.Take(corners.Length));
        return true;
    }

    // Each corner of the top is at the other end of an edge that leaves the bottom.
    private bool FindTop(ReadOnlySpan<int> halves, ReadOnlySpan<int> low, Span<int> top)
    {
        int missing = (1 << top.Length) - 1;
        for (int h = 0; h < halves.Length && missing != 0; h++)
        {
            ReadOnlySpan<int> face = faces[halves[h] >> 1];
            for (int k = 0, from = PlaceOf(low, face[^1]), previous = face[^1]; k < face.Length; previous = face[k++])
            {
                int to = PlaceOf(low, face[k]), above = Math.Min(Math.Max(from, to), top.Length - 1);
                if (from < 0 != to < 0)
                    (top[above], missing) = (from < 0 ? previous : face[k], missing & ~(1 << above));
                from = to;
            }
        }
        return missing == 0;
    }

    private bool HasSides(CellShape shape, ReadOnlySpan<int> corners, ReadOnlySpan<int> halves)
    {
        int[] masks = SideMasks[(int)shape];
        int found = 0;
        foreach (int half in halves)
        {
            // What is not there has the place -1, whose bit is the highest.
            int mask = 0;
            foreach (int point in faces[half >> 1])
                mask |= 1 << PlaceOf(corners, point);
            found |= 1 << PlaceOf(masks, mask);
        }
        return found == (1 << masks.Length) - 1;
    }

    private bool IsInverted(ReadOnlySpan<int> low, ReadOnlySpan<int> top)
    {
        ReadOnlySpan<Vec3> x = faces.Points;
        Vec3 rise = default, area = CellMeasures.AreaVector(x, low) + CellMeasures.AreaVector(x, top);
        for (int k = 0; k < low.Length; k++)
            rise += x[top[Math.Min(k, top.Length - 1)]] - x[low[k]];
        return area.Dot(rise) < 0;
    }

    private bool AddPolyhedron(int cell, ReadOnlySpan<int> halves)
    {
        loose.Clear();
        loose.AddRange(halves);
        if (Volume() is not { } volume)
        {
            if (!byGeometry || !AgreeAlongEdges() || Volume() is not { } mended)
                return false;
            volume = mended;
        }
        int turn = byGeometry && volume < 0 ? 1 : 0;
        Turned += turn;
        Batch batch = Start(CellShape.Polyhedron, cell);
        int start = batch.Faces.Count;
        places.Clear();
        batch.Faces.Add(halves.Length);
        foreach (int half in loose)
        {
            ReadOnlySpan<int> face = faces[half >> 1];
            batch.Faces.Add(face.Length);
            foreach (int point in face)
            {
                if (places.TryAdd(point, places.Count))
                    batch.Nodes.Add(point);
                batch.Faces.Add(places[point]);
            }
            if ((half & 1) != turn)
                batch.Faces.Span[^(face.Length - 1)..].Reverse();
        }
        batch.NodeCounts.Add(places.Count);
        batch.FaceCounts.Add(batch.Faces.Count - start);
        return true;
    }

    // Three times the volume inside the loose halves; null if their normals do not cancel, so that they leave a gap.
    private double? Volume()
    {
        ReadOnlySpan<Vec3> x = faces.Points;
        Vec3 origin = x[faces[loose[0] >> 1][0]], gap = default;
        double volume = 0, area = 0;
        foreach (int half in loose)
        {
            ReadOnlySpan<int> face = faces[half >> 1];
            Vec3 normal = faces.Normal(half >> 1) * (1 - (2 * (half & 1))), center = default;
            foreach (int point in face)
                center += x[point] - origin;
            (volume, area, gap) = (volume + (normal.Dot(center) / face.Length), area + normal.Length, gap + normal);
        }
        return gap.Length <= MostGap * area ? volume : null;
    }

    // Turns the loose halves until those that share an edge run along it in opposite directions.
    private bool AgreeAlongEdges()
    {
        HashSet<(int, int)> edges = [];
        bool[] done = new bool[loose.Count];
        for (int left = loose.Count, before = 0; left > 0;)
        {
            if (left == before)
                return false;
            before = left;
            for (int i = 0; i < loose.Count; i++)
            {
                int[] face = done[i] ? [] : faces[loose[i] >> 1].ToArray();
                (int From, int To)[] own = [.. face.Select((point, k) => (point, face[(k + 1) % face.Length]))];
                bool along = own.Any(edges.Contains), against = own.Any(edge => edges.Contains((edge.To, edge.From)));
                if (done[i] || !(along || against || edges.Count == 0))
                    continue;
                (loose[i], done[i], left) = ((loose[i] & ~1) + (along ? 1 : 0), true, left - 1);
                edges.UnionWith(along ? own.Select(edge => (edge.To, edge.From)) : own);
            }
        }
        return true;
    }

    /// <summary>Cells of one shape. The counts are for polygons and polyhedra, and the faces for polyhedra.</summary>
    internal sealed class Batch
    {
        public IntBuffer Cells { get; } = new(0);
        public IntBuffer Nodes { get; } = new(0);
        public IntBuffer NodeCounts { get; } = new(0);
        public IntBuffer Faces { get; } = new(0);
        public IntBuffer FaceCounts { get; } = new(0);
    }
}
