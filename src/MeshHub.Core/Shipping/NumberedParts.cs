namespace MeshHub;

/// <summary>
/// Parts of a distributed mesh, joined on their point numbers and with their history. Points come in the order that they are
/// first met, so those of the first part keep their indices.
/// </summary>
internal sealed class NumberedParts
{
    private readonly Mesh[] parts;
    private readonly int pointCount;

    public NumberedParts(Mesh[] parts)
    {
        this.parts = parts;
        Dictionary<long, int> known = new(parts.Sum(part => part.Points.Length));
        NewPoints = Array.ConvertAll(parts, part => new int[part.Points.Length]);
        for (int p = 0; p < parts.Length; p++)
        {
            for (int point = 0; point < NewPoints[p].Length; point++)
            {
                known.TryAdd(parts[p].PointNumbers[point], known.Count);
                NewPoints[p][point] = known[parts[p].PointNumbers[point]];
            }
        }
        pointCount = known.Count;
    }

    /// <summary>For each part, where its points go.</summary>
    public int[][] NewPoints { get; }

    public Mesh Join()
    {
        var join = new MeshJoin(parts, Arrays.Concatenate(NewPoints.Select(points => (ReadOnlyArray<int>)points)));
        Ancestry? ancestry = Array.Exists(parts, part => part.History is not null) ? JoinHistory(join.KeptCells) : null;
        Mesh whole =
            join.Build(field => throw new MeshHubException($"the pieces do not all have the field '{field.Name}' alike"));
        return whole with { History = ancestry is null ? null : new(() => ancestry) };
    }

    private Ancestry JoinHistory(ReadOnlyArray<int> keptCells)
    {
        List<Family> families = [];
        List<int> cellFamilies = [];
        IndexListsBuilder corners = new(), parents = new();
        int[] parentRows = Arrays.Filled(pointCount, -1);
        for (int p = 0; p < parts.Length; p++)
        {
            var own = Ancestry.Of(parts[p]);
            int start = families.Count;
            int Moved(int family) => family < 0 ? -1 : start + family;
            families.AddRange(own.Families.Select(family => family with { Parent = Moved(family.Parent) }));
            cellFamilies.AddRange(own.CellFamilies.Select(Moved));
            IndexLists Renumbered(IndexLists lists) => lists with { Values = Arrays.Gather<int>(NewPoints[p], lists.Values) };
            (IndexLists ownCorners, IndexLists ownParents) = (Renumbered(own.Corners), Renumbered(own.PointParents));
            for (int family = 0; family < own.Families.Length; family++)
                corners.Add(ownCorners[family]);

            // A point's parents are known only to the parts that have them.
            for (int point = 0; point < ownParents.Count; point++)
            {
                if (ownParents[point].IsEmpty)
                    continue;
                parentRows[NewPoints[p][point]] = parents.Count;
                parents.Add(ownParents[point]);
            }
        }
        return new(Arrays.Gather<int>(cellFamilies.ToArray(), keptCells), families.ToArray(), corners.Build(),
            Ancestry.Renumber(parents.Build(), parentRows, Arrays.Sequence(pointCount)));
    }
}
