namespace MeshHub.Formats.Fluent;

/// <summary>
/// The faces that bound the cells of a file, on indices in place of its numbers. Of an adapted mesh only the leaves count, and a
/// hanging node becomes a corner of every face with its edge.
/// </summary>
internal sealed class FaceTable
{
    private const int Inactive = 0x20, Parent = 0x1f, Intersection = 1000, MostLevels = 32;
    private readonly InputFile file;
    private readonly Sections sections;
    private readonly Numbering nodes, cells;

    // For each cell of the file its index, or -1 if it has been split.
    private readonly int[] leaves;
    private readonly bool isAdapted;
    private readonly Dictionary<int, (int[] Corners, int Right, int Left)> family = [];
    private readonly Dictionary<int, int> parents = [];

    public FaceTable(InputFile file, Sections sections, Numbering nodes, Vec3[] points)
    {
        (this.file, this.sections, this.nodes) = (file, sections, nodes);
        int count = Numbering.Of(sections.Faces, "face", file).Count;
        if (count < sections.DeclaredFaces)
            file.Warn($"{sections.DeclaredFaces:N0} faces are announced, but there are only {count:N0}; it may be truncated");
        if (sections.Cells.Count == 0 && HighestCell() is > 0 and var highest)
            sections.Cells.Add(new(0, 1, highest, 1, CellShape.Polyhedron, []));
        if (sections.Cells.Sum(run => (long)run.Count) is var listed && listed > 2L * count)
            throw file.Error($"{count:N0} faces cannot bound {listed:N0} cells; the file is truncated or damaged");
        cells = Numbering.Of(sections.Cells, "cell", file);
        leaves = FindLeaves(out int cellCount);
        isAdapted = cellCount < leaves.Length;
        Faces = List(points, count, cellCount, FindSplits(points));
    }

    public FaceMesh Faces { get; }

    /// <summary>For each zone, its faces as the halves of their first cells, and the code of its type.</summary>
    public OrderedDictionary<int, (List<int> Halves, int Code)> Zones { get; } = [];

    /// <summary>The indices of the cells of a run that have not been split.</summary>
    public ReadOnlyArray<int> CellsOf(Run run) =>
        Array.FindAll(leaves[cells[run.First]..(cells[run.Last] + 1)], cell => cell >= 0);

    public int NumberOf(int cell) => cells.NumberAt(Array.IndexOf(leaves, cell));

    private int HighestCell()
    {
        int highest = 0;
        foreach (int[] records in sections.Faces.Select(run => run.Records))
        {
            for (int at = 0; at < records.Length; at += records[at] + 3)
                highest = Math.Max(highest, Math.Max(records[at + records[at] + 1], records[at + records[at] + 2]));
        }
        return highest;
    }

    private int[] FindLeaves(out int count)
    {
        int[] found = new int[cells.Count];
        int next = count = 0;
        foreach (CellRun run in sections.Cells)
        {
            for (int number = run.First; number <= run.Last; number++)
                found[next++] = run.Type == Inactive || sections.ParentCells.Contains(number) ? -1 : count++;
        }
        if (count < cells.Count)
            file.Warn($"read the mesh as adaption has left it, without the {cells.Count - count:N0} cells that were split");
        return found;
    }

    // The node that two children share with both ends of an edge of their parent lies on that edge.
    private EdgeSplits? FindSplits(Vec3[] points)
    {
        if (sections.ParentFaces.Count == 0)
            return null;
        foreach ((int parent, int[] children) in sections.ParentFaces)
            Array.ForEach(children, child => parents[child] = parent);
        foreach (FaceRun run in sections.Faces)
        {
            for (int at = 0, number = run.First; at < run.Records.Length; at += run.Records[at] + 3, number++)
            {
                int end = at + 1 + run.Records[at];
                if (parents.ContainsKey(number) || sections.ParentFaces.ContainsKey(number))
                {
                    int[] corners = [.. run.Records[(at + 1)..end].Select(node => Node(node, number))];
                    family[number] = (corners, run.Records[end], run.Records[end + 1]);
                }
            }
        }
        var splits = new EdgeSplits(points);
        foreach ((int parent, int[] children) in sections.ParentFaces.Where(pair => family.ContainsKey(pair.Key)))
        {
            int[] corners = family[parent].Corners;
            ILookup<int, int> beside = children.Where(family.ContainsKey).Select(child => family[child].Corners)
                .SelectMany(loop => loop.Select((point, k) => (A: point, B: loop[(k + 1) % loop.Length])))
                .SelectMany(edge => new[] { edge, (A: edge.B, B: edge.A) }).ToLookup(edge => edge.A, edge => edge.B);
            for (int k = 0; k < corners.Length && sections.Dimension == 3; k++)
            {
                (int a, int b) = (corners[k], corners[(k + 1) % corners.Length]);
                foreach (int middle in beside[a].Contains(b) ? [] : beside[a].Intersect(beside[b]).Except(corners))
                    splits.Add(a, b, middle);
            }
        }
        return splits;
    }

