namespace MeshHub.Plugins.Estimate;

/// <summary>Finds a field, tells what it holds by its place, width and name, and brings its rows into one form.</summary>
internal static class FieldReading
{
    // Exodus and some tables give each component as a field of its own.
    private static readonly string[][] ComponentNames =
    [
        ["xx", "yy", "zz", "xy", "yz", "xz"], ["xx", "yy", "zz", "xy", "yz", "zx"], ["xx", "yy", "zz", "xy"], ["xx", "yy", "xy"],
        ["11", "22", "33", "12", "23", "13"], ["11", "22", "33", "12"], ["11", "22", "12"], ["x", "y", "z"], ["x", "y"],
    ];

    public static ResultField Read(Mesh mesh, string name, ResultKind? told, int? components, Action<string> warn)
    {
        Field field = Find(mesh, name) ?? mesh.FieldNamed(name);
        if (field.Location == FieldLocation.Mesh)
            throw new MeshHubException($"estimate: '{name}' belongs to the whole mesh, and has no values on points or cells");
        int parts = mesh.Fields.Any(one => one.Name == name) ? 0 : PartsOf(mesh, name).Length;
        int width = WidthOfPoint(mesh, field, parts > 0 ? parts : components);
        ReadOnlyArray<double> values =
            field.IsInteger ? [.. field.Last.Integers.Select(value => (double)value)] : field.Last.Reals;
        ResultKind kind = told ?? Guess(field, width, mesh.Dimension, values, warn);
        (int Place, double Factor)[] layout = Layout(kind, width, values)
            ?? throw new MeshHubException($"estimate: '{name}' has {width} component{(width == 1 ? "" : "s")}, which no " +
                $"{kind.ToString().ToLowerInvariant()} has; see --kind and --components");
        int canonical = width == 1 ? 1 : kind == ResultKind.Stress ? Tensor.Width : 3;
        values = canonical == width && width < Tensor.Width ? values : Arranged(values, layout, canonical);
        return new(name, kind, field.Location, canonical, values) { RowsOnCell = field.Components / width };
    }

    /// <summary>The point fields that could be a solution of that kind.</summary>
    public static IEnumerable<ResultField> Solutions(Mesh mesh, ResultKind kind) => mesh.Fields
        .Where(field => field is { Location: FieldLocation.Point, IsInteger: false })
        .SelectMany(field => field.Name is [.. var stem, 'x' or 'X'] ? [field.Name, stem.TrimEnd('_')] : new[] { field.Name })
        .Where(name => Find(mesh, name) is { Location: FieldLocation.Point, Components: <= 3 and var width } &&
            width == 1 == (kind == ResultKind.Scalar))
        .Select(name => Read(mesh, name, kind, null, _ => { }));

    // Where a solver gives one name to values in the cells and to their means at the points, the first say more.
    private static Field? Find(Mesh mesh, string name)
    {
        Field[] named = [.. mesh.Fields.Where(field => field.Name == name)];
        return Array.Find(named, field => field.Location == FieldLocation.CellNode) ??
            Array.Find(named, field => field.Location == FieldLocation.Cell && field.Components > 3) ??
            named.MinBy(field => field.Location) ?? Joined(name, PartsOf(mesh, name));
    }

    private static Field[] PartsOf(Mesh mesh, string stem) => ComponentNames.Select(endings => Array.ConvertAll(endings, ending =>
            mesh.Fields.FirstOrDefault(field => field.Name.StartsWith(stem, StringComparison.Ordinal) &&
                field.Name[stem.Length..].TrimStart('_').Equals(ending, StringComparison.OrdinalIgnoreCase))!))
        .FirstOrDefault(parts => parts.All(part =>
            part is not null && (part.Location, part.Components) == (parts[0].Location, parts[0].Components)), []);

