using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Cgns;

/// <summary>Writes the elements of a zone, and knows the number of each. Cells come before boundary elements.</summary>
internal sealed class SectionWriter(Mesh mesh, Hdf5Node zone, GroupWriter groups)
{
    private readonly int[] numbers = new int[mesh.Cells.Count];
    private FaceTable? faces;
    private int count;

    /// <summary>The cells of highest dimension, in the order of their numbers.</summary>
    public int[] Body { get; private set; } = [];

    /// <summary>The numbers of the elements that stand for a group's cells or sides. Those without one are left out.</summary>
    public int[] NumbersOf(Group group) => Array.FindAll(group.Kind == GroupKind.Sides
        ? [.. group.Members.Select((cell, i) => FaceNumber(cell, group.Sides[i]))]
        : Arrays.Gather<int>(numbers, group.Members), number => number > 0);

    /// <summary>Writes a section for each group that overlaps no other, since SU2 knows a boundary by its section.</summary>
    public void WriteElements()
    {
        List<CellPart> parts = CellPartition.Of(mesh.Cells, groups.Candidates);
        Body = Arrays.Concatenate(parts.Where(part => part.Block.Type.Dimension == mesh.Dimension)
            .Select(part => (ReadOnlyArray<int>)part.Cells));

        // Polygons cannot be in a MIXED section, and cells in no group need not be.
        for (int first = 0, end; first < parts.Count; first = end)
        {
            bool Mixes(CellPart part) => part.Owner >= 0 && part.Owner == parts[first].Owner && part.Block.Type.NodeCount > 0;
            for (end = first + 1; end < parts.Count && Mixes(parts[first]) && Mixes(parts[end]);)
                end++;
            WriteSection(parts[first..end]);
        }
    }

    /// <summary>Writes every solid by its faces, since readers take no other solids beside polyhedra.</summary>
    public void WriteFaces(OutputFile file)
    {
        Body = mesh.Cells.OfDimension(3);
        faces = new(mesh.Cells, Body);
        var owners = new SideOwners(mesh.Cells);
        int onSides = 0;
        foreach (int cell in mesh.Cells.OfDimension(2))
        {
            numbers[cell] = owners[cell] < 0 ? 0 : FaceNumber((int)(owners[cell] >> 32), (int)owners[cell]);
            onSides += Math.Sign(numbers[cell]);
        }
        AddLists(groups.Unnamed("Faces"), ElementType.Polygons, faces.Loops, added: 1);
        for (int row = 0; row < Body.Length; row++)
            numbers[Body[row]] = count + row + 1;
        AddLists(groups.Unnamed("Cells"), ElementType.Polyhedra, faces.OfSolids, added: 0);

        const string reason = "cgns holds only faces and polyhedra in a zone with polyhedra";
        StoredNames.Lose(file, $"{reason}: wrote as linear polyhedra", mesh.Cells.Blocks
            .Where(block => block.Type is { Dimension: 3, NodeCount: > 0 })
            .Select(block => $"{block.Count:N0} of type {block.Type}"));
        if (onSides > 0)
            file.Lose($"{reason}: wrote {onSides:N0} boundary cells as faces");
        if (mesh.Cells.Count - Body.Length - onSides is > 0 and var others)
            file.Lose($"{reason}: dropped {others:N0} lower cells that are no faces");
    }

    private int FaceNumber(int cell, int side) => faces!.Rows[cell] < 0 ? 0 : Math.Abs(faces.OfSolids[faces.Rows[cell]][side]);

    private void WriteSection(List<CellPart> parts)
    {
        (int owner, CellBlock block, int[] cells) = parts[0];
        bool polygons = block.Type.Shape == CellShape.Polygon;
        string name =
            owner >= 0 ? groups.SectionName(owner) : groups.Unnamed(polygons ? "NGON_n" : ElementType.For(block.Type).Name);
        int next = count;
        foreach (CellPart part in parts)
        {
            foreach (int cell in part.Cells)
                numbers[cell] = ++next;
        }
        if (parts.Count == 1 && !polygons)
        {
            var type = ElementType.For(block.Type);
            Add(name, type.Code, cells.Length, type.Order.Export(block, mesh.Cells.Start(block), cells));
            return;
        }
        var rows = new IndexListsBuilder();
        foreach (CellPart part in parts)
            AddRows(rows, part);
        AddLists(name, polygons ? ElementType.Polygons : ElementType.Mixed, rows.Build(), added: 1);
    }

    // The code is one less here, since 1 is added to every entry.
    private void AddRows(IndexListsBuilder rows, CellPart part)
    {
        if (part.Block.Type.Shape == CellShape.Polygon)
        {
            Array.ForEach(part.Cells, cell => rows.Add(mesh.Cells[cell]));
            return;
        }
        var type = ElementType.For(part.Block.Type);
        int[] places = type.Order.Places, row = [type.Code - 1, .. places];
        foreach (int cell in part.Cells)
        {
            ReadOnlySpan<int> nodes = mesh.Cells[cell];
            for (int k = 0; k < nodes.Length; k++)
                row[places[k] + 1] = nodes[k];
            rows.Add(row);
        }
    }

    private void AddLists(string name, int code, IndexLists lists, int added) =>
        Add(name, code, lists.Count, Columns.Of(lists.Values, added))
            .Add("ElementStartOffset", "DataArray_t", Columns.Of(lists.Offsets));

    private Hdf5Node Add(string name, int code, int elements, FlatArray connectivity)
    {
        Hdf5Node section = zone.AddIntegers(name, "Elements_t", [code, 0]);
        section.AddIntegers("ElementRange", "IndexRange_t", [count + 1, count += elements]);
        section.Add("ElementConnectivity", "DataArray_t", connectivity);
        return section;
    }
}
