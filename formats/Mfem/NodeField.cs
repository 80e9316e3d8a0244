using System.Globalization;
using System.Text.RegularExpressions;

namespace MeshHub.Formats.Mfem;

/// <summary>
/// The section "nodes": a finite element field that gives the positions in place of the vertices. A continuous one of second
/// order makes second-order cells. Of any other the corners are read.
/// </summary>
internal sealed partial class NodeField
{
    private readonly InputFile file;
    private readonly List<double> values = [];
    private readonly string collection;
    private readonly int components, order;
    private readonly bool isInterleaved, isContinuous;

    public NodeField(InputFile file, RowReader rows)
    {
        Scanner text = rows.Text;
        Scanner After(string key)
        {
            rows.Next($"'{key}'").Expect(key);
            return text;
        }
        this.file = file;
        After("FiniteElementSpace");
        collection = TextDecoding.Excerpt(After("FiniteElementCollection:").ReadWord());
        Match name = Known().Match(collection);
        order = Array.IndexOf(["Linear", "Quadratic", "Cubic"], collection) is >= 0 and var old ? old + 1
            : name.Success ? int.Parse(name.Groups["order"].Value, CultureInfo.InvariantCulture)
            : throw text.Error($"nodes of the kind '{collection}' are not supported; have MFEM save the mesh with H1 nodes");
        isContinuous = !collection.StartsWith("L2", StringComparison.Ordinal);
        if ((components = After("VDim:").ReadInt()) is not (>= 1 and <= 3))
            throw text.Error($"the nodes have {components} coordinates, not 1, 2 or 3");
        isInterleaved = After("Ordering:").ReadInt() != 0;
        while (rows.HasNumbers())
            values.Add(text.ReadReal());
    }

    private int Count => values.Count / components;

    /// <summary>The mesh of these nodes. Its cells keep their places.</summary>
    /// <param name="cells">The linear cells, on the file's vertices.</param>
    /// <param name="elements">Those of the highest dimension, in the order of the file.</param>
    public Mesh ToMesh(CellList cells, int[] elements)
    {
        bool hasPyramids = cells.Find(CellShape.Pyramid) is not null;
        if (isContinuous && order == 2 && !hasPyramids && !collection.Contains("Pos", StringComparison.Ordinal))
        {
            var nodes = new QuadraticNodes(cells, elements);
            Require(nodes.Count);
            CellBlock[] blocks = [.. cells.Blocks.Select(nodes.Raised)];
            return Array.Exists(blocks, block => block.Nodes.Span.Contains(-1))
                ? throw file.Error("a boundary element lies on no element, so it has no nodes")
                : new(Positions(nodes.Count), new(nodes.Count, blocks));
        }
        if (order > 1)
            file.Warn($"read only the corners of the nodes of kind {collection}, so curved cells become straight");
        if (!isContinuous)
            return hasPyramids
                ? throw file.Error("discontinuous nodes on pyramids are not supported")
                : Discontinuous(cells, elements);

        // Versions of MFEM differ on the nodes inside a pyramid.
        long expected = ContinuousCount(cells, elements);
        Require(hasPyramids && order > 1 ? Math.Max(Count, expected) : expected);
        return new(Positions(cells.PointCount), cells);
    }

    // With Gauss-Lobatto points, the basis numbered 1, the nodes of a discontinuous field include the corners.
    [GeneratedRegex("^(H1(Pos|@[A-Za-z])?|L2_T1)_[123]D_P(?<order>[1-9][0-9]?)$")]
    private static partial Regex Known();

    private void Require(long count)
    {
        if (values.Count != count * components)
        {
            throw file.Error($"the nodes have {values.Count} values where {count * components} are needed" +
                (values.Count < count * components ? "; the file is truncated" : ""));
        }
    }

    private Vec3 At(int node)
    {
        double Along(int axis) =>
            axis >= components ? 0 : values[isInterleaved ? (node * components) + axis : (axis * Count) + node];
        return new(Along(0), Along(1), Along(2));
    }

    private Vec3[] Positions(int count) => Array.ConvertAll(Arrays.Sequence(count), At);

    private long ContinuousCount(CellList cells, int[] elements)
    {
        long n = order - 1, triangle = n * (n - 1) / 2, count = cells.PointCount;
        if (n == 0)
            return count;
        long Inside(CellShape shape) => shape switch
        {
            CellShape.Triangle => triangle,
            CellShape.Quad => n * n,
            CellShape.Tetrahedron => triangle * (n - 2) / 3,
            CellShape.Wedge => triangle * n,
            CellShape.Hexahedron => n * n * n,
            _ => 0,
        };
        foreach (int cell in elements)
        {
            CellShape shape = cells.TypeOf(cell).Shape;
            count += Inside(shape);
            for (int side = 0; cells.Dimension == 3 && side < cells.SideCount(cell); side++)
                count += cells.Sides[cell][side] < cell
                    ? Inside(ReferenceCell.SideShape(ReferenceCell.Side(shape, side).Length))
                    : 0;
        }
        return count + (n * cells.Edges.Count);
    }

    // Each element has nodes of its own, row by row.
    private Mesh Discontinuous(CellList cells, int[] elements)
    {
        Require(elements.Sum(cell => (long)new CellType(cells.TypeOf(cell).Shape, order).NodeCount));
        int row = order + 1, triangle = row * (row + 1) / 2, square = row * row, first = 0;
        int[] ofTriangle = [0, order, triangle - 1], ofSquare = [0, order, square - 1, square - row];
        var corners = new Vec3[cells.NodeOffset(cells.Count)];
        Dictionary<CellShape, int[]> places = new()
        {
            [CellShape.Vertex] = [0],
            [CellShape.Line] = [0, order],
            [CellShape.Triangle] = ofTriangle,
            [CellShape.Quad] = ofSquare,
            [CellShape.Tetrahedron] = [.. ofTriangle, (triangle * (row + 2) / 3) - 1],
            [CellShape.Wedge] = [.. ofTriangle, .. ofTriangle.Select(place => place + (order * triangle))],
            [CellShape.Hexahedron] = [.. ofSquare, .. ofSquare.Select(place => place + (order * square))],
        };
        foreach (int cell in elements)
        {
            int[] own = places[cells.TypeOf(cell).Shape];
            for (int k = 0; k < own.Length; k++)
                corners[cells.NodeOffset(cell) + k] = At(first + own[k]);
            first += own[^1] + (cells.TypeOf(cell).Shape is CellShape.Quad or CellShape.Hexahedron ? row : 1);
        }
        return PeriodicCopies.Separate(cells, elements, corners, file);
    }
}
