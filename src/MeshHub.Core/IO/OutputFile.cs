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

    /// <summary>Starts another file in the same folder. The stream is seekable and readable. Do not close it.</summary>
    public abstract Stream CreateCompanion(string fileName);

    /// <summary>Names something that is dropped or changed. Under <c>--strict</c> this ends the run.</summary>
    public abstract void Lose(string message);
}
