using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Works out how much of each changed cell lies in each old one with its labels, for the fields on cells. The shares are
/// exact, so that the integral of a field over a straight-sided domain is kept. Faces and lines are projected on each other.
/// A quad counts as two triangles, and a cell of second order as straight.
/// </summary>
internal sealed class CellOverlaps
{
    private const double Negligible = 1e-9;

    private readonly Mesh old, now;
    private readonly int[] oldCells, newCells;
    private readonly ulong[] oldKeys, newKeys;
    private readonly BoxTree tree;
    private readonly Seams? seams;

    private CellOverlaps(Mesh old, Labels labels, MeshEdit edit, bool[] isNew, Seams? seams)
    {
        (this.old, now, this.seams) = (old, new(edit.Points, edit.Cells), seams);
        bool[] changed = Arrays.Filled(old.Cells.Count, true), differs = [.. isNew];
        for (int cell = 0; cell < differs.Length; cell++)
        {
            foreach (int point in differs[cell] ? default : now.Cells.Corners(cell))
                differs[cell] |= now.Points[point] != old.Points[edit.KeptPoints[point]];
            changed[edit.CellParents[cell]] &= differs[cell];
        }
        (oldCells, newCells) = (Arrays.IndicesOf(changed), Arrays.IndicesOf(differs));
        oldKeys = Array.ConvertAll(oldCells, labels.OfCell);
        newKeys = Array.ConvertAll(newCells, cell => labels.OfCell(edit.CellParents[cell]));
        tree = TreeOf(old, oldCells);
    }

    /// <summary>Whether any field of a mesh needs the overlaps.</summary>
    public static bool AreNeeded(Mesh mesh) => mesh.Fields.Any(field => field.Rule == TransferRule.Extensive ||
        (field.Location is FieldLocation.Cell or FieldLocation.CellNode && !MaterialFields.Includes(field)));

    /// <summary>The edit with its merged cells.</summary>
    public static MeshEdit Of(Mesh old, Labels labels, MeshEdit edit, bool[] isNew, Seams? seams = null) =>
        new CellOverlaps(old, labels, edit, isNew, seams).Complete(edit);

    private static BoxTree TreeOf(Mesh mesh, int[] cells) => new(cells.Length, i => Reach(mesh, cells[i]));

    // Faces and lines on a curved patch pass by each other.
    private static Box Reach(Mesh mesh, int cell) =>
        Box.Of(mesh.Points, mesh.Cells.Corners(cell)) is var box && mesh.Cells.TypeOf(cell).Dimension < 3
        ? box.Grown(0.1 * box.Diagonal)
        : box;

    private static int Nearest(BoxTree among, Mesh mesh, int[] cells, ulong[] keys, ulong key, Vec3 position) =>
        among.Nearest(position, (i, at) =>
            keys[i] == key ? CellLocator.Closest(mesh, cells[i], at, []) : double.PositiveInfinity);

    // The share of a simplex, given by its corners' barycentric coordinates in another, where those from the first on are
    // positive. An edge that crosses zero cuts the simplex in two.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double ShareInside(ref Coordinates x, int count, int first)
    {
        (int axis, int inside, int outside) = (-1, 0, 0);
        for (int k = count - 1; k >= first; k--)
        {
            (int above, int below) = (-1, -1);
            for (int i = 0; i < count; i++)
                (above, below) = (x[(4 * i) + k] > Negligible ? i : above, x[(4 * i) + k] < -Negligible ? i : below);
            if (above < 0)
                return 0;
            if (below >= 0)
                (axis, inside, outside) = (k, above, below);
        }
        if (axis < 0)
            return 1;
        double t = x[(4 * inside) + axis] / (x[(4 * inside) + axis] - x[(4 * outside) + axis]);
        Coordinates near = x, far = x;
        for (int k = 0; k < count; k++)
            near[(4 * outside) + k] = far[(4 * inside) + k] =
                k == axis ? 0 : double.Lerp(x[(4 * inside) + k], x[(4 * outside) + k], t);
        return (t * ShareInside(ref near, count, axis)) + ((1 - t) * ShareInside(ref far, count, axis));
    }

