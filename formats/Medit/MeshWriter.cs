namespace MeshHub.Formats.Medit;

/// <summary>Writes a mesh file: vertices, cells, marks such as Ridges, and a note for each group.</summary>
internal sealed class MeshWriter
{
    private readonly Mesh mesh;
    private readonly List<(Keyword Keyword, Group Group)> marks = [];
    private readonly List<Note> notes = [];
    private readonly References cellReferences;
    private readonly References? pointReferences;

    public MeshWriter(Mesh mesh, OutputFile file)
    {
        this.mesh = mesh;
        List<Group> ordinary = [];
        foreach (Group group in mesh.Groups)
        {
            if (MarkOf(group) is { } keyword)
                marks.Add((keyword, group));
            else
                ordinary.Add(group);
        }
        cellReferences = new(mesh.Cells, ordinary, new());
        pointReferences = References.OfPoints(mesh.Points.Length, ordinary);
        cellReferences.Report(file, "medit holds one reference for each cell");
        pointReferences?.Report(file, "medit holds one reference for each vertex");
        Field? given = mesh.Fields.FirstOrDefault(IsReferenceField);
        if (given is not null && pointReferences is not null)
            file.Lose($"the groups of points become the vertices' references, in place of those in '{given.Name}'");
        ReferenceField = pointReferences is null ? given : null;

        Queue<Note> ofCells = new(cellReferences.Notes("cells")), ofPoints = new(pointReferences?.Notes("points") ?? []);
        notes.AddRange(ordinary.Select(group => (group.Kind == GroupKind.Cells ? ofCells : ofPoints).Dequeue()));
    }

    /// <summary>At least the size of all rows in a binary file.</summary>
    public long RowBytes => (28L * mesh.Points.Length) + marks.Sum(mark => 4L * mark.Group.Members.Length) +
        mesh.Cells.Blocks.Sum(block => 4L * block.Nodes.Length) + (4L * mesh.Cells.Count);

    /// <summary>The field that is written as the vertices' references, if any.</summary>
    public Field? ReferenceField { get; }

    public void Write(MeditOutput output)
    {
        output.Section(Keywords.Vertices, mesh.Points.Length, output.Dimension, 1, (point, reals, integers) =>
        {
            Vec3 at = mesh.Points[point];
            ((ReadOnlySpan<double>)[at.X, at.Y, at.Z])[..reals.Length].CopyTo(reals);
            integers[0] = pointReferences?[point] ?? ReferenceField?.Last.Integers[point] ?? 0;
        });
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            int first = mesh.Cells.Start(block);
            output.Section(Keywords.OfCells(block.Type)!, block.Count, 0, block.Type.NodeCount + 1, (cell, _, integers) =>
            {
                ReadOnlySpan<int> nodes = block[cell];
                for (int k = 0; k < nodes.Length; k++)
                    integers[k] = nodes[k] + 1;
                integers[^1] = cellReferences[first + cell];
            });
        }
        foreach ((Keyword keyword, Group group) in marks)
        {
            ReadOnlyArray<int> places = group.Kind == GroupKind.Points
                ? group.Members
                : Arrays.Gather<int>(
                    Arrays.Invert(Keywords.CellsOf(mesh.Cells, keyword.Type.Shape), mesh.Cells.Count), group.Members);
            output.Section(keyword, places.Length, 0, 1, (row, _, integers) => integers[0] = places[row] + 1);
        }
        output.End(notes);
    }

    // A group that has the name of a section of marks, and members of the right kind, is written as that section.
    private Keyword? MarkOf(Group group) => Array.Find(Keywords.All, keyword =>
        keyword.Kind == SectionKind.Marks && keyword.Name == group.Name && !group.Members.IsEmpty &&
        !marks.Exists(mark => mark.Keyword == keyword) && (group.Kind == GroupKind.Points
            ? keyword.Type.Shape == CellShape.Vertex
            : group.Members.All(cell => mesh.Cells.TypeOf(cell).Shape == keyword.Type.Shape)));

    private static bool IsReferenceField(Field field) =>
        field is { Name: Keywords.ReferenceField, Location: FieldLocation.Point, IsInteger: true, Components: 1 } &&
        !field.Last.Integers.Span.ContainsAnyExceptInRange(int.MinValue, int.MaxValue);
}
