public sealed record __Name__Options
{
    [Option("The height of the wave.")]
    public double Height { get; init; } = 0.1;
}

// meshhub refine IN OUT --geometry __name__ --__name__-height 0.2
[Geometry("__name__", "The curve y = height sin(pi x).", "__name__")]
public sealed class __Name__Geometry(__Name__Options options) : IGeometryAdapter
{
    public IGeometry Open(string source, Func<Mesh>? mesh, IHostContext context) => new Wave(options.Height);

    // One curve, whose parameter is x.
    private sealed class Wave(double height) : IGeometry
    {
        public IReadOnlyList<GeometryEntity> Entities { get; } =
            [new(1, new(new(0, -Math.Abs(height), 0), new(1, Math.Abs(height), 0)), []) { Name = "wave", Max = new(1) }];

        // The rest of the mesh's boundary stays as it is.
        public bool IsPartial => true;

        public void Evaluate(int entity, ReadOnlySpan<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < parameters.Length; i++)
                positions[i] = At(parameters[i].U);
        }

        public void Project(int entity, ReadOnlySpan<Vec3> points, Span<UV> parameters, Span<Vec3> positions)
        {
            for (int i = 0; i < points.Length; i++)
            {
                // Gauss-Newton steps along the tangent.
                double u = Math.Clamp(points[i].X, 0, 1);
                for (int step = 0; step < 20; step++)
                {
                    var tangent = new Vec3(1, height * Math.PI * Math.Cos(Math.PI * u), 0);
                    u = Math.Clamp(u + ((points[i] - At(u)).Dot(tangent) / tangent.LengthSquared), 0, 1);
                }
                (parameters[i], positions[i]) = (new(u), At(u));
            }
        }

        public void Dispose()
        {
        }

        private Vec3 At(double u) => new(u, height * Math.Sin(Math.PI * u), 0);
    }
}
