namespace MeshHub.Tests;

/// <summary>What OpenFOAM and Fluent share: faces from cells and back, judged by OpenFOAM's programs.</summary>
public sealed class FaceFormatTests : IDisposable
{
    private readonly FoamCase foam = new();

    public static TheoryData<string> Formats => ["openfoam", "fluent"];

    public void Dispose() => foam.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void ARefinedMeshOfHexahedraAndPrismsPassesWithItsBoundariesAndSolves(string format)
    {
        Mesh mesh = FoamCase.HexahedraAndPrisms(2).Stage("refine");
        Dictionary<string, int> patches = foam.Write(mesh, format).Check(cells: 96);
        Assert.Equal(mesh.Groups.ToDictionary(group => group.Name, group => group.Members.Length), patches);
        AssertLinearTemperature(mesh, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void ShuffledTetrahedraAndPyramidsPass(string format)
    {
        Mesh mesh = FoamCase.WithSides(Samples.Hexahedra(3, seed: 2)).Stage("refine", ("where", "x + y + z < 0.9")).Shuffled(1);
        Assert.NotNull(mesh.Cells.Find(CellShape.Pyramid));
        foam.Write(mesh, format).Check(mesh.Body().Length);
        AssertSides(foam.Read(), [1, 1, 1, 1, 1, 1]);
        Assert.Equal(Shapes(mesh), Shapes(foam.Read()));
    }

    [Theory]
    [InlineData("openfoam", true)]
    [InlineData("openfoam", false)]
    [InlineData("fluent", true)]
    public void HangingNodesBecomePolyhedraWithOrWithoutTheirMarks(string format, bool marked)
    {
        Mesh mesh = FoamCase.HexahedraAndPrisms(2).Stage("refine", ("hanging", true), ("levels", 2), ("where", "y + z < 0.6"));
        Assert.True(mesh.Hanging.Count > 0);
        mesh = marked ? mesh : mesh with { Hanging = default };
        Dictionary<string, int> patches = foam.Write(mesh, format).Check(mesh.Body().Length);
        Assert.Contains("as polyhedra", foam.Warnings);
        Assert.Equal(mesh.Groups.Select(group => group.Name).Order(), patches.Keys.Order());
        AssertLinearTemperature(mesh, 0.5);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AnyPatternOfHangingNodesLeavesOnlyTheTrueBoundary(string format) => Rounds.ForSeeds(8, random =>
    {
        int seed = random.Next(1, 100), dimension = format == "fluent" ? random.Next(2, 4) : 3;
        Mesh start = random.Next(2) == 0 ? Samples.Simplices(dimension, 2, seed)
            : dimension == 2 ? Samples.Quads(3, seed) : Samples.Hexahedra(3, seed);
        Mesh mesh = (start with { Groups = default }).Shuffled(seed).Stage("refine", ("hanging", true), ("levels", 2),
            ("strategy", "red-green"), ("where", $"sin({seed} * x + 5 * y + 7 * z) > 0.6"));
        Mesh back = RoundTrip(random.Next(2) == 0 ? mesh : mesh with { Hanging = default }, format);
        MeshAssert.Close(1, back.TotalMeasure());
        MeshAssert.Close(2 * dimension, back.GroupMeasure(back.Groups.Single(group => group.Kind == GroupKind.Sides)));
    });

    [Fact]
    public void AFaceThatSmallerOnesCoverInPartKeepsTheRestAsBoundary()
    {
        Mesh mesh = FoamCase.WithSides(Samples.Hexahedra(2)).Stage("refine", ("hanging", true), ("where", "x < 0.5"))
            .Stage("extract", ("where", "x > 0.5 || y > 0.25"));
        foam.Write(mesh).Check(cells: 4 + 24);

        // The step that was cut away has a floor of 0.5 by 1, and a wall of 0.25 by 1 on the large cells.
        Mesh back = foam.Read();
        MeshAssert.Close(0.75, back.GroupMeasure(back.Group("defaultFaces")));
    }

    [Fact]
    public void FacesThatCrossAreNamed()
    {
        // Two bricks that are split along y meet two that are split along z.
        Mesh Brick(Vec3 min, Vec3 size) =>
            Meshes.Of(CellShape.Hexahedron, ReferenceCell.Nodes(CellShape.Hexahedron), Arrays.Sequence(8))
            .Moved(p => min + new Vec3(p.X * size.X, p.Y * size.Y, p.Z * size.Z));
        Mesh mesh = Meshes.Together(Brick(default, new(1, 1, 2)), Brick(new(0, 1, 0), new(1, 1, 2)),
            Brick(new(1, 0, 0), new(1, 2, 1)), Brick(new(1, 0, 1), new(1, 2, 1))).Stage("weld");
        Assert.Contains("4 faces overlap others", foam.Write(mesh).Warnings);
    }

    [Fact]
    public void TwoTrianglesOnAQuadAreJoinedAndRepeatedCornersAreDropped()
    {
        Vec3[] points = [.. Enumerable.Range(0, 12).Select(i => new Vec3(i % 4 is 1 or 2 ? 1 : 0, i % 4 / 2, i / 4))];
        Mesh mesh = Meshes.Of(CellShape.Hexahedron, points,
            0, 1, 2, 3, 4, 5, 6, 7, 4, 5, 6, 6, 8, 9, 10, 10, 4, 6, 7, 7, 8, 10, 11, 11);
        Assert.Equal(5 + 3 + 3, foam.Write(mesh).Check(cells: 3)["defaultFaces"]);
        Assert.Equal(["polyhedron", "wedge", "wedge"], Shapes(foam.Read()));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AFlatMeshBecomesOneCellThickAndSolves(string format)
    {
        Mesh mesh = FoamCase.WithSides(Samples.Quads(4)).Flipped(_ => true);
        Dictionary<string, int> patches = foam.Write(mesh, format).Check(cells: 16);
        Assert.Equal(format == "openfoam", foam.Warnings.Contains("extruded the flat mesh to one cell of thickness 0.1"));
        Assert.Equal([4, 4, 4, 4, 32], patches.Values.Order());
        AssertLinearTemperature(mesh, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void InnerFacesKeepTheirGroupAndItsDirection(string format)
    {
        Mesh cube = Samples.Hexahedra(2);
        int[] right = cube.Group("right").Members.ToArray();
        var middle = new Group("middle", GroupKind.Sides, right) { Sides = [0, 0, 0, 0] };
        Mesh back = RoundTrip(cube with { Groups = [.. cube.Groups, middle] }, format);
        Group found = back.Group("middle");
        Assert.Equal(4, found.Members.Length);
        Assert.All(found.Members.Zip(found.Sides), side => Assert.Equal(new Vec3(-0.25, 0, 0),
            CellMeasures.AreaVector(back.Points, back.Cells.Side(side.First, side.Second, new int[4]))));
        Assert.Equal(["left", "middle", "right", "wall"], back.Groups.Select(group => group.Name).Order());

        Assert.Contains("middle", foam.Write(back, format).Text("faceZones"));
        Assert.Equal(["wall"], foam.Check(cells: 8).Keys);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void InsideOutCellsAreTurnedAndTangledOnesNamed(string format)
    {
        Mesh mesh = Samples.Tetrahedra(2) with { Fields = default };
        foam.Write(mesh.Flipped(cell => cell % 3 == 0 && cell < 48), format).Check(cells: 48);
        Assert.Contains("inside out: turned 16", foam.Warnings);
        RoundTrip(mesh.Moved(p => p == new Vec3(0.5, 0.5, 0.5) ? new(1.2, 0.5, 0.5) : p), format);
        Assert.Contains("the solver will refuse this mesh", foam.Warnings);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void NamesStayWordsAndComeBackExactly(string format)
    {
        string[] names = ["a; }\n#include \"x\"", "3 (d)", "$x", "in-let.1:b", "Größe", "in-let.1:b"];
        Mesh mesh = FoamCase.WithSides(Samples.Hexahedra(1));
        mesh = mesh with { Groups = [.. mesh.Groups.Select((group, g) => group with { Name = names[g] })] };
        Assert.Contains("in-let.1:b", foam.Write(mesh, format).Check(cells: 1).Keys);
        Assert.Contains("needs names that are words", foam.Warnings);
        Assert.Equal(names,
            RoundTrip(mesh, format).Groups.Where(group => group.Kind == GroupKind.Sides).Select(group => group.Name));
    }

    [Theory]
    [InlineData("openfoam", "cyclic")]
    [InlineData("fluent", "periodic")]
    public void PeriodicBoundariesStayMatchedThroughRefinement(string format, string type)
    {
        // A quarter of a ring, periodic round its axis and along it.
        Mesh ring = FoamCase.WithSides(Samples.Hexahedra(4), "sides").Shuffled(3)
            .Moved(p => new((1 + p.X) * Math.Cos(p.Y * Math.PI / 2), (1 + p.X) * Math.Sin(p.Y * Math.PI / 2), p.Z));
        Mesh back = RoundTrip(ring, format, [.. "y0 z0 y1 z1".Split().Select(name => new Setting("types", $"{name}={type}"))]);
        Assert.Equal([25, 25], back.Periodic.Select(link => link.Points.Length));

        Mesh fine = back.Stage("refine", ("where", "y < 0.4 && z < 0.25"), ("hanging", true));
        Dictionary<string, int> patches = foam.Write(fine).Check(fine.Body().Length);
        Assert.True(patches["y0"] > 16 && patches["y0"] == patches["y1"] && patches["z0"] == patches["z1"]);
        Assert.Matches(@"y0\s+{[^}]*type +cyclic;[^}]*neighbourPatch +y1;", foam.Text("boundary"));
        Assert.DoesNotContain("periodic", foam.Warnings);
    }

    [Theory]
    [InlineData("openfoam", "wall symmetry patch symmetry patch patch", "'y0' (velocity-inlet) as patch")]
    [InlineData("fluent", "wall symmetry velocity-inlet symmetry pressure-outlet wall", "'z0' (BCOutflow) as pressure-outlet")]
    public void TheTypesOfOtherFormatsKeepTheirMeaningOrAreNamed(string format, string types, string warning)
    {
        string[] roles =
            ["cgns:BCWall", "cgns:BCSymmetryPlane", "fluent:velocity-inlet", "openfoam:symmetry", "cgns:BCOutflow", ""];
        Mesh mesh = FoamCase.WithSides(Samples.Hexahedra(1));
        var shells = new Group("S4", GroupKind.Cells, mesh.Group("z1").Members) { Role = "element-type" };
        mesh = mesh with { Groups = [shells, .. mesh.Groups.Select((group, g) => group with { Role = roles[g] })] };
        Assert.Equal(types.Split().Select(type => $"{format}:{type}"),
            RoundTrip(mesh, format).Groups.Where(group => group.Kind == GroupKind.Sides).Select(group => group.Role));
        Assert.Contains(warning, foam.Warnings);
        Assert.DoesNotContain("'x0'", foam.Warnings);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void WhatCannotBeWrittenIsRefusedByItsCause(string format)
    {
        string Error(Mesh mesh, params Setting[] options) =>
            Assert.ThrowsAny<MeshHubException>(() => RoundTrip(mesh, format, options)).Message;
        Mesh cube = Samples.Hexahedra(1);
        Assert.Contains("needs solids", Error(Meshes.Of(CellShape.Line, [default, new(1, 0, 0)], 0, 1)));
        Assert.Contains("more than two cells",
            Error(Meshes.Of(CellShape.Tetrahedron, [.. cube.Points], 0, 1, 2, 4, 0, 1, 2, 5, 0, 1, 2, 6)));
        Assert.Contains("no group 'wal'", Error(cube, ("types", "wal=wall")));
        Assert.Contains("no type 'wal'", Error(cube, ("types", "wall=wal")));
        Assert.False(Directory.Exists(foam.Scratch["constant"]));
    }

    private static string[] Shapes(Mesh mesh) => [.. mesh.Body().Select(cell => mesh.Cells.TypeOf(cell).ToString()).Order()];

    private static void AssertSides(Mesh mesh, double[] areas) => Assert.Equal(areas,
        mesh.Groups.Where(group => group.Role.EndsWith(":wall", StringComparison.Ordinal) || group.Role == "openfoam:patch")
            .Select(group => Math.Round(mesh.GroupMeasure(group), 10)));

    private Mesh RoundTrip(Mesh mesh, string format, params Setting[] options)
    {
        string path = format == "openfoam" ? "case.foam" : "case.cas";
        foam.Warnings = string.Join('\n', Product.Host.Write(mesh, foam.Scratch[path], options));
        return foam.Scratch.Read(path);
    }

    // The result is attached to the mesh that was written, so this judges the order of cells and the reader too.
    private void AssertLinearTemperature(Mesh mesh, double tolerance)
    {
        foam.SolveHeat();
        Mesh solved = mesh.Stage("attach", ("file", foam.Scratch["2"]), ("field", "T"));
        double[] values = solved.Values("T");
        Assert.All(solved.Body(), cell => Assert.Equal(300 + (100 * solved.Center(cell).X), values[cell], tolerance));
    }
}
