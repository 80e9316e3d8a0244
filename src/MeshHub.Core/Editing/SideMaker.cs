using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Makes a cell out of a side of another, with its high-order nodes. For one thread.</summary>
internal sealed class SideMaker(CellList cells)
{
    private readonly List<int> nodes = [];

    public NodeMaps Maps { get; } = new();

    /// <summary>The nodes of the side, facing outwards, valid until the next call.</summary>
    public Span<int> Make(int cell, int side, out CellType type)
    {
        CellType own = cells.TypeOf(cell);
        nodes.Clear();
        if (own.Order > 1)
        {
            ReadOnlySpan<int> all = cells[cell];
            (type, int[] positions) = Maps.OfSide(own, side);
            foreach (int position in positions)
                nodes.Add(all[position]);
            return CollectionsMarshal.AsSpan(nodes);
        }

        // A collapsed hexahedron has a triangle where one of its quads repeats a corner.
        ReadOnlySpan<int> corners = cells.Side(cell, side, stackalloc int[16]);
        for (int k = 0; k < corners.Length; k++)
        {
            if (corners[k] != corners[(k + 1) % corners.Length] || nodes.Count + corners.Length - k <= own.Dimension)
                nodes.Add(corners[k]);
        }
        type = ReferenceCell.SideShape(nodes.Count);
        return CollectionsMarshal.AsSpan(nodes);
    }
}
