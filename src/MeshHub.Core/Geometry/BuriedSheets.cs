namespace MeshHub;

/// <summary>
/// Tells an untagged interface from the faces that only have their corners on it, as those that cross a thin pin do. An
/// interface is a sheet that neither branches nor ends, except on a curve or at the rim of a patch under repair. Where no such
/// sheet is found, none is taken.
/// </summary>
internal static class BuriedSheets
{
    /// <summary>Sets the entity of each buried face that is part of no such sheet to -1.</summary>
    public static void KeepWhole(Skin skin, int[] entities, Mesh mesh)
    {
        Classification on = mesh.Classification!;
        Dictionary<(int A, int B), List<int>> facesAt = [];
        for (int face = 0; face < entities.Length; face++)
        {
            foreach ((int, int) edge in skin.IsBuried(face) && entities[face] >= 0 ? EdgesOf(skin, face) : [])
                facesAt.TryAdd(edge, []);
        }
        List<int> curves = [];
        foreach ((int a, int b) in facesAt.Keys.ToArray())
        {
            on.Graph.Common(1, on.PointEntities, [a, b], curves);
            if (curves.Count > 0 || (on.IsPinned(mesh.Points[a]) && on.IsPinned(mesh.Points[b])))
                facesAt.Remove((a, b));
        }
        for (int face = 0; face < entities.Length; face++)
        {
            foreach ((int, int) edge in entities[face] >= 0 ? EdgesOf(skin, face) : [])
                facesAt.GetValueOrDefault(edge)?.Add(face);
        }

        // Loose flaps go first, which leaves a sheet that they hang on whole.
        Drop([.. facesAt.Values.Where(faces => faces.Count == 1).Select(faces => faces[0])]);
        Drop([.. facesAt.Values.Where(faces => faces.Count(skin.IsBuried) > 2).SelectMany(faces => faces)]);

        void Drop(List<int> dropped)
        {
            for (int i = 0; i < dropped.Count; i++)
            {
                int face = dropped[i];
                if (entities[face] < 0 || !skin.IsBuried(face))
                    continue;
                entities[face] = -1;
                foreach ((int, int) edge in EdgesOf(skin, face))
                {
                    if (facesAt.TryGetValue(edge, out List<int>? faces) && faces.Remove(face) && faces.Count == 1)
                        dropped.Add(faces[0]);
                }
            }
        }
    }

    private static IEnumerable<(int, int)> EdgesOf(Skin skin, int face)
    {
        int[] loop = skin.Pieces[face].ToArray();
        return loop.Zip([.. loop[1..], loop[0]], (a, b) => (Math.Min(a, b), Math.Max(a, b)));
    }
}
