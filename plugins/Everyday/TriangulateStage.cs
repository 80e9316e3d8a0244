namespace MeshHub.Plugins.Everyday;

/// <summary>Cuts cells into simplices with <see cref="Triangulation"/>, which needs them linear.</summary>
[Stage("triangulate", "Cut faces into triangles and solids into tetrahedra, keeping the mesh conforming.",
    Example = "meshhub grid bricks.msh --cells 4,4,4\n" +
        "meshhub triangulate bricks.msh tetrahedra.msh")]
public sealed class TriangulateStage : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        ReadOnlyArray<bool> selected = context.SelectCells(mesh);
        CellBlock[] chosen = [.. mesh.Cells.Blocks.Where(block =>
            !block.Type.IsSimplex && selected.Span.Slice(mesh.Cells.Start(block), block.Count).Contains(true))];
        if (chosen.Length == 0)
        {
            if (context.HasSelection)
                context.Warn("the selection holds nothing to cut");
            return mesh;
        }
        if (mesh.Cells.Blocks.Any(block => block.Type.Order > 1))
        {
            context.Lose("only linear cells can be cut, so every cell was lowered to first order");
            MeshEdit lowered = SpecialCells.Keep(mesh, default, (body, _) => OrderLowering.ToLinear(body));
            mesh = context.Apply(mesh, MeasureChange.Watch(mesh, lowered, context));
            selected = context.SelectCells(mesh);
        }
        if (mesh.Hanging.Count > 0)
        {
            // The diagonal of a face would cross the finer faces that hang on it.
            mesh = context.Apply(mesh,
                SpecialCells.Keep(mesh, default, (body, _) => Subdivision.RedGreen(body, new bool[body.Cells.Count])));
            selected = context.SelectCells(mesh);
        }
        MeshEdit cut = Triangulation.Of(mesh, WithoutLayers(mesh, selected.ToArray(), context));
        return context.Apply(mesh, MeasureChange.Watch(mesh, cut, context));
    }

    private static bool[] WithoutLayers(Mesh mesh, bool[] selected, IStageContext context)
    {
        int[] spared = Array.FindAll(CellRoles.MarkedCells(mesh), cell => selected[cell] && !mesh.Cells.TypeOf(cell).IsSimplex);
        if (spared.Length > 0)
            context.Warn($"{spared.Length:N0} cells stay whole, since they are cohesive or other layers, or rigid");
        Array.ForEach(spared, cell => selected[cell] = false);
        return selected;
    }
}
