using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Writes a whole mesh as one grid, which is all that meshio reads; with a series, as a temporal collection of such grids.
/// Cells of several types make a mixed topology.
/// </summary>
internal static class SingleGrid
{
    public static void Write(Mesh mesh, OutputFile file, XdmfOptions options)
    {
        mesh = FaceStreams.InStreamOrder(mesh);
        (double[] times, List<Track> tracks) = Timeline.Of(mesh, file);
        CellList listed = options.Wedges == WedgeSense.Old ? Wedges.Mirrored(mesh.Cells) : mesh.Cells;
        CellBlock? only = XdmfOutput.Blocks(listed, file) is [{ Type.NodeCount: > 0 } block] ? block : null;
        FlatArray points = FlatArray.Of("geometry", mesh.Points), cells = only is not null ? XdmfOutput.Nodes(only)
            : FlatArray.Join("mixed", NumberType.Int32, [.. listed.Blocks.Select(Coded)]);

        bool hasOldWedges = file.Total(listed != mesh.Cells ? 1 : 0) > 0;
        var output = new XdmfOutput(file, options.Data, isSeries: times.Length > 1) { HasOldWedges = hasOldWedges };
        for (int frame = 0; frame < times.Length; frame++)
        {
            output.BeginGrid("mesh", times[frame]);
            if (only is not null)
                output.Topology(only, cells);
            else
                output.MixedTopology(mesh.Cells.Count, cells);
            output.Geometry(points);
            List<FlatArray> onMesh = [];
            foreach (Track track in tracks)
            {
                if (track.Steps[0].Location != FieldLocation.Mesh)
                    output.Attribute(track.Steps[track.Shown[frame]]);
                else if (track.ChangesAt(frame))
                    onMesh.Add(track.Steps[track.Shown[frame]]);
            }
            output.Information(frame == 0 ? mesh.Groups : [], onMesh);
            output.EndGrid();
        }
        output.Finish();
    }

    // Each cell is its code, for some types its length, and its nodes.
    private static FlatArray Coded(CellBlock block)
    {
        TopologyType type = TopologyType.Of(block.Type)!;
        if (block.Type.NodeCount > 0)
        {
            int[] head = type.IsCounted ? [type.Code, block.Type.NodeCount] : [type.Code];
            return new("", FieldLocation.Cell, 1, NumberType.Int32, block.Nodes.Length + ((long)head.Length * block.Count),
                (start, raw) => Fill(block, head, start, MemoryMarshal.Cast<byte, int>(raw)));
        }
        IndexLists cells = type.IsCounted ? new(block.Offsets, block.Nodes) : FaceStreams.Of(block);
        List<int> values = [];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            values.AddRange(type.IsCounted ? [type.Code, cells[cell].Length] : (ReadOnlySpan<int>)[type.Code]);
            values.AddRange(cells[cell]);
        }
        return FlatArray.Of("", FieldLocation.Cell, values.ToArray());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(CellBlock block, int[] head, long start, Span<int> values)
    {
        ReadOnlySpan<int> nodes = block.Nodes;
        int width = head.Length + block.Type.NodeCount, column = (int)(start % width);
        int next = ((int)(start / width) * block.Type.NodeCount) + Math.Max(column - head.Length, 0);
        for (int i = 0; i < values.Length; i++, column = column + 1 == width ? 0 : column + 1)
            values[i] = column < head.Length ? head[column] : nodes[next++];
    }
}
