namespace MeshHub.Plugins.Cad;

/// <summary>
/// A file's facets as the shells of bodies, with the names that the mesh will have. A group that is just one of several
/// shells names its body. One of all the facets is only the file's title, and any other is a part of the boundary.
/// </summary>
internal sealed class ClosedSurface
{
    public ClosedSurface(string file, Mesh facets, IHostContext context)
    {
        if (facets.Cells.Blocks.Any(block => block.Type.Dimension == 2 && block.Type.Shape != CellShape.Triangle))
            facets = Transfer.Apply(facets, Triangulation.Of(facets, Arrays.Filled(facets.Cells.Count, true)));
        (Skin, int[] cells) = Stitching.Of(file, facets);
        Shells = new(Skin);
        if (Array.IndexOf(Shells.IsFlat, true) is >= 0 and var flat)
            throw new MeshHubException($"{file}: the shell around {Shells.Bounds[flat].Center} encloses no volume");
        ILookup<int, int> children = Enumerable.Range(0, Shells.Count).ToLookup(shell => Shells.Parents[shell]);
        Bodies = [.. Arrays.IndicesOf(Shells.IsBody).Select(shell => (int[])[shell, .. children[shell]])];
        if (Bodies.Select(body => body[0]).Where(IsInterface).ToArray() is [var first, .. var more])
        {
            string others = more.Length > 0 ? $", like {more.Length} more," : "";
            context.Warn($"{file}: the shell around {Shells.Bounds[first].Center}{others} lies within a body and " +
                "faces the same way, so it is filled as another body; a cavity faces inward");
        }
        Box[] outer = [.. children[-1].Select(shell => Shells.Bounds[shell])];
        HasNeighbours = outer.Where((box, i) => outer.Take(i).Any(other => box.Meets(other))).Any();
        Label(facets, cells);
    }

    /// <summary>The triangles, facing away from what their shell encloses.</summary>
    public Triangles Skin { get; }

    public Shells Shells { get; }

    /// <summary>The shells of each body, its outside first.</summary>
    public int[][] Bodies { get; }

    /// <summary>Whether bodies may touch or overlap from outside.</summary>
    public bool HasNeighbours { get; }

    /// <summary>The name of the body within each shell, or null for a cavity.</summary>
    public string?[] BodyNames { get; private set; } = [];

    /// <summary>The sets of triangles that have the same shell and groups.</summary>
    public List<(int Shell, string[] Groups)> Patches { get; } = [];

    public int[] PatchOfTriangle { get; private set; } = [];

    /// <summary>Whether a shell has a body on both sides.</summary>
    public bool IsInterface(int shell) =>
        Shells.IsBody[shell] && Shells.Parents[shell] is >= 0 and var parent && Shells.IsBody[parent];

    private void Label(Mesh facets, int[] cells)
    {
        int[] triangleOf = Arrays.Filled(facets.Cells.Count, -1), patches = [.. Shells.OfTriangle];
        for (int triangle = 0; triangle < cells.Length; triangle++)
            triangleOf[cells[triangle]] = triangle;
        List<(int Shell, string[] Groups)> all = [.. Enumerable.Range(0, Shells.Count).Select(shell => (shell, (string[])[]))];
        string?[] given = new string?[Shells.Count];
        foreach (Group group in facets.Groups.Where(group => group.Kind == GroupKind.Cells))
        {
            int[] members = [.. group.Members.Select(cell => triangleOf[cell]).Where(triangle => triangle >= 0).Distinct()];
            if (members.Length == 0 || members.Length == cells.Length)
                continue;
            if (BodyOf(members) is >= 0 and var body && given[body] is null)
            {
                given[body] = group.Label;
                continue;
            }

            // Each patch that the group reaches into is divided.
            Dictionary<int, int> divided = [];
            foreach (int triangle in members)
            {
                if (divided.TryAdd(patches[triangle], all.Count))
                    all.Add((all[patches[triangle]].Shell, [.. all[patches[triangle]].Groups, group.Label]));
                patches[triangle] = divided[patches[triangle]];
            }
        }
        int[] used = [.. patches.Distinct()], numbers = Arrays.Invert(used, all.Count);
        Patches.AddRange(used.Select(patch => all[patch]));
        PatchOfTriangle = Array.ConvertAll(patches, patch => numbers[patch]);
        BodyNames = new string?[Shells.Count];
        string[] names = GroupedCells.Distinguish([.. Bodies.Select(body => given[body[0]] ?? "body")]);
        foreach ((int[] body, string name) in Bodies.Zip(names))
            BodyNames[body[0]] = name;
    }

    // The outside of the body that the triangles are the whole of, with or without its cavities; else -1.
    private int BodyOf(int[] triangles)
    {
        int[] shells = [.. triangles.Select(triangle => Shells.OfTriangle[triangle]).Distinct()];
        return shells.Sum(shell => Shells.Members[shell].Length) == triangles.Length &&
            Array.FindAll(shells, shell => Shells.IsBody[shell]) is [var outside] &&
            shells.All(shell => shell == outside || Shells.Parents[shell] == outside) ? outside : -1;
    }
}
