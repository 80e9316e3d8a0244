// A plugin as it was written for release 2, with the contracts and the pieces that release 1 did not have.

/// <summary>The supports and the load of a rig, which speak of the mesh as it was read.</summary>
public sealed class RigModel : SolverModel
{
    public RigModel(Mesh mesh, int[] held, int[] loaded, double[] forces)
    {
        (Support, Load) = (new(mesh, held), new(mesh, loaded, forces));
        Anchors = held;
        NamedPoints = loaded;
        PointSets = new([0, held.Length], held);
        CellLabels = Arrays.Sequence(mesh.Cells.Count);
        Sides = new LabelledSide[] { new(Cell: 0, Side: 2, Label: 1) };
    }

    public NodeCover Support { get; }

    public NodalLoad Load { get; }

    public override string Contents => "hold, load";

    public override void Review(Mesh before, Mesh after, Action<string> warn, Action<string> lose)
    {
        if (after.Lineage!.HasLostCells)
            lose("a part of the rig is gone");
    }
}

/// <summary>A quad on four points, with a spring to a fifth. Two points are held, and two have a load.</summary>
[Format("rig", "A deck with a model.", ".rig", SharedExtensions = ".dat")]
public sealed class RigFormat : IDeckReader, IMeshWriter
{
    public FormatCapabilities Capabilities { get; } = new([CellShape.Line, CellShape.Quad], MeshParts.All)
    {
        HoldsModel = model => model is RigModel,
        Recast = (mesh, lose) =>
        {
            if (mesh.Fields.IsEmpty)
                return mesh;
            lose("a rig has no fields");
            return mesh with { Fields = default };
        },
    };

    public bool Recognizes(InputFile file) => file.Head.StartsWith("rig"u8);

    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    public Mesh Read(InputFile file, bool withModel, Action<string> lose)
    {
        Scanner text = file.Scan();
        text.Expect("rig");
        var rig = new MeshBuilder();
        for (int point = 0; point < 5; point++)
            rig.AddPoint(new(text.ReadReal(), text.ReadReal(), 0));
        rig.Cells.Add(CellShape.Quad, 0, 1, 2, 3);
        rig.Cells.Add(CellShape.Line, 2, 4);
        rig.Groups.Add(new("spring", GroupKind.Cells, [1]) { Role = CellRoles.Discrete });
        text.Expect("hold");
        int[] held = [text.ReadInt(), text.ReadInt()];
        text.Expect("load");
        int[] loaded = [text.ReadInt(), text.ReadInt()];
        double[] forces = [text.ReadReal(), text.ReadReal()];
        Mesh mesh = rig.Build() with { UsedNumbers = new UsedNumbers(Points: 100, Cells: 200) };
        if (!withModel)
            lose("skipped the supports and the load");
        return withModel ? mesh with { Lineage = new(mesh, new RigModel(mesh, held, loaded, forces)) } : mesh;
    }

    public void Write(Mesh mesh, OutputFile file)
    {
        Emitter text = new Emitter(file.Stream).Line($"cells {file.Total(mesh.Cells.Count)}");
        text.Line($"springs {CellRoles.MarkedCells(mesh).Length} in {mesh.Groups.Count(CellRoles.Marks)}");
        if (mesh.Lineage is { Model: RigModel model } lineage)
        {
            (int[] points, double[] values) = model.Load.On(mesh);
            text.Line($"hold {model.Support.PointsIn(lineage).Length}, of them new {model.Support.RowsIn(lineage).Length}");
            text.Line($"load on {points.Length}: {string.Join(' ', values.Order().Select(value => Math.Round(value)))}");
            text.Line($"sides {lineage.Sides.Length}, children {lineage.CellOrigins.Count(origin => origin == 0)}");
            text.Line($"heirs {lineage.Heirs.Length} of {lineage.Source.Points.Length}, blends {lineage.Blends.Count}");
            text.Line($"first new node {lineage.Blends.Children.Min(mesh.PointNumber)}");
        }
        else
        {
            file.Warn("the rig has no model");
        }
        text.Flush();
    }
}

[Format("shelf", "A folder with a file of points.", ".shelf", IsFolder = true)]
public sealed class ShelfFormat : IMeshReader, IMeshWriter
{
    public FormatCapabilities Capabilities { get; } = new([CellShape.Quad], MeshParts.UnusedPoints);

    public bool Recognizes(InputFile file) => File.Exists(file.CompanionPath("shelf/points"));

    public Mesh Read(InputFile file)
    {
        using InputFile member = file.OpenCompanion("shelf/points");
        var shelf = new MeshBuilder();
        for (Scanner text = member.Scan(); text.HasWord();)
            shelf.AddPoint(new(text.ReadReal(), text.ReadReal(), text.ReadReal()));
        return shelf.Build();
    }

    public void Write(Mesh mesh, OutputFile file)
    {
        file.RemoveMember("shelf/stale");
        var text = new Emitter(file.CreateMember("shelf/points"));
        foreach (Vec3 point in mesh.Points)
            text.Point(point).Line();
        text.Flush();
    }
}

[Format("log", "A report of loops.", ".log")]
public sealed class LogFormat : IReportWriter
{
    private readonly List<string> lines = [];

    public FormatCapabilities Capabilities { get; } = new([], MeshParts.All) { IsView = true };

    public void Add(ReportedStep finished)
    {
    }

