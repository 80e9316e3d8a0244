using System.Text;
using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>Reading and writing DXF, with ezdxf as the judge.</summary>
public sealed class DxfTests : IDisposable
{
    // Prints the length and area on each layer of each drawing as ezdxf sees them, and what its audit found.
    private const string Judge = """
        import glob, json, ezdxf
        from ezdxf import disassemble, path
        from ezdxf.math import Vec3
        from ezdxf.render import MeshBuilder

        def faces(e):
            if e.dxftype() == '3DFACE': return [e.wcs_vertices()]
            mesh = MeshBuilder.from_mesh(e) if e.dxftype() == 'MESH' else MeshBuilder.from_polyface(e)
            return list(mesh.faces_as_vertices())

        def measure(e):
            if e.dxftype() in ('3DFACE', 'MESH') or (e.dxftype() == 'POLYLINE' and (e.is_poly_face_mesh or e.is_polygon_mesh)):
                return sum(Vec3.sum((b - f[0]).cross(c - f[0]) for b, c in zip(f[1:], f[2:])).magnitude / 2 for f in faces(e))
            points = list(e.flattening(1e-4) if e.dxftype() == 'SPLINE' else path.make_path(e).flattening(1e-4))
            return sum(a.distance(b) for a, b in zip(points, points[1:]))

        found = {}
        for name in glob.glob('*.dxf'):
            doc = ezdxf.readfile(name)
            audit, layers = doc.audit(), {}
            for e in disassemble.recursive_decompose(doc.modelspace()):
                layer = e.dxf.layer
                layers[layer] = layers.get(layer, 0) + measure(e)
            found[name] = dict(faults=[str(f.message) for f in audit.errors + audit.fixes], layers=layers, version=doc.dxfversion)
        print(json.dumps(found))
        """;

