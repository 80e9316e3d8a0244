using System.Text;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>The forms of a case that OpenFOAM and other programs write, and what becomes of one that is written over.</summary>
public sealed class OpenFoamTests : IDisposable
{
    private const string Folder = "constant/polyMesh/";
    private readonly FoamCase foam = new();

    public void Dispose() => foam.Dispose();

    [Theory]
    [InlineData("ascii", "off")]
    [InlineData("ascii", "on")]
    [InlineData("binary", "off")]
    public void PatchesAndZonesOfBlockMeshSurviveRefinement(string format, string compression)
    {
        BlockMesh($"writeFormat {format}; writeCompression {compression};");
        foam.Put("system/topoSetDict", "dictionary", """
            actions
            (
                { name cut; type faceSet; action new; source boxToFace; box (0.49 -1 -1) (0.51 2 2); }
                { name behind; type cellSet; action new; source boxToCell; box (0.5 -1 -1) (2 2 2); }
                { name cut; type faceZoneSet; action new; source setsToFaceZone; faceSet cut; cellSet behind; }
                { name tips; type pointSet; action new; source boxToPoint; box (-1 -1 -1) (0.01 0.01 2); }
                { name tips; type pointZoneSet; action new; source setToPointZone; set tips; }
            );
            """);
        foam.Run("topoSet");
        Mesh mesh = foam.Read();
        Assert.Contains("skipped these parts of the polyMesh: sets", foam.Warnings);
        Assert.Equal(
            "x0 patch 4, x1 wall 4, low cyclic 4, high cyclic 4, sides symmetry 8, block  8, cut faceZone 4, tips  6",
            string.Join(", ", Parts(mesh)));
        Group cut = mesh.Group("cut");
        Assert.Single(cut.Members.Select(cell => mesh.Center(cell).X).Distinct());

        // Through a format that keeps everything, and back over the old mesh.
        foam.Scratch.Write("fine.vtu", mesh.Stage("refine"));
        foam.Write(foam.Scratch.Read("fine.vtu"), "openfoam", (format, true)).Check(cells: 64);
        Assert.Equal(["boundary", "cellZones", "faceZones", "faces", "neighbour", "owner", "pointZones", "points"], Members());
        Assert.Matches(@"x1\s+{\s+type +wall;\s+inGroups +2 \( (hot wall|wall hot) \);", foam.Text("boundary"));
        Mesh fine = foam.Read();
        Assert.Equal(
            "x0 patch 16, x1 wall 16, low cyclic 16, high cyclic 16, sides symmetry 32, block  64, cut faceZone 16, tips  10",
            string.Join(", ", Parts(fine)));
        Assert.Equal(mesh.Center(cut.Members[0]).X > 0.5, fine.Center(fine.Group("cut").Members[0]).X > 0.5);
    }

    [Fact]
    public void EveryWayToNameACaseGivesItsMesh()
    {
        foam.Write(Samples.Hexahedra(2), "openfoam", ("compress", true)).Check(cells: 8);
        Assert.Contains("points.gz", Members());
        foreach (string path in (string[])["", "case.foam", "constant", Folder, Folder + "faces.gz", "system/controlDict"])
            Assert.Equal(8, foam.Read(path).Cells.Count);

        Directory.CreateDirectory(foam.Scratch["constant/air"]);
        Directory.Move(foam.Scratch[Folder], foam.Scratch["constant/air/polyMesh"]);
        Assert.Contains("a mesh for each region", Assert.Throws<MeshHubException>(() => foam.Read("case.foam")).Message);
        foam.Put("0.5/air/T", "volScalarField", "internalField uniform 7;");
        Assert.Equal(8, foam.Read("constant/air").Cells.Count);
        Assert.Equal(Enumerable.Repeat(7.0, 8), foam.Read("0.5/air").Values("T"));
    }

