// meshhub convert IN OUT.__name__
[Format("__name__", "Triangles as a list of points and a list of corners.", ".__name__")]
public sealed class __Name__Format : IMeshReader, IMeshWriter
{
    private const string Magic = "__name__";

    // The host fits each mesh to this before Write sees it, and tells the user what was lost.
    public FormatCapabilities Capabilities { get; } = new([CellShape.Triangle], MeshParts.UnusedPoints);

    public bool Recognizes(InputFile file) => file.Scan().Accept(Magic);

    public Mesh Read(InputFile file)
    {
        // A scanner's errors name the file and the line.
        Scanner text = file.Scan();
        text.Expect(Magic);
        int points = text.CheckCount(text.ReadInteger(), bytesEach: 6, "points");
        int triangles = text.CheckCount(text.ReadInteger(), bytesEach: 6, "triangles");
        var mesh = new MeshBuilder();
        for (int i = 0; i < points; i++)
            mesh.AddPoint(new(text.ReadReal(), text.ReadReal(), text.ReadReal()));
        for (int i = 0; i < triangles; i++)
            mesh.Cells.Add(CellShape.Triangle, Corner(), Corner(), Corner());
        return mesh.Build();

        int Corner() => text.ReadInt() is var point && point >= 0 && point < points
            ? point
            : throw text.Error($"there is no point {point}");
    }

    public void Write(Mesh mesh, OutputFile file)
    {
        var text = new Emitter(file.Stream);
        text.Line(Magic).Number(mesh.Points.Length).Text(' ').Number(mesh.Cells.Count).Line();
        foreach (Vec3 point in mesh.Points)
            text.Point(point).Line();
        for (int cell = 0; cell < mesh.Cells.Count; cell++)
        {
            ReadOnlySpan<int> corners = mesh.Cells[cell];
            text.Number(corners[0]).Text(' ').Number(corners[1]).Text(' ').Number(corners[2]).Line();
        }
        text.Flush();
    }
}
