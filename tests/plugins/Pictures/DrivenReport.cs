using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>
/// Makes some reports, and works their controls in Chromium. A browser is slow to start, so one page is opened, and the views of
/// the others are put into it in turn.
/// </summary>
public sealed class DrivenReport
{
    private const string Script = """
        const log = {}, fire = (target, event) => target.dispatchEvent(event);
        const set = (input, value) => {
            input[input.type === "checkbox" ? "checked" : "value"] = value;
            fire(input, new Event("change"));
        };
        const colorBy = title => set(ui.color, view.colorings.findIndex(coloring => coloring.title === title));
        const pixels = (x, y, width, height) => {
            const bytes = new Uint8Array(4 * width * height);
            gl.readPixels(x, y, width, height, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
            return bytes;
        };
        const count = test => new Uint32Array(pixels(0, 0, gl.canvas.width, gl.canvas.height).buffer).filter(test).length;
        const look = () => [layers[0].triangles, count(pixel => pixel !== 0xFFFFFFFF), ui.legend.textContent].map(String);
        const texts = parent => [...parent.querySelectorAll("b, div, span, h3, td, p")].map(element => element.textContent);
        const inMesh = position => position.map((x, k) => (view.min[k] + view.max[k]) / 2 + x * view.unit);
        const click = (x, y) => {
            const box = ui.canvas.getBoundingClientRect(), place = { clientX: box.left + x, clientY: box.top + y };
            fire(ui.canvas, new PointerEvent("pointerdown", place));
            fire(window, new PointerEvent("pointerup", place));
        };
        const load = async name => {
            document.getElementById("view0").textContent = document.getElementById(name).textContent;
            [view, isStarted] = [null, false];
            await showStep();
        };
        ready.then(async () => {
            log.steps = [look()];
            set(ui.axis, 0);
            log.steps.push(look());
            fire(ui.canvas, new PointerEvent("pointerdown"));
            fire(window, new PointerEvent("pointermove", { clientX: 90 }));
            fire(window, new PointerEvent("pointerup"));
            draw();
            log.steps.push(look());
            colorBy("mean ratio");
            ui.step.value = 0;
            await ui.step.onchange();
            log.steps.push(look());

            await load("solid");
            log.start = [ui.color.selectedOptions[0].text, ui.status.textContent, ...texts(ui.legend)];
            log.picks = [];
            for (const [right, up] of [[0, 0], [-60, 25], [35, -50], [20, 95], [-20, 110], [90, 10]]) {
                click(ui.canvas.clientWidth / 2 + right, ui.canvas.clientHeight / 2 - up);
                const center = camera.center;
                camera.move(right, up, 0);
                log.picks.push({ place: inMesh(camera.center), card: texts(ui.card) });
                camera.center = center;
            }
            colorBy("linear");
            set(ui.low, "0.02");
            set(ui.high, "4");
            set(ui.log, true);
            log.legend = texts(ui.legend);
            set(ui.low, "-1");
            log.fault = ui.status.textContent;
            colorBy("mean ratio");
            ui.worst.firstChild.click();
            log.worst = { place: inMesh(camera.center), card: texts(ui.card) };
            log.middle = [...pixels(gl.canvas.width >> 1, gl.canvas.height >> 1, 1, 1)];

            await load("flat");
            set(ui.high, "0.5");
            log.shares = [0xFF2E50E8, 0xFFD5B3F2].map(color => count(pixel => pixel === color) / count(pixel => ~pixel));
            ui.off.firstChild.click();
            log.off = { place: inMesh(camera.center), card: [ui.offTitle.textContent, ...texts(ui.card)] };
        }).catch(error => log.error = error.stack).then(() => document.title = "log " + JSON.stringify(log));
        """;

    public DrivenReport()
    {
        using var scratch = new Scratch();
        string Report(Pipeline pipeline)
        {
            Product.Host.Run(pipeline.With("report", scratch["run.html"]));
            return File.ReadAllText(scratch["run.html"]);
        }

        Mesh named = Samples.Hexahedra(2).Stage("group", ("name", "wall"), ("rename", PictureTests.OddName));
        Page = Report(Pipeline.From(named).Then("refine").Write(scratch["out.stl"]));
        string solid = Report(Pipeline.From(Solid).With("html-color", "material").With("html-cut", "y=0.3"));
        string flat = Report(Pipeline.From(Flat).With("geometry", "line(point=(0,0))").With("reach", 0.05)
            .With("html-color", "x").With("html-log", true).With("html-no-edges", true));
        scratch.Write("driven.html", Page.Replace("</body>", $"""
            <script type="application/json" id="solid">{ViewOf(solid)}</script>
            <script type="application/json" id="flat">{ViewOf(flat)}</script>
            <script>{Script}</script></body>
            """));
        Dom = Product.Execute(Environment.GetEnvironmentVariable("MESHHUB_TEST_CHROMIUM") ?? "chromium",
        [
            "--headless", .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
            "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", "--use-angle=swiftshader",
            "--enable-unsafe-swiftshader", $"--user-data-dir={scratch["profile"]}", "--virtual-time-budget=60000", "--dump-dom",
            "--window-size=900,600", new Uri(scratch["driven.html"]).AbsoluteUri,
        ], scratch.Folder).Succeeded().Output;
        Log = JsonDocument.Parse(WebUtility.HtmlDecode(Regex.Match(Dom, "<title>log (.*)</title>").Groups[1].Value)).RootElement;
        Assert.False(Log.TryGetProperty("error", out JsonElement error), error.ToString());
    }

    /// <summary>Tetrahedra with a poor one inside, odd numbers, a field of their indices, and a group of sides.</summary>
    public static Mesh Solid { get; } = MakeSolid();

    /// <summary>A square with x − 0.2 for a field, whose third node is 0.02 off the line y = 0.</summary>
    public static Mesh Flat { get; } = Samples.Triangles(4).Moved(p => p == new Vec3(0.5, 0, 0) ? p with { Y = 0.02 } : p)
        .Stage("field", ("name", "x"), ("on", "points"), ("value", "x - 0.2"));

    public string Page { get; }

    public string Dom { get; }

    public JsonElement Log { get; }

    public static string ViewOf(string page) => Regex.Match(page, "id=\"view0\">(.*)</script>").Groups[1].Value;

    private static Mesh MakeSolid()
    {
        Mesh mesh = Samples.Tetrahedra(4).Moved(p => p == new Vec3(0.5, 0.5, 0.5) ? new(0.72, 0.53, 0.51) : p);
        mesh = Transfer.Apply(mesh, Subset.Of(mesh, Arrays.FlagsOf(mesh.Cells.OfDimension(3), mesh.Cells.Count)));
        int[] cells = Arrays.Sequence(mesh.Cells.Count);
        (int Cell, int Side)[] top = [.. cells.SelectMany(cell => Enumerable.Range(0, 4).Select(side => (cell, side)))
            .Where(at => mesh.Center(mesh.Cells.Side(at.cell, at.side, new int[4])).Z == 1)];
        var lid = new Group("lid", GroupKind.Sides, [.. top.Select(at => at.Cell)]) { Sides = [.. top.Select(at => at.Side)] };
        return mesh.WithField(Field.Real("index", FieldLocation.Cell, [.. cells.Select(cell => cell + 0.25)])) with
        {
            Groups = [.. mesh.Groups, lid],
            CellNumbers = [.. cells.Select(cell => 7_000_000_000 - (3 * cell))],
            PointNumbers = [.. mesh.Points.Select((_, point) => 500L + point)],
        };
    }
}
