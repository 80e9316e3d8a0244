namespace MeshHub.Tests;

public sealed class RenumberTests
{
    private static long Bandwidth(Mesh mesh) => Enumerable.Range(0, mesh.Cells.Count)
        .Select(cell => Array.ConvertAll(mesh.Cells[cell].ToArray(), mesh.PointNumber))
            .Max(numbers => numbers.Max() - numbers.Min());

    [Fact]
    public void The_mesh_stays_and_its_band_narrows_whatever_its_numbers_were() => Rounds.ForSeeds(6, random =>
    {
        Mesh ordered = Samples.Simplices(random.Next(2, 4), 4).Stage("order", ("order", random.Next(1, 3)));
        Mesh mesh = ordered.WithSideGroup().PeriodicInX().Shuffled(random.Next());
        foreach (string method in (string[])["rcm", "hilbert"])
        {
            RunResult result = mesh.RunStage("renumber", ("method", method));
            MeshAssert.SameCells(mesh, result.Mesh);
            MeshAssert.SameDomain(mesh, result.Mesh);
            result.Mesh.AssertPeriodic(mesh.Periodic[0].Points.Length);
            Assert.Equal(Bandwidth(mesh), result.Steps[^1].Notes["bandwidth before"]);
            Assert.Equal(Bandwidth(result.Mesh), result.Steps[^1].Notes["bandwidth"]);
            Assert.Equal(result.Mesh.Points, mesh.Shuffled(random.Next()).Stage("renumber", ("method", method)).Points);
        }
        Assert.InRange(Bandwidth(mesh.Stage("renumber")), 1, Bandwidth(mesh) / 2);
    });

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_Hilbert_curve_steps_from_neighbour_to_neighbour(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 7).Stage("renumber", ("method", "hilbert"));
        Assert.All(mesh.Points.Zip(mesh.Points.Skip(1)), step => Assert.Equal(1.0 / 7, (step.First - step.Second).Length, 12));
    }

    [Fact]
    public void A_refinement_can_still_be_undone_and_hanging_nodes_follow()
    {
        Mesh mesh = Samples.Quads(4);
        Mesh renumbered = mesh.Stage("refine", ("where", "x < 0.3"), ("hanging", true)).Stage("renumber");
        Assert.Equal(4, MeshCheck.Of(renumbered)[FindingKind.MarkedHanging].Count);
        Assert.True(MeshCheck.Of(renumbered).IsValid);
        Mesh back = renumbered.Stage("derefine", ("strategy", "undo"));
        MeshAssert.SameCells(mesh, back);
        Assert.Distinct(Enumerable.Range(0, back.Cells.Count).Select(back.CellNumber));
    }

    [Fact]
    public void The_numbers_that_Gmsh_reads_have_a_band_as_narrow_as_that_of_SciPy()
    {
        using var scratch = new Scratch();
        Mesh mesh = Samples.Tetrahedra(7, 1).Stage("extract", ("where", "hypot(x - 0.4, y - 0.5) > 0.2")).Shuffled(3);
        RunResult result = mesh.RunStage("renumber");
        scratch.Write("out.msh", result.Mesh);
        int[] bands = [.. scratch.Python("""
            import gmsh, json, numpy as np, scipy.sparse as sparse
            gmsh.initialize()
            gmsh.option.setNumber("General.Terminal", 0)
            gmsh.open("out.msh")
            cells = gmsh.model.mesh.getElementsByType(4)[1].astype(int).reshape(-1, 4) - 1
            graph = sparse.csr_matrix((np.ones(4 * cells.size), (np.repeat(cells, 4), np.tile(cells, 4).ravel())))
            places = np.argsort(sparse.csgraph.reverse_cuthill_mckee(graph, True))
            print(json.dumps([int(np.ptp(cells, axis=1).max()), int(np.ptp(places[cells], axis=1).max())]))
            """).EnumerateArray().Select(band => band.GetInt32())];
        Assert.Equal(result.Steps[^1].Notes["bandwidth"], bands[0]);
        Assert.InRange(bands[0], 1, 1.05 * bands[1]);
    }
}
