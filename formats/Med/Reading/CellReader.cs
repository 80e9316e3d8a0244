using MeshHub.Formats.Hdf5;

namespace MeshHub.Formats.Med;

/// <summary>Reads the cells of meshes, and the faces and edges that they list apart, in the order of MED's type codes.</summary>
internal sealed class CellReader(InputFile file, Vec3[] points, bool isOld, Tally tally)
{
    private static readonly int[][] PrismFaces =
    [
        [0, 1, 2, 3, 4, 5], [6, 11, 10, 9, 8, 7],
        [0, 6, 7, 1], [1, 7, 8, 2], [2, 8, 9, 3], [3, 9, 10, 4], [4, 10, 11, 5], [5, 11, 6, 0],
    ];

    private PolyhedronBuilder? polyhedra;

    public BlockAssembly Assembly { get; } = new();

    public void Read(StoredMesh mesh)
    {
        if (mesh.Grid is { } grid)
        {
            foreach (CellBlock block in grid.Cells(mesh.Points).Blocks)
            {
                GeometryType type = GeometryType.For(block.Type)!;
                Add(mesh, $"MAI.{type.Name}", mesh.Step.FindGroup($"MAI/{type.Name}"), type,
                    block.WithNodes(Indices.Shift(block.Nodes.ToArray(), mesh.FirstPoint)));
            }
            return;
        }
        foreach (Hdf5Group entity in mesh.Step.Groups.Where(entity => entity.Name is not ("NOE" or "FAS" or "EQS" or "JNT"))
            .OrderBy(entity => entity.Name == "MAI" ? 0 : 1))
        {
            foreach (Hdf5Group group in entity.Groups.OrderBy(group => TypeOf(group)?.Code ?? 0))
            {
                if (entity.Name is not ("MAI" or "FAC" or "ARE") || TypeOf(group) is not { } type)
                    tally.Add("skipped elements of unknown types", group.Name);
                else if (group.Has("NOD"))
                    Add(mesh, $"{entity.Name}.{group.Name}", group, type, ReadBlock(mesh, group, type));
                else if (group.Has("DES"))
                    throw group.Error("lists its cells by their faces or edges; only nodal connectivity can be read");
            }
        }
    }

    private static GeometryType? TypeOf(Hdf5Group group) => GeometryType.Find(group.Name, group.FindAttribute("GEO")?.Integer());

    private void Add(StoredMesh mesh, string key, Hdf5Group? group, GeometryType type, CellBlock block)
    {
        mesh.Runs.Add(new(key, group, type, Assembly.Add(block), block.Count));
        if (group?.Has("NOM") == true)
            tally.Add("skipped", "the names of elements", count: 0);
    }

    private CellBlock ReadBlock(StoredMesh mesh, Hdf5Group group, GeometryType type)
    {
        string place = $"group {Hdf5Object.Quote(group.Path)}";
        int[] nodes = file.FromOne(group.Dataset("NOD").Values.Indices(), mesh.Points.Length, place, "node", mesh.FirstPoint);
        int[] Offsets(string name) => Indices.Shift(group.Dataset(name).Values.Indices(), -1);
        if (type.Width == 0 && type.Cell.Shape == CellShape.Polygon)
            return Polygons(file.Lists(Offsets("INN"), nodes, type.Code == GeometryType.QuadraticPolygon ? 6 : 3, place), type);
        if (type.Width == 0)
        {
            // Version 3 swapped the names of the two indices.
            IndexLists loops = file.Lists(Offsets(isOld ? "IFN" : "INN"), nodes, 3, place);
            return Polyhedra(loops, file.Lists(Offsets(isOld ? "INN" : "IFN"), Arrays.Sequence(loops.Count), 4, place));
        }
        if (nodes.Length % type.Width != 0)
            throw group.Error($"has {nodes.Length} nodes, which are not {type.Width} for each cell");
        if (type.Code == GeometryType.HexagonalPrism)
            return Prisms(nodes, nodes.Length / type.Width);
        if (type.Cell.NodeCount < type.Width)
            tally.Add("left out the last nodes of elements", $"{type.Name} as {type.Cell}", nodes.Length / type.Width);
        return type.Order.Import(nodes, type.Width, byColumns: true);
    }

    private CellBlock Polygons(IndexLists loops, GeometryType type)
    {
        if (type.Code != GeometryType.QuadraticPolygon)
            return new(CellShape.Polygon, loops);
        tally.Add("left out the last nodes of elements", "quadratic polygons as linear ones", loops.Count);
        var corners = new IndexListsBuilder();
        for (int i = 0; i < loops.Count; i++)
            corners.Add(loops[i][..(loops[i].Length / 2)]);
        return new(CellShape.Polygon, corners.Build());
    }

    // Faces should look outwards, but the library does not ask for it, and not every producer sees to it.
    private CellBlock Polyhedra(IndexLists loops, IndexLists faces)
    {
        polyhedra ??= new(points);
        for (int cell = 0; cell < faces.Count; cell++)
        {
            foreach (int face in faces[cell])
                polyhedra.AddFace(loops[face]);
            polyhedra.EndCell(orient: true);
        }
        return polyhedra.Build();
    }

    private CellBlock Prisms(int[] columns, int count)
    {
        polyhedra ??= new(points);
        Span<int> loop = stackalloc int[6];
        for (int cell = 0; cell < count; cell++)
        {
            foreach (int[] face in PrismFaces)
            {
                for (int k = 0; k < face.Length; k++)
                    loop[k] = columns[(face[k] * count) + cell];
                polyhedra.AddFace(loop[..face.Length]);
            }
            polyhedra.EndCell(orient: true);
        }
        return polyhedra.Build();
    }
}
