using System.IO.Compression;
using System.Text.Json;
using System.Xml.Linq;

namespace MeshHub.Tests;

public sealed class ReportTests(DrivenReport driven) : IClassFixture<DrivenReport>, IDisposable
{
    private static readonly Mesh Solid = DrivenReport.Solid;
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_report_draws_cuts_turns_and_changes_step_and_names_stay_text()
    {
        string[][] log = Logged<string[][]>("steps");
        int[] covered = [.. log.Select(entry => int.Parse(entry[1], null))];
        Assert.Equal(["192", "128", "128", "32"], log.Select(entry => entry[0]));
        Assert.InRange(covered[1], 5000, covered[0] - 5000);
        Assert.NotEqual(covered[1], covered[2]);
        Assert.Equal("groupsleft" + PictureTests.OddName.Replace('\n', ' '), log[1][2]);
        Assert.StartsWith("mean ratio", log[3][2]);
        Assert.DoesNotMatch(@"https?://|\ssrc=", driven.Page);
        Assert.DoesNotContain("<b id=\"x\">", driven.Page + driven.Dom);
        Assert.Contains("stl holds no solid cells", driven.Dom);
    }

    [Fact]
    public void The_page_starts_as_its_options_say()
    {
        string[] start = Logged<string[]>("start");
        Assert.Equal(["material", "material", "7", "9"], start.Where((_, i) => i != 1));
        Assert.StartsWith("Cut at y = 0.3.", start[1]);
    }

    [Fact]
    public void A_click_on_a_cut_mesh_tells_of_the_cell_that_is_there()
    {
        double[] quality = QualityStatistics.Values(Solid, QualityMeasure.MeanRatio);
        Seen[] picks = Logged<Seen[]>("picks");
        foreach (Seen pick in picks)
        {
            int cell = pick.Cell, point = (int)pick.Number("Nearest node: ") - 500;
            Assert.InRange(Math.Sqrt(CellLocator.Closest(Solid, cell, pick.Position, [])), 0, 0.01);
            Assert.True(Solid.Center(cell).Y > 0.3);
            Assert.Equal("tetrahedron", pick["type"]);
            Assert.Equal(Solid.Groups[0].Members.Contains(cell) ? "left" : "right", pick["groups"]);
            Assert.Equal(cell + 0.25, double.Parse(pick["index"], null));
            Assert.Equal(quality[cell], double.Parse(pick["mean ratio"], null), 1e-4);
            Assert.Contains(point, Solid.Cells[cell].ToArray());
            Assert.Equal(Samples.Linear(Solid.Points[point]), double.Parse(pick["linear"], null), 1e-5);
            Assert.Equal(pick.Position.Z > 1 - 1e-4, pick.Card.Contains("lid"));
        }
        Assert.Equal(2, picks.DistinctBy(pick => pick.Card.Contains("lid")).Count());
    }

    [Fact]
    public void The_range_and_the_logarithmic_scale_give_the_legend_of_a_picture()
    {
        string svg = scratch.Write("a.svg", Solid, ("color", "linear"), ("range", "0.02,4"), ("log", true), ("cut", "y=0.3"));
        Assert.Equal(XDocument.Load(svg).Descendants().Where(e => e.Name.LocalName == "text").Select(e => e.Value).SkipLast(3),
            Logged<string[]>("legend"));
        Assert.StartsWith("A logarithmic range must start above zero.", Logged<string>("fault"));
        Assert.Equal([0.3, 0.2], Logged<double[]>("shares"), (a, b) => Math.Abs(a - b) < 0.02);
    }

    [Fact]
    public void A_jump_shows_the_worst_cell_though_it_is_inside()
    {
        Seen worst = Logged<Seen>("worst");
        Assert.Equal(QualityStatistics.Of(Solid)[0].WorstCell, worst.Cell);
        Assert.DoesNotContain(SideTable.Boundary, Solid.Cells.Sides[worst.Cell].ToArray());
        Assert.InRange((Solid.Center(worst.Cell) - worst.Position).Length, 0, 1e-9);

        // Poor cells are red or orange, and those of the outside are blue.
        int[] middle = Logged<int[]>("middle");
        Assert.InRange(middle[0] - middle[2], 40, 255);
    }

