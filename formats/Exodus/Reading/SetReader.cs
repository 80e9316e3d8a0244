namespace MeshHub.Formats.Exodus;

/// <summary>Makes a group of each block, side set, node set and element set. Side sets add no cells.</summary>
internal sealed class SetReader(NetCdfFile file, Mesh mesh, BlockReader elements, int spaceDimension, Tally tally)
{
    private readonly InputFile input = file.Input;
    private readonly ElementBlock[] blocks = [.. elements.Blocks.Where(block => block.Count > 0)];
    private int[] firsts = [];

    public List<StoredGroup> Read()
    {
        firsts = Array.ConvertAll(blocks, block => block.First);
        List<StoredGroup> groups = [];
        foreach (ElementBlock block in elements.Blocks.Where(block => block.Type is not null || block.Count == 0))
        {
            int dimension = block.Type?.Cell.Dimension ?? mesh.Dimension;
            groups.Add(block.Head.Describe(new("", GroupKind.Cells, elements.CellsOf(block).ToArray())
            {
                Dimension = dimension,
                Role = dimension < mesh.Dimension ? Conventions.BlockRole : "",
            }));
        }
        SideSet[] sideSets = [.. SetHead.All(file, SetKind.Sides).Select(ReadSideSet)];
        bool trianglesAreShells = TrianglesAreShells(sideSets);
        foreach (SideSet set in sideSets)
            groups.AddRange(GroupsOf(set, trianglesAreShells).Select(set.Head.Describe));
        foreach (SetHead head in SetHead.All(file, SetKind.Nodes))
        {
            int[] points = Indices.Sorted(Members(head, mesh.Points.Length, "node"));
            groups.Add(head.Describe(new("", GroupKind.Points, points) { Dimension = 0 }));
        }
        foreach (SetHead head in SetHead.All(file, SetKind.Elements))
        {
            int[] cells = Arrays.Gather<int>(elements.CellOf, Members(head, elements.CellOf.Length, "element"));
            cells = Indices.Sorted(Array.FindAll(cells, cell => cell >= 0));
            groups.Add(head.Describe(new("", GroupKind.Cells, cells) { Role = Conventions.ElementSetRole }));
        }
        return groups;
    }

    private int[] Members(SetHead head, int count, string noun)
    {
        // Meshers write factors of 1, or of 0, where they mean nothing.
        if (file.Find($"dist_fact_{head.Kind.Prefix}{head.Position}")?.Reals() is [var first, ..] factors &&
            (first is not (0 or 1) || factors.AsSpan().ContainsAnyExcept(first)))
        {
            tally.Add("skipped the distribution factors of", head.Title);
        }
        return input.FromOne(file.Find(head.Members)?.Indices() ?? [], count, head.Title, noun);
    }

    private SideSet ReadSideSet(SetHead head)
    {
        int[] members = Members(head, elements.CellOf.Length, "element");
        int[] sides = file.Find($"side_ss{head.Position}")?.Indices() ?? [];
        return sides.Length == members.Length
            ? new(head, members, sides)
            : throw input.Error($"{head.Title} has {members.Length} elements, but {sides.Length} sides");
    }

    private ElementType? TypeOf(int element) =>
        blocks[Array.BinarySearch(firsts, element) is var found && found < 0 ? ~found - 1 : found].Type;

