using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Finds new and moved points in the old cells by their shape functions, where those are not linear: in cells of second order,
/// and in quads. A point on a surface or curve is a blend of the nodes of one face or edge there, and of no others.
/// </summary>
/// <param name="features">The features of the old mesh.</param>
/// <param name="shape">Their shape.</param>
/// <param name="passed">The cells that no point lies in, ascending.</param>
internal sealed class CurvedLocator(Features features, ReferenceShape shape, List<int> passed)
{
    private const int MostSteps = 12;

    // How far outside its cell a point may be, as a linear weight, before the neighbours are tried.
    private const double Inside = 1e-9;

    private readonly Mesh mesh = features.Mesh;

    /// <summary>The blend of each arrival, if the mesh has anything to blend.</summary>
    /// <param name="arrivals">The new and moved points.</param>
    /// <param name="points">The points of the new mesh.</param>
    /// <param name="settles">Whether the arrival at an index, on a curved patch, is to be put exactly on the old cells.</param>
    public Parentage Blend(Arrival[] arrivals, Vec3[] points, Func<int, bool> settles)
    {
        bool needsAll = shape.NeedsParents;
        CellLocator? locator = needsAll ? new(mesh, Array.FindAll(mesh.Cells.OfDimension(mesh.Dimension), IsHost)) : null;
        Parentage[] parts = Work.MapRanges(arrivals.Length, (start, end) =>
        {
            (ParentageBuilder blends, Site site, Site trial) = (new(), new(), new());
            for (int i = start; i < end; i++)
            {
                (int point, Vec3 position, Foot foot) = arrivals[i];
                bool onCurved = foot.Piece >= 0 && shape.Flat[shape.PatchOf(foot.Piece)] == default && settles(i);
                if (!needsAll && !onCurved)
                    continue;
                if (foot.Piece >= 0 && shape.Pieces[foot.Piece] is { C: < 0 } line)
                    site.Find(mesh, Part(CellShape.Line, [line.A, line.B], site), position);
                else if (foot.Piece >= 0)
                    Search(position, features.Skin, shape.FaceOf(foot.Piece), ref site, ref trial);
                else
                    Search(position, mesh.Cells, locator!.Nearest(position), ref site, ref trial);
                points[point] = onCurved ? site.Position : points[point];
                site.AddTo(blends, point);
            }
            return blends.Build();
        }, 2048);

        var all = new ParentageBuilder();
        foreach (Parentage part in needsAll ? parts : [])
        {
            for (int row = 0; row < part.Count; row++)
            {
                ReadOnlySpan<int> parents = part.Parents[row];
                all.Add(part.Children[row], parents, part.Weights.Span.Slice(part.Parents.Offsets[row], parents.Length));
            }
        }
        return all.Build();
    }

    private bool IsHost(int cell) => passed.BinarySearch(cell) < 0;

    // The nearest straight cell or face is nearly always right. Otherwise the search walks on to better ones.
    private void Search(Vec3 position, CellList cells, int first, ref Site best, ref Site trial)
    {
        best.Find(mesh, Part(cells, first, best), position);
        for (int from = -1, found = first; found != from && best.Outside > Inside;)
        {
            foreach (int corner in cells.Corners(from = found))
            {
                foreach (int other in best.Outside > Inside ? cells.PointCells[corner] : default)
                {
                    if (other == from || !Continues(cells, first, other))
                        continue;
                    trial.Find(mesh, Part(cells, other, trial), position);
                    if (trial.Outside + trial.Distance < best.Outside + best.Distance)
                        (best, trial, found) = (trial, best, other);
                }
            }
        }
    }

    private bool Continues(CellList cells, int cell, int other) =>
        cells.TypeOf(other) is { NodeCount: > 0, Order: <= 2 } type && type.Dimension == cells.TypeOf(cell).Dimension &&
        (type.Dimension == 3 || features.FacePatches[other] == features.FacePatches[cell]);

    // Gives a site the nodes of a cell or of a face of the skin, and returns their type.
    private CellType Part(CellList cells, int cell, Site site)
    {
        if (cells != mesh.Cells)
            return Part(cells.TypeOf(cell).Shape, cells[cell], site);
        site.Nodes.Clear();
        site.Nodes.AddRange(cells[cell]);
        return cells.TypeOf(cell);
    }

