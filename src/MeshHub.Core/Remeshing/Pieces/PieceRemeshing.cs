using System.Text;

namespace MeshHub;

/// <summary>
/// One remeshing stage on a distributed mesh, from pieces to pieces. It prepares the mesh for <see cref="SeamPasses"/>, and
/// judges and shares out what they make. A job too small to share is done on rank 0, exactly as in one process.
/// </summary>
internal sealed class PieceRemeshing
{
    private readonly Mesh piece;
    private readonly RemeshLimits limits;
    private readonly IStageContext context;

    public PieceRemeshing(Mesh piece, RemeshLimits limits, IStageContext context)
    {
        (this.piece, this.limits, this.context, Ranks) = (piece, limits, context, piece.Piece!.Ranks);
        (Dimension, Diagonal) = ((int)Ranks.Each(piece.Dimension).Max(), Partition.Bounds(piece, Ranks).Diagonal);
        if (Ranks.Any(Dimension == 2 && piece.Cells.Find(CellShape.Quad) is not null))
            throw new MeshHubException("quads cannot be remeshed under --distributed; 'triangulate' makes triangles of them");
        Marked = PartContext.Marked(piece, context);
    }

    public Ranks Ranks { get; }

    public int Dimension { get; }

    public double Diagonal { get; }

    /// <summary>The piece with the marks of the selection.</summary>
    public Mesh Marked { get; }

    public static Mesh Flip(Mesh piece, RemeshLimits limits, IStageContext context)
    {
        var stage = new PieceRemeshing(piece, limits, context);
        if (!stage.IsWorthSharing(stage.Count(piece)))
            return stage.OnFirstRank(stage.Marked, _ => Remesher.Flip);
        var passes = new SeamPasses(piece, limits, context);
        return stage.Finish(passes.Run(stage.Prepare(), (_, _, _) => new(Remesher.Flip)), passes);
    }

    /// <summary>The cells of highest dimension on all ranks.</summary>
    public long Count(Mesh mesh) => Ranks.Sum(mesh.Cells.CountOf(Dimension));

    public bool IsWorthSharing(double load) => Ranks.Count > 1 && Dimension > 1 && load >= 2 * Ranks.LeastLoad;

    /// <summary>Does the whole job on rank 0.</summary>
    /// <param name="marked">The piece, with its marks and whatever else the job needs.</param>
    /// <param name="plan">Sets the job up for the gathered mesh, which is empty on all other ranks.</param>
    public Mesh OnFirstRank(Mesh marked, Func<Mesh, Func<Mesh, RemeshLimits, IStageContext, Mesh>> plan)
    {
        Mesh gathered = Ranks.Count == 1 ? marked : new Partition(marked, Ranks) { Shares = 1 }.Move();
        (gathered, HashSet<long>? frozen) = PartContext.Unmarked(gathered);
        Func<Mesh, RemeshLimits, IStageContext, Mesh> edit = plan(gathered);
        Mesh whole = PieceGoal.WithoutMetric(gathered) with { Piece = null };

        // The selection goes by numbers, so no new cell may get an old one.
        if (frozen is not null && whole.Cells.Count > 0)
            whole = whole with { UsedNumbers = new(whole.PointNumbers.Max(), whole.CellNumbers.Max()) };
        var own = new PartContext(context, frozen);
        Mesh result = Ranks.Index == 0 ? edit(whole, limits, own) : whole;
        Tell(own, "");
        return Ranks.Any(!ReferenceEquals(result, whole)) ? Shared(result with { UsedNumbers = null, History = null }) : piece;
    }

    /// <summary>The mesh that <see cref="SeamPasses"/> start from.</summary>
    public Mesh Prepare()
    {
        Mesh work = PieceWalls.Measured(PieceMaterials.Added(piece), limits, context);
        return Places.AsField(work with { Fields = [.. work.Fields, .. Marked.Fields.Skip(piece.Fields.Length)] }) with
        {
            Piece = null,
            History = null,
        };
    }

