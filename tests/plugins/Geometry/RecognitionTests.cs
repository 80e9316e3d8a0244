using System.Text.Json;
using static System.Globalization.CultureInfo;

namespace MeshHub.Tests.Geometry;

/// <summary>What <c>auto</c> and surface files recognise, and what they must not.</summary>
public sealed class RecognitionTests
{
    [Theory]
    [InlineData("cylinder")]
    [InlineData("cone")]
    [InlineData("sphere")]
    [InlineData("torus")]
    public void An_irregular_piece_of_a_primitive_is_refined_onto_it(string kind) => Rounds.ForSeeds(4, random =>
    {
        double radius = random.Between(1.2, 4), slope = kind == "cone" ? random.Between(0.05, 1) : 0, span = random.Between(1, 3);
        (double ring, double start) = (kind == "sphere" ? 0 : radius, kind == "sphere" ? -0.7 : random.Between(0, 6));
        bool ruled = kind is "cylinder" or "cone";
        Dictionary<(int, int), Vec3> made = [];
        Mesh piece = Outline.Sheet(8, 12, (i, k) =>
        {
            double along = (i + random.Between(0, 0.4)) / 5, round = (k + random.Between(0, 0.4)) * span / 12;
            (double r, double y) =
                ruled ? (radius + (slope * along), along) : (ring + Math.Cos(start + along), Math.Sin(start + along));
            made.TryAdd((i, k), new(r * Math.Cos(round), y, r * Math.Sin(round)));
            return made[(i, k)];
        });
        AssertExact(piece, random, p => Math.Abs(ruled
            ? double.Hypot(p.X, p.Z) - radius - (slope * p.Y)
            : double.Hypot(double.Hypot(p.X, p.Z) - ring, p.Y) - 1));
    });

    [Fact]
    public void The_slivers_of_a_turned_part_are_refined_onto_it_across_fillets_and_tapers() => Rounds.ForSeeds(6, random =>
    {
        Outline shaft = Shaft(random, random.Next(4, 9));
        AssertExact(shaft.Turned(random.Next(20, 50)), random, shaft.TurnedGap);
    });

    [Theory]
    [InlineData(13)]
    [InlineData(14)]
    public void The_level_band_on_top_of_a_torus_is_part_of_it(int steps)
    {
        Outline tube = new Outline(3, 0, 90).Arc(1, 180, 2);
        Mesh ring = new Outline(3, 0, 90).Arc(1, 360, steps).Turned(30).On("auto").Refined().Run().Mesh;
        Assert.InRange(ring.Points.Max(p => tube.TurnedGap(p with { Y = Math.Abs(p.Y) })), 0, 1e-10);
    }

    [Fact]
    public void Flat_sides_between_rounded_corners_do_not_bulge() => Rounds.ForSeeds(6, random =>
    {
        Outline plate = Plate(random);
        AssertExact(plate.Extruded(random.Between(0.5, 20), random.Next(1, 3)), random, p => plate.Gap(p with { Z = 0 }));
    });

    [Fact]
    public void An_outline_keeps_its_lines_and_arcs() => Rounds.ForSeeds(6, random =>
    {
        Outline plate = Plate(random);
        Mesh fine = plate.Filled(new(1, 2, 0)).On("auto").Refined(2).Run().Mesh;
        Assert.InRange(fine.BoundaryNodes().Max(plate.Gap), 0, 1e-10);
    });

    [Fact]
    public void A_surface_file_gives_the_true_part_to_another_mesh_of_it() => Rounds.ForSeeds(3, random =>
    {
        using var files = new Scratch();
        int seed = random.Next();
        Outline shaft = Shaft(new(seed), 5, lineSteps: 3);
        string file = files.Write("shaft.stl", Shaft(new(seed), 8).Turned(40));
        RunResult result = shaft.Turned(17).On(file).Refined().Run();
        Assert.Empty(result.Warnings);
        Assert.InRange(result.Mesh.Points.Max(shaft.TurnedGap), 0, 5e-6);
    });

