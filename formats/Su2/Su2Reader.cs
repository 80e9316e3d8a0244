namespace MeshHub.Formats.Su2;

/// <summary>
/// Reads the sections of each zone, in any order. A face that several markers list is one cell in several groups, and
/// several zones become one mesh with a group for each.
/// </summary>
internal sealed class Su2Reader(InputFile file)
{
    private readonly Scanner text = file.Scan();
    private readonly CellListBuilder cells = new();
    private readonly List<Vec3> points = [];
    private readonly List<Marker> markers = [];
    private readonly List<(int Start, int Count)> zones = [];
    private readonly List<string> notes = [];
    private readonly VersionedNotes comments = new(file);
    private readonly HashSet<string> skipped = [];
    private readonly Dictionary<(int, int, int, int), (int Cell, int Marker)> faces = [];
    private int dimension, zoneStart, announcedMarkers, announcedZones, endedZones;
    private bool hasPoints, hasElements, hasMarkers;
    private (long Number, long Position) highestPoint = (-1, 0);

    public Mesh Read()
    {
        while (text.HasWord())
            ReadSection(TextDecoding.Decode(text.ReadLine()).Trim());
        if (hasPoints || hasElements || endedZones == 0)
            EndZone();
        if (endedZones < announcedZones)
            file.Warn($"{announcedZones} zones are announced, but the file has {endedZones}; it may be truncated");
        if (markers.Count < announcedMarkers)
            throw file.Error($"{announcedMarkers} markers are announced, but only {markers.Count} follow; the file is truncated");
        if (skipped.Count > 0)
            file.Warn($"skipped {string.Join(", ", skipped.Order(StringComparer.Ordinal).Take(20))}");

        (CellList list, int[] added) = cells.Build(points.Count);
        long[] numbers = Array.ConvertAll(added, place => place + 1L);
        var mesh = new Mesh(points.ToArray(), list) { CellNumbers = MeshBuilder.RunsFromOne(numbers) ? null : numbers };
        Group[] groups = new Su2Groups(file, Arrays.Invert(added, added.Length)).Read(markers, zones, notes);
        return WithUprightWedges(mesh) with { Groups = groups };
    }

