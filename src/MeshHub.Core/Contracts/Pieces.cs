namespace MeshHub;

/// <summary>
/// Marks a stage or strategy that can run under <c>--distributed</c>, where each rank has one piece of the mesh.
/// </summary>
/// <remarks>
/// A piece may be empty, or have nothing selected. Every rank must still make the same calls in the same order to
/// <see cref="IStageContext"/>, <see cref="IExpression"/>, <see cref="WholeMesh"/> and the classes <c>Subdivision</c>,
/// <c>Smoother</c> and <c>Remesher</c>, since those talk to the other ranks; <see cref="IStageContext.Total"/> lets all decide
/// alike. Every change to points or cells must come from those three classes. A size for <c>Remesher</c> is a function of
/// position alone, or the very one that <see cref="IExpression.Anywhere"/> has returned.
/// </remarks>
public interface IDistributable;

/// <summary>A format whose pieces can be read apart, so that no rank holds the whole input.</summary>
public interface IPieceReader
{
    /// <summary>
    /// The share of the file's pieces that falls to rank <paramref name="index"/> of <paramref name="count"/>, as one mesh.
    /// Its numbers are those of the whole mesh, or empty if the file has none.
    /// </summary>
    Mesh ReadShare(InputFile file, int index, int count);
}

/// <summary>A format that the ranks of a distributed run can write together.</summary>
public interface IPieceWriter
{
    /// <summary>What the format can hold when it is written this way.</summary>
    FormatCapabilities PieceCapabilities { get; }

    /// <summary>
    /// Called on every rank. All pieces have the same groups and fields, and the point and cell numbers of the whole mesh.
    /// </summary>
    void WritePiece(Mesh piece, PieceOutput file);
}

/// <summary>
/// One rank's part in a file that all write. The file is the first section of every rank in turn, then the second of every
/// rank, and so on. Companions are each rank's own, and are all in place before the file is.
/// </summary>
public abstract class PieceOutput : OutputFile
{
    internal PieceOutput()
    {
    }

    /// <summary>This rank, from 0.</summary>
    public abstract int Index { get; }

    /// <summary>The points that this rank stands for, ascending. A point that several pieces share is in one such list.</summary>
    public abstract ReadOnlyArray<int> OwnPoints { get; }

    /// <summary>The values of every rank, in their order. All ranks must call it.</summary>
    public abstract T[][] Gather<T>(params T[] own)
        where T : unmanaged;

    /// <summary>Ends a section of <see cref="OutputFile.Stream"/>. All ranks must write the same number of sections.</summary>
    public abstract void EndSection();

    /// <summary>Starts another file in the same folder that all ranks write in sections. All ranks must call it.</summary>
    public abstract PieceOutput CreateJointCompanion(string fileName);

    /// <summary>
    /// This rank's rows of arrays that run through all ranks in turn. <see cref="FlatMesh.Pack"/>, which all ranks must then
    /// call, gives each the same arrays for them; those on the whole mesh are right on rank 0. All ranks must call it.
    /// </summary>
    /// <param name="piece">The piece.</param>
    /// <param name="eachPointOnce">
    /// Whether to keep only the <see cref="OwnPoints"/>, with the cells' nodes counted through those of all ranks. Such a mesh is
    /// fit only for writing out.
    /// </param>
    public abstract Mesh RowsOf(Mesh piece, bool eachPointOnce);

    /// <summary>
    /// The piece together with the other pieces' cells at its points, and the rank of each cell. All ranks must call it.
    /// </summary>
    public abstract (Mesh Mesh, int[] CellRanks) WithNeighbours(Mesh piece);
}
