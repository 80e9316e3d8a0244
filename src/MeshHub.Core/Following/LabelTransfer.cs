namespace MeshHub;

/// <summary>
/// Keeps labels on points from spreading. The points of one label are a set like any group: a new point takes the label only if
/// all its parents have it and it lies on what they cover (<see cref="NodeCover"/>). Any other new point has no label.
/// </summary>
internal sealed class LabelTransfer(Ranks? ranks) : IEditFollower
{
    /// <summary>The fields of labels on a piece's points, and the labelled points of each. All ranks take part.</summary>
    public static (Field Field, Group Points)[] In(Mesh piece) =>
    [
        .. from field in piece.Fields
           let none = FieldMeanings.NoLabelIn(piece, field, piece.Piece!.Ranks)
           where none is not null
           select (field, new Group("", GroupKind.Points, Array.FindAll(Arrays.Sequence(piece.Points.Length),
               point => field.Steps.Any(step => !step[point].Equals(none))))),
    ];

    public Mesh Follow(EditMap map, Mesh edited) => map.SamePoints && ranks is null ? edited : edited with
    {
        Fields = [.. edited.Fields.Select((field, f) => FieldMeanings.NoLabelIn(map.Old, map.Old.Fields[f], ranks) is { } none
            ? field with { Steps = [.. field.Steps.Select((_, s) => Carry(map, edited, f, s, none))] }
            : field)],
    };

    // The transfer has given each new point the label of a parent, so it only remains to take that away.
    private FieldStep Carry(EditMap map, Mesh edited, int index, int s, double none)
    {
        Field field = map.Old.Fields[index];
        Field? around = map.OldAround.Fields.FirstOrDefault(own => own.Name == field.Name && own.Location == field.Location);
        bool[] keeps = Keeps(map, around is null ? map.Old : map.OldAround, (around ?? field).Steps[s], none);

        // What a set covers shows best from within, so a point on a seam keeps its label if any piece finds so.
        if (ranks is not null && edited.Piece is { } piece)
            Array.ForEach(piece.Tell(piece.Shared.Where(point => keeps[point]), _ => true), news => keeps[news.Point] = true);
        FieldStep step = edited.Fields[index].Steps[s];
        return field.IsInteger
            ? step with { Integers = Cleared(step.Integers, keeps, (long)none) }
            : step with { Reals = Cleared(step.Reals, keeps, none) };
    }

    private static bool[] Keeps(EditMap map, Mesh around, FieldStep labels, double none)
    {
        bool[] keeps = new bool[map.New.Points.Length];
        for (int point = 0; point < keeps.Length; point++)
            keeps[point] = map.OldPoint(point) >= 0;

        // The new points whose parents agree, and those parents, sorted by their label.
        Parentage blends = map.Edit.PointParents;
        Dictionary<double, int> kinds = [];
        int[] kindOfRow = Arrays.Filled(blends.Count, -1);
        List<int> parents = [];
        for (int row = 0; row < blends.Count; row++)
        {
            if (keeps[blends.Children[row]] || Weighty(blends, row, parents) is not [var first, .. var others] ||
                labels[first].Equals(none))
                continue;
            bool agree = true;
            foreach (int other in others)
                agree &= labels[other] == labels[first];
            if (agree)
                kindOfRow[row] = kinds.TryAdd(labels[first], kinds.Count) ? kinds.Count - 1 : kinds[labels[first]];
        }
        IndexLists rows = IndexLists.ByKey(kindOfRow, kinds.Count), members = kinds.Count == 0 ? default : IndexLists.ByKey(
            Array.ConvertAll(Arrays.Sequence(labels.Length), point => kinds.GetValueOrDefault(labels[point], -1)), kinds.Count);
        for (int kind = 0; kind < kinds.Count; kind++)
        {
            NodeCover? cover = GroupTransfer.HasEveryNode(around, members[kind]) ? null : new(around, members[kind]);
            foreach (int row in rows[kind])
                keeps[blends.Children[row]] = cover?.Holds(Weighty(blends, row, parents)) ?? true;
        }
        return keeps;
    }

    // A point on a face may be given as a blend of the whole cell.
    private static ReadOnlySpan<int> Weighty(Parentage blends, int row, List<int> parents)
    {
        if (blends.Weights.IsEmpty)
            return blends.Parents[row];
        parents.Clear();
        for (int k = 0; k < blends.Parents[row].Length; k++)
        {
            if (Math.Abs(blends.Weight(row, k)) > 1e-12)
                parents.Add(blends.Parents[row][k]);
        }
        return System.Runtime.InteropServices.CollectionsMarshal.AsSpan(parents);
    }

    private static T[] Cleared<T>(ReadOnlyArray<T> values, bool[] keeps, T none)
    {
        T[] cleared = values.ToArray();
        for (int point = 0; point < cleared.Length; point++)
            cleared[point] = keeps[point] ? cleared[point] : none;
        return cleared;
    }
}
