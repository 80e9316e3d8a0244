using System.Text;

namespace MeshHub.Formats.Stl;

/// <summary>STL, text and binary. Text is written by default, since it keeps double precision and the names of solids.</summary>
[Format("stl", "STL triangles, text and binary; named solids are groups", ".stl")]
public sealed class StlFormat : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new([CellShape.Triangle], MeshParts.CellGroups | MeshParts.GroupNames);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) =>
        BinaryStl.HasExactLength(file) ||
            (file.Head.TrimStart(" \t\r\n"u8) is { Length: >= 5 } head && Ascii.EqualsIgnoreCase(head[..5], "solid"));

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        // A binary header may begin with "solid" too, so the first word tells nothing. But in a file of under 16 million
        // triangles the count has a zero byte, which text has only as padding at its end.
        bool hasZeros = file.Head.TrimEnd((byte)0).Contains((byte)0) || (file.Head.Length >= 84 && file.Head[83] == 0);
        return BinaryStl.HasExactLength(file) || hasZeros ? BinaryStl.Read(file) : TextStl.Read(file);
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        ReportCoincidentPoints(mesh, file);
        var output = new Emitter(file.Stream);
        if (file.Binary == true)
            BinaryStl.Write(mesh, file, output);
        else
            TextStl.Write(mesh, file, output);
        output.Flush();
    }

    // Facets share no points, so a reader can only join them by position, and a crack closes.
    private static void ReportCoincidentPoints(Mesh mesh, OutputFile file)
    {
        var welder = new PointWelder(mesh.Points.Length);
        foreach (Vec3 point in mesh.Points)
            welder.Add(point);
        if (mesh.Points.Length - welder.Count is > 0 and var lost)
            file.Lose($"{lost} points lie exactly on others, and STL cannot keep them apart");
    }
}