    [Fact]
    public void A_filled_surface_file_is_snapped_onto_the_true_part()
    {
        using var files = new Scratch();
        Outline pin = new Outline(0, 0, 0).Line(1).Turn(90).Line(2).Arc(1, 90, 8);
        Mesh filled = Pipeline.From(files.Write("pin.obj", pin.Turned(32))).Then("generate", new Setting("size", "0.4"))
            .Then("snap").Run().Mesh;
        MeshAssert.Valid(filled);
        Assert.InRange(filled.BoundaryNodes().Max(pin.TurnedGap), 0, 1e-7);
    }

    [Fact]
    public void Six_digits_are_enough() => Rounds.ForSeeds(3, random =>
    {
        static double Printed(double x) => double.Parse(x.ToString("G6", InvariantCulture), InvariantCulture);
        Outline shaft = Shaft(random, 6);
        Mesh rounded = shaft.Turned(30).Moved(p => new(Printed(p.X), Printed(p.Y), Printed(p.Z)));
        Assert.InRange(rounded.On("auto").Refined().Run().Mesh.Points.Max(shaft.TurnedGap), 0, 2e-4);
    });

    [Fact]
    public void Faces_that_an_export_left_a_hair_apart_meet_in_their_true_curve()
    {
        static Vec3 Rim(int k, double radius) => Math.SinCos(k * Math.Tau / 24) is var (sin, cos)
            ? new(radius * cos, radius * sin, 0.4 * radius * cos)
            : default;
        Mesh tube = Outline.Sheet(1, 24, (i, k) => i == 0 ? Rim(k, 1) : Rim(k, 1) with { Z = -3 });
        Mesh lid = Outline.Sheet(1, 24, (i, k) => Rim(k, i * (1 + 1e-6)));
        Mesh fine = Meshes.Together(tube, lid).On("auto").Refined().Run().Mesh;
        Assert.Equal(2 * 48, fine.Points.Count(p => Math.Abs(double.Hypot(p.X, p.Y) - 1) + Math.Abs(p.Z - (0.4 * p.X)) < 2e-6));
    }

    [Fact]
    public void An_interface_between_the_values_of_a_material_field_is_a_surface()
    {
        Mesh disc = Outline.Sheet(2, 16, (i, k) => i * new Vec3(Math.Cos(k * Math.PI / 8), Math.Sin(k * Math.PI / 8), 0));
        long[] materials = [.. disc.Body().Select(cell => disc.Center(cell).Length < 1 ? 1L : 2)];
        Mesh fine = (disc with { Fields = [Field.Labels("material", FieldLocation.Cell, materials)] }).On("auto").Refined()
            .Run().Mesh;
        Assert.Equal(32, fine.Points.Count(p => Math.Abs(p.Length - 1) < 1e-12));
    }

    [Theory]
    [InlineData(8, 1)]
    [InlineData(12, 3)]
    public void A_prism_with_sharp_edges_or_vertices_inside_its_sides_stays_one(int sides, int steps)
    {
        Outline polygon = Polygon(sides, steps);
        Assert.InRange(polygon.Extruded(3, steps).On("auto").Refined().Run().Mesh.Points.Max(p => polygon.Gap(p with { Z = 0 })),
            0, 1e-12);
    }

    [Fact]
    public void A_hexagon_with_chamfers_is_no_cylinder_though_its_corners_are_on_one()
    {
        var nut = new Outline(0, 0, 0);
        for (int k = 0; k < 6; k++)
            nut.Line(1).Turn(30).Line(0.1).Turn(30);
        Assert.InRange(nut.Extruded(2).On("auto").Refined().Run().Mesh.Points.Max(p => nut.Gap(p with { Z = 0 })), 0, 1e-12);
    }

