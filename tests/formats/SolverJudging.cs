using System.Text.Json;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>
/// What the tests of Exodus, MED and CGNS share. It writes some meshes, and runs one Python process in which outside readers
/// describe them and outside writers make files for us to read. A judge names a member of a group by the sum of its nodes.
/// </summary>
public abstract class SolverJudging : IDisposable
{
    public static readonly double[] Times = [0.5, 1, 4];

    /// <summary>
    /// A refined box of hexahedra and prisms, with boundary cells. "solid" has both types, "bottom" has quads and triangles, and
    /// "core" overlaps "solid". The series "heat" and "flow" on points and "load" on solids are linear in space and in time.
    /// </summary>
    public static readonly Mesh Mixed = MakeMixed();

    /// <summary>One of each linear solid, with the group "sideN" for every side N.</summary>
    public static readonly Mesh EverySide = WithEverySide(Specimens.SideBySide(
        [CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron]));

    /// <summary>Eight cubes given by their faces, with a group of some and one of the sides at x = 0.</summary>
    public static readonly Mesh Polyhedra = MakePolyhedra();

    private readonly string format;

    protected SolverJudging(string format, string extension, Func<CellType, bool> judgeKnows)
    {
        this.format = format;
        Types = Specimens.SideBySide(
            [.. Specimens.AllTypes().Where(type => type is { Order: <= 2, NodeCount: > 0 } && judgeKnows(type))]);
        Scratch.Write("types" + extension, Types);
        Scratch.Write("mixed" + extension, Mixed);
        Scratch.Write("sides" + extension, EverySide);
        Scratch.Write("polyhedra" + extension, Polyhedra);
        Scratch.Write("plane" + extension, Samples.Quads(2));
        string Script(string name) => Path.Combine(Product.Root, "tests", "formats", name);
        Result = Scratch.Python("import runpy, sys; sys.dont_write_bytecode = True; sys.path.insert(0, sys.argv[1]); " +
            "runpy.run_path(sys.argv[2])", Script(""), Script($"{format}_judge.py"));
    }

    public Scratch Scratch { get; } = new();

    /// <summary>One cell of each type that the judge knows.</summary>
    public Mesh Types { get; }

    public JsonElement Result { get; }

    public static string[] Members(Mesh mesh, string name)
    {
        Group group = mesh.Group(name);
        return [.. group.Members.Select((member, i) => Key(Sum(mesh, group.Kind switch
        {
            GroupKind.Points => [member],
            GroupKind.Cells => mesh.Cells[member],
            _ => mesh.Cells.Side(member, group.Sides[i], new int[4]),
        }))).Order()];
    }

    /// <summary>The members of a group as a judge found them in one of our files.</summary>
    public string[] Found(string file, params string[] groups) => [.. groups
        .SelectMany(group => Result.GetProperty(file).GetProperty("groups").GetProperty(group).EnumerateArray())
        .Select(sum => Key(new(sum[0].GetDouble(), sum[1].GetDouble(), sum[2].GetDouble()))).Order()];

    public void AssertGroups(string file, Mesh mesh, params string[] names) =>
        Assert.All(names, name => Assert.Equal(Members(mesh, name), Found(file, name)));

    /// <summary>The judge gives, for each cell, its nodes, how far one is from its place, and whether it is upright.</summary>
    public void AssertNodeOrder()
    {
        JsonElement cells = Result.GetProperty("types").GetProperty("nodes");
        Assert.Equal(Types.Cells.Blocks.Select(block => block.Type.NodeCount).Order(),
            cells.EnumerateArray().Select(cell => cell[0].GetInt32()).Order());
        Assert.All(cells.EnumerateArray(), cell => Assert.True(cell[1].GetDouble() < 1e-4 && cell[2].GetBoolean(), $"{cell}"));
    }

    /// <summary>The judge gives, for each step, its time and the greatest error of each series of <see cref="Mixed"/>.</summary>
    public void AssertSeries(params string[] fields)
    {
        JsonElement[] steps = [.. Result.GetProperty("series").EnumerateArray()];
        Assert.Equal(Times, steps.Select(step => step.GetProperty("time").GetDouble()));
        Assert.All(steps, step => Assert.All(fields, field => Assert.InRange(step.GetProperty(field).GetDouble(), 0, 1e-12)));
    }

    /// <summary>Reads a file that the judge wrote.</summary>
    public (Mesh Mesh, string Warnings) Read(string name, params Setting[] options)
    {
        RunResult result =
            Product.Host.Run(options.Aggregate(Pipeline.From(Scratch[name]), (run, o) => run.With(o.Name, o.Value)));
        return (result.Mesh, string.Join('\n', result.Warnings));
    }

    public void AssertRefused(string name, string cause) =>
        Assert.Contains(cause, Assert.Throws<MeshHubException>(() => Read(name)).Message);

