namespace MeshHub.Formats.Frd;

/// <summary>The results that CalculiX writes, with their mesh.</summary>
[Format("frd", "CalculiX results, text and binary: every result block with its steps", ".frd")]
public sealed class FrdFormat : IDeckReader
{
    /// <inheritdoc/>
    public bool Recognizes(InputFile file) =>
        file.Head.StartsWith("    1C"u8) || file.Head.StartsWith("    1U"u8) || file.Head.StartsWith("    2C"u8);

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => Read(file, withModel: false, file.Warn);

    /// <inheritdoc/>
    public Mesh Read(InputFile file, bool withModel, Action<string> lose) => new FrdReader(file, lose).Read();
}
