using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dxf;

/// <summary>Writes each cell as one entity on the layer of its group: POINT, LINE, 3DFACE, or MESH for a polygon.</summary>
internal sealed class DrawingWriter(Mesh mesh, OutputFile file, bool isR12)
{
    private readonly bool binary = file.Binary == true;
    private readonly LayerNames layers = new(mesh, file, isR12);

    public void Write()
    {
        ReportCoincidentPoints();
        var output = new Emitter(file.Stream);
        if (binary)
            output.Raw(GroupCodes.BinarySentinel);
        var frame = new DrawingFrame(new(output, binary, isR12), isR12, layers);
        frame.WriteOpening(Box.Of(mesh.Points), mesh.Cells.Count);
        output.Rows(mesh.Cells.Count, (part, start, end) =>
        {
            var tags = new TagWriter(part, binary, isR12);
            for (int cell = start; cell < end; cell++)
                WriteCell(tags, cell, frame.FirstEntityHandle + cell);
        }, rangeSize: 2048);
        frame.WriteClosing();
        output.Flush();
    }

    // Entities share no points, so a reader can only join them by position, and a crack closes.
    private void ReportCoincidentPoints()
    {
        var welder = new PointWelder(mesh.Points.Length);
        foreach (Vec3 point in mesh.Points)
            welder.Add(point);
        if (welder.Count < mesh.Points.Length)
            file.Lose($"{mesh.Points.Length - welder.Count} points lie exactly on others, and DXF cannot keep them apart");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCell(TagWriter tags, int cell, long handle)
    {
        ReadOnlySpan<int> corners = mesh.Cells[cell];
        int count = corners.Length;
        ReadOnlySpan<byte> type = count switch { 1 => "POINT"u8, 2 => "LINE"u8, <= 4 => "3DFACE"u8, _ => "MESH"u8 };
        tags.Start(type, handle, DrawingFrame.ModelSpace).Subclass("AcDbEntity"u8).Text(8, layers.Names[layers.OfCell[cell]])
            .Subclass(count switch { 1 => "AcDbPoint"u8, 2 => "AcDbLine"u8, <= 4 => "AcDbFace"u8, _ => "AcDbSubDMesh"u8 });
        if (corners.Length <= 4)
        {
            for (int k = 0; k < (corners.Length == 3 ? 4 : corners.Length); k++)
                tags.Point(10 + k, mesh.Points[corners[Math.Min(k, corners.Length - 1)]]);
            return;
        }
        tags.Number(71, 2).Number(72, 0).Number(91, 0).Number(92, corners.Length);
        foreach (int corner in corners)
            tags.Point(10, mesh.Points[corner]);
        tags.Number(93, corners.Length + 1).Number(90, corners.Length);
        for (int k = 0; k < corners.Length; k++)
            tags.Number(90, k);
        tags.Number(94, 0).Number(95, 0).Number(90, 0);
    }
}
