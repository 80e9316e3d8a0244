namespace MeshHub.Formats.Vtk;

/// <summary>
/// The time steps within one XML file: the dataset lists its TimeValues, and an array comes once for each TimeStep.
/// </summary>
internal sealed class TimedArrays(XmlFile xml, Element dataset)
{
    private const string Step = "TimeStep";
    private double[]? times;

    public static bool IsTimed(Element array) => array[Step] is not null;

    /// <summary>Arrays of one name as the steps of one field.</summary>
    public Field Load(IEnumerable<Element> same, FieldLocation location)
    {
        times ??= xml.Reals(dataset, "TimeValues", new double[Words(dataset["TimeValues"])]);
        Field? first = null;
        SortedDictionary<int, FieldStep> steps = [];
        foreach (Element array in same)
        {
            Field field = xml.Open(array).ToField(location, null);
            first ??= field;
            if ((field.Type, field.Components, field.Last.Length) != (first.Type, first.Components, first.Last.Length))
                throw xml.Error(array, $"array '{field.Name}' changes its type or size between time steps");
            foreach (int index in xml.Reals(array, Step, new double[Words(array[Step])]).Select(number => (int)number))
                steps[index] = field.Last with { Index = index, Time = (uint)index < times.Length ? times[index] : index };
        }
        return first! with { Steps = [.. steps.Values] };
    }

    public void WarnIfTheMeshChanges(Element piece)
    {
        if (piece.Children.Where(section => !section.Name.EndsWith("Data", StringComparison.Ordinal))
            .Any(section => section.Children.Where(IsTimed).GroupBy(array => array["Name"]).Any(Changes)))
        {
            xml.Input.Warn("its points or cells change between time steps; those of the first are read");
        }
    }

    private bool Changes(IEnumerable<Element> same)
    {
        FieldStep Values(Element array) => xml.Open(array).ToField(FieldLocation.Mesh, null).Last;
        FieldStep first = Values(same.First());
        return same.Skip(1).Select(Values).Any(other =>
            !other.Reals.Span.SequenceEqual(first.Reals) || !other.Integers.Span.SequenceEqual(first.Integers));
    }

    private static int Words(string? text) => text?.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Length ?? 0;
}