    private MeshEdit Complete(MeshEdit edit)
    {
        List<Overlap> all = [.. Work.MapRanges(newCells.Length, Find, 1024).SelectMany(part => part)];

        // An old cell that a coarser boundary has cut off still hands over what it holds.
        bool[] covered = Arrays.FlagsOf([.. all.Select(overlap => overlap.Old)], oldCells.Length);
        BoxTree? newTree = null;
        for (int i = 0; i < covered.Length; i++)
        {
            if (!covered[i])
                all.Add(new(Nearest(newTree ??= TreeOf(now, newCells), now, newCells, newKeys,
                    oldKeys[i], old.Center(oldCells[i])), i, Negligible));
        }

        IndexLists rows = IndexLists.ByKey([.. all.Select(overlap => overlap.New)], newCells.Length);
        int[] parents = edit.CellParents.ToArray(), sources = new int[rows.Values.Length];
        double[] weights = new double[sources.Length];
        for (int i = 0; i < newCells.Length; i++)
        {
            (double total, double most) = (0, 0);
            foreach (int row in rows[i])
                (total, most) = (total + all[row].Share, Math.Max(most, all[row].Share));
            for (int k = rows.Offsets[i]; k < rows.Offsets[i + 1]; k++)
            {
                Overlap overlap = all[rows.Values[k]];
                (sources[k], weights[k]) = (oldCells[overlap.Old], overlap.Share / total);
                parents[newCells[i]] = overlap.Share == most ? sources[k] : parents[newCells[i]];
            }
        }
        return edit with { CellParents = parents, MergedCells = new(newCells, rows with { Values = sources }, weights) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Overlap> Find(int start, int end)
    {
        List<Overlap> found = [];
        List<int> candidates = [];
        for (int i = start; i < end; i++)
        {
            int before = found.Count;
            ReadOnlySpan<int> corners = now.Cells.Corners(newCells[i]);
            bool isSolid = now.Cells.TypeOf(newCells[i]).Dimension == 3;
            tree.Candidates(Reach(now, newCells[i]), candidates);
            foreach (int other in CollectionsMarshal.AsSpan(candidates))
            {
                if (oldKeys[other] != newKeys[i])
                    continue;
                ReadOnlySpan<int> host = old.Cells.Corners(oldCells[other]);
                if ((isSolid ? Share(corners, host) : ShareOfFace(corners, host)) is > Negligible and var share)
                    found.Add(new(i, other, share));
            }
            if (seams is not null && found.Count > before + 1 && old.Dimension == 2 && corners.Length > 2)
                KeepToOneSide(found, before);
            if (found.Count == before)
                found.Add(new(i, Nearest(tree, old, oldCells, oldKeys, newKeys[i], now.Center(corners)), 1));
        }
        return found;
    }

    // A new edge on a curved seam cuts a sliver off the cells beyond it, whose values are no use on this side.
    private void KeepToOneSide(List<Overlap> found, int first)
    {
        Span<Overlap> own = CollectionsMarshal.AsSpan(found)[first..];
        (int largest, bool touches) = (0, false);
        for (int k = 0; k < own.Length; k++)
        {
            largest = own[k].Share > own[largest].Share ? k : largest;
            for (int side = 0; side < old.Cells.SideCount(oldCells[own[k].Old]); side++)
                touches |= seams![oldCells[own[k].Old], side];
        }
        if (!touches)
            return;
        Dictionary<int, Overlap> left = found[first..].ToDictionary(overlap => oldCells[overlap.Old]);
        Overlap start = own[largest];
        left.Remove(oldCells[start.Old]);
        found.RemoveRange(first, own.Length);
        found.Add(start);
        for (int k = first; k < found.Count; k++)
        {
            for (int side = 0, cell = oldCells[found[k].Old]; side < old.Cells.SideCount(cell); side++)
            {
                if (!seams![cell, side] && left.Remove(old.Cells.Sides[cell][side], out Overlap beside))
                    found.Add(beside);
            }
        }
    }

    private double ShareOfFace(ReadOnlySpan<int> cell, ReadOnlySpan<int> host)
    {
        if (host.Length == 4)
            return ShareOfFace(cell, host[..3]) + ShareOfFace(cell, [host[0], host[2], host[3]]);
        if (cell.Length < 4)
            return Share(cell, host);
        ReadOnlySpan<int> rest = [cell[0], cell[2], cell[3]];
        double first = CellMeasures.AreaVector(now.Points, cell[..3]).Length;
        double second = CellMeasures.AreaVector(now.Points, rest).Length;
        return ((first * Share(cell[..3], host)) + (second * Share(rest, host))) / (first + second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Share(ReadOnlySpan<int> cell, ReadOnlySpan<int> host)
    {
        ReadOnlySpan<Vec3> x = now.Points;
        Vec3 origin = old.Points[host[0]], u = old.Points[host[1]] - origin, v = default, w = default;
        if (host.Length > 2)
        {
            v = old.Points[host[2]] - origin;
            w = host.Length > 3 ? old.Points[host[3]] - origin : u.Cross(v);
            if (host.Length == 3 && w.Dot((x[cell[1]] - x[cell[0]]).Cross(x[cell[2]] - x[cell[0]])) is var agreement &&
                Math.Abs(agreement) < 0.5 * w.Length * (x[cell[1]] - x[cell[0]]).Cross(x[cell[2]] - x[cell[0]]).Length)
            {
                return 0;
            }
        }

        // The dual basis gives the coordinates.
        double scale = 1 / (host.Length == 2 ? u.LengthSquared : u.Cross(v).Dot(w));
        (u, v, w) = host.Length == 2
            ? (u * scale, v, w) : (v.Cross(w) * scale, w.Cross(u) * scale, host.Length == 3 ? default : u.Cross(v) * scale);
        Coordinates at = default;
        for (int i = 0; i < cell.Length; i++)
        {
            Vec3 offset = x[cell[i]] - origin;
            (at[(4 * i) + 1], at[(4 * i) + 2], at[(4 * i) + 3]) = (offset.Dot(u), offset.Dot(v), offset.Dot(w));
            at[4 * i] = 1 - at[(4 * i) + 1] - at[(4 * i) + 2] - at[(4 * i) + 3];
        }
        return double.IsFinite(scale) ? ShareInside(ref at, cell.Length, 0) : 0;
    }

    private readonly record struct Overlap(int New, int Old, double Share);

    [InlineArray(16)]
    private struct Coordinates
    {
        private double first;
    }
}
