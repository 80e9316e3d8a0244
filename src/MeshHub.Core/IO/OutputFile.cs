namespace MeshHub;

/// <summary>
/// A file being written. The host puts it, and its companions, in place only when the writer has returned.
/// </summary>
public abstract class OutputFile
{
    /// <summary>The final path, without any ".gz".</summary>
    public abstract string Name { get; }

    /// <summary>Where the bytes go. It may not be seekable. Do not close it.</summary>
    public abstract Stream Stream { get; }

    /// <summary>True for <c>--binary</c>, false for <c>--ascii</c>, null for the format's default.</summary>
    public abstract bool? Binary { get; }

    /// <summary>Whether the user gave <c>--compress</c>.</summary>
    public abstract bool Compress { get; }

    /// <summary>
    /// How many cells the file has, for the run's summary. A writer sets it if they are not all those that it was given, as when
    /// boundary cells become side sets. Under <c>--distributed</c> each rank counts its own.
    /// </summary>
    public long? CellsWritten { get; set; }

    /// <summary>Starts another file in the same folder. The stream is seekable and readable. Do not close it.</summary>
    public abstract Stream CreateCompanion(string fileName);

    /// <summary>
    /// Starts a file in or below the same folder, for a format whose mesh is a folder: "constant/polyMesh/points". Missing
    /// folders are made when the files are put in place. Do not close the stream.
    /// </summary>
    public virtual Stream CreateMember(string relativePath) => throw NoFolder();

    /// <summary>
    /// Has a file or folder, in or below the same folder, removed when the new files are put in place, if it exists then. This
    /// is for parts of an older mesh that would be taken for parts of the new one.
    /// </summary>
    public virtual void RemoveMember(string relativePath) => throw NoFolder();

    /// <summary>Names something that is dropped or changed. Under <c>--strict</c> this ends the run.</summary>
    public abstract void Lose(string message);

    /// <summary>
    /// Tells the user what another program will make of the file, where MeshHub itself reads all of it back. This is no loss,
    /// and passes <c>--strict</c>.
    /// </summary>
    public virtual void Warn(string message) => Lose(message);

    /// <summary>The sum of a count over all ranks that write the file, which must all ask; else the count itself.</summary>
    public virtual long Total(long count) => count;

    private MeshHubException NoFolder() => new($"{Name}: a folder of files cannot be written here");
}
