using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>What one call of Gmsh's mesher left.</summary>
/// <param name="Errors">The errors that it logged, which it may or may not have got over.</param>
/// <param name="Points">The positions, at one less than the tags of their nodes.</param>
/// <param name="Blocks">The corners of the simplices of each entity.</param>
internal sealed record GmshMesh(string[] Errors, Vec3[] Points, Dictionary<(int Dimension, int Tag), int[]> Blocks)
{
    /// <summary>Gmsh's first error, to follow a sentence of ours.</summary>
    public string Said => Errors.Length == 0 ? "" : $" (Gmsh says: {Errors[0].ReplaceLineEndings(" ")})";

    public int[] this[CadEntity entity] => Blocks[(entity.Dimension, entity.Tag)];

    public static GmshMesh Read(Channel from)
    {
        string[] errors = from.TakeTexts();
        nuint[] tags = from.TakeAll<nuint>();
        Vec3[] positions = from.TakeAll<Vec3>(), points = new Vec3[(int)tags.DefaultIfEmpty().Max()];
        for (int row = 0; row < tags.Length; row++)
            points[tags[row] - 1] = positions[row];
        Dictionary<(int, int), int[]> blocks = [];
        for (int count = from.Take<int>(); count > 0; count--)
            blocks[(from.Take<int>(), from.Take<int>())] = Array.ConvertAll(from.TakeAll<nuint>(), tag => (int)tag - 1);
        return new(errors, points, blocks);
    }
}

/// <summary>Collects blocks of simplices in groups. Only the points that they use enter the mesh.</summary>
internal sealed class GroupedCells(IReadOnlyList<Vec3> positions)
{
    private readonly MeshBuilder builder = new();
    private readonly int[] points = Arrays.Filled(positions.Count, -1);
    private readonly OrderedDictionary<(int Dimension, string Name), List<int>> groups = [];

    /// <summary>The name of the group of triangles between two bodies.</summary>
    public static string Interface(string first, string second) => $"interface_{first}_{second}";

    /// <summary>The names, with a count after those that come more than once.</summary>
    public static string[] Distinguish(string[] names)
    {
        Dictionary<string, int> totals = new(names.CountBy(name => name)), counts = [];
        return Array.ConvertAll(names, name =>
        {
            string numbered = name;
            while (totals[name] > 1 && totals.ContainsKey(numbered))
                numbered = $"{name}_{counts[name] = counts.GetValueOrDefault(name) + 1}";
            return numbered;
        });
    }

    public void Add(int dimension, int entity, int[] corners, params IEnumerable<string> names)
    {
        if (corners.Length == 0)
            return;
        int first = builder.Cells.Count, count = corners.Length / (dimension + 1);
        builder.Cells.AddRange(dimension == 3 ? CellShape.Tetrahedron : (CellShape)dimension,
            Array.ConvertAll(corners, at => points[at] >= 0 ? points[at] : points[at] = builder.AddPoint(positions[at])));
        builder.CellEntities.AddRange(Arrays.Filled(count, entity));
        foreach (string name in names)
        {
            groups.TryAdd((dimension, name), []);
            groups[(dimension, name)].AddRange(Arrays.Sequence(count, first));
        }
    }

    public Mesh Build()
    {
        foreach (((int own, string name), List<int> cells) in groups)
            builder.Groups.Add(new(name, GroupKind.Cells, cells.ToArray()) { Dimension = own, Tag = builder.Groups.Count + 1 });
        return builder.Build();
    }
}
