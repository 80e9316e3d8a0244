using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Dxf;

/// <summary>Writes each cell as one entity on the layer of its group: POINT, LINE, 3DFACE, or MESH for a polygon.</summary>
internal sealed class DrawingWriter(Mesh mesh, OutputFile file, bool isR12)
{
    private readonly bool binary = file.Binary == true;
    private readonly List<byte[]> layers = ["0"u8.ToArray()];
    private readonly int[] cellLayers = new int[mesh.Cells.Count];

    public void Write()
    {
        NameLayers();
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

    // Groups with one name share a layer. Names that differ only in case or in forbidden characters are kept apart.
    private void NameLayers()
    {
        Dictionary<string, int> layerOfLabel = new() { ["0"] = 0 };
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase) { "0", "DEFPOINTS" };
        List<string> renamed = [];
        foreach (Group group in mesh.Groups.Where(group => group.Kind == GroupKind.Cells))
        {
            if (layerOfLabel.TryAdd(group.Label, layers.Count))
            {
                string allowed = Allowed(group.Label), name = allowed;
                for (int n = 2; !taken.Add(name); n++)
                    name = $"{allowed[..Math.Min(allowed.Length, LongestName - 7)]}_{n}";
                if (name != group.Label)
                    renamed.Add(name);
                layers.Add(TagWriter.Encode(name, isR12));
            }
            int layer = layerOfLabel[group.Label];
            foreach (int cell in group.Members)
                cellLayers[cell] = layer;
        }
        if (renamed.Count > 0)
            file.Lose($"{renamed.Count} group names are not allowed for layers, and become: {string.Join(", ", renamed.Take(10))}");
    }

    private int LongestName => isR12 ? 31 : 255;

    private string Allowed(string label) => string.Concat(label.Trim().DefaultIfEmpty('_').Take(LongestName).Select(c =>
        char.IsControl(c) || "<>/\\\":;?*|=`,^".Contains(c) || (isR12 && c < 128 && !char.IsAsciiLetterOrDigit(c) && c is not ('$' or '-')) ? '_' : c));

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
        tags.Start(corners.Length switch { 1 => "POINT"u8, 2 => "LINE"u8, <= 4 => "3DFACE"u8, _ => "MESH"u8 }, handle, DrawingFrame.ModelSpace)
            .Subclass("AcDbEntity"u8).Text(8, layers[cellLayers[cell]])
            .Subclass(corners.Length switch { 1 => "AcDbPoint"u8, 2 => "AcDbLine"u8, <= 4 => "AcDbFace"u8, _ => "AcDbSubDMesh"u8 });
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
