namespace MeshHub.Formats.Hdf5;

/// <summary>
/// A group or a dataset of a file to be written. Make a root with <c>new()</c>, describe the whole file below it, and then call
/// <see cref="Write"/>. Children keep the order in which they were added.
/// </summary>
/// <example>
/// <code>
/// var root = new Hdf5Node();
/// Hdf5Node grid = root.Group("grid").Attribute("Type", Hdf5Data.Text("plain"));
/// grid.Dataset("Points", Hdf5Data.Of(FlatArray.Of("", mesh.Points), mesh.Points.Length, 3));
/// root.Write(file.Stream, file.Compress);
/// </code>
/// </example>
internal sealed class Hdf5Node
{
    /// <summary>The values of a dataset; null for a group.</summary>
    internal Hdf5Data? Data { get; private init; }

    internal OrderedDictionary<string, Hdf5Node> Children { get; } = [];

    internal OrderedDictionary<string, Hdf5Data> Attributes { get; } = [];

    /// <summary>Whether a text can name a group or a dataset. A name that a user chose must be made to pass.</summary>
    public static bool IsName(string name) => name is not ("" or ".") && !name.AsSpan().ContainsAny('/', '\0');

    public bool Has(string name) => Children.ContainsKey(name);

    /// <summary>The group of a name in this one, which is added if it is not there yet.</summary>
    public Hdf5Node Group(string name) =>
        Children.TryGetValue(name, out Hdf5Node? known) && known.Data is null ? known : Add(name, new());

    /// <summary>Adds a dataset and returns it.</summary>
    public Hdf5Node Dataset(string name, Hdf5Data data) => Add(name, new() { Data = data });

    /// <summary>Sets an attribute, which may have up to 64 KB, and returns this node.</summary>
    public Hdf5Node Attribute(string name, Hdf5Data data)
    {
        Attributes[name] = data;
        return this;
    }

    /// <summary>Writes the file that has this group as its root. The stream need not be seekable.</summary>
    /// <param name="stream">Where the bytes go.</param>
    /// <param name="compress">Whether to shuffle and deflate all datasets but the smallest.</param>
    public void Write(Stream stream, bool compress = false) => Hdf5Writer.Write(this, stream, compress);

    /// <summary>
    /// The same for an output that may be one of all ranks. Those must have the same datasets of <see cref="Hdf5Data.OfRows"/>
    /// in the same order; all else is taken from rank 0.
    /// </summary>
    public void Write(OutputFile file)
    {
        if (file is not PieceOutput joint)
        {
            Write(file.Stream, file.Compress);
            return;
        }
        if (file.Compress)
            file.Warn("--compress has no effect on an HDF5 file that all ranks write");
        Hdf5Writer.Write(this, joint);
    }

    private Hdf5Node Add(string name, Hdf5Node child) => Data is null && IsName(name) && Children.TryAdd(name, child)
        ? child
        : throw new ArgumentException($"'{name}' is taken, or cannot name an HDF5 object here", nameof(name));
}
