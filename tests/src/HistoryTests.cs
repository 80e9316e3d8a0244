namespace MeshHub.Tests;

/// <summary>The file of --history, across separate runs.</summary>
public sealed class HistoryTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(2, "red-green", "msh")]
    [InlineData(2, "four-triangle", "vtu")]
    [InlineData(3, "red-green", "vtu")]
    [InlineData(3, "longest-edge", "msh")]
    [InlineData(3, "edge-template", "msh")]
    public void Separate_runs_undo_every_level_exactly(int dimension, string strategy, string format)
    {
        string name = "mesh." + format;
        scratch.Write(name, Samples.Simplices(dimension, 2, seed: 1));
        Mesh start = scratch.Read(name);

        Run(name, "refine");
        for (int level = 0; level < 3; level++)
            Run(name, "refine", ("strategy", strategy), ("where", $"x + y < 1 / {level + 1}"));
        for (int level = 0; level < 5; level++) // The last finds nothing to undo.
            Run(name, "derefine");

        Rounds.AssertIdentical(start, scratch.Read(name));
    }

    [Theory]
    [InlineData("solved.vtk")]
    [InlineData("solved.inp")]
    public void It_still_applies_after_a_solver_has_renumbered_and_rounded_the_mesh(string name)
    {
        Mesh start = Samples.Tetrahedra(2, seed: 2);
        scratch.Write("mesh.msh", start);
        Run("mesh.msh", "refine", ("strategy", "red-green"), ("where", "x < 0.4"), ("levels", 2));
        static Mesh Rounded(Mesh mesh) =>
            mesh with { Points = [.. mesh.Points.Select(p => new Vec3((float)p.X, (float)p.Y, (float)p.Z))] };
        static Mesh Solids(Mesh mesh) =>
            Transfer.Apply(mesh, Subset.Of(mesh, Arrays.FlagsOf(mesh.Cells.OfDimension(3), mesh.Cells.Count)));
        scratch.Write(name, Rounded(Solids(scratch.Read("mesh.msh")).Shuffled(7)));

        Run(name, "derefine", ("levels", 2));

        MeshAssert.SameCells(Rounded(Solids(start)), scratch.Read(name));
    }

    [Fact]
    public void It_follows_smoothing()
    {
        Mesh start = Samples.Triangles(4, seed: 3);
        scratch.Write("mesh.vtu", start);

        Run("mesh.vtu", "refine", ("where", "x < 0.5"));
        Run("mesh.vtu", "smooth");
        Run("mesh.vtu", "derefine");

        Assert.Equal(start.Cells.Count, scratch.Read("mesh.vtu").Cells.Count);
    }

    [Fact]
    public void It_is_refused_for_another_mesh_and_left_alone()
    {
        scratch.Write("mesh.vtu", Samples.Triangles(4, seed: 1));
        scratch.Write("other.vtu", Samples.Triangles(4, seed: 2).Stage("refine"));
        Run("mesh.vtu", "refine");
        byte[] before = File.ReadAllBytes(scratch["history"]);

        scratch.MeshHub("derefine", "other.vtu", "out.vtu", "--history", "history").FailedWith(1, "history", "another mesh");
        scratch.MeshHub("derefine", "mesh.vtu", "out.vtu", "--history", "other.vtu").FailedWith(1, "not a MeshHub history");
        Assert.Equal(before, File.ReadAllBytes(scratch["history"]));
    }

    [Fact]
    public void A_damaged_file_gives_a_valid_mesh_or_one_error() => Rounds.ForSeeds(1, random =>
    {
        File.Delete(scratch["history"]);
        scratch.Write("mesh.vtu", Samples.Simplices(random.Next(2, 4), 2, seed: 1));
        Run("mesh.vtu", "refine", ("strategy", "red-green"), ("where", "x + y < 0.6"), ("levels", 2));
        (Mesh mesh, byte[] whole) = (scratch.Read("mesh.vtu"), File.ReadAllBytes(scratch["history"]));
        int refused = 0;
        for (int i = 0; i < 400; i++)
        {
            byte[] damaged = i % 10 == 0 ? whole[..random.Next(1, whole.Length)] : [.. whole];
            damaged[random.Next(damaged.Length)] ^= (byte)(1 << random.Next(8));
            File.WriteAllBytes(scratch["history"], damaged);
            try
            {
                MeshAssert.SameDomain(mesh,
                    Product.Host.Run(Pipeline.From(mesh).With("history", scratch["history"]).Then("derefine")).Mesh);
            }
            catch (MeshHubException error)
            {
                Assert.StartsWith(scratch["history"], error.Message);
                refused++;
            }
        }
        Assert.InRange(refused, 40, 400);
    });

    [Theory]
    [InlineData("uniform")]
    [InlineData("red-green")]
    [InlineData("longest-edge")]
    [InlineData("four-triangle")]
    [InlineData("edge-template")]
    public void One_thread_writes_the_same_bytes(string strategy)
    {
        Pipeline refining = Pipeline.From(Samples.Tetrahedra(15, seed: 1))
            .Then("refine", strategy == "uniform" ? [] : [("strategy", strategy), ("where", "x < 0.2")]);
        byte[] Written(int threads)
        {
            File.Delete(scratch["history"]);
            Product.Host.Run(refining.With("threads", threads).With("history", scratch["history"]).Write(scratch["out.vtu"]));
            return [.. File.ReadAllBytes(scratch["out.vtu"]), .. File.ReadAllBytes(scratch["history"])];
        }

        Assert.True(Written(1).AsSpan().SequenceEqual(Written(4)));
    }

    private void Run(string name, string stage, params Setting[] options) =>
        Product.Host.Run(
            Pipeline.From(scratch[name]).With("history", scratch["history"]).Then(stage, options).Write(scratch[name]));
}
