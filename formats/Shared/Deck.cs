namespace MeshHub.Formats;

/// <summary>What the decks of different solvers have in common.</summary>
internal static class Deck
{
    /// <summary>The role of a group that is named after the element type of its cells.</summary>
    public const string ElementTypeRole = "element-type";

    /// <summary>The metadata that holds a title.</summary>
    public const string Title = "title";

    /// <summary>The note after which constraints are known to be hanging nodes.</summary>
    public const string HangingNote = "hanging";

    /// <summary>The mesh with node and element numbers that are distinct and from 1 to <paramref name="highest"/>.</summary>
    public static Mesh WithValidNumbers(Mesh mesh, long highest, OutputFile file)
    {
        if (Math.Max(mesh.Points.Length, mesh.Cells.Count) > highest)
            throw new MeshHubException($"the format has room for {highest} nodes and as many elements");
        return mesh with { PointNumbers = Valid(mesh.PointNumbers, "nodes"), CellNumbers = Valid(mesh.CellNumbers, "elements") };

        ReadOnlyArray<long> Valid(ReadOnlyArray<long> numbers, string what)
        {
            if (!numbers.Span.ContainsAnyExceptInRange(1, highest) && new NumberMap(numbers).Repeated is null)
                return numbers;
            file.Lose($"{what} are renumbered from 1, since their numbers must be distinct and from 1 to {highest}");
            return default;
        }
    }

    /// <summary>
    /// Cuts each block into runs of cells that are in the same element-type group, and gives the name of that group, or
    /// null for cells in none.
    /// </summary>
    public static IEnumerable<(CellBlock Block, int Start, int Count, string? Name)> TypeRuns(Mesh mesh)
    {
        Group[] named = [.. mesh.Groups.Where(IsElementType)];
        int[] groupOf = Arrays.Filled(named.Length == 0 ? 0 : mesh.Cells.Count, -1);
        for (int g = 0; g < named.Length; g++)
        {
            foreach (int cell in named[g].Members)
                groupOf[cell] = g;
        }
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            for (int start = 0, first = mesh.Cells.Start(block), count; start < block.Count; start += count)
            {
                int g = named.Length == 0 ? -1 : groupOf[first + start];
                count = named.Length == 0 ? -1 : groupOf.AsSpan(first + start, block.Count - start).IndexOfAnyExcept(g);
                count = count < 0 ? block.Count - start : count;
                yield return (block, start, count, g < 0 ? null : named[g].Name);
            }
        }
    }

    public static bool IsElementType(Group group) => group is { Kind: GroupKind.Cells, Role: ElementTypeRole };

    /// <summary>Whether a group only says what kind of element its cells are, and so is no set of the deck.</summary>
    public static bool IsImplied(Group group) => IsElementType(group) || CellRoles.Marks(group);

    /// <summary>The mesh with a group for those of the cells that have one of <see cref="CellRoles"/>.</summary>
    public static Mesh WithRole(Mesh mesh, string role, IEnumerable<int> cells) =>
        cells.Distinct().Order().ToArray() is [_, ..] all
        ? mesh with { Groups = [.. mesh.Groups, new(role, GroupKind.Cells, all) { Role = role }] }
        : mesh;

    /// <summary>
    /// Whether a line lies along no face or solid. A rod that is free so would be a mechanism if it were cut in two, while one
    /// along an edge must be cut with it.
    /// </summary>
    public static bool IsFreeLine(Mesh mesh, int cell)
    {
        ReadOnlySpan<int> ends = mesh.Cells.Corners(cell);
        foreach (int other in mesh.Cells.PointCells[ends[0]])
        {
            ReadOnlySpan<int> corners = mesh.Cells.Corners(other), edges = ReferenceCell.Edges(mesh.Cells.TypeOf(other).Shape);
            for (int k = 0; edges.Length > 2 && k < edges.Length; k += 2)
            {
                if (ends.Contains(corners[edges[k]]) && ends.Contains(corners[edges[k + 1]]))
                    return false;
            }
        }
        return true;
    }

    /// <summary>Whether the mesh is a plane model: no solids, and every point at z = 0.</summary>
    public static bool IsPlane(Mesh mesh) => mesh.Dimension < 3 && mesh.Points.All(point => point.Z == 0);

    public static string[] Words(ReadOnlySpan<byte> text) =>
        TextDecoding.Decode(text).Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
}

/// <summary>Collects the groups that keep the names of element types.</summary>
internal sealed class ElementTypeGroups
{
    private readonly OrderedDictionary<string, List<int>> cells = [];

    public void Add(string name, int firstCell, int count)
    {
        if (!cells.TryGetValue(name, out List<int>? members))
            cells[name] = members = [];
        for (int i = 0; i < count; i++)
            members.Add(firstCell + i);
    }

    public IEnumerable<Group> Build() => cells.Where(pair => pair.Value.Count > 0)
        .Select(pair => new Group(pair.Key, GroupKind.Cells, pair.Value.ToArray()) { Role = Deck.ElementTypeRole });
}
