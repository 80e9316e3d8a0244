namespace MeshHub.Formats.Gmsh;

/// <summary>What some elements have in common: a model entity, physical groups and a partition (0 for none).</summary>
internal sealed class Owner(int index, int dimension, int entity, int[] physicals, int partition)
{
    public int Index => index;

    public int Dimension => dimension;

    public int Entity => entity;

    public int[] Physicals => physicals;

    public int Partition => partition;
}

/// <summary>The name of a physical group. Before version 2.1 names have no dimension, which is given as -1.</summary>
internal sealed record PhysicalName(int Dimension, int Tag, string Name);

/// <summary>Reads $PhysicalNames, $Entities and $PartitionedEntities, and gives every element its <see cref="Owner"/>.</summary>
internal sealed class EntityTable(MshInput input)
{
    private readonly Dictionary<int, Owner>[] declared = [[], [], [], []];
    private Dictionary<(int Dimension, int Entity, int Physical, int Partition), Owner>? tagged;

    public List<Owner> Owners { get; } = [];

    public List<PhysicalName> Names { get; } = [];

    public Owner Add(int dimension, int entity, int[] physicals, int partition)
    {
        Owners.Add(new(Owners.Count, dimension, entity, physicals, partition));
        return Owners[^1];
    }

    /// <summary>The owner of a block in version 4. Its entity need not have been declared.</summary>
    public Owner OfBlock(int dimension, int entity) =>
        declared[dimension].TryGetValue(entity, out Owner? owner)
            ? owner
            : declared[dimension][entity] = Add(dimension, entity, [], 0);

    /// <summary>The owner of an element with these tags in versions 1 and 2.</summary>
    public Owner OfTags(int dimension, int entity, int physical, int partition)
    {
        // Most files have a handful, and for those a search is quicker than compiling the dictionary.
        const int Few = 32;
        for (int i = 0; i < Math.Min(Owners.Count, Few); i++)
        {
            Owner known = Owners[i];
            if (known.Entity == entity && known.Dimension == dimension && known.Partition == partition &&
                known.Physicals is [var only] && only == physical)
            {
                return known;
            }
        }
        return Owners.Count < Few
            ? Add(dimension, entity, [physical], partition)
            : AmongMany(dimension, entity, physical, partition);
    }

    public void ReadNames()
    {
        Scanner text = input.Text;
        for (int left = text.CheckCount(text.ReadInteger(), 4, "physical names"); left > 0; left--)
        {
            int first = text.ReadInt();
            bool hasDimension = text.HasWordOnLine() && NumberText.TryParseInteger(text.PeekWord(), out _);
            if (hasDimension && first is < 0 or > 3)
                throw text.Error($"a physical group cannot have dimension {first}");
            int tag = hasDimension ? text.ReadInt() : first;
            Names.Add(new(hasDimension ? first : -1, tag, Unquote(text.ReadLine())));
        }
    }

    /// <summary>The text between a line's outer quotes, or all of it if it has none.</summary>
    public static string Unquote(ReadOnlySpan<byte> line)
    {
        line = line.Trim(" \t"u8);
        return TextDecoding.Decode(
            line is [(byte)'"', .. var rest] && rest.LastIndexOf((byte)'"') is >= 0 and var end ? rest[..end] : line);
    }

    public void Read(bool partitioned)
    {
        if (partitioned)
        {
            input.Size();
            for (int left = 2 * input.Count(2, "ghost entities"); left > 0; left--)
                input.Int();
        }
        int[] counts =
            [input.Count(5, "points"), input.Count(9, "curves"), input.Count(9, "surfaces"), input.Count(9, "volumes")];
        for (int dimension = 0; dimension < 4; dimension++)
        {
            for (int i = 0; i < counts[dimension]; i++)
                ReadEntity(dimension, partitioned);
        }
    }

    private void ReadEntity(int dimension, bool partitioned)
    {
        int tag = input.Int(), parentDimension = partitioned ? input.Int() : dimension, parent = partitioned ? input.Int() : tag;
        int[] partitions = partitioned ? input.Ints("partitions") : [];
        for (int left = dimension == 0 && input.Version == 41 ? 3 : 6; left > 0; left--)
            input.Real();
        int[] physicals = input.Ints("physical tags");
        if (dimension > 0)
            input.Ints("bounding entities");

        // A border between partitions carries the tags of the entity it cuts, which mean nothing in its own dimension.
        bool border = parentDimension > dimension;
        int partition = partitions is [var first, ..] ? first : 0;
        declared[dimension][tag] = Add(dimension, border || parent <= 0 ? tag : parent, border ? [] : physicals, partition);
    }

    private Owner AmongMany(int dimension, int entity, int physical, int partition)
    {
        tagged ??= [];
        if (!tagged.TryGetValue((dimension, entity, physical, partition), out Owner? owner))
            tagged[(dimension, entity, physical, partition)] = owner = Add(dimension, entity, [physical], partition);
        return owner;
    }
}
