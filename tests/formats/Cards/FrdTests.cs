using System.Text.RegularExpressions;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>CalculiX solves small models, and its results must agree with what it prints and with the input.</summary>
public sealed class FrdTests() : CardFixture("frd", ".frd")
{
    private const string Steel = "*MATERIAL,NAME=STEEL\n*ELASTIC\n1000,0.25\n*DENSITY\n1\n";

    private const string ShortFile = """
            1Cshort
            2C                             2                                     0
         -1    1 0.00000E+00 0.00000E+00 0.00000E+00
         -1    2-1.00000E+000-2.00000E+0003.00000E+000
         -3
            3C                             1                                     0
         -1    7   11    0    1
         -2    1    2
         -3
          100CL  101 2.50000E-01           2                     1    3           0
         -4  STRESS      6    1
         -5  SXX         1    4    1    1
         -5  SXY         1    4    1    2
         -5  SXZ         1    4    1    3
         -5  SYY         1    4    2    2
         -5  SYZ         1    4    2    3
         -5  SZZ         1    4    3    3
         -1    2 1.10000E+01 1.20000E+01 1.30000E+01 2.20000E+01 2.30000E+01-3.30000E+01
         -3
          100CL  101 2.50000E-01           1                     1    3           0
         -4  SDV         7    1
         -5  SDV1        1    1    0    0
         -5  SDV2        1    1    0    0
         -5  SDV3        1    1    0    0
         -5  SDV4        1    1    0    0
         -5  SDV5        1    1    0    0
         -5  SDV6        1    1    0    0
         -5  SDV7        1    1    0    0
         -1    1 1.00000E+00 2.00000E+00 3.00000E+00 4.00000E+00 5.00000E+00 6.00000E+00
         -2      7.00000E+00
         -3
         9999

        """;

    [Theory]
    [InlineData("FILE")]
    [InlineData("OUTPUT")]
    public void SolidsHaveTheirNodesAndTheKnownStress(string form)
    {
        CellShape[] shapes = [CellShape.Tetrahedron, CellShape.Wedge, CellShape.Hexahedron];
        Mesh given = SideBySide([.. shapes.Select(shape => (CellType)shape), .. shapes.Select(Quadratic)]);

        // Every node is moved so that the strain has six different components. Both of Lamé's constants are 400.
        static Vec3 Move(Vec3 p) => new Vec3(p.X + (4 * p.Y), (2 * p.Y) + (5 * p.Z), (3 * p.Z) + (6 * p.X)) / 1000;
        string moves = string.Concat(given.Points.SelectMany((at, point) =>
            Enumerable.Range(0, 3).Select(axis => $"{point + 1},{axis + 1},{axis + 1},{Move(at)[axis]:F9}\n")));
        Mesh mesh = Solve(given, $"{Steel}*SOLID SECTION,ELSET=body,MATERIAL=STEEL\n*STEP\n*STATIC\n*BOUNDARY\n{moves}" +
            $"*NODE {form}\nU\n*{(form == "FILE" ? "EL FILE" : "ELEMENT OUTPUT")}\nS\n*END STEP\n");

        Assert.Equal(form == "OUTPUT", File.ReadAllBytes(Scratch["job.frd"]).Contains((byte)0));
        Assert.Equal(Cells(given).Order(), Cells(mesh).Order());
        Assert.Equal(given.Points, mesh.Points);
        Assert.Equal(given.Cells.Count, mesh.Group("STEEL").Members.Length);
        double[] stress = [3.2, 4, 4.8, 1.6, 2, 2.4];
        Assert.All(mesh.Values("STRESS").Index(), value => Assert.Equal(stress[value.Index % 6], value.Item, 1e-3));
        Assert.All(mesh.Values("DISP").Index(),
            value => Assert.Equal(Move(mesh.Points[value.Index / 3])[value.Index % 3], value.Item, 1e-7));
    }

    [Fact]
    public void ShellsAndBeamsHaveTheirNodes()
    {
        Mesh given = SideBySide(CellShape.Triangle, CellShape.Quad, Quadratic(CellShape.Triangle), Quadratic(CellShape.Quad),
            CellShape.Line, Quadratic(CellShape.Line));
        Mesh mesh = Solve(given, $"*ELSET,ELSET=faces\n1,2,3,4\n*ELSET,ELSET=lines\n5,6\n{Steel}" +
            "*SHELL SECTION,ELSET=faces,MATERIAL=STEEL\n0.1\n" +
            "*BEAM SECTION,ELSET=lines,MATERIAL=STEEL,SECTION=RECT\n0.1,0.1\n0,0,1\n" +
            "*STEP\n*STATIC\n*BOUNDARY\nnodes,1,3\n*NODE FILE,OUTPUT=2D\nU\n*END STEP\n", "S3", "S4", "S6", "S8", "B31", "B32");
        Assert.Equal(Cells(given), Cells(mesh));
    }

