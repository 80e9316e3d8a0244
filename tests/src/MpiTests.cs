namespace MeshHub.Tests;

/// <summary>The executable under the launchers of MPICH and Open MPI, with VTK and Gmsh as judges.</summary>
public sealed class MpiTests : IDisposable
{
    internal static readonly string[] OpenMpiOptions = ["--allow-run-as-root", "--oversubscribe", "--quiet"];

    private readonly Scratch scratch = new();

    public MpiTests() => scratch.Write("in.msh", Samples.Tetrahedra(2, seed: 1));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void One_to_four_ranks_give_the_cells_of_one_process()
    {
        string[] options = ["--where", "x + y + z < 0.8", "--levels", "3", "--strategy", "red-green"];
        scratch.MeshHub(["refine", "in.msh", "one.vtu", .. options]).Succeeded();
        Mesh expected = scratch.Read("one.vtu");
        string[] names = ["1.pvtu", "2.msh", "3.msh", "4.pvtu"];

        foreach (string name in names)
        {
            Outcome run = Mpi(name[0] - '0', ["refine", "in.msh", name, "--distributed", "--json", .. options]).Succeeded();

            Assert.Equal(expected.Cells.Count, System.Text.Json.JsonDocument.Parse(run.Output).RootElement.GetProperty("steps")[1]
                .GetProperty("cells").GetInt32());
            MeshAssert.SameCells(expected, scratch.Read(name));
            MeshAssert.SameDomain(expected, scratch.Read(name));
        }
        double[] seen = [.. scratch.Python("""
            import gmsh, json, vtk
            from vtk.util.numpy_support import vtk_to_numpy
            reader = vtk.vtkXMLPUnstructuredGridReader(); reader.SetFileName("4.pvtu"); reader.Update()
            grid = reader.GetOutput()
            seen = [len(set(vtk_to_numpy(data.GetGlobalIds()))) for data in (grid.GetPointData(), grid.GetCellData())]
            seen.append(int(vtk_to_numpy(grid.GetCellData().GetArray("group:left")).sum()))
            gmsh.initialize(); gmsh.open("3.msh")
            mesh = gmsh.model.mesh
            left = sum(len(mesh.getElementsByType(4, entity)[0]) for entity in gmsh.model.getEntitiesForPhysicalGroup(3, 1))
            partitions = {int(p) for entity in gmsh.model.getEntities() for p in gmsh.model.getPartitions(*entity)}
            seen += [len(mesh.getNodes()[0]), sum(map(len, mesh.getElements()[1])), left, len(partitions),
                len(gmsh.view.getTags())]
            print(json.dumps(seen))
            """).EnumerateArray().Select(value => value.GetDouble())];
        double[] counts = [expected.Points.Length, expected.Cells.Count, expected.GroupsNamed("left")[0].Members.Length];
        Assert.Equal([.. counts, .. counts, 3, expected.Fields.Length], seen);
    }

    [Fact]
    public void A_failure_on_one_rank_ends_all_with_one_message_and_no_index()
    {
        Mpi(3, "convert", "in.msh", "pieces.pvtu", "--distributed").Succeeded();
        File.WriteAllBytes(scratch["pieces_2.vtu"], File.ReadAllBytes(scratch["pieces_2.vtu"])[..900]);
        string[] before = Directory.GetFiles(scratch.Folder);

        Mpi(3, "refine", "pieces.pvtu", "out.pvtu", "--distributed").FailedWith(1, "pieces_2.vtu");
        Mpi(2, "refine", "in.msh", "out.pvtu", "--distributed", "--levls", "2").FailedWith(2, "levels");
        Assert.Equal(before, Directory.GetFiles(scratch.Folder));

        Directory.CreateDirectory(scratch["out_1.vtu"]);
        Mpi(3, "refine", "in.msh", "out.pvtu", "--distributed").FailedWith(1, "out_1.vtu");
        Assert.False(File.Exists(scratch["out.pvtu"]));
    }

    [Fact]
    public void A_batch_is_shared_out_and_reported_once()
    {
        File.Copy(scratch["in.msh"], scratch["b.msh"]);
        File.Copy(scratch["in.msh"], scratch["c.msh"]);
        scratch.Write("bad.msh", "$MeshFormat\n4.1 0 8\n");

        Outcome run = Mpi(3, "refine", "*.msh", "fine/*.vtu", "--distributed");

        Assert.Equal(1, run.Status);
        Assert.Single(run.Errors.Split('\n'), "3 done, 0 skipped, 1 failed");
        Assert.Single(run.Errors.Split('\n'), line => line.StartsWith("error: bad.msh", StringComparison.Ordinal));
        Assert.Equal(3, Directory.GetFiles(scratch["fine"]).Length);
    }

    [Fact]
    public void Without_the_library_only_a_distributed_run_fails()
    {
        Outcome Run(params string[] more) =>
            Product.Execute(Product.Executable, ["refine", "in.msh", "out.pvtu", .. more], scratch.Folder,
                ("MESHHUB_MPI", scratch["none.so"]));

        Run().Succeeded();
        Run("--distributed").FailedWith(1, "MPICH", "MESHHUB_MPI");
    }

    [Fact]
    public void Open_MPI_is_found_from_its_launcher()
    {
        Outcome OpenMpi(params string[] arguments) =>
            Product.Execute("mpiexec.openmpi", [.. OpenMpiOptions, "-n", "2", Product.Executable, .. arguments], scratch.Folder);

        OpenMpi("refine", "in.msh", "out.xdmf", "--distributed").Succeeded();
        OpenMpi("refine", "missing.msh", "out.xdmf", "--distributed").FailedWith(1, "missing.msh");

        MeshAssert.SameCells(scratch.Read("in.msh").Stage("refine"), scratch.Read("out.xdmf"));
    }

    [Fact]
    public void Processes_of_one_launcher_never_write_the_same_output()
    {
        Outcome forgotten = Mpi(2, "convert", "in.msh", "out.vtu");
        Assert.Equal(2, forgotten.Status);
        Assert.Contains("add --distributed", forgotten.Errors);

        Product.Execute("mpiexec.mpich", ["-n", "2", "env", "-u", "PMI_FD", "-u", "PMI_PORT", Product.Executable,
            "convert", "in.msh", "out.pvtu", "--distributed"], scratch.Folder).FailedWith(1, "rank 0 of 1");
        Assert.False(File.Exists(scratch["out.pvtu"]));
        Assert.DoesNotContain(Directory.GetFiles(scratch.Folder), path => Path.GetFileName(path).StartsWith('.'));
    }

    [Fact]
    public void Each_task_may_write_an_output_of_its_own()
    {
        Product.Execute("mpiexec.mpich",
            ["-n", "2", "sh", "-c", "exec \"$0\" convert in.msh out$PMI_RANK.vtu", Product.Executable],
            scratch.Folder).Succeeded();

        Assert.Equal(File.ReadAllBytes(scratch["out0.vtu"]), File.ReadAllBytes(scratch["out1.vtu"]));
    }

    private Outcome Mpi(int ranks, params string[] arguments) =>
        Product.Execute("mpiexec.mpich", ["-n", $"{ranks}", Product.Executable, .. arguments], scratch.Folder);
}
