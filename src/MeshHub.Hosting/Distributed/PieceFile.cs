namespace MeshHub.Hosting;

/// <summary>
/// One rank's part in writing an output. Its sections go to a spool file beside the output. When the sizes of all are known,
/// each rank copies its own to their places in the one file, so none holds another's data. That needs a file system that all
/// can see. A packed file or a pipe has to be written in order, which rank 0 does.
/// </summary>
internal sealed class PieceFile : PieceOutput
{
    private const string RankField = "meshhub:rank";

    private readonly OnRanks pieces;
    private readonly OutputFile own;
    private readonly FileStream spool;
    private readonly List<long> ends = [0];
    private readonly List<(string Name, PieceFile File)> jointCompanions = [];
    private bool hasCompanions;

    private PieceFile(OnRanks pieces, OutputFile own, Stream spool, ReadOnlyArray<int> ownPoints) =>
        (this.pieces, this.own, this.spool, OwnPoints) = (pieces, own, (FileStream)spool, ownPoints);

    public override int Index => pieces.Ranks.Index;

    public override ReadOnlyArray<int> OwnPoints { get; }

    public override string Name => own.Name;

    public override Stream Stream => spool;

    public override bool? Binary => own.Binary;

    public override bool Compress => own.Compress;

    public static void Write(MeshOutput output, Mesh mesh, RunState run, OnRanks pieces)
    {
        var writer = (IPieceWriter)output.Writer;
        Mesh fitted = PieceFormatFit.Apply(mesh, output, writer.PieceCapabilities, run.Lose);
        OutputFile own = output.Open(pieces.Spools.Create(output.Path + ".piece"), run.Files, run.Lose);
        var file =
            new PieceFile(pieces, own, own.Stream, Array.FindAll(Arrays.Sequence(fitted.Points.Length), fitted.Piece!.Owns));
        output.Guard(() => writer.WritePiece(fitted, file));
        output.Written = (fitted, file.CellsWritten ?? fitted.Cells.Count);

        // Rank 0 judges the options for all, and may have had nothing to write.
        output.Encoding.WasAskedForBinary = pieces.Ranks.Any(output.Encoding.WasAskedForBinary);
        output.Encoding.WasAskedToCompress = pieces.Ranks.Any(output.Encoding.WasAskedToCompress);
        if (pieces.Ranks.Any(file.hasCompanions))
            pieces.AddIndex(output.Path);

        void Assemble(OutputFile? joint)
        {
            file.CopyInto(joint?.Stream);
            foreach ((string name, PieceFile companion) in file.jointCompanions)
                companion.CopyInto(joint?.CreateCompanion(name));
        }

        if (file.Index == 0)
            output.Write(pieces.Joint, run.Lose, Assemble);
        else
            output.Guard(() => Assemble(null));
        pieces.Ranks.Barrier();
        pieces.Spools.Discard();
    }

    public override T[][] Gather<T>(params T[] own) => pieces.Ranks.Gather(own);

    public override long Total(long count) => pieces.Ranks.Sum(count);

    public override void EndSection() => ends.Add(spool.Position);

    public override Mesh RowsOf(Mesh piece, bool eachPointOnce) => JointRows.Of(piece, eachPointOnce);

    public override (Mesh Mesh, int[] CellRanks) WithNeighbours(Mesh piece)
    {
        var ranks = Field.Labels(RankField, FieldLocation.Cell, Arrays.Filled(piece.Cells.Count, (long)Index));
        Mesh around = Neighbourhood.Around(piece.WithField(ranks) with { Classification = null }, rings: 1);
        return (around.WithoutField(RankField), [.. around.FieldNamed(RankField).Last.Integers.Select(rank => (int)rank)]);
    }

    public override PieceOutput CreateJointCompanion(string fileName)
    {
        hasCompanions = true;
        jointCompanions.Add((fileName, new(pieces, own, pieces.Spools.Create(own.Name + ".piece"), OwnPoints)));
        return jointCompanions[^1].File;
    }

    public override Stream CreateCompanion(string fileName)
    {
        hasCompanions = true;
        return own.CreateCompanion(fileName);
    }

    public override Stream CreateMember(string relativePath)
    {
        hasCompanions = true;
        return own.CreateMember(relativePath);
    }

    public override void RemoveMember(string relativePath) => own.RemoveMember(relativePath);

    public override void Lose(string message) => own.Lose(message);

    public override void Warn(string message) => own.Warn(message);

    private static FileStream Open(string path, FileAccess access) => File.Exists(path)
        ? new(path, FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete, 0)
        : throw new IOException("one rank cannot see what another has written; all ranks must share the folder");

    private static void Copy(Stream from, long start, long length, Stream to, byte[] buffer)
    {
        from.Position = start;
        for (int count; length > 0; length -= count)
        {
            count = (int)Math.Min(length, buffer.Length);
            from.ReadExactly(buffer, 0, count);
            to.Write(buffer, 0, count);
        }
    }

    // Only rank 0 has the joint file open.
    private void CopyInto(Stream? joint)
    {
        EndSection();
        spool.Dispose();
        long[][] all = Gather([.. ends]);
        string[] spools = Array.ConvertAll(Gather(spool.Name.ToCharArray()), path => new string(path));
        string target = new(Gather(joint is FileStream { CanSeek: true } file ? file.Name.ToCharArray() : [])[0]);
        using FileStream? shared = target.Length > 0 ? Open(target, FileAccess.Write) : null;
        byte[] buffer = new byte[1 << 22];
        long place = 0;
        for (int section = 1; section < ends.Count; section++)
        {
            for (int rank = 0; rank < all.Length; rank++)
            {
                (long start, long length) = (all[rank][section - 1], all[rank][section] - all[rank][section - 1]);
                if (length > 0 && (shared is null ? joint is not null : rank == Index))
                {
                    using FileStream part = Open(spools[rank], FileAccess.Read);
                    shared?.Position = place;
                    Copy(part, start, length, shared ?? joint!, buffer);
                }
                place += length;
            }
        }
    }
}
