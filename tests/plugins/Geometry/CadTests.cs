using System.Diagnostics;

namespace MeshHub.Tests.Geometry;

[Collection(nameof(CadParts))]
public sealed class CadTests(CadParts parts)
{
    [Fact]
    public void The_bore_is_refined_onto_the_step_file_alike_at_any_thread_count()
    {
        Mesh coarse = parts.Files.Read("block.msh"), fine = coarse.On(parts["block.step"]).Refined(2).Run().Mesh;
        MeshAssert.Valid(fine);
        Assert.Equal(64 * coarse.Cells.CountOf(3), fine.GroupsNamed("body")[0].Members.Length);
        Assert.Equal(16 * coarse.Cells.CountOf(2), fine.GroupsNamed("wall")[0].Members.Length);
        Assert.InRange(fine.OffBore(), 0, 1e-9);
        Assert.Equal(fine.Points.ToArray(),
            coarse.On(parts["block.step"], new Setting("threads", "1")).Refined(2).Run().Mesh.Points.ToArray());
    }

    // Random cells make interfaces that cut across the rims, with all their corners on the part's outside.
    [Theory]
    [InlineData("block")]
    [InlineData("cylinder")]
    [InlineData("cone")]
    public void An_interface_that_the_cad_lacks_is_not_pulled_to_the_outside(string name) => Rounds.ForSeeds(2, random =>
    {
        Mesh plain = parts.Files.Read($"{name}.vtu");
        Mesh marked = plain with
        {
            Groups = [new("some", GroupKind.Cells, Array.FindAll(plain.Cells.OfDimension(3), _ => random.Next(2) == 0))],
        };
        Mesh Refined(Mesh mesh) => mesh.On(parts[$"{name}.step"], new Setting("nested", "true")).Refined(1).Run().Mesh;

        Assert.InRange(Refined(plain).Points.Zip(Refined(marked).Points, (a, b) => (a - b).Length).Max(), 0, 1e-9);
    });

    [Theory]
    [InlineData("sphere", 4 * Math.PI / 3, "sphere(radius=1)")]
    [InlineData("cylinder", 2 * Math.PI, "cylinder(radius=1)")]
    [InlineData("cone", Math.PI / 3, "cone(apex=(0,0,1), axis=(0,0,-1), angle=45) + plane()")]
    [InlineData("torus", 2 * Math.PI * Math.PI * 0.16, "torus(radius=1, tube=0.4)")]
    public void The_volume_error_falls_fourfold_a_level(string name, double volume, string formula)
    {
        Mesh coarse = parts.Files.Read($"{name}.vtu");
        foreach (string geometry in (string[])[parts[$"{name}.step"], formula])
        {
            double[] errors = [.. Enumerable.Range(0, 3).Select(levels =>
                volume - (levels == 0 ? coarse : coarse.On(geometry, new Setting("strict", "true")).Refined(levels).Run().Mesh)
                    .TotalMeasure())];
            Assert.InRange(errors[0] / errors[1], 3.5, 4.5);
            Assert.InRange(errors[1] / errors[2], 3.7, 4.3);
        }
    }

    [Theory]
    [InlineData("component8")]
    [InlineData("rounded")]
    [InlineData("loft")]
    public void A_part_refined_twice_keeps_its_quality_and_Gmsh_finds_it_on_the_cad(string name)
    {
        Mesh coarse = parts.Files.Read($"{name}.vtu"), fine = coarse.On(parts[$"{name}.step"]).Refined(2).Run().Mesh;
        Assert.InRange(fine.LeastQuality(), coarse.LeastQuality() / 4, 1);
        Assert.Empty(fine.Classification.FindOff().Points);

        Vec3[] boundary = fine.BoundaryNodes();
        File.WriteAllLines(parts[$"{name}.txt"],
            boundary.Where((_, i) => i % (boundary.Length / 100) == 0).Select(p => $"{p.X:R} {p.Y:R} {p.Z:R}"));
        double farthest = parts.Files.Python("""
            import gmsh, sys, numpy as np
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.model.occ.importShapes(sys.argv[1] + ".step")
            gmsh.model.occ.synchronize()
            points = np.loadtxt(sys.argv[1] + ".txt")
            least = np.full(len(points), 1e9)
            for dim, tag in gmsh.model.getEntities(1) + gmsh.model.getEntities(2):
                box = np.array(gmsh.model.getBoundingBox(dim, tag))
                for i in np.nonzero((least > 1e-9) & (points > box[:3] - 1e-3).all(1) & (points < box[3:] + 1e-3).all(1))[0]:
                    try:
                        least[i] = min(least[i], np.linalg.norm(gmsh.model.getClosestPoint(dim, tag, points[i])[0] - points[i]))
                    except Exception:
                        pass
            print(least.max())
            """, name).GetDouble();
        Assert.InRange(farthest, 0, 1e-7 * Box.Of(fine.Points).Diagonal);
    }

