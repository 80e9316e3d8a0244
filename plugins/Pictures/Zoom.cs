namespace MeshHub.Plugins.Pictures;

/// <summary>The part of space that a zoom shows.</summary>
/// <param name="Box">Its bounds.</param>
/// <param name="IsBall">Whether it is the ball within them, which is as wide from every side.</param>
/// <param name="IsEmpty">Whether no cell reaches into it.</param>
internal sealed record Region(Box Box, bool IsBall, bool IsEmpty)
{
    /// <summary>Half its width along a unit vector.</summary>
    public double Reach(Vec3 direction) => (IsBall ? Box.Max.X - Box.Min.X
        : (Box.Max - Box.Min).Dot(Vec3.Max(direction, -direction))) / 2;
}

/// <summary>A zoom as the user wrote it: a point, and after a colon a radius or the opposite corner of a box.</summary>
internal sealed record Zoom(double[] Point, double[] Second)
{
    // A point alone is shown with about this many cells on each side.
    private const double CellsAround = 6;

    public static Zoom? Parse(string text) =>
        Array.ConvertAll(text.Split(':'), part => Array.ConvertAll(part.Split(','), Words.Number)) switch
        {
            var parts when !parts.All(part => part.All(double.IsFinite)) || parts[0].Length is not (2 or 3) => null,
            [var point] => new(point, []),
            [var point, [> 0] radius] => new(point, radius),
            [var corner, var other] when corner.Length == other.Length && !corner.SequenceEqual(other) => new(corner, other),
            _ => null,
        };

    /// <summary>Without a z, a point is halfway up the mesh, and a box takes in all of its height.</summary>
    public Region On(Mesh mesh)
    {
        Box all = mesh.Points.IsEmpty ? default : Box.Of(mesh.Points), box;
        static Vec3 At(double[] x, double z) => new(x[0], x[1], x.Length > 2 ? x[2] : z);
        if (Second.Length > 1)
        {
            box = Box.Of([At(Point, all.Min.Z), At(Second, all.Max.Z)]);
        }
        else
        {
            Vec3 center = At(Point, all.Center.Z);
            box = new Box(center, center).Grown(Second is [var radius] ? radius : RadiusAt(mesh, center, all.Diagonal / 2));
        }
        bool isMet = mesh.Cells.Count == 0
            ? mesh.Points.Any(point => box.DistanceSquared(point) == 0)
            : Enumerable.Range(0, mesh.Cells.Count).Any(cell => Box.Of(mesh.Points, mesh.Cells[cell]).Meets(box));
        return new(box, IsBall: Second.Length < 2, IsEmpty: !isMet);
    }

    private static double RadiusAt(Mesh mesh, Vec3 point, double most)
    {
        (double least, int nearest) = (double.PositiveInfinity, -1);
        foreach (int cell in mesh.Dimension > 0 ? mesh.Cells.OfDimension(mesh.Dimension) : [])
        {
            if ((mesh.Center(cell) - point).LengthSquared is var distance && distance < least)
                (least, nearest) = (distance, cell);
        }
        double radius = nearest < 0 ? 0 : Math.Min(CellsAround * mesh.LongestEdge(nearest), most / 2);
        return radius > 0 ? radius : most > 0 ? most / 10 : 1;
    }
}