    [Fact]
    public void A_file_that_may_mean_a_polygon_is_rounded_with_a_warning_that_tells_how_to_keep_it()
    {
        using var files = new Scratch();
        Outline polygon = Polygon(12, 1);
        Mesh prism = polygon.Extruded(3);
        string file = files.Write("prism.obj", prism);
        Assert.Contains("30 degrees", Assert.Single(prism.On(file).Refined().Run().Warnings));
        RunResult kept = prism.On(file, new Setting("discrete-angle", "25")).Refined().Run();
        Assert.Empty(kept.Warnings);
        Assert.InRange(kept.Mesh.Points.Max(p => polygon.Gap(p with { Z = 0 })), 0, 1e-12);
    }

    [Theory]
    [InlineData("scan")]
    [InlineData("ellipse")]
    [InlineData("roof")]
    [InlineData("vase")]
    public void The_facets_of_a_file_that_has_no_primitive_stay_flat(string shape)
    {
        var random = new Random(1);
        double[] noise = [.. Enumerable.Range(0, 9 * 30).Select(_ => random.Between(0, 1e-4))];
        double Noise(int i, int k) => noise[(30 * i) + (k % 30)];
        static Vec3 Round(int k, double x, double y, double z) =>
            new(x * Math.Cos(k * Math.Tau / 30), y * Math.Sin(k * Math.Tau / 30), z);
        Mesh mesh = shape switch
        {
            "scan" => Outline.Sheet(8, 30, (i, k) => Round(k, 1 + Noise(i, k), 1 + Noise(i, k), 0.2 * i)),
            "ellipse" => Outline.Sheet(2, 30, (i, k) => Round(k, 1.3, 1, i)),
            "roof" => new Outline(0, 0, 0).Line(1).Turn(20).Line(1).Extruded(3),
            _ => Outline.Sheet(12, 30, (i, k) => Round(k, 2 + Math.Sin(0.3 * i), 2 + Math.Sin(0.3 * i), 0.3 * i)),
        };
        using var files = new Scratch();
        Mesh fine = mesh.On(files.Write("facets.obj", mesh)).Refined().Run().Mesh;

        // The vase's rims are circles.
        Assert.All(mesh.Stage("refine").Points.Zip(fine.Points).Where(pair => shape != "vase" || pair.First.Z is > 0.2 and < 3.4),
            pair => Assert.InRange((pair.First - pair.Second).Length, 0, 1e-9));
    }

    [Fact]
    public void Parts_that_Gmsh_builds_are_refined_onto_the_cad_without_it()
    {
        using var files = new Scratch();
        files.Python("""
            import gmsh, random
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            occ, model, between = gmsh.model.occ, gmsh.model, random.Random(17).uniform

            def block():
                box = occ.addBox(0, 0, 0, 2, between(1, 1.3), 0.6)
                occ.synchronize()
                solid = occ.fillet([box], [tag for _, tag in model.getEntities(1)], [between(0.1, 0.2)])
                bore = occ.addCylinder(0.5, 0.5, -1, between(-0.2, 0.2), 0, 3, between(0.1, 0.15))
                occ.cut(solid, [(3, bore), (3, occ.addSphere(1.4, 0.5, 0.7, between(0.2, 0.3)))])

            def boss():
                cone = occ.addCone(0, 0, 0.4, 0, 0, 0.9, between(0.5, 0.6), between(0.35, 0.45))
                (_, solid), = occ.fuse([(3, occ.addCylinder(0, 0, 0, 0, 0, 0.4, 1))], [(3, cone)])[0]
                occ.synchronize()
                rims = [tag for _, tag in model.getEntities(1) if model.getType(1, tag) == "Circle"]
                solid = occ.fillet([solid], rims, [between(0.12, 0.16)])
                occ.cut(solid, [(3, occ.addCylinder(-2, 0.05, 0.85, 4, 0, 0, between(0.12, 0.16)))])

            for make in (block, boss):
                gmsh.clear()
                make()
                occ.rotate(occ.getEntities(3), 0, 0, 0, between(0, 1), between(0, 1), 1, between(0, 3))
                occ.synchronize()
                gmsh.write(make.__name__ + ".brep")
                for name, value in {"MeshSizeMax": 0.25, "MeshSizeFromCurvature": 1, "MinimumElementsPerTwoPi": 14}.items():
                    gmsh.option.setNumber("Mesh." + name, value)
                gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
                model.mesh.generate(3)
                gmsh.write(make.__name__ + ".msh")
            print("null")
            """);

        // Where the cross hole meets the cone, the CAD's own spline is that far from both.
        foreach ((string part, double tolerance) in new[] { ("block", 1e-8), ("boss", 3e-5) })
        {
            Mesh coarse = files.Read($"{part}.msh"), fine = coarse.On("auto", new Setting("strict", "true")).Refined().Run().Mesh;
            MeshAssert.Valid(fine);
            Assert.Equal(fine.Points.ToArray(),
                coarse.On("auto", new Setting("threads", "1")).Refined().Run().Mesh.Points.ToArray());
            files.Write("fine.vtu", fine);
            using var check =
                JsonDocument.Parse(files.MeshHub("check", "fine.vtu", "--geometry", $"{part}.brep", "--json").Output);
            Assert.InRange(check.RootElement.GetProperty("geometry").GetProperty("distance").GetDouble(), 0, tolerance);
        }
    }

