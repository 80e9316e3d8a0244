namespace MeshHub.Formats.Medit;

/// <summary>Reads a mesh file. Sections may come in any order, and those of cells may repeat.</summary>
internal sealed class MeshReader(InputFile file)
{
    private readonly MeditInput input = new(file);
    private readonly List<Section> sections = [];
    private readonly List<(Keyword Keyword, long[] Numbers)> marks = [];
    private readonly NodeOrders orders = new(file);
    private Vec3[]? points;
    private int[] pointReferences = [];

    /// <summary>Whether the file holds values too, which are left for a <see cref="SolutionReader"/>.</summary>
    public bool HasSolution => input.PassedSolution;

    public Mesh Read()
    {
        while (input.Next(IsWanted) is { } keyword)
        {
            if (keyword == Keywords.Vertices)
                ReadVertices();
            else if (keyword.Kind is SectionKind.Cells or SectionKind.UnorderedCells)
                ReadCells(keyword);
            else if (keyword.Kind == SectionKind.Ordering)
                orders.Read(input, keyword);
            else
                ReadMarks(keyword);
        }
        if (points is null)
            throw file.Error("there is no 'Vertices' section; the file is truncated or holds no mesh");

        Section[][] byType = [.. sections.GroupBy(section => section.Type).Select(same => same.ToArray())];
        var cells = new CellList(points.Length, byType.Select(same =>
            orders.InOurOrder(new(same[0].Type, Join(same, part => part.Nodes)), points)));
        int[] cellReferences = Join([.. byType.SelectMany(same => same)], part => part.References);
        int[] ofPointGroups = input.Notes.Exists(note => note.Kind == "points") ? pointReferences : [];
        List<Group> groups = new ReferenceGroups(cells, cellReferences, ofPointGroups, file).AddNoted(input.Notes).Finish();
        bool isField = pointReferences.AsSpan().ContainsAnyExcept(0) && !groups.Exists(group => group.Kind == GroupKind.Points);
        return new(points, cells)
        {
            Groups = [.. groups, .. marks.Select(mark => MarkGroup(mark.Keyword, mark.Numbers, cells))],
            Fields = isField ? [ReferenceField()] : [],
        };
    }

    private static bool IsWanted(Keyword known) =>
        known == Keywords.Vertices ||
        known.Kind is SectionKind.Cells or SectionKind.UnorderedCells or SectionKind.Ordering or SectionKind.Marks;

    private void ReadVertices()
    {
        if (points is not null)
            throw input.Text.Error("there is a second 'Vertices' section");
        int width = input.Dimension + 1, total = input.Count(width, Keywords.Vertices);
        (points, pointReferences) = (Arrays.Allocate<Vec3>(total), Arrays.Allocate<int>(total));
        double[] rows = Arrays.Allocate<double>(width * Math.Min(total, MeditInput.Batch / width));
        for (int point = 0; point < total;)
        {
            long start = input.Text.Position;
            int length = width * Math.Min(total - point, rows.Length / width);
            input.Vertices(rows.AsSpan(0, length));
            for (int at = 0; at < length; at += width, point++)
            {
                points[point] = new(rows[at], rows[at + 1], width == 4 ? rows[at + 2] : 0);
                if ((pointReferences[point] = (int)rows[at + width - 1]) != rows[at + width - 1])
                    throw input.ErrorAt(start, at + width - 1,
                        $"vertex {point + 1} needs {width - 1} coordinates and a whole reference");
            }
        }
    }

    private void ReadCells(Keyword keyword)
    {
        int total = input.Count(keyword.Type.NodeCount + 1, keyword);

        // Gmsh 4.8 lists second-order cells under the keywords of linear ones.
        int words = keyword.Type.Order == 1 && total > 0 ? input.WordsOnNextLine() : 0;
        CellType type = Array.Find([keyword.Type with { Order = 2 }, new(keyword.Type.Shape, 2, Serendipity: true)],
            second => second.NodeCount + 1 == words) is { Order: 2 } found ? found : keyword.Type;
        int corners = type.NodeCount, width = corners + 1;
        int[] nodes = Arrays.Allocate<int>((long)total * corners), references = Arrays.Allocate<int>(total);
        long[] rows = Arrays.Allocate<long>(width * Math.Min(total, MeditInput.Batch / width));
        ulong limit = (ulong)(points?.Length ?? int.MaxValue);
        for (int cell = 0, next = 0; cell < total;)
        {
            long start = input.Text.Position;
            int length = width * Math.Min(total - cell, rows.Length / width);
            input.Integers(rows.AsSpan(0, length));
            for (int at = 0; at < length; at++, cell++)
            {
                for (int end = at + corners; at < end; at++)
                {
                    nodes[next++] = (ulong)(rows[at] - 1) < limit
                        ? (int)rows[at] - 1
                        : throw input.ErrorAt(start, at, $"'{keyword.Name}' refers to vertex {rows[at]}, which is not defined");
                }
                if ((references[cell] = (int)rows[at]) != rows[at])
                    throw input.ErrorAt(start, at, $"the reference {rows[at]} is too large");
            }
        }
        sections.Add(new(type, nodes, references));
    }

    private void ReadMarks(Keyword keyword)
    {
        long[] numbers = new long[input.Count(1, keyword)];
        input.Integers(numbers);
        if (numbers.Length > 0)
            marks.Add((keyword, numbers));
    }

    private Group MarkGroup(Keyword keyword, long[] numbers, CellList cells)
    {
        bool onPoints = keyword.Type.Shape == CellShape.Vertex;
        int[] items = onPoints ? Arrays.Sequence(cells.PointCount) : Keywords.CellsOf(cells, keyword.Type.Shape);
        bool[] marked = new bool[onPoints ? cells.PointCount : cells.Count];
        foreach (long number in numbers)
        {
            if (number < 1 || number > items.Length)
                throw file.Error($"'{keyword.Name}' lists number {number}, but there are only {items.Length} of that kind");
            marked[items[number - 1]] = true;
        }
        return new(keyword.Name, onPoints ? GroupKind.Points : GroupKind.Cells, Arrays.IndicesOf(marked))
        {
            // A ridge may be remeshed along itself, and all else that is marked must stay.
            Role = keyword.Name == "Ridges" ? "" : RemeshLimits.LockRole,
        };
    }

    private Field ReferenceField() =>
        Field.Labels(Keywords.ReferenceField, FieldLocation.Point, Array.ConvertAll(pointReferences, value => (long)value)) with
        {
            Type = NumberType.Int32,
        };

    private static int[] Join(Section[] parts, Func<Section, int[]> values)
    {
        if (parts.Length == 1)
            return values(parts[0]);
        int[] joined = Arrays.Allocate<int>(parts.Sum(part => (long)values(part).Length));
        for (int i = 0, next = 0; i < parts.Length; next += values(parts[i++]).Length)
            values(parts[i]).CopyTo(joined, next);
        return joined;
    }

    private sealed record Section(CellType Type, int[] Nodes, int[] References);
}
