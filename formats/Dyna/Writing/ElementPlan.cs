using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Dyna;

/// <summary>Cells of one type that are written under one keyword.</summary>
internal sealed record Batch(CellType Type, Family Family, string Keyword, bool IsLayer, List<int> Cells);

internal sealed record Part(int Id, Group Group);

/// <summary>
/// Decides the keyword and the part of each element. An element has one part, so a group becomes a part if its cells are of
/// one family and have none yet. Every other group is left for a set.
/// </summary>
internal sealed class ElementPlan
{
    private readonly Mesh mesh;
    private readonly OutputFile file;

    /// <param name="mesh">The mesh.</param>
    /// <param name="owners">Not negative for the boundary cells, which are no elements.</param>
    /// <param name="file">Takes the losses.</param>
    public ElementPlan(Mesh mesh, int[] owners, OutputFile file)
    {
        (this.mesh, this.file) = (mesh, file);
        (BatchOfCell, PartOfCell) = (Arrays.Filled(mesh.Cells.Count, -1), new int[mesh.Cells.Count]);
        ChooseKeywords(owners);
        ChooseParts();
    }

    public List<Batch> Batches { get; } = [];

    /// <summary>For each cell its place in <see cref="Batches"/>, or -1 if it is no element.</summary>
    public int[] BatchOfCell { get; }

    public int[] PartOfCell { get; }

    /// <summary>The parts with their groups, which for elements in no group are made up and have no members.</summary>
    public List<Part> Parts { get; } = [];

    /// <summary>The groups that are no parts.</summary>
    public List<Group> Sets { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseKeywords(int[] owners)
    {
        (Group[] types, int[] typeOfCell) = CardFormats.ElementTypes(mesh);
        bool[] marked = Arrays.FlagsOf(CellRoles.MarkedCells(mesh), mesh.Cells.Count);
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int[] known = Arrays.Filled(2 * (types.Length + 1), -1);
            bool isWedge = block.Type.Shape == CellShape.Wedge;
            for (int cell = mesh.Cells.Start(block), end = cell + block.Count; cell < end; cell++)
            {
                if (owners[cell] >= 0)
                    continue;
                bool isLayer = isWedge && marked[cell];
                ref int batch = ref known[(2 * (typeOfCell[cell] + 1)) + (isLayer ? 1 : 0)];
                if (batch < 0)
                    batch = BatchFor(block, typeOfCell[cell] < 0 ? null : types[typeOfCell[cell]].Name, isLayer);
                BatchOfCell[cell] = batch;
                Batches[batch].Cells.Add(cell);
            }
        }
    }

    private int BatchFor(CellBlock block, string? type, bool isLayer)
    {
        CellType cell = block.Type;
        (Family family, string keyword) = Family.Of(cell, type);
        if (type is not null && type != keyword)
            file.Lose($"{cell} cells of element type '{TextDecoding.Excerpt(type)}' are written as *{keyword}");
        int known = Batches.FindIndex(batch => batch.Type == cell && batch.Keyword == keyword && batch.IsLayer == isLayer);
        if (known >= 0)
            return known;
        if (cell is { Dimension: 1, Order: 2 })
            file.Lose($"{cell} cells are written without their middle node");
        Batches.Add(new(cell, family, keyword, isLayer, new(block.Count)));
        return Batches.Count - 1;
    }

    private void ChooseParts()
    {
        static int Rank(Group group) => group.Role switch
        {
            ElementAttribute.PartRole => 0,
            ElementAttribute.PropertyRole or ElementAttribute.SectionRole => 1,
            ElementAttribute.MaterialRole => 2,
            _ => 3,
        };
        Group[] groups = [.. mesh.Groups.Where(group => !Deck.IsImplied(group)).OrderBy(Rank)];
        var numbers = new FreeNumbers(groups.Where(group => group.Kind == GroupKind.Cells), int.MaxValue);
        foreach (Group group in groups)
        {
            if (!CanBePart(group))
            {
                Sets.Add(group);
                continue;
            }
            int id = numbers.For(group.Tag);
            Parts.Add(new(id, group));
            foreach (int cell in group.Members)
                PartOfCell[cell] = id;
        }
        file.LoseNamed("parts need numbers that differ and are above 0: changed the tags, to",
            Parts.Where(part => (part.Group.Tag ?? part.Id) != part.Id).Select(part => $"{part.Group.Label} = {part.Id}"));

        // A section has one formulation, so each type of cell gets its own. A mass needs no part.
        foreach (Batch batch in Batches.Where(batch => batch.Family != Family.Mass))
        {
            int spare = 0;
            foreach (int cell in CollectionsMarshal.AsSpan(batch.Cells))
            {
                if (PartOfCell[cell] != 0)
                    continue;
                if (spare == 0)
                    Parts.Add(new(spare = numbers.For(null), new($"{batch.Type} elements", GroupKind.Cells, default)));
                PartOfCell[cell] = spare;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CanBePart(Group group)
    {
        bool wasPart = group.Role == ElementAttribute.PartRole;
        if (group.Kind != GroupKind.Cells || (group.Members.IsEmpty && !wasPart) ||
            group.Role is DynaFormat.PartSetRole or DynaFormat.SegmentRole or DynaFormat.ReversedRole)
        {
            return false;
        }
        Family? family = null;
        foreach (int cell in group.Members)
        {
            if (PartOfCell[cell] != 0 || BatchOfCell[cell] < 0)
                return false;
            Family own = Batches[BatchOfCell[cell]].Family;
            if (!wasPart && (!ReferenceEquals(own, family ??= own) || ReferenceEquals(own, Family.Mass)))
                return false;
        }
        return true;
    }
}
