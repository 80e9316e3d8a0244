namespace MeshHub;

/// <summary>
/// Gives the bottom faces of layers their tops back after an edit. The point above a blend of bottom points is the same blend
/// of the points above those: the one that the cell on top of the layer has made, or else a new one.
/// </summary>
internal sealed class LayerTops
{
    private readonly Mesh whole;
    private readonly CellRole[] roles;
    private readonly EditMap map;
    private readonly ReadOnlyArray<int> real;
    private readonly Dictionary<int, int> anyTop = [], images = [];
    private readonly Dictionary<string, int> blended = [];
    private readonly List<(int[] Parents, double[] Weights)> added = [];

    /// <param name="whole">The old mesh.</param>
    /// <param name="roles">The roles of its cells.</param>
    /// <param name="map">The edit of its <see cref="Continuum"/>.</param>
    /// <param name="real">The cell of the old mesh for each of the continuum.</param>
    public LayerTops(Mesh whole, CellRole[] roles, EditMap map, ReadOnlyArray<int> real)
    {
        (this.whole, this.roles, this.map, this.real, Points) = (whole, roles, map, real, [.. map.New.Points.Span]);
        HashSet<int> onTop = [];
        for (int cell = 0; cell < roles.Length; cell++)
        {
            (int[] bottom, int[] top) = Faces(whole, roles, cell);
            for (int k = 0; k < top.Length; k++)
            {
                anyTop[bottom[k]] = top[k];
                onTop.Add(top[k]);
            }
        }
        Parentage blends = map.Edit.PointParents;
        for (int row = 0; onTop.Count > 0 && row < blends.Count; row++)
        {
            if (onTop.Contains(blends.Parents[row][0]))
                blended[Key(blends.Parents[row].ToArray(), Weights(blends, row))] = blends.Children[row];
        }
    }

    /// <summary>The points of the edit, and then those that the tops need.</summary>
    public List<Vec3> Points { get; }

    /// <summary>The corners of a layer cell's two faces; none for any other cell.</summary>
    public static (int[] Bottom, int[] Top) Faces(Mesh mesh, CellRole[] roles, int cell)
    {
        if (roles[cell] < CellRole.Layer)
            return ([], []);
        int[] nodes = Array.ConvertAll(CellRoles.Stack(mesh.Cells.TypeOf(cell), roles[cell]).ToArray(), k => mesh.Cells[cell][k]);
        return (nodes[..(nodes.Length / 2)], nodes[(nodes.Length / 2)..]);
    }

    /// <summary>Links from tops to bottoms. A link pairs a point once, so where layers meet there are several.</summary>
    public static IEnumerable<PeriodicLink> Links(Mesh mesh, CellRole[] roles)
    {
        List<(Dictionary<int, int> Up, Dictionary<int, int> Down)> links = [];
        for (int cell = 0; cell < roles.Length; cell++)
        {
            if (roles[cell] < CellRole.Layer)
                continue;
            (int[] bottom, int[] top) = Faces(mesh, roles, cell);
            int at = links.FindIndex(link => bottom.Zip(top).All(pair =>
                link.Up.GetValueOrDefault(pair.First, pair.Second) == pair.Second &&
                link.Down.GetValueOrDefault(pair.Second, pair.First) == pair.First));
            if (at < 0)
                links.Add(([], []));
            (Dictionary<int, int> up, Dictionary<int, int> down) = links[at < 0 ? ^1 : at];
            for (int k = 0; k < top.Length; k++)
                (up[bottom[k]], down[top[k]]) = (top[k], bottom[k]);
        }
        return links.Select(link => new PeriodicLink(mesh.Dimension - 1, 0, 0, [.. link.Up.Values], [.. link.Up.Keys]));
    }

    /// <summary>The side of its bottom face that a side of a layer cell stands on; -1 for the bottom, -2 for the top.</summary>
    public static int SideOfFace(CellType type, CellRole role, int side)
    {
        ReadOnlySpan<int> stack = CellRoles.Stack(type, role), corners = ReferenceCell.Side(type.Shape, side);
        ReadOnlySpan<int> bottom = stack[..(stack.Length / 2)];
        if (!corners.ContainsAnyExcept(bottom) || !corners.ContainsAny(bottom))
            return corners.ContainsAny(bottom) ? -1 : -2;
        int found = 0;
        while (!corners.Contains(bottom[found]) || (bottom.Length > 2 && !corners.Contains(bottom[(found + 1) % bottom.Length])))
            found++;
        return found;
    }

