using System.Runtime.InteropServices;

namespace MeshHub.Formats.Xdmf;

/// <summary>
/// Writes the grids that FEniCS reads: "mesh", of the highest dimension and one cell type, and for each dimension a grid of
/// tags on the same points. A cell that is in no group has the tag 0.
/// </summary>
internal static class FenicsGrids
{
    // By the number of dimensions below the mesh's.
    private static readonly string[] TagGrids = ["cell_tags", "facet_tags", "ridge_tags", "peak_tags"];

    public static void Write(Mesh mesh, OutputFile file)
    {
        mesh = file is PieceOutput ? RequireOneType(mesh, file) : WithOneTypeForEachDimension(mesh, file);
        CellBlock[] blocks = [.. XdmfOutput.Blocks(mesh.Cells, file).OrderByDescending(block => block.Type.Dimension)];
        if (blocks.Length == 0)
            throw new MeshHubException($"{file.Name}: FEniCS cannot read a mesh without cells");
        (int[] tags, List<Group> named) = Tags(mesh, blocks, file);
        FlatArray points = Coordinates(mesh, file), body = XdmfOutput.Nodes(blocks[0]);

        var output = new XdmfOutput(file, XdmfData.Hdf);
        output.BeginGrid("mesh");
        output.Topology(blocks[0], body);
        output.Geometry(points);
        foreach (Field field in mesh.Fields)
            output.Attribute(field.Location == FieldLocation.Point ? FlatArray.Of(field, field.Last) : OnBlock(field, blocks[0]));
        output.Information(named, []);
        output.EndGrid();
        foreach (CellBlock block in blocks)
        {
            string name = TagGrids[blocks[0].Type.Dimension - block.Type.Dimension];
            output.BeginGrid(name);
            output.Topology(block, block == blocks[0] ? body : XdmfOutput.Nodes(block));
            output.Geometry(points);

            // DOLFINx takes the first attribute for the tags.
            output.Attribute(Slice(FlatArray.Of(name, FieldLocation.Cell, tags), block));
            foreach (Field field in mesh.Fields.Where(field => field.Location == FieldLocation.Cell && block != blocks[0]))
                output.Attribute(OnBlock(field, block));
            output.EndGrid();
        }
        output.Finish();

        FlatArray OnBlock(Field field, CellBlock block) => Slice(FlatArray.Of(field, field.Last), block);

        FlatArray Slice(FlatArray all, CellBlock block) => all with
        {
            Length = (long)block.Count * all.Components,
            Fill = (start, raw) => all.Fill(start + ((long)mesh.Cells.Start(block) * all.Components), raw),
        };
    }

    private static Mesh RequireOneType(Mesh rows, OutputFile file)
    {
        CellType[] types = [.. XdmfOutput.Blocks(rows.Cells, file).Select(block => block.Type).Where(type => type.Dimension > 1)];
        return types.All(type => type.IsSimplex) || types.All(type => type.Shape is CellShape.Quad or CellShape.Hexahedron)
            ? rows
            : throw new MeshHubException($"{file.Name}: FEniCS holds simplices, or quads and hexahedra, and the mesh has " +
                $"{string.Join(" and ", types)} cells; 'triangulate' it before the run under --distributed");
    }

    private static Mesh WithOneTypeForEachDimension(Mesh mesh, OutputFile file)
    {
        CellType[] Body() => [.. mesh.Cells.Blocks.Select(block => block.Type).Where(type => type.Dimension == mesh.Dimension)];
        if (Body().Length > 1)
        {
            file.Lose($"FEniCS holds cells of one type: made linear simplices of {string.Join(" and ", Body())} cells");
            mesh = Transfer.Apply(mesh, OrderLowering.ToLinear(mesh));
            mesh = Transfer.Apply(mesh, Triangulation.Of(mesh, Arrays.Filled(mesh.Cells.Count, true)));
        }
        if (Body() is not [var body])
            return mesh;
        CellBlock[] strays = [.. mesh.Cells.Blocks.Where(block => block.Type.Dimension > 0 &&
            (block.Type.Order != body.Order || (block.Type.Dimension > 1 && block.Type.IsSimplex != body.IsSimplex)))];
        if (strays.Length == 0)
            return mesh;
        file.Lose($"FEniCS holds only lower cells that can be sides of a {body}: dropped " +
            string.Join(", ", strays.Select(block => FormattableString.Invariant($"{block.Count:N0} of type {block.Type}"))));
        bool[] keep = Arrays.Filled(mesh.Cells.Count, true);
        foreach (CellBlock block in strays)
            keep.AsSpan(mesh.Cells.Start(block), block.Count).Clear();
        return Transfer.Apply(mesh, Subset.Of(mesh, keep));
    }

    // The tag of each cell, and each group once for every dimension that it has cells of.
    private static (int[] Tags, List<Group> Named) Tags(Mesh mesh, CellBlock[] blocks, OutputFile file)
    {
        int[] tags = new int[mesh.Cells.Count];
        List<Group> named = [];
        HashSet<int> given = [0, .. mesh.Groups.Select(group => group.Tag ?? 0)];
        HashSet<(int Tag, int Dimension)> used = [];
        List<string> invented = [];
        int free = 0;
        bool Meets(Group group, CellBlock block) => block.Count > 0 &&
            group.Members.Span.ContainsAnyInRange(mesh.Cells.Start(block), mesh.Cells.Start(block) + block.Count - 1);
        foreach (Group group in mesh.Groups)
        {
            int[] dimensions =
                [.. blocks.Where(block => file.Total(Meets(group, block) ? 1 : 0) > 0).Select(block => block.Type.Dimension)];
            int tag = group.Tag ?? 0;
            if (tag == 0 || dimensions.Any(dimension => used.Contains((tag, dimension))))
            {
                while (!given.Add(tag = ++free))
                    continue;
                if (group.Tag is { } old)
                    file.Lose(
                        FormattableString.Invariant($"the tag {old} of group '{group.Label}' is taken, so it has the tag {tag}"));
                else if (dimensions.Length > 0)
                    invented.Add(FormattableString.Invariant($"'{group.Label}' = {tag}"));
            }
            if (dimensions.Length == 0)
                file.Lose($"FEniCS holds no empty groups: dropped '{group.Label}'");
            foreach (int cell in group.Members)
                tags[cell] = tag;
            used.UnionWith(dimensions.Select(dimension => (tag, dimension)));
            named.AddRange(dimensions.Select(dimension => group with { Tag = tag, Dimension = dimension }));
        }
        if (invented.Count > 0)
            file.Warn($"FEniCS knows groups only by their tags, so those without one got {string.Join(", ", invented)}");
        return (tags, named);
    }

    // FEniCS gives vectors as many components as points have coordinates, so a mesh in the plane z = 0 gets two.
    private static FlatArray Coordinates(Mesh mesh, OutputFile file) =>
        file.Total(mesh.Dimension == 3 || mesh.Points.Any(point => point.Z != 0) ? 1 : 0) > 0
        ? FlatArray.Of("geometry", mesh.Points)
        : new("geometry", FieldLocation.Point, 2, NumberType.Float64, 2L * mesh.Points.Length, (start, raw) =>
        {
            foreach (ref double value in MemoryMarshal.Cast<byte, double>(raw))
                value = start % 2 == 0 ? mesh.Points[(int)(start++ / 2)].X : mesh.Points[(int)(start++ / 2)].Y;
        });
}
