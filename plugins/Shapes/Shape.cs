namespace MeshHub.Plugins.Shapes;

/// <summary>A curve or surface given by formulas in a frame of its own, whose z is the shape's axis.</summary>
internal abstract class Shape
{
    private readonly Vec3 origin, x, y, z;

    protected Shape(Vec3 origin, Vec3 axis)
    {
        (this.origin, z) = (origin, axis.Normalized());
        y = z.Cross(Math.Abs(z.X) < 0.9 ? new(1, 0, 0) : new(0, 1, 0)).Normalized();
        x = y.Cross(z);
    }

    public static Box Everywhere { get; } =
        new(new Vec3(1, 1, 1) * double.NegativeInfinity, new Vec3(1, 1, 1) * double.PositiveInfinity);

    /// <summary>Its dimension, box and parameters.</summary>
    public abstract GeometryEntity Entity { get; }

    public Vec3 At(UV at) => origin + Turn(Local(at));

    /// <summary>The parameters of the closest point.</summary>
    public UV Closest(Vec3 point) => point - origin is var p ? ClosestLocal(new(p.Dot(x), p.Dot(y), p.Dot(z))) : default;

    /// <summary>The part of a vector that points away from the shape at a place: not along it.</summary>
    public Vec3 Across(UV at, Vec3 vector) => Turn(Direction(at)) is var unit && Entity.Dimension == 2
        ? vector.Dot(unit) * unit
        : vector - (vector.Dot(unit) * unit);

    protected abstract Vec3 Local(UV at);

    protected abstract UV ClosestLocal(Vec3 p);

    /// <summary>The unit normal of a surface, or tangent of a curve.</summary>
    protected abstract Vec3 Direction(UV at);

    protected static Vec3 Revolve(double angle, double radius, double height) =>
        new(radius * Math.Cos(angle), radius * Math.Sin(angle), height);

    protected static double Angle(Vec3 p) => Math.Atan2(p.Y, p.X);

    protected static double Radius(Vec3 p) => double.Hypot(p.X, p.Y);

    /// <summary>
    /// An entity whose first parameter is the angle round the axis, and that lies within a distance of the origin.
    /// </summary>
    protected GeometryEntity Round(int dimension, double extent, double minV, double maxV, double periodV = 0) =>
        new(dimension, new Box(origin, origin).Grown(extent), default)
        {
            Min = new(-Math.PI, minV),
            Max = new(Math.PI, maxV),
            Period = new(Math.Tau, periodV),
        };

    private Vec3 Turn(Vec3 p) => (p.X * x) + (p.Y * y) + (p.Z * z);
}

internal sealed class Line(Vec3 point, Vec3 direction) : Shape(point, direction)
{
    public override GeometryEntity Entity { get; } = new(1, Everywhere, default);

    protected override Vec3 Local(UV at) => new(0, 0, at.U);

    protected override UV ClosestLocal(Vec3 p) => new(p.Z);

    protected override Vec3 Direction(UV at) => new(0, 0, 1);
}

internal sealed class Circle(Vec3 center, Vec3 normal, double radius) : Shape(center, normal)
{
    public override GeometryEntity Entity => field ??= Round(1, radius, 0, 0);

    protected override Vec3 Local(UV at) => Revolve(at.U, radius, 0);

    protected override UV ClosestLocal(Vec3 p) => new(Angle(p));

    protected override Vec3 Direction(UV at) => Revolve(at.U + (Math.PI / 2), 1, 0);
}

internal sealed class Plane(Vec3 point, Vec3 normal) : Shape(point, normal)
{
    public override GeometryEntity Entity { get; } = new(2, Everywhere, default);

    protected override Vec3 Local(UV at) => new(at.U, at.V, 0);

    protected override UV ClosestLocal(Vec3 p) => new(p.X, p.Y);

    protected override Vec3 Direction(UV at) => new(0, 0, 1);
}

internal sealed class Cylinder(Vec3 center, Vec3 axis, double radius) : Shape(center, axis)
{
    public override GeometryEntity Entity => field ??= Round(2, double.PositiveInfinity, 0, 0);

    protected override Vec3 Local(UV at) => Revolve(at.U, radius, at.V);

    protected override UV ClosestLocal(Vec3 p) => new(Angle(p), p.Z);

    protected override Vec3 Direction(UV at) => Revolve(at.U, 1, 0);
}

/// <summary>One nappe, which opens along the axis. V is the distance from the apex.</summary>
internal sealed class Cone(Vec3 apex, Vec3 axis, double halfAngle) : Shape(apex, axis)
{
    private readonly double sin = Math.Sin(halfAngle), cos = Math.Cos(halfAngle);

    public override GeometryEntity Entity => field ??= Round(2, double.PositiveInfinity, 0, double.PositiveInfinity);

    protected override Vec3 Local(UV at) => Revolve(at.U, at.V * sin, at.V * cos);

    protected override UV ClosestLocal(Vec3 p) => new(Angle(p), Math.Max((Radius(p) * sin) + (p.Z * cos), 0));

    protected override Vec3 Direction(UV at) => Revolve(at.U, cos, -sin);
}

/// <summary>A circle of radius <paramref name="tube"/> revolved about the axis. With no major radius it is a sphere.</summary>
internal sealed class Torus(Vec3 center, Vec3 axis, double major, double tube) : Shape(center, axis)
{
    public override GeometryEntity Entity =>
        field ??= major > 0 ? Round(2, major + tube, -Math.PI, Math.PI, Math.Tau) : Round(2, tube, -Math.PI / 2, Math.PI / 2);

    protected override Vec3 Local(UV at) => Revolve(at.U, major + (tube * Math.Cos(at.V)), tube * Math.Sin(at.V));

    protected override UV ClosestLocal(Vec3 p) => new(Angle(p), Math.Atan2(p.Z, Radius(p) - major));

    protected override Vec3 Direction(UV at) => Revolve(at.U, Math.Cos(at.V), Math.Sin(at.V));
}

/// <summary>A cone's apex, which must not slide.</summary>
internal sealed class Apex(Vec3 point) : Shape(point, new(0, 0, 1))
{
    public override GeometryEntity Entity => field ??= new(0, new(At(default), At(default)), default);

    protected override Vec3 Local(UV at) => default;

    protected override UV ClosestLocal(Vec3 p) => default;

    protected override Vec3 Direction(UV at) => default;
}
