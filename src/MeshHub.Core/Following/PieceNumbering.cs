namespace MeshHub;

/// <summary>
/// Gives a refined piece the numbers of the whole mesh. Points and unsplit cells keep theirs, and the rest count on from
/// the highest, rank after rank. Ranks recognise a new point on their seam by its parents and their weights.
/// </summary>
internal sealed class PieceNumbering : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited)
    {
        (Mesh old, MeshEdit edit) = (map.Old, map.Edit);
        MeshPiece piece = old.Piece!;
        (int[] seam, Key[] keys) = NewOnSeams(old, edit);
        var meeting = new Rendezvous(piece.Ranks, keys);
        IndexLists holders = meeting.OtherHolders();

        long[] numbers = Arrays.Allocate<long>(edited.Points.Length);
        bool[] own = new bool[numbers.Length];
        List<int> shared = [];
        var sharers = new IndexListsBuilder();
        for (int point = 0, row = 0; point < numbers.Length; point++)
        {
            int kept = edit.OldPoint(old, point);
            ReadOnlySpan<int> others = kept >= 0 ? piece.Sharers(kept)
                : row < seam.Length && seam[row] == point ? holders[row++] : default;
            numbers[point] = kept >= 0 ? old.PointNumbers[kept] : 0;
            own[point] = kept < 0 && (others.IsEmpty || others[0] > piece.Ranks.Index);
            if (others.IsEmpty)
                continue;
            shared.Add(point);
            sharers.Add(others);
        }
        CountOn(numbers, own, piece.Ranks);
        long[] agreed = meeting.FirstValues(Arrays.Gather<long>(numbers, seam));
        for (int i = 0; i < seam.Length; i++)
            numbers[seam[i]] = agreed[i];
        return edited with
        {
            PointNumbers = numbers,
            CellNumbers = OfCells(map),
            Piece = new(piece.Ranks, numbers, shared.ToArray(), sharers.Build()) { KeepsFamilies = piece.KeepsFamilies },
        };
    }

    /// <summary>Numbers for some items on each rank, counted through the ranks from 1.</summary>
    public static long[] FromOne(int count, Ranks ranks) => CountOn(new long[count], Arrays.Filled(count, true), ranks);

    /// <summary>Numbers the flagged items on from the highest number that the others have on any rank.</summary>
    public static long[] CountOn(long[] numbers, bool[] fresh, Ranks ranks)
    {
        long highest = 0;
        for (int i = 0; i < numbers.Length; i++)
            highest = fresh[i] ? highest : Math.Max(highest, numbers[i]);
        highest = ranks.Each(highest).Max() + ranks.SumBefore(fresh.AsSpan().Count(true));
        for (int i = 0; i < numbers.Length; i++)
            numbers[i] = fresh[i] ? ++highest : numbers[i];
        return numbers;
    }

    private static (int[] Points, Key[] Keys) NewOnSeams(Mesh old, MeshEdit edit)
    {
        Parentage blends = edit.PointParents;
        List<int> points = [];
        List<Key> keys = [];
        for (int row = 0; row < blends.Count; row++)
        {
            ReadOnlySpan<int> parents = blends.Parents[row];
            if (!old.Piece!.AreShared(parents) || edit.OldPoint(old, blends.Children[row]) >= 0)
                continue;
            Key key = default;
            for (int k = 0; k < parents.Length; k++)
                key += Key.Of(old.PointNumbers[parents[k]]).With((long)Math.Round(blends.Weight(row, k) * (1L << 40)));
            points.Add(blends.Children[row]);
            keys.Add(key);
        }
        return ([.. points], [.. keys]);
    }

    private static long[] OfCells(EditMap map)
    {
        (Mesh old, MeshEdit edit) = (map.Old, map.Edit);
        byte[] children = NumberTransfer.ChildCounts(map);
        long[] numbers = Arrays.Allocate<long>(edit.Cells.Count);
        bool[] fresh = Arrays.FlagsOf(edit.MergedCells.Children, numbers.Length);
        for (int cell = 0; cell < numbers.Length; cell++)
        {
            fresh[cell] |= map.Parent(cell) < 0 || children[map.Parent(cell)] > 1;
            numbers[cell] = fresh[cell] ? 0 : old.CellNumbers[map.Parent(cell)];
        }
        if (old.Piece!.KeepsFamilies && old.Piece.Ranks.Any(!edit.CellNumbers.IsEmpty))
            RestoreFirstCells(edit, numbers, fresh, old.Piece.Ranks);
        return CountOn(numbers, fresh, old.Piece.Ranks);
    }

    // A first cell that undoing brings back gets its number again. Later cells may have been given it since, and yield.
    private static void RestoreFirstCells(MeshEdit edit, long[] numbers, bool[] fresh, Ranks ranks)
    {
        ReadOnlyArray<int> families = edit.History?.Ancestry.CellFamilies ?? default;
        long highest = 0;
        for (int cell = 0; cell < edit.CellNumbers.Length; cell++)
        {
            if (edit.CellNumbers[cell] > 0)
                (numbers[cell], fresh[cell], highest) =
                    (edit.CellNumbers[cell], false, Math.Max(highest, edit.CellNumbers[cell]));
        }
        highest = ranks.Each(highest).Max();
        for (int cell = 0; cell < families.Length; cell++)
            fresh[cell] |= families[cell] >= 0 && numbers[cell] <= highest;
    }
}