    private void ReadSection(string line)
    {
        if (line.StartsWith('%'))
        {
            if (comments.Words(line) is [_, ..] words)
                notes.Add(string.Join(' ', words));
            return;
        }
        if (line.Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value])
        {
            // SU2 passes over what it does not know. Numbers are the rows of such a section, or rows beyond a count.
            if (skipped.Count == 0 && line is [>= '0' and <= '9' or '-' or '+' or '.', ..])
                throw text.Unexpected(System.Text.Encoding.UTF8.GetBytes(line), "a keyword such as NDIME=");
            if (skipped.Count == 0)
                skipped.Add($"the line '{TextDecoding.Excerpt(line)}'");
            return;
        }
        switch (key.ToUpperInvariant())
        {
            case "NDIME":
                // The header of several zones may give it too, and zones of old files have no IZONE between them.
                if (hasPoints && Follows("NPOIN"u8))
                    EndZone();
                dimension = Dimension(value);
                break;
            case "NPOIN":
                ReadPoints(Count(value, 4, "points"));
                break;
            case "NELEM":
                hasElements = !hasElements ? true : throw text.Error("the zone has a second NELEM");
                zones.Add((cells.Count, Count(value, 4, "elements")));
                ReadCells(zones[^1].Count, null);
                break;
            case "NMARK":
                announcedMarkers += Count(value, 20, "markers");
                hasMarkers = true;
                break;
            case "MARKER_TAG":
                ReadMarker(value);
                break;
            case "NZONE":
                announcedZones = Count(value, 0, "zones");
                break;
            case "IZONE":
                if (hasPoints || hasElements)
                    EndZone();
                break;
            default:
                skipped.Add(TextDecoding.Excerpt(System.Text.Encoding.UTF8.GetBytes(key)));
                break;
        }
    }

    // A partitioned file has a second count after the first.
    private int Count(string value, int bytesEach, string what)
    {
        long count = text.ParseInteger(System.Text.Encoding.UTF8.GetBytes(value.Split(' ', '\t', '%')[0]));
        return bytesEach == 0 ? (int)Math.Clamp(count, 0, int.MaxValue) : text.CheckCount(count, bytesEach, what);
    }

    private int Dimension(string value) =>
        Count(value, 0, "dimensions") is var given and (2 or 3) ? given : throw text.Error("NDIME must be 2 or 3");

    private bool Follows(ReadOnlySpan<byte> keyword)
    {
        long start = text.Position;
        bool found = text.SkipPast(keyword);
        text.Position = start;
        return found;
    }

    private int LaterDimension()
    {
        long start = text.Position;
        int found = text.SkipPast("NDIME="u8)
            ? Dimension(TextDecoding.Decode(text.ReadLine()).Trim())
            : throw text.ErrorAt(start, "there is no NDIME, which says how many coordinates a point has");
        text.Position = start;
        return found;
    }

    private void ReadPoints(int count)
    {
        if (hasPoints)
            throw text.Error("the zone has a second NPOIN");
        dimension = dimension > 0 ? dimension : LaterDimension();
        hasPoints = true;
        points.EnsureCapacity(points.Count + count);
        for (int i = 0; i < count; i++)
        {
            SkipComments();
            points.Add(new(text.ReadReal(), Coordinate(), dimension == 3 ? Coordinate() : 0));
            text.ReadLine();
        }
    }

    private double Coordinate() => text.HasWordOnLine() ? text.ReadReal() : throw text.Unexpected([], $"{dimension} coordinates");

    private void ReadMarker(string name)
    {
        SkipComments();
        if (TextDecoding.Decode(text.ReadLine()).Split('=', 2, StringSplitOptions.TrimEntries) is not [var key, var value] ||
            !key.Equals("MARKER_ELEMS", StringComparison.OrdinalIgnoreCase))
        {
            throw text.Error("MARKER_TAG must be followed by MARKER_ELEMS");
        }

        // The halo of a partition, or of an old periodic mesh, is a list of points and no boundary.
        if (name == "SEND_RECEIVE")
        {
            skipped.Add(name);
            announcedMarkers--;
            return;
        }
        markers.Add(new(name, []));
        ReadCells(Count(value, 4, "marker elements"), markers[^1]);
    }

    private void ReadCells(int count, Marker? marker)
    {
        Span<int> read = stackalloc int[8], turned = stackalloc int[6];
        for (int i = 0; i < count; i++)
        {
            SkipComments();
            long code = text.ReadInteger();
            CellType type = code is > 0 and < 15 && Su2Format.Codes.IndexOf((byte)code) is >= 0 and var shape
                ? (CellShape)shape
                : throw text.Error($"element type {code} is not one of SU2's linear elements");
            Span<int> nodes = read[..type.NodeCount];
            foreach (ref int node in nodes)
                node = ReadNode(nodes.Length);
            text.ReadLine();
            for (int k = 0; k < 6 && type.Shape == CellShape.Wedge; k++)
                turned[k] = nodes[Su2Format.WedgeOrder[k]];
            if (marker is null)
                cells.Add(type, type.Shape == CellShape.Wedge ? turned : nodes);
            else
                marker.Cells.Add(type.Dimension < 3 ? Face(type, nodes) : throw text.Error("a marker cannot hold a solid"));
        }
    }

    private int ReadNode(int needed)
    {
        long number = text.HasWordOnLine() ? text.ReadInteger() : throw text.Unexpected([], $"{needed} point numbers");
        if (number < 0)
            throw text.Error($"point {number} is not defined");
        if (number > highestPoint.Number)
            highestPoint = (number, text.Position);
        return zoneStart + (int)number;
    }

    private int Face(CellType type, ReadOnlySpan<int> nodes)
    {
        Span<int> padded = [-1, -1, -1, -1];
        nodes.CopyTo(padded);
        (int, int, int, int) key = (padded[0], padded[1], padded[2], padded[3]);
        int cell = faces.TryGetValue(key, out (int Cell, int Marker) known) && known.Marker != markers.Count
            ? known.Cell
            : cells.Add(type, nodes);
        faces[key] = (cell, markers.Count);
        return cell;
    }

    private void EndZone()
    {
        if (!hasPoints)
            throw file.Error("there is no NPOIN section; the file is truncated or holds no mesh");
        if (highestPoint.Number >= points.Count - zoneStart)
            throw text.ErrorAt(highestPoint.Position, $"point {highestPoint.Number} is not defined; points count from 0");
        if (!hasElements || !hasMarkers)
            file.Warn($"there is no {(hasElements ? "NMARK" : "NELEM")} section, which SU2 needs; the file may be truncated");
        (zoneStart, highestPoint, endedZones) = (points.Count, (-1, 0), endedZones + 1);
        hasPoints = hasElements = hasMarkers = false;
    }

    private void SkipComments()
    {
        while (text.PeekWord() is [(byte)'%', ..])
            text.ReadLine();
    }

    // SU2 takes wedges either way round, and writers differ. So the file's convention is the one that most of them have.
    private static Mesh WithUprightWedges(Mesh mesh)
    {
        if (mesh.Cells.Find(CellShape.Wedge) is not { } wedges ||
            2 * Enumerable.Range(mesh.Cells.Start(wedges), wedges.Count).Count(cell => mesh.Measure(cell) < 0) <= wedges.Count)
        {
            return mesh;
        }
        int[] nodes = Arrays.Allocate<int>(wedges.Nodes.Length);
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = wedges[i / 6][Su2Format.WedgeOrder[i % 6]];
        IEnumerable<CellBlock> blocks = mesh.Cells.Blocks.Select(block => block == wedges ? block.WithNodes(nodes) : block);
        return mesh with { Cells = new(mesh.Points.Length, blocks) };
    }
}