    private CellType Part(CellShape side, ReadOnlySpan<int> corners, Site site)
    {
        site.Nodes.Clear();
        site.Nodes.AddRange(corners);
        ReadOnlySpan<int> ends = ReferenceCell.Edges(side);
        for (int k = 0; k < ends.Length; k += 2)
            site.Nodes.Add(features.Curved?[corners[ends[k]], corners[ends[k + 1]]] ?? -1);
        return site.Nodes.Contains(-1) ? side : new CellType(side, 2, side == CellShape.Quad);
    }

    // The place in one cell, face or edge that is closest to a position. It may lie outside, where the functions run on.
    private sealed class Site
    {
        private readonly double[] weights = new double[ShapeFunctions.MostNodes];
        private readonly Vec3[] offsets = new Vec3[ShapeFunctions.MostNodes];
        private int count;

        public List<int> Nodes { get; } = [];

        public Vec3 Position { get; private set; }

        /// <summary>How far below zero the least linear weight is; at least 1 if no place was found.</summary>
        public double Outside { get; private set; }

        /// <summary>How far the position is from the place, as a share of the part's size.</summary>
        public double Distance { get; private set; }

        // Gauss-Newton from the centre. Where that runs away, as it may in a tangled cell, the straight cell has to do.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Find(Mesh mesh, CellType type, Vec3 position)
        {
            (ShapeFunctions functions, ShapeFunctions linear) = (ShapeFunctions.Of(type), ShapeFunctions.Of(type.Shape));
            Vec3 origin = mesh.Points[Nodes[0]];
            count = type.NodeCount;
            for (int k = 0; k < count; k++)
                offsets[k] = mesh.Points[Nodes[k]] - origin;
            bool isFound = Descend(functions, linear, type.Dimension, position - origin, out Vec3 at);
            if (!isFound)
            {
                count = type.CornerCount;
                Descend(functions = linear, linear, type.Dimension, position - origin, out at);
            }
            linear.Weights(at, weights);
            Outside = isFound ? 0 : 1;
            foreach (double weight in weights.AsSpan(0, type.CornerCount))
                Outside = Math.Max(Outside, -weight);
            Position = origin + Evaluate(functions, at);
            Distance = (Position - position).Length / offsets[1].Length;
        }

        public void AddTo(ParentageBuilder blends, int child)
        {
            int kept = 0;
            for (int k = 0; k < count; k++)
            {
                if (weights[k] != 0)
                    (Nodes[kept], weights[kept++]) = (Nodes[k], weights[k]);
            }
            blends.Add(child, CollectionsMarshal.AsSpan(Nodes)[..kept], weights.AsSpan(0, kept));
        }

        private bool Descend(ShapeFunctions functions, ShapeFunctions linear, int dimension, Vec3 target, out Vec3 at)
        {
            const double H = 1.0 / 1024;
            Vec3 center = default;
            foreach (Vec3 corner in linear.Nodes)
                center += corner / linear.Nodes.Length;
            at = center;
            for (int step = 0; step < MostSteps; step++)
            {
                Vec3 rest = target - Evaluate(functions, at), from = at;
                if (rest.LengthSquared < 1e-28 * offsets[1].LengthSquared)
                    return true;
                Vec3 Slope(Vec3 axis) => (Evaluate(functions, from + axis) - Evaluate(functions, from - axis)) / (2 * H);
                Vec3 u = Slope(new(H, 0, 0)), v = dimension > 1 ? Slope(new(0, H, 0)) : default;
                Vec3 w = dimension > 2 ? Slope(new(0, 0, H)) : u.Cross(v).Normalized();
                Vec3 change = dimension == 1 ? new(rest.Dot(u) / u.LengthSquared, 0, 0)
                    : new Vec3(rest.Dot(v.Cross(w)), rest.Dot(w.Cross(u)), dimension > 2 ? rest.Dot(u.Cross(v)) : 0) /
                        u.Cross(v).Dot(w);
                at += change;
                if (change.LengthSquared < (step + 1 < MostSteps ? 1e-24 : 1e-10))
                    return true;
            }
            at = at.IsFinite ? at : center;
            return false;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private Vec3 Evaluate(ShapeFunctions functions, Vec3 at)
        {
            functions.Weights(at, weights);
            Vec3 sum = default;
            for (int k = 1; k < count; k++)
                sum += weights[k] * offsets[k];
            return sum;
        }
    }
}
