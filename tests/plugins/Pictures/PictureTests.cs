using System.Text.Json;
using System.Xml.Linq;

namespace MeshHub.Tests;

public sealed class PictureTests : IDisposable
{
    internal const string OddName = "</script><b id=\"x\">&'Größe'\n中文";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void VTK_finds_the_right_colours_at_the_right_places_of_our_PNG_files()
    {
        Setting[] bare = [("png-width", 200), ("png-height", 200), ("png-no-legend", true), ("png-no-edges", true)];
        Mesh cube = Samples.Hexahedra(2).Stage("group", ("drop", "wall"));
        scratch.Write("groups.png", Samples.Triangles(4), bare);
        scratch.Write("field.png", Samples.Triangles(4), [.. bare, ("png-color", "linear"), ("png-range", "0,1")]);
        scratch.Write("whole.png", cube, [.. bare, ("png-view", "1,0,0")]);
        scratch.Write("cut.png", cube, [.. bare, ("png-view", "1,0,0"), ("png-cut", "x=0.5")]);
        int[][][] pixels = scratch.Python("""
            import json, sys
            from vtkmodules.vtkIOImage import vtkPNGReader
            def probe(name):
                reader = vtkPNGReader(); reader.SetFileName(name); reader.Update(); image = reader.GetOutput()
                assert image.GetDimensions() == (200, 200, 1)
                return [[int(image.GetScalarComponentAsDouble(x, y, 0, c)) for c in range(3)]
                        for x, y in ((30, 170), (170, 30), (1, 1))]
            print(json.dumps([probe(name + ".png") for name in sys.argv[1:]]))
            """, "groups", "field", "whole", "cut").Deserialize<int[][][]>();
        int[] blue = [0x86, 0xB4, 0xE0], orange = [0xF4, 0xB0, 0x6A], white = [255, 255, 255];
        Assert.Equal([blue, orange, white], pixels[0]);
        Assert.Equal([[0xB7, 0xC9, 0xF2], [0xE8, 0x50, 0x2E], white], pixels[1]);
        Assert.Equal(orange, pixels[2][0], (a, b) => Math.Abs(a - b) < 10);
        Assert.Equal(blue, pixels[3][0], (a, b) => Math.Abs(a - b) < 10);
    }

    [Fact]
    public void An_SVG_has_only_the_visible_faces_and_paints_a_small_face_after_the_large_one_behind_it()
    {
        Assert.Equal(27, Faces(Svg(Samples.Hexahedra(3))).Length);
        Mesh slope = Meshes.Of(CellShape.Triangle, [new(0, 0, 9), new(10, 0, 0), new(0, 10, 9)], 0, 1, 2);
        Mesh pair = Meshes.Together(Meshes.Of(CellShape.Triangle, [new(8, 0.2, 2.5), new(9, 0.2, 2.5), new(8, 1, 2.5)], 0,
            1, 2), slope);
        double[] widths = [.. Faces(Svg(pair, ("svg-view", "0,0,1")))
            .Select(face => face.Attribute("d").Value.Trim('M', 'Z').Split(' '))
            .Select(d => Math.Abs(double.Parse(d[2], null) - double.Parse(d[0], null)))];
        Assert.Equal(10, widths[0] / widths[1], 1);
    }

    [Fact]
    public void Names_stay_text_in_an_SVG_and_the_legend_shows_the_range()
    {
        Mesh mesh = Samples.Quads(2).Stage("group", ("name", "left"), ("rename", OddName + "\u0001"));
        string[] Texts(params Setting[] options) =>
            [.. Svg(mesh, options).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value.Trim())];
        Assert.Equal(["a < b", "groups", OddName.Replace('\n', ' '), "right", "wall"], Texts(("svg-title", "a < b")));
        Assert.Equal(["linear", "-2", "-1", "0", "1", "2", "3"], Texts(("svg-color", "linear")));
        Assert.Equal(["material", "7", "9"], Texts(("svg-color", "material")));
        Assert.Contains("did you mean 'quality'", Assert.Throws<MeshHubException>(() => Texts(("svg-color", "qality"))).Message);
        Assert.Throws<UsageException>(() => Texts(("svg-cut", "w=1")));
    }

    [Fact]
    public void Pictures_are_the_same_at_any_thread_count_and_have_text_in_any_script()
    {
        Mesh mesh = Samples.Tetrahedra(4, seed: 1);
        byte[] Png(int threads, string title)
        {
            Assert.Empty(Product.Host.Run(Pipeline.From(mesh).With("threads", threads)
                .Write(scratch["a.png"], ("png-width", 300), ("png-cut", "y"), ("png-title", title))).Warnings);
            return File.ReadAllBytes(scratch["a.png"]);
        }
        Assert.Equal(Png(1, OddName), Png(4, OddName));
        Assert.NotEqual(Png(1, "Größe"), Png(1, "Große"));
    }

    private static XElement[] Faces(XDocument svg) =>
        [.. svg.Descendants().Where(e => e.Attribute("d")?.Value.EndsWith('Z') == true)];

    private XDocument Svg(Mesh mesh, params Setting[] options) =>
        XDocument.Load(scratch.Write("a.svg", mesh, [("svg-width", 600), .. options]));
}