    private const string Draw = """
        import ezdxf
        for version in ('R12', 'R2000', 'R2018'):
            doc = ezdxf.new(version)
            doc.encoding = 'cp1251'
            m, on = doc.modelspace(), lambda layer, **more: dict(layer=layer, **more)
            m.add_line((0, 0, 1), (3, 4, 2), on('Стена'))
            m.add_arc((1, 2), 3, 300, 70, dxfattribs=on('arc', extrusion=(0, 0, -1)))
            m.add_circle((1, 2, 3), 2, on('circle', extrusion=(1, 1, 1)))
            m.add_polyline2d([(0, 0, 1), (2, 0, 0.3)], format='xyb', close=True, dxfattribs=on('bulges'))
            m.add_polyline3d([(0, 0, 0), (1, 1, 1), (2, 0, 3)], close=True, dxfattribs=on('space'))
            m.add_3dface([(0, 0, 0), (2, 0, 0), (2, 1, 1)], on('face'))
            m.add_polyface(on('polyface')).append_faces(
                [[(0, 0, 5), (1, 0, 5), (1, 1, 5), (0, 1, 5)], [(1, 0, 5), (3, 0, 6), (1, 1, 5)]])
            grid = m.add_polymesh((3, 2), on('grid'))
            for k in range(6): grid.set_mesh_vertex((k // 2, k % 2), (k // 2, k % 2, 7 + (k // 2) ** 2))
            doc.blocks.new('inner', base_point=(1, 1)).add_arc((2, 1), 1, 0, 130, dxfattribs=on('nested'))
            doc.blocks.new('outer').add_blockref('inner', (5, 0), dict(xscale=-2, yscale=2, zscale=2, rotation=30))
            m.add_blockref('outer', (9, 9), dict(rotation=45)).grid((2, 3), (10, 10))
            if version != 'R12':
                m.add_lwpolyline([(0, 0, -0.5), (4, 0, 0), (4, 3, 2)], format='xyb',
                    close=True, dxfattribs=on('light', elevation=2))
                m.add_ellipse((0, 0), (3, 1), 0.3, 5, 2, on('ellipse'))
                m.add_rational_spline([(0, 0), (1, 3), (3, -2), (5, 1), (6, 6)], [1, 3, 0.5, 2, 1], dxfattribs=on('spline'))
                m.add_spline([(0, 0), (2, 3), (4, 1), (7, 2)], dxfattribs=on('fit', start_tangent=(0, 1), end_tangent=(1, 0)))
                with m.add_mesh(on('mesh')).edit_data() as data:
                    data.vertices, data.faces = [(0, 0, 9), (2, 0, 9), (3, 1, 9), (1, 2, 9), (0, 1, 9)], [[0, 1, 2, 3, 4]]
            for form in ('asc', 'bin'): doc.saveas(f'{version}-{form}.dxf', fmt=form)

        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_entity_that_ezdxf_draws_is_read_with_its_length_or_area_and_survives_damage()
    {
        JsonElement drawings = scratch.Python(Draw + Judge);

        Assert.Equal(6, drawings.EnumerateObject().Count());
        foreach (JsonProperty drawing in drawings.EnumerateObject())
            AssertLayers(scratch.Read(drawing.Name), drawing.Value, 1e-3);
        Assert.Empty(MutationSuite.CheckFile(Product.Host, "dxf",
            [scratch["R12-asc.dxf"], scratch["R2000-bin.dxf"], scratch["R2018-asc.dxf"]], 150));
    }

    [Fact]
    public void What_is_written_passes_the_audit_of_ezdxf()
    {
        Mesh mesh = Samples.Quads(2, 3) with { Fields = default };
        mesh = mesh.Stage("refine", ("where", "x < 0.5 and y < 0.5"));
        mesh = mesh with { Groups = [mesh.Groups[0] with { Name = "Стена-壁" }, .. mesh.Groups.Skip(1)] };
        foreach (string format in (string[])["dxf", "dxf12"])
        {
            scratch.Write($"{format}-text.dxf", mesh, ("to", format));
            scratch.Write($"{format}-binary.dxf", mesh, ("to", format), ("binary", true));
        }

        JsonElement drawings = scratch.Python(Judge);

        Assert.Equal(4, drawings.EnumerateObject().Count());
        foreach (JsonProperty drawing in drawings.EnumerateObject())
        {
            Assert.Equal("[]", drawing.Value.GetProperty("faults").GetRawText());
            Assert.Equal(drawing.Name.Contains("12") ? "AC1009" : "AC1032", drawing.Value.GetProperty("version").GetString());
            AssertLayers(mesh, drawing.Value, 1e-12);
            MeshAssert.SameCells(mesh, scratch.Read(drawing.Name));
        }
    }

    [Fact]
    public void Blocks_and_extrusions_put_points_where_they_belong()
    {
        Sketch sketch = new Sketch().Block("peg", new Sketch().Line(0, 0, 1, 0))
            .On("pegs").Entity("INSERT", 2, "PEG", 10, 10, 20, 0, 41, -2, 50, 90, 70, 2, 44, 5)
            .On("mirrored").Entity("LWPOLYLINE", 38, 3, 10, 1, 20, 1, 10, 2, 20, 1, 210, 0, 220, 0, 230, -1);

        Mesh mesh = Read(sketch).Mesh;

        Assert.Equal([new(-1, 1, -3), new(-2, 1, -3), new(10, 0, 0), new(10, -2, 0), new(10, 5, 0), new Vec3(10, 3, 0)],
            mesh.Points.ToArray());
        Assert.Equal(["mirrored", "pegs"], mesh.Groups.Select(group => group.Name));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(1e-4)]
    public void Chords_keep_within_the_tolerance_and_not_far_within(double tolerance)
    {
        Mesh mesh = Read(new Sketch().Circle(0, 0, 5), ("dxf-tolerance", tolerance)).Mesh;

        Assert.Equal(mesh.Points.Length, mesh.Cells.Count);
        Assert.InRange(Enumerable.Range(0, mesh.Cells.Count).Max(line => 5 - mesh.Center(line).Length), tolerance / 5, tolerance);
    }

    [Fact]
    public void Annotation_and_odd_entities_are_counted_and_do_not_cost_the_drawing()
    {
        RunResult result = Read(new Sketch().Entity("TEXT").Entity("SOLID").Entity("TEXT").Entity("3DFACE", 11, 1, 12, 1, 13, 1)
            .Entity("LINE", 10, "x").Entity("SPLINE").Entity("INSERT", 2, "lost").Entity("LINE", 67, 1, 11, 1).Line(0, 0, 1, 1));

        Assert.Equal(1, result.Mesh.Cells.Count);
        Assert.All(["1 SOLID, 2 TEXT", "1 face", "1 LINE, 1 SPLINE; the first is at line", "'lost'", "paper space"],
            part => Assert.Contains(result.Warnings, warning => warning.Contains(part)));
    }

    [Fact]
    public void Nesting_and_expansion_are_limited()
    {
        static Sketch Nest(int depth, int copies) => Enumerable.Range(1, depth).Aggregate(
            new Sketch().Block("b0", new Sketch().Line(0, 0, 1, 0)).Entity("INSERT", 2, $"b{depth}"),
            (sketch, k) =>
                sketch.Block($"b{k}", new Sketch().Entity("INSERT", 2, $"b{k - 1}", 70, copies, 44, Math.Pow(copies, k))));
        string Refusal(Sketch sketch) => Assert.Throws<MeshHubException>(() => Read(sketch)).Message;

        Assert.Equal(1, Read(Nest(63, 1)).Mesh.Cells.Count);
        Assert.Equal(1000, Read(Nest(3, 10)).Mesh.Cells.Count);
        Assert.Contains("nested more than 64", Refusal(Nest(64, 1)));
        Assert.Contains("expand to", Refusal(Nest(12, 10)));
        Assert.Contains("contains itself",
            Refusal(new Sketch().Block("a", new Sketch().Entity("INSERT", 2, "a")).Entity("INSERT", 2, "a")));
    }

    [Theory]
    [InlineData("\r\n", "utf-8", ".")]
    [InlineData("\r", "utf-16", ".")]
    [InlineData("\t\n\n", "latin1", ",")]
    public void Line_ends_encodings_and_decimal_commas_do_not_matter(string lineEnd, string encoding, string point)
    {
        Sketch sketch = new Sketch().On("Tür").Entity("LINE", 1, "", 10, 0.5, 20, "1.5D0", 11, 2.25).Circle(0.5, 0, 1.5);
        File.WriteAllText(scratch["odd.dxf"], sketch.ToString().Replace("\n", lineEnd).Replace(".", point),
            Encoding.GetEncoding(encoding));

        Mesh mesh = scratch.Read("odd.dxf");

        MeshAssert.SameCells(Read(sketch).Mesh, mesh);
        Assert.Equal(("Tür", new Vec3(0.5, 1.5, 0)), (Assert.Single(mesh.Groups).Name, mesh.Points[0]));
    }

    [Fact]
    public void A_file_that_is_read_in_stretches_is_welded_across_them_and_refused_when_cut_short()
    {
        Mesh mesh = Samples.Triangles(110, 1) with { Fields = default };
        string path = scratch.Write("large.dxf", mesh);
        Assert.True(new FileInfo(path).Length > 5 << 20);

        Mesh read = scratch.Read("large.dxf"), serial = Product.Host.Run(Pipeline.From(path).With("threads", 1)).Mesh;

        Assert.Equal(mesh.Points.Length, read.Points.Length);
        MeshAssert.SameCells(mesh, read);
        Rounds.AssertIdentical(serial, read);
        File.WriteAllLines(path, File.ReadAllLines(path)[..^2000]);
        Assert.Contains("truncated", Assert.Throws<MeshHubException>(() => scratch.Read("large.dxf")).Message);
    }

    private static void AssertLayers(Mesh mesh, JsonElement drawing, double tolerance)
    {
        Dictionary<string, double> layers = drawing.GetProperty("layers").Deserialize<Dictionary<string, double>>();
        Assert.Equal(layers.Keys.Order(), mesh.Groups.Select(group => group.Name).Order());
        Assert.All(mesh.Groups, group => Assert.Equal((group.Name, true),
            (group.Name, Math.Abs((mesh.GroupMeasure(group) / layers[group.Name]) - 1) < tolerance)));
    }

    private RunResult Read(Sketch sketch, params Setting[] options) =>
        Product.Host.Run(Pipeline.From(scratch.Write("part.dxf", sketch.ToString())).With(options));
}