    // The Exodus library takes a TRI in space for a shell, whose edges count from 3. libMesh writes the same type with edges
    // that count from 1. So the sides tell: a shell's go beyond 3, and its faces are not listed together with edges.
    private bool TrianglesAreShells(SideSet[] sets)
    {
        bool mixed = false, allOnBoundary = mesh.Dimension == 2;
        if (spaceDimension < 3 || !blocks.Any(block => block.Type is { Cell.Shape: CellShape.Triangle, IsShell: false }))
            return false;
        foreach ((_, int[] members, int[] sides) in sets)
        {
            (bool low, bool third) = (false, false);
            for (int i = 0; i < members.Length; i++)
            {
                if (TypeOf(members[i]) is not { Cell.Shape: CellShape.Triangle, IsShell: false })
                    continue;
                if (sides[i] is < 1 or > 3)
                    return true;
                (low, third) = (low || sides[i] < 3, third || sides[i] == 3);
                allOnBoundary = allOnBoundary &&
                    mesh.Cells.Sides[elements.CellOf[members[i]]][sides[i] - 1] == SideTable.Boundary;
            }
            mixed |= low && third;
        }
        bool areShells = !mixed && !allOnBoundary;
        if (StoredNames.List(sets.Where(set => !mixed && SpeaksAgainst(set, areShells)).Select(set => set.Head.Title))
            is [_, ..] doubtful)
        {
            input.Warn($"the sides of triangles in {doubtful} can be read in two ways: took " + (areShells
                ? "1 and 2 for their two faces, as Cubit does, and not for edges, as libMesh does"
                : "1 to 3 for their edges, as libMesh does, and not 1 and 2 for their faces, as Cubit does"));
        }
        return areShells;
    }

    // A set of faces is an area, whose triangles have one number and do not meet just at the edge that it would name.
    private bool SpeaksAgainst(SideSet set, bool areShells)
    {
        Dictionary<(int, int, int), bool> isNamed = [];
        (int count, int shared) = (0, 0);
        for (int i = 0; i < set.Elements.Length; i++)
        {
            if (TypeOf(set.Elements[i]) is not { Cell.Shape: CellShape.Triangle, IsShell: false })
                continue;
            if (set.Sides[i] == 3)
                return areShells;
            ReadOnlySpan<int> corners = mesh.Cells.Corners(elements.CellOf[set.Elements[i]]);
            for (int k = 0; k < 3; k++)
            {
                (int a, int b) = (corners[k], corners[(k + 1) % 3]);
                (int, int, int) edge = (Math.Min(a, b), Math.Max(a, b), set.Sides[i]);
                if (!isNamed.TryAdd(edge, k == set.Sides[i] - 1) && !(isNamed[edge] && k == set.Sides[i] - 1))
                    shared++;
            }
            count++;
        }
        return count > 0 && (3L * shared >= count) != areShells;
    }

    // The faces of shells are whole cells, so they make groups of their own under the same name.
    private IEnumerable<Group> GroupsOf(SideSet set, bool trianglesAreShells)
    {
        List<long> keys = [];
        List<int> positive = [], negative = [];
        for (int i = 0; i < set.Elements.Length; i++)
        {
            if (TypeOf(set.Elements[i]) is not { } type)
                continue;
            (int cell, int number) = (elements.CellOf[set.Elements[i]], set.Sides[i]);
            bool shell = type.IsShell || (trianglesAreShells && type.Cell.Shape == CellShape.Triangle);
            int side = shell ? number - 3 : type.SideOf(number);
            if (shell && number is 1 or 2)
                (number == 1 ? positive : negative).Add(cell);
            else if (number > 0 && side < mesh.Cells.SideCount(cell))
                keys.Add(Indices.SideKey(cell, side));
            else
                throw input.Error($"{set.Head.Title} lists side {number} of element {set.Elements[i] + 1}, a {type.Cell}");
        }
        if (keys.Count > 0 || positive.Count + negative.Count == 0)
        {
            int dimension = keys.Count > 0 ? mesh.Cells.TypeOf((int)(keys[0] >> 32)).Dimension : mesh.Dimension;
            yield return new Group("", GroupKind.Sides, default) { Dimension = Math.Max(dimension - 1, 0) }.WithSides(keys);
        }
        if (positive.Count > 0)
            yield return Faces(positive, Conventions.PositiveRole);
        if (negative.Count > 0)
            yield return Faces(negative, Conventions.NegativeRole);
    }

    private Group Faces(List<int> cells, string role) =>
        new("", GroupKind.Cells, Indices.Sorted([.. cells])) { Dimension = mesh.Cells.TypeOf(cells[0]).Dimension, Role = role };

    private sealed record SideSet(SetHead Head, int[] Elements, int[] Sides);
}
