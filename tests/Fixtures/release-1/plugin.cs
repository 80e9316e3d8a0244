// A plugin as it was written for release 1, with one component for each contract.

public sealed record PlateOptions
{
    [Option("The plate's height.", Min = 0, Max = 10)]
    public double Height { get; init; } = 2;
}

/// <summary>Three quads with a hanging node, their boundary, and every other part that a mesh can have.</summary>
[Stage("plate", "The mesh that the files in meshes/ were written from.")]
public sealed class PlateSource(PlateOptions options) : ISource
{
    public Mesh Create(IStageContext context)
    {
        var plate = new MeshBuilder();
        foreach ((double x, double y) in new[] { (0, 0), (2, 0), (4, 0), (2, 0.5), (4, 0.5), (0, 1), (2, 1), (4, 1.0) })
            plate.AddPoint(new(x, y * options.Height, 0));
        plate.Cells.AddRange(CellShape.Quad, [0, 1, 6, 5, 1, 2, 4, 3, 3, 4, 7, 6]);
        plate.Cells.AddRange(CellShape.Line, [0, 1, 1, 2, 2, 4, 4, 7, 7, 6, 6, 5, 5, 0]);
        plate.PointNumbers.AddRange([11, 12, 13, 20, 21, 33, 32, 31]);
        plate.CellNumbers.AddRange([7, 5, 6, 101, 102, 103, 104, 105, 106, 107]);
        plate.CellEntities.AddRange([1, 2, 2, 1, 1, 2, 2, 3, 3, 4]);
        plate.Groups.AddRange(
        [
            new("Größe 1", GroupKind.Cells, [0]) { Tag = 10, Dimension = 2 },
            new("right", GroupKind.Cells, [1, 2]) { Tag = 20, Dimension = 2 },
            new("low", GroupKind.Cells, [0, 1]),
            new("outer wall", GroupKind.Cells, Arrays.Sequence(7, 3)) { Tag = 3, Dimension = 1 },
            new("anchors", GroupKind.Points, [0, 5]),
            new("outlet", GroupKind.Sides, [1, 2]) { Sides = [1, 1] },
        ]);
        FieldStep[] times = [new(Ramp(8), Time: 0.5), new(Ramp(8, 3), Time: 1.5, Index: 1)];
        plate.Fields.AddRange(
        [
            Field.Real("flow speed", FieldLocation.Point, Ramp(24), components: 3),
            new("heat", FieldLocation.Point, 1, NumberType.Float32, times),
            Field.Real("mass", FieldLocation.Cell, Ramp(10)) with { Rule = TransferRule.Extensive },
            Field.Labels("part", FieldLocation.Cell, [1, 2, 2, 0, 0, 0, 0, 0, 0, 0]),
            Field.Real("stress", FieldLocation.CellNode, Ramp(26)),
            Field.Real("energy", FieldLocation.Mesh, Ramp(2)),
        ]);
        var hanging = new ParentageBuilder();
        hanging.Add(3, [1, 6]);
        return plate.Build() with
        {
            Hanging = hanging.Build(),
            Periodic = [new(1, 3, 1, [5, 6, 7], [0, 1, 2], [1, 0, 0, 0, 0, 1, 0, options.Height, 0, 0, 1, 0, 0, 0, 0, 1])],
            Metadata = new Dictionary<string, string> { ["title"] = "A plate" },
        };
    }

    private static double[] Ramp(int count, double first = 1) => [.. Enumerable.Range(0, count).Select(i => first + (i / 4.0))];
}

public enum Direction
{
    Up,
    StraightDown,
}

/// <summary>An option of each type.</summary>
public sealed record LiftOptions
{
    [Option("How far each point moves.")]
    public required IExpression By { get; init; }

    [Option("Which way.")]
    public Direction Way { get; init; }

    [Option("Added to every point.")]
    public Vec3? Shift { get; init; }

    [Option("Multiplied with the distance.")]
    public int[] Factors { get; init; } = [];

    [Option("The most cells.")]
    public long Room { get; init; } = 1000;

    [Option("A mesh whose cells are counted.")]
    public FileInfo? Other { get; init; }

    [Option("The name of the figure.")]
    public string Figure { get; init; } = "selected";

    [Option("Give a warning.")]
    public bool Complain { get; init; }
}

