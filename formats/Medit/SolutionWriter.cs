namespace MeshHub.Formats.Medit;

/// <summary>
/// Writes fields as a solution file: one section for the points and one for each cell shape, whose rows hold all fields
/// side by side. The format has no names, so a note describes each field. It does have types, which a field has not: where
/// the type is a guess, a warning says what other programs will see.
/// </summary>
internal sealed class SolutionWriter(Mesh mesh, Field[] fields, int dimension, OutputFile file)
{
    private const int Scalar = 1, Vector = 2, SymmetricTensor = 3, Tensor = 4;
    private static readonly string[] TensorWords = ["metric", "tensor", "hessian", "stress", "strain", "sigma", "epsilon"];
    private static readonly string[] SizeWords = ["metric", "size", "solution"];

    public void Write(string name, bool binary)
    {
        Solution[] solutions = Array.ConvertAll(fields, field => new Solution(field, TypeOf(field), dimension));
        Report(solutions, name);
        var output = new MeditOutput(file.CreateCompanion(name), binary, dimension, fields.Sum(field => 8L * field.Last.Length));
        foreach (Keyword keyword in Keywords.All.Where(keyword => keyword.Kind == SectionKind.Solution))
        {
            bool onPoints = keyword.Type.Shape == CellShape.Vertex;
            Solution[] here = Array.FindAll(solutions, one => (one.Field.Location == FieldLocation.Point) == onPoints);
            int[] items = onPoints ? Arrays.Sequence(mesh.Points.Length) : Keywords.CellsOf(mesh.Cells, keyword.Type.Shape);
            if (here.Length == 0 || items.Length == 0)
                continue;
            long[] types = [.. here.SelectMany(one => Arrays.Filled(one.Type == Scalar ? one.Width : 1, (long)one.Type))];
            output.Section(keyword, items.Length, here.Sum(one => one.Width), 0, (row, reals, _) =>
                Fill(reals, here, items[row]), types);
        }
        output.End(solutions.Select(one => FieldColumn.NoteOn(one.Field, one.Width)));
    }

    // In the plane, three values are either a vector as most formats store it, or a symmetric tensor.
    private int TypeOf(Field field)
    {
        if (dimension == 2 && field.Components == 3)
        {
            return AllRows(field, (_, _, z) => z == 0 || double.IsNaN(z)) ? Vector
                : IsCalled(field, TensorWords) || IsUnnamed(field) || IsPositiveDefinite(field) ? SymmetricTensor
                : Scalar;
        }
        return Enumerable.Range(Scalar, Tensor).FirstOrDefault(type => Keywords.ComponentsOf(type, dimension) == field.Components,
            Scalar);
    }

    private void Report(Solution[] solutions, string name)
    {
        IEnumerable<string> Names(Func<Solution, bool> which) =>
            solutions.Where(which).Select(one => Listing.Quoted(one.Field.Name));
        bool IsGuess(Solution one) => !IsCalled(one.Field, TensorWords) &&
            !(IsUnnamed(one.Field) && (one.Width != 3 || IsPositiveDefinite(one.Field)));
        file.Warn($"medit has no type for their number of components in dimension {dimension}: wrote separate scalars for",
            Names(one => one is { Type: Scalar, Width: > 1 }));
        file.Warn("going by their number of components, wrote as tensors", Names(one => one.Type > Vector && IsGuess(one)));
        FieldColumn.ReportRounding(fields, "medit", file);

        // Mmg passes over a file with several solutions.
        if (Array.FindAll(solutions, one => one.Field.Location == FieldLocation.Point) is
            [{ Type: SymmetricTensor } or { Width: 1 }] and [var only] && !IsCalled(only.Field, SizeWords))
        {
            file.Warn($"Mmg will take the field {Listing.Quoted(only.Field.Name)} in {name} for its map of sizes");
        }
    }

    private static bool IsCalled(Field field, string[] words) =>
        Array.Exists(words, word => field.Name.Contains(word, StringComparison.OrdinalIgnoreCase));

    // Such a field came from another program's solution file, where its width followed from its type.
    private static bool IsUnnamed(Field field) => field.Name.StartsWith("solution", StringComparison.Ordinal);

    private static bool IsPositiveDefinite(Field field) => AllRows(field, (xx, xy, yy) => !(xx <= 0 || xx * yy <= xy * xy));

    private static bool AllRows(Field field, Func<double, double, double, bool> test)
    {
        FieldStep values = field.Last;
        int at = 0;
        while (at < values.Length && test(values[at], values[at + 1], values[at + 2]))
            at += 3;
        return at >= values.Length;
    }

    private static void Fill(Span<double> row, Solution[] solutions, int item)
    {
        foreach (Solution one in solutions)
        {
            bool isReordered = one.Type == SymmetricTensor && one.Width == Keywords.TensorPlaces.Length;
            for (int k = 0; k < one.Width; k++)
                row[isReordered ? Keywords.TensorPlaces[k] : k] = FieldColumn.Value(one.Field, (item * one.Field.Components) + k);
            row = row[one.Width..];
        }
    }

    private sealed class Solution(Field source, int type, int dimension)
    {
        public Field Field => source;

        public int Type => type;

        /// <summary>The number of values in a row of the file.</summary>
        public int Width { get; } = type == Vector ? dimension : source.Components;
    }
}
