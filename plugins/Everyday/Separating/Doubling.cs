namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Gives each node of a crack one copy for each fan of cells around it: those that reach each other through sides which stay
/// closed. At the front of a crack the cells still make one fan, so that stays joined with no further rule, and where cracks
/// cross a node gets as many copies as it needs.
/// </summary>
internal sealed class Doubling
{
    private readonly Mesh mesh;
    private readonly HashSet<(int Cell, int Side)> open;
    private readonly HashSet<int> hanging;
    private readonly Dictionary<int, List<int>> cellsAt = [];
    private readonly Dictionary<(int Node, int Cell), int> copies = [];
    private readonly List<int> origins = [];

    public Doubling(Mesh mesh, CrackFace[] faces)
    {
        (this.mesh, hanging) = (mesh, [.. mesh.Hanging.Children, .. mesh.Hanging.Parents.Values]);
        open = [.. faces.SelectMany(face => ((int, int)[])[face.Own, face.Shadow])];
        SortedDictionary<int, List<CrackFace>> facesAt = [];
        foreach (CrackFace face in faces)
        {
            foreach (int node in NodesOf(face))
                (facesAt.TryGetValue(node, out List<CrackFace>? known) ? known : facesAt[node] = []).Add(face);
        }
        CollectCells(Arrays.FlagsOf([.. facesAt.Keys], mesh.Points.Length));
        foreach ((int node, List<CrackFace> own) in facesAt)
            Divide(node, own);
        Origins = [.. Arrays.Sequence(mesh.Points.Length), .. origins];

        bool[] isDoubled = Arrays.FlagsOf([.. origins], mesh.Points.Length);
        Cells = new(Origins.Length, mesh.Cells.Blocks.Select(block => block.WithNodes(Renamed(block, isDoubled))));
    }

    /// <summary>For each new point, the old one that it is or copies. The copies come last.</summary>
    public int[] Origins { get; }

    /// <summary>The same cells on the new points.</summary>
    public CellList Cells { get; }

    /// <summary>The old points that have copies.</summary>
    public IEnumerable<int> Doubled => origins.Distinct();

    /// <summary>The new point that a cell of the highest dimension has for an old node.</summary>
    public int NodeIn(int cell, int node) => copies.GetValueOrDefault((node, cell), node);

    /// <summary>Whether the two sides of a face differ in any node now.</summary>
    public bool Opens(CrackFace face) => NodesOf(face).Any(node => NodeIn(face.Own.Cell, node) != NodeIn(face.Shadow.Cell, node));

    /// <summary>
    /// A link with the copies in it. A copy is paired with that copy of its partner which lies among the partners of its
    /// neighbours. <paramref name="unlike"/> counts the pairs that the crack divides differently.
    /// </summary>
    public PeriodicLink Follow(PeriodicLink link, ref int unlike)
    {
        Dictionary<int, int> masterOf = link.Points.Zip(link.MasterPoints).DistinctBy(pair => pair.First).ToDictionary();
        List<(int Copy, int Master)> pairs = [];
        foreach ((int point, int master) in link.Points.Zip(link.MasterPoints))
        {
            ILookup<int, int> own = Fans(point), theirs = Fans(master);
            unlike += own.Count == theirs.Count ? 0 : 1;
            if (own.Count == 1 || own.Count != theirs.Count)
            {
                pairs.Add((point, master));
                continue;
            }
            foreach (IGrouping<int, int> fan in own)
            {
                HashSet<int> images = [.. NodesOf(fan).Where(masterOf.ContainsKey).Select(node => masterOf[node])];
                pairs.Add((fan.Key, theirs.MaxBy(other => NodesOf(other).Count(images.Contains))!.Key));
            }
        }
        return link with { Points = [.. pairs.Select(pair => pair.Copy)], MasterPoints = [.. pairs.Select(pair => pair.Master)] };
    }

    private ILookup<int, int> Fans(int node) =>
        cellsAt.TryGetValue(node, out List<int>? cells) ? cells.ToLookup(cell => NodeIn(cell, node))
            : ((int[])[0]).ToLookup(_ => node);

    private IEnumerable<int> NodesOf(CrackFace face) =>
        mesh.Cells[face.Own.Cell].ToArray().Intersect(mesh.Cells[face.Shadow.Cell].ToArray());

    private IEnumerable<int> NodesOf(IEnumerable<int> cells) => cells.SelectMany(cell => mesh.Cells[cell].ToArray()).Distinct();

    // The mesh's own table knows the cells at corners only.
    private void CollectCells(bool[] onCrack)
    {
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
        {
            foreach (int node in mesh.Cells[cell])
            {
                if (onCrack[node] && (cellsAt.TryGetValue(node, out List<int>? cells) ? cells : cellsAt[node] = []) is var list
                    && (list.Count == 0 || list[^1] != cell))
                    list.Add(cell);
            }
        }
    }

    private void Divide(int node, List<CrackFace> faces)
    {
        if (hanging.Contains(node))
        {
            throw new MeshHubException($"separate: nodes hang on the cells at {mesh.Points[node]}; separate the mesh first, and "
                + "refine it with --hanging afterwards");
        }
        List<int> cells = cellsAt[node];
        var fans = new DisjointSets(cells.Count);
        for (int i = 0; i < cells.Count; i++)
        {
            ReadOnlySpan<int> across = mesh.Cells.Sides[cells[i]];
            for (int side = 0; side < across.Length; side++)
            {
                int[] shared = across[side] == SideTable.NonManifold ? mesh.Cells.Side(cells[i], side, new int[4]).ToArray() : [];
                for (int j = 0; j < cells.Count && !open.Contains((cells[i], side)); j++)
                {
                    if (cells[j] == across[side] || (shared.Length > 0 && mesh.Cells.FindSide(cells[j], shared) >= 0))
                        fans.Join(i, j);
                }
            }
        }

        // A fan that only touches the node, with no face of the crack, stays with the first.
        int FanOf((int Cell, int Side) side) => fans.Find(cells.BinarySearch(side.Cell));
        foreach (int fan in faces.SelectMany(face => (int[])[FanOf(face.Own), FanOf(face.Shadow)]).Distinct().Skip(1))
        {
            foreach (int cell in cells.Where((_, i) => fans.Find(i) == fan))
                copies[(node, cell)] = mesh.Points.Length + origins.Count;
            origins.Add(node);
        }
    }

    private int[] Renamed(CellBlock block, bool[] isDoubled)
    {
        int[] nodes = block.Nodes.ToArray();
        for (int i = 0, cell = mesh.Cells.Start(block); i < block.Count; i++, cell++)
        {
            Span<int> own = nodes.AsSpan(block.NodeOffset(i), block[i].Length);
            foreach (ref int node in own)
                node = isDoubled[node] ? NodeIn(block.Type.Dimension == mesh.Dimension ? cell : Host(cell, node), node) : node;
        }
        return nodes;
    }

    // A lower cell goes with a cell that it lies on, and within the crack with the face that keeps its nodes. One that lies on
    // none, as a spring does, stays on the old node.
    private int Host(int cell, int node)
    {
        int[] corners = mesh.Cells.Corners(cell).ToArray(), nodes = mesh.Cells[cell].ToArray();
        return cellsAt[node].Where(host => !corners.AsSpan().ContainsAnyExcept(mesh.Cells.Corners(host)))
            .OrderBy(host => nodes.Count(other => NodeIn(host, other) != other)).FirstOrDefault(-1);
    }
}
