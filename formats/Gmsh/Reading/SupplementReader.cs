using System.Text;

namespace MeshHub.Formats.Gmsh;

/// <summary>Reads the $MeshHub section, and gives the mesh back what the format proper has no place for.</summary>
internal sealed class SupplementReader(MshInput input, Mesh read)
{
    private readonly Scanner text = input.Text;
    private readonly List<Group> groups = [];
    private readonly List<Field> fields = [];
    private readonly Dictionary<string, string> metadata = [];
    private readonly Dictionary<long, int> originalEntities = [];
    private readonly Dictionary<long, Group> physicals = [];
    private readonly Dictionary<string, Field> unclaimed = [];
    private Mesh mesh = read;
    private NumberMap? points, cells;
    private long[]? pointNumbers, cellNumbers;

    public Mesh Apply(long start)
    {
        text.Position = start;
        if (text.ReadInteger() is not Conventions.SupplementVersion and var version)
            return Ignore($"has version {version}, which needs a newer MeshHub");
        text.Expect("fingerprint");
        if (text.ReadInteger() != Conventions.Fingerprint(mesh))
            return Ignore("was written for another mesh, or before this one was changed");
        if (text.Accept("scaffold"))
            RemoveScaffold(text.ReadInteger());
        foreach (Group group in mesh.Groups)
            physicals[Key(group.Dimension ?? 0, group.Tag ?? 0)] = group;
        foreach (Field field in mesh.Fields)
            unclaimed[$"{field.Location} {field.Name}"] = field;
        while (text.PeekWord() is not [(byte)'$', ..])
            ReadRecord();
        return mesh with
        {
            Groups = [.. groups, .. mesh.Groups.Where(group => physicals.ContainsKey(Key(group.Dimension ?? 0, group.Tag ?? 0)))],
            Fields = [.. fields, .. mesh.Fields.Where(field => unclaimed.ContainsKey($"{field.Location} {field.Name}"))],
            Metadata = metadata,
            CellEntities = OriginalEntities(),
            PointNumbers = pointNumbers ?? mesh.PointNumbers,
            CellNumbers = cellNumbers ?? mesh.CellNumbers,
        };
    }

    private Mesh Ignore(string reason)
    {
        input.File.Warn($"the $MeshHub section {reason}; it is ignored");
        return mesh;
    }

    private void ReadRecord()
    {
        if (text.Accept("group"))
            ReadGroup();
        else if (text.Accept("field"))
            ReadField();
        else if (text.Accept("entity"))
            originalEntities[Key(text.ReadInt(), text.ReadInt())] = text.ReadInt();
        else if (text.Accept("hanging"))
            ReadHanging();
        else if (text.Accept("text"))
            metadata[Quoted()] = Quoted();
        else if (text.Accept("node-numbers"))
            pointNumbers = OriginalNumbers(mesh.Points.Length, mesh.PointNumber);
        else if (text.Accept("element-numbers"))
            cellNumbers = OriginalNumbers(mesh.Cells.Count, mesh.CellNumber);
        else
            throw text.Unexpected(text.ReadWord(), "a record of the $MeshHub section");
    }

    private void RemoveScaffold(long firstNumber)
    {
        bool[] keep = new bool[mesh.Cells.Count];
        for (int cell = 0; cell < keep.Length; cell++)
            keep[cell] = mesh.CellNumber(cell) < firstNumber;
        mesh = Transfer.Apply(mesh, Subset.Of(mesh, keep, keepAllPoints: true));
    }

