using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Works out how much of each changed simplex lies in each old one with its labels, for the fields on cells. The shares are
/// exact, so that the integral of a field over a straight-sided domain is kept. Faces and lines are projected on each other.
/// </summary>
internal sealed class CellOverlaps
{
    private const double Negligible = 1e-9;

    private readonly Mesh old, now;
    private readonly int[] oldCells, newCells;
    private readonly ulong[] oldKeys, newKeys;
    private readonly BoxTree tree;

    private CellOverlaps(Features features, MeshEdit edit, bool[] isNew)
    {
        (old, now) = (features.Mesh, new(edit.Points, edit.Cells));
        bool[] changed = Arrays.Filled(old.Cells.Count, true), differs = [.. isNew];
        for (int cell = 0; cell < differs.Length; cell++)
        {
            foreach (int point in differs[cell] ? default : now.Cells[cell])
                differs[cell] |= now.Points[point] != old.Points[edit.KeptPoints[point]];
            changed[edit.CellParents[cell]] &= differs[cell];
        }
        (oldCells, newCells) = (Arrays.IndicesOf(changed), Arrays.IndicesOf(differs));
        oldKeys = Array.ConvertAll(oldCells, features.Labels.OfCell);
        newKeys = Array.ConvertAll(newCells, cell => features.Labels.OfCell(edit.CellParents[cell]));
        tree = TreeOf(old, oldCells);
    }

    /// <summary>The edit with its merged cells, if any field needs them.</summary>
    public static MeshEdit Complete(Features features, MeshEdit edit, bool[] isNew) => features.Mesh.Fields.Any(field =>
        field.Rule == TransferRule.Extensive ||
        (field.Location is FieldLocation.Cell or FieldLocation.CellNode && !MaterialFields.Includes(field)))
        ? new CellOverlaps(features, edit, isNew).Complete(edit)
        : edit;

    private static BoxTree TreeOf(Mesh mesh, int[] cells) => new(cells.Length, i => Reach(mesh, cells[i]));

    // Faces and lines on a curved patch pass by each other.
    private static Box Reach(Mesh mesh, int cell) =>
        Box.Of(mesh.Points, mesh.Cells[cell]) is var box && mesh.Cells[cell].Length < 4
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
            ReadOnlySpan<int> corners = now.Cells[newCells[i]];
            tree.Candidates(Reach(now, newCells[i]), candidates);
            foreach (int other in CollectionsMarshal.AsSpan(candidates))
            {
                if (oldKeys[other] == newKeys[i] && Share(corners, old.Cells[oldCells[other]]) is > Negligible and var share)
                    found.Add(new(i, other, share));
            }
            if (found.Count == before)
                found.Add(new(i, Nearest(tree, old, oldCells, oldKeys, newKeys[i], now.Center(corners)), 1));
        }
        return found;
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
