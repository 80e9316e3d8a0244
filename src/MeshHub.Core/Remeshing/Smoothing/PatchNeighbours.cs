using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>Finds the points that each point is joined to along its own curve or surface, or inside a solid.</summary>
internal static class PatchNeighbours
{
    /// <summary>Each list follows the given order of the points, so that sums over it do not depend on their numbers.</summary>
    public static IndexLists Of(Features features, SweepOrder order, int highestRank)
    {
        int[] lineEnds = new int[2 * features.Lines.Length];
        for (int i = 0; i < features.Lines.Length; i++)
            (lineEnds[2 * i], lineEnds[(2 * i) + 1]) = (features.Lines[i].A, features.Lines[i].B);
        ReadOnlyArray<int>[] endsOfRank =
            [default, lineEnds, features.Skin.Edges.Ends, highestRank < 3 ? default : features.Mesh.Cells.Edges.Ends];

        // Filling a list turns its start into its end, which is the start of the next.
        int[] offsets = new int[order.Points.Length + 1];
        for (int rank = 1; rank <= highestRank; rank++)
            Visit(endsOfRank[rank], features.Ranks, rank, offsets.AsSpan(1), [], []);
        int[] values = Arrays.Allocate<int>(Arrays.CountsToOffsets(offsets.AsSpan(1)));
        for (int rank = 1; rank <= highestRank; rank++)
            Visit(endsOfRank[rank], features.Ranks, rank, offsets.AsSpan(1), order.Places, values);
        Work.ForRanges(order.Points.Length, (start, end) =>
        {
            for (int point = start; point < end; point++)
            {
                if (offsets[point + 1] > offsets[point])
                    values.AsSpan(offsets[point]..offsets[point + 1]).Sort();
            }
        });
        return new(offsets, Arrays.Gather<int>(order.Points, values));
    }

    // Counts the edges at the points of one rank, and notes the places of their far ends if there is a list for them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Visit(ReadOnlySpan<int> ends, byte[] ranks, int rank, Span<int> next, int[] places, int[] values)
    {
        for (int i = 0; i < ends.Length; i++)
        {
            if (ranks[ends[i]] != rank)
                continue;
            int at = next[ends[i]]++;
            if (values.Length > 0)
                values[at] = places[ends[i ^ 1]];
        }
    }
}