    [Theory]
    [InlineData("FILE")]
    [InlineData("OUTPUT")]
    public void StepsAgreeWithThePrintedValuesAndLeaveOtherNodesWithout(string form)
    {
        Mesh mesh = Solve(SideBySide(CellShape.Hexahedron), $"*NSET,NSET=foot\n1,2,3,4\n*NSET,NSET=top\n6,7\n{Steel}" +
            "*SOLID SECTION,ELSET=body,MATERIAL=STEEL\n*STEP,NLGEOM\n*STATIC,DIRECT\n0.25,0.75\n*BOUNDARY\nfoot,1,3\n" +
            $"*CLOAD\n7,1,5.\n*NODE {form},NSET=top\nU\n*NODE PRINT,NSET=top\nU\n*END STEP\n");
        Field moved = mesh.FieldNamed("DISP");
        Assert.Equal([(0.25, 1), (0.5, 2), (0.75, 3)], moved.Steps.Select(step => (step.Time, step.Index)));
        double[] printed = [.. Regex.Matches(File.ReadAllText(Scratch["job.dat"]), @"(?m)^ +[67] +(\S+) +(\S+) +(\S+)")
            .SelectMany(row => row.Groups.Values.Skip(1)).Select(text => double.Parse(text.Value, null))];
        double[] read = [.. moved.Steps.SelectMany(step => step.Reals.ToArray()[15..21])];
        Assert.Equal(18, printed.Length);
        Assert.All(printed.Zip(read), pair => MeshAssert.Close(pair.First, pair.Second, 1e-5));
        Assert.All(moved.Steps, step => Assert.Equal(18, step.Reals.Count(double.IsNaN)));
        Assert.Contains("NaN elsewhere: 'DISP'", Warnings);
        EveryFormatTests.AssertNone(
            MutationSuite.CheckFile(Product.Host, "frd", [Scratch["job.frd"]], EveryFormatTests.Cases(200)));

        // A job that is stopped in its last step.
        Assert.Equal(2, Read(File.ReadAllBytes(Scratch["job.frd"])[..^25]).FieldNamed("DISP").Steps.Length);
        Assert.Contains("results in which the file ends: DISP", Warnings);
        Assert.Contains("before its end mark", Warnings);
    }

    [Fact]
    public void ModesOfOneFrequencyStayApart()
    {
        Mesh mesh = Solve(SideBySide(Quadratic(CellShape.Hexahedron)), $"*NSET,NSET=foot\n1,2,3,4,9,10,11,12\n{Steel}" +
            "*SOLID SECTION,ELSET=body,MATERIAL=STEEL\n*STEP\n*FREQUENCY\n3\n*BOUNDARY\nfoot,1,3\n*NODE FILE\nU\n*END STEP\n");
        Assert.Equal([1, 2, 3], mesh.FieldNamed("DISP").Steps.Select(step => step.Time));
        double[] printed = [.. Regex.Matches(File.ReadAllText(Scratch["job.dat"]), @"(?m)^ +[123] +\S+ +\S+ +(\S+) +\S+$")
            .Take(3).Select(row => double.Parse(row.Groups[1].Value, null))];
        Assert.Equal(3, printed.Length);
        Assert.All(printed.Zip(mesh.FieldNamed("frd:value").Steps), pair => MeshAssert.Close(pair.First, pair.Second[0], 1e-6));
    }

    [Fact]
    public void TheShortFormIsReadAndTensorsGoByTheirIndices()
    {
        Mesh mesh = Read(ShortFile);
        Assert.Equal(["line 1 2"], Cells(mesh));
        Assert.Equal(new(-1, -2, 3), mesh.Points[1]);
        Assert.Equal([11, 22, -33, 12, 23, 13], mesh.Values("STRESS")[6..]);
        Assert.Equal("SXX SYY SZZ SXY SYZ SXZ", mesh.Metadata["frd.components.STRESS"]);
        Assert.Equal([1, 2, 3, 4, 5, 6, 7], mesh.Values("SDV")[..7]);
        Assert.Equal((0.25, 3), (mesh.Fields[0].Last.Time, mesh.Fields[0].Last.Index));
        SurvivesDamage(ShortFile);
    }

    [Fact]
    public void BadInputNamesItsCause()
    {
        Refuses(ShortFile.Replace("   11    0", "   13    0"), "line 7", "type 13");
        Refuses(ShortFile.Replace(" 2.20000E+01", "  twenty-two"), "line 18", "twenty-two");
        Refuses(ShortFile[..ShortFile.IndexOf(" -2 ", StringComparison.Ordinal)], "line 8", "truncated");
    }

    private Mesh Solve(Mesh mesh, string model, params string[] types)
    {
        Group[] all =
        [
            new("body", GroupKind.Cells, Arrays.Sequence(mesh.Cells.Count)),
            new("nodes", GroupKind.Points, Arrays.Sequence(mesh.Points.Length)),
        ];
        Scratch.Write("mesh.inp", mesh with { Groups = all }, types.Length > 0 ? [("inp-types", types)] : []);
        Scratch.Write("job.inp", $"*INCLUDE,INPUT=mesh.inp\n{model}");
        Assert.DoesNotContain("*ERROR", Product.Execute("ccx", ["job"], Scratch.Folder).Succeeded().Output);
        return Read(File.ReadAllBytes(Scratch["job.frd"]));
    }
}
