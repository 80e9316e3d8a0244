using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>Node orders are those of the Keyword Manual, volume I.</summary>
public sealed class DynaTests() : CardFixture("dyna", ".k")
{
    private static readonly string Nodes = "*KEYWORD\n*NODE\n" +
        string.Concat(CubeNodes.Select(node => $"{node.Number,8}{node.At.X,16:E9}{node.At.Y,16:E9}{node.At.Z,16:E9}\n"));

    private static readonly string Model = Nodes + """
        *PARAMETER
        I steel          40
        *PART
        $# title
        block, cast
                 3        30    &steel
        skin
        4,31,alu,,7
        *element_solid
               1       3       1       2       3       4       5       6       7       8
        *ELEMENT_SHELL
        1,4,5,6,7,8
        *ELEMENT_BEAM
               1       5       1       2       5
        *ELEMENT_DISCRETE
               1       6       1       7       2             2.5       1             0.1
               2       6       8       0
        *ELEMENT_MASS
               1       7            12.5
        *SET_NODE_LIST_GENERATE_TITLE
        held
                 1
                 1         3         8        11
        *SET_SHELL_LIST
        1
        1
        *SET_PART_LIST_TITLE
        both
        9
        3,4
        *SET_SEGMENT_TITLE
        pressed
        2
        1,4,3,2
        2,3,7,6
        *BOUNDARY_SPC_SET
        1,0,1,1,1
        *MAT_ELASTIC
        40,7.8e-9,210000.,0.3
        *END
        *NODE
        not read

        """;

    [Theory]
    [InlineData("SOLID", "hexahedron", "1 2 3 4 5 6 7 8")]
    [InlineData("SOLID", "tetrahedron", "1 2 3 5 5 5 5 5")]
    [InlineData("SOLID", "pyramid", "1 2 3 4 5 5 5 5")]
    [InlineData("SOLID", "wedge", "1 2 3 4 5 5 8 8")]
    [InlineData("SOLID (ten nodes format)", "tetrahedron10", "/1 2 3 5 12 23 13 15 25 35")]
    [InlineData("SOLID_H20", "hexahedron20", "/1 2 3 4 5 6 7 8 12 23/34 14 56 67 78 58 15 26 37 48")]
    [InlineData("SOLID_TET4TOTET10", "tetrahedron", "1 2 3 5 5 5 5 5")]
    [InlineData("TSHELL", "wedge", "1 2 3 3 5 6 7 7")]
    [InlineData("SHELL", "triangle", "1 2 3 3")]
    [InlineData("SHELL", "quad8", "1 2 3 4 12 23 34 14")]
    [InlineData("SHELL", "triangle6", "1 2 3 3 12 23 13 13")]
    [InlineData("BEAM", "line", "1 2 5")]
    public void ElementsAreReadAndWrittenAsTheManualNumbersThem(string keyword, string cell, string nodes)
    {
        string cards = $"*ELEMENT_{keyword}\n" + string.Concat($"7 3 {nodes}".Split('/').Select(card =>
            Columns(8, [.. card.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(int.Parse)]) + "\n"));
        Mesh mesh = Read($"{Nodes}{cards}*END");
        Assert.Equal([cell], Types(mesh));
        AssertSound(mesh);
        Assert.EndsWith($"{cards}*END\n", Write(mesh));
        Assert.Equal("", Warnings);
    }

    [Theory]
    [InlineData(0, "", "taken for cohesive", 8 + 4 + 8 + 1)]
    [InlineData(0.01, "", "one thin layer between others", 8 + 8 + 8 + 1)]
    [InlineData(1, "", null, 8 + 8 + 8 + 1)]
    [InlineData(0.01, "*PART\nglue\n2,2,2\n*SECTION_SOLID\n2,1\n*PART\nbar\n4,4,4\n*SECTION_BEAM\n4,1\n1\n", null, 8 + 8 + 8 + 2)]
    public void WithoutSectionsTheShapesOfAPartTellWhatItIs(double gap, string sections, string? glue, int refined)
    {
        string nodes = string.Concat(((double[])[0, 1, 1 + gap, 2 + gap]).SelectMany((z, level) =>
            Cube[..4].Select((at, k) => FormattableString.Invariant($"{1 + (4 * level) + k},{at.X},{at.Y},{z}\n"))));
        string bricks = string.Concat(Enumerable.Range(0, 3).Select(level =>
            $"{level + 1},{level + 1},{string.Join(',', Enumerable.Range(1 + (4 * level), 8))}\n"));
        Mesh mesh = Read($"*KEYWORD\n*NODE\n{nodes}*ELEMENT_SOLID\n{bricks}*ELEMENT_BEAM\n4,4,1,15\n{sections}*END\n");
        Assert.Equal(refined, mesh.Stage("refine").Cells.Count);
        Assert.Equal(sections == "", Warnings.Contains("taken for spot welds and never divided: 4"));
        Assert.True(glue is null ? !Warnings.Contains("cohesive") : Warnings.Contains(glue), Warnings);
    }

