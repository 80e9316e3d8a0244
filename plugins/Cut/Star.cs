namespace MeshHub.Plugins.Cut;

/// <summary>
/// The triangles or tetrahedra at one point as they are now, and how good they would be with that point elsewhere.
/// </summary>
internal sealed class Star
{
    private readonly int[] corners;
    private readonly Vec3[] positions, ups;
    private readonly int width;

    public Star(LocalEditor editor, int point, int dimension)
    {
        (corners, width, Position) = (editor.CellsAt(point), dimension + 1, editor.Position(point));
        positions = Array.ConvertAll(corners, editor.Position);
        Count = corners.Length / width;
        ups = new Vec3[dimension == 2 ? Count : 0];
        for (int cell = 0; cell < ups.Length; cell++)
            ups[cell] = Simplex.AreaVector(positions[3 * cell], positions[(3 * cell) + 1], positions[(3 * cell) + 2]);
    }

    public Vec3 Position { get; }

    public int Count { get; }

    /// <summary>The corners of a cell, the point first.</summary>
    public ReadOnlySpan<int> this[int cell] => corners.AsSpan(cell * width, width);

    /// <summary>The quality of a cell with one of its corners at a position.</summary>
    public double Quality(int cell, Vec3 at, int corner = 0)
    {
        Span<Vec3> x = stackalloc Vec3[4];
        positions.AsSpan(cell * width, width).CopyTo(x);
        x[corner] = at;
        return width == 3 ? CellQuality.Of(CellShape.Triangle, x, [0, 1, 2], ups[cell])
            : CellQuality.Of(CellShape.Tetrahedron, x, [0, 1, 2, 3], default);
    }

    /// <summary>The least quality with the point at a position, among the cells that do not have another point.</summary>
    public double Least(Vec3 at, int without = -1)
    {
        double least = 1;
        for (int cell = 0; cell < Count && least > 0; cell++)
            least = this[cell].Contains(without) ? least : Math.Min(least, Quality(cell, at));
        return least;
    }

    /// <summary>A smooth stand-in for the badness of the worst cell, which moving the point is to lower.</summary>
    public double Cost(Vec3 at)
    {
        double sum = 0;
        for (int cell = 0; cell < Count; cell++)
        {
            double quality = Quality(cell, at), cube = quality * quality * quality;
            if (!(quality > 0))
                return double.PositiveInfinity;
            sum += 1 / (cube * cube);
        }
        return sum;
    }

    /// <summary>The cells below a quality, the worst first.</summary>
    public IEnumerable<int> Below(double quality) => Enumerable.Range(0, Count)
        .Select(cell => (Cell: cell, Quality: Quality(cell, Position))).Where(entry => entry.Quality < quality)
        .OrderBy(entry => entry.Quality).Select(entry => entry.Cell);

    /// <summary>The cells that have another point too.</summary>
    public int[] With(int other) => [.. Enumerable.Range(0, Count).Where(cell => this[cell].Contains(other))];
}
