using System.Xml.Linq;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>The points and cells of a grid. Grids with the same content get the same object, or share the points.</summary>
/// <param name="points">The positions.</param>
/// <param name="cells">The cells.</param>
/// <param name="sources">For each cell, the listed cell that it comes from; null where those are the same.</param>
/// <param name="listed">The number of cells that the file lists.</param>
internal sealed class GridShape(Vec3[] points, CellList cells, int[]? sources, int listed)
{
    public Vec3[] Points => points;

    public CellList Cells => cells;

    public int[]? Sources => sources;

    public int Listed => listed;
}

/// <summary>Reads the geometry and topology of grids, each only once however many grids have it.</summary>
internal sealed class GridShapes(XdmfDocument xml, DataItems items)
{
    /// <summary>Our own attribute for a topology whose wedges are in <see cref="WedgeSense.Old"/>.</summary>
    public const string OldWedges = "MeshHubOldWedges";

    private readonly Dictionary<string, Vec3[]> geometries = [];
    private readonly Dictionary<string, GridShape> shapes = [];
    private readonly Dictionary<(XElement, XElement), GridShape> seen = [];

    public GridShape Of(XElement grid)
    {
        (XElement Geometry, XElement Topology) key = (xml.Child(grid, "Geometry"), xml.Child(grid, "Topology"));
        return seen.TryGetValue(key, out GridShape? shape) ? shape : seen[key] = Of(grid, key.Geometry, key.Topology);
    }

    private GridShape Of(XElement grid, XElement geometry, XElement topology)
    {
        string place = items.Signature(geometry), signature = place + items.Signature(topology);
        string type = Choice(topology, "", "TopologyType", "Type");
        if (shapes.TryGetValue(signature, out GridShape? shape))
            return shape;
        if (type.EndsWith("MESH", StringComparison.Ordinal))
            return Remember(signature, Structured(grid, geometry, topology));
        if (!geometries.TryGetValue(place, out Vec3[]? points))
            geometries[place] = points = Shared(ListedPoints(geometry));
        shape = ReadCells(topology, type, points);
        if (MeshStructure.FindFault(new(points, shape.Cells)) is { } fault)
            throw Error(topology, fault);
        if (!Counts(topology, "Order").Index().All(entry => entry.Index == entry.Item))
            xml.Warn("the Order of a topology is not applied, as in ParaView: nodes are taken in the order of their list");
        if (xml.IsOurs ? topology.Attribute(OldWedges) is not null : MostWedgesAreMirrored(new(points, shape.Cells)))
            shape = new(points, Wedges.Mirrored(shape.Cells), shape.Sources, shape.Listed);
        return Remember(signature, shape);
    }

    // FEniCS writes the mesh again for every step.
    private GridShape Remember(string signature, GridShape shape) =>
        shapes[signature] = shapes.Values.FirstOrDefault(known => Same(known, shape)) ?? shape;

    private Vec3[] Shared(Vec3[] points) => geometries.Values.Concat(shapes.Values.Select(shape => shape.Points))
        .FirstOrDefault(known => known.AsSpan().SequenceEqual(points)) ?? points;

    // Files that come from VTK have its linear wedges, which ran the other way before 9.7.
    private static bool MostWedgesAreMirrored(Mesh mesh)
    {
        return mesh.Cells.Find(CellShape.Wedge) is { } wedges &&
            2L * Enumerable.Range(0, wedges.Count).Count(cell => IsMirrored(wedges[cell])) > wedges.Count;

        bool IsMirrored(ReadOnlySpan<int> nodes) =>
            Simplex.Volume(mesh.Points[nodes[0]], mesh.Points[nodes[1]], mesh.Points[nodes[2]], mesh.Center(nodes[3..])) < 0;
    }

    private static bool Same(GridShape a, GridShape b) => a.Points == b.Points && a.Sources.AsSpan().SequenceEqual(b.Sources) &&
        a.Cells.Blocks.Select(block => (block.Type, block.Count))
            .SequenceEqual(b.Cells.Blocks.Select(block => (block.Type, block.Count))) &&
        a.Cells.Blocks.Zip(b.Cells.Blocks).All(pair => pair.First.Nodes.Span.SequenceEqual(pair.Second.Nodes));

