namespace MeshHub;

/// <summary>Two steps along a surface that have length 1 and a right angle between them, as a metric measures those.</summary>
internal readonly record struct Cross(Vec3 U, Vec3 W, Metric Metric)
{
    /// <summary>The cross whose first step is as near to a direction as the surface allows.</summary>
    public static Cross Of(in Metric metric, Vec3 normal, Vec3 direction)
    {
        Vec3 u = direction - (direction.Dot(normal) * normal);
        if (!(u.LengthSquared > 1e-12 * direction.LengthSquared))
            u = normal.Cross(Math.Abs(normal.X) < 0.7 ? new(1, 0, 0) : new(0, 1, 0));
        Vec3 w = normal.Cross(metric * u);
        return new(u / Math.Sqrt(metric.Square(u)), w / Math.Sqrt(metric.Square(w)), metric);
    }

    /// <summary>One of the four steps.</summary>
    public Vec3 this[int k] => k == 0 ? U : k == 1 ? W : k == 2 ? -U : -W;

    /// <summary>How many of each step make up a vector.</summary>
    public (double X, double Y) Steps(Vec3 vector) => Metric * vector is var pull ? (pull.Dot(U), pull.Dot(W)) : default;
}

/// <summary>
/// The directions that the edges of quads are to have at each vertex of a mesh of triangles: along the curves at those, along the
/// axes of a stretched metric, and smooth in between. Directions count as equal if they differ by a quarter turn, so it is
/// four times their angles that are averaged (Palacios and Zhang).
/// </summary>
internal sealed class CrossField
{
    private const int Sweeps = 12;

    // How many neighbours the axes of a very stretched metric count for.
    private const double AxisWeight = 12;

    private readonly WorkMesh mesh;
    private Vec3[] directions;

    public CrossField(WorkMesh mesh)
    {
        (this.mesh, directions) = (mesh, new Vec3[mesh.VertexCount]);
        int[] order = FromCurvesInwards();
        Vec3[] normals = Array.ConvertAll(order, NormalAt);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 0; i < order.Length; i++)
                Align(order[i], normals[i]);
        }
    }

    /// <summary>The mean normal of the triangles at a vertex.</summary>
    public Vec3 NormalAt(int vertex)
    {
        Vec3 sum = default;
        foreach (int slot in mesh.Top(vertex))
            sum += mesh.AreaVector(slot >> 2);
        return sum.Normalized();
    }

    /// <summary>The cross at a vertex, on the surface that has a given normal there.</summary>
    public Cross At(int vertex, Vec3 normal) => Cross.Of(mesh.MetricAt(vertex), normal, DirectionAt(vertex, normal));

    /// <summary>Gives a vertex that is new, or has moved, the mean of its neighbours' directions.</summary>
    public void Adopt(int vertex)
    {
        if (vertex >= directions.Length)
            Array.Resize(ref directions, 2 * vertex);
        Align(vertex, NormalAt(vertex));
    }

    private bool IsOnCurve(int vertex) => !mesh.Lower(vertex).Slots.IsEmpty;

    // On a curve its tangent, and at a corner the line that lies best in the surface.
    private Vec3 DirectionAt(int vertex, Vec3 normal)
    {
        Vec3 found = default;
        foreach (int slot in mesh.Lower(vertex))
        {
            Corners line = mesh.Nodes[slot >> 2];
            Vec3 away = (mesh.Points[line.A + line.B - vertex] - mesh.Points[vertex]).Normalized();
            found = mesh.Vertices[vertex].Rank == 1 ? away - found
                : found == default || Math.Abs(away.Dot(normal)) < Math.Abs(found.Dot(normal)) - 1e-9 ? away : found;
        }
        return found != default || vertex >= directions.Length ? found : directions[vertex];
    }

    private void Align(int vertex, Vec3 normal)
    {
        Cross cross = At(vertex, normal);
        double uu = cross.U.LengthSquared, ww = cross.W.LengthSquared;
        (double cosine, double sine) = Doubled((uu - ww) / (uu + ww), 2 * cross.U.Dot(cross.W) / (uu + ww));
        (cosine, sine) = (AxisWeight * cosine, AxisWeight * sine);
        foreach (int slot in mesh.Top(vertex))
        {
            (double x, double y) = cross.Steps(DirectionAt(mesh.Turned(slot).B, normal));
            if ((x * x) + (y * y) is not (> 0 and var square))
                continue;
            (x, y) = Doubled(x, y);
            (x, y) = Doubled(x / square, y / square);
            (cosine, sine) = (cosine + x, sine + y);
        }
        (sine, cosine) = Math.SinCos(Math.Atan2(sine, cosine) / 4);
        directions[vertex] = ((cosine * cross.U) + (sine * cross.W)).Normalized() is { IsFinite: true } mean ? mean : default;
    }

    private static (double X, double Y) Doubled(double x, double y) => ((x * x) - (y * y), 2 * x * y);

    // The vertices that are on no curve, nearest first. A surface without curves starts anywhere.
    private int[] FromCurvesInwards()
    {
        List<int> order = [.. Enumerable.Range(0, mesh.VertexCount).Where(vertex => mesh.IsUsed(vertex) && IsOnCurve(vertex))];
        bool[] met = Arrays.FlagsOf([.. order], mesh.VertexCount);
        for (int i = 0, seed = 0, onCurves = order.Count; ; i++)
        {
            for (; i == order.Count && seed < met.Length; seed++)
                Meet(seed);
            if (i == order.Count)
                return [.. order[onCurves..]];
            foreach (int slot in mesh.Top(order[i]))
                Meet(mesh.Turned(slot).B);
        }

        void Meet(int vertex)
        {
            if (!met[vertex] && (met[vertex] = mesh.IsUsed(vertex)))
                order.Add(vertex);
        }
    }
}
