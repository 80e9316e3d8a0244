using System.Runtime.InteropServices;

namespace MeshHub.Formats.Gmsh;

/// <summary>Writes the nodes, elements and periodic links of MSH 2.2.</summary>
internal sealed class Version2Writer(Layout layout, MshOutput output)
{
    private readonly Mesh mesh = layout.Mesh;

    public void Write()
    {
        WriteNodes();
        AddCopies();
        WriteElements();
        if (!mesh.Periodic.IsEmpty)
            WritePeriodic();
    }

    private void WriteNodes()
    {
        output.Text.Line("$Nodes").Number(mesh.Points.Length).Line();
        output.Rows(mesh.Points.Length, 4, (part, start, end) =>
        {
            ReadOnlySpan<double> values = MemoryMarshal.Cast<Vec3, double>(mesh.Points.Span[start..end]);
            for (int point = start; point < end; point++)
                part.Number(mesh.PointNumber(point)).Reals(values.Slice(3 * (point - start), 3)).EndLine();
        });
        output.EndSection("Nodes");
    }

    // An element has one physical tag, so it comes again for each further group: at the end, under a new number.
    private void AddCopies()
    {
        long next = layout.Pieces is [.., var last] ? layout.NumberAt(last, last.End - 1) + 1 : 1;
        foreach (Piece piece in layout.Pieces.ToArray())
        {
            for (int copy = 1; copy < piece.Entity.Physicals.Count; copy++, next += piece.Count)
                layout.Pieces.Add(piece with { Copy = copy, CopyNumber = next });
        }
        if (next > int.MaxValue)
            throw new MeshHubException(
                "MSH 2.2 repeats an element for each of its groups, and its 32-bit numbers run out; write 4.1");
    }

    private void WriteElements()
    {
        output.Text.Line("$Elements").Number(layout.Pieces.Sum(piece => piece.Count)).Line();
        foreach (Piece piece in layout.Pieces)
        {
            Entity entity = piece.Entity;
            long physical = entity.Physicals.Count > 0 ? entity.Physicals[piece.Copy] : 0;
            long[] tags = entity.Parent is { } whole ? [physical, whole.Tag, 1, entity.Partition] : [physical, entity.Tag];
            if (output.Binary)
                output.Int(piece.Type.Code).Int(piece.Count).Int(tags.Length);
            layout.WriteElements(output, piece, output.Binary ? tags : [piece.Type.Code, tags.Length, .. tags], wide: false);
        }
        output.EndSection("Elements");
    }

    private void WritePeriodic()
    {
        Emitter text = output.Text.Line("$Periodic").Number(mesh.Periodic.Length).Line();
        foreach (PeriodicLink link in mesh.Periodic)
        {
            text.Table([link.Dimension, link.Entity, link.MasterEntity], 3);
            if (!link.Affine.IsEmpty)
                new MshOutput(text.Text("Affine "), binary: false).Reals(link.Affine).EndLine();
            text.Number(link.Points.Length).Line();
            for (int i = 0; i < link.Points.Length; i++)
                text.Table([mesh.PointNumber(link.Points[i]), mesh.PointNumber(link.MasterPoints[i])], 2);
        }
        text.Line("$EndPeriodic");
    }
}
