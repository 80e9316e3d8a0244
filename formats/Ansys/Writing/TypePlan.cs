using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ansys;

/// <summary>
/// Decides the element type of each cell: one that the user names, else its own with its number and key options, else one
/// of its family, else a structural one. A mesher's boundary cells are markers, which the solver leaves out.
/// </summary>
internal sealed class TypePlan
{
    private readonly Mesh mesh;
    private readonly OutputFile file;
    private readonly ElementType[] asked;
    private readonly FreeNumbers numbers;
    private readonly bool plane;
    private readonly OrderedDictionary<(Group? From, int Element, string Options, bool Chosen), Definition> definitions = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TypePlan(Mesh mesh, int[] owners, ElementType[] asked, OutputFile file)
    {
        (this.mesh, this.file, this.asked, plane) = (mesh, file, asked, Deck.IsPlane(mesh));
        (Group[] groups, int[] groupOfCell) = CardFormats.ElementTypes(mesh);
        numbers = new(groups, AnsysFormat.HighestNumber);
        OfCell = new int[mesh.Cells.Count];
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int[] known = Arrays.Filled(2 * (groups.Length + 1), -1);
            for (int cell = mesh.Cells.Start(block), end = cell + block.Count; cell < end; cell++)
            {
                ref int use = ref known[(2 * (groupOfCell[cell] + 1)) + (owners[cell] >= 0 ? 1 : 0)];
                if (use < 0)
                {
                    Definition type = Choose(block.Type, groups.ElementAtOrDefault(groupOfCell[cell]), owners[cell] >= 0);
                    use = Uses.Count;
                    Uses.Add((type, NodesOf(block.Type, type.Element.Host(type.KeyOptions))));
                }
                OfCell[cell] = use;
            }
        }
        file.LoseNamed("--cdb-types names types that fit no cell:",
            asked.Except(Definitions.Select(type => type.Element)).Select(type => type.Name));
    }

    public IEnumerable<Definition> Definitions => definitions.Values;

    /// <summary>A type as used for one kind of cell, with the cell's node for each of the element's, or -1 for none.</summary>
    public List<(Definition Type, int[] Nodes)> Uses { get; } = [];

    /// <summary>For each cell, its place in <see cref="Uses"/>.</summary>
    public int[] OfCell { get; }

    private Definition Choose(CellType cell, Group? group, bool boundary)
    {
        int[] none = new int[ElementType.KeyOptionCount + 1];
        ElementType? own = group is null ? null : ElementType.Named(group.Name);
        int[] options = own is null ? none : KeyOptions(group!);
        ElementType? wanted = Array.Find(asked, type => type != ElementType.Marker && type.Usual.Order == cell.Order &&
            type.Holds(cell, none) && type.IsDiscrete == (own?.IsDiscrete ?? type.IsDiscrete));
        ElementType? relative = own?.Relative(cell);
        if (own is not null && (wanted ?? own) == own && own.Holds(cell, options) &&
            (own.Host(options).Order == cell.Order || relative is null ||
                relative.Name.StartsWith("CONTA", StringComparison.Ordinal)))
        {
            return Define(group, own, options);
        }

        bool marks = cell.Dimension > 0 && (boundary || own == ElementType.Marker || asked.Contains(ElementType.Marker));
        ElementType type = wanted ?? relative ?? Cohesive(group, cell)
            ?? (marks ? ElementType.Marker : ElementType.For(cell, plane));
        int[] kept = [.. none];
        if (type == ElementType.Marker)
            kept[1] = ElementType.MarkerOption(cell);

        // Plane stress, plane strain or axial symmetry.
        if (type.IsPlane && own is { IsPlane: true })
            kept[3] = options[3];
        bool dropsOptions = own != ElementType.Marker && !kept.AsSpan().SequenceEqual(options) && own is not null &&
            options.Any(option => option != 0);
        if (group is not null && ((wanted is null && type != own) || dropsOptions))
        {
            file.Lose($"{cell} cells of element type '{TextDecoding.Excerpt(group.Name)}' are written as {type.Name}" +
                (dropsOptions ? ", without their key options" : ""));
        }
        return Define(null, type, kept, chosen: group is null && wanted is null);
    }

    // A cell of one of Abaqus's cohesive types would have no volume as a solid.
    private static ElementType? Cohesive(Group? group, CellType cell) =>
        group?.Name is ['C', 'O', 'H', ..] && cell.Order == 1 ? ElementType.Named(cell.Dimension == 3 ? "INTER205" : "INTER202")
            : null;

    private int[] KeyOptions(Group group)
    {
        int[] options = new int[ElementType.KeyOptionCount + 1];
        string[] words = mesh.Metadata.GetValueOrDefault($"{AnsysFormat.KeyOptionsKey}{group.Tag}", "").Split(' ');
        foreach (string word in words[0] == group.Name ? words[1..] : [])
        {
            if (word.Split('=') is [var key, var value] && int.TryParse(key, out int place) &&
                place > 0 && place < options.Length)
                options[place] = int.TryParse(value, out int option) ? option : 0;
        }
        return options;
    }

    private Definition Define(Group? from, ElementType element, int[] options, bool chosen = false)
    {
        (Group?, int, string, bool) key = (from, element.Number, string.Join(' ', options), chosen);
        if (!definitions.TryGetValue(key, out Definition? definition))
            definitions[key] = definition = new(numbers.For(from?.Tag), element, options, chosen);
        return definition;
    }

    // The library's own ways to collapse a brick or a quad.
    private static int[] NodesOf(CellType cell, CellType host) =>
        cell.Dimension < host.Dimension ? Arrays.Sequence(cell.CornerCount)
        : Collapse.Expand(cell, host, (cell.Shape, host.Shape) switch
        {
            (CellShape.Triangle, CellShape.Quad) => [0, 1, 2, 2],
            (CellShape.Tetrahedron, CellShape.Hexahedron) => [0, 1, 2, 2, 3, 3, 3, 3],
            (CellShape.Pyramid, _) => [0, 1, 2, 3, 4, 4, 4, 4],
            (CellShape.Wedge, _) => [0, 1, 2, 2, 3, 4, 5, 5],
            _ => Arrays.Sequence(cell.CornerCount),
        });

    /// <summary>An ET command. A type that nobody asked for is chosen, and makes no group when the file is read.</summary>
    public sealed record Definition(int Number, ElementType Element, int[] KeyOptions, bool IsChosen);
}