    private int Node(int number, int face) =>
        nodes[number] is >= 0 and var point ? point : throw Missing(face, "node", number);

    private int Cell(int number, int face) =>
        number == 0 ? -1
        : cells[number] is not (>= 0 and var cell) ? throw Missing(face, "cell", number)
        : isAdapted ? leaves[cell] : cell;

    private MeshHubException Missing(int face, string what, int number) =>
        file.Error($"face {face:x} refers to {what} {number:x}, which does not exist; the file is truncated or damaged");

    // A child face may leave it to its parent to name the cell that was not split.
    private int Inherited(int face, int other)
    {
        for (int level = 0; level < MostLevels && parents.TryGetValue(face, out face) && family.ContainsKey(face); level++)
        {
            (int right, int left) = (Cell(family[face].Right, face), Cell(family[face].Left, face));
            if (right < 0 != left < 0 && Math.Max(right, left) != other)
                return Math.Max(right, left);
        }
        return -1;
    }

    private FaceMesh List(Vec3[] points, int most, int cellCount, EdgeSplits? splits)
    {
        IntBuffer offsets = new(most + 1), sides = new(2L * most);
        var corners = new IntBuffer(sections.Faces.Sum(run => (long)run.Records.Length) - (3L * most));
        offsets.Add(0);
        int skipped = 0, loose = 0;
        bool hasIntersections = sections.Intersections.Count > 0;
        foreach (FaceRun run in sections.Faces.Where(run => run.Type != Parent))
        {
            Zones.TryAdd(run.Zone, (new(run.Count), run.Type));
            List<int> halves = Zones[run.Zone].Halves;
            Span<int> records = run.Records;
            for (int number = run.First; !records.IsEmpty; records = records[(records[0] + 3)..], number++)
            {
                Span<int> face = records.Slice(1, records[0]);
                (int right, int left) = (Cell(records[face.Length + 1], number), Cell(records[face.Length + 2], number));
                if (splits is not null && sections.ParentFaces.ContainsKey(number))
                    continue;
                if (splits is not null && right < 0 != left < 0)
                    (right, left) = right < 0 ? (Inherited(number, left), left) : (right, Inherited(number, right));
                bool isLoose = right < 0 && left < 0 && cellCount > 0;
                if (isLoose || run.Type > Intersection || (hasIntersections && sections.Intersections.Contains(number)))
                {
                    (loose, skipped) = isLoose ? (loose + 1, skipped) : (loose, skipped + 1);
                    continue;
                }
                if ((face.Length == 2) != (sections.Dimension == 2))
                    throw file.Error($"face {number:x} has {face.Length} nodes, which cannot be in {sections.Dimension}-D");
                if (right == left && right >= 0)
                    throw file.Error($"face {number:x} has the same cell on both sides");
                foreach (ref int node in face)
                    node = Node(node, number);

                // In space the normal points into the first cell, and in the plane that cell is on the left of the edge.
                if (cellCount > 0 && right >= 0 == (sections.Dimension == 3))
                    face.Reverse();
                halves.Add(sides.Count);
                ReadOnlySpan<int> whole = splits is null || face.Length == 2 ? face : splits.Apply(face);
                whole.CopyTo(corners.Take(whole.Length));
                offsets.Add(corners.Count);
                sides.Add(right >= 0 ? right : left);
                sides.Add(right >= 0 ? left : -1);
            }
        }
        if (skipped > 0)
            file.Warn($"skipped the {skipped:N0} faces that join non-conformal interfaces, whose sides stay boundaries");
        if (loose > 0)
            file.Warn($"skipped {loose:N0} faces that bound no cell");
        return new(sections.Dimension, points, offsets.ToArray(), corners.ToArray(), sides.ToArray(), cellCount);
    }
}
