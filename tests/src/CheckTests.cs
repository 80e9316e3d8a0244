using System.Text.Json;

namespace MeshHub.Tests;

public sealed class CheckTests
{
    private static readonly Vec3[] Points = [default, new(2, 0, 0), new(1, 1, 0), new(1, -1, 0), new(1, 0, 0), new(1, 0, 1),
        new(2, 0, 0)];

    [Theory]
    [InlineData(FindingKind.Inverted, "0 1 2 1 0 4", "1")]
    [InlineData(FindingKind.Inverted, "0 1 2 2 1 4", "1")]
    [InlineData(FindingKind.Duplicate, "0 1 2 1 0 3 2 0 1", "2")]
    [InlineData(FindingKind.Duplicate, "0 1 2 0 6 2", "1")]
    [InlineData(FindingKind.Hanging, "0 1 2 0 3 4 4 3 1", "0")]
    [InlineData(FindingKind.NonManifold, "0 1 2 1 0 3 0 1 5", "0 1 2")]
    public void Each_defect_is_found_with_its_cells(FindingKind kind, string triangles, string cells)
    {
        var check = MeshCheck.Of(Meshes.Of(CellShape.Triangle, Points, [.. triangles.Split(' ').Select(int.Parse)]));
        Assert.False(check.IsValid);
        Assert.Equal(cells, string.Join(' ', check[kind].Cells));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Hanging_nodes_are_a_defect_unless_marked_at_any_scale_and_place(int dimension)
    {
        Mesh marked = Samples.Simplices(dimension, 2)
            .Stage("refine", ("strategy", "red-green"), ("hanging", true), ("where", "x < 0.5"));
        foreach (Mesh mesh in (Mesh[])[marked, marked.Moved(p => p * 1e-6), marked.Moved(p => p + new Vec3(5e5, 54e5, 300))])
        {
            Assert.True(MeshCheck.Of(mesh).IsValid);
            Assert.Equal(marked.Hanging.Children, MeshCheck.Of(mesh with { Hanging = default })[FindingKind.Hanging].Points);
        }
    }

    [Fact]
    public void Conventions_are_notes_and_no_defects()
    {
        Mesh square = Samples.Quads(2), shell = Boundary.Of(Samples.Hexahedra(1));
        (FindingKind Kind, Mesh Mesh)[] cases =
        [
            (FindingKind.DuplicatePoints, Meshes.Together(square, square.Moved(p => p with { X = p.X + 1 }))),
            (FindingKind.Touching, Meshes.Together(square, Samples.Quads(1).Moved(p => p with { X = p.X + 1 }))),
            (FindingKind.OppositeSurfaces, square.Flipped(cell => cell is 0 or 2)),
            (FindingKind.InconsistentOrientation, shell.Flipped(cell => cell == 0)),
            (FindingKind.MirroredWedges, Meshes.Of(CellShape.Wedge, ReferenceCell.Nodes(CellShape.Wedge), 0, 2, 1, 3, 5, 4)),
            (FindingKind.Collapsed,
                Meshes.Of(CellShape.Hexahedron, ReferenceCell.Nodes(CellShape.Wedge), 0, 1, 2, 2, 3, 4, 5, 5)),
            (FindingKind.UnusedPoints, Meshes.Of(CellShape.Triangle, Points[..4], 0, 1, 2)),
        ];
        Assert.All(cases, one =>
            Assert.True(MeshCheck.Of(one.Mesh) is { IsValid: true } check && check[one.Kind].Count > 0, $"{one.Kind}"));
    }

    [Fact]
    public void The_measures_of_known_cells_have_their_textbook_values()
    {
        static double[] Measures(Mesh mesh) =>
            mesh.Stage("field", ("quality", "mean-ratio,min-angle,max-angle,aspect-ratio,scaled-jacobian")) is var result
            ? [.. ((string[])["mean_ratio", "min_angle", "max_angle", "aspect_ratio", "scaled_jacobian"])
                .Select(name => Math.Round(result.Values(name)[0], 4))]
            : [];
        Assert.Equal([0.866, 45, 90, 1.3938, 0.8165], Measures(Samples.Triangles(1)));
        Assert.Equal([0.8, 90, 90, 1.5, 1], Measures(Samples.Quads(1).Moved(p => p with { X = 2 * p.X })));
        Assert.Equal([1, 90, 90, 1, 1], Measures(Samples.Hexahedra(1)));
        Mesh regular = Meshes.Of(CellShape.Tetrahedron, [default, new(1, 1, 0), new(0, 1, 1), new(1, 0, 1)], 0, 1, 2, 3);
        Assert.Equal([1, 70.5288, 70.5288, 1, 1], Measures(regular));
        Assert.Equal([-1, 70.5288, 70.5288, 1, -1], Measures(regular.Flipped(_ => true)));
    }

    [Fact]
    public void VTK_agrees_with_the_measures_written_as_fields()
    {
        using var scratch = new Scratch();
        Mesh mesh = Meshes.Together(Samples.Triangles(4, 1), Samples.Quads(4, 2), Samples.Tetrahedra(3, 3),
            Samples.Hexahedra(3, 4));
        scratch.Write("cells.vtu", mesh.Stage("field", ("quality", "mean-ratio,aspect-ratio,scaled-jacobian")));
        JsonElement gaps = scratch.Python("""
            import json
            from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader
            from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
            reader = vtkXMLUnstructuredGridReader(); reader.SetFileName("cells.vtu"); reader.Update(); grid = reader.GetOutput()
            ours = {"AspectRatio": "aspect_ratio", "ScaledJacobian": "scaled_jacobian", "Shape": "mean_ratio"}
            gaps = {}
            for i in range(grid.GetNumberOfCells()):
                shape = {5: "Triangle", 9: "Quad", 10: "Tet", 12: "Hex"}.get(grid.GetCellType(i))
                for measure, field in ours.items():
                    if shape and shape + measure != "HexAspectRatio":
                        theirs = getattr(vtkMeshQuality, shape + measure)(grid.GetCell(i))
                        gap = abs(theirs - grid.GetCellData().GetArray(field).GetValue(i))
                        gaps[shape + measure] = max(gap, gaps.get(shape + measure, 0))
            print(json.dumps(gaps))
            """);
        Assert.Equal(11, gaps.EnumerateObject().Count());
        Assert.DoesNotContain(gaps.EnumerateObject().Select(gap => (gap.Name, Size: gap.Value.GetDouble())),
            gap => gap.Size > 1e-9);
    }

    [Fact]
    public void Check_and_info_give_element_numbers_histograms_and_the_exit_status()
    {
        using var scratch = new Scratch();
        Mesh good = Samples.Tetrahedra(2);
        scratch.Write("bad.vtu", good.Flipped(cell =>
            cell == 2) with
        { CellNumbers = [.. Enumerable.Range(101, good.Cells.Count).Select(n => (long)n)] });
        scratch.Write("good.vtu", good);
        Assert.EndsWith("The mesh is valid.", scratch.MeshHub("check", "good.vtu").Succeeded().Output.TrimEnd());
        Outcome text = scratch.MeshHub("check", "bad.vtu");
        Assert.Equal(1, text.Status);
        Assert.Matches("inverted +1: element 103", text.Output);

        JsonElement info = JsonDocument.Parse(scratch.MeshHub("info", "bad.vtu", "--json").Succeeded().Output).RootElement;
        Assert.Equal((27, 48),
            (info.GetProperty("points").GetInt32(), info.GetProperty("cells").GetProperty("tetrahedron").GetInt32()));
        Assert.Equal([0, 0, 0, 1, 1, 1], info.GetProperty("bounds").Deserialize<double[]>());
        Assert.Equal(["left", "right", "wall"],
            info.GetProperty("groups").EnumerateArray().Select(group => group.GetProperty("name").GetString()));
        Assert.Equal(1, info.GetProperty("measure").GetDouble(), 1e-12);
        Assert.Equal([0.5, 0.5, 6], info.GetProperty("groups").EnumerateArray()
            .Select(group => Math.Round(group.GetProperty("measure").GetDouble(), 12)));
        Assert.Equal([103], info.GetProperty("findings")[0].GetProperty("elements").Deserialize<int[]>());
        Assert.Equal(103, info.GetProperty("quality").GetProperty("mean_ratio").GetProperty("worst_element").GetInt32());
        Assert.Equal([48, 48, 48, 48, 48], info.GetProperty("quality").EnumerateObject()
            .Select(measure => measure.Value.GetProperty("histogram").EnumerateArray()
                .Sum(bin => bin.GetProperty("count").GetInt32())));
    }
}
