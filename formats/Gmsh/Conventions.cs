using System.Text;

namespace MeshHub.Formats.Gmsh;

/// <summary>What the reader and the writer must agree on. docs/formats/gmsh.md describes the $MeshHub section.</summary>
internal static class Conventions
{
    /// <summary>The cell field that holds each element's partition.</summary>
    public const string PartitionField = "gmsh:partition";

    /// <summary>The version of the $MeshHub section.</summary>
    public const int SupplementVersion = 1;

    private const int LongestName = 127;

    /// <summary>
    /// Gmsh shows data of 1, 3 or 9 components only. For a plane vector or a symmetric tensor, this is the component that stands
    /// in each place of the file, or -1 for a zero. It is empty for any other field, which is written as it is.
    /// </summary>
    public static ReadOnlySpan<int> Widening(int components) => components switch
    {
        2 => [0, 1, -1],
        6 => [0, 3, 5, 3, 1, 4, 5, 4, 2],
        _ => [],
    };

    /// <summary>A name as it can stand between quotes on one line, within the length that Gmsh keeps.</summary>
    public static string PlainName(string name)
    {
        var plain = new StringBuilder();
        int bytes = 0;
        foreach (Rune rune in name.EnumerateRunes())
        {
            if ((bytes += rune.Utf8SequenceLength) > LongestName)
                break;
            plain.Append(rune.Value == '"' ? "'" : Rune.IsControl(rune) ? " " : rune.ToString());
        }

        // meshio would take a last backslash for an escape of the closing quote.
        if (plain.Length > 0 && plain[^1] == '\\')
            plain[^1] = '/';
        return plain.ToString();
    }

    /// <summary>
    /// A sum over which element number has which node numbers, in any order of the cells. Other programs may copy the
    /// $MeshHub section into a file whose mesh they have changed, and this tells.
    /// </summary>
    public static long Fingerprint(Mesh mesh)
    {
        ReadOnlySpan<long> pointNumbers = mesh.PointNumbers, cellNumbers = mesh.CellNumbers;
        ulong sum = (ulong)mesh.Points.Length;
        int cell = 0;
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            ReadOnlySpan<int> nodes = block.Nodes;
            for (int at = 0, width = block.Type.NodeCount; at < nodes.Length; at += width, cell++)
            {
                ulong hash = (ulong)(cellNumbers.IsEmpty ? cell + 1 : cellNumbers[cell]);
                foreach (int node in nodes.Slice(at, width))
                    hash = (hash * 0x9E3779B97F4A7C15) + (ulong)(pointNumbers.IsEmpty ? node + 1 : pointNumbers[node]);
                sum += hash ^ (hash >> 29);
            }
        }
        return (long)(sum >> 8);
    }

    /// <summary>Whether each number is greater than the one before.</summary>
    public static bool Ascend(ReadOnlySpan<long> numbers)
    {
        for (int i = 1; i < numbers.Length; i++)
        {
            if (numbers[i] <= numbers[i - 1])
                return false;
        }
        return true;
    }

    /// <summary>The positions of distinct numbers, from the least to the greatest.</summary>
    public static int[] SortedOrder(ReadOnlySpan<long> numbers)
    {
        int[] order = Arrays.Sequence(numbers.Length);
        Array.Sort(numbers.ToArray(), order);
        return order;
    }

    /// <summary>Where the run of equal values that starts at <paramref name="start"/> ends.</summary>
    public static int RunEnd(ReadOnlySpan<int> values, int start) =>
        values[start..].IndexOfAnyExcept(values[start]) is >= 0 and var length ? start + length : values.Length;
}
