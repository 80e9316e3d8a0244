using System.Numerics;

namespace MeshHub;

/// <summary>
/// Chooses anew how the inner octahedron of each curved tetrahedron that was cut into eight is divided. The strategy saw only the
/// straight cell, but the octahedron's corners are the mid-nodes, and on those its diagonal may give a flat child.
/// </summary>
/// <remarks>
/// A corner of the octahedron is known by two bits, for the ends of its edge. Each of the four inner children stands on a face of
/// the parent. Only its apex changes, so its side on that face keeps its number.
/// </remarks>
internal static class InnerDiagonals
{
    // A cell is curved if a mid-node is this share of its edge off the middle. Another diagonal has to be so much better.
    private const double LeastBend = 0.01, LeastGain = 1.05;

    private const int AllCorners = 15;

    // In the order of the mid-nodes. The first three are one end of each diagonal.
    private static ReadOnlySpan<byte> EdgeBits => [0b0011, 0b0110, 0b0101, 0b1001, 0b1010, 0b1100];

    /// <summary>The edit with better diagonals, or as it is.</summary>
    /// <param name="mesh">The mesh, with its mid-nodes.</param>
    /// <param name="edit">An edit of its corners.</param>
    public static MeshEdit Choose(Mesh mesh, MeshEdit edit)
    {
        if (mesh.Cells.Find(new(CellShape.Tetrahedron, 2)) is not { } parents || edit.CellParents.IsEmpty ||
            edit.Cells.Find(CellShape.Tetrahedron) is not { } children)
            return edit;
        (int firstParent, int firstChild) = (mesh.Cells.Start(parents), edit.Cells.Start(children));
        bool[] isCurved = new bool[mesh.Cells.Count];
        Work.ForRanges(parents.Count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                isCurved[firstParent + i] = IsCurved(mesh.Points, parents[i]);
        });

        int[] owners = Arrays.Filled(children.Count, -1);
        for (int i = 0; i < owners.Length; i++)
        {
            if (edit.CellParents[firstChild + i] is >= 0 and var parent && isCurved[parent] && AreNew(mesh, edit, children[i]))
                owners[i] = parent;
        }
        IndexLists inner = IndexLists.ByKey(owners, isCurved.Length);
        int[] nodes = children.Nodes.ToArray();
        Work.ForRanges(isCurved.Length, (start, end) =>
        {
            for (int parent = start; parent < end; parent++)
            {
                if (inner[parent].Length == 4)
                    Divide(mesh.Points, mesh.Cells[parent], edit.PointParents, inner[parent], nodes);
            }
        });
        return nodes.AsSpan().SequenceEqual(children.Nodes) ? edit : edit with
        {
            Cells = new(edit.Points.Length,
                edit.Cells.Blocks.Select(block => block == children ? block.WithNodes(nodes) : block)),
        };
    }

    private static bool IsCurved(ReadOnlySpan<Vec3> x, ReadOnlySpan<int> cell)
    {
        ReadOnlySpan<int> edges = ReferenceCell.Edges(CellShape.Tetrahedron);
        for (int k = 0; k < 6; k++)
        {
            (Vec3 a, Vec3 b) = (x[cell[edges[2 * k]]], x[cell[edges[(2 * k) + 1]]]);
            if ((x[cell[4 + k]] - Vec3.Midpoint(a, b)).LengthSquared > LeastBend * LeastBend * (a - b).LengthSquared)
                return true;
        }
        return false;
    }

    private static bool AreNew(Mesh mesh, MeshEdit edit, ReadOnlySpan<int> points)
    {
        foreach (int point in points)
        {
            if (edit.OldPoint(mesh, point) >= 0)
                return false;
        }
        return true;
    }

    private static void Divide(
        ReadOnlySpan<Vec3> x, ReadOnlySpan<int> parent, Parentage blends, ReadOnlySpan<int> children, int[] nodes)
    {
        // The corners of the children by their bits, and for such bits the point and where it will be.
        Span<int> corners = stackalloc int[16], points = stackalloc int[16];
        Span<Vec3> places = stackalloc Vec3[16];
        int met = 0;
        for (int k = 0; k < corners.Length; k++)
        {
            int point = nodes[(4 * children[k / 4]) + (k % 4)], bits = corners[k] = BitsOf(point, parent[..4], blends);
            if (bits == 0)
                return;
            (points[bits], places[bits], met) = (point, x[parent[4 + EdgeBits.IndexOf((byte)bits)]], met | (1 << bits));
        }
        if (BitOperations.PopCount((uint)met) < 6)
            return;

        // Ties break on position, so that the numbering does not matter.
        (int best, double most, Vec3 lowest) = (0, Math.Max(LeastGain * Least(places, corners), 0), default);
        Span<int> trial = stackalloc int[16];
        foreach (int end in EdgeBits[..3])
        {
            corners.CopyTo(trial);
            Turn(trial, end);
            Vec3 lower = Vec3.Compare(places[end], places[AllCorners ^ end]) < 0 ? places[end] : places[AllCorners ^ end];
            double least = Least(places, trial);
            if (best > 0 && Math.Abs(least - most) < 1e-9 ? Vec3.Compare(lower, lowest) < 0 : least > most)
                (best, most, lowest) = (end, least, lower);
        }
        if (best == 0)
            return;
        Turn(corners, best);
        for (int k = 0; k < corners.Length; k++)
            nodes[(4 * children[k / 4]) + (k % 4)] = points[corners[k]];
    }

    // 0 for a point that is not the middle of an edge of the parent.
    private static int BitsOf(int point, ReadOnlySpan<int> corners, Parentage blends) =>
        blends.RowOf(point) is >= 0 and var row && blends.Parents[row] is [var a, var b] && a != b &&
        blends.Weight(row, 0) == 0.5 && corners.Contains(a) && corners.Contains(b)
            ? (1 << corners.IndexOf(a)) | (1 << corners.IndexOf(b))
            : 0;

    // Gives each child, as its apex, that end of a diagonal which is not on the child's face.
    private static void Turn(Span<int> corners, int end)
    {
        for (int k = 0; k < corners.Length; k++)
        {
            int beyondFace = AllCorners ^ (corners[k ^ 1] | corners[k ^ 2] | corners[k ^ 3]);
            if (beyondFace != 0)
                corners[k] = (end & beyondFace) != 0 ? end : AllCorners ^ end;
        }
    }

    private static double Least(ReadOnlySpan<Vec3> places, ReadOnlySpan<int> corners)
    {
        double least = 1;
        for (int k = 0; k < corners.Length; k += 4)
            least = Math.Min(least, CellQuality.Of(CellShape.Tetrahedron, places, corners.Slice(k, 4), default));
        return least;
    }
}
