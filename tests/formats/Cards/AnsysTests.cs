namespace MeshHub.Tests;

/// <summary>Node orders are those of the Element Reference, where I to P are a brick's corners and Q to B its edges.</summary>
public sealed class AnsysTests() : CardFixture("cdb", ".cdb")
{
    private static readonly string Nodes = "/PREP7\nNBLOCK,6,SOLID,78,1\n(3i9,6e21.13e3)\n" +
        string.Concat(CubeNodes.Select(node =>
            $"{Columns(9, node.Number, 0, 0)}{node.At.X,21:E13}{node.At.Y,21:E13}{node.At.Z,21:E13}\n")) +
        "N,R5.3,LOC,-1,\n";

    private static readonly string Model = Nodes + """
        ET,3,SOLID185,,2
        ET,7,188
        KEYOP,7,3,2
        ET,9,COMBIN14
        ET,11,21

        """ + Block(
        Element(10, 3, [1, 2, 3, 4, 5, 6, 7, 8], material: 2, axes: 11),
        Element(20, 7, [1, 2, 5], section: 4),
        Element(30, 9, [1, 7], real: 6),
        Element(40, 11, [7], real: 8)) + """
        CMBLOCK,Held    ,NODE,       3  ! users node component definition
        (8i10)
                 1        -3         8
        CMBLOCK,BODY,ELEMENT,1
        (8i10)
                10
        MPDATA,R5.0, 1,EX  ,       1, 1, 7.0E+10,
        D,1,UX,0
        SFEBLOCK,4,PRES,10,1,0
        (i9,i4,i4,6(pg16.9))
               10   1   1  5.0
        SFE,end,LOC,-1,
        CE,R5.0,DEFI,2,1,0.
        ACEL,0.,0.,0.
        FINISH

        """;

    [Theory]
    [InlineData(185, "hexahedron", 1, 2, 3, 4, 5, 6, 7, 8)]
    [InlineData(185, "wedge", 1, 2, 3, 3, 5, 6, 7, 7)]
    [InlineData(185, "pyramid", 1, 2, 3, 4, 5, 5, 5, 5)]
    [InlineData(185, "tetrahedron", 1, 2, 3, 3, 5, 5, 5, 5)]
    [InlineData(285, "tetrahedron", 1, 2, 3, 5)]
    [InlineData(186, "hexahedron20", 1, 2, 3, 4, 5, 6, 7, 8, 12, 23, 34, 14, 56, 67, 78, 58, 15, 26, 37, 48)]
    [InlineData(186, "wedge15", 1, 2, 3, 3, 5, 6, 7, 7, 12, 23, 3, 13, 56, 67, 7, 57, 15, 26, 37, 37)]
    [InlineData(186, "pyramid13", 1, 2, 3, 4, 5, 5, 5, 5, 12, 23, 34, 14, 5, 5, 5, 5, 15, 25, 35, 45)]
    [InlineData(186, "tetrahedron10", 1, 2, 3, 3, 5, 5, 5, 5, 12, 23, 3, 13, 5, 5, 5, 5, 15, 25, 35, 35)]
    [InlineData(187, "tetrahedron10", 1, 2, 3, 5, 12, 23, 13, 15, 25, 35)]
    [InlineData(181, "triangle", 1, 2, 7, 7)]
    [InlineData(281, "quad8", 1, 2, 7, 8, 12, 27, 78, 18)]
    [InlineData(281, "triangle6", 1, 2, 7, 7, 12, 27, 7, 17)]
    [InlineData(189, "line3", 1, 2, 12)]
    [InlineData(174, "quad", 1, 2, 3, 4, 0, 0, 0, 0)]
    public void ElementsAreReadAndWrittenAsTheManualNumbersThem(int type, string cell, params int[] nodes)
    {
        string element = Element(5, 2, nodes);
        Mesh mesh = Read($"{Nodes}ET,2,{type}\n{Block(element)}");
        Assert.Equal([cell], Types(mesh));
        AssertSound(mesh);
        string written = Write(mesh);
        Assert.Contains($"ET,2,{type}\n", written);
        Assert.Contains($"(19i10)\n{element}", written);
        Assert.Equal("", Warnings);
    }

