namespace MeshHub.Formats.Vtk;

/// <summary>A mesh as an unstructured grid lists it: its blocks of cells and its arrays.</summary>
internal sealed record Grid(Mesh Mesh, CellBlock[] Blocks, IReadOnlyList<FlatArray> Arrays)
{
    /// <summary>An array on the whole mesh that tells our reader of wedges in <see cref="WedgeSense.New"/>.</summary>
    public const string NewWedgesName = "meshhub:new-wedges";

    public static Grid Of(Mesh mesh, WedgeSense order)
    {
        if (order == WedgeSense.Old || mesh.Cells.Find(CellShape.Wedge) is null)
            return new(mesh, mesh.Cells.Blocks.ToArray(), FlatMesh.Pack(mesh));

        // The writers mirror linear wedges, and the new order is the mesh's own. So they get them mirrored already.
        return new(mesh, Wedges.Mirrored(mesh.Cells).Blocks.ToArray(),
            [.. FlatMesh.Pack(mesh), FlatArray.Of(NewWedgesName, FieldLocation.Mesh, [1])]);
    }

    /// <summary>Names the fields that MeshHub reads back, but that a viewer does not show for what they are.</summary>
    public static void ReportHiddenFields(Mesh mesh, OutputFile file)
    {
        file.Warn("ParaView plays time steps only from a .pvd: wrote the earlier ones as arrays NAME@STEP for",
            mesh.Fields.Where(field => field.Steps.Length > 1).Select(field => Listing.Quoted(field.Name)));
        ReportCellNodeFields(mesh, file);
    }

    public static void ReportCellNodeFields(Mesh mesh, OutputFile file) =>
        file.Warn("VTK has no arrays on cell nodes: only MeshHub reads back",
            mesh.Fields.Where(field => field.Location == FieldLocation.CellNode).Select(field => Listing.Quoted(field.Name)));
}
