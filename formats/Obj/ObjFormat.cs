namespace MeshHub.Formats.Obj;

/// <summary>Wavefront OBJ: the polygonal part of the format.</summary>
[Format("obj", "Wavefront OBJ: points, lines and faces, with groups, materials, normals, UVs and colours", ".obj")]
public sealed class ObjFormat : IMeshReader, IMeshWriter
{
    // The roles of the groups that "o" and "usemtl" make, and the names of the fields and metadata that OBJ holds.
    internal const string ObjectRole = "object", MaterialRole = "material";
    internal const string Normal = "normal", Uv = "uv", Color = "color", Smoothing = "smoothing_group", Libraries = "obj.mtllib";

    // Starts a comment that holds a statement, a name as written, and a GroupNote.
    internal const string NoteMark = "#" + NoteLines.Mark;

    /// <inheritdoc/>
    public FormatCapabilities Capabilities { get; } = new(
        [CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad, CellShape.Polygon],
        MeshParts.CellGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags | MeshParts.UnusedPoints |
        MeshParts.PointFields | MeshParts.CellFields | MeshParts.CellNodeFields);

    /// <inheritdoc/>
    public bool Recognizes(InputFile file)
    {
        foreach (string line in TextDecoding.Decode(file.Head).Split('\n', '\r'))
        {
            string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words is not ([] or [['#', ..], ..] or ["o" or "g" or "s" or "usemtl", ..]))
                return words is ["mtllib", ..] or ["v" or "vn" or "vt", _, _, ..];
        }
        return false;
    }

    /// <inheritdoc/>
    public Mesh Read(InputFile file) => new ObjReader(file).Read();

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file) => new ObjWriter(mesh, file).Write();
}
