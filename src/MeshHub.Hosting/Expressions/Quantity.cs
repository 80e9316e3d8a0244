namespace MeshHub.Hosting;

/// <summary>What a variable stands for on a mesh: a function of position, or values on its points or on its cells.</summary>
internal sealed record Quantity(Func<Vec3, double>? OfPosition = null, double[]? OfPoints = null, double[]? OfCells = null)
{
    private static readonly string[] BuiltIn = ["x", "y", "z", "size", "measure", "quality", "level"];

    public static Quantity Named(Variable variable, Mesh mesh) => (variable.Name, variable.Argument) switch
    {
        ("x", null) => new(OfPosition: p => p.X),
        ("y", null) => new(OfPosition: p => p.Y),
        ("z", null) => new(OfPosition: p => p.Z),
        ("size", null) => new(OfCells: Tabulate(mesh.Cells.Count, mesh.LongestEdge)),
        ("measure", null) => new(OfCells: mesh.Measures()),
        ("quality", null) => new(OfCells: mesh.Qualities()),
        ("level", null) => new(OfCells: mesh.History is { } history
            ? [.. history.Levels().Select(l => (double)l)]
            : new double[mesh.Cells.Count]),
        ("distance", { } group) => new(OfPosition: DistanceTo(mesh, group)),
        ("member", { } group) => new(OfCells: Array.ConvertAll(GroupReach.CellsAt(mesh, group), inside => inside ? 1.0 : 0)),
        ("mises", { } name) => mesh.FieldNamed(name) is var field && StressWidth(field) > 0
            ? Strength(mesh, field)
            : throw new MeshHubException($"mises needs a stress of 6 or 9 components, and '{name}' has {field.Components}"),
        (_, { } name) => OfField(mesh, mesh.FieldNamed(name), variable.Component),
        var (name, _) when mesh.Fields.Any(field => field.Name == name) =>
            OfField(mesh, mesh.FieldNamed(name), variable.Component),
        ("e", _) => new(OfPosition: _ => Math.E),
        var (name, _) => throw new MeshHubException(
            $"the expression uses '{name}', which is no variable or field" +
            Spelling.SuggestOrList(name, BuiltIn.Concat(mesh.Fields.Select(f => f.Name)))),
    };

    /// <summary>One component of a field at its last time; without one, a vector's magnitude.</summary>
    public static Quantity OfField(Mesh mesh, Field field, int? component)
    {
        if (component >= field.Components)
            throw new MeshHubException(
                $"field '{field.Name}' has components 0 to {field.Components - 1}, and no component {component}");
        FieldStep step = field.Last;
        int width = field.Components;
        double[] rows = Tabulate(step.Length / width, row =>
        {
            double squares = 0;
            for (int c = 0; c < width; c++)
                squares += step[(row * width) + c] * step[(row * width) + c];
            return component is not null || width == 1 ? step[(row * width) + (component ?? 0)] : Math.Sqrt(squares);
        });
        return field.Location switch
        {
            FieldLocation.Point => new(OfPoints: rows),
            FieldLocation.Cell => new(OfCells: rows),
            FieldLocation.CellNode => new(OfCells: Tabulate(mesh.Cells.Count, cell =>
                new ArraySegment<double>(rows, mesh.Cells.NodeOffset(cell), mesh.Cells[cell].Length).Average())),
            _ => new(OfPosition: _ => rows.Length > 0 ? rows[0] : double.NaN),
        };
    }

    /// <summary>
    /// The von Mises stress of a tensor, and the magnitude of any other field. A cell with values at its nodes or its integration
    /// points takes the greatest.
    /// </summary>
    public static Quantity Strength(Mesh mesh, Field field)
    {
        if (field.Location == FieldLocation.Mesh)
            throw new MeshHubException($"field '{field.Name}' belongs to the whole mesh, and has no values on points or cells");
        FieldStep step = field.Last;
        int tensor = StressWidth(field), width = tensor > 0 ? tensor : field.Components, each = field.Components / width;
        double[] rows = Tabulate(step.Length / width, row =>
        {
            double At(int c) => step[(row * width) + c];
            double squares = 0;
            for (int c = 0; c < width; c++)
                squares += (tensor == 6 && c >= 3 ? 2 : 1) * At(c) * At(c);
            double trace = tensor == 6 ? At(0) + At(1) + At(2) : tensor == 9 ? At(0) + At(4) + At(8) : 0;
            return Math.Sqrt(tensor == 0 ? squares : Math.Max((1.5 * squares) - (0.5 * trace * trace), 0));
        });

        // The greatest of some numbers passes over NaN.
        return field.Location == FieldLocation.Point ? new(OfPoints: rows) : new(OfCells: Tabulate(mesh.Cells.Count, cell =>
            (field.Location == FieldLocation.Cell
                ? new ArraySegment<double>(rows, cell * each, each)
                : new ArraySegment<double>(rows, mesh.Cells.NodeOffset(cell), mesh.Cells[cell].Length)).Max()));
    }

