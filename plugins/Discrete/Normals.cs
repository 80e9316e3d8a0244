namespace MeshHub.Plugins.Discrete;

/// <summary>
/// The normal of the smooth surface at each corner of each triangle, from that corner's side of any crease. It comes from
/// a quadric fitted to the two rings of vertices around, which also holds at a crease, where a mean of face normals leans
/// inwards. A plane stays a plane up to its last vertex, and the tip of a cone has no normal. Beside a recognised
/// surface the normal is that surface's.
/// </summary>
internal sealed class Normals
{
    // Faces are coplanar within what single precision keeps. A fit may turn the mean normal by 25 degrees.
    private const double Coplanar = 1 - 1e-9, Plausible = 0.9;
    private const int MostNeighbours = 200;

    private readonly Facets facets;
    private readonly Creasing features;
    private readonly Recognition surfaces;
    private readonly Vec3[] faces, normals;
    private readonly int[] fanOf;
    private readonly IndexLists fans;

    public Normals(Facets facets, Creasing features, Recognition surfaces)
    {
        (this.facets, this.features, this.surfaces) = (facets, features, surfaces);
        faces = [.. Enumerable.Range(0, facets.Count).Select(facets.Normal)];
        fanOf = FindFans();
        fans = IndexLists.ByKey(fanOf, fanOf.Length);
        IsFlat = [.. Enumerable.Range(0, facets.Count).Select(triangle => surfaces[triangle] is { Kind: Kind.Plane })];
        for (int fan = 0; fan < fans.Count; fan++)
        {
            foreach (int corner in IsInsidePlane(fans[fan]) ? fans[fan] : default)
                IsFlat[corner / 3] |= surfaces.IndexOf(corner / 3) < 0;
        }
        normals = new Vec3[fanOf.Length];
        Work.ForRanges(fans.Count, (start, end) =>
        {
            for (int fan = start; fan < end; fan++)
                normals[fan] = fans[fan].IsEmpty ? default : Estimate(fans[fan]);
        });
    }

    /// <summary>For each triangle, whether it is part of a plane.</summary>
    public bool[] IsFlat { get; }

    /// <summary>The unit normal at a corner, or zero where there is none.</summary>
    public Vec3 this[int corner] => normals[fanOf[corner]];

    // A fan is the corners at one point that no crease separates.
    private int[] FindFans()
    {
        int[] t = facets.Triangles;
        var sets = new DisjointSets(t.Length);
        var first = new EdgeMap();
        for (int corner = 0; corner < t.Length; corner++)
        {
            int next = Facets.Next(corner);
            if (first[t[corner], t[next]] is not (>= 0 and var other))
            {
                first[t[corner], t[next]] = corner;
            }
            else if (!features.IsCrease(t[corner], t[next]) && t[other] == t[next])
            {
                sets.Join(corner, Facets.Next(other));
                sets.Join(next, other);
            }
        }
        return [.. Enumerable.Range(0, t.Length).Select(sets.Find)];
    }

    private bool IsClosed(ReadOnlySpan<int> fan)
    {
        foreach (int corner in fan)
        {
            if (features.IsCrease(facets.Triangles[corner], facets.Triangles[Facets.Next(corner)]))
                return false;
        }
        return true;
    }

    // Two coplanar triangles may be one facet of a cylinder. Three at a vertex are not.
    private bool IsInsidePlane(ReadOnlySpan<int> fan)
    {
        foreach (int corner in fan)
        {
            if (faces[corner / 3].Dot(faces[fan[0] / 3]) < Coplanar)
                return false;
        }
        return fan.Length >= 3;
    }

