namespace MeshHub.Plugins.Everyday;

/// <summary>Cuts cells into simplices with <see cref="Triangulation"/>, which needs them linear.</summary>
[Stage("triangulate", "Cut faces into triangles and solids into tetrahedra, keeping the mesh conforming")]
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
            mesh = context.Apply(mesh, OrderLowering.ToLinear(mesh));
            selected = context.SelectCells(mesh);
        }
        if (mesh.Hanging.Count > 0)
        {
            // The diagonal of a face would cross the finer faces that hang on it.
            mesh = context.Apply(mesh, Subdivision.RedGreen(mesh, new bool[mesh.Cells.Count]));
            selected = context.SelectCells(mesh);
        }
        return context.Apply(mesh, Triangulation.Of(mesh, selected));
    }
}
