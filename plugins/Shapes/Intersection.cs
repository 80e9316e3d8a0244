namespace MeshHub.Plugins.Shapes;

/// <summary>Where several shapes meet: a curve or some points. A place on it is named by the first shape's parameters.</summary>
internal static class Intersection
{
    private const int MostSteps = 60;

    /// <summary>A point of all the shapes near the given one, by Gauss-Newton steps; null where they do not meet.</summary>
    public static UV? Closest(Shape[] shapes, Vec3 point, double size)
    {
        double tolerance = (1e-15 * size) + (4e-16 * point.Length), worst = 0;
        for (int step = 0; step < MostSteps; step++)
        {
            // The damping makes the step the shortest one, where the shapes leave a direction free.
            const double damping = 1e-9;
            Vec3 a = new(damping, 0, 0), b = new(0, damping, 0), c = new(0, 0, damping), right = default;
            worst = 0;
            foreach (Shape shape in shapes)
            {
                UV at = shape.Closest(point);
                Vec3 way = shape.At(at) - point;
                (a, b, c) = (a + shape.Across(at, new(1, 0, 0)), b + shape.Across(at, new(0, 1, 0)),
                    c + shape.Across(at, new(0, 0, 1)));
                (right, worst) = (right + way, Math.Max(worst, way.Length));
            }
            if (!(worst > tolerance))
                break;
            Vec3 move = new Vec3(right.Dot(b.Cross(c)), right.Dot(c.Cross(a)), right.Dot(a.Cross(b))) / a.Dot(b.Cross(c));
            if (!move.IsFinite)
                break;
            point += move.Length > size ? move * (size / move.Length) : move;
        }
        return worst <= (1e-7 * size) + tolerance ? shapes[0].Closest(point) : null;
    }
}
