using System.Globalization;

namespace MeshHub.Formats.Vtk;

/// <summary>
/// Reads a .pvd file. Entries with one timestep are the parts of a step. One step gives the mesh, and every step with the same
/// cells gives its fields a time step. Steps are read one at a time, and only their values stay in memory.
/// </summary>
internal sealed class SeriesReader(XmlFile xml, Element list)
{
    public const string ListName = "Collection";

    /// <summary>
    /// An attribute of the root that says MeshHub wrote the series, so that its files know their own steps. It holds a version.
    /// </summary>
    public const string OurMark = "meshhub";

    /// <summary>The field that keeps the motion of a mesh whose points move.</summary>
    private const string OffsetName = "pvd:offset";

    private readonly InputFile file = xml.Input;
    private readonly ListedFiles files = new(xml, Nesting.Series);
    private readonly Dictionary<string, Values?> known = [];

    public Mesh Read(double? time)
    {
        List<Step> steps = WholeSteps();
        Step chosen = time is { } wanted ? steps.MinBy(step => Math.Abs(step.Time - wanted))! : steps[^1];
        Mesh mesh = ReadParts(chosen);
        known[chosen.Key] = new(mesh.Fields, null);

        List<(Step Step, Values Values)> alike = [];
        foreach (Step step in steps)
        {
            if (!known.TryGetValue(step.Key, out Values? values))
                known[step.Key] = values = ValuesOn(mesh, ReadParts(step));
            if (values is not null)
                alike.Add((step, values));
        }
        file.Warn($"the cells change between steps: read those of time {Text(chosen.Time)}, and --pvd-time chooses others; " +
            "left out the times", steps.Where(step => known[step.Key] is null).Select(step => Text(step.Time)));
        return mesh with { Fields = [.. Series(mesh, alike), .. Motion(mesh, alike, chosen)] };
    }

    private static string Text(double time) => time.ToString(CultureInfo.InvariantCulture);

    // A run that is still going, or was stopped, may list steps that it has not written.
    private List<Step> WholeSteps()
    {
        List<Step> steps = [.. list.Children.Where(entry => entry.Name == "DataSet" && files.NameOf(entry) is not null)
            .GroupBy(entry => xml.Reals(entry, "timestep", [0])[0]).OrderBy(same => same.Key)
            .Select((same, index) => new Step(same.Key, index, [.. same.DistinctBy(entry => files.FullPath(entry["file"]!))]))];
        if (steps.Count == 0)
            throw xml.Error(list, "no DataSet names a file, so it holds no mesh");
        ILookup<bool, Step> isWhole =
            steps.ToLookup(step => step.Entries.All(entry => File.Exists(files.FullPath(entry["file"]!))));
        if (!isWhole[true].Any())
            return steps;
        file.Warn("files are missing, so left out the times", isWhole[false].Select(step => Text(step.Time)));
        return [.. isWhole[true]];
    }

    private Mesh ReadParts(Step step)
    {
        bool several = step.Entries.Length > 1;
        string[] Names(Element entry, int place) => !several ? []
            : [.. new[] { entry["group"], entry["name"] ?? $"part_{entry["part"] ?? Text(place)}" }.OfType<string>()];

        // The parts may be listed in another order at each step.
        return PartJoin.Of([.. step.Entries.OrderBy(entry => entry["part"]?.PadLeft(10), StringComparer.Ordinal)
            .Select((entry, place) => new Part(files.Read(entry["file"]!, several), Names(entry, place)))], file);
    }