    private Vec3[] ListedPoints(XElement geometry)
    {
        string type = Choice(geometry, "XYZ", "GeometryType", "Type");
        if (Value(geometry, "Origin")?.Any(digit => digit is >= '1' and <= '9') == true)
            xml.Warn("the Origin of a geometry is not added to its points, as in ParaView");
        if (type is "XYZ" or "XY" or "X")
        {
            XElement item = xml.Child(geometry, "DataItem");
            int width = Counts(item, "Dimensions") is [> 3, (2 or 3) and var columns] ? (int)columns : type.Length;
            if (width != type.Length)
                xml.Warn($"a geometry of type {type} has rows of {width} coordinates, and is read by its rows");
            StoredNumbers numbers = items.Open(item, width);
            return numbers.Length % width == 0 ? numbers.ToPoints((int)Math.Min(numbers.Length / width, int.MaxValue))
                : throw Error(geometry, $"{numbers.Length} coordinates do not make whole points of {width}");
        }
        if (type is not ("X_Y_Z" or "X_Y"))
            throw Error(geometry, $"a geometry of type {Quote(type)} does not list points");
        double[][] axes = Axes(geometry);
        return axes.All(axis => axis.Length == axes[0].Length)
            ? [.. axes[0].Select((x, i) => new Vec3(x, axes[1][i], axes.Length > 2 ? axes[2][i] : 0))]
            : throw Error(geometry, "the coordinates differ in length");
    }

    private double[][] Axes(XElement geometry) => xml.Children(geometry, "DataItem") is { Count: 2 or 3 } parts
        ? [.. parts.Select(part => items.Open(part)).Select(numbers => numbers.ToReals(numbers.Length))]
        : throw Error(geometry, "the geometry needs two or three data items");

    // Dimensions, origin and spacing all have the slowest axis first: z, y, x.
    private GridShape Structured(XElement grid, XElement geometry, XElement topology)
    {
        long[] sizes = Counts(topology, "Dimensions", "NumberOfElements");
        if (sizes.Length is not (2 or 3))
            throw Error(topology, "a structured topology needs two or three dimensions");
        var lattice = new PointLattice(xml.File, sizes[^1], sizes[^2], sizes.Length > 2 ? sizes[0] : 1, items.HeavyBytes(grid));
        string type = Choice(geometry, "XYZ", "GeometryType", "Type");
        Vec3[] points;
        if (type is "ORIGIN_DXDYDZ" or "ORIGIN_DXDY" or "VXVYVZ" or "VXVY")
        {
            double[][] given = Axes(geometry);
            double[][] axes = [.. Enumerable.Range(0, 3).Select(axis => type[0] == 'V' ? given.ElementAtOrDefault(axis) ?? [0]
                : Array.ConvertAll(Arrays.Sequence(lattice.PointsAlong(axis)), i =>
                    given[0].ElementAtOrDefault(^(axis + 1)) + (i * given[1].ElementAtOrDefault(^(axis + 1)))))];
            points = Enumerable.Range(0, 3).All(axis => axes[axis].Length >= lattice.PointsAlong(axis))
                ? lattice.Points((i, j, k) => new(axes[0][i], axes[1][j], axes[2][k]))
                : [];
        }
        else
        {
            points = ListedPoints(geometry);
        }
        return points.Length == lattice.PointCount
            ? new(Shared(points), lattice.Cells(points), null, lattice.CellCount)
            : throw Error(geometry, $"the geometry does not have the {lattice.PointCount} points that the topology needs");
    }

    private GridShape ReadCells(XElement topology, string name, Vec3[] points)
    {
        XElement? item = xml.Children(topology, "DataItem").FirstOrDefault();
        StoredNumbers? numbers = item is null ? null : items.Open(item);
        int[] values = numbers?.ToIndices(numbers.Length) ?? Arrays.Sequence(points.Length);
        int offset = (int)Math.Min(Counts(topology, "BaseOffset").FirstOrDefault(), int.MaxValue);
        if (name == "MIXED")
            return new ListedCells(xml, topology, offset).Mixed(values, points);
        TopologyType kind = TopologyType.Named(name) ?? throw Error(topology, $"cells of type {Quote(name)} cannot be read");
        long size = !kind.IsCounted ? kind.Type.NodeCount
            : Counts(topology, "NodesPerElement") is [var given] ? given
            : item is not null && Counts(item, "Dimensions") is [_, var columns] ? columns
            : kind.Type.NodeCount;
        if (kind.Type.Shape != CellShape.Polyhedron && (size is 0 or > int.MaxValue || values.Length % size != 0))
            throw Error(topology, $"{values.Length} indices do not make whole cells of {size} nodes");
        if (size != kind.Type.NodeCount || size == 0)
            return new ListedCells(xml, topology, offset).Uniform(kind, (int)size, values, points);
        for (int i = 0; item is not null && offset != 0 && i < values.Length; i++)
            values[i] -= offset;
        return new(points, new(points.Length, new CellBlock(kind.Type, values)), null, values.Length / (int)size);
    }
}