    private void ReadGroup()
    {
        string name = Quoted(), role = Quoted();
        GroupKind kind = Choice<GroupKind>();
        int? tag = text.Accept("-") ? null : text.ReadInt(), dimension = text.Accept("-") ? null : text.ReadInt();
        List<int> members = [], sides = [];
        for (int left = Count(2, "physical groups"); left > 0; left--)
        {
            if (!physicals.Remove(Key(text.ReadInt(), text.ReadInt()), out Group? physical))
                continue;

            // A name that was edited in $PhysicalNames is the newer one.
            name = physical.Name == Conventions.PlainName(name) ? name : physical.Name;
            if (kind == GroupKind.Cells)
                members.AddRange(physical.Members.Span);
        }
        for (int left = Count(2, "members"); left > 0; left--)
        {
            long first = text.ReadInteger(), second = text.ReadInteger();
            if (kind == GroupKind.Sides)
            {
                members.Add(Cell(first));
                sides.Add(second >= 0 && second < mesh.Cells.SideCount(members[^1])
                    ? (int)second
                    : throw text.Error($"element {first} has no side {second}"));
                continue;
            }
            input.Spend(4 * Math.Clamp(second, 0, int.MaxValue), "groups");
            for (long i = 0; i < second; i++)
                members.Add(kind == GroupKind.Points ? Point(first + i) : Cell(first + i));
        }
        long[] keys = new long[members.Count];
        for (int i = 0; i < keys.Length; i++)
            keys[i] = ((long)members[i] << 8) + (kind == GroupKind.Sides ? sides[i] : 0);
        if (!Conventions.Ascend(keys))
            keys = [.. keys.Order().Distinct()];
        groups.Add(new(name, kind, Array.ConvertAll(keys, key => (int)(key >> 8)))
        {
            Sides = kind == GroupKind.Sides ? Array.ConvertAll(keys, key => (int)(key & 255)) : null,
            Tag = tag,
            Dimension = dimension,
            Role = role,
        });
    }

    private void ReadField()
    {
        string name = Quoted(), written = Quoted();
        (FieldLocation location, NumberType type, TransferRule rule) =
            (Choice<FieldLocation>(), Choice<NumberType>(), Choice<TransferRule>());
        int components = text.ReadInt();
        unclaimed.Remove($"{location} {written}", out Field? data);
        data = data is null ? null : Narrowed(data, components);
        var field = new Field(name, location, components, type, default) { Rule = rule };
        var steps = new FieldStep[Count(3, "time steps")];
        bool whole = location == FieldLocation.Mesh || (data?.Steps.Length == steps.Length && data.Components == components);
        for (int i = 0; i < steps.Length; i++)
        {
            (int index, double time) = (text.ReadInt(), text.ReadReal());
            FieldStep? step = location == FieldLocation.Mesh
                ? ReadValues(field.IsInteger)
                : ReadExceptions(field, whole ? data!.Steps[i] : null);
            whole &= step is not null;
            steps[i] = (step ?? new(default)) with { Index = index, Time = time };
        }

        // Data that no longer fits its description was edited since, and stays as it is.
        if ((whole ? field with { Steps = steps } : data) is { } result)
            fields.Add(result);
    }

    // Takes back what was added for Gmsh, unless that has been edited since.
    private static Field Narrowed(Field data, int components)
    {
        int[] sources = Conventions.Widening(components).ToArray();
        if (sources.Length != data.Components)
            return data;
        List<FieldStep> steps = [];
        foreach (FieldStep step in data.Steps)
        {
            ReadOnlySpan<double> wide = step.Reals;
            double[] narrow = new double[wide.Length / sources.Length * components];
            for (int from = 0, to = 0; from < wide.Length; from += sources.Length, to += components)
            {
                for (int k = 0; k < sources.Length; k++)
                {
                    if (sources[k] >= 0)
                        narrow[to + sources[k]] = wide[from + k];
                }
                for (int k = 0; k < sources.Length; k++)
                {
                    if (!wide[from + k].Equals(sources[k] < 0 ? 0 : narrow[to + sources[k]]))
                        return data;
                }
            }
            steps.Add(step with { Reals = narrow });
        }
        return data with { Components = components, Steps = steps.ToArray() };
    }

    private FieldStep ReadValues(bool integer)
    {
        int count = Count(1, "values");
        (double[] reals, long[] integers) = (new double[integer ? 0 : count], new long[integer ? count : 0]);
        text.ReadReals(reals);
        text.ReadIntegers(integers);
        return new(reals, integers);
    }