    // Parts whose names end in two letters or digits are those of a tensor, which the name of the whole must tell.
    private static Field? Joined(string stem, Field[] parts)
    {
        if (parts.Length == 0)
            return null;
        double[] values = Arrays.Allocate<double>((long)parts[0].Last.Length * parts.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = parts[i % parts.Length].Last[i / parts.Length];
        return Field.Real(parts[0].Name[stem.Length..].TrimStart('_').Length == 2 ? stem + " stress" : stem, parts[0].Location,
            values, parts.Length * parts[0].Components);
    }

    // A long row on a cell is one for each integration point, in as many as a solver would have there.
    private static int WidthOfPoint(Mesh mesh, Field field, int? told)
    {
        int whole = field.Components;
        if (told is { } given && given != whole && (field.Location != FieldLocation.Cell || whole % given != 0))
        {
            throw new MeshHubException($"estimate: several integration points of {given} components need a cell field with a " +
                $"multiple of {given}, and '{field.Name}' has {whole}" +
                (field.Location == FieldLocation.Cell ? "" : " at each node"));
        }
        bool isOnePoint = whole <= 3 || (!IsFlux(field) &&
            (whole == 6 || (whole == 4 && mesh.Dimension < 3) || (whole == 9 && IsSymmetric(field.Last, 3))));
        if (told is not null || field.Location != FieldLocation.Cell || isOnePoint)
            return told ?? whole;
        int[] usual = IsFlux(field) ? [3, 2] : mesh.Dimension == 3 ? [6, 9, 3, 1] : [6, 4, 3, 9, 2, 1];
        return usual.FirstOrDefault(width => whole % width == 0 && mesh.Cells.Blocks.Any(block =>
            block.Type.Dimension == mesh.Dimension && GaussRule.OfSolver(block.Type.Shape, whole / width) is not null), whole);
    }

    private static bool IsFlux(Field field) => IsCalled(field, "flux", "grad", "hfl");

    private static bool IsCalled(Field field, params string[] words) =>
        words.Any(word => field.Name.Contains(word, StringComparison.OrdinalIgnoreCase));

    // Whether each row could be a symmetric matrix of that size, to judge by xy and yx.
    private static bool IsSymmetric(FieldStep values, int size) => Enumerable.Range(0, values.Length / (size * size))
        .All(row => values[(row * size * size) + 1] is var xy &&
            !(Math.Abs(xy - values[(row * size * size) + size]) > 1e-5 * Math.Abs(xy)));

    private static ResultKind Guess(Field field, int width, int dimension, ReadOnlyArray<double> values, Action<string> warn)
    {
        if (width is not (2 or 3))
            return width == 1 ? ResultKind.Scalar : ResultKind.Stress;
        if (IsFlux(field))
            return ResultKind.Flux;
        bool couldBePlaneStress = dimension == 2 && width == 3 &&
            Enumerable.Range(0, values.Length / 3).Any(row => Math.Abs(values[(3 * row) + 2]) > 0);
        if (couldBePlaneStress && IsCalled(field, "stress", "sig", "strain"))
            return ResultKind.Stress;
        if (field.Location == FieldLocation.Point)
            return ResultKind.Displacement;
        if (couldBePlaneStress)
            warn($"'{field.Name}' is taken for the stresses xx, yy and xy; --kind flux takes it for a vector");
        return couldBePlaneStress ? ResultKind.Stress : ResultKind.Flux;
    }

    // For each given component, where it goes and by what it is multiplied.
    private static (int Place, double Factor)[]? Layout(ResultKind kind, int width, ReadOnlyArray<double> values)
    {
        const double Whole = Tensor.Shear, Half = Whole / 2;
        return (kind, width) switch
        {
            (not ResultKind.Displacement, 1) => [(0, 1)],
            (ResultKind.Displacement or ResultKind.Flux, 2) => [(0, 1), (1, 1)],
            (ResultKind.Displacement or ResultKind.Flux, 3) => [(0, 1), (1, 1), (2, 1)],
            (ResultKind.Stress, 3) => [(0, 1), (1, 1), (3, Whole)],
            (ResultKind.Stress, 4) when IsSymmetric(new(values), 2) => [(0, 1), (3, Half), (3, Half), (1, 1)],
            (ResultKind.Stress, 4) => [(0, 1), (1, 1), (2, 1), (3, Whole)],
            (ResultKind.Stress, 6) => [(0, 1), (1, 1), (2, 1), (3, Whole), (4, Whole), (5, Whole)],
            (ResultKind.Stress, 9) => [(0, 1), (3, Half), (5, Half), (3, Half), (1, 1), (4, Half), (5, Half), (4, Half), (2, 1)],
            _ => null,
        };
    }

    private static double[] Arranged(ReadOnlyArray<double> values, (int Place, double Factor)[] layout, int width)
    {
        int rows = values.Length / layout.Length;
        double[] arranged = new double[checked(rows * width)];
        Work.ForRanges(rows, (start, end) =>
        {
            for (int row = start; row < end; row++)
            {
                for (int c = 0; c < layout.Length; c++)
                    arranged[(row * width) + layout[c].Place] += layout[c].Factor * values[(row * layout.Length) + c];
            }
        });
        return arranged;
    }
}
