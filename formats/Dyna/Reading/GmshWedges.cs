namespace MeshHub.Formats.Dyna;

/// <summary>
/// Gmsh writes a wedge as its two triangles, 1 2 3 and 4 5 6, in the places where LS-DYNA expects a quad and a ridge. Read
/// by the manual, such a wedge is twisted through itself.
/// </summary>
internal static class GmshWedges
{
    /// <summary>The mesh with those wedges mended that have a better shape in Gmsh's order.</summary>
    public static Mesh Mend(Mesh mesh, InputFile file)
    {
        if (mesh.Cells.Find(CellShape.Wedge) is not { } block)
            return mesh;
        double Quality(ReadOnlySpan<int> corners) => CellQuality.Of(CellShape.Wedge, mesh.Points, corners, default);
        int[] nodes = block.Nodes.ToArray();
        int mended = 0;
        for (int cell = 0; cell < block.Count; cell++)
        {
            ReadOnlySpan<int> read = block[cell], listed = [read[0], read[2], read[5], read[3], read[1], read[4]];
            if (Quality(listed) <= Math.Max(Quality(read), 0))
                continue;
            listed.CopyTo(nodes.AsSpan(6 * cell));
            mended++;
        }
        if (mended == 0)
            return mesh;
        file.Warn($"{mended} wedges have their nodes in Gmsh's order, not in that of LS-DYNA, and were read so");
        return mesh with
        {
            Cells = new(mesh.Points.Length, mesh.Cells.Blocks.Select(old => old == block ? block.WithNodes(nodes) : old)),
        };
    }
}
