using System.Runtime.CompilerServices;

namespace MeshHub.Plugins.Cad;

/// <summary>
/// Evaluates a line, conic, plane, cylinder, cone, sphere or torus without asking the worker. In each parameter such a
/// shape is either linear or a sum of 1, cosine and sine, so nine positions determine it exactly.
/// </summary>
internal sealed class ClosedForm
{
    private readonly Axis u, v;
    private readonly Vec3 origin;
    private readonly Vec3[] offsets;

    private ClosedForm(Axis u, Axis v, Vec3[] samples) =>
        (this.u, this.v, origin, offsets) = (u, v, samples[0], Array.ConvertAll(samples, sample => sample - samples[0]));

    /// <summary>Null for any other kind of entity, and for one that turns out to be parametrised in another way.</summary>
    public static ClosedForm? Fit(CadEntity entity, Func<UV[], Vec3[]> evaluate)
    {
        if (entity.Kind is not ("Line" or "Circle" or "Ellipse" or "Plane" or "Cylinder" or "Cone" or "Sphere" or "Torus"))
            return null;
        (UV min, UV max) = (entity.Range[0], entity.Range[1]);
        Axis u = new(entity.Kind is not ("Line" or "Plane"), min.U, max.U - min.U);
        Axis v = new(entity.Kind is "Sphere" or "Torus", min.V, max.V - min.V);
        var at = new UV[12];
        for (int k = 0; k < at.Length; k++)
            at[k] = k < 9 ? new(u.Node(k % 3), v.Node(k / 3))
                : new(min.U + (0.31 * (k - 8) * u.Length), max.V - (0.29 * (k - 8) * v.Length));
        Vec3[] samples = evaluate(at);
        var form = new ClosedForm(u, v, samples);
        double tolerance = 1e-13 * (Box.Of(samples).Diagonal + samples[0].Length);
        return Enumerable.Range(9, 3).All(k => (form.At(at[k]) - samples[k]).Length <= tolerance) ? form : null;
    }

    // Offsets from one sample keep a coordinate that never changes exact.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vec3 At(UV at)
    {
        Vec3 a = u.Weights(at.U), b = v.Weights(at.V);
        Vec3[] p = offsets;
        return origin + ((b.X * ((a.Y * p[1]) + (a.Z * p[2]))) + (b.Y * ((a.X * p[3]) + (a.Y * p[4]) + (a.Z * p[5]))) +
            (b.Z * ((a.X * p[6]) + (a.Y * p[7]) + (a.Z * p[8]))));
    }

    private readonly record struct Axis(bool IsAngle, double Min, double Length)
    {
        public double Node(int k) => Min + (IsAngle ? k * Math.PI / 2 : Math.Min(k, 1) * Length);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vec3 Weights(double t)
        {
            if (!IsAngle)
                return Length > 0 ? new(1 - ((t - Min) / Length), (t - Min) / Length, 0) : new(1, 0, 0);
            (double sin, double cos) = Math.SinCos(t - Min);
            return new((1 + cos - sin) / 2, sin, (1 - cos - sin) / 2);
        }
    }
}
