namespace MeshHub.Formats.Nastran;

/// <summary>
/// Recasts the second-order cells for which their kind of element has no card. A shell or a plane element loses its middle
/// node, and a rod or a beam becomes two.
/// </summary>
internal static class QuadraticFit
{
    public static Mesh Apply(Mesh mesh, Action<string> lose)
    {
        if (!mesh.Cells.Blocks.Any(block => block.Type.Order == 2) ||
            mesh.Cells.Blocks.Any(block => block.Type.Order > 2 || block.Type.NodeCount == 0))
            return mesh;
        if (Lacking(mesh, CellShape.Quad) is [_, ..] quads)
        {
            lose($"{quads.Count:N0} elements have no card with nine grids, so the nodes inside faces and cells are left out");
            mesh = Transfer.Apply(mesh, OrderLowering.ToSerendipity(mesh));
        }
        if (Lacking(mesh, CellShape.Line) is not [_, ..] lines)
            return mesh;
        lose($"{lines.Count:N0} rods and beams have no card of second order, so each is written as two");
        return Transfer.Apply(mesh, Halved(mesh, [.. lines]));
    }

    private static List<int> Lacking(Mesh mesh, CellShape shape)
    {
        List<int> cells = [];
        var model = mesh.Lineage?.Model as BulkModel;
        foreach ((CellBlock block, int start, int count, string? name) in Deck.TypeRuns(mesh))
        {
            ElementCard? named = ElementCard.Named(name?.ToUpperInvariant() ??
                (mesh.Metadata.ContainsKey(NastranFormat.PropertiesKey) ? ElementCard.DefaultFor(shape)!.Name : ""));
            if (block.Type.Shape != shape || block.Type.Order < 2)
                continue;
            cells.AddRange(Enumerable.Range(mesh.Cells.Start(block) + start, count).Where(cell =>
                (model is not null && mesh.Lineage!.CellOrigins[cell] is >= 0 and var origin ? model.Index.CardOf(origin) : named)
                is { } card && card.Kin(block.Type) is null));
        }
        return cells;
    }

    private static MeshEdit Halved(Mesh mesh, HashSet<int> lines)
    {
        var cells = new CellListBuilder();
        List<int> parents = [];
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            ReadOnlySpan<int> nodes = mesh.Cells[cell];
            parents.Add(cell);
            if (!lines.Contains(cell))
            {
                cells.AddLike(mesh.Cells, cell, nodes);
                continue;
            }
            cells.Add(CellShape.Line, nodes[0], nodes[2]);
            cells.Add(CellShape.Line, nodes[2], nodes[1]);
            parents.Add(cell);
        }
        (CellList list, int[] added) = cells.Build(mesh.Points.Length);
        return new(mesh.Points, list) { CellParents = Arrays.Gather<int>(parents.ToArray(), added) };
    }
}