    public void AddLoop(ReportedLoop finished) => lines.AddRange(finished.Figures.Select(figure =>
        $"{figure.Name}: {string.Join(' ', figure.Values)} on {string.Join(' ', figure.Nodes)}, grows {figure.KeepsGrowing}"));

    public void Write(Mesh mesh, OutputFile file) => WriteReport(file);

    public void WriteReport(OutputFile file) => new Emitter(file.Stream).Line(string.Join('\n', lines)).Flush();
}

/// <summary>The segment from 0 to 1 on the x axis. Its mesh has the request for it as a field.</summary>
[Geometry("rod", "A part that takes a whole request.", "rod")]
public sealed class RodAdapter : IGeometryAdapter
{
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context) => new Rod();

    private sealed class Rod : IPartGeometry
    {
        public IReadOnlyList<GeometryEntity> Entities { get; } =
            [new(1, new Box(default, new(1, 0, 0)), []) { Min = new(0), Max = new(1) }];

        public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < parameters.Length; i++)
                positions[i] = new(parameters[i].U, 0, 0);
        }

        public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < points.Length; i++)
                parameters[i] = new(Math.Clamp(points[i].X, 0, 1));
            Evaluate(entity, parameters, positions);
        }

        public Mesh Generate(Func<Vec3, double>? size, IStageContext context) =>
            Generate(new MeshingRequest { Size = size }, context);

        public Mesh Generate(MeshingRequest request, IStageContext context)
        {
            var rod = new MeshBuilder();
            rod.Cells.Add(CellShape.Line, rod.AddPoint(default), rod.AddPoint(new(1, 0, 0)));
            double[] asked =
            [
                request.Length ?? request.Size?.Invoke(default) ?? 0, request.EdgesPerTurn, request.EdgesAcross,
                request.MinSize ?? 0, request.Conforming ? 1 : 0,
            ];
            rod.Fields.Add(Field.Real("asked", FieldLocation.Cell, asked, components: 5));
            return rod.Build();
        }

        public void Dispose()
        {
        }
    }
}

[Strategy("cone", "Joins each facet to the mean of the points.", "cone")]
public sealed class ConeFiller : ISurfaceFiller
{
    public Mesh Fill(string name, Mesh facets, MeshingRequest request, IStageContext context)
    {
        var cone = new MeshBuilder();
        cone.Points.AddRange(facets.Points);
        int tip = cone.AddPoint(facets.Points.Aggregate((sum, point) => sum + point) * (1.0 / facets.Points.Length));
        foreach (int cell in facets.Cells.OfDimension(2))
            cone.Cells.Add(CellShape.Tetrahedron, facets.Cells[cell][0], facets.Cells[cell][2], facets.Cells[cell][1], tip);
        return cone.Build();
    }
}

[Stage("cone", "Fills a file of facets.")]
public sealed class ConeSource : IGeometrySource
{
    public Mesh Create(IGeometry geometry, IStageContext context) => geometry is IFacetGeometry { Source: var (name, facets) }
        ? context.Strategy<ISurfaceFiller>("cone").Fill(name, facets, new(), context)
        : throw new MeshHubException("this geometry has no facets");
}

[Stage("strips", "Halves quads along x only.")]
public sealed class StripsStage : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context) => GeometryRepair.After(mesh, context, whole =>
        context.Apply(whole, MeasureChange.Watch(whole, SpecialCells.Keep(whole, Arrays.Filled(whole.Cells.Count, true), Halve),
            context)));

    private static MeshEdit Halve(Mesh mesh, ReadOnlyArray<bool> selected) =>
        DirectedSubdivision.Halve(mesh, selected, hanging: false, (a, b) => mesh.Points[a].X == mesh.Points[b].X);
}

[Stage("twice", "Adds a copy of the mesh above it.")]
public sealed class TwiceStage : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        Mesh copy = mesh with { Points = mesh.Points.Select(point => point + new Vec3(0, 0, 5)).ToArray() };
        var join = new MeshJoin([mesh, copy], Arrays.Sequence(2 * mesh.Points.Length));
        context.Note("kept", join.KeptCells.Length);
        return join.Build(field => context.Lose($"dropped {field.Name}")) with { PointNumbers = default, CellNumbers = default };
    }
}

[Stage("survey", "Notes what the new questions about a mesh give.")]
public sealed class SurveyStage : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        context.Note("dimension", mesh.WholeDimension());
        context.Note("diagonal", mesh.WholeBounds().Diagonal);
        context.Note("layer cells", BoundaryLayers.Of(mesh).Cells.Length);
        context.Note("jacobian", mesh.JacobianRatio(0));
        context.Note("materials", mesh.Fields.Count(MaterialFields.Includes));
        context.Note("weights", ReferenceCell.Weights(CellShape.Quad, new(0.25, 0.5, 0)).Sum());
        context.Note("supports", ReferenceCell.Supports(CellShape.Quad).Length);
        context.Note("collapsed", CollapsedShape.Of(CellShape.Quad, [0, 1, 2, 2])?.Shape == CellShape.Triangle ? 1 : 0);
        context.Note("swept", SweptCell.Between([0, 1, 2], [3, 4, 5], new int[8]) == CellShape.Wedge ? 1 : 0);
        return Tracks.Run(mesh, context, tracks =>
        {
            int[] sliding = [.. Enumerable.Range(0, mesh.Points.Length).Where(point => tracks.Of(point).Dimension == 1)];
            context.Note("sliding", sliding.Length);
            context.Note("along", tracks.Of(sliding[0]).Along(new(1, 1, 0)).Length);
            return tracks.Mesh;
        });
    }
}