    private static Values? ValuesOn(Mesh mesh, Mesh other)
    {
        bool sameCells = mesh.Points.Length == other.Points.Length && mesh.Cells.Blocks.Length == other.Cells.Blocks.Length &&
            mesh.Cells.Blocks.Zip(other.Cells.Blocks).All(pair => pair.First.Type == pair.Second.Type &&
                pair.First.Nodes.Span.SequenceEqual(pair.Second.Nodes) &&
                    pair.First.Offsets.Span.SequenceEqual(pair.Second.Offsets));
        if (!sameCells)
            return null;
        if (mesh.Points.Span.SequenceEqual(other.Points))
            return new(other.Fields, null);
        double[] offsets = new double[3 * mesh.Points.Length];
        for (int i = 0; i < offsets.Length; i++)
            offsets[i] = other.Points[i / 3][i % 3] - mesh.Points[i / 3][i % 3];
        return new(other.Fields, offsets);
    }

    private IEnumerable<Field> Series(Mesh mesh, List<(Step Step, Values Values)> steps)
    {
        bool isOurs = xml.Root[OurMark] == VersionedNotes.Version;
        if (!isOurs && xml.Root[OurMark] is { } version)
            file.Warn(VersionedNotes.TooNew(version));
        var byName = steps.SelectMany(entry => entry.Values.Fields.DistinctBy(field => (field.Name, field.Location))
            .Select(field => (entry.Step, Field: field))).ToLookup(entry => (entry.Field.Name, entry.Field.Location));
        List<string> misfits = [];
        foreach ((string, FieldLocation) key in mesh.Fields.Select(field => (field.Name, field.Location))
            .Concat(byName.Select(same => same.Key)).Distinct())
        {
            (Step Step, Field Field)[] all = [.. byName[key]];
            Field last = all[^1].Field;
            if ((isOurs && all.Length == steps.Count && all.All(entry => IsSame(entry.Field.Last, last.Last))) ||
                (steps.Count == 1 && last.Steps.Length > 1))
            {
                yield return last;
                continue;
            }
            (Step Step, Field Field)[] fitting = Array.FindAll(all, entry => entry.Field.Last.Length == last.Last.Length &&
                entry.Field.Components == last.Components && entry.Field.IsInteger == last.IsInteger);
            if (fitting.Length < all.Length || all.Any(entry => entry.Field.Steps.Length > 1))
                misfits.Add(Listing.Quoted(last.Name));
            yield return last with
            {
                Type = fitting.All(entry => entry.Field.Type == last.Type) ? last.Type
                    : last.IsInteger ? NumberType.Int64 : NumberType.Float64,
                Steps = [.. fitting.Select(entry => entry.Field.Last with
                {
                    Time = entry.Step.Time,
                    Index = isOurs ? entry.Field.Last.Index : entry.Step.Index,
                })],
            };
        }
        file.Warn("left out the values that differ in kind from the last step's, or that are steps within a step, of", misfits);
    }

    // A field that does not change is written into every file, with the one time that it has.
    private static bool IsSame(FieldStep a, FieldStep b) => (a.Time, a.Index).Equals((b.Time, b.Index)) &&
        a.Reals.Span.SequenceEqual(b.Reals) && a.Integers.Span.SequenceEqual(b.Integers);

    private Field[] Motion(Mesh mesh, List<(Step Step, Values Values)> steps, Step chosen)
    {
        if (steps.TrueForAll(entry => entry.Values.Offsets is null))
            return [];
        file.Warn($"the points move between steps: read those of time {Text(chosen.Time)}, and the field '{OffsetName}' leads " +
            "from there to each step's");
        double[] none = new double[3 * mesh.Points.Length];
        return
        [
            new(OffsetName, FieldLocation.Point, 3, NumberType.Float64,
                [.. steps.Select(entry =>
                    new FieldStep(entry.Values.Offsets ?? none, default, entry.Step.Time, entry.Step.Index))]),
        ];
    }

    private sealed record Step(double Time, int Index, Element[] Entries)
    {
        /// <summary>The same for steps that list the same files.</summary>
        public string Key { get; } = string.Join('\0', Entries.Select(entry => entry["file"]));
    }

    /// <summary>A step's fields, and how far its points are from the mesh's if they have moved.</summary>
    private sealed record Values(ReadOnlyArray<Field> Fields, double[]? Offsets);
}
