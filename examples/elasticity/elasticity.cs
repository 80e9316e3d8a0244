// A one-file plugin that solves plane stress with linear triangles. It stands in for a real solver, which a pipeline would
// call with 'exec'.

public sealed record ElasticityOptions
{
    [Option("A group of boundary lines that cannot move along x. May be repeated.")]
    public required string[] FixX { get; init; }

    [Option("A group of boundary lines that cannot move along y. May be repeated.")]
    public required string[] FixY { get; init; }

    [Option("The group of boundary lines that the pressure acts on.")]
    public required string Load { get; init; }

    [Option("The pressure; a negative one pulls.")]
    public double Pressure { get; init; } = 1;

    [Option("Young's modulus.", Min = 1e-30)]
    public double Young { get; init; } = 1000;

    [Option("Poisson's ratio.", Min = 0, Max = 0.499)]
    public double Poisson { get; init; } = 0.3;
}

[Stage("elasticity", "Solve plane stress on triangles, and write the fields displacement, stress and von_mises.")]
public sealed class ElasticityStage(ElasticityOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        int[] cells = mesh.Cells.OfDimension(2);
        if (mesh.Dimension != 2 || cells.Any(cell => mesh.Cells[cell].Length != 3) || mesh.Points.Any(point => point.Z != 0))
            throw new MeshHubException("elasticity needs linear triangles in the plane z = 0");
        Triangle[] triangles = [.. cells.Select(cell => new Triangle(mesh, cell))];

        double[] displacement = Solve(triangles, Forces(mesh, triangles), Held(mesh));
        Vec3[] stresses = [.. triangles.Select(triangle => Stress(triangle.Strain(displacement)))];

        context.Note("energy", triangles.Select((triangle, i) => triangle.Area * Energy(stresses[i])).Sum());
        double[] vectors = [.. displacement.Chunk(2).SelectMany(move => new[] { move[0], move[1], 0 })];
        return mesh
            .WithField(Field.Real("displacement", FieldLocation.Point, vectors, components: 3))
            .WithField(OnCells("stress", 6, s => [s.X, s.Y, 0, s.Z, 0, 0]))
            .WithField(OnCells("von_mises", 1, s => [VonMises(s)]));

        // A cell field has a row for the boundary lines too.
        Field OnCells(string name, int width, Func<Vec3, double[]> row)
        {
            double[] values = [.. Enumerable.Repeat(double.NaN, mesh.Cells.Count * width)];
            for (int i = 0; i < cells.Length; i++)
                row(stresses[i]).CopyTo(values, cells[i] * width);
            return Field.Real(name, FieldLocation.Cell, values, width);
        }
    }

    // Unknown 2p is the motion of point p along x, and 2p + 1 along y.
    private bool[] Held(Mesh mesh)
    {
        bool[] held = new bool[2 * mesh.Points.Length];
        foreach ((int axis, string[] groups) in new[] { (0, options.FixX), (1, options.FixY) })
        {
            foreach ((int a, int b) in groups.SelectMany(group => Lines(mesh, group)))
                held[(2 * a) + axis] = held[(2 * b) + axis] = true;
        }
        return held;
    }

    private double[] Forces(Mesh mesh, Triangle[] triangles)
    {
        HashSet<(int, int)> loaded = [.. Lines(mesh, options.Load)];
        double[] forces = new double[2 * mesh.Points.Length];
        foreach (Triangle triangle in triangles)
        {
            for (int k = 0; k < 3; k++)
            {
                (int a, int b) = (triangle.Corners[(k + 1) % 3], triangle.Corners[(k + 2) % 3]);
                if (!loaded.Contains((a, b)) && !loaded.Contains((b, a)))
                    continue;

                // The gradient of the opposite corner points inwards, and times the area it is half the side's length.
                Vec3 half = options.Pressure * triangle.Area * triangle.Gradients[k];
                Add(forces, a, half);
                Add(forces, b, half);
            }
        }
        return forces;
    }

    private static IEnumerable<(int, int)> Lines(Mesh mesh, string name) => mesh.GroupsNamed(name).SelectMany(group =>
        group.Members.Select(cell => group.Kind == GroupKind.Cells && mesh.Cells[cell] is [var a, var b]
            ? (a, b)
            : throw new MeshHubException($"elasticity: the group '{name}' must hold boundary lines")));

    // Conjugate gradients, with the stiffness applied triangle by triangle and never stored.
    private double[] Solve(Triangle[] triangles, double[] forces, bool[] held)
    {
        double[] solution = new double[forces.Length], residual = [.. forces.Select((force, i) => held[i] ? 0 : force)];
        double[] direction = [.. residual], pushed = new double[forces.Length];
        double squared = Dot(residual, residual), goal = 1e-18 * squared;
        for (int step = 0; !(squared <= goal); step++)
        {
            Work.ThrowIfCancelled();
            if (step > 1000 + (10 * forces.Length))
                throw new MeshHubException("elasticity found no equilibrium; is the part held along both axes?");
            ApplyStiffness(triangles, direction, pushed);
            double length = squared / Dot(direction, pushed), previous = squared;
            for (int i = 0; i < forces.Length; i++)
            {
                solution[i] += length * direction[i];
                residual[i] -= held[i] ? 0 : length * pushed[i];
            }
            squared = Dot(residual, residual);
            for (int i = 0; i < forces.Length; i++)
                direction[i] = residual[i] + (squared / previous * direction[i]);
        }
        return solution;
    }

    private void ApplyStiffness(Triangle[] triangles, double[] displacement, double[] forces)
    {
        Array.Clear(forces);
        foreach (Triangle triangle in triangles)
        {
            Vec3 s = triangle.Area * Stress(triangle.Strain(displacement));
            for (int k = 0; k < 3; k++)
            {
                Vec3 g = triangle.Gradients[k];
                Add(forces, triangle.Corners[k], new((s.X * g.X) + (s.Z * g.Y), (s.Y * g.Y) + (s.Z * g.X), 0));
            }
        }
    }

    // Strains and stresses are held as (xx, yy, xy).
    private Vec3 Stress(Vec3 strain)
    {
        double nu = options.Poisson;
        return options.Young / (1 - (nu * nu)) *
            new Vec3(strain.X + (nu * strain.Y), strain.Y + (nu * strain.X), (1 - nu) / 2 * strain.Z);
    }

    private double Energy(Vec3 s) =>
        ((s.X * s.X) + (s.Y * s.Y) - (2 * options.Poisson * s.X * s.Y) + (2 * (1 + options.Poisson) * s.Z * s.Z)) / options.Young;

    private static double VonMises(Vec3 s) => Math.Sqrt((s.X * s.X) + (s.Y * s.Y) - (s.X * s.Y) + (3 * s.Z * s.Z));

    private static void Add(double[] forces, int point, Vec3 force)
    {
        forces[2 * point] += force.X;
        forces[(2 * point) + 1] += force.Y;
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private sealed class Triangle
    {
        public Triangle(Mesh mesh, int cell)
        {
            Corners = mesh.Cells[cell].ToArray();
            Vec3[] at = [.. Corners.Select(point => mesh.Points[point])];
            double doubled = (at[1] - at[0]).Cross(at[2] - at[0]).Z;
            Area = Math.Abs(doubled) / 2;
            Gradients =
                [.. Enumerable.Range(0, 3).Select(k => new Vec3(0, 0, 1).Cross(at[(k + 2) % 3] - at[(k + 1) % 3]) / doubled)];
        }

        public int[] Corners { get; }

        public double Area { get; }

        /// <summary>Of the function that is 1 at each corner and 0 at the other two.</summary>
        public Vec3[] Gradients { get; }

        public Vec3 Strain(double[] displacement)
        {
            Vec3 strain = default;
            for (int k = 0; k < 3; k++)
            {
                (double u, double v, Vec3 g) = (displacement[2 * Corners[k]], displacement[(2 * Corners[k]) + 1], Gradients[k]);
                strain += new Vec3(g.X * u, g.Y * v, (g.Y * u) + (g.X * v));
            }
            return strain;
        }
    }
}