[Stage("lift", "Moves points along z.")]
public sealed class LiftStage(LiftOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        context.RequireRoom(options.Room);
        double scale = options.Factors.Aggregate(options.Way == Direction.Up ? 1.0 : -1, (product, factor) => product * factor);
        double[] distances = options.By.OnPoints(mesh);
        var points = new Vec3[mesh.Points.Length];
        Work.ForRanges(points.Length, (start, end) =>
        {
            for (int i = start; i < end; i++)
                points[i] = mesh.Points[i] + new Vec3(0, 0, scale * distances[i]) + (options.Shift ?? default);
        });
        context.Note(options.Figure, context.Total(Arrays.IndicesOf(context.SelectCells(mesh)).Length));
        if (options.Other is not null)
            context.Note("other", context.ReadMesh(options.Other.FullName).Cells.Count);
        if (options.Complain)
            context.Warn("as asked");
        context.Progress(1);
        return context.Apply(mesh, new MeshEdit(points, mesh.Cells));
    }
}

[Strategy("flat", "Splits the edges that run along x.")]
public sealed class FlatStrategy : IRefinementStrategy, IDistributable
{
    public MeshEdit Refine(RefinementRequest request) =>
        Subdivision.Edges(request.Mesh, (a, b) => request.Mesh.Points[a].Y == request.Mesh.Points[b].Y);
}

[Strategy("back", "Takes back the latest refinement.", "derefine")]
public sealed class BackStrategy : IDerefinementStrategy
{
    public Mesh Derefine(DerefinementRequest request) => request.Context.Apply(request.Mesh, Subdivision.Undo(request.Mesh));
}

[Format("soup", "Triangles, each with its own three positions.", ".soup")]
public sealed class SoupFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities { get; } = new([CellShape.Triangle], MeshParts.None);

    public bool Recognizes(InputFile file) => file.Head.StartsWith("soup"u8);

    public Mesh Read(InputFile file)
    {
        Scanner text = file.Scan();
        text.Expect("soup");
        var points = new PointWelder();
        int[] corners = new int[3 * text.CheckCount(text.ReadInteger(), bytesEach: 18, "triangles")];
        for (int i = 0; i < corners.Length; i++)
            corners[i] = points.Add(new(text.ReadReal(), text.ReadReal(), text.ReadReal()));
        return new(points.Points.ToArray(), new CellList(points.Count, new CellBlock(CellShape.Triangle, corners)));
    }

    public void Write(Mesh mesh, OutputFile file)
    {
        Emitter text = new Emitter(file.Stream).Text("soup ").Number(mesh.Cells.Count).Line();
        foreach (int point in mesh.Cells.Blocks.SelectMany(block => block.Nodes))
            text.Point(mesh.Points[point]).Line();
        text.Flush();
    }
}

public sealed record RimOptions
{
    [Option("The circle's radius.", Min = 0)]
    public double Radius { get; init; } = 1;
}

[Geometry("rim", "A circle around the origin.", "rim")]
public sealed class RimAdapter(RimOptions options) : IGeometryAdapter
{
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context) => new Rim(options.Radius);

    private sealed class Rim(double radius) : IMeshableGeometry
    {
        public IReadOnlyList<GeometryEntity> Entities { get; } =
        [
            new(1, new Box(new(-radius, -radius, 0), new(radius, radius, 0)), [])
            {
                Name = "rim",
                Min = new(-Math.PI),
                Max = new(Math.PI),
                Period = new(Math.Tau),
            },
        ];

        public bool IsPartial => true;

        public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < parameters.Length; i++)
                positions[i] = At(parameters[i].U);
        }

        public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < points.Length; i++)
                parameters[i] = new(Math.Atan2(points[i].Y, points[i].X));
            Evaluate(entity, parameters, positions);
        }

        // A hexagon of six triangles, whatever the size.
        public Mesh Generate(Func<Vec3, double>? size, IStageContext context)
        {
            var fan = new MeshBuilder();
            for (int k = 0; k < 6; k++)
                fan.Cells.Add(CellShape.Triangle, fan.AddPoint(At(k * Math.Tau / 6)), (k + 1) % 6, 6);
            fan.AddPoint(default);
            return fan.Build();
        }

        public void Dispose()
        {
        }

        private Vec3 At(double angle) => new Vec3(Math.Cos(angle), Math.Sin(angle), 0) * radius;
    }
}

[Stage("fan", "Lets the geometry mesh itself.")]
public sealed class FanSource : IGeometrySource
{
    public Mesh Create(IGeometry geometry, IStageContext context) => geometry is IMeshableGeometry meshable
        ? meshable.Generate(1, context)
        : throw new MeshHubException("this geometry cannot be meshed");
}
