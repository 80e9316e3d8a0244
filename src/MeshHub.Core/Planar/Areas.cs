namespace MeshHub.Planar;

/// <summary>Tells the areas of a triangulated outline from its holes and from the outside.</summary>
internal static class Areas
{
    private const int Unseen = int.MinValue;

    /// <summary>
    /// Floods inwards from the outside. An area that takes an odd number of curves to reach is material, so an island in a
    /// hole is, and so are both halves of a part that a curve divides.
    /// </summary>
    public static TriangleMesh Carve(TriangleMesh mesh, bool fillHoles)
    {
        for (int triangle = 0; triangle < mesh.Count; triangle++)
            mesh.Tag(triangle) = Unseen;
        Queue<(int Triangle, int Depth)> seeds = new([(mesh.EdgeFrom(0) / 3, 0)]);
        Stack<int> flood = [];
        int areas = 0;
        while (seeds.TryDequeue(out (int Triangle, int Depth) seed))
        {
            if (mesh.Tag(seed.Triangle) != Unseen)
                continue;
            int tag = seed.Depth % 2 == 1 || (fillHoles && seed.Depth > 0) ? areas++ : -1;
            for (flood.Push(seed.Triangle); flood.TryPop(out int triangle);)
            {
                mesh.Tag(triangle) = tag;
                for (int edge = 3 * triangle; edge < (3 * triangle) + 3; edge++)
                {
                    if (mesh.Twin(edge) is not (>= 0 and var twin) || mesh.Tag(twin / 3) != Unseen)
                        continue;
                    if (mesh.PieceOn(edge) >= 0)
                        seeds.Enqueue((twin / 3, seed.Depth + 1));
                    else
                        flood.Push(twin / 3);
                }
            }
        }
        if (areas == 0)
            throw new MeshHubException("the outline encloses no area");
        CutOffUnused(mesh);
        return mesh;
    }

    // A piece is left with an edge of a used triangle, or with none.
    private static void CutOffUnused(TriangleMesh mesh)
    {
        for (int piece = 0; piece < mesh.Pieces.Count; piece++)
        {
            int edge = mesh.Pieces[piece].Edge, twin = mesh.Twin(edge);
            if (mesh.Tag(edge / 3) < 0)
                (edge, twin) = (twin, edge);
            if (mesh.Tag(twin / 3) >= 0)
                continue;
            mesh.Join(twin, -1, piece);
            mesh.Join(edge, -1, piece);
            if (mesh.Tag(edge / 3) < 0)
                mesh.Pieces[piece].Edge = -1;
        }
    }
}