    /// <summary>The new piece, from the cells that the passes have left on this rank.</summary>
    public Mesh Finish(Mesh work, SeamPasses passes)
    {
        ReadOnlyArray<long> frozen = PartContext.Marks(Marked);
        if (Ranks.Sum(piece.Cells.OfDimension(Dimension)
            .Count(cell => !piece.Cells.TypeOf(cell).IsSimplex && (frozen.IsEmpty || frozen[cell] == 0))) is > 0 and var others)
            context.Warn($"left {others:N0} cells as they are, which are no simplices; 'triangulate' makes simplices of them");
        Tell(passes.Said, " (in one of the parts that the ranks remesh)");
        if (!Ranks.Any(passes.HasChanged))
            return piece;
        work = PartContext.Unmarked(work).Mesh.WithoutField(MeshPart.WallsField).WithoutField(MeshPart.FirstSizesField)
            .WithoutField(MaterialFields.Agreed);
        if (Arrays.IndicesOf(Array.ConvertAll(piece.Cells.UsedPoints(), used => !used)) is [_, ..] strays)
        {
            Mesh kept = new MeshCutter(Places.AsField(piece) with { History = null }).Cut([], strays).Part;
            work = new NumberedParts([work, kept]).Join();
        }
        Ranks.ReleaseMemory();
        Mesh result = Shared(Places.FromField(work, piece.Classification is { } on ? on with { Snaps = on.Snaps + 1 } : null));

        // On a geometry a measure may rightly change, which only the parts can tell.
        if (Ranks.Any(passes.HasDrifted || piece.Classification is null))
            WatchMeasures(result);
        return result;
    }

    // The idle edit has the host check the size of the whole.
    private Mesh Shared(Mesh mesh)
    {
        Mesh result = new Partition(mesh, Ranks) { KeepsFamilies = piece.Piece!.KeepsFamilies }.Move();
        Ranks.ReleaseMemoryAfter(result.Cells.Count);
        return context.Apply(result, MeshEdit.None(result));
    }

    // Notes are summed. Of the messages that differ only in their figures, one stands for all.
    private void Tell(PartContext said, string remark)
    {
        string[] All(IEnumerable<string> own) => [.. Ranks.Gather(Encoding.UTF8.GetBytes(string.Join('\0', own)))
            .SelectMany(bytes => Encoding.UTF8.GetString(bytes).Split('\0', StringSplitOptions.RemoveEmptyEntries))];
        foreach (string name in All(said.Notes.Keys).Distinct())
            context.Note(name, Ranks.Each(said.Notes.GetValueOrDefault(name)).Sum());
        foreach (bool isLoss in (bool[])[false, true])
        {
            foreach (string text in All(said.Messages.Where(message => message.IsLoss == isLoss).Select(message => message.Text))
                .DistinctBy(text => string.Concat(text.Where(char.IsLetter))))
                (isLoss ? context.Lose : (Action<string>)context.Warn)(text + remark);
        }
    }

    private void WatchMeasures(Mesh result)
    {
        double[] before = Measures(piece), after = Measures(result);
        (int Row, double Change)[] drifts = [.. before.Select((old, row) => (row, Change: (after[row] / old) - 1))
            .Where(drift => Math.Abs(drift.Change) > MeasureChange.Allowance && double.IsFinite(drift.Change))];
        if (drifts.Length == 0)
            return;
        (int worst, double change) = drifts.MaxBy(drift => Math.Abs(drift.Change));
        (int group, int dimension) = Math.DivRem(worst, 4);
        (limits.Deviation is null ? context.Lose : (Action<string>)context.Warn)(
            $"the {dimension switch { 3 => "volume", 2 => "area", _ => "length" }} of " +
            (group < piece.Groups.Length ? $"group '{piece.Groups[group].Label}'" : "the mesh") +
            $" {(change > 0 ? "grew" : "shrank")} by {100 * Math.Abs(change):F1}%; " +
            "a smaller --deviation keeps more of the shape");
    }

    // For each group, and then for the whole mesh, the measure in each of the four dimensions.
    private double[] Measures(Mesh mesh)
    {
        double[] cells = mesh.Measures(), sums = new double[4 * (mesh.Groups.Length + 1)];
        for (int group = 0; group <= mesh.Groups.Length; group++)
        {
            ReadOnlyArray<int> members = group == mesh.Groups.Length ? mesh.Cells.OfDimension(Dimension)
                : mesh.Groups[group].Kind == GroupKind.Cells ? mesh.Groups[group].Members : default;
            foreach (int cell in members.Span)
                sums[(4 * group) + mesh.Cells.TypeOf(cell).Dimension] += Math.Abs(cells[cell]);
        }
        double[][] all = Ranks.Gather(sums);
        return [.. sums.Select((_, row) => all.Sum(own => own[row]))];
    }
}
