namespace MeshHub.Plugins.Cut;

/// <summary>
/// The cells of a cut mesh on each side of the level, the facets between them, and the groups that name all three.
/// </summary>
internal sealed class Sides
{
    private readonly int[] inside, outside;
    private readonly List<int> uncut = [];

    /// <param name="mesh">The cut mesh.</param>
    /// <param name="level">The function.</param>
    /// <param name="signs">Its sign at each corner.</param>
    public Sides(Mesh mesh, LevelSet level, int[] signs)
    {
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        bool[] isInside = new bool[mesh.Cells.Count];
        foreach (int cell in body)
        {
            (int least, int most) = (0, 0);
            foreach (int corner in mesh.Cells.Corners(cell))
                (least, most) = (Math.Min(least, signs[corner]), Math.Max(most, signs[corner]));
            isInside[cell] = least + most == 0 ? level[mesh.Center(cell)] < 0 : least < 0;
            if (least * most < 0)
                uncut.Add(cell);
        }
        (inside, outside) = (Arrays.IndicesOf(isInside), Array.FindAll(body, cell => !isInside[cell]));

        List<(int, int)> facets = [];
        foreach (int cell in inside)
        {
            ReadOnlySpan<int> across = mesh.Cells.Sides[cell];
            for (int side = 0; side < across.Length; side++)
            {
                if (across[side] >= 0 && !isInside[across[side]])
                    facets.Add((cell, side));
            }
        }
        Facets = [.. facets];
    }

    /// <summary>The sides of the cells inside that face one outside.</summary>
    public (int Cell, int Side)[] Facets { get; }

    /// <summary>The sign at each corner of a mesh, which is 0 at the corners nearest to some positions.</summary>
    public static int[] SignsOf(Mesh mesh, LevelSet level, Vec3[] onLevel)
    {
        int[] corners = [.. Enumerable.Range(0, mesh.Points.Length).Where(point => !mesh.Cells.PointCells[point].IsEmpty)];
        int[] signs = new int[mesh.Points.Length];
        Work.ForRanges(corners.Length, (start, end) =>
        {
            foreach (int point in corners.AsSpan(start..end))
                signs[point] = level[mesh.Points[point]] is var value && value < 0 ? -1 : value > 0 ? 1 : 0;
        });

        // The two faces of a crack have points at one position.
        var tree = new BoxTree(corners.Length, i => new(mesh.Points[corners[i]], mesh.Points[corners[i]]));
        List<int> near = [];
        foreach (Vec3 position in onLevel)
        {
            Vec3 found = mesh.Points[corners[tree.Nearest(position, (i, at) => (mesh.Points[corners[i]] - at).LengthSquared)]];
            tree.Candidates(new(found, found), near);
            near.ForEach(i => signs[corners[i]] = mesh.Points[corners[i]] == found ? 0 : signs[corners[i]]);
        }
        return signs;
    }

    /// <summary>The mesh, which has the cells of the one that was given, with the three groups.</summary>
    public Mesh Name(Mesh mesh, string prefix, IStageContext context)
    {
        if (uncut.Count > 0)
        {
            context.Lose($"{uncut.Count:N0} cells that the level crosses are locked or cannot be split, as at "
                + $"{mesh.Center(uncut[0])}; each is on the side of its centre");
        }
        if (Facets.Length == 0)
        {
            context.Warn(inside.Length * (long)outside.Length > 0
                ? "the level passes only between bodies, so there is no interface"
                : $"every cell is {(inside.Length == 0 ? "outside" : "inside")}: the level misses the mesh, or is finer than it");
        }

        string[] Names(int number) =>
            Array.ConvertAll(["inside", "outside", "interface"], name => number > 1 ? $"{prefix}{name}_{number}" : prefix + name);
        int free = Enumerable.Range(1, int.MaxValue).First(n => !mesh.Groups.Any(group => Names(n).Contains(group.Label)));
        string[] names = Names(free);
        if (free > 1)
            context.Warn($"the usual names are taken, so the new groups are '{string.Join("', '", names)}'; see --prefix");
        var facets = new Group(names[2], GroupKind.Sides, Array.ConvertAll(Facets, facet => facet.Cell))
        {
            Sides = Array.ConvertAll(Facets, facet => facet.Side),
            Dimension = mesh.Dimension - 1,
        };
        Group Body(string name, int[] cells) => new(name, GroupKind.Cells, cells) { Dimension = mesh.Dimension };
        mesh = mesh with { Groups = [.. mesh.Groups, Body(names[0], inside), Body(names[1], outside), facets] };
        context.Note("interface", Facets.Length);

        // In a deck, cells on the interface would be elements that want a section.
        return mesh.UsedNumbers is null && Facets.Length > 0 ? GroupCells.Convert(mesh, [facets], context.Apply) : mesh;
    }
}
