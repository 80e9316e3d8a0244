namespace MeshHub.Plugins.Discrete;

/// <summary>Moves a curved primitive to the least squares of its distances from points, by Levenberg-Marquardt steps.</summary>
internal static class Fitting
{
    private const int Unknowns = 7, MostSteps = 60;

    /// <summary>The nearest local optimum. It gives up as soon as the steps stop paying.</summary>
    public static Primitive Improve(Primitive shape, ReadOnlySpan<Vec3> points)
    {
        Span<double> system = stackalloc double[Unknowns * (Unknowns + 1)], step = stackalloc double[Unknowns];
        Vec3 pivot = SmallSystems.Mean(points);
        double error = Error(shape, points), damping = 1e-7;
        for (int round = 0, idle = 0; round < MostSteps && idle < 3 && error > 0; round++)
        {
            Linearize(shape, points, pivot, system);
            double before = error;
            for (int attempt = 0; attempt < 6 && error == before; attempt++)
            {
                SmallSystems.Solve(system, step, damping);
                Primitive moved = Moved(shape, pivot, step);
                if (Error(moved, points) is var less && less < error)
                    (shape, error, damping) = (moved, less, damping / 20);
                else
                    damping = Math.Max(10 * damping, 1e-10);
            }
            idle = error == before ? 3 : error > 0.9 * before ? idle + 1 : 0;
        }
        return shape;
    }

    /// <summary>
    /// The fit to the points that agree best. Vertices on a CAD kernel's spline for an intersection are further off than
    /// those inside a face, and would spoil its last digits.
    /// </summary>
    public static Primitive Polish(Primitive shape, Vec3[] points)
    {
        shape = Improve(shape, points);
        for (int round = 0; round < 4 && points.Length >= 4 * shape.Freedom; round++)
        {
            double[] gaps = Array.ConvertAll(points, shape.Gap);
            double limit = 4 * gaps.Order().ElementAt(gaps.Length / 2);
            Vec3[] best = [.. points.Where((_, i) => gaps[i] <= limit)];
            Primitive closer = Improve(shape, best);
            if (best.Length == points.Length || Worst(closer, points) > 3 * gaps.Max())
                break;
            shape = closer;
        }
        return shape;
    }

    /// <summary>The greatest distance; not a number if the shape is none.</summary>
    public static double Worst(Primitive shape, ReadOnlySpan<Vec3> points)
    {
        double worst = 0;
        foreach (Vec3 point in points)
            worst = Math.Max(worst, shape.Gap(point));
        return worst;
    }

    /// <summary>The sum of the squared distances.</summary>
    public static double Error(Primitive shape, ReadOnlySpan<Vec3> points)
    {
        double sum = 0;
        foreach (Vec3 point in points)
            sum += shape.Gap(point) is var gap ? gap * gap : 0;
        return sum;
    }

    // The unknowns are three shifts, two turns about the pivot, the radius, and the tube's radius or the cone's angle.
    private static void Linearize(Primitive shape, ReadOnlySpan<Vec3> points, Vec3 pivot, Span<double> system)
    {
        system.Clear();
        (Vec3 x, Vec3 y) = Primitive.Frame(shape.Axis);
        foreach (Vec3 point in points)
        {
            double distance = shape.Distance(point, out Vec3 normal);
            shape.Profile(point, out Vec3 outward);
            Vec3 moment = shape.Kind == Kind.Sphere ? default : (point - pivot).Cross(normal);
            double last = shape.Kind switch
            {
                Kind.Cylinder => 0,
                Kind.Cone => (point - shape.Origin - (shape.Radius * outward)).Dot(shape.Axis + (shape.Slope * outward)) *
                    normal.Dot(outward),
                _ => 1,
            };
            SmallSystems.Add(system, [normal.Dot(x), normal.Dot(y), shape.IsRuled ? 0 : normal.Dot(shape.Axis), moment.Dot(x),
                moment.Dot(y), shape.Kind == Kind.Sphere ? 0 : normal.Dot(outward), last, distance]);
        }
    }

    private static Primitive Moved(Primitive shape, Vec3 pivot, ReadOnlySpan<double> step)
    {
        (Vec3 x, Vec3 y) = Primitive.Frame(shape.Axis);
        Vec3 half = ((step[3] * x) + (step[4] * y)) / 2;

        // Cayley's form of a rotation.
        Vec3 Change(Vec3 v) => 2 / (1 + half.LengthSquared) * half.Cross(v + half.Cross(v));
        Vec3 shift = (step[0] * x) + (step[1] * y) + (step[2] * shape.Axis);
        return shape with
        {
            Origin = shape.Origin + shift + Change(shape.Origin + shift - pivot),
            Axis = (shape.Axis + Change(shape.Axis)).Normalized(),
            Radius = shape.Radius + step[5],
            Tube = shape.IsRuled ? 0 : shape.Tube + step[6],
            Slope = shape.Kind == Kind.Cone ? Math.Tan(Math.Atan(shape.Slope) + step[6]) : 0,
        };
    }
}
