using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Netgen;

/// <summary>
/// Reads the sections of a .vol file up to "endmesh". Each cell has a number, which the sections of names turn into a group.
/// </summary>
internal sealed class NetgenReader
{
    private readonly InputFile file;
    private readonly RowReader rows;
    private readonly Scanner text;
    private readonly CellRows cells;
    private readonly Identifications identifications = new();
    private readonly List<Vec3> points = [];
    private readonly List<string> skipped = [], merged = [];
    private readonly List<(int Place, int Surface)> surfaces = [];
    private readonly EdgeMap segments = new();

    // By codimension, the name of each number.
    private readonly SortedDictionary<int, string>[] names = [[], [], [], []];
    private readonly Dictionary<int, string> edgeNames = [];
    private int dimension = 3, thinPrisms;
    private bool hasPoints, isSkipping;

    public NetgenReader(InputFile file)
    {
        (this.file, rows) = (file, new(file));
        (text, cells) = (rows.Text, new(rows.Text, firstNumber: 1));
    }

    public Mesh Read()
    {
        bool ended = false;
        while (!ended && rows.HasRow())
        {
            string keyword = TextDecoding.Excerpt(text.ReadWord());
            if (!(ended = keyword == "endmesh"))
                isSkipping = !ReadSection(keyword) && Skip(keyword);
        }
        if (!hasPoints)
            throw file.Error("there is no section 'points'; the file is truncated, or is not a Netgen mesh in text");
        if (!ended)
            file.Warn("there is no 'endmesh', so the file may be truncated");
        if (rows.HasRow())
            skipped.Add("the geometry after 'endmesh'");
        file.Warn("skipped", skipped);
        if (thinPrisms > 0)
            file.Warn($"{thinPrisms} prisms of 12 nodes are read without their mid-edge nodes");

        (CellList list, int[] numbers, int[] places) = cells.Build(points.Count);
        Mesh mesh = Upright(new(points.ToArray(), new EdgeNodes(list, 2).Raised(list)));
        return mesh with
        {
            Groups = Groups(mesh.Cells, numbers),
            CellEntities = Entities(numbers, places),
            Periodic = identifications.ToLinks(dimension, rows.Notes, file),
        };
    }

    private bool ReadSection(string keyword)
    {
        switch (keyword)
        {
            case "mesh3d":
                break;
            case "dimension":
                if ((dimension = rows.Next("the dimension").ReadInt()) is not (>= 1 and <= 3))
                    throw text.Error($"the dimension is {dimension}, not 1, 2 or 3");
                break;
            case "geomtype":
                rows.Next("the type of the geometry").ReadInt();
                break;
            case "surfaceelements" or "surfaceelementsgi" or "surfaceelementsuv" or "volumeelements":
                ReadElements(keyword == "volumeelements" ? 3 : 2);
                break;
            case "edgesegments" or "edgesegmentsgi" or "edgesegmentsgi2" or "edgesegmentsgi3":
                ReadSegments(keyword[^1]);
                break;
            case "pointelements":
                for (int left = rows.Count(2, "point elements"); left > 0; left--)
                    cells.Add(CellShape.Vertex, [cells.Point(rows.Next("a point element").ReadInt())], rows.Int());
                break;
            case "points":
                ReadPoints();
                break;
            case "identifications":
                identifications.ReadPairs(rows, cells);
                break;
            case "identificationtypes":
                identifications.ReadTypes(rows);
                break;
            case "edgedescriptors":
                ReadEdgeNames();
                break;
            case "face_colours" or "face_transparencies":
                ReadLooks(keyword);
                break;
            case var _ when Array.IndexOf(NetgenFormat.NameSections, keyword) is >= 0 and var codimension:
                for (int left = rows.Count(1, "names"); left > 0; left--)
                    names[codimension][rows.Next("a number and a name").ReadInt()] = TextDecoding.Decode(text.ReadLine()).Trim();
                break;
            default:
                return false;
        }
        return true;
    }

    // Like Netgen, pass over what is not known. The elements repeat all that the face descriptors say.
    private bool Skip(string word)
    {
        if (!isSkipping && !char.IsAsciiLetter(word[0]))
            throw text.Error($"expected a keyword, found '{word}'; is the count before it too small?");
        if ((!isSkipping || word.StartsWith("singular", StringComparison.Ordinal) || word == "curvedelements") &&
            word != "facedescriptors")
            skipped.Add(word);
        text.ReadLine();
        return true;
    }

