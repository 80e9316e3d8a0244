using System.Text.RegularExpressions;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>
/// Sends awkward meshes through every bundled stage, strategy and picture. Each run must give a sound mesh or a refusal of the
/// stage's own; scale and position must change nothing.
/// </summary>
public sealed class AwkwardMeshTests
{
    // What a stage or strategy is run with, if not with nothing. {h} is a third of the mesh's width, and {c} its centre's x.
    private static readonly Dictionary<string, string[]> Arguments = new()
    {
        ["adapt"] = ["size={h}"],
        ["attach"] = ["file={file}"],
        ["cut"] = ["at=x-{c}-0.4*{h}"],
        ["derefine"] = ["", "size=3*{h}"],
        ["estimate"] = ["field=f reduce=0.5"],
        ["extract"] = ["where=x<{c}", "boundary=true", "planar=true"],
        ["extrude"] = ["along=0,0,{h} layers=2", "thickness={h}"],
        ["field"] = ["name=f on=points value=size quality=mean-ratio,min-angle,max-angle,aspect-ratio,scaled-jacobian"],
        ["group"] = ["name=g where=x<{c}", "name=g of=boundary"],
        ["layers"] = ["walls=g layers=2"],
        ["merge"] = ["with={beside}"],
        ["refine"] = ["", "where=x<{c}", "size={h}"],
        ["separate"] = ["group=g"],
        ["transform"] = ["mirror=x rotate=30"],
    };

    // The stage that makes what another one needs.
    private static readonly Dictionary<string, (string Stage, string Arguments)> Preparations = new()
    {
        ["estimate"] = ("field", "name=f on=points value=(x-{c})^2"),
        ["layers"] = ("group", "name=g of=boundary"),
        ["separate"] = ("group", "name=g where=x<{c}"),
    };

    private static readonly Vec3[] Corners = [default, new(1, 0, 0), new(0, 1, 0), new(0, 0, 1), new(0, 0, -1), new(0.2, 0.2, 2)];

    private static readonly (string Name, Mesh Mesh)[] Regular =
    [
        ("triangles", Samples.Triangles(2, seed: 1)), ("quads", Samples.Quads(2)),
        ("tetrahedra", Samples.Tetrahedra(2)), ("hexahedra", Samples.Hexahedra(2)),
    ];

    private static readonly (string Name, Mesh Mesh)[] Awkward =
    [
        ("empty", new([], new(0))),
        ("points only", new(Corners, new(Corners.Length))),
        ("one vertex", Meshes.Of(CellShape.Vertex, Corners[..1], 0)),
        ("one line", Meshes.Of(CellShape.Line, Corners[..2], 0, 1)),
        ("one triangle", Meshes.Of(CellShape.Triangle, Corners[..3], 0, 1, 2)),
        ("one tetrahedron and unused points", Meshes.Of(CellShape.Tetrahedron, Corners, 0, 1, 2, 3)),
        ("three triangles on an edge", Meshes.Of(CellShape.Triangle, Corners, 0, 1, 2, 0, 1, 3, 0, 1, 4)),
        ("three tetrahedra on a face", Meshes.Of(CellShape.Tetrahedron, Corners, 0, 1, 2, 3, 0, 2, 1, 4, 0, 1, 2, 5)),
        ("a cell twice", Meshes.Of(CellShape.Tetrahedron, Corners, 0, 1, 2, 3, 0, 1, 2, 3)),
        ("a repeated corner", Meshes.Of(CellShape.Triangle, Corners, 0, 1, 2, 0, 1, 1)),
        ("every shape", Specimens.SideBySide([.. Specimens.AllTypes().Where(type => type.Order == 1)])),
        ("second order", Specimens.SideBySide([new(CellShape.Tetrahedron, 2), new(CellShape.Hexahedron, 2, true)])),
        .. Regular.SelectMany(sample => new (string, Mesh)[]
        {
            ($"{sample.Name} with duplicate points",
                Meshes.Together(sample.Mesh, sample.Mesh.Moved(p => p with { X = p.X + 1 }))),
            ($"{sample.Name}, some flipped", sample.Mesh.Flipped(cell => cell % 3 == 1)),
            ($"{sample.Name}, all flipped", sample.Mesh.Flipped(_ => true)),
            ($"{sample.Name}, folded", sample.Mesh.Moved(p => p is { X: 0.5, Y: 0.5, Z: 0 or 0.5 } ? p with { X = 1.25 } : p)),
            ($"{sample.Name}, all at one place", sample.Mesh.Moved(_ => default)),
        }),
    ];