    [Fact]
    public void PartsAndSetsBecomeGroups()
    {
        Mesh mesh = Read(Model);
        Assert.Superset(
            new HashSet<string>
            {
                "block, cast (part): 1", "skin (part): 1", "curve_5 (part): 1", "held: n1 n2 n3 n8", "both (part-set): 1 1",
                "pressed: 2-3-6-7 1-2-3-4", "ELEMENT_MASS (element-type): 1",
            },
            Groups(mesh).ToHashSet());
        Assert.Equal(CellShape.Quad, mesh.Cells.TypeOf(mesh.Group("shell_set_1").Members.Single()).Shape);
        Assert.Contains("supports and initial conditions: *BOUNDARY_SPC_SET", Warnings);
        Assert.Contains("materials and sections: *MAT_ELASTIC", Warnings);
        AssertNotStrict("skipped");
    }

    [Fact]
    public void SectionsTellSpotWeldsAndCohesiveZones()
    {
        Mesh mesh = Read(Nodes + "*PART\nglue\n1,5\nweld\n2,6\n*SECTION_SOLID\n5,21\n*SECTION_BEAM\n6,9\n1,1\n" +
            "*ELEMENT_SOLID\n1,1,1,2,3,3,5,6,7,7\n*ELEMENT_BEAM\n1,2,4,8\n*END");
        Assert.EndsWith(Columns(8, 1, 2, 3, 3, 5, 6, 7, 7), After(Write(mesh), "*ELEMENT_SOLID")[0]);
        Mesh fine = mesh.Stage("refine");
        Assert.Equal((4, 1), (fine.Group("glue").Members.Length, fine.Group("weld").Members.Length));
    }

    [Theory]
    [InlineData("model.k")]
    [InlineData("model.vtu")]
    [InlineData("model.msh")]
    public void NumbersAndCardsSurviveOtherFormats(string between)
    {
        Scratch.Write(between, Read(Model));
        string text = Write(Scratch.Read(between));
        Assert.Contains("*PART\nblock, cast\n         3        30        40\n", text);
        Assert.Contains("*PART\nskin\n         4        31       alu                   7\n", text);
        Assert.Equal(2, text.Split("*PART\n").Length - 1);
        Assert.Equal(Columns(8, 5, 1, 2, 5), After(text, "*ELEMENT_BEAM")[0][8..]);
        Assert.Contains("       6       1       7       2             2.5       1             0.1\n", text);
        Assert.Equal("       7            12.5       0", After(text, "*ELEMENT_MASS")[0][8..]);
        Assert.Equal(["both", Columns(10, 9), Columns(10, 3, 4)], After(text, "*SET_PART_LIST")[..3]);
        Assert.Equal(["pressed", Columns(10, 2), Columns(10, 2, 3, 7, 6), Columns(10, 1, 4, 3, 2)],
            After(text, "*SET_SEGMENT")[..4]);
    }