    [Fact]
    public void Vertices_left_beyond_a_curve_are_reported_as_check_finds_them()
    {
        RunResult result = parts.Files.Read("grazed.vtu")
            .On(parts["grazed.step"], new("nested", "true"), new("off-group", "off")).Refined().Run();

        int[] found = result.Mesh.On(parts["grazed.step"]).Run().Mesh.Classification.FindOff().Points;
        Assert.NotEmpty(found);
        Assert.Equal(found, result.Mesh.Group("off").Members.ToArray());
        Assert.Equal(found.Length, result.Steps[1].Notes["off geometry"]);
    }

    [Fact]
    public void The_crease_where_two_bodies_overlap_stays_on_both()
    {
        Mesh coarse = parts.Files.Read("sunk.vtu");
        Mesh fine = coarse.On(parts["sunk.step"], new Setting("strict", "true")).Refined(2).Run().Mesh;
        static int CountOnCrease(Mesh mesh) => mesh.BoundaryNodes()
            .Count(p => Math.Abs(p.Z - 0.5) + Math.Abs((p - new Vec3(0.45, 0.55, 0.6)).Length - 0.3) < 1e-6);
        Assert.InRange(CountOnCrease(coarse), 7, 30);
        Assert.Equal(4 * CountOnCrease(coarse), CountOnCrease(fine));
    }

    [Fact]
    public void Cells_that_cannot_bend_into_a_notch_are_repaired_before_they_are_curved()
    {
        Mesh coarse = parts.Files.Read("notched.vtu");
        RunResult nested = coarse.On(parts["notched.step"], new Setting("nested", "true")).Then("order").Run();
        Assert.InRange(nested.Steps[1].Notes["off geometry"], 1, 20);
        Assert.Equal(coarse.Cells.Count, nested.Mesh.Cells.Count);

        Mesh repaired = coarse.On(parts["notched.step"], new Setting("strict", "true")).Then("order").Run().Mesh;
        Assert.Empty(repaired.On(parts["notched.step"]).Run().Mesh.Classification.FindOff().Points);
        Assert.InRange(repaired.Cells.Count, 0.97 * coarse.Cells.Count, 1.03 * coarse.Cells.Count);
        Assert.All([nested.Mesh, repaired], mesh => Assert.InRange(SecondOrder.LeastJacobian(mesh), 0.1, 1));
    }

    [Fact]
    public void A_mesh_in_inches_and_single_precision_is_recognised()
    {
        Mesh inches =
            parts.Files.Read("block.vtu").Moved(p => new((float)(p.X / 25.4), (float)(p.Y / 25.4), (float)(p.Z / 25.4)));
        RunResult result = inches.On(parts["block.brep"]).Refined().Run();
        Assert.Contains("inches", Assert.Single(result.Warnings));
        Assert.InRange(result.Mesh.Moved(p => 25.4 * p).OffBore(), 0, 2e-8);
    }

    [Fact]
    public void A_mesh_elsewhere_is_refused_with_its_distance()
    {
        Mesh raised = parts.Files.Read("block.vtu").Moved(p => p + new Vec3(0, 0, 0.375));
        string message = Assert.Throws<MeshHubException>(() => raised.On(parts["block.step"]).Refined().Run()).Message;
        Assert.Contains("does not fit", message);
        Assert.Contains("0.375", message);
    }