    [Fact]
    public void A_jump_shows_a_vertex_that_is_off_the_geometry()
    {
        Seen off = Logged<Seen>("off");
        Assert.Equal((1, 3), (off.Number("Vertices off the geometry: "), off.Number("Node ")));
        Assert.Equal(("0.5, 0.02, 0", "0.02"), (off["position"], off["distance to the geometry"]));
        Assert.InRange((new Vec3(0.5, 0.02, 0) - off.Position).Length, 0, 1e-9);
    }

    [Fact]
    public void The_view_of_a_large_mesh_is_bounded_while_its_figures_and_numbers_stay_true()
    {
        Mesh mesh = Samples.Triangles(2).Stage("field", ("drop", "linear"), ("drop", "material"))
            .Stage("refine", ("factor", 340));
        string page = File.ReadAllText(scratch.Write("large.html", mesh));
        JsonElement view = JsonDocument.Parse(DrivenReport.ViewOf(page)).RootElement;
        int triangles = view.GetProperty("skin").GetInt32();
        Assert.InRange(triangles, 100_000, 900_000);
        Assert.Contains("<td>triangle<td>924,800", page);

        long[] front = Integers(view, "front", 1), numbers = Integers(view, "cellNumbers", 1);
        long[] corners = Integers(view, "corners", 3), points = Integers(view, "points", 3);
        double step = view.GetProperty("unit").GetDouble() / view.GetProperty("steps").GetDouble();
        for (int t = 0; t < triangles; t += 997)
        {
            Vec3 corner = new(0.5 + (step * points[3 * corners[3 * t]]), 0.5 + (step * points[(3 * corners[3 * t]) + 1]), 0);
            Assert.InRange((mesh.Center((int)numbers[front[t]] - 1) - corner).Length, 0, 4.0 / 680);
        }
    }

    [Fact]
    public void A_report_shows_its_pipeline_file_as_text_and_a_wrong_colour_costs_it_only_a_warning()
    {
        string file = scratch.Write("job.yaml", "# <b>a & b</b>\nstages:\n  - grid: { cells: [2, 2] }\nreport: run.html\n");
        RunResult result = Product.Host.Run(Pipeline.Load(file).With("html-color", "qality").With("strict", true));
        Assert.Contains("did you mean 'quality'", Assert.Single(result.Warnings));
        Assert.Contains("# &lt;b&gt;a &amp; b&lt;/b&gt;\nstages:\n  - grid:", File.ReadAllText(scratch["run.html"]));
    }

    private static long[] Integers(JsonElement view, string name, int stride)
    {
        byte[][] planes = [.. view.GetProperty(name).EnumerateArray().Select(plane =>
        {
            var bytes = new MemoryStream();
            new ZLibStream(new MemoryStream(plane.GetBytesFromBase64()), CompressionMode.Decompress).CopyTo(bytes);
            return bytes.ToArray();
        })];
        long[] values = new long[planes[0].Length];
        for (int i = 0; i < values.Length; i++)
        {
            long folded = 0;
            for (int p = 0; p < planes.Length; p++)
                folded |= (long)planes[p][i] << (8 * p);
            values[i] = (i < stride ? 0 : values[i - stride]) + ((folded >> 1) ^ -(folded & 1));
        }
        return values;
    }

    private T Logged<T>(string name) => driven.Log.GetProperty(name).Deserialize<T>(JsonSerializerOptions.Web);

    /// <summary>A place in the mesh, and the texts of the card that the page showed for it.</summary>
    private sealed record Seen(double[] Place, string[] Card)
    {
        public Vec3 Position => new(Place[0], Place[1], Place[2]);

        public int Cell => Solid.CellNumbers.Span.IndexOf(Number("Element "));

        public string this[string row] => Card[Array.IndexOf(Card, row) + 1];

        public long Number(string heading) =>
            long.Parse(Card.First(text => text.StartsWith(heading, StringComparison.Ordinal))[heading.Length..], null);
    }
}
