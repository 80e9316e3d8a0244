using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// Has Gmsh mesh a model with simplices. The mesh has the cells of the highest dimension and those of their boundary,
/// each with its entity's tag. Names in the file become groups; what has none is in "body" or "boundary".
/// </summary>
internal sealed class CadMesher(string file, WorkerProcess worker, CadEntity[] model)
{
    private const int DefaultDivisions = 20;
    private readonly int dimension = model.Max(entity => entity.Dimension);

    public Mesh Generate(Func<Vec3, double>? sizeAt, double? size, IStageContext context)
    {
        double diagonal = model.Aggregate(Box.Empty, (box, entity) => box.Including(entity.Bounds)).Diagonal;
        double largest = size ?? (sizeAt is null ? diagonal / DefaultDivisions : diagonal);
        context.RequireRoom((long)Math.Min(FewestCells(sizeAt ?? (_ => largest)), 1e18));
        Mesh mesh = worker.Ask(Message.Generate, to => to.Put(dimension).Put(largest).Put(sizeAt is not null), Read, sizeAt);
        context.RequireRoom(mesh.Cells.Count);
        Box[] solids = [.. model.Where(entity => entity.Dimension == 3).Select(entity => entity.Bounds)];
        if (solids.Where((box, i) => solids.Take(i).Any(other => box.Meets(other))).Any())
            context.Warn($"{file}: its {solids.Length} solids are meshed one by one, and share no nodes where they touch");
        return mesh;
    }

    // A cautious guess from each entity's box, so that a size in the wrong unit is refused before Gmsh fills the memory.
    private double FewestCells(Func<Vec3, double> size) => model.Where(entity => entity.Dimension == dimension).Sum(entity =>
    {
        Box box = entity.Bounds;
        Vec3[] corners = [.. model.Where(other => other.Dimension == 0 && box.Meets(other.Bounds))
            .Select(corner => corner.Bounds.Min).Take(20)];
        Vec3 steps = (box.Max - box.Min) / corners.Select(size).DefaultIfEmpty(box.Diagonal).Max();
        return 0.1 * new[] { steps.X, steps.Y, steps.Z }.OrderDescending().Take(dimension).Aggregate((a, b) => a * b);
    });

    private Mesh Read(Channel from)
    {
        nuint[] tags = from.TakeAll<nuint>();
        Vec3[] positions = from.TakeAll<Vec3>();
        int[] rows = new int[(int)tags.DefaultIfEmpty().Max() + 1], points = Arrays.Filled(rows.Length, -1);
        for (int row = 0; row < tags.Length; row++)
            rows[tags[row]] = row;

        var builder = new MeshBuilder();
        var entities = model.ToDictionary(entity => (entity.Dimension, entity.Tag));
        OrderedDictionary<(int Dimension, string Name), List<int>> groups = [];
        for (int blocks = from.Take<int>(); blocks > 0; blocks--)
        {
            CadEntity entity = entities[(from.Take<int>(), from.Take<int>())];
            int[] nodes = Array.ConvertAll(
                from.TakeAll<nuint>(),
                    tag => points[tag] >= 0 ? points[tag] : points[tag] = builder.AddPoint(positions[rows[tag]]));
            if (nodes.Length == 0 && entity.Dimension == dimension)
                throw new MeshHubException($"{file}: Gmsh could not mesh {entity.Noun} {entity.Tag}; a smaller --size may help");
            if (nodes.Length == 0)
                continue;
            int first = builder.Cells.Count, count = nodes.Length / (entity.Dimension + 1);
            builder.Cells.AddRange(entity.Dimension == 3 ? CellShape.Tetrahedron : (CellShape)entity.Dimension, nodes);
            builder.CellEntities.AddRange(Arrays.Filled(count, entity.Tag));
            groups.TryAdd((entity.Dimension, GroupName(entity)), []);
            groups[(entity.Dimension, GroupName(entity))].AddRange(Arrays.Sequence(count, first));
        }
        foreach (((int own, string name), List<int> cells) in groups)
            builder.Groups.Add(new(name, GroupKind.Cells, cells.ToArray()) { Dimension = own, Tag = builder.Groups.Count + 1 });
        return builder.Build();
    }

    // Gmsh gives the whole path through the assembly, and OpenCASCADE makes up labels for shapes that had none.
    private string GroupName(CadEntity entity) =>
        entity.Name.Split('/', StringSplitOptions.TrimEntries).Skip(1).LastOrDefault(label =>
        label is not ("" or "NONE" or "SOLID" or "SHELL" or "FACE" or "COMPOUND" or "ASSEMBLY") &&
        !label.StartsWith("Open CASCADE", StringComparison.Ordinal) && !label.StartsWith("=>", StringComparison.Ordinal))
        ?? (entity.Dimension == dimension ? "body" : "boundary");
}
