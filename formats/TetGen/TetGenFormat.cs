namespace MeshHub.Formats.TetGen;

/// <summary>The files of TetGen and of Triangle, which share a name and differ in their extensions.</summary>
[Format("tetgen", "TetGen and Triangle; a mesh is a .node and an .ele file, with optional .face and .edge files",
    ".node .ele .face .edge")]
public sealed class TetGenFormat : IMeshReader, IMeshWriter
{
    /// <summary>The kind of the note that says MeshHub wrote the files, so that nothing in them needs guessing.</summary>
    internal const string OurKind = "tetgen";

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Line, CellShape.Triangle, CellShape.Tetrahedron],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags |
        MeshParts.PointFields | MeshParts.CellFields | MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
    };

    /// <summary>Only a .node file can be told by its content: a header of four counts, and a first row that fits it.</summary>
    public bool Recognizes(InputFile file) => TextDecoding.Decode(file.Head).Split('\n', '\r')
        .Select(line => line.Split('#')[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words is not [])
        .Take(2).ToArray() is [[_, "2" or "3", _, "0" or "1"] header, ["0" or "1", ..] row] &&
        header.All(word => word.Length < 10 && word.All(char.IsAsciiDigit)) &&
        row.Length == 1 + header.Skip(1).Sum(word => int.Parse(word, System.Globalization.CultureInfo.InvariantCulture));

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        using var files = new FileSet(file);
        return new TetGenReader(files).Read();
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new TetGenWriter(mesh, file).Write();

    /// <summary>For each node of a second-order cell, its place in a row of the .ele file.</summary>
    internal static int[] Places(CellShape shape) => shape == CellShape.Triangle
        ? RowOrder.Places(shape, [0, 1, 2], [1, 2, 2, 0, 0, 1])
        : RowOrder.Places(shape, [0, 1, 2, 3], [2, 3, 0, 3, 0, 1, 1, 2, 1, 3, 0, 2]);
}
