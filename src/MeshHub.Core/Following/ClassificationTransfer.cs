using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Carries the classification across an edit. Each new or moved boundary vertex gets its entity and parameters, and is
/// left pending for the snapper.
/// </summary>
internal sealed class ClassificationTransfer : IEditFollower
{
    public Mesh Follow(EditMap map, Mesh edited) => edited with { Classification = Carry(map) };

    private static Classification? Carry(EditMap map)
    {
        if (map.Old.Classification is not { } old || old.PointEntities.Length != map.Old.Points.Length)
            return null;
        old = map.Edit.IsSubset && map.New.Cells.CountOf(map.Old.Dimension) < map.Old.Cells.CountOf(map.Old.Dimension)
            ? old with { IsCut = true }
            : old;
        if (map.SamePoints && map.Edit.Points.IsSameAs(map.Old.Points))
            return old;
        int count = map.New.Points.Length;
        int[] entities = Arrays.Filled(count, -1);
        UV[] parameters = Arrays.Filled<UV>(count, default);
        float[] gaps = new float[old.PointGaps.IsEmpty ? 0 : count];
        bool[] pending = new bool[count], wasPending = Arrays.FlagsOf(old.Pending, map.Old.Points.Length);
        List<int> pushed = [];
        for (int point = 0; point < count; point++)
        {
            if (map.OldPoint(point) is not (>= 0 and var kept) || old.PointEntities[kept] < 0)
                continue;
            (entities[point], parameters[point], pending[point]) =
                (old.PointEntities[kept], old.PointParameters[kept], wasPending[kept]);
            if (gaps.Length > 0)
                gaps[point] = old.PointGaps[kept];
            if (map.New.Points[point] != map.Old.Points[kept] && map.ParentRows[point] < 0)
                pushed.Add(point);
        }

        void Set(int point, Placement place)
        {
            (entities[point], parameters[point], pending[point]) = (place.Entity, place.Parameters, place.Entity >= 0);
            if (gaps.Length > 0)
                gaps[point] = 0;
        }

        (Parentage blends, int[] sliders) = BoundaryBlends(map, old);
        var placement = new BlendPlacement(map.Old, () => new(map.OldAround), blends)
        {
            IsOutside = row => map.New.Cells.IsOnBoundary(blends.Children[row]),
        };
        Placement[] places = placement.Run(sliders);
        for (int row = 0; row < places.Length; row++)
        {
            Set(blends.Children[row], places[row]);

            // A vertex that came off the geometry would be left as a spike among its new neighbours.
            foreach (int parent in places[row].Entity >= 0 && gaps.Length > 0 ? blends.Parents[row] : default)
            {
                if (old.PointGaps[parent] > 0 && old.PointEntities[parent] >= 0 && map.OldToNewPoint[parent] is >= 0 and var now)
                    pending[now] = true;
            }
        }

        // A vertex that was moved without parents goes to the closest place on its own entity.
        places = EntitySearch.Nearest(
            old.Geometry, Arrays.Gather<Vec3>(map.New.Points, pushed.ToArray()), (i, found) => found.Add(entities[pushed[i]]));
        for (int i = 0; i < places.Length; i++)
            Set(pushed[i], places[i]);
        return old with
        {
            PointEntities = entities,
            PointParameters = parameters,
            PointGaps = gaps,
            Pending = Arrays.IndicesOf(pending),
            IsInDoubt = old.IsInDoubt || placement.MetOddFaces,
        };
    }

    // The few blends that can be on the geometry, each with the old point that it is, or -1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Parentage Blends, int[] Kept) BoundaryBlends(EditMap map, Classification old)
    {
        Parentage all = map.Edit.PointParents;
        var blends = new ParentageBuilder();
        List<int> kept = [];
        for (int row = 0; row < all.Count; row++)
        {
            int child = all.Children[row], was = map.OldPoint(child);
            ReadOnlySpan<int> parents = all.Parents[row];
            bool wanted = !parents.IsEmpty &&
                (was < 0 || (old.PointEntities[was] >= 0 && map.New.Points[child] != map.Old.Points[was]));
            for (int k = 0; wanted && was < 0 && k < parents.Length; k++)
                wanted = old.PointEntities[parents[k]] >= 0 || Math.Abs(all.Weight(row, k)) <= 1e-12;
            if (!wanted)
                continue;
            blends.Add(child, parents,
                all.Weights.IsEmpty ? default : all.Weights.Span.Slice(all.Parents.Offsets[row], parents.Length));
            kept.Add(was);
        }
        return (blends.Build(), [.. kept]);
    }
}