    // Every file has these, and mostly the same for all faces.
    private void ReadLooks(string keyword)
    {
        HashSet<string> looks = [];
        for (int left = rows.Count(1, "colours"); left > 0 && rows.HasNumbers(); left--)
        {
            text.ReadWord();
            looks.Add(TextDecoding.Decode(text.ReadLine()).Trim());
        }
        if (looks.Count > 1)
            skipped.Add(keyword);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadPoints()
    {
        int count = rows.Count(3, "points");
        points.EnsureCapacity(points.Count + count);
        for (hasPoints = true; count > 0; count--)
            points.Add(new(rows.Next("a point").ReadReal(), rows.Real(), rows.Real()));
    }

    // A solid starts with its material. A face starts with its surface, its boundary number and the materials on its sides.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadElements(int own)
    {
        Span<int> row = stackalloc int[20], nodes = stackalloc int[20];
        ElementKind? kind = null;
        for (int left = rows.Count(5, "elements"), lastCount = -1; left > 0; left--)
        {
            int number = rows.Next("an element").ReadInt();
            if (own == 2)
            {
                surfaces.Add((cells.Count, number));
                (number, _, _) = (rows.Int(), rows.Int(), rows.Int());
            }
            int count = rows.Int() is var given && given == 0 && own == 2 ? 3 : given;
            bool isThinPrism = own == 3 && count == 12;
            if (count != lastCount || kind is null)
                kind = ElementKind.Of(own, isThinPrism ? 6 : count) ?? throw text.Error($"an element cannot have {count} nodes");
            for (int k = 0; k < count; k++)
                row[k] = cells.Point(rows.Int());
            for (int k = 0; k < kind.Places.Length; k++)
                nodes[k] = row[kind.Places[k]];
            cells.Add(kind.Type, nodes[..kind.Places.Length], own == 3 && number == 0 ? 1 : number);
            (lastCount, thinPrisms) = (count, thinPrisms + (isThinPrism ? 1 : 0));
            text.ReadLine();
        }
    }

    // The last letter of the keyword tells the layout. In space, a segment is there once for each face beside it.
    private void ReadSegments(char layout)
    {
        (int width, int first, int numberAt) = layout switch
        {
            '3' => (7, 0, 6),
            '2' => (12, 2, dimension == 3 ? 8 : 0),
            _ => (layout == 'i' ? 6 : 4, 2, 0),
        };
        Span<int> ends = stackalloc int[2];
        for (int left = rows.Count(4, "segments"), number = 0; left > 0; left--)
        {
            for (int k = 0; k < width; k++)
            {
                Scanner value = rows.Next("a segment");
                if (k == first || k == first + 1)
                    ends[k - first] = cells.Point(value.ReadInt());
                else if (k == numberAt)
                    number = value.ReadInt() + (layout == '3' ? 1 : 0);
                else
                    value.ReadWord();
            }
            text.ReadLine();
            if (dimension == 3 && segments[ends[0], ends[1]] >= 0)
                continue;
            segments[ends[0], ends[1]] = 0;
            cells.Add(CellShape.Line, ends, number);
        }
    }

    private void ReadEdgeNames()
    {
        const int Numbers = 8;
        for (int number = 1, count = rows.Count(6, "edge descriptors"); number <= count; number++)
        {
            rows.Next("an edge descriptor");
            for (int k = 0; k < Numbers && text.HasWordOnLine(); k++)
                text.ReadWord();
            edgeNames[number] = TextDecoding.Decode(text.ReadLine()).Trim();
        }
    }

    // NGSolve takes solids either way round, and scripts make them so. A few of each type tell.
    private Mesh Upright(Mesh mesh)
    {
        bool[] flip = new bool[mesh.Cells.Count];
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Dimension == 3))
        {
            int first = mesh.Cells.Start(block), step = Math.Max(block.Count / 101, 1);
            if (Enumerable.Range(0, block.Count / step).Sum(i => mesh.Measure(first + (i * step)) < 0 ? 1 : -1) <= 0)
                continue;
            flip.AsSpan(first, block.Count).Fill(true);
            file.Warn($"most cells of type {block.Type} wind the other way than Netgen's own, so all {block.Count} are turned");
        }
        return flip.AsSpan().Contains(true) ? new(mesh.Points, CellFlip.Of(mesh, flip).Cells) : mesh;
    }

    // The surfaces are worth keeping only where they divide a group. Any other cell's entity is its number.
    private int[]? Entities(int[] numbers, int[] places)
    {
        int[] cellAt = Arrays.Invert(places, places.Length), entities = [.. numbers];
        Dictionary<int, int> firstSurface = [];
        bool divides = merged.Count > 0;
        foreach ((int place, int surface) in surfaces)
        {
            entities[cellAt[place]] = surface;
            divides |= !firstSurface.TryAdd(numbers[cellAt[place]], surface) && firstSurface[numbers[cellAt[place]]] != surface;
        }
        return divides ? entities : null;
    }

    // NGSolve selects by name, so the numbers that share one are one group.
    private Group[] Groups(CellList list, int[] numbers)
    {
        List<Note> notes = Note.WhileCurrent(rows.Notes, names.SelectMany(section => section.Values), file);
        ReferenceGroups groups = new ReferenceGroups(list, numbers, [], file).AddNoted(notes);
        foreach ((int number, string name) in edgeNames)
            names[dimension - 1].TryAdd(number, name);
        for (int own = dimension; own >= 0; own--)
        {
            foreach (IGrouping<string, int> same in names[dimension - own]
                .Where(entry => entry.Value is not ("" or NetgenFormat.NoName) && groups.IsUnclaimed(own, entry.Key))
                .GroupBy(entry => entry.Value, entry => entry.Key))
            {
                groups.AddNamed(same.Key, own, same, same.First());
                if (same.Count() > 1)
                    merged.Add(Listing.Quoted(same.Key));
            }
        }
        file.Warn("numbers that share a name become one group, with the lowest as its tag:", merged);
        return [.. groups.Finish()];
    }
}
