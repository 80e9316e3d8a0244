namespace MeshHub;

/// <summary>
/// <see cref="EdgeHalving"/> on a distributed mesh. The host makes the middles of the edges in the seams, as in a refinement, so
/// that they are the same points on all ranks. Each rank then halves all its cells, and improves those that are off the seams.
/// The bands along the seams are improved afterwards.
/// </summary>
/// <remarks>The meshes are those of <see cref="SeamPasses"/>. All ranks take part in every call.</remarks>
internal sealed class PieceHalving(Mesh piece, SeamPasses passes, IStageContext context)
{
    private readonly Ranks ranks = piece.Piece!.Ranks;

    /// <summary>Whether one process would halve the mesh, given the goal where this rank's cells are.</summary>
    public bool Suits(Mesh work, SizeGoal goal)
    {
        List<double>? lengths = [];
        passes.RunInPlace(work, [], new((part, rules, own) => RemeshJob.Run(part, rules, changesQuads: false, own, job =>
        {
            lengths = new Adaptation(job.Loaded, goal, own).LengthsToHalve();
            return null;
        })));
        return !ranks.Any(lengths is null) &&
            Adaptation.AreLongEnoughToHalve([.. ranks.Gather([.. lengths!]).SelectMany(own => own)]);
    }

    /// <summary>The halved mesh; null if the cells of any rank do not allow that.</summary>
    /// <param name="work">This rank's cells, of twice the wanted size.</param>
    /// <param name="plan">Plans a leg of the way to the wanted size.</param>
    public Mesh? Run(Mesh work, Func<Leg, PartPlanner> plan)
    {
        (Mesh part, Seam seam) = WithMiddles(new Shipment(work, ranks, new Partition(work, ranks).Plan()).Received);
        PartJob job = plan(Leg.Halving)(part, [], 0);
        Mesh halved = passes.RunInPlace(part, seam.Points, job with { Part = job.Part with { Seam = seam } });
        if (ranks.Any(part.Cells.Count > 0 && halved.Cells.Count == part.Cells.Count))
            return null;
        return passes.RunAlong(halved, Arrays.Gather(part.PointNumbers, seam.Points), job, plan(Leg.AfterHalving));
    }

    private (Mesh Part, Seam Seam) WithMiddles(Mesh work)
    {
        // The host adds the field of the materials for itself, and takes it off again.
        Field[] materials = [.. work.Fields.Where(field => field.Name == MaterialFields.Agreed)];
        Mesh linked = MeshPiece.Link(Places.FromField(work.WithoutField(MaterialFields.Agreed), piece.Classification), ranks);
        (int A, int B)[] edges = SharedEdges(linked);
        int first = work.Points.Length;
        var parents = new ParentageBuilder();
        foreach ((int i, (int a, int b)) in edges.Index())
            parents.Add(first + i, [a, b]);
        Vec3[] points = [.. work.Points, .. edges.Select(edge => Vec3.Midpoint(work.Points[edge.A], work.Points[edge.B]))];

        // The cells have just been shared out evenly, so the host moves none.
        Mesh part = Places.AsField(
            context.Apply(linked, new(points, new(points.Length, work.Cells.Blocks)) { PointParents = parents.Build() }));
        return (part with { Fields = [.. part.Fields, .. materials], Piece = null, History = null },
            new([.. linked.Piece!.Shared, .. Arrays.Sequence(edges.Length, first)],
                [.. edges.Select((edge, i) => (edge.A, edge.B, first + i))]));
    }

    // A few of the edges between shared points lie in one piece only, which does no harm.
    private static (int A, int B)[] SharedEdges(Mesh linked)
    {
        List<(int A, int B)> edges = [];
        foreach (int a in linked.Piece!.Shared)
        {
            foreach (int cell in linked.Cells.PointCells[a])
            {
                foreach (int b in linked.Cells[cell])
                {
                    if (b > a && linked.Piece.AreShared([b]))
                        edges.Add((a, b));
                }
            }
        }
        return [.. edges.Distinct()];
    }
}