    [Fact]
    public void PartsAndOrientationSurviveRefinement()
    {
        Mesh fine = RoundTrip(Read(Model).Stage("refine"));
        Assert.Equal((3, 8), (fine.Group("block, cast").Tag, fine.Group("block, cast").Members.Length));
        Assert.Equal("30,40", fine.Metadata["dyna.part.3"]);
        Assert.Equal(2, fine.Group("ELEMENT_DISCRETE").Members.Length);
        Assert.Equal(8, fine.Group("pressed").Members.Length);
        Assert.Equal([5, 5], fine.Group("curve_5").Members.Select(cell => fine.Values("dyna:orientation-node")[cell]));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void BoundaryCellsBecomeOutwardSegmentsAndNodes(int dimension)
    {
        Mesh mesh = Samples.Simplices(dimension, 2);
        mesh = mesh.Flipped(cell => mesh.Cells.TypeOf(cell).Dimension < dimension);
        string text = Write(mesh);
        Assert.Contains("boundary cells are not written as elements", Warnings);
        int[][] segments = [.. After(text, "*SET_SEGMENT").Skip(2).TakeWhile(line => line[0] != '*')
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(words => Array.ConvertAll(words, node => int.Parse(node, null) - 1))];
        Assert.Equal(mesh.Group("wall").Members.Length, segments.Length);
        Assert.All(segments, nodes =>
        {
            Vec3 along = mesh.Points[nodes[1]] - mesh.Points[nodes[0]];
            Vec3 normal = along.Cross(dimension == 2 ? new(0, 0, 1) : mesh.Points[nodes[2]] - mesh.Points[nodes[0]]);
            Assert.True(normal.Dot(mesh.Center(nodes) - new Vec3(0.5, 0.5, 0.5)) > 0);
            Assert.Equal(nodes[2], nodes[3]);
        });
        Assert.Equal([(GroupKind.Sides, segments.Length), (GroupKind.Points, mesh.Points.Length - 1)],
            Scratch.Read(FileName).GroupsNamed("wall").Select(group => (group.Kind, group.Members.Length)));
        Assert.Equal(mesh.Cells.Count, RoundTrip(mesh, ("dyna-keep-boundary", true)).Cells.Count);
    }

    [Fact]
    public void TheEdgeOfAShellBesideASolidIsNoBeam()
    {
        Mesh mesh = SideBySide(CellShape.Hexahedron, CellShape.Quad);
        mesh = mesh with { Groups = [new("rim", GroupKind.Sides, [1]) { Sides = [0] }] };
        Mesh read = RoundTrip(GroupCells.Convert(mesh, mesh.Groups.ToArray()));
        Assert.Equal(["hexahedron", "quad"], Types(read));
        Assert.Contains("rim: 9-10", Groups(read));
    }

    [Fact]
    public void SegmentsOnShellsKeepTheirSide()
    {
        Mesh mesh = Read($"{Nodes}*ELEMENT_SHELL\n1,1,1,2,3,3\n2,1,1,3,4,4\n*SET_SEGMENT\n5\n1,2,3,3\n1,4,3,3\n1,2,7,7\n*END");
        Assert.Contains("segments that lie on no element", Warnings);
        Assert.Equal(["segment_set_5 (segments): 1", "segment_set_5 (segments-reversed): 2"], Groups(mesh)[1..]);
        Assert.Equal([Columns(10, 5), Columns(10, 1, 2, 3, 3), Columns(10, 1, 4, 3, 3), "*END"],
            After(Write(mesh), "*SET_SEGMENT")[1..5]);
    }

    [Fact]
    public void SetsAreMadeOfSetsAndParts()
    {
        Mesh mesh = Read(Nodes + """
            *ELEMENT_SHELL
            1,1,1,2,3,4
            2,2,5,6,7,8
            *SET_NODE_ADD
            3
            1,2
            *SET_NODE_GENERAL
            1
            PART,2
            DNODE,6,7
            *SET_NODE_LIST_GENERATE_INCREMENT
            2
            1,4,3
            *SET_SHELL_GENERAL
            1
            ALL
            DPART,1
            *END
            """);
        Assert.Equal(["node_set_3: n1 n4 n5 n8", "node_set_1: n5 n8", "node_set_2: n1 n4", "shell_set_1: 2"], Groups(mesh)[2..]);
    }

    [Fact]
    public void FurtherCardsAreNotTakenForElements()
    {
        Mesh mesh = Read(Nodes + """
            *ELEMENT_SHELL_THICKNESS_OFFSET
            1,1,1,2,3,4

            1
            2,1,5,6,7,8,56,67,78,58
            1,1,1,1
            1,1,1,1
            0
            *ELEMENT_SHELL_COMPOSITE
            3,1,1,2,6,5
            1,0.5,45.,,1,0.5,-45.
            1,0.5,0.
            4,1,2,3,7,6
            1,0.5,0.
            *ELEMENT_SOLID_ORTHO
            5,2
            1,2,3,4,5,6,7,8
            1,0,0
            0,1,0
            *ELEMENT_BEAM_ORIENTATION
            6,3,1,2
            0,1,1
            *END
            """);
        Assert.Equal([1, 3, 4, 2, 5, 6], mesh.CellNumbers);
        Assert.Contains("*ELEMENT_SHELL_THICKNESS_OFFSET (2), *ELEMENT_SHELL_COMPOSITE (2), *ELEMENT_SOLID_ORTHO", Warnings);
        AssertOriented(RoundTrip(mesh), "dyna:orientation", new(0, 1, 1));
    }

    [Theory]
    [InlineData("*KEYWORD LONG=Y", "", 20, 20)]
    [InlineData("*KEYWORD", " +", 20, 20)]
    [InlineData("*keyword 100m i10=y", "", 10, 16)]
    [InlineData("*KEYWORD", "%", 10, 16)]
    public void WiderFieldsAreRead(string first, string mark, int whole, int real)
    {
        string Node(int number, string x) => Columns(whole, number) + x.PadLeft(real, '0') + "1.5-1".PadLeft(real, '0') + "\n";
        Mesh mesh = Read($"{first}\n*NODE{mark}\n{Node(1234567890, "1.")}{Node(2, "2.")}*ELEMENT_BEAM{mark}\n" +
            $"{Columns(whole, 1, 1, 2, 1234567890)}\n*END\n");
        Assert.Equal(["line 2 1234567890"], Cells(mesh));
        Assert.Equal([new(1, 0.15, 0), new(2, 0.15, 0)], mesh.Points);
        Assert.Contains("*NODE +\n", Write(mesh));
        Assert.Equal(Cells(mesh), Cells(Scratch.Read(FileName)));
    }

    [Theory]
    [InlineData(false, 16, 1e-8)]
    [InlineData(true, 20, 1e-12)]
    public void RealsOfAnySizeKeepToTheirColumns(bool wide, int width, double tolerance)
    {
        var random = new Random(1);
        double Any() => (random.Next(4) == 0 ? -Math.BitDecrement(1.0) : random.NextDouble() - 0.5) *
            Math.Pow(10, random.Next(2) == 0 ? random.Next(-20, 20) : random.Next(-140, 140));
        Mesh mesh = Samples.Quads(20).Moved(_ => new(Any(), Any(), Any()));
        Assert.All(After(Write(mesh, ("dyna-long-format", wide)), "*NODE").Take(mesh.Points.Length),
            line => Assert.Equal((wide ? 20 : 8) + (3 * width), line.Length));
        Assert.Contains("are rounded", Warnings);
        foreach ((Vec3 given, Vec3 read) in mesh.Points.Zip(Scratch.Read(FileName).Points))
            Assert.All([0, 1, 2], axis => MeshAssert.Close(given[axis], read[axis], tolerance));
    }

    [Fact]
    public void IncludesAreOffsetAndPlaced()
    {
        string part = Scratch.Write("rod.k", "*KEYWORD\n*PART\nrod\n1,2,3\n*NODE\n1,0,0,0\n2,1,0,0\n*ELEMENT_BEAM\n1,1,1,2\n" +
            "*SET_NODE_LIST\n1\n2\n*END\n*NODE\n9,9,9,9\n");
        Scratch.Write("lib/tip.k", "*NODE\n7,5,5,5");
        const string Deck = """
            *KEYWORD
            *DEFINE_TRANSFORMATION
            4
            ROTATE,0,0,1,0,0,0,90
            TRANSL,0,0,3
            *INCLUDE
            rod.k
            *INCLUDE_TRANSFORM
            rod.k
            100,200,300,400,500
            600
            0,0,2
            4

            """;
        Mesh mesh = Read(Deck + "*INCLUDE_PATH\nlib\n*INCLUDE\nti +\np.k\n*END\n");
        Assert.Equal([1, 2, 101, 102, 7], mesh.PointNumbers);
        Assert.Equal(new(0, 2, 3), Node(mesh, 102));
        Assert.Equal(["rod (part): 1", "rod (part): 201", "node_set_1: n2", "node_set_501: n102"], Groups(mesh));
        Assert.Equal("602,403", mesh.Metadata["dyna.part.301"]);
        Assert.Equal("", Warnings);
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(Product.Host, "dyna", [Scratch.Write(FileName, Deck), part], 100));
    }