    [Fact]
    public void EveryWayToCollapseABrickKeepsItsVolumeAndSense()
    {
        // Each of the brick's 24 turns, with one edge, two parallel edges or a face drawn together.
        int[] roll = [3, 2, 6, 7, 0, 1, 5, 4], spin = [1, 2, 3, 0, 5, 6, 7, 4];
        List<int[]> turns = [Arrays.Sequence(8)];
        for (int i = 0; i < turns.Count; i++)
        {
            turns.AddRange(new[] { roll, spin }.Select(step => Arrays.Gather<int>(turns[i], step))
                .Where(turn => !turns.Exists(known => known.SequenceEqual(turn))).ToArray());
        }
        int[][] patterns = [[1, 2, 3, 3, 5, 6, 7, 7], [1, 2, 3, 4, 5, 5, 5, 5], [1, 2, 3, 3, 5, 5, 5, 5]];
        Mesh mesh = Read($"{Nodes}ET,1,185\n" + Block([.. patterns
            .SelectMany(pattern => turns.Select(turn => Arrays.Gather<int>(pattern, turn)))
            .Select((nodes, i) => Element(i + 1, 1, nodes))]));
        Assert.Equal([("wedge", 24), ("pyramid", 24), ("tetrahedron", 24)],
            Types(mesh).CountBy(type => type).Select(pair => (pair.Key, pair.Value)));
        AssertSound(mesh);
        MeshAssert.Close(24, mesh.TotalMeasure());
    }

    [Fact]
    public void AttributesAndComponentsBecomeGroups()
    {
        Mesh mesh = Read(Model);
        Assert.Equal(["hexahedron 1 2 3 4 5 6 7 8", "line 1 2", "line 1 7", "vertex 7"], Cells(mesh));
        Assert.Superset(
            new HashSet<string>
            {
                "Held: n1 n2 n3 n8", "BODY: 10", "SOLID185 (element-type): 10", "COMBIN14 (element-type): 30",
                "MAT_2 (material): 10", "REAL_6 (real-constants): 30", "SECNUM_4 (section): 20", "ESYS_11 (element-axes): 10",
            },
            Groups(mesh).ToHashSet());
        Assert.Contains("loads and supports: D, SFEBLOCK, SFE", Warnings);
        Assert.Contains("constraints: CE", Warnings);
        Assert.Contains("MPDATA", Warnings);
        Assert.DoesNotContain("ACEL", Warnings);
        AssertNotStrict("MPDATA");
    }

    [Fact]
    public void RefinementCutsNoSpringNoFreeRodAndNoThickness()
    {
        Mesh fine = RoundTrip(Read($"{Nodes}ET,1,190\nET,2,14\nET,3,180\n" + Block(
            Element(1, 1, [1, 2, 3, 4, 5, 6, 7, 8]), Element(2, 2, [1, 2]), Element(3, 3, [3, 4]), Element(4, 3, [1, 7])))
            .Stage("refine"));
        Assert.Equal(["SOLSH190 4", "COMBIN14 1", "LINK180 3", "discrete 2", "layer 4"],
            fine.Groups.Select(group => $"{group.Name} {group.Members.Length}"));
        Assert.All(fine.Group("SOLSH190").Members, cell => Assert.Equal(0.5, fine.Center(cell).Z));
    }

    [Theory]
    [InlineData("model.cdb")]
    [InlineData("model.vtu")]
    [InlineData("model.msh")]
    public void TypesAndAttributesSurviveOtherFormats(string between)
    {
        Mesh mesh = Read(Model);
        Scratch.Write(between, mesh);
        string text = Write(Scratch.Read(between));
        Assert.Contains("ET,3,185\nKEYOPT,3,2,2\nET,7,188\nKEYOPT,7,3,2\nET,9,14\nET,11,21\n", text);
        Assert.Contains(Element(10, 3, [1, 2, 3, 4, 5, 6, 7, 8], material: 2, axes: 11), text);
        Assert.Contains(Element(20, 7, [1, 2, 5], section: 4), text);
        Assert.Equal(Groups(mesh).Order(), Groups(Scratch.Read(FileName)).Order());
    }

