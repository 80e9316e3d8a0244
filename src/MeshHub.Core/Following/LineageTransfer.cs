using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>Extends a <see cref="Lineage"/> by one edit, so that it still leads straight back to its source.</summary>
internal sealed class LineageTransfer(Lineage old) : IEditFollower
{
    // Composed shape functions that should cancel leave about this much.
    private const double Noise = 1e-11;
    private readonly List<int> parents = [];
    private readonly List<double> weights = [];

    public Mesh Follow(EditMap map, Mesh edited) => edited with
    {
        Lineage = new(old)
        {
            PointCount = edited.Points.Length,
            Heirs = map.SamePoints ? old.Heirs : Heirs(map),
            Blends = Blends(map),
            CellOrigins = map.SameCells ? old.CellOrigins : map.Inherit(old.CellOrigins, -1),
            Sides = map.SameCells ? old.Sides : GroupTransfer.CarrySides(map, old.Sides).ToArray(),
            HasLostCells = old.HasLostCells || (map.Edit.IsSubset && CountFromSource(map.Edit.CellParents) <
                CountFromSource(Arrays.Sequence(old.CellOrigins.Length))),
        },
    };

    private int CountFromSource(ReadOnlyArray<int> oldCells) => oldCells.Count(cell => cell >= 0 && old.CellOrigins[cell] >= 0);

    private int[] Heirs(EditMap map)
    {
        ReadOnlyArray<int> leaders = map.Edit.Leaders;
        int[] heirs = old.Heirs.ToArray();
        foreach (ref int heir in heirs.AsSpan())
            heir = heir < 0 ? -1 : map.OldToNewPoint[leaders.IsEmpty ? heir : leaders[heir]];
        return heirs;
    }

    private Parentage Blends(EditMap map)
    {
        Parentage step = map.Edit.PointParents;
        if (map.SamePoints && step.Count == 0)
            return old.Blends;
        int[] sourceOf = Arrays.Invert(old.Heirs, old.PointCount), oldRows = Arrays.Invert(old.Blends.Children, old.PointCount);
        var blends = new ParentageBuilder();
        for (int point = 0; point < map.New.Points.Length; point++)
        {
            parents.Clear();
            weights.Clear();
            if (map.ParentRows[point] is >= 0 and var row)
            {
                for (int k = 0; k < step.Parents[row].Length; k++)
                    Expand(step.Parents[row][k], step.Weight(row, k));
            }
            else if (map.OldPoint(point) is >= 0 and var kept && oldRows[kept] >= 0)
            {
                Expand(kept, 1);
            }
            for (int k = parents.Count - 1; k >= 0; k--)
            {
                if (Math.Abs(weights[k]) > Noise)
                    continue;
                parents.RemoveAt(k);
                weights.RemoveAt(k);
            }
            if (parents.Count > 0)
                blends.Add(point, CollectionsMarshal.AsSpan(parents), CollectionsMarshal.AsSpan(weights));
        }
        return blends.Build();

        void Expand(int oldPoint, double weight)
        {
            int row = oldRows[oldPoint];
            if (row < 0 && sourceOf[oldPoint] >= 0)
                Count(sourceOf[oldPoint], weight);
            for (int k = 0; row >= 0 && k < old.Blends.Parents[row].Length; k++)
                Count(old.Blends.Parents[row][k], weight * old.Blends.Weight(row, k));
        }
    }

    private void Count(int parent, double weight)
    {
        if (parents.IndexOf(parent) is >= 0 and var at)
        {
            weights[at] += weight;
            return;
        }
        parents.Add(parent);
        weights.Add(weight);
    }
}
