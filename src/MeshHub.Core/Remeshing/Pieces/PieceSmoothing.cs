namespace MeshHub;

/// <summary>
/// Smooths a distributed mesh as one process would. Each rank runs the smoother on the window of a <see cref="RankCrew"/>, and
/// the pieces then fetch each point's position and values from the rank that has moved it. No cell changes its piece.
/// </summary>
internal static class PieceSmoothing
{
    private const string MoverField = "meshhub:mover";

    // Boundary layers show in their first few storeys. Values are interpolated where a point ends, which is seldom farther.
    private const int FirstRings = 4, MostRings = 32;

    public static Mesh Run(Mesh piece, RemeshLimits limits, IStageContext context,
        Func<Mesh, RemeshLimits, IStageContext, Mesh> smooth)
    {
        Ranks ranks = piece.Piece!.Ranks;
        if (!ranks.Any(piece.Dimension >= 2))
            return piece;
        int[] movers = Movers(piece);
        Mesh withMaterials = PieceMaterials.Added(piece);
        bool[] onWalls = PieceWalls.Points(withMaterials, context);
        Mesh marked = PartContext.Marked(withMaterials, context)
            .WithField(Field.Labels(MoverField, FieldLocation.Point, Array.ConvertAll(movers, mover => mover + 1L)));
        for (int rings = FirstRings; ; rings *= 2)
        {
            (Mesh window, bool[] walls) = PieceWalls.Window(marked, onWalls, CellsOfStretches(piece, movers, rings));
            long[] numbers = Array.ConvertAll(Arrays.Sequence(window.Points.Length), window.PointNumber);
            int[] moversThere = [.. window.FieldNamed(MoverField).Last.Integers.Select(mover => (int)mover - 1)];
            var crew = new RankCrew(ranks, numbers, moversThere);
            (window, HashSet<long>? frozen) = PartContext.Unmarked(window.WithoutField(MoverField));
            ranks.ReleaseMemory();

            var own = new PartContext(context, frozen);
            Mesh moved = smooth(window, limits with { Part = new() { OnWalls = walls, Crew = crew } }, own);
            if (rings < MostRings && ranks.Any(HasLeft(window, moved.Points, point => crew.Moves(point) && !walls[point])))
                continue;

            // All ranks have judged the same walls, and say the same.
            if (ranks.Index == 0)
                own.Release();
            return Fetched(piece, moved, new(ranks, piece.PointNumbers, movers, numbers));
        }
    }

    // Equal stretches of the curve. Periodic points move together, on rank 0, and a point of no cell stays.
    private static int[] Movers(Mesh piece)
    {
        Ranks ranks = piece.Piece!.Ranks;
        Box bounds = Partition.Bounds(piece, ranks);
        ulong[] keys = [.. piece.Points.Select(point => MortonCurve.Key(bounds, point))];
        var shares = new CurveShares(keys, null, ranks.Count, ranks);
        bool[] used = piece.Cells.UsedPoints();
        int[] movers = [.. keys.Select((key, point) => used[point] ? shares.ShareOf(key) : -1)];
        foreach (int point in piece.Periodic.SelectMany(link => link.Points.Concat(link.MasterPoints)))
            movers[point] = Math.Min(movers[point], 0);
        return movers;
    }

    private static List<int>[] CellsOfStretches(Mesh piece, int[] movers, int rings)
    {
        IndexLists stretches = IndexLists.ByKey(movers, piece.Piece!.Ranks.Count);
        return Neighbourhood.CellsAround(piece,
            [.. Enumerable.Range(0, stretches.Count).Select(rank => (List<int>)[.. stretches[rank]])], rings);
    }

    // Whether a point has gone out of the window, so that the cell which it takes its values from is missing.
    private static bool HasLeft(Mesh window, ReadOnlyArray<Vec3> after, Func<int, bool> counts)
    {
        if (!window.Fields.Any(field => field.Location == FieldLocation.Point))
            return false;
        var locator = new Lazy<CellLocator>(() => new(window, window.Cells.OfDimension(window.Dimension)));
        for (int point = 0; point < after.Length; point++)
        {
            double way = (after[point] - window.Points[point]).LengthSquared;
            if (way == 0 || !counts(point))
                continue;
            bool isFar = false;
            foreach (int cell in window.Cells.PointCells[point])
            {
                foreach (int other in window.Cells[cell])
                    isFar |= other != point && (window.Points[other] - window.Points[point]).LengthSquared < 4 * way;
            }
            if (isFar && CellLocator.Closest(window, locator.Value.Nearest(after[point]), after[point], []) > 1e-18 * way)
                return true;
        }
        return false;
    }

    private static Mesh Fetched(Mesh piece, Mesh window, Subscription movers)
    {
        (Mesh here, Mesh there) = (Places.AsField(piece), Places.AsField(window));
        Field There(Field own) => there.Fields.First(field => (field.Name, field.Location) == (own.Name, own.Location));
        Field Fetch(Field own) => own.Location != FieldLocation.Point || own.IsInteger ? own : own with
        {
            Steps = [.. own.Steps.Zip(There(own).Steps,
                (step, moved) => step with { Reals = movers.Pull(moved.Reals, step.Reals, own.Components) })],
        };
        return Places.FromField(
            here with { Points = movers.Pull(window.Points, piece.Points), Fields = [.. here.Fields.Select(Fetch)] },
            window.Classification);
    }
}
