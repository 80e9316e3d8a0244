using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace MeshHub;

/// <summary>The extremes of the edges of the cells that may change, as multiples of the wanted length.</summary>
internal sealed class LengthSurvey(WorkMesh mesh)
{
    /// <summary>About the length that one edge in a hundred is shorter than, among some lengths.</summary>
    public static double Short(List<double> lengths)
    {
        lengths.Sort();
        return lengths.Count > 0 ? RoundedUp(lengths[lengths.Count / 100]) : 1;
    }

    public double Short() => Short(Sample());

    /// <summary>The lengths in a sample of the cells.</summary>
    public List<double> Sample()
    {
        const int Cells = 4096;
        List<double> lengths = [];
        for (int cell = 0, stride = (mesh.CellCount / Cells) | 1; cell < mesh.CellCount; cell += stride)
        {
            if (mesh.Nodes[cell] is not { A: >= 0 } c || mesh.Cells[cell].IsFrozen)
                continue;
            for (int i = 1; i <= c.Dimension; i++)
            {
                for (int j = 0; j < i; j++)
                    lengths.Add(mesh.Length(c[i], c[j]));
            }
        }
        return lengths;
    }

    /// <summary>A little more than the length of the longest edge.</summary>
    public double Longest() => RoundedUp(Work.MapRanges(mesh.CellCount, LongestIn).Max());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LongestIn(int start, int end)
    {
        (Vector256<double> squares, double longest) = (default, 0);
        for (int cell = start; cell < end; cell++)
        {
            ref readonly Corners c = ref mesh.Nodes[cell];
            if (c.A < 0 || mesh.Cells[cell].IsFrozen)
                continue;
            if (c.D >= 0 && mesh.Metrics is null && mesh.SquareLengths(c) is var (around, across))
            {
                squares = Vector256.MaxNative(squares, Vector256.MaxNative(around, across));
                continue;
            }
            for (int i = 1; i <= c.Dimension; i++)
            {
                for (int j = 0; j < i; j++)
                    longest = Math.Max(longest, mesh.Length(c[i], c[j]));
            }
        }
        return Math.Max(longest, Math.Sqrt(Math.Max(Math.Max(squares[0], squares[1]), Math.Max(squares[2], squares[3]))));
    }

    // To one of 16 values in each doubling, so that the steps do not follow the last digits of a length.
    private static double RoundedUp(double length) =>
        BitConverter.Int64BitsToDouble(((BitConverter.DoubleToInt64Bits(Math.Min(length, 1L << 32)) >> 48) + 1) << 48);
}
