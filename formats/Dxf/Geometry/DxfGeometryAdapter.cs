namespace MeshHub.Formats.Dxf;

/// <summary>The exact curves of a drawing, as the geometry of a planar mesh and as the input of <c>generate</c>.</summary>
[Geometry("dxf", "The lines, arcs, ellipses and splines of an AutoCAD drawing", ".dxf")]
public sealed class DxfGeometryAdapter(DxfGeometryOptions options) : IGeometryAdapter
{
    private const double DefaultGap = 1e-3;

    /// <inheritdoc/>
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context)
    {
        using var file = InputFile.Open(source, context.Warn);
        var drawing = Drawing.Read(file);
        drawing.WarnOfOmissions();

        // A mesh of lines may follow any curve. One of areas follows the outline, as generate finds it.
        bool wantsOutline = mesh is null || mesh().Dimension > 1;
        if (options.FillHoles && mesh is not null)
            context.Warn("--dxf-fill-holes has no effect: it is for 'generate', and the run has its mesh already");
        if (options.Gap is not null && !wantsOutline)
            context.Warn("--dxf-gap has no effect: a mesh of lines follows the curves as they are, with their gaps");
        List<Wire> wires = OutlineChoice.Of(drawing, file, options.Layers, wantsOutline);
        var index = new WireIndex(wires);
        double gap = wantsOutline ? options.Gap ?? (DefaultGap * index.Bounds.Diagonal) : 0;
        if (wantsOutline)
            index = StrayLines.Remove(index, gap, file);
        return new DrawingGeometry(GapClosing.Close(Network.Of(index, file), gap, file), file.Name, options.FillHoles);
    }
}
