namespace MeshHub.Hosting;

/// <summary>
/// Fits cells to a format: takes the boundary of solids, lowers the order, cuts into simplices, and drops the rest.
/// </summary>
internal static class CellFit
{
    public static Mesh ToSurface(Mesh mesh, FormatFit fit)
    {
        int dimension = 0;
        foreach (CellShape shape in fit.Capabilities.Shapes)
            dimension = Math.Max(dimension, new CellType(shape).Dimension);
        if (mesh.Dimension < 3 || dimension != 2)
            return mesh;
        int kept = 0;
        Mesh skin = Boundary.Of(mesh, (old, edit) =>
        {
            foreach (int parent in edit.CellParents)
                kept += old.Cells.TypeOf(parent).Dimension < 3 ? 1 : 0;
            return Transfer.Apply(old, edit);
        });
        int solids = mesh.Cells.CountOf(3), inner = mesh.Cells.Count - solids - kept;
        fit.Lose("solid cells", $"wrote the boundary of {FormatFit.Count(solids, "solid")}" +
            (inner > 0 ? $", without {FormatFit.Count(inner, "lower cell")} inside them" : ""));
        return skin;
    }

    public static Mesh ToHeldTypes(Mesh mesh, FormatFit fit)
    {
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            if (!fit.Holds(block.Type))
                return Split(Lower(Drop(mesh, fit), fit), fit);
        }
        return mesh;
    }

    private static Mesh Drop(Mesh mesh, FormatFit fit)
    {
        CellBlock[] lost = [.. mesh.Cells.Blocks.Where(block =>
            !OrderLowering.Choices(block.Type).Any(fit.Holds) && !fit.Holds(SimplexFor(block.Type)))];
        if (lost.Length == 0)
            return mesh;
        fit.Lose($"{Names(lost)} cells", $"dropped {FormatFit.Count(lost.Sum(block => block.Count), "cell")}");
        bool[] dropped = Flags(mesh, lost);
        var cells = new DerivedCells(mesh);
        for (int cell = 0; cell < dropped.Length; cell++)
        {
            if (!dropped[cell])
                cells.Keep(cell);
        }
        return Transfer.Apply(mesh, cells.BuildWithoutOrphans());
    }

    private static Mesh Lower(Mesh mesh, FormatFit fit)
    {
        // Neighbours must keep the same nodes between them, so what one type of the body has to give up, all give up.
        CellType Best(CellType type, Func<CellType, bool> allowed) =>
            OrderLowering.Choices(type).FirstOrDefault(choice => fit.Holds(choice) && allowed(choice), type.Shape);
        CellType[] forced = [.. mesh.Cells.Blocks.Select(block => block.Type)
            .Where(type => type.Order > 1 && type.Dimension == mesh.Dimension && !fit.Holds(type))
            .Select(type => Best(type, _ => true))];
        CellType Target(CellType type) => Best(type, choice => forced.All(limit =>
            choice.Order <= limit.Order
                && (!limit.Serendipity || choice.NodeCount <= (choice with { Serendipity = true }).NodeCount)));

        CellBlock[] changed = [.. mesh.Cells.Blocks.Where(block => Target(block.Type) != block.Type)];
        if (changed.Length == 0)
            return mesh;
        fit.Lose($"{Names(changed.Where(block => !fit.Holds(block.Type)))} cells", "lowered",
            changed.Select(block => $"{block.Count:N0} {block.Type} to {Target(block.Type)}"));
        return Transfer.Apply(mesh, OrderLowering.Of(mesh, Target));
    }

    private static Mesh Split(Mesh mesh, FormatFit fit)
    {
        CellBlock[] unheld = [.. mesh.Cells.Blocks.Where(block => !fit.Holds(block.Type))];
        if (unheld.Length == 0)
            return mesh;

        // Without pyramids to lead over from quads to triangles, every solid has to go.
        bool allSolids = unheld.Any(block => block.Type.Dimension == 3 || block.Type.Shape == CellShape.Quad) &&
            !(fit.Holds(CellShape.Pyramid) && fit.Holds(CellShape.Quad));
        CellBlock[] cut = [.. mesh.Cells.Blocks.Where(block =>
            unheld.Contains(block) || (allSolids && block.Type is { Dimension: 3, IsSimplex: false }))];
        fit.Lose($"{Names(unheld)} cells", "triangulated", cut.Select(block => $"{block.Count:N0} of type {block.Type}"));
        return Transfer.Apply(mesh, Triangulation.Of(mesh, Flags(mesh, cut)));
    }

    private static CellType SimplexFor(CellType type) =>
        type.Dimension switch { 3 => CellShape.Tetrahedron, 2 => CellShape.Triangle, _ => type.Shape };

    private static string Names(IEnumerable<CellBlock> blocks) =>
        string.Join(" or ", blocks.Select(block => block.Type.ToString()));

    private static bool[] Flags(Mesh mesh, CellBlock[] blocks)
    {
        bool[] flags = new bool[mesh.Cells.Count];
        foreach (CellBlock block in blocks)
            flags.AsSpan(mesh.Cells.Start(block), block.Count).Fill(true);
        return flags;
    }
}