    [Fact]
    public void A_feature_that_the_mesh_ignores_does_not_disturb_it()
    {
        Mesh fine = parts.Files.Read("block.vtu").On(parts["pinhole.step"]).Refined(2).Run().Mesh;
        Assert.InRange(fine.OffBore(), 0, 1e-9);
        Assert.Equal(1 - (0.04 * Math.PI), fine.TotalMeasure(), 1e-3);
    }

    [Theory]
    [InlineData("pinned.msh")]
    [InlineData("pinned.vtu")]
    public void The_interface_of_two_solids_is_snapped_with_or_without_tags(string file)
    {
        int OnBore(Mesh mesh) =>
            mesh.Points.Count(p => p.Z is > 0.01 and < 0.99 && Math.Abs(double.Hypot(p.X - 0.5, p.Y - 0.5) - 0.2) < 1e-9);
        Mesh coarse = parts.Files.Read(file), fine = coarse.On(parts["pinned.step"]).Refined().Run().Mesh;
        Assert.InRange(OnBore(fine), 4 * OnBore(coarse), 5 * OnBore(coarse));
    }

    [Fact]
    public void Check_measures_the_distance_that_snap_removes()
    {
        Scratch files = parts.Files;
        files.Write("unsnapped.msh", files.Read("block.msh").Stage("refine"));
        Outcome check = files.MeshHub("check", "unsnapped.msh", "--geometry", "block.step", "--json");
        double distance = System.Text.Json.JsonDocument.Parse(check.Output).RootElement.GetProperty("geometry")
            .GetProperty("distance").GetDouble();
        Assert.Equal(1, check.Status);
        Assert.InRange(distance, 0.004, 0.02);

        Mesh snapped = files.Read("unsnapped.msh").On(parts["block.step"], new Setting("strict", "true")).Then("snap").Run().Mesh;
        MeshAssert.Valid(snapped);
        Assert.InRange(snapped.OffBore(), 0, 1e-9);
    }

    [Fact]
    public void Auto_rounds_the_bore_and_keeps_the_cube_sharp()
    {
        Mesh coarse = parts.Files.Read("block.msh"), straight = coarse.Stage("refine"),
            round = coarse.On("auto").Refined().Run().Mesh;
        Assert.InRange(round.OffBore(), 0, 1e-9);
        Assert.All(straight.Points.Zip(round.Points).Where(pair => double.Hypot(pair.First.X - 0.5, pair.First.Y - 0.5) > 0.3),
            pair => Assert.InRange((pair.First - pair.Second).Length, 0, 1e-9));
    }

    [Fact]
    public void A_finer_stl_stands_in_for_the_cad()
    {
        Mesh fine = parts.Files.Read("block.msh").On(parts["block.stl"], new Setting("strict", "true")).Refined().Run().Mesh;
        Assert.InRange(fine.OffBore(), 0, 1e-9);
    }

    [Theory]
    [InlineData("component8")]
    [InlineData("torus")]
    public void Gmsh_finds_the_Jacobians_of_a_raised_part_positive(string name)
    {
        parts.Files.Read($"{name}.vtu").On(parts[$"{name}.step"], new Setting("strict", "true")).Then("order")
            .Write(parts[$"{name}2.msh"]).Run();
        Assert.InRange(parts.Files.Python("""
            import gmsh, sys
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open(sys.argv[1])
            places = [c / 5 for i in range(6) for j in range(6 - i) for k in range(6 - i - j) for c in (i, j, k)]
            print(min(gmsh.model.mesh.getJacobians(11, places)[1]))
            """, $"{name}2.msh").GetDouble(), 1e-9, 1e9);
    }

    [Fact]
    public void Generate_meshes_a_solid_under_its_name_and_follows_a_size_formula()
    {
        Mesh named = Pipeline.From(parts["component8.step"]).Then("generate", new Setting("size", "6")).Run().Mesh;
        Assert.Equal(["Rhino Product", "boundary"], named.Groups.Select(group => group.Name));

        Mesh graded =
            Pipeline.From(parts["block.step"]).Then("generate", new Setting("size", "0.06 + 0.2 * x")).Refined().Run().Mesh;
        MeshAssert.Valid(graded);
        Assert.InRange(graded.Points.Count(p => p.X < 0.5), 2 * graded.Points.Count(p => p.X > 0.5), int.MaxValue);
        Assert.Empty(graded.Classification.FindOff().Points);
    }