    public double OnCell(Mesh mesh, int cell, Vec3 center)
    {
        if (OfPoints is null)
            return OfPosition?.Invoke(center) ?? OfCells![cell];
        ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
        double sum = 0;
        foreach (int point in corners)
            sum += OfPoints[point];
        return sum / corners.Length;
    }

    /// <summary>The value at a point, of a quantity that is <see cref="MovedToPoints"/>.</summary>
    public double OnPoint(Mesh mesh, int point) => OfPosition?.Invoke(mesh.Points[point]) ?? OfPoints![point];

    /// <summary>
    /// Values on cells become their means at the nodes, over the cells of the highest dimension that each node has. On a piece,
    /// that takes in the cells of the other pieces, and all ranks take part.
    /// </summary>
    public Quantity MovedToPoints(Mesh mesh)
    {
        if (OfCells is null)
            return this;
        var sums = new (double Sum, double Count)[mesh.Points.Length];
        int[] highest = new int[sums.Length];
        for (int cell = 0; cell < OfCells.Length; cell++)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            foreach (int point in mesh.Cells[cell])
                highest[point] = Math.Max(highest[point], dimension);
        }
        foreach ((int point, int dimension) in mesh.Piece?.Tell(mesh.Piece.Shared, point => highest[point]) ?? [])
            highest[point] = Math.Max(highest[point], dimension);
        for (int cell = 0; cell < OfCells.Length; cell++)
        {
            int dimension = mesh.Cells.TypeOf(cell).Dimension;
            foreach (int point in mesh.Cells[cell])
                sums[point] = dimension < highest[point] ? sums[point] : (sums[point].Sum + OfCells[cell], sums[point].Count + 1);
        }
        return new(OfPoints: mesh.Piece?.Means(sums) ?? Array.ConvertAll(sums, one => one.Sum / one.Count));
    }

    /// <summary>The value at a position in or near a cell.</summary>
    public double At(Mesh mesh, int cell, Vec3 position)
    {
        if (OfPosition is not null || cell < 0)
            return OfPosition?.Invoke(position) ?? double.NaN;
        return OfPoints is null ? OfCells![cell] : CellLocator.Interpolate(mesh, cell, position, OfPoints);
    }

    private static int StressWidth(Field field) => field.Components == 9 ? 9
        : field.Components == 6 || (field.Location == FieldLocation.Cell && field.Components % 6 == 0) ? 6 : 0;

    private static Func<Vec3, double> DistanceTo(Mesh mesh, string name)
    {
        var cells = new CellListBuilder();
        Span<int> buffer = stackalloc int[16];
        foreach (Group group in mesh.GroupsNamed(name))
        {
            for (int i = 0; i < group.Members.Length; i++)
            {
                int member = group.Members[i];
                if (group.Kind == GroupKind.Cells)
                {
                    cells.AddLike(mesh.Cells, member, mesh.Cells[member]);
                    continue;
                }
                ReadOnlySpan<int> corners = group.Kind == GroupKind.Sides
                    ? mesh.Cells.Side(member, group.Sides[i], buffer)
                    : group.Members.Span.Slice(i, 1);
                cells.Add(ReferenceCell.SideShape(corners.Length), corners);
            }
        }
        var target = new Mesh(mesh.Points, cells.Build(mesh.Points.Length).Cells);
        if (mesh.Piece is { } piece)
            target = Shipment.GatherAll(new MeshCutter(target with { PointNumbers = mesh.PointNumbers }).CutAll(), piece.Ranks);
        var locator = new CellLocator(target, Arrays.Sequence(target.Cells.Count));
        return position => locator.Nearest(position) is >= 0 and var cell
            ? Math.Sqrt(CellLocator.Closest(target, cell, position, []))
            : double.PositiveInfinity;
    }

    private static double[] Tabulate(int count, Func<int, double> value)
    {
        double[] values = Arrays.Allocate<double>(count);
        Work.ForRanges(count, (start, end) =>
        {
            for (int i = start; i < end; i++)
                values[i] = value(i);
        });
        return values;
    }
}
