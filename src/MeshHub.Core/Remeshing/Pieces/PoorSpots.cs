namespace MeshHub;

/// <summary>
/// Mends the few poor cells that <see cref="SeamPasses"/> leave behind, most of them where their corners were held. The cells
/// around the worst are remeshed once more, and the result is kept if it is better. All ranks take part.
/// </summary>
/// <param name="passes">The passes that have made the mesh.</param>
/// <param name="ranks">The ranks.</param>
/// <param name="plan">Plans the job for a multiple of the wanted size.</param>
internal sealed class PoorSpots(SeamPasses passes, Ranks ranks, Func<double, PartPlanner> plan)
{
    private const int Rings = 4, MostSpots = 50, MostFailures = 3;

    // The same size again may lead to the same cells. One that is slightly off shakes them loose.
    private static readonly double[] Scales = [1, 0.85, 1.15, 0.75, 1, 0.9];

    public Mesh Mend(Mesh work)
    {
        for (int round = 0, failures = 0; round < Scales.Length && failures < MostFailures; round++)
        {
            int[] spots = [.. Find(work).OrderByDescending(spot => spot.Lack).Take(MostSpots).Select(spot => spot.Cell)];
            if (!ranks.Any(spots.Length > 0))
                break;
            ranks.ReleaseMemory();
            (Mesh around, Mesh done, HashSet<long> rim) = Reopen(work, spots);
            Mesh mended = passes.Run(around, plan(Scales[round]), rim);
            ((double worst, double sum), (double worstNow, double sumNow)) = (Faults(around), Faults(mended));
            if (worstNow <= worst && sumNow < sum)
            {
                ranks.ReleaseMemory();
                work = new NumberedParts([done, mended]).Join();
            }
            else
            {
                failures++;
            }
        }
        return work;
    }

    // Only cells that the passes have made count: the others may be locked or not selected.
    private (int Cell, double Lack)[] Find(Mesh mesh)
    {
        Yardstick lengths = plan(1)(mesh, [], 0).Measure!(mesh);
        return [.. Work.MapRanges(mesh.Cells.Count, (start, end) => Enumerable.Range(start, end - start)
            .Where(cell => passes.IsNew(mesh.CellNumbers[cell]) && mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension)
            .Select(cell => (cell, Lack: lengths.Lack(cell))).Where(spot => spot.Lack > 0).ToArray()).SelectMany(part => part)];
    }

    private (double Worst, double Sum) Faults(Mesh mesh)
    {
        double[] lacks = Array.ConvertAll(Find(mesh), spot => spot.Lack);
        return (ranks.Each(lacks.DefaultIfEmpty().Max()).Max(), ranks.Each(lacks.Sum(lack => lack * lack)).Sum());
    }

    // The cells around the spots, the others, and the numbers of the points between those.
    private (Mesh Around, Mesh Done, HashSet<long> Rim) Reopen(Mesh work, int[] spots)
    {
        Mesh linked = MeshPiece.Link(work, ranks);
        List<int>[] seeds = ranks.Outbox<int>();
        seeds[0].AddRange(spots.SelectMany(cell => work.Cells[cell].ToArray()));
        seeds[0].AddRange(linked.Piece!.Tell(seeds[0], _ => true).Select(news => news.Point));
        (Mesh around, Mesh done, bool[] isDone) =
            SeamBand.Split(work, Arrays.FlagsOf([.. Neighbourhood.CellsAround(linked, seeds, Rings)[0]], work.Cells.Count));
        foreach ((int point, _) in linked.Piece.Tell(linked.Piece.Shared.Where(point => isDone[point]), _ => true))
            isDone[point] = true;
        var numbers = new NumberMap(work.PointNumbers);
        return (around, done, [.. around.PointNumbers.Where(number => isDone[numbers[number]])]);
    }
}
