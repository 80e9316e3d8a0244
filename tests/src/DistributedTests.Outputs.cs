namespace MeshHub.Tests;

// The files for parallel solvers, with their own readers as judges.
public partial class DistributedTests
{
    [Theory]
    [InlineData("out.xdmf", 3)]
    [InlineData("out.vtkhdf", 3)]
    [InlineData("out.xdmf", 12)]
    [InlineData("out.vtkhdf", 12)]
    public void One_HDF5_file_holds_all_groups_links_and_steps(string name, int ranks)
    {
        using var scratch = new Scratch();
        Mesh mesh = WithPointGroup((ranks == 3 ? Periodic(Samples.Tetrahedra(4)) : Samples.Triangles(2)).WithSideGroup());
        Field linear = mesh.FieldNamed("linear");
        mesh = mesh.WithField(linear with
        {
            Name = "series",
            Steps = [linear.Last with { Time = 1 }, new([.. mesh.Points.Select(point => point.Y)], default, 2, 1)],
        });

        Assert.Empty(ThreadRanks.Run(ranks, Pipeline.From(mesh).Write(scratch[name])).Results[0].Warnings);

        RunResult back = Product.Host.Run(Pipeline.From(scratch[name]));
        Assert.Empty(back.Warnings);
        MeshAssert.SameCells(mesh, back.Mesh);
        MeshAssert.SameDomain(mesh, back.Mesh);
        Assert.Equal(mesh.Fields.Select(field => field.Name), back.Mesh.Fields.Select(field => field.Name));
        Assert.Equal(back.Mesh.Points.Select(point => point.Y), back.Mesh.FieldNamed("series").Steps[1].Reals);
        Assert.Equal(mesh.Periodic.SelectMany(link => link.Points.Select(point => mesh.Points[point])),
            back.Mesh.Periodic.SelectMany(link => link.Points.Select(point => back.Mesh.Points[point])));
        Assert.DoesNotContain(Directory.GetFiles(scratch.Folder), path => Path.GetFileName(path).StartsWith('.'));
    }

    [Fact]
    public void Meshio_VTK_and_DOLFINx_read_what_all_ranks_wrote()
    {
        using var scratch = new Scratch();
        Mesh mesh = FoamCase.WithSides(Samples.Tetrahedra(3, seed: 2));
        mesh = mesh.WithField(Field.Real("linear", FieldLocation.Point, [.. mesh.Points.Select(Samples.Linear)]));
        ThreadRanks.Run(4, Pipeline.From(mesh).Write(scratch["a.xdmf"]).Write(scratch["b.vtkhdf"])
            .Write(scratch["c.xdmf"], ("to", "fenics")));

        double[] seen = [.. scratch.Python("""
            import json, meshio, numpy
            from dolfinx.io import XDMFFile
            from mpi4py import MPI
            from vtkmodules.util.numpy_support import vtk_to_numpy
            from vtkmodules.vtkIOHDF import vtkHDFReader
            def error(x, values): return float(abs(1 + x @ [2, -3, 5] - values.ravel()).max())
            a = meshio.read("a.xdmf")
            x = a.points[numpy.concatenate([block.data for block in a.cells if block.type == "tetra"])]
            volume = float(numpy.linalg.det(x[:, 1:] - x[:, :1]).sum() / 6)
            seen = [len(a.points), volume, error(a.points, a.point_data["linear"])]
            reader = vtkHDFReader(); reader.SetFileName("b.vtkhdf"); reader.Update()
            data = reader.GetOutput().GetPointData()
            seen += [len(set(vtk_to_numpy(data.GetArray("GlobalNodeIds")))), reader.GetOutput().GetNumberOfCells(),
                error(vtk_to_numpy(reader.GetOutput().GetPoints().GetData()), vtk_to_numpy(data.GetArray("linear")))]
            with XDMFFile(MPI.COMM_WORLD, "c.xdmf", "r") as file:
                c = file.read_mesh(name="mesh")
                c.topology.create_connectivity(2, 3)
                tags = file.read_meshtags(c, name="facet_tags")
            seen += [c.topology.index_map(0).size_global, len(set(tags.values)), int((tags.values == tags.values[0]).sum())]
            print(json.dumps(seen))
            """).EnumerateArray().Select(value => Math.Round(value.GetDouble(), 9))];

        Assert.Equal([64, 1, 0, 64, mesh.Cells.Count, 0, 64, 6, 18], seen);
    }

    [Theory]
    [InlineData("mixed", 3)]
    [InlineData("flat", 2)]
    [InlineData("periodic", 2)]
    public void CheckMesh_passes_the_decomposed_case_in_parallel(string kind, int ranks)
    {
        using var foam = new FoamCase();
        Mesh mesh = kind == "mixed" ? FoamCase.HexahedraAndPrisms()
            : FoamCase.WithSides(kind == "flat" ? Samples.Triangles(4) : Periodic(Samples.Tetrahedra(4)));
        mesh = mesh.Stage("group", ("name", "low"), ("where", "y < 0.5"));
        (int Cell, int Side)[] middle = [.. mesh.Body().SelectMany(cell => Enumerable.Range(0, mesh.Cells.SideCount(cell))
            .Where(side => mesh.Center(cell).Y < 0.5 &&
                mesh.Cells.Side(cell, side, new int[4]).ToArray().All(point => mesh.Points[point].Y == 0.5))
            .Select(side => (cell, side)))];
        mesh = mesh with
        {
            Groups = [.. mesh.Groups,
                new("middle", GroupKind.Sides, [.. middle.Select(at => at.Cell)]) { Sides = [.. middle.Select(at => at.Side)] }],
        };
        Setting[] options =
            kind == "periodic" ? [("openfoam-types", "x0=cyclic"), ("openfoam-types", "x1=cyclic"), ("binary", true)] : [];

        ThreadRanks.Run(ranks, Pipeline.From(mesh).With(options).Write(foam.Marker));

        string log = foam.Run("mpiexec.openmpi",
            [.. MpiTests.OpenMpiOptions, "-n", $"{ranks}", "checkMesh", "-parallel", "-allTopology", "-constant"]);
        Assert.True(log.Contains("Mesh OK") && !log.Contains("***") && log.Contains("Number of regions: 1"), log);
        Assert.Matches($@"\n +cells: +{mesh.Body().Length}\n", log);
        Assert.Matches($@"\n +low +{mesh.GroupsNamed("low")[0].Members.Length} ", log);
        Assert.Matches($@"\n +y1 +{mesh.GroupsNamed("y1")[0].Members.Length} ", log);

        // A face on a seam is in the zone on both sides, and counts twice.
        Assert.Matches($@"\n +middle +({string.Join('|', Enumerable.Range(middle.Length, middle.Length + 1))}) ", log);
    }
}