    public static IEnumerable<object[]> Runs =>
        from stage in Product.Host.Catalog.All(ComponentKind.Stage)
        where stage.Is<IStage>() && stage.Plugin.Origin == "bundled"
        from strategy in stage.Options.Find("method") is { } method
            ? OptionValues.Choices(method.ValueType).Select(choice => $"method={choice}")
            : Product.Host.Catalog.StrategiesOf(stage.Name).Select(s => $"strategy={s.Name}").Prepend("")
        from arguments in Arguments.GetValueOrDefault(stage.Name, [""])
        select new object[] { stage.Name, $"{strategy} {arguments}".Trim() };

    [Theory]
    [MemberData(nameof(Runs))]
    public void A_stage_gives_a_sound_mesh_or_a_clear_refusal(string stage, string arguments)
    {
        using var scratch = new Scratch();
        List<string> faults = [];
        foreach ((string name, Mesh mesh) in Awkward)
            Try(name, mesh);
        foreach ((string name, Mesh mesh) in Regular)
        {
            // A power of two scales without rounding, so the very same cells must come out.
            int? plain = Try(name, mesh), tiny = Try($"{name}, a micrometre across", mesh.Moved(p => p / (1 << 20)));
            int? far = Try($"{name} at survey coordinates", mesh.Moved(p => p + new Vec3(500_000, 5_400_000, 300)));
            if (tiny != plain || far is null != plain is null || far < 0.7 * plain || far > 1.4 * plain)
                faults.Add($"{name}: {plain} cells, but {tiny} when tiny and {far} when far away");
        }
        Assert.True(faults.Count == 0, string.Join('\n', faults));

        int? Try(string name, Mesh mesh)
        {
            using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(30));
            try
            {
                Pipeline pipeline = Pipeline.From(mesh).With("max-cells", 50_000);
                if (Preparations.TryGetValue(stage, out (string Stage, string Arguments) first))
                    pipeline = pipeline.Then(first.Stage, Settings(first.Arguments, mesh, scratch));
                pipeline = pipeline.Then(stage, Settings(arguments, mesh, scratch));
                Mesh result = Product.Host.Run(pipeline, null, patience.Token).Mesh;
                if (result.Dimension == mesh.Dimension && MeshValidity.Faults(mesh).Count == 0)
                    faults.AddRange(MeshValidity.Faults(result).Select(fault => $"{name}: {fault}"));
                return result.Cells.Count;
            }
            catch (MeshHubException refusal)
            {
                // The host names the plugin when that has crashed or has broken the mesh.
                if (refusal.Message.Contains("plugin '") || refusal.Message.Contains("has no option")
                    || refusal.Message.Contains("' needs --"))
                    faults.Add($"{name}: {refusal.Message} {refusal.InnerException?.StackTrace?.Split('\n')[0]}");
                return null;
            }
            catch (Exception error) when (error is OperationCanceledException or OutOfMemoryException)
            {
                faults.Add($"{name}: the stage does not end");
                return null;
            }
        }
    }

    [Theory]
    [InlineData("png")]
    [InlineData("svg")]
    [InlineData("html")]
    public void Every_awkward_mesh_can_be_drawn(string format)
    {
        using var scratch = new Scratch();
        foreach ((int i, (string name, Mesh mesh)) in Awkward.Index())
        {
            Setting[] options = format == "html"
                ? []
                : [($"{format}-width", 100), ($"{format}-color", i % 2 == 0 ? "group" : "aspect-ratio")];
            string text = File.ReadAllText(scratch.Write($"picture.{format}", mesh, options));
            text = Regex.Replace(text, "<script>.*?</script>", "", RegexOptions.Singleline);
            Assert.True(text.Length > 100 && !Regex.IsMatch(text, @"\bNaN[ %<""]"), name);
        }
    }

    private static Setting[] Settings(string arguments, Mesh mesh, Scratch scratch)
    {
        Box box = mesh.Points.IsEmpty ? default : Box.Of(mesh.Points);
        if (arguments.Contains("{file}"))
            scratch.Write("result.vtu", mesh.Shuffled(1)
                .WithField(Field.Real("f", FieldLocation.Point, new double[mesh.Points.Length])));
        double width = box.Max.X > box.Min.X ? box.Max.X - box.Min.X : 3;
        if (arguments.Contains("{beside}"))
            scratch.Write("beside.vtu", mesh.Moved(p => p with { X = p.X + width }));
        return [.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word.Split('='))
            .Select(pair => new Setting(pair[0], pair[1]
            .Replace("{h}", $"{width / 3:R}")
            .Replace("{c}", $"{box.Center.X:R}")
            .Replace("{beside}", scratch["beside.vtu"])
            .Replace("{file}", scratch["result.vtu"])))];
    }
}