    // A flat end, a fillet, a cylinder, a shallow taper, a second cylinder, a shoulder with two fillets, a pin and a dome.
    private static Outline Shaft(Random random, int steps, int lineSteps = 1)
    {
        double taper = random.Between(15, 35), pin = random.Between(0.6, 1);
        Outline shaft = new Outline(0, 0, 0).Line(3, lineSteps).Arc(random.Between(0.3, 0.6), 90, steps)
            .Line(random.Between(4, 9), lineSteps).Turn(taper).Line(0.8, lineSteps).Turn(-taper)
            .Line(random.Between(3, 6), lineSteps).Arc(0.4, 90, steps);
        return shaft.Line(shaft.Points[^1].X - pin - 0.5, lineSteps).Arc(0.5, -90, steps).Line(3, lineSteps).Arc(pin, 90, steps);
    }

    private static Outline Plate(Random random)
    {
        (double radius, int steps) = (random.Between(0.5, 2), random.Next(3, 9));
        double[] sides = [random.Between(3, 30), random.Between(3, 10)];
        var plate = new Outline(0, 0, 0);
        for (int k = 0; k < 4; k++)
            plate.Line(sides[k % 2]).Arc(radius, 90, steps);
        return plate;
    }

    private static Outline Polygon(int sides, int steps) =>
        Enumerable.Range(0, sides).Aggregate(new Outline(0, 0, 0), (path, _) => path.Line(1, steps).Turn(360.0 / sides));

    // At any size, place and attitude, in double and in single precision.
    private static void AssertExact(Mesh mesh, Random random, Func<Vec3, double> gap)
    {
        Vec3 Any() => new(random.Between(-1, 1), random.Between(-1, 1), random.Between(-1, 1));
        Vec3 x = Any().Normalized(), y = x.Cross(Any()).Normalized(), z = x.Cross(y), shift = 3 * Any();
        double scale = Math.Pow(10, random.Between(-3, 3)), size = Box.Of(mesh.Points).Diagonal + shift.Length;
        Mesh placed = mesh.Moved(p => scale * (shift + (p.X * x) + (p.Y * y) + (p.Z * z)));
        double Worst(Mesh input) => input.On("auto").Refined().Run().Mesh.Points.Select(p => (p / scale) - shift)
            .Max(p => gap(new(p.Dot(x), p.Dot(y), p.Dot(z)))) / size;
        Assert.InRange(Worst(placed), 0, 1e-10);
        Assert.InRange(Worst(placed.Moved(p => new((float)p.X, (float)p.Y, (float)p.Z))), 0, 3e-7);
    }
}

file static class Draws
{
    public static double Between(this Random random, double least, double most) => least + ((most - least) * random.NextDouble());
}
