using System.Globalization;

namespace MeshHub;

/// <summary>The shape of a cell, whatever its order.</summary>
public enum CellShape : byte
{
    /// <summary>One point.</summary>
    Vertex,
    /// <summary>Two corners.</summary>
    Line,
    /// <summary>Three corners.</summary>
    Triangle,
    /// <summary>Four corners in a loop.</summary>
    Quad,
    /// <summary>Any number of corners in a loop.</summary>
    Polygon,
    /// <summary>A triangle that runs anticlockwise seen from the fourth corner.</summary>
    Tetrahedron,
    /// <summary>A quad that runs anticlockwise seen from the apex, then the apex.</summary>
    Pyramid,
    /// <summary>A triangle that runs anticlockwise seen from the top, then the top triangle.</summary>
    Wedge,
    /// <summary>A quad that runs anticlockwise seen from the top, then the top quad.</summary>
    Hexahedron,
    /// <summary>Any solid given by its faces.</summary>
    Polyhedron,
}

/// <summary>
/// A shape and its nodes. Corners come first; the rest follow VTK's order: that of its quadratic cells at order 2, and
/// that of its Lagrange cells above.
/// </summary>
/// <param name="Shape">The shape.</param>
/// <param name="Order">The polynomial order: each edge has this many intervals.</param>
/// <param name="Serendipity">Whether face and interior nodes are left out. False where the complete cell has none.</param>
public readonly record struct CellType(CellShape Shape, int Order = 1, bool Serendipity = false)
{
    /// <summary>0 for a vertex, up to 3 for a solid.</summary>
    public int Dimension => Shape >= CellShape.Tetrahedron ? 3 : Shape >= CellShape.Triangle ? 2 : (int)Shape;

    /// <summary>Whether the shape is a vertex, line, triangle or tetrahedron.</summary>
    public bool IsSimplex => Shape is <= CellShape.Triangle or CellShape.Tetrahedron;

    /// <summary>The number of corners; 0 for polygons and polyhedra, where it varies.</summary>
    public int CornerCount => ((ReadOnlySpan<byte>)[1, 2, 3, 4, 0, 4, 5, 6, 8, 0])[(int)Shape];

    /// <summary>The number of nodes; 0 for polygons and polyhedra, where it varies.</summary>
    public int NodeCount => Order == 1 ? CornerCount : HighOrderNodeCount(Order + 1);

    /// <summary>A linear cell of that shape.</summary>
    public static implicit operator CellType(CellShape shape) => new(shape);

    /// <summary>
    /// Whether shape, order and serendipity agree. Written out, since the generated form is slow until it is recompiled.
    /// </summary>
    public bool Equals(CellType other) => Shape == other.Shape && Order == other.Order && Serendipity == other.Serendipity;

    /// <inheritdoc/>
    public override int GetHashCode() => (Order << 5) + ((int)Shape << 1) + (Serendipity ? 1 : 0);

    /// <summary>The name users see: "triangle", or with the node count above order 1, "tetrahedron10".</summary>
    public override string ToString() =>
        Shape.ToString().ToLowerInvariant() + (Order > 1 ? NodeCount.ToString(CultureInfo.InvariantCulture) : "");

    private int HighOrderNodeCount(int n) => Shape switch
    {
        _ when Serendipity => CornerCount + (ReferenceCell.Edges(Shape).Length / 2 * (n - 2)),
        CellShape.Line => n,
        CellShape.Triangle => n * (n + 1) / 2,
        CellShape.Quad => n * n,
        CellShape.Tetrahedron => n * (n + 1) * (n + 2) / 6,
        CellShape.Pyramid => n * (n + 1) * ((2 * n) + 1) / 6,
        CellShape.Wedge => n * n * (n + 1) / 2,
        CellShape.Hexahedron => n * n * n,
        _ => CornerCount,
    };
}