    // Integers that a real cannot hold are listed by number, place within that node or element, and value.
    private FieldStep? ReadExceptions(Field field, FieldStep? data)
    {
        long[] exceptions = new long[3L * Count(3, "values")];
        text.ReadIntegers(exceptions);
        if (data is null || !field.IsInteger || data.Reals.IsEmpty)
            return data;
        ReadOnlySpan<double> reals = data.Reals;
        long[] integers = Arrays.Allocate<long>(reals.Length);
        for (int i = 0; i < reals.Length; i++)
        {
            if (!double.IsInteger(reals[i]))
                return null;
            integers[i] = (long)reals[i];
        }
        for (int i = 0; i < exceptions.Length; i += 3)
        {
            int item = field.Location == FieldLocation.Point ? Point(exceptions[i]) : Cell(exceptions[i]);
            long at = ((long)(field.Location == FieldLocation.CellNode ? mesh.Cells.NodeOffset(item) : item) * field.Components) +
                exceptions[i + 1];
            if (at < 0 || at >= integers.Length)
                throw text.Error($"field '{field.Name}' has no such value");
            integers[at] = exceptions[i + 2];
        }
        return data with { Reals = default, Integers = integers };
    }

    private void ReadHanging()
    {
        SortedDictionary<int, (int[] Parents, double[] Weights)> rows = [];
        for (int left = Count(2, "hanging nodes"); left > 0; left--)
        {
            int child = Point(text.ReadInteger()), count = Count(2, "parents");
            (int[] parents, double[] weights) = rows[child] = (new int[count], new double[count]);
            for (int k = 0; k < count; k++)
                (parents[k], weights[k]) = (Point(text.ReadInteger()), text.ReadReal());
        }
        var hanging = new ParentageBuilder();
        foreach ((int child, (int[] parents, double[] weights)) in rows)
            hanging.Add(child, parents, weights);
        mesh = mesh with { Hanging = hanging.Build() };
    }

    // The list gives the source's number for the file's numbers 1, 2, 3 and so on.
    private long[] OriginalNumbers(int count, Func<int, long> numberInFile)
    {
        long[] listed = new long[Count(1, "numbers")], numbers = new long[count];
        text.ReadIntegers(listed);
        for (int i = 0; i < count; i++)
            numbers[i] = numberInFile(i) is >= 1 and var number && number <= listed.Length
                ? listed[number - 1]
                : throw text.Error("numbers are missing");
        return numbers;
    }

    private ReadOnlyArray<int> OriginalEntities()
    {
        int[] entities = mesh.CellEntities.ToArray();
        for (int b = 0; b < mesh.Cells.Blocks.Length && entities.Length > 0; b++)
        {
            CellBlock block = mesh.Cells.Blocks[b];
            Span<int> tags = entities.AsSpan(mesh.Cells.Start(block), block.Count);
            for (int start = 0, end; start < tags.Length; start = end)
                tags[start..(end = Conventions.RunEnd(tags, start))].Fill(
                    originalEntities.GetValueOrDefault(Key(block.Type.Dimension, tags[start]), tags[start]));
        }
        return entities.AsSpan().ContainsAnyExcept(0) ? entities : null;
    }

    private int Point(long number) => Find(number, mesh.PointNumbers, mesh.Points.Length, ref points, "node");

    private int Cell(long number) => Find(number, mesh.CellNumbers, mesh.Cells.Count, ref cells, "element");

    private int Find(long number, ReadOnlySpan<long> numbers, int count, ref NumberMap? map, string noun)
    {
        long index = numbers.IsEmpty ? number - 1 : (map ??= new(numbers))[number];
        return index >= 0 && index < count
            ? (int)index
            : throw text.Error($"the $MeshHub section refers to {noun} {number}, which is not defined");
    }

    private int Count(int wordsEach, string what) => text.CheckCount(text.ReadInteger(), 2 * wordsEach, what);

    private string Quoted() => text.ReadWord() is var word && word is [(byte)'"', .. var inside, (byte)'"']
        ? Uri.UnescapeDataString(TextDecoding.Decode(inside))
        : throw text.Unexpected(word, "a quoted text");

    private T Choice<T>()
        where T : struct, Enum
    {
        ReadOnlySpan<byte> word = text.ReadWord();
        return Enum.TryParse(Encoding.UTF8.GetString(word), ignoreCase: true, out T value) && Enum.IsDefined(value)
            ? value
            : throw text.Unexpected(word, $"one of {string.Join(", ", Enum.GetNames<T>())}");
    }

    private static long Key(int dimension, int tag) => ((long)tag << 2) + dimension;
}
