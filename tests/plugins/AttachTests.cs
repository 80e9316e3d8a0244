using System.Text;

namespace MeshHub.Tests;

public sealed class AttachTests : IDisposable
{
    private static readonly Mesh Square = Samples.Quads(1) with { Fields = default };
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_renumbered_result_in_single_precision_comes_back_to_the_bit_with_every_time_step()
    {
        Mesh mesh = Samples.Tetrahedra(4, seed: 3);
        var random = new Random(1);
        FieldStep Noise(int count, int time) =>
            new([.. Enumerable.Range(0, count).Select(_ => random.NextDouble())], Time: time, Index: time);
        Mesh solved = mesh with
        {
            Fields =
            [
                .. mesh.Fields,
                new("u", FieldLocation.Point, 3, NumberType.Float64,
                    [Noise(3 * mesh.Points.Length, 0), Noise(3 * mesh.Points.Length, 1)]),
                new("error", FieldLocation.Cell, 1, NumberType.Float64, [Noise(mesh.Cells.Count, 0)]),
            ],
        };
        scratch.Write("result.msh", solved.Shuffled(2).Moved(p => new((float)p.X, (float)p.Y, (float)p.Z)));
        RunResult result = (mesh with { Fields = default }).RunStage("attach", ("file", scratch["result.msh"]));
        Assert.Empty(result.Warnings);
        Assert.All(solved.Fields, field => Assert.Equal(solved.Values(field.Name), result.Mesh.Values(field.Name)));
        Assert.Equal(solved.FieldNamed("u").Steps[0].Reals, result.Mesh.FieldNamed("u").Steps[0].Reals);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Between_different_meshes_linear_values_are_exact_and_labels_and_sums_are_kept(int dimension)
    {
        Mesh source = dimension == 2 ? Samples.Quads(4, seed: 1) : Samples.Hexahedra(4, seed: 1),
            target = Samples.Simplices(dimension, 6, seed: 2);
        static double[] AtCellNodes(Mesh m) =>
            [.. m.Cells.Blocks.SelectMany(block => block.Nodes).Select(point => Samples.Linear(m.Points[point]))];
        source = source.WithField(Field.Real("jump", FieldLocation.CellNode, AtCellNodes(source)))
            .WithField(Field.Real("mass", FieldLocation.Cell, source.Measures()) with { Rule = TransferRule.Extensive });
        Mesh result = target.Stage("attach", ("file", scratch.Write("source.vtu", source)), ("prefix", "new_"));
        Assert.Equal(target.Values("linear"), result.Values("new_linear"), Near);
        Assert.Equal(target.Values("material"), result.Values("new_material"));
        Assert.Equal(target.Measures(), result.Values("new_mass"), Near);
        Assert.Equal(AtCellNodes(target).Length, result.Values("new_jump").Length);
        Assert.Equal(AtCellNodes(target)[..3], result.Values("new_jump")[..3], Near);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(2, 0.2)]
    public void Each_side_of_a_crack_gets_its_own_values(int order, double bow)
    {
        Mesh half = Samples.Triangles(2).Stage("order", ("order", order));
        Mesh cracked = Meshes.Together(half, half.Moved(p => p with { X = p.X + 1 }))
            .Moved(p => p with { X = p.X + (bow * p.Y * p.Y) });
        cracked = cracked.WithField(Field.Real("side", FieldLocation.Point,
            [.. cracked.Points.Select((p, i) => (i < half.Points.Length ? -1 : 1) * (1 + (p.Y * p.Y)))]));
        Mesh result = cracked.Stage("attach", ("file", scratch.Write("result.vtu", cracked.Shuffled(1))));
        Assert.Equal(cracked.Values("side"), result.Values("side"), Near);
    }

    [Fact]
    public void A_result_in_other_units_is_a_loss()
    {
        string path = scratch.Write("metres.vtu", Samples.Triangles(4).Moved(p => p / 1000));
        Assert.Contains("are the units the same?",
            Assert.Single(Samples.Triangles(4).RunStage("attach", ("file", path), ("field", "linear")).Warnings));
        Assert.Throws<MeshHubException>(() =>
            Product.Host.Run(Pipeline.From(Square).With("strict", true).Then("attach", ("file", path))));
    }

    [Theory]
    [InlineData("x,y,z,T\n0,0,0,1.5\n1,1,0,4\n1,0,0,2\n0,1,0,1300.25\n")]
    [InlineData("sep=;\r\nX;Y;T\r\n0;0;1,5\r\n1;1;4\r\n;;\r\n1;0;2\r\n0;1;1.300,25\r\n")]
    [InlineData("Run 7,2024,,\n\n\"X [m]\",\"Y [m]\",\"T\",\n0,0,\"1.5\",\n1,1,4,\n1,0,2,\n0,1,\"1,300.25\",\n,,,\n")]
    [InlineData("% Model: plate\n% x     y     T\n  0   0  1.5D0\n  1   1  4\n  1   0  2\n  0   1  1.30025E+03")]
    [InlineData("x\ty\tT\r[m]\t[m]\t[K]\r0\t0\t1,5\r1\t1\t4\r1\t0\t2\r0\t1\t1 300,25\r")]
    [InlineData("\"T\",\"Points:0\",\"Points:1\",\"Points:2\"\n1.5,0,0,0\n2,1,0,0\n1300.25,0,1,0\n4,1,1,0\n")]
    [InlineData("nodenumber, x-coordinate, y-coordinate, T\n9, 0, 0, 1.5\n8, 1, 0, 2\n7, 0, 1, 1300.25\n6, 1, 1, 4\n")]
    [InlineData("Node Number,Zone,T\n4,\"a, b\",4\n1,a,1.5\n# checked\n3,b,1300.25\n2,c,2\n")]
    [InlineData(",\"Node\nID\",T\n0,1,1.5\n1,2,2\n2,3,1300.25\n3,4,4\n")]
    [InlineData("T\n1,5\n2\n1300,25\n4\n")]
    [InlineData("1.5\n2\n1300.25\n4\n")]
    public void A_table_is_read_as_people_save_it(string text)
    {
        foreach (Encoding encoding in (Encoding[])[Encoding.ASCII, Encoding.UTF8, Encoding.Unicode])
        {
            File.WriteAllText(scratch["T.csv"], text, encoding);
            Field field = Assert.Single(Square.Stage("attach", ("file", scratch["T.csv"])).Fields);
            Assert.Equal(("T", FieldLocation.Point), (field.Name, field.Location));
            Assert.Equal([1.5, 2, 1300.25, 4], field.Last.Reals);
        }
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("x,y,T\n", "no rows of numbers")]
    [InlineData("0,0,1\n1,1,2\n", "--columns")]
    [InlineData("x,y,T\n0,0,1\n1,0,2\n0,1,3\n1,1,hot\n", "found 'hot'")]
    [InlineData("x,y,T\n0,0,(1.5)\n1,0,2\n0,1,3\n1,1,4\n", "line 2")]
    [InlineData("p,q\n1,high\n1,2\n1,3\n1,4\n", "found 'high'")]
    [InlineData("x,y,T\n0,0,1\n#REF!,0,2\n0,1,3\n1,1,4\n", "found '#REF!'")]
    [InlineData("x,y,T\n0,0,1\n1,0,2\n0,1,3\n1,1,4,5\n", "decimal commas")]
    [InlineData("x,y,T\n0,0,\"1,300\"\n1,0,2\n", "thousands")]
    [InlineData("x;y;T\n0;0;1.300\n1;0;2,5\n", "one decimal mark")]
    [InlineData("x,y,T\n0,0,1\n1,1,1\n1,,2\n", "lacks a coordinate")]
    [InlineData("x,y\n0,0\n", "no values")]
    [InlineData("node,T\n0,1\n", "numbered from 1")]
    [InlineData("node,T\n1,1\n1,2\n", "two rows for node 1")]
    [InlineData("id,T\n1,1\n", "--on points")]
    [InlineData("T\n1\n2\n", "2 rows")]
    [InlineData("x,T,T\n0,1,2\n", "two columns")]
    public void A_bad_table_gets_an_error_that_names_the_file_and_the_cause(string text, string words)
    {
        string message = Assert.Throws<MeshHubException>(() => Attach(Square, text)).Message;
        Assert.Contains("values.csv", message);
        Assert.Contains(words, message);
    }

    [Fact]
    public void Rows_reach_cells_by_centre_number_or_order_and_columns_join_into_vectors()
    {
        Mesh mesh = Samples.Triangles(1);
        Assert.Equal([5, 6], Attach(mesh, "x,y,e\n0.333333,0.666667,6\n0.666667,0.333333,5\n").Values("e")[..2]);
        Assert.Equal([5, 6, double.NaN], Attach(mesh, "e\n5\n6\n").Values("e")[..3]);
        Assert.Equal([double.NaN, 2, 3, 4], Attach(mesh, "element,q_x,q_y\n2,3,4\n1,N/A,2\n").Values("q")[..4]);
        Assert.Equal([8, 9], Attach(mesh, "2 9\n1 8\n", ("columns", "element,zone"),
            ("labels", "zone")).FieldNamed("zone").Last.Integers.Take(2));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Scattered_rows_reproduce_a_linear_function(int dimension) => Rounds.ForSeeds(2, random =>
    {
        IEnumerable<Vec3> probes = Enumerable.Range(0, 300)
            .Select(_ => new Vec3(random.NextDouble(), random.NextDouble(), (dimension - 2) * random.NextDouble()));
        Mesh mesh = Samples.Simplices(dimension, 4);
        Mesh result = Attach(mesh, "x,y,z,f\n" + string.Concat(probes.Select(p => $"{p.X},{p.Y},{p.Z},{Samples.Linear(p)}\n")));
        Assert.Equal(mesh.Values("linear"), result.Values("f"), Near);
    });

    [Theory]
    [InlineData("\n", " ", "utf-8")]
    [InlineData("\r", " ", "utf-8")]
    [InlineData("\r\n", "\t", "utf-8")]
    [InlineData("\n", "\u00A0", "utf-8")]
    [InlineData("\r", "\u00A0", "latin1")]
    [InlineData("\n", "\u202F", "utf-8")]
    public void The_printed_results_of_CalculiX_may_have_any_line_ends_and_blanks(string end, string blank, string encoding)
    {
        string Save(string last)
        {
            string text = "\n heat flux (elem, integ.pnt.,qx,qy,qz) for set EALL and time  0.1000000E+01\n \n" +
                $"         1   1  1.500000E+00 -2.000000E+00  0.000000E+00 OR1\n         2   1  3.000000E+00 {last}\n";
            File.WriteAllBytes(scratch["job.dat"],
                Encoding.GetEncoding(encoding).GetBytes(text.Replace("\n", end).Replace(" ", blank)));
            return scratch["job.dat"];
        }
        Mesh mesh = Samples.Triangles(1);

        Assert.Equal([1.5, -2, 0, 3, 4, 5], mesh.Stage("attach", ("file", Save("4.0 5.0"))).Values("heat_flux")[..6]);
        Assert.EndsWith("job.dat: line 5: the row ends after 2 of its 3 values",
            Assert.Throws<MeshHubException>(() => mesh.Stage("attach", ("file", Save("4.0")))).Message);
    }

    private static bool Near(double a, double b) => Math.Abs(a - b) < 1e-9;

    private Mesh Attach(Mesh mesh, string table, params Setting[] options) =>
        mesh.Stage("attach", [("file", scratch.Write("values.csv", table)), .. options]);
}
