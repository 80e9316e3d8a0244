using System.IO.Compression;
using System.Xml.Linq;

namespace MeshHub.Tests;

/// <summary>Edges, the range, the logarithmic scale and the zoom of PNG and SVG pictures.</summary>
public sealed class PictureOptionTests : IDisposable
{
    private const int Size = 200;
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(2)]
    [InlineData(30)]
    public void Edges_stand_out_on_every_colour_of_the_scale_and_beyond_its_ends(int cells)
    {
        foreach (double value in new[] { -1, 0, 0.2, 0.4, 0.6, 0.7, 1, 2 })
        {
            Mesh mesh = With(Samples.Quads(cells), FieldLocation.Cell, _ => value);
            int[] row = [.. Png(mesh, ("color", "f"), ("range", "0,1"))[(Size / 2) + 3][20..^20].Select(Brightness)];
            Assert.InRange(row.Max() - row.Min(), 30, 255);
            XElement face = Svg(mesh, ("color", "f"), ("range", "0,1"), ("zoom", "0.5,0.5:0.1")).Descendants()
                .First(e => e.Attribute("d") is not null);
            int Of(string attribute) => Brightness(Convert.ToInt32(face.Attribute(attribute).Value[1..], 16));
            Assert.InRange(Math.Abs(Of("fill") - Of("stroke")), 60, 255);
        }
    }

    [Theory]
    [InlineData(1e-3, 1e2, "0.001 0.01 0.1 1 10 100")]
    [InlineData(3, 70, "3 5 10 20 50 70")]
    [InlineData(2, 5, "2 2.5 3 3.5 4 4.5 5")]
    [InlineData(1e-20, 1e4, "1e-20 1e-18 1e-15 1e-12 1e-9 1e-6 0.001 1 10000")]
    public void A_logarithmic_scale_has_round_ticks(double low, double high, string ticks) =>
        Assert.Equal(["f", .. ticks.Split(' ')],
            Texts(With(Samples.Quads(2), FieldLocation.Point, p => p.X < 0.1 ? low : high), ("color", "f"), ("log", true)));

    [Fact]
    public void A_logarithmic_scale_colours_by_the_exponent_and_names_what_has_no_place_on_it()
    {
        Mesh powers = With(Samples.Quads(4), FieldLocation.Cell, p => p.Y > 0.7 ? 0.4 - p.X : Math.Pow(10, 4 * p.X));
        Mesh exponents = With(Samples.Quads(4), FieldLocation.Cell, p => p.X);
        Setting[] options = [("color", "f"), ("log", true), ("range", "1,1e4")];
        Assert.Equal(Png(exponents, ("color", "f"), ("range", "0,1"))[150], Png(powers, options)[150]);
        Assert.Equal(0xF2B3D5, Png(powers, options)[30][170]);
        Assert.Equal(["below 1", "zero or negative"], Texts(powers, options)[^2..]);
        Assert.Contains("f is zero or negative at 5 cells", Assert.Single(Warnings(powers, "a.png", options)));
    }

    [Fact]
    public void Values_beyond_the_range_begin_at_its_contours_and_are_named_only_if_there_are_any()
    {
        Mesh mesh = With(Samples.Quads(2), FieldLocation.Point, p => p.X);
        int[] row = Png(mesh, ("color", "f"), ("range", "0.2,0.9"), ("no-edges", true), ("zoom", "0,0:1,1"))[Size / 2];
        int across = row.Count(color => color != 0xFFFFFF);
        Assert.Equal(0.2, (double)row.Count(color => color == 0xB7C9F2) / across, 0.02);
        Assert.Equal(0.1, (double)row.Count(color => color == 0xE8502E) / across, 0.02);
        Assert.Equal(["above 0.9", "below 0.2"], Texts(mesh, ("color", "f"), ("range", "0.2,0.9")).Where(t => t.Contains(' ')));
        Assert.Contains("fill=\"#e8502e\"",
            Svg(mesh, ("color", "f"), ("range", "0.2,0.9")).Root.Elements().ElementAt(1).ToString());
        Assert.DoesNotContain(Texts(mesh, ("color", "f"), ("range", "0,1")), text => text.Contains(' '));
    }

    [Theory]
    [InlineData("0.2,0.1:0.4,0.3", 0.3, 0.1)]
    [InlineData("0.4,0.3,0:0.2,0.1,0", 0.3, 0.1)]
    [InlineData("0.7,0.2:0.05", 0.7, 0.05)]
    [InlineData("0.7,0.2,0:1e-4", 0.7, 1e-4)]
    public void A_zoom_fills_the_picture_with_its_part(string zoom, double x, double reach)
    {
        Mesh mesh = With(Samples.Triangles(4), FieldLocation.Point, p => p.X);
        int[] part =
            Png(mesh, ("color", "f"), ("no-edges", true), ("zoom", zoom), ("range", new[] { x - reach, x + reach }))[100];
        int[] whole = Png(mesh, ("color", "f"), ("no-edges", true))[100];
        Assert.Equal(whole[15..^15].Select(Brightness), part[15..^15].Select(Brightness), (a, b) => Math.Abs(a - b) <= 2);
        Assert.Equal(0xFFFFFF, part[3]);
    }

    [Fact]
    public void A_zoom_on_a_point_follows_the_size_of_the_cells_and_its_legend_names_what_is_in_it()
    {
        int Faces(int cells) => Svg(Samples.Quads(cells), ("zoom", "0.25,0.5")).Descendants()
            .Count(e => e.Attribute("d")?.Value.EndsWith('Z') == true);
        Assert.All([Faces(40), Faces(80)], count => Assert.InRange(count, 144, 240));
        Assert.Equal(["groups", "left"], Texts(Samples.Quads(40), ("zoom", "0.25,0.5")));
    }

    [Theory]
    [InlineData("png", "log", "true", "--png-log has no effect unless --png-color names")]
    [InlineData("svg", "range", "0,1", "--svg-range has no effect")]
    [InlineData("html", "log", "true", "--html-log has no effect")]
    [InlineData("png", "cut", "x=7", "--png-cut x=7 removes no cell; the mesh reaches from (0, 0, 0) to (1, 1, 1)")]
    [InlineData("html", "cut", "x=-7", "removes every cell")]
    [InlineData("html", "zoom", "5,5,5", "--html-zoom 5,5,5 holds no cell")]
    [InlineData("svg", "zoom", "0.5,0.5,0.5:0.1", "is hidden or cut away")]
    public void An_option_that_comes_to_nothing_is_warned_of(string format, string option, string value, string warning) =>
        Assert.Contains(warning, Assert.Single(Warnings(Samples.Hexahedra(4), $"a.{format}", (option, value))));

    [Fact]
    public void A_cut_without_an_offset_goes_through_the_zoom() =>
        Assert.Empty(Warnings(Samples.Hexahedra(8), "a.svg", ("zoom", "0.5,0.75,0.5:0.05"), ("cut", "y")));

    [Theory]
    [InlineData("png", "zoom", "1")]
    [InlineData("png", "zoom", "1,2:0")]
    [InlineData("svg", "zoom", "1,2:1,2")]
    [InlineData("svg", "zoom", "1,2:3,4,5")]
    [InlineData("html", "zoom", "a,b")]
    [InlineData("html", "cut", "1,1,0")]
    [InlineData("png", "range", "0,1")]
    public void A_value_that_makes_no_sense_is_refused(string format, string option, string value) =>
        Assert.Contains($"--{format}-{option}: ",
            Assert.Throws<UsageException>(() => Warnings(Samples.Quads(2), $"a.{format}", (option, value), ("log", true)))
                .Message);

    private static Mesh With(Mesh mesh, FieldLocation location, Func<Vec3, double> value) =>
        mesh.WithField(Field.Real("f", location, [.. (location == FieldLocation.Point
            ? mesh.Points
            : Enumerable.Range(0, mesh.Cells.Count).Select(cell => mesh.Center(cell))).Select(value)]));

    private static int Brightness(int rgb) => ((299 * (rgb >> 16)) + (587 * ((rgb >> 8) & 255)) + (114 * (rgb & 255))) / 1000;

    private IReadOnlyList<string> Warnings(Mesh mesh, string name, params Setting[] options) =>
        Product.Host.Write(mesh, scratch[name], name == "a.html" ? options : [("width", 300), .. options]);

    private XDocument Svg(Mesh mesh, params Setting[] options) =>
        XDocument.Load(scratch.Write("a.svg", mesh, [("width", 400), .. options]));

    private string[] Texts(Mesh mesh, params Setting[] options) =>
        [.. Svg(mesh, options).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value)];

    // Our files have one chunk of data, in which each byte is less that of the pixel to its left.
    private int[][] Png(Mesh mesh, params Setting[] options)
    {
        byte[] file =
            File.ReadAllBytes(scratch.Write("a.png", mesh, [("width", Size), ("height", Size), ("no-legend", true), .. options]));
        using var data =
            new ZLibStream(new MemoryStream(file[(file.AsSpan().IndexOf("IDAT"u8) + 4)..]), CompressionMode.Decompress);
        return [.. Enumerable.Range(0, Size).Select(_ =>
        {
            byte[] row = new byte[1 + (3 * Size)];
            data.ReadExactly(row);
            for (int i = 4; i < row.Length; i++)
                row[i] += row[i - 3];
            return row[1..].Chunk(3).Select(rgb => (rgb[0] << 16) | (rgb[1] << 8) | rgb[2]).ToArray();
        })];
    }
}
