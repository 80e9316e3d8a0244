namespace MeshHub.Formats.Medit;

/// <summary>
/// Writes fields as a solution file: one section for the points and one for each cell shape, whose rows hold all fields
/// side by side. The format has no names, so a note describes each field.
/// </summary>
internal static class SolutionWriter
{
    private const long LargestExact = 1L << 53;

    public static void Write(Mesh mesh, Field[] fields, MeditOutput output, OutputFile file)
    {
        foreach (Keyword keyword in Keywords.All.Where(keyword => keyword.Kind == SectionKind.Solution))
        {
            bool onPoints = keyword.Type.Shape == CellShape.Vertex;
            Field[] here = Array.FindAll(fields, field => (field.Location == FieldLocation.Point) == onPoints);
            int[] items = onPoints ? Arrays.Sequence(mesh.Points.Length) : Keywords.CellsOf(mesh.Cells, keyword.Type.Shape);
            if (here.Length == 0 || items.Length == 0)
                continue;
            long[] types = [.. here.SelectMany(field => TypesOf(field.Components, output.Dimension))];
            output.Section(keyword, items.Length, here.Sum(field => field.Components), 0, (row, reals, _) =>
                Fill(reals, here, items[row], output.Dimension), types);
        }
        output.End(fields.Select(field => new Note("field", $"name={Uri.EscapeDataString(field.Name)} " +
            $"location={field.Location} components={field.Components} type={field.Type} rule={field.Rule}")));

        foreach (Field field in fields)
        {
            long least = field.Type == NumberType.UInt64 ? 0 : -LargestExact;
            if (field.Last.Integers.Span.ContainsAnyExceptInRange(least, LargestExact))
                file.Lose($"medit holds values as reals: rounded the integers beyond 2^53 in '{field.Name}'");
        }
    }

    // A field that is no scalar, vector or matrix is written as several scalars.
    private static long[] TypesOf(int components, int dimension)
    {
        for (int type = 1; type <= 4; type++)
        {
            if (Keywords.ComponentsOf(type, dimension) == components)
                return [type];
        }
        return Arrays.Filled(components, 1L);
    }

    private static void Fill(Span<double> row, Field[] fields, int item, int dimension)
    {
        foreach (Field field in fields)
        {
            FieldStep values = field.Last;
            bool isTensor = dimension == 3 && field.Components == Keywords.TensorPlaces.Length;
            for (int k = 0, i = item * field.Components; k < field.Components; k++, i++)
            {
                row[isTensor ? Keywords.TensorPlaces[k] : k] =
                    field.Type == NumberType.UInt64 ? (ulong)values.Integers[i] : values[i];
            }
            row = row[field.Components..];
        }
    }
}
