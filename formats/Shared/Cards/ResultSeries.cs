namespace MeshHub.Formats;

/// <summary>What a block of results belongs to.</summary>
/// <param name="Value">The time, or the frequency, load factor or whatever else the analysis steps through.</param>
/// <param name="Index">The file's number for the step.</param>
/// <param name="Case">Anything else that tells it from other steps.</param>
internal readonly record struct ResultStep(double Value, int Index, string Case = "");

/// <summary>
/// Joins the blocks of a results file into fields with steps. Where the values of the steps rise they are the times. Where
/// they do not, as with load cases or two modes of one frequency, the steps are at times 1, 2, 3, so that none hides another.
/// </summary>
/// <param name="file">The file.</param>
/// <param name="valueField">The field on the whole mesh that then has the values.</param>
internal sealed class ResultSeries(InputFile file, string valueField)
{
    private readonly OrderedDictionary<ResultStep, int> steps = [];
    private readonly Dictionary<(string Name, FieldLocation, int Step), int> repeats = [];
    private readonly OrderedDictionary<(string Name, FieldLocation Location, int Width, int Repeat), List<Block>> series = [];

    // Every block takes room for the whole mesh, however little of it the block covers.
    private long budget = (1 << 22) + (32 * file.Length);

    /// <summary>The values of a new block, all NaN.</summary>
    public double[] Allocate(int rows, int components) =>
        (budget -= (long)rows * components) >= 0 && (long)rows * components <= Array.MaxLength
            ? Arrays.Filled(rows * components, double.NaN)
            : throw file.Error("its results cover so little of the mesh that they would take over 256 times the file's size");

    public void Add(string name, FieldLocation location, int components, NumberType type, ResultStep step, double[] values)
    {
        steps.TryAdd(step, steps.Count);
        int repeat = repeats[(name, location, steps[step])] = repeats.GetValueOrDefault((name, location, steps[step])) + 1;
        if (!series.TryGetValue((name, location, components, repeat), out List<Block>? blocks))
            series[(name, location, components, repeat)] = blocks = [];
        blocks.Add(new(steps[step], type, values));
    }

    /// <summary>Adds the fields, and warns of what a user could take for something else.</summary>
    public void AddFields(List<Field> fields)
    {
        ResultStep[] all = [.. steps.Keys];
        bool timed = all.All(step => double.IsFinite(step.Value)) && series.Values.All(blocks =>
            blocks.Zip(blocks.Skip(1)).All(pair => all[pair.First.Step].Value < all[pair.Second.Step].Value));
        FieldStep At(int step, double[] values) => new(values, default, timed ? all[step].Value : step + 1, all[step].Index);

        List<string> partial = [];
        Dictionary<FieldLocation, HashSet<string>> taken = Enum.GetValues<FieldLocation>().ToDictionary(
            location => location, location => fields.Where(f => f.Location == location).Select(f => f.Name).ToHashSet());
        foreach (((string given, FieldLocation location, int components, _), List<Block> blocks) in series)
        {
            string name = GroupNote.SafeName(given, _ => true, taken[location]);
            if (blocks.Exists(block => block.Values.AsSpan().Contains(double.NaN)))
                partial.Add(name);
            bool whole = blocks.TrueForAll(block => block.Type == NumberType.Int64 && block.Values.All(IsWhole));
            NumberType type = whole ? NumberType.Int64
                : blocks.TrueForAll(block => block.Type == NumberType.Float32) ? NumberType.Float32 : NumberType.Float64;
            fields.Add(new(name, location, components, type, [.. blocks.OrderBy(block => timed ? 0 : block.Step)
                .Select(block => At(block.Step, block.Values))
                .Select(step => whole ? step with { Reals = default, Integers = [.. step.Reals.Select(v => (long)v)] } : step)]));
        }
        file.Warn("results cover only part of the mesh, and are NaN elsewhere:", partial.Select(Listing.Quoted));
        if (timed)
            return;
        fields.Add(new(valueField, FieldLocation.Mesh, 1, NumberType.Float64, [.. all.Select((step, s) => At(s, [step.Value]))]));
        file.Warn($"the times or frequencies of its {all.Length} steps do not rise, so the steps are at times 1, 2, 3 " +
            $"and the field '{valueField}' has their values");
    }

    private static bool IsWhole(double value) => value == (long)value;

    private sealed record Block(int Step, NumberType Type, double[] Values);
}
