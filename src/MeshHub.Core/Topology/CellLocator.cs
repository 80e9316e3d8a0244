using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Finds the cell that holds a position, or the nearest one, with interpolation weights. Safe for many threads.
/// </summary>
public sealed class CellLocator
{
    private readonly Mesh mesh;
    private readonly ReadOnlyArray<int> cells;
    private readonly BoxTree tree;
    private readonly Func<int, Vec3, double> distanceSquared, zeroIfInside;

    /// <summary>Prepares to search the given cells of a mesh.</summary>
    public CellLocator(Mesh mesh, ReadOnlyArray<int> cells)
    {
        (this.mesh, this.cells) = (mesh, cells);
        tree = new(cells.Length, i => Box.Of(mesh.Points, mesh.Cells.Corners(cells[i])));
        distanceSquared = (i, point) => Closest(mesh, cells[i], point, []);
        zeroIfInside = (i, point) => Holds(cells[i], point) ? 0 : double.PositiveInfinity;
    }

    /// <summary>The nearest cell, or -1 when there are no cells.</summary>
    public int Nearest(Vec3 point)
    {
        // Most points are inside a solid, and ruling one out costs far less than measuring the distance to it.
        int found = mesh.Dimension == 3 ? tree.Nearest(point, zeroIfInside, reach: 0) : -1;
        found = found >= 0 ? found : tree.Nearest(point, distanceSquared);
        return found >= 0 ? cells[found] : -1;
    }

    /// <summary>The value at the closest place in a cell, from one for each point of the mesh. Only corners count.</summary>
    public static double Interpolate(Mesh mesh, int cell, Vec3 point, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        Span<double> weights = corners.Length <= 64 ? stackalloc double[corners.Length] : new double[corners.Length];
        Closest(mesh, cell, point, weights);
        double sum = 0;
        for (int k = 0; k < corners.Length; k++)
            sum += weights[k] * values[corners[k]];
        return sum;
    }

    /// <summary>
    /// The square of the distance from a point to a cell. Unless <paramref name="weights"/> is empty, it receives one
    /// weight for each corner; they give the closest point, and so reproduce linear functions exactly.
    /// </summary>
    public static double Closest(Mesh mesh, int cell, Vec3 point, Span<double> weights)
    {
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        CellType type = mesh.Cells.TypeOf(cell);
        Span<Vec3> x = stackalloc Vec3[4];
        Span<double> local = stackalloc double[4];
        if (type.IsSimplex)
        {
            for (int k = 0; k < corners.Length; k++)
                x[k] = mesh.Points[corners[k]];
            return Simplex.Closest(point, x[..corners.Length], weights.IsEmpty ? local : weights);
        }

        // Other cells are cut into simplices around the centres of the cell and of its faces.
        double least = double.PositiveInfinity;
        bool solid = type.Dimension == 3;
        x[3] = mesh.Center(cell);
        Span<int> buffer = stackalloc int[4];
        for (int side = 0; side < (solid ? mesh.Cells.SideCount(cell) : 1); side++)
        {
            ReadOnlySpan<int> face = solid ? mesh.Cells.Side(cell, side, buffer) : corners;
            x[2] = mesh.Center(face);
            for (int k = 0; k < face.Length && least > 0; k++)
            {
                int a = face[k], b = face[(k + 1) % face.Length];
                (x[0], x[1], local[3]) = (mesh.Points[a], mesh.Points[b], 0);
                double distance = Simplex.Closest(point, x[..(solid ? 4 : 3)], local);
                if (distance >= least)
                    continue;
                least = distance;
                if (weights.IsEmpty)
                    continue;
                weights[..corners.Length].Fill(local[3] / corners.Length);
                foreach (int node in face)
                    weights[corners.IndexOf(node)] += local[2] / face.Length;
                weights[corners.IndexOf(a)] += local[0];
                weights[corners.IndexOf(b)] += local[1];
            }
        }
        return least;
    }

    // A point on a side counts as inside, even where rounding puts it just beyond.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Holds(int cell, Vec3 point)
    {
        ReadOnlySpan<Vec3> x = mesh.Points;
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        if (mesh.Cells.TypeOf(cell).Shape != CellShape.Tetrahedron)
            return Box.Of(x, corners).DistanceSquared(point) == 0 && Closest(mesh, cell, point, []) == 0;
        Vec3 a = x[corners[0]] - point, b = x[corners[1]] - point, c = x[corners[2]] - point, d = x[corners[3]] - point;
        Vec3 ab = a.Cross(b), cd = c.Cross(d);
        double p = cd.Dot(b), q = -cd.Dot(a), r = ab.Dot(d), s = -ab.Dot(c), slack = -1e-14 * (p + q + r + s);
        return slack < 0 && p >= slack && q >= slack && r >= slack && s >= slack;
    }
}
