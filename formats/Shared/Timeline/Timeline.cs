namespace MeshHub.Formats;

/// <summary>One of the arrays of a <see cref="FlatMesh"/> through time.</summary>
/// <param name="Steps">Its values at each of its own steps, all under one name.</param>
/// <param name="Shown">For each frame, the step that it shows.</param>
internal sealed record Track(FlatArray[] Steps, int[] Shown)
{
    /// <summary>Whether a frame is the first to show its step.</summary>
    public bool ChangesAt(int frame) => frame == 0 || Shown[frame] != Shown[frame - 1];
}

/// <summary>
/// A <see cref="FlatMesh"/> for formats that have time of their own: a row of frames, each with every array. There is a frame for
/// each time at which a field has a step. Where the frames do not tell a field's own times and step numbers, an array on the
/// whole mesh has them.
/// </summary>
/// <param name="Times">The time of each frame, rising. A mesh without a series has one frame.</param>
/// <param name="Tracks">The arrays.</param>
internal sealed record Timeline(double[] Times, List<Track> Tracks)
{
    public static Timeline Of(Mesh mesh, OutputFile file)
    {
        if (mesh.Fields.Where(field => field.Location == FieldLocation.CellNode).ToArray() is [_, ..] hidden)
            file.Lose($"this format has no arrays on cell nodes: only MeshHub reads back {Names(hidden)}");
        Field[] series = [.. mesh.Fields.Where(field => field.Steps.Length > 1)];
        if (series.Length == 0)
            return new([0], [.. FlatMesh.Pack(mesh).Select(array => new Track([array], [0]))]);
        bool rising = Array.TrueForAll(series, Rises);
        double[] TimesOf(Field field) => [.. field.Steps.Select((step, position) => rising ? step.Time : position)];
        double[] times = [.. series.SelectMany(TimesOf).Distinct().Order()];
        if (!rising)
            file.Lose($"a series needs rising times, which {Names(series.Where(field => !Rises(field)))} lacks: " +
                "other programs see the steps of all fields at the times 0, 1, 2...");
        if (Array.FindAll(series, field => field.Steps.Length < times.Length) is [_, ..] sparse)
            file.Lose($"a series has every field at every time: where {Names(sparse)} has no step, " +
                "other programs see the step before, or the first");

        // The arrays of the fields come first, in order.
        IReadOnlyList<FlatArray> arrays =
            FlatMesh.Pack(mesh with { Fields = [.. mesh.Fields.Select(field => field with { Steps = [field.Last] })] });
        int[] always = new int[times.Length];
        List<Track> tracks = [.. arrays.Select(array => new Track([array], always))];
        foreach ((int i, Field field) in mesh.Fields.Index().Where(entry => entry.Item.Steps.Length > 1))
        {
            double[] own = TimesOf(field);
            (string name, FieldLocation location) = (arrays[i].Name, arrays[i].Location);
            tracks[i] = new([.. field.Steps.Select(step => FlatArray.Of(field, step) with { Name = name, Location = location })],
                Array.ConvertAll(times, time => Array.BinarySearch(own, time) is var at && at >= 0 ? at : Math.Max(~at - 1, 0)));
            if (field.Steps.Select(step => (step.Index, step.Time)).SequenceEqual(times.Index()))
                continue;
            var stamps = Field.Real(StampsName(name, location), FieldLocation.Mesh,
                [.. field.Steps.SelectMany(step => (double[])[step.Time, step.Index])], components: 2);
            tracks.Add(new([FlatArray.Of(stamps, stamps.Last)], always));
        }
        return new(times, tracks);
    }

    /// <summary>As <see cref="FlatMesh.Unpack"/>, for arrays that load with all the steps that their frames have.</summary>
    public static Mesh Unpack(Mesh mesh, IReadOnlyList<StoredArray> arrays, Action<string> warn)
    {
        var onMesh = arrays.Where(array => array.Location == FieldLocation.Mesh).ToLookup(array => array.Name);
        HashSet<StoredArray> stamps = [.. arrays.SelectMany(array => onMesh[StampsName(array.Name, array.Location)])];
        List<Field> series = [];
        mesh = FlatMesh.Unpack(mesh,
            arrays.Where(array => !stamps.Contains(array)).Select(array => array with { Load = () => Load(array) }), warn);

        // The description knows only the last step of a field, by whose values the others are found.
        return series.Count == 0 ? mesh : mesh with { Fields = [.. mesh.Fields.Select(WithAllSteps)] };

        Field WithAllSteps(Field field) => field with { Steps = (series.Find(whole => EndAlike(whole, field)) ?? field).Steps };

        Field Load(StoredArray array)
        {
            Field field = array.Load();
            if (field.Steps.Length == 1)
                return field;
            if (onMesh[StampsName(array.Name, array.Location)].FirstOrDefault()?.Load().Last is { } own &&
                own.Length == 2 * field.Steps.Length)
            {
                FieldStep Stamped(FieldStep step, int i) => step with { Time = own[2 * i], Index = (int)own[(2 * i) + 1] };
                field = field with { Steps = [.. field.Steps.Select(Stamped)] };
            }
            series.Add(field);
            return field;
        }
    }

    private static bool EndAlike(Field a, Field b) => a.Last.Reals.IsSameAs(b.Last.Reals) &&
        a.Last.Integers.IsSameAs(b.Last.Integers) && (a.Last.Length > 0 || a.Name == b.Name);

    private static bool Rises(Field field) => field.Steps.Index().All(step =>
        double.IsFinite(step.Item.Time) && (step.Index == 0 || step.Item.Time > field.Steps[step.Index - 1].Time));

    private static string Names(IEnumerable<Field> fields) =>
        string.Join(" or ", fields.Select(field => $"'{TextDecoding.Excerpt(field.Name)}'"));

    private static string StampsName(string array, FieldLocation location) =>
        $"meshhub:steps:{location.ToString().ToLowerInvariant()}:{array}";
}
