namespace MeshHub.Cli;

/// <summary>A total length, area or volume.</summary>
internal readonly record struct Extent(int Dimension, double Value)
{
    public string Noun => Dimension switch { 1 => "length", 2 => "area", _ => "volume" };
}

/// <summary>Measures a mesh and its groups by their members of highest dimension. Points have no extent.</summary>
internal sealed class Extents(Mesh mesh)
{
    private readonly double[] measures = mesh.Measures();

    public Extent? OfMesh() => Total(mesh.Cells.OfDimension(mesh.Dimension), 0, (_, cell) => measures[cell]);

    public Extent? Of(Group group) => group.Kind switch
    {
        GroupKind.Cells => Total(group.Members, 0, (_, cell) => measures[cell]),
        GroupKind.Sides => Total(group.Members, 1, (i, cell) => mesh.Cells.Side(cell, group.Sides[i], stackalloc int[4]) switch
        {
            [var a, var b] => (mesh.Points[a] - mesh.Points[b]).Length,
            var face => CellMeasures.AreaVector(mesh.Points, face).Length,
        }),
        _ => null,
    };

    private Extent? Total(ReadOnlyArray<int> cells, int dimensionsDown, Func<int, int, double> measure)
    {
        double[] sums = new double[4];
        int highest = 0;
        for (int i = 0; i < cells.Length; i++)
        {
            if (mesh.Cells.TypeOf(cells[i]).Dimension - dimensionsDown is not (> 0 and var dimension))
                continue;
            sums[dimension] += measure(i, cells[i]);
            highest = Math.Max(highest, dimension);
        }
        return highest > 0 ? new(highest, sums[highest]) : null;
    }
}
