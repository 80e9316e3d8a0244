namespace MeshHub;

// The phases that settle which points move, and when.
internal sealed partial class MovingMesh
{
    // Boundaries that meet node to node, as the lips of a crack or parts that were never welded do, would slide out of step.
    private void PinTwins()
    {
        int last = -1, dimension = Mesh.Dimension;
        foreach (int point in order.Points)
        {
            if (features.Ranks[point] >= dimension)
                continue;
            if (last >= 0 && Points[last] == Points[point])
                features.Ranks[last] = features.Ranks[point] = 0;
            last = point;
        }
    }

    private void PlantFeet(int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            int point = sliding[i];
            feet[slots[point] = i + 1] = new(Points[point], Shape.PieceAt(point, features.PointPatches[point]), point, default);
        }
    }

    // The points that move with their images; then the places of those that need settling, and of the rest.
    private (int[] Tied, int[] Curved, int[] Others) SortFreePoints()
    {
        (List<int> withImages, List<int> curved, List<int> others) = ([], [], new(Points.Length));
        IndexLists stars = balls is null ? Gauge.Stars : default;
        for (int place = 0; place < Points.Length; place++)
        {
            int point = order.Points[place], rank = rankByPlace[place];
            if (rank == 0 || (balls is null ? stars[point] : balls.At(place).Neighbours).IsEmpty)
                continue;
            if (!isTied[point])
                (rank < 3 && NeedsSettling(point) ? curved : others).Add(place);
            else if (Crew.Moves(point))
                withImages.Add(point);
        }
        return ([.. withImages], [.. curved], [.. others]);
    }

    private Colour[] Colours(int[] places, int runLength) => Crew == Crew.Alone && balls is not null
        ? Array.ConvertAll(Schedule.Colour(balls, Points.Length, places, runLength),
            own => new Colour(Arrays.Gather<int>(order.Points, own), own))
        : Array.ConvertAll(Crew.Colour(Mesh.Cells, Arrays.Gather<int>(order.Points, places), runLength),
            own => new Colour(own, Arrays.Gather<int>(order.Places, own)));
}