    [Fact]
    public void OlderAndTerserFormsAreRead()
    {
        Tetrahedron();
        Mesh mesh = foam.Read();
        Assert.Equal(1.0 / 6, mesh.Measure(0), 1e-15);
        Assert.Equal(["floor(1) wall 1", "rest patch 3", "none patch 0", "all  1", "base faceZone 1"], Parts(mesh));
        Assert.Equal(0.5, mesh.GroupMeasure(mesh.Group("floor(1)")));
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(Product.Host, "openfoam",
            [foam.Scratch.Write("case.foam", ""), .. Members().Select(name => foam.Scratch[Folder + name]), Stress()],
            EveryFormatTests.Cases(300)));
    }

    [Fact]
    public void BinaryListsFollowTheSizesAndByteOrderOfTheirHeader()
    {
        Tetrahedron();
        void Put<T>(string name, string type, Func<T, byte[]> bytes, params (int Count, T[] Values)[] lists) =>
            File.WriteAllBytes(foam.Scratch[Folder + name],
            [
                .. Encoding.ASCII.GetBytes($"FoamFile {{ format binary; arch \"MSB;label=64;scalar=32\"; class {type}; }}\n"),
                .. lists.SelectMany(list => (byte[])[.. Encoding.ASCII.GetBytes($"{list.Count}\n("),
                    .. list.Values.SelectMany(value => Enumerable.Reverse(bytes(value))), .. ")\n"u8]),
            ]);
        Put<float>("points", "vectorField", BitConverter.GetBytes, (4, [0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 5]));
        Put<long>("faces", "faceCompactList", BitConverter.GetBytes,
            (5, [0, 3, 6, 9, 12]), (12, [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3]));
        Put<long>("neighbour", "labelList", BitConverter.GetBytes, (0, []));
        Assert.Equal(5, foam.Read().Measure(0), 1e-14);
    }

    [Theory]
    [InlineData("owner", "3(0 0 0)", "4 faces, but 3 owners")]
    [InlineData("owner", "4(0 0 0 1)", "cell 0 is not closed")]
    [InlineData("faces", "4(3(0 2 1) 3(0 1 3) 3(1 2 3) 3(2 0 9))", "faces: a face refers to point 9")]
    [InlineData("points", "4((0 0 0)\n(1 0 0)\n(0 1 x) (0 0 1))", "points: line 4: expected a number, found 'x)'")]
    [InlineData("boundary", "1(a { type wall; nFaces 9; startFace 0; })", "patch 'a' goes beyond the 4 faces")]
    [InlineData("cellZones", "1(a { cellLabels 1(5); })", "refers to cell 5")]
    public void DamageIsNamed(string member, string body, string cause)
    {
        Tetrahedron();
        foam.Put(Folder + member, "any", body);
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => foam.Read()).Message);
    }

    [Fact]
    public void TimeFoldersGiveFieldsAndMovedPoints()
    {
        Tetrahedron();
        Stress();
        foam.Put("0/U", "volVectorField", "#include \"units\"\nspeed (1 2 3);\ninternalField uniform $speed;");
        foam.Put("0/k", "volScalarField", "internalField uniform $elsewhere;");
        foam.Put("1e-1/U", "volVectorField", "internalField nonuniform List<vector> 1{(4 5 6)};");
        foam.Put("1e-1/d", "pointScalarField", "internalField nonuniform List<scalar> 4(1 2 3 4);");
        foam.Put("1e-1/phi", "surfaceScalarField", "internalField nonuniform 0();");
        foam.Scratch.Write("1e-1/void", "");

        Mesh last = foam.Read();
        Assert.Equal(["U", "d"], last.Fields.Select(field => field.Name));
        Assert.Equal((0.1, FieldLocation.Point), (last.FieldNamed("d").Last.Time, last.FieldNamed("d").Location));
        Assert.All(["the last of 2", "no field on cells or points: phi, void"], words => Assert.Contains(words, foam.Warnings));
        Mesh all = foam.Read("", ("openfoam-times", "all"));
        Assert.Equal([1, 2, 3, 4, 5, 6], all.FieldNamed("U").Steps.SelectMany(step => step.Reals));
        Assert.Equal([11, 22, 33, 12, 23, 13], all.Values("sigma"));
        Assert.Contains("expand a macro: k", foam.Warnings);
        Assert.Empty(foam.Read("", ("openfoam-times", "none")).Fields);
        Assert.Equal("sigma", Assert.Single(foam.Read("0/sigma").Fields).Name);

        foam.Put("2/polyMesh/points", "vectorField", "4((0 0 0) (1 0 0) (0 1 0) (0 0 6))");
        foam.Put("2/T", "volScalarField", "internalField nonuniform List<scalar> 2(1 2);");
        Assert.Equal(1, foam.Read().Measure(0), 1e-15);
        Assert.Contains("skipped a field", foam.Warnings);
        Assert.Equal(1.0 / 6, foam.Read("1e-1").Measure(0), 1e-15);
        Assert.Contains("2 values, and the mesh needs 1", Assert.Throws<MeshHubException>(() => foam.Read("2")).Message);
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("binary")]
    public void FieldsAreWrittenOnRequestAndNeverOverACasesOwn(string encoding)
    {
        Mesh mesh = FoamCase.HexahedraAndPrisms(2).Shuffled(1);
        double[] values = [.. Enumerable.Range(0, mesh.Cells.Count)
            .SelectMany(cell => Enumerable.Range(1, 6).Select(k => k * mesh.Center(cell).X))];
        mesh = mesh.WithField(Field.Real("sigma", FieldLocation.Cell, values, 6)).Stage("field", ("name", "T"), ("value", "y"));
        string own = foam.Put("0/T", "volScalarField",
            "dimensions [0 0 0 1 0 0 0]; internalField uniform 1; boundaryField { \".*\" { type zeroGradient; } }");
        foam.Write(mesh, "openfoam", ("fields", true), (encoding, true));
        Assert.Contains("the case has already: 0/T", foam.Warnings);
        Assert.Contains("uniform 1;", File.ReadAllText(own));

        // OpenFOAM reads the field, puts the cells in another order, and writes it again.
        foam.Run("renumberMesh", "-overwrite");
        Mesh back = foam.Read("0");
        Assert.All(back.Body(), cell => Assert.Equal(6 * back.Center(cell).X, back.Values("sigma")[(6 * cell) + 5], 1e-12));
        foam.Write(mesh);
        Assert.Contains("time folders list values for the cells or faces of an older mesh: 0", foam.Warnings);
    }

    [Fact]
    public void CellsOfMixedShapesKeepTheirOrder()
    {
        Mesh mesh = FoamCase.HexahedraAndPrisms(2);
        int[] numbers = Arrays.Sequence(mesh.Cells.Count, 1);
        new Random(1).Shuffle(numbers.AsSpan(0, 12));
        foam.Write(mesh with { CellNumbers = Array.ConvertAll(numbers, number => (long)number) });
        Mesh back = foam.Read();
        Assert.All(back.Body(),
            cell => Assert.Equal(mesh.Center(Array.IndexOf(numbers, (int)back.CellNumber(cell))), back.Center(cell)));
        string before = foam.Text("neighbour");
        Assert.Equal(before, foam.Write(back).Text("neighbour"));
        Assert.Equal("", foam.Warnings);
    }

    [Fact]
    public void AnOldMeshGoesOnlyWhenTheNewOneIsComplete()
    {
        foam.Write(Samples.Hexahedra(1), "openfoam", ("compress", true));
        foam.Scratch.Write(Folder + "blockMeshDict", "mine");
        foam.Scratch.Write(Folder + "sets/old", "");
        foam.Scratch.Write(Folder + "cellLevel", "");
        string[] before = Members();
        Mesh plain = Samples.Hexahedra(2) with { Groups = default, Fields = default };
        Assert.Throws<MeshHubException>(() =>
            Product.Host.Run(Pipeline.From(plain).Write(foam.Marker).Write(foam.Scratch["a.stl"]).With("strict", true)));
        Assert.Equal(before, Members());
        Assert.Equal(24, foam.Write(plain).Check(cells: 8)["defaultFaces"]);
        Assert.Equal(["blockMeshDict", "boundary", "faces", "neighbour", "owner", "points"], Members());
    }

    [Fact]
    public void OverlappingGroupsAreWholeAsFaceZones()
    {
        Mesh mesh = Samples.Hexahedra(2).Stage("group", ("name", "lid"), ("of", "sides"), ("where", "z > 0.99"));
        foam.Write(mesh).Check(cells: 8);
        Assert.Contains("whole only as face zones: 'wall'", foam.Warnings);
        Assert.Equal(["wall patch 20", "lid patch 4", "left  4", "right  4", "wall faceZone 24"], Parts(foam.Read()));
    }

    [Fact]
    public void ThinWallsStayClosed()
    {
        Mesh cube = Samples.Hexahedra(2);
        var sheet = new Group("sheet", GroupKind.Sides, cube.Group("left").Members) { Sides = [1, 1, 1, 1] };
        foam.Write(cube with { Groups = [sheet] }, "openfoam", ("types", "sheet=wall"));
        Assert.Contains("wrote thin walls", foam.Warnings);
        Mesh fine = foam.Read().Stage("refine");
        foam.Write(fine);
        Assert.DoesNotContain("thin walls", foam.Warnings);
        Assert.Contains("Number of regions: 2", foam.Run("checkMesh"));
        Assert.Contains("sheet wall 32", Parts(foam.Read()));
    }

    [Fact]
    public void ACaseThatIsReadFlatStaysOneCellThickThroughRefinement()
    {
        Mesh square = FoamCase.WithSides(Samples.Quads(4)).Moved(p => new(p.X, 3, p.Y));
        square = square with { Metadata = new Dictionary<string, string> { ["openfoam.layer"] = "0.3 near far" } };
        foam.Write(square, "openfoam", ("types", "y0=cyclic"), ("types", "y1=cyclic")).SolveHeat();
        Mesh flat = foam.Read("", ("openfoam-flat", true));
        Assert.Equal((2, 1.0), (flat.Dimension, flat.TotalMeasure()));
        Assert.All(flat.Body(), cell => Assert.Equal(300 + (100 * flat.Center(cell).X), flat.Values("T")[cell], 1e-6));

        // The corner cell is split, and so is its periodic image.
        Mesh fine = flat.Stage("refine", ("where", "x + z < 0.3"), ("hanging", true));
        Assert.Equal([("x0", 6), ("x1", 4), ("y0", 5), ("y1", 5), ("near", 22), ("far", 22)],
            foam.Write(fine).Check(cells: 22).Select(patch => (patch.Key, patch.Value)));
        MeshAssert.Close(0.3, foam.Read("constant").TotalMeasure());
        foam.Write(Samples.Hexahedra(1));
        Assert.Contains("one cell thick", Assert.Throws<MeshHubException>(() => foam.Read("", ("openfoam-flat", true))).Message);
    }

    [Fact]
    public void ChangesThatOpenFoamWouldNotForgiveAreNamed()
    {
        foam.Write(foam.Write(Samples.Quads(2)).Read().Stage("refine"));
        Assert.Contains("one cell thick", foam.Warnings);

        BlockMesh("");
        Mesh mesh = foam.Read();
        foam.Write((mesh with { Periodic = default }).Stage("refine", ("where", "x + y + z < 0.8"), ("hanging", true)))
            .Check(cells: 15);
        Assert.Contains("'low' and 'high' no longer match: wrote them as cyclicAMI", foam.Warnings);
        foam.Write(mesh with { Groups = [.. mesh.Groups.Where(group => group.Name != "high")] }).Check(cells: 8);
        Assert.Contains("'low' has no other that matches it", foam.Warnings);
    }

    [Theory]
    [InlineData("{ type wall; a #codeStream { code #{ x #}; }; physicalType hot; }", "directives, macros", true)]
    [InlineData("{ type wall; a (; }", "malformed", false)]
    public void EntriesFromMetadataNeverBecomeDirectives(string entries, string warning, bool keepsOthers)
    {
        Mesh mesh = Samples.Hexahedra(1) with { Metadata = new Dictionary<string, string> { ["openfoam.patch.wall"] = entries } };
        foam.Write(mesh, "openfoam", ("types", "wall=wall")).Check(cells: 1);
        Assert.Contains(warning, foam.Warnings);
        Assert.DoesNotContain("#", foam.Text("boundary"));
        Assert.Equal(keepsOthers, foam.Text("boundary").Contains("physicalType"));
    }

    private static string[] Parts(Mesh mesh) =>
        [.. mesh.Groups.Select(group => $"{group.Name} {group.Role.Replace("openfoam:", "")} {group.Members.Length}")];

    private string[] Members() =>
        [.. Directory.GetFileSystemEntries(foam.Scratch[Folder]).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    private string Stress() => foam.Put("0/sigma", "volSymmTensorField",
        "dimensions [1 -1 -2 0 0 0 0];\ninternalField nonuniform List<symmTensor> 1((11 12 13 22 23 33));\nboundaryField {}");

    private void Tetrahedron()
    {
        foam.Put(Folder + "points", "vectorField", "( (0 0 0) /* no count */ (1 0 0) // nor here\n(0 1 0)(0 0 1e0))");
        foam.Scratch.Write(Folder + "faces", "4(3(0 2 1) 3(0 1 3) 3 (1 2 3) (2 0 3))");
        foam.Put(Folder + "owner", "labelList", "4{0}");
        foam.Put(Folder + "neighbour", "labelList", "4(-1 -1 -1 -1)");
        foam.Put(Folder + "boundary", "polyBoundaryMesh", """
            3 ( floor(1) { type wall; inGroups List<word> 1(wall); nFaces 1; startFace 0; };
                "rest" { startFace 1; nFaces 3; more { a 1; b "};"; } } none { type patch; nFaces 0; startFace 4; } )
            """);
        foam.Put(Folder + "cellZones", "regIOobject", "1 ( all { type cellZone; cellLabels 1(0); } )");
        foam.Put(Folder + "faceZones", "regIOobject", "( base { flipMap List<bool> 1{false}; faceLabels List<label> 1(0); } )");
        foam.Put(Folder + "pointZones", "regIOobject", "0()");
    }

    private void BlockMesh(string control)
    {
        File.AppendAllText(foam.Scratch["system/controlDict"], control);
        foam.Put("system/blockMeshDict", "dictionary", """
            vertices ((0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1));
            blocks (hex (0 1 2 3 4 5 6 7) block (2 2 2) simpleGrading (1 1 1));
            boundary
            (
                x0 { type patch; faces ((0 4 7 3)); }
                x1 { type wall; inGroups (hot); faces ((1 2 6 5)); }
                low { type cyclic; neighbourPatch high; transform translational; separationVector (0 1 0); faces ((0 1 5 4)); }
                high { type cyclic; neighbourPatch low; transform translational; separationVector (0 -1 0); faces ((3 7 6 2)); }
                sides { type symmetry; faces ((0 3 2 1) (4 5 6 7)); }
            );
            """);
        foam.Run("blockMesh");
    }
}
