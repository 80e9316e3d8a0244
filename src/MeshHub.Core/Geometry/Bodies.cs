namespace MeshHub;

/// <summary>Pairs the connected parts of a mesh's skin with the connected parts of a geometry, by their boxes.</summary>
internal static class Bodies
{
    /// <summary>The body of each point (-1 where none fits) and of each entity; null unless both have several parts.</summary>
    public static (int[] OfPoint, int[] OfEntity)? Pair(Mesh mesh, IndexLists pieces, EntityGraph graph)
    {
        int[] ofEntity = OfEntities(graph);
        Dictionary<int, Box> bodies = [], parts = [];
        for (int entity = 0; entity < ofEntity.Length; entity++)
            Grow(bodies, ofEntity[entity], graph.Entities[entity].Bounds);
        if (bodies.Count < 2 || !double.IsFinite(graph.Bounds.Diagonal))
            return null;
        int[] ofPoint =
            Components(mesh.Points.Length, Enumerable.Range(0, pieces.Count).Select(piece => pieces[piece].ToArray()));
        foreach (int point in pieces.Values)
            Grow(parts, ofPoint[point], new(mesh.Points[point], mesh.Points[point]));
        if (parts.Count < 2)
            return null;

        int[] roots = [.. bodies.Keys], bodyOfPart = Arrays.Filled(ofPoint.Length, -1);
        var tree = new BoxTree(roots.Length, i => bodies[roots[i]]);
        foreach ((int part, Box box) in parts)
        {
            double Mismatch(int i, Vec3 _) =>
                (bodies[roots[i]].Min - box.Min).LengthSquared + (bodies[roots[i]].Max - box.Max).LengthSquared;
            bodyOfPart[part] = tree.Nearest(box.Center, Mismatch, 0.3 * box.Diagonal) is >= 0 and var nearest
                ? roots[nearest]
                : -1;
        }
        return (Array.ConvertAll(ofPoint, part => bodyOfPart[part]), ofEntity);
    }

    /// <summary>For each entity, a number that it shares with those of the same body.</summary>
    public static int[] OfEntities(EntityGraph graph) =>
        Components(graph.Entities.Length, Enumerable.Range(0, graph.Entities.Length).Select(e => graph.Above(e).ToArray()));

    private static void Grow(Dictionary<int, Box> boxes, int key, Box box) =>
        boxes[key] = boxes.GetValueOrDefault(key, Box.Empty).Including(box);

    private static int[] Components(int count, IEnumerable<int[]> lists)
    {
        var sets = new DisjointSets(count);
        foreach (int[] list in lists)
        {
            foreach (int item in list)
                sets.Join(item, list[0]);
        }
        return [.. Enumerable.Range(0, count).Select(sets.Find)];
    }
}
