namespace MeshHub.Hosting;

/// <summary>
/// One rank's part in writing an output. Its sections go to a spool file beside the output, from where rank 0 copies them
/// into order, so the ranks format in parallel and none holds another's data. That needs a file system that all can see.
/// </summary>
internal sealed class PieceFile : PieceOutput
{
    private readonly OnRanks pieces;
    private readonly OutputFile own;
    private readonly FileStream spool;
    private readonly List<long> ends = [0];
    private bool hasCompanions;

    private PieceFile(OnRanks pieces, OutputFile own, int[] ownPoints) =>
        (this.pieces, this.own, spool, OwnPoints) = (pieces, own, (FileStream)own.Stream, ownPoints);

    public override int Index => pieces.Ranks.Index;

    public override ReadOnlyArray<int> OwnPoints { get; }

    public override string Name => own.Name;

    public override Stream Stream => spool;

    public override bool? Binary => own.Binary;

    public override bool Compress => own.Compress;

    public static void Write(MeshOutput output, Mesh mesh, RunState run, OnRanks pieces)
    {
        var writer = (IPieceWriter)output.Writer;
        int[] ownPoints = Array.FindAll(Arrays.Sequence(mesh.Points.Length), mesh.Piece!.Owns);
        var file =
            new PieceFile(pieces, output.Open(pieces.Spools.Create(output.Path + ".piece"), run.Files, run.Lose), ownPoints);
        Mesh fitted = output.Fit(file.WithHeldGroups(mesh, writer.PieceCapabilities), writer.PieceCapabilities, run.Lose);
        if (pieces.Ranks.Any(fitted.Cells != mesh.Cells))
            fitted = fitted with { CellNumbers = PieceNumbering.FromOne(fitted.Cells.Count, pieces.Ranks) };
        output.Guard(() =>
        {
            writer.WritePiece(fitted, file);
            file.EndSection();
            file.spool.Dispose();
        });

        long[][] ends = file.Gather([.. file.ends]);
        string[] paths = Array.ConvertAll(file.Gather(file.spool.Name.ToCharArray()), path => new string(path));
        if (pieces.Ranks.Any(file.hasCompanions))
            pieces.AddIndex(output.Path);
        if (file.Index == 0)
            output.Write(pieces.Joint, run.Lose, joint => Interleave(paths, ends, joint.Stream));
        pieces.Ranks.Barrier();
        pieces.Spools.Discard();
    }

    public override T[][] Gather<T>(params T[] own) => pieces.Ranks.Gather(own);

    public override void EndSection() => ends.Add(spool.Position);

    public override Stream CreateCompanion(string fileName)
    {
        hasCompanions = true;
        return own.CreateCompanion(fileName);
    }

    public override void Lose(string message) => own.Lose(message);

    public override void Warn(string message) => own.Warn(message);

    // Groups of points and sides become cells on every piece alike, and a shared point gets its cell only once.
    private Mesh WithHeldGroups(Mesh mesh, FormatCapabilities capabilities)
    {
        bool IsUnheld(Group group) => group.Kind != GroupKind.Cells &&
            (capabilities.Parts & (group.Kind == GroupKind.Points ? MeshParts.PointGroups : MeshParts.SideGroups)) == 0;
        if (!mesh.Groups.Any(IsUnheld))
            return mesh;
        Lose("wrote groups of cells for the groups of points or sides " +
            FormatFit.List(mesh.Groups.Where(IsUnheld).Select(group => group.Label)));
        Group Owned(Group group) => group with { Members = [.. group.Members.Where(mesh.Piece!.Owns)] };
        Group[] groups =
            [.. mesh.Groups.Select(group => group.Kind == GroupKind.Points && IsUnheld(group) ? Owned(group) : group)];
        return GroupCells.Convert(mesh with { Groups = groups }, [.. groups.Where(IsUnheld)]);
    }

    private static void Interleave(string[] paths, long[][] ends, Stream joint)
    {
        byte[] buffer = new byte[1 << 22];
        for (int section = 1; section < ends[0].Length; section++)
        {
            for (int rank = 0; rank < paths.Length; rank++)
            {
                long left = ends[rank][section] - ends[rank][section - 1];
                if (left > 0 && !File.Exists(paths[rank]))
                    throw new IOException($"rank 0 cannot see what rank {rank} has written; all ranks must share the folder");
                using FileStream? part = left == 0
                    ? null
                    : new(paths[rank], FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
                part?.Position = ends[rank][section - 1];
                for (int count; left > 0; left -= count)
                {
                    count = (int)Math.Min(left, buffer.Length);
                    part!.ReadExactly(buffer, 0, count);
                    joint.Write(buffer, 0, count);
                }
            }
        }
    }
}
