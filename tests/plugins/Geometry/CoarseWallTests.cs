namespace MeshHub.Tests.Geometry;

/// <summary>Refinement of meshes that have only a few cells round a bore or across a fillet.</summary>
public sealed class CoarseWallTests
{
    private const string Script = """
        import gmsh
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        occ = gmsh.model.occ
        occ.cut([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, occ.addCylinder(0.5, 0.5, 0, 0, 0, 1, 0.2))])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeMin", 0.25)
        gmsh.option.setNumber("Mesh.MeshSizeMax", 0.25)
        gmsh.model.mesh.generate(3)
        gmsh.write("bore.msh")
        print("null")
        """;

    [Fact]
    public void Refining_at_a_coarse_bore_reaches_the_size_and_leaves_the_bore_open()
    {
        using var scratch = new Scratch();
        scratch.Python(Script);
        Mesh mesh = scratch.Read("bore.msh");
        foreach (string geometry in (string[])["auto", "cylinder(center=(0.5, 0.5, 0), radius=0.2)"])
        {
            RunResult run = Product.Host.Run(Pipeline.From(mesh).With("geometry", geometry)
                .Then("refine", ("where", "x < 0.5"), ("size", 0.1), ("levels", 8)));

            Mesh fine = run.Mesh;
            Assert.Empty(run.Warnings);
            Assert.DoesNotContain(fine.Body(), cell => fine.Center(cell).X < 0.5 && fine.LongestEdge(cell) > 0.1001);
            Assert.DoesNotContain(fine.Points, p => p.X < 0.5 && double.Hypot(p.X - 0.5, p.Y - 0.5) < 0.19);
            Assert.InRange(CellQuality.Summarize(fine).Least, CellQuality.Summarize(mesh).Least / 4, 1);
        }
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("red-green")]
    public void A_curved_tetrahedron_is_divided_at_the_diagonal_that_suits_its_mid_nodes(string strategy) =>
        Rounds.ForSeeds(20, random =>
    {
        Vec3 Jitter(double most) =>
            most * new Vec3(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
        Vec3[] corners = [new(0, 0, 0), new(1, 0, 0), new(0.5, 0.87, 0), new(0.5, 0.29, 0.82)];
        Mesh mesh = Meshes.Of(CellShape.Tetrahedron, [.. corners.Select(p => p + Jitter(0.1))], 0, 1, 2, 3).Stage("order");
        mesh = mesh.Moved(p => p + Jitter(0.16)) with { Groups = [new("side", GroupKind.Sides, [0]) { Sides = [1] }] };
        Vec3[] m = Arrays.Gather(mesh.Points, mesh.Cells[0][4..].ToArray());
        double Least(int a, int b, params int[] ring) => ring.Select((c, k) =>
            Math.Abs(CellQuality.Of(CellShape.Tetrahedron, m, [a, b, c, ring[(k + 1) % 4]], default))).Min();
        double best = Math.Max(Least(0, 5, 1, 2, 3, 4), Math.Max(Least(1, 3, 0, 2, 5, 4), Least(2, 4, 0, 1, 5, 3)));

        Mesh fine = mesh.Stage("refine", ("strategy", strategy));

        int[] inner = Array.FindAll(fine.Body(), cell => !fine.Cells.Corners(cell).ContainsAny(mesh.Cells.Corners(0)));
        Assert.InRange(inner.Min(cell => fine.Quality(cell, default)), best / 1.0501, 1);
        Assert.True(MeshCheck.Of(fine).IsValid);
        Group side = fine.Group("side");
        Assert.Equal(Arrays.Filled(4, SideTable.Boundary),
            side.Members.Select((cell, i) => fine.Cells.Sides[cell][side.Sides[i]]));
        Assert.Equal(mesh.Cells[0].ToArray(), fine.Stage("derefine").Cells[0].ToArray());
    });
}