    public void AssertSurvivesDamage(string name) =>
        EveryFormatTests.AssertNone(MutationSuite.CheckFile(Product.Host, format, [Scratch[name]], EveryFormatTests.Cases(100)));

    /// <summary>Reads the files that are sound HDF5 but have a wrong value, a short array or a missing part.</summary>
    public void AssertSurvivesWrongContent()
    {
        string[] paths = Directory.GetFiles(Scratch.Folder, "wrong-*");
        MeshHubException[] errors = [.. paths.Select(path => Record.Exception(() => Product.Host.Read(path)))
            .Where(error => error is not null).Select(Assert.IsType<MeshHubException>)];
        Assert.InRange(errors.Length, 1 + (paths.Length / 10), paths.Length - 1);
        EveryFormatTests.AssertNone([.. errors.Where(error => error.InnerException is not null || error.Message.Contains('\n'))
            .Select(error => $"{error.Message} {error.InnerException}")]);
    }

    public string Run(string program, params string[] arguments) =>
        Product.Execute(program, arguments, Scratch.Folder).Succeeded() is var outcome ? outcome.Output + outcome.Errors : "";

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private static string Key(Vec3 sum) => $"{sum.X + 0.0} {sum.Y + 0.0} {sum.Z + 0.0}";

    private static Vec3 Sum(Mesh mesh, ReadOnlySpan<int> points) =>
        points.ToArray().Aggregate(default(Vec3), (sum, p) => sum + mesh.Points[p]);

    private static Mesh MakeMixed()
    {
        var builder = new MeshBuilder();
        builder.Points.AddRange(Enumerable.Range(0, 12).Select(i => new Vec3(i % 3, i / 3 % 2, i / 6)));
        builder.Cells.Add(CellShape.Hexahedron, 0, 1, 4, 3, 6, 7, 10, 9);
        builder.Cells.Add(CellShape.Wedge, 1, 2, 5, 7, 8, 11);
        builder.Cells.Add(CellShape.Wedge, 1, 5, 4, 7, 11, 10);
        int[] bottom =
        [
            builder.Cells.Add(CellShape.Quad, 0, 3, 4, 1),
            builder.Cells.Add(CellShape.Triangle, 1, 5, 2),
            builder.Cells.Add(CellShape.Triangle, 1, 4, 5),
        ];
        builder.Groups.Add(new("solid", GroupKind.Cells, [0, 1, 2]) { Tag = 1 });
        builder.Groups.Add(new("bottom", GroupKind.Cells, bottom) { Tag = 7 });
        builder.Groups.Add(new("inlet wall", GroupKind.Cells, [builder.Cells.Add(CellShape.Quad, 0, 6, 9, 3)]) { Tag = 8 });
        builder.Groups.Add(new("core", GroupKind.Cells, [1]) { Role = "element-set" });
        builder.Groups.Add(new("corner", GroupKind.Points, [11]));
        Mesh mesh = builder.Build().Stage("refine");

        Field Series(string name, FieldLocation location, int components, IEnumerable<double> values) =>
            new(name, location, components, NumberType.Float64,
                [.. Times.Select((time, step) => new FieldStep([.. values.Select(value => time * value)], default, time, step))]);
        return mesh with
        {
            Fields =
            [
                Series("heat", FieldLocation.Point, 1, mesh.Points.Select(Samples.Linear)),
                Series("flow", FieldLocation.Point, 3, mesh.Points.SelectMany(p => (double[])[p.X, p.Y, p.Z])),
                Series("load", FieldLocation.Cell, 1, Enumerable.Range(0, mesh.Cells.Count)
                    .Select(cell => mesh.Cells.TypeOf(cell).Dimension == 3 ? Samples.Linear(mesh.Center(cell)) : double.NaN)),
            ],
        };
    }

    private static Mesh WithEverySide(Mesh mesh) => mesh with
    {
        Groups = [.. Enumerable.Range(0, 6).Select(side =>
        {
            int[] cells = [.. mesh.Body().Where(cell => side < mesh.Cells.SideCount(cell))];
            return new Group($"side{side}", GroupKind.Sides, cells) { Sides = Arrays.Filled(cells.Length, side) };
        })],
    };

    private static Mesh MakePolyhedra()
    {
        Mesh cubes = Samples.Hexahedra(2);
        int[] faces =
            [6, .. Enumerable.Range(0, 6).SelectMany(side => (int[])[4, .. ReferenceCell.Side(CellShape.Hexahedron, side)])];
        var builder = new MeshBuilder();
        builder.Points.AddRange(cubes.Points);
        foreach (int cell in cubes.Body())
            builder.Cells.AddPolyhedron(cubes.Cells[cell], faces);
        builder.Groups.Add(new("some", GroupKind.Cells, [1, 2, 7]));
        builder.Groups.Add(new("inlet", GroupKind.Sides, [0, 2, 4, 6]) { Sides = [0, 0, 0, 0] });
        return builder.Build();
    }
}
