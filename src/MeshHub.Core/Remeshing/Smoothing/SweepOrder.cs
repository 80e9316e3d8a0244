namespace MeshHub;

/// <summary>The points of a mesh along a space-filling curve, which is the order that they move in.</summary>
internal sealed class SweepOrder
{
    public SweepOrder(Mesh mesh)
    {
        Points = MortonCurve.Order(mesh.Points);
        Places = Arrays.Invert(Points, Points.Length);
        Balls = Balls.BlockOf(mesh.Cells) is { } block ? new(block, Places) : null;
    }

    public int[] Points { get; }

    /// <summary>The place of each point among the <see cref="Points"/>.</summary>
    public int[] Places { get; }

    /// <summary>Null unless all solids are tetrahedra of one order.</summary>
    public Balls? Balls { get; }
}