    /// <summary>Adds the layer cell that stands on a face of the edit.</summary>
    public void AddLayer(int face, int parent, CellListBuilder cells)
    {
        ReadOnlySpan<int> bottom = map.New.Cells[face];
        if (map.New.Cells.TypeOf(face) is not { Order: 1, NodeCount: > 0 })
            throw Refusal(parent, "has no form of second order");
        CellType type = bottom.Length switch { 2 => CellShape.Quad, 3 => CellShape.Wedge, _ => CellShape.Hexahedron };
        Dictionary<int, int> above = [];
        foreach (int old in map.Parents(face))
        {
            (int[] below, int[] top) = Faces(whole, roles, real[old]);
            for (int k = 0; k < top.Length; k++)
                above[below[k]] = top[k];
        }
        int Above(int old) => above.TryGetValue(old, out int top) || anyTop.TryGetValue(old, out top)
            ? top
            : throw Refusal(parent, "is linear, and cannot follow the second-order cells beside it");

        ReadOnlySpan<int> stack = CellRoles.Stack(type, roles[parent]);
        Span<int> nodes = stackalloc int[stack.Length];
        for (int k = 0; k < bottom.Length; k++)
            (nodes[stack[k]], nodes[stack[bottom.Length + k]]) = (bottom[k], images[bottom[k]] = ImageOf(bottom[k], Above));
        if (nodes.Contains(-1))
            throw Refusal(parent, "would lose a node of its top face");
        cells.Add(type, nodes);
    }

    /// <summary>The point parents of the edit, with those of the added points.</summary>
    public Parentage Blends() => Extended(map.Edit.PointParents,
        added.Select((blend, i) => (map.New.Points.Length + i, blend.Parents, blend.Weights)));

    /// <summary>Some hanging nodes, and those above them that no other cell knows of.</summary>
    public Parentage WithImages(Parentage hanging) => Extended(hanging, Enumerable.Range(0, hanging.Count)
        .Where(row => images.TryGetValue(hanging.Children[row], out int image) && hanging.RowOf(image) < 0 &&
            hanging.Parents[row].ToArray().All(images.ContainsKey))
        .Select(row => (images[hanging.Children[row]], Array.ConvertAll(hanging.Parents[row].ToArray(), p => images[p]),
            Weights(hanging, row))));

    private int ImageOf(int point, Func<int, int> above)
    {
        if (map.OldPoint(point) is >= 0 and var old)
            return map.OldToNewPoint[above(old)];
        Parentage blends = map.Edit.PointParents;
        int[] parents = Array.ConvertAll(blends.Parents[map.ParentRows[point]].ToArray(), parent => above(parent));
        double[] weights = Weights(blends, map.ParentRows[point]);
        if (blended.TryAdd(Key(parents, weights), Points.Count))
        {
            // Offsets from the bottom keep a layer without thickness so, to the bit.
            Vec3 at = Points[point];
            for (int k = 0; k < parents.Length; k++)
                at += weights[k] * (whole.Points[parents[k]] - whole.Points[blends.Parents[map.ParentRows[point]][k]]);
            Points.Add(at);
            added.Add((parents, weights));
        }
        return blended[Key(parents, weights)];
    }

    private MeshHubException Refusal(int cell, string cause) =>
        new($"element {whole.CellNumber(cell)} is in a cohesive or other layer, which {cause}");

    private static Parentage Extended(Parentage first, IEnumerable<(int Child, int[] Parents, double[] Weights)> more)
    {
        (int Child, int[] Parents, double[] Weights)[] rows = [.. more];
        if (rows.Length == 0)
            return first;
        var all = new ParentageBuilder();
        foreach ((int child, int[] parents, double[] weights) in Enumerable.Range(0, first.Count)
            .Select(row => (Child: first.Children[row], first.Parents[row].ToArray(), Weights(first, row)))
            .Concat(rows).DistinctBy(row => row.Item1).OrderBy(row => row.Item1))
            all.Add(child, parents, weights);
        return all.Build();
    }

    private static double[] Weights(Parentage blends, int row) =>
        [.. Enumerable.Range(0, blends.Parents[row].Length).Select(k => blends.Weight(row, k))];

    private static string Key(int[] parents, double[] weights) =>
        string.Join(' ',
            parents.Zip(weights, (parent, weight) => ((long)parent << 32) + (long)Math.Round(weight * (1 << 24))).Order());
}
