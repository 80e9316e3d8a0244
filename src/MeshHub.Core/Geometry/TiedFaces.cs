namespace MeshHub;

/// <summary>
/// Settles the free faces whose corners lie on several surfaces. One that reaches across a bore from seam to seam is as near to
/// one half as to the other, so only its neighbours can tell: a surface goes on across every edge that is on no curve.
/// </summary>
internal static class TiedFaces
{
    /// <summary>Gives each tied face the surface of a settled neighbour, where it has one that holds it.</summary>
    public static void Settle(Skin skin, int[] entities, List<int> tied, Classification on)
    {
        if (tied.Count == 0)
            return;
        Dictionary<(int A, int B), List<int>> facesAt = [];
        HashSet<int> open = [.. tied], corners = [.. tied.SelectMany(face => skin.Pieces[face].ToArray())];
        for (int face = 0; face < entities.Length; face++)
        {
            ReadOnlySpan<int> loop = skin.IsFree(face) ? skin.Pieces[face] : default;
            for (int k = 0; k < loop.Length; k++)
            {
                (int a, int b) = (loop[k], loop[(k + 1) % loop.Length]);
                if (corners.Contains(a) && corners.Contains(b) && !facesAt.TryAdd((Math.Min(a, b), Math.Max(a, b)), [face]))
                    facesAt[(Math.Min(a, b), Math.Max(a, b))].Add(face);
            }
        }

        List<int> curves = [];
        List<(int From, int To)> joints = [];
        foreach (((int a, int b), List<int> faces) in facesAt.Where(edge => edge.Value.Count == 2))
        {
            on.Graph.Common(1, on.PointEntities, [a, b], curves);
            joints.AddRange(curves.Count == 0 ? [(faces[0], faces[1]), (faces[1], faces[0])] : []);
        }
        ILookup<int, int> beside = joints.ToLookup(joint => joint.From, joint => joint.To);
        List<int> settled = [.. beside.Select(faces => faces.Key).Where(face => entities[face] >= 0 && !open.Contains(face))];
        for (int i = 0; i < settled.Count; i++)
        {
            int surface = entities[settled[i]];
            foreach (int face in beside[settled[i]].Where(face => on.LieOn(surface, skin.Pieces[face]) && open.Remove(face)))
            {
                entities[face] = surface;
                settled.Add(face);
            }
        }
    }
}
