namespace MeshHub;

/// <summary>
/// Where the walls of a mesh touched or overlapped before any change, as those of a shaft and its bore do if each has vertices
/// of its own. No remeshing can keep such walls apart.
/// </summary>
internal sealed class Contacts
{
    private readonly HashSet<(int, int)> patches;
    private readonly Box[] places;
    private readonly BoxTree tree;
    private readonly List<int> near = [];

    public Contacts(Hull hull, (int First, int Second)[] pairs)
    {
        patches = [.. pairs.Select(pair => PatchesOf(hull, pair))];
        places = Array.ConvertAll(pairs, hull.BoxOf);
        tree = new(places.Length, i => places[i]);
    }

    /// <summary>Whether two pieces of a later hull are on patches that were in contact, or at a place where any were.</summary>
    public bool Explain(Hull hull, (int First, int Second) pair)
    {
        if (patches.Contains(PatchesOf(hull, pair)))
            return true;
        Box box = hull.BoxOf(pair);
        tree.Candidates(box, near);
        return near.Exists(i => places[i].Meets(box));
    }

    private static (int, int) PatchesOf(Hull hull, (int First, int Second) pair) =>
        (Math.Min(hull.Patches[pair.First], hull.Patches[pair.Second]),
        Math.Max(hull.Patches[pair.First], hull.Patches[pair.Second]));
}