    [Fact]
    public void Generate_says_that_solids_which_touch_share_no_nodes() => Assert.Contains(
        Pipeline.From(parts["pinned.step"]).Then("generate", new Setting("size", "0.3")).Run().Warnings,
        warning => warning.Contains("share no nodes"));

    [Fact]
    public void An_iges_circle_bounds_a_disc()
    {
        string[] lines = ["a circle|S1", "1H,,1H;,1Ha,1Ha,1Ha,1Ha,32,38,6,308,15,1Ha,1.,2,2HMM,1,1.,|G1",
            "15H20200101.000000,1E-07,2.,1Ha,1Ha,11,0;|G2",
                "     100       1       0       0       0       0       0       000000000|D1",
            "     100       0       0       1       0                               0|D2",
                $"{"100,0.,0.,0.,1.,0.,1.,0.;",-71}1|P1",
            "S      1G      2D      2P      1|T1"];
        string path =
            parts.Files.Write("circle.igs", string.Concat(lines.Select(line => $"{line[..^3],-72}{line[^2]}{line[^1],7}\n")));
        Assert.InRange(Samples.Triangles(4).Inflated().On(path).Refined(2).Run().Mesh.OffUnitSphere(), 0, 1e-12);
    }

    [Theory]
    [InlineData("cut.step")]
    [InlineData("cut.brep")]
    [InlineData("cut.iges")]
    public void A_damaged_file_is_one_error_that_names_it(string name)
    {
        string whole = File.ReadAllText(parts[name == "cut.brep" ? "block.brep" : "block.step"]);
        parts.Files.Write(name, whole[..(whole.Length / 2)]);
        parts.Files.MeshHub("refine", "block.vtu", "out.vtu", "--geometry", name).FailedWith(1, name);
    }

    [Fact]
    public void Without_Gmsh_the_error_says_how_to_get_it() =>
        Product.Execute(
            Product.Executable, ["generate", "block.step", "out.vtu"], parts.Files.Folder, ("MESHHUB_GMSH", parts.Files.Folder))
            .FailedWith(1, "block.step", "not found", "apt install gmsh");

    [Theory]
    [InlineData("KILL", false, 137, "")]
    [InlineData("TERM", false, 130, "interrupted")]
    [InlineData("KILL", true, 1, "Gmsh crashed")]
    public void Host_and_worker_end_together(string signal, bool toWorker, int status, string message)
    {
        static string Read(string path)
        {
            try
            {
                return File.ReadAllText(path);
            }
            catch (IOException)
            {
                return "";
            }
        }

        // Meshing at this size takes minutes, so the worker is in the middle of a native call.
        using var host = Process.Start(
            new ProcessStartInfo(Product.Executable, ["generate", parts["block.step"], parts["never.vtu"], "--size", "0.005"])
            {
                RedirectStandardError = true,
            });
        string worker = "";
        bool IsAtWork() =>
            (worker = string.Concat(Directory.GetDirectories($"/proc/{host.Id}/task").Select(task => Read($"{task}/children")))
                .Trim()) != "" &&
            Read($"/proc/{worker}/stat").Split(' ') is { Length: > 13 } stat && long.Parse(stat[13], null) > 60;
        Assert.True(SpinWait.SpinUntil(IsAtWork, TimeSpan.FromMinutes(2)));
        Product.Execute("/bin/sh", ["-c", $"kill -{signal} {(toWorker ? worker : host.Id)}"], parts.Files.Folder).Succeeded();

        Assert.Contains(message, host.StandardError.ReadToEnd());
        host.WaitForExit();
        Assert.Equal(status, host.ExitCode);
        Assert.True(SpinWait.SpinUntil(() => Read($"/proc/{worker}/cmdline") == "", TimeSpan.FromSeconds(30)));
    }
}