    [Fact]
    public void TitlesCannotBecomeKeywords()
    {
        Group[] groups = [new("*END", GroupKind.Cells, [0]), new("$a\n*NODE", GroupKind.Points, [0])];
        Mesh mesh = Samples.Quads(1) with { Groups = groups };
        Assert.Equal(["_END (part): 1", "_a_*NODE: n1"], Groups(RoundTrip(mesh)));
        Assert.Contains("'*END'", Warnings);
    }

    [Fact]
    public void BadInputNamesItsCause()
    {
        Read(Nodes);
        Assert.Contains("before its *END", Warnings);
        Refuses($"{Nodes}*ELEMENT_SOLID\n1,1\n*END", "line 41", "ends before its last card");
        Refuses($"{Nodes}*ELEMENT_SHELL\n4,1,1,2,99,99\n", "element 4", "node 99");
        Refuses($"{Nodes}1,0,0,5\n", "node 1 has two positions");
        Refuses("*KEYWORD\n*NODE\n1,&width\n", "line 3", "'&width'");
        Refuses($"{Nodes}*SET_NODE_ADD\n1\n1\n", "set 1 is among its own members");
        Refuses("*KEYWORD\n*INCLUDE\nsample.k\n", "include itself");
    }

    [Fact]
    public void ADamagedModelGivesAMeshOrOneClearError() => SurvivesDamage(Model);
}