    private Vec3 Estimate(ReadOnlySpan<int> fan)
    {
        Vec3 origin = facets.At(fan[0]), mean = default, plane = default, curved = default;
        if (features.IsCorner[facets.Triangles[fan[0]]] && IsClosed(fan))
            return default;
        foreach (int corner in fan)
        {
            mean += facets.Angle(corner) * faces[corner / 3];
            if (surfaces[corner / 3] is { } shape && !shape.IsApex(origin, facets.Longest(corner / 3)))
                curved += shape.Normal(origin) is var normal && normal.Dot(faces[corner / 3]) < 0 ? -normal : normal;
            plane += IsFlat[corner / 3] ? faces[corner / 3] : default;
        }
        if (plane != default || curved != default)
            return (plane != default ? plane : curved).Normalized();
        mean = mean.Normalized();
        return Fit(origin, mean, Neighbours(fan, mean)) is var fitted && fitted.Dot(mean) > Plausible ? fitted : mean;
    }

    private HashSet<int> Neighbours(ReadOnlySpan<int> fan, Vec3 normal)
    {
        HashSet<int> points = [], rings = [];
        foreach (int corner in fan)
        {
            rings.Add(fanOf[Facets.Next(corner)]);
            rings.Add(fanOf[Facets.Next(Facets.Next(corner))]);
        }
        foreach (int ring in rings)
        {
            points.Add(facets.Triangles[fans[ring][0]]);
            foreach (int corner in fans[ring].Length < MostNeighbours ? fans[ring] : default)
            {
                if (IsFlat[corner / 3] || faces[corner / 3].Dot(normal) < 0.3)
                    continue;
                points.Add(facets.Triangles[Facets.Next(corner)]);
                points.Add(facets.Triangles[Facets.Next(Facets.Next(corner))]);
            }
        }
        points.Remove(facets.Triangles[fan[0]]);
        return points;
    }

    // The quadric z = ax + by + cx² + dy² + exy + fz², by least squares. With the last term it is exact for a sphere or a
    // cylinder once z is the normal, so the fit is repeated about its own result. Near points count most.
    private Vec3 Fit(Vec3 origin, Vec3 normal, HashSet<int> points)
    {
        const int n = 6;
        Span<double> system = stackalloc double[n * (n + 1)];
        Vec3[] offsets = [.. points.Select(point => facets.Points[point] - origin)];
        Array.Sort(offsets, Vec3.Compare);
        double size = offsets.Average(offset => offset.Length);
        for (int round = 0; round < 3; round++)
        {
            Vec3 e1 = normal.Cross(Math.Abs(normal.X) < 0.6 ? new(1, 0, 0) : new(0, 1, 0)).Normalized(), e2 = normal.Cross(e1);
            system.Clear();
            foreach (Vec3 offset in offsets)
            {
                double x = offset.Dot(e1) / size, y = offset.Dot(e2) / size, z = offset.Dot(normal) / size;
                double squared = offset.LengthSquared / (size * size), weight = 1 / ((squared * squared) + 1e-4);
                ReadOnlySpan<double> row = [x * x, y * y, Math.Sqrt(2) * x * y, z * z, x, y, z];
                for (int i = 0; i < system.Length; i++)
                    system[i] += weight * row[i / (n + 1)] * row[i % (n + 1)];
            }

            // Where the points leave a coefficient open, the surface is taken to be flat in it.
            for (int i = 0; i < n; i++)
                system[i * (n + 2)] += (i < 4 ? 1e-5 : 1e-9) * offsets.Length;
            for (int pivot = 0; pivot < n; pivot++)
            {
                for (int i = 0; i < n; i++)
                {
                    double factor = i == pivot ? 0 : system[(i * (n + 1)) + pivot] / system[pivot * (n + 2)];
                    for (int k = pivot; k <= n; k++)
                        system[(i * (n + 1)) + k] -= factor * system[(pivot * (n + 1)) + k];
                }
            }
            double a = system[(4 * (n + 1)) + n] / system[4 * (n + 2)], b = system[(5 * (n + 1)) + n] / system[5 * (n + 2)];
            normal = (normal - (a * e1) - (b * e2)).Normalized();
        }
        return normal;
    }
}