    [Fact]
    public void ABeamKeepsItsOrientationWhenItIsCutTurnedOrLosesItsNode()
    {
        Mesh beam = Read($"{Nodes}ET,7,188\n{Block(Element(1, 7, [1, 2, 8]))}");
        Mesh fine = RoundTrip(beam.Stage("refine", ("levels", 2)));
        Assert.Equal([8, 8, 8, 8], fine.Values("ansys:orientation-node"));
        Assert.Equal(4, fine.Group("BEAM188").Members.Length);

        Mesh bare = Transfer.Apply(beam, Subset.Of(beam, [true]));
        AssertOriented(RoundTrip(bare), "ansys:orientation", new(0, 1, 1));
        AssertOriented(RoundTrip(bare.Stage("transform", ("rotate", 90), ("axis", "1,0,0"))), "ansys:orientation", new(0, -1, 1));
    }

    [Fact]
    public void ATypeFollowsItsCellsToAnotherOrder()
    {
        Mesh mesh = Read($"{Nodes}ET,4,182,,,1\n{Block(Element(1, 4, [1, 2, 3, 4]))}");
        mesh = Transfer.Apply(mesh, Subset.Of(mesh, [true]));
        Assert.Contains("ET,4,182\nKEYOPT,4,3,1\n", Write(mesh.Stage("triangulate")));
        Assert.Matches(@"ET,(\d+),183\nKEYOPT,\1,3,1\n", Write(Transfer.Apply(mesh, SecondOrder.Raise(mesh, serendipity: true))));
        Assert.Contains("'PLANE182' are written as PLANE183", Warnings);
    }

    [Fact]
    public void BoundaryCellsAreMarkersWithAComponentOfTheirNodes()
    {
        Mesh mesh = Samples.Tetrahedra(2) with { Fields = default };
        string text = Write(mesh);
        Assert.Equal("", Warnings);
        Assert.Contains("ET,2,200\nKEYOPT,2,1,4\n", text);
        Assert.Equal(["(8i10)", Columns(10, 49, -96)], After(text, "CMBLOCK,WALL,ELEM")[..2]);
        Assert.Equal(["(8i10)", Columns(10, 1, -13, 15, -27)], After(text, "CMBLOCK,WALL_NODES,NODE")[..2]);
        Assert.Equal(Groups(mesh), Groups(Scratch.Read(FileName)));

        text = Write(mesh, ("cdb-types", new[] { "solid70", "SHELL131" }));
        Assert.Contains("ET,1,70\nET,2,131\n", text);
    }

    [Fact]
    public void NamesAndTitlesCannotBecomeCommands()
    {
        Mesh mesh = Samples.Quads(1) with
        {
            Groups = [new("all", GroupKind.Cells, [0]), new("1 $ /CLEAR,x\n!", GroupKind.Points, [0])],
            Metadata = new Dictionary<string, string> { ["title"] = "a $ /CLEAR\n/EXIT %x%" },
        };
        string text = Write(mesh);
        Assert.Contains("/TITLE,a _ /CLEAR_/EXIT _x_\n", text);
        Assert.Contains("CMBLOCK,ALL_2,ELEM", text);
        Assert.DoesNotContain('$', text);
        Assert.Equal(mesh.Groups.Select(group => group.Name), Scratch.Read(FileName).Groups.Select(group => group.Name));
    }

    [Fact]
    public void ClockwisePlaneElementsAreReported()
    {
        Write(Samples.Quads(2).Flipped(cell => cell == 0));
        Assert.Contains("1 plane elements run clockwise", Warnings);
    }

    [Fact]
    public void AnInputFileOfWorkbenchIsRead()
    {
        Scratch.Write("ds.dat", """
            /batch
            *get,_wallstrt,active,,time,wall
            /prep7
            nblock,3,,4
            (1i9,3e20.9e3)
                    1    0.000000000E+000    0.000000000E+000    0.000000000E+000
                    2    1.000000000E+000    0.000000000E+000    0.000000000E+000
                    3    0.000000000E+000    1.000000000E+000    0.000000000E+000
                    4    0.000000000E+000    0.000000000E+000    1.000000000E+000
            -1
            et,1,285
            type,1 $ mat,5
            eblock,5,compact,,1
            (5i9)
                    7        1        2        3        4
            -1
            *set,tid,3
            et,tid,154
            keyo,tid,4,1
            eblock,10,,,1
            (15i9)
                    8        3        2        1       12        1        3        2        2
            -1
            """);
        Mesh mesh = Scratch.Read("ds.dat");
        Assert.Equal(["tetrahedron 1 2 3 4", "triangle 1 3 2"], Cells(mesh));
        Assert.Superset(new HashSet<string> { "SURF154 (element-type): 8", "MAT_5 (material): 7", "ESYS_12 (element-axes): 8" },
            Groups(mesh).ToHashSet());
    }

    [Fact]
    public void SingleCommandsAndSelectionsAreRead()
    {
        Mesh mesh = Read("""
            /PREP7
            r = 2
            ET,1,SHELL181
            N,1 $ N,2,r
            CSYS,1
            N,,r,90   ! the next number
            N,R5.3,LOC,9,0,0,-1,0,0
            E,1,2,3
            CM,first,ELEM
            ESEL,NONE
            EN,R5.5,ATTR,4,1,1,1,1,0,6,0,0,0
            EN,R5.5,NODE,1,3,9,9
            CM,second,ELEM
            NSEL,S,NODE,,1,2
            NSEL,A,,,9
            CM,ends,NODE
            NSEL,S,LOC,X,0
            CM,located,NODE
            """);
        Assert.Equal(["triangle 1 2 3", "triangle 1 3 9"], Cells(mesh));
        Assert.Equal(new(0, 2, 0), Node(mesh, 3));
        Assert.Equal(["first: 1", "second: 6", "ends: n1 n2 n9", "SHELL181 (element-type): 1 6"], Groups(mesh));
        Assert.Contains("selections that are not by number: located", Warnings);
    }

    [Fact]
    public void MidSideNodesThatAreLeftOutAreAddedOnce()
    {
        Mesh mesh = Read($"{Nodes}ET,1,281\n" +
            Block(Element(1, 1, [1, 2, 3, 3, 12, 23, 3, 0]), Element(2, 1, [1, 3, 4, 4, 0, 34, 4, 14])));
        Assert.Equal(["triangle6 1 2 3 12 23 79", "triangle6 1 3 4 79 34 14"], Cells(mesh));
        AssertSound(mesh);
        Assert.Contains("added the mid-side nodes", Warnings);
    }

    [Fact]
    public void WhatIsCutOffOrUnknownIsNamed()
    {
        Read(Write(Samples.Quads(2)).Replace("FINISH", ""));
        Assert.Contains("before its FINISH", Warnings);
        Read($"{Nodes}ET,1,USER300\nET,2,181\nEBLOCK,19,SOLID\n(19i10)\n{Element(1, 1, [1, 2])}{Element(2, 2, [1, 2, 3, 4])}");
        Assert.Contains("before the end mark of its EBLOCK", Warnings);
        Assert.Contains("skipped elements of the types: USER300", Warnings);
    }

    [Fact]
    public void BadInputNamesItsCause()
    {
        Refuses($"{Nodes}ET,1,185\n{Block(Element(1, 1, [1, 2, 3, 4]))}", "line 44", "SOLID185 needs 8");
        Refuses($"{Nodes}ET,1,181\n{Block(Element(1, 1, [1, 2, 3, 99]))}", "element 1", "node 99");
        Refuses("/PREP7\nN,1,2*a\n", "line 2", "'2*a'", "CDWRITE");
        Refuses("/PREP7\nLOCAL,11,1\nN,1,2\n", "line 3", "local coordinate system");
        Refuses("NBLOCK,6,SOLID\n       1\n", "line 2", "format");
    }

    [Fact]
    public void ADamagedModelGivesAMeshOrOneClearError() => SurvivesDamage(Model);

    private static string Block(params string[] elements) =>
        $"EBLOCK,19,SOLID,1,1\n(19i10)\n{string.Concat(elements)}        -1\n";

    private static string Element(
        int number, int type, int[] nodes, int material = 1, int real = 1, int section = 1, int axes = 0) =>
        string.Concat(((int[])[material, type, real, section, axes, 0, 0, 0, nodes.Length, 0, number, .. nodes])
            .Chunk(19).Select(line => Columns(10, line) + "\n"));
}
