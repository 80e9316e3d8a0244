namespace MeshHub.Formats.Hdf5;

/// <summary>
/// The values of a dataset or an attribute, with the last axis running fastest. Their kind and shape can always be asked for.
/// <see cref="Shape"/> is only what the file claims; <see cref="Count"/> has been checked against the bytes there are.
/// </summary>
internal sealed class Hdf5Values(Hdf5Object owner, string? attribute, Datatype type, Dataspace space, Func<Storage> open)
{
    private Storage? storage;

    public Hdf5Kind Kind => type.Kind;

    /// <summary>The type of the numbers; null for anything else.</summary>
    public NumberType? Type => Kind == Hdf5Kind.Numbers ? type.Number : null;

    /// <summary>The size along each axis, slowest first, and then those of an array type. A scalar has none.</summary>
    public long[] Shape { get; } = [.. space.Sizes, .. type.Axes];

    /// <summary>The number of values.</summary>
    public long Count
    {
        get
        {
            long count = Hdf5Format.Product(Shape);
            storage ??= count == 0 ? Storage.InMemory(default) : open();
            return count;
        }
    }

    /// <summary>All the numbers, to be turned into points, indices or a field without a copy between.</summary>
    public StoredNumbers Numbers(int components = 1) => Numbers(0, Count, components);

    /// <summary>A range of the numbers. Only the chunks that it touches are unpacked.</summary>
    public StoredNumbers Numbers(long first, long count, int components = 1)
    {
        NumberType number = Type ?? throw Error($"holds {type.Title}, where numbers are needed");
        string name = Hdf5Object.Quote(attribute ?? owner.Path)[1..^1];
        return first >= 0 && count >= 0 && count <= Count - first
            ? new Stretch(this, owner.File.Input, name, number, components, first, count)
            : throw Error($"has {Count} values, where {count} are needed from position {first} on");
    }

    public long[] Integers() => Numbers().ToIntegers(Count);

    public int[] Indices() => Numbers().ToIndices(Count);

    public double[] Reals() => Numbers().ToReals(Count);

    /// <summary>The one value that there must be.</summary>
    public long Integer() => Count == 1 ? Integers()[0] : throw Error($"has {Count} values, where one is needed");

    /// <inheritdoc cref="Integer"/>
    public double Real() => Count == 1 ? Reals()[0] : throw Error($"has {Count} values, where one is needed");

    /// <summary>The bytes of little-endian numbers, or of fixed strings with their padding.</summary>
    public byte[] Bytes() => Kind is Hdf5Kind.Numbers or Hdf5Kind.FixedStrings
        ? AllBytes()
        : throw Error($"holds {type.Title}, where numbers or characters are needed");

    /// <summary>Each string of fixed or variable length, without the padding that its type declares.</summary>
    public string[] Strings()
    {
        if (Kind is not (Hdf5Kind.FixedStrings or Hdf5Kind.VariableStrings))
            throw Error($"holds {type.Title}, where strings are needed");
        var block = new Block(owner.File, AllBytes(), "object header", owner.Place.Address);
        string[] strings = new string[Count];
        for (int i = 0; i < strings.Length; i++)
        {
            strings[i] = Kind == Hdf5Kind.VariableStrings ? owner.File.Strings.Find(block.Take(type.Size))
                : type.SpacePadded ? block.Text(type.Size).TrimEnd(' ')
                : block.Text(type.Size);
        }
        return strings;
    }

    /// <summary>
    /// Texts in whatever way they are stored: strings, or single characters whose last axis runs along a text, as in netCDF, MED
    /// and CGNS. A text ends at its first zero; spaces at its end are kept.
    /// </summary>
    public string[] Texts()
    {
        if (type.Size != 1 || Kind == Hdf5Kind.Other)
            return Strings();
        byte[] bytes = AllBytes();
        return bytes.Length == 0 ? [] : [.. bytes.Chunk(Shape is [.., var width] ? (int)width : 1).Select(row => TextOf(row))];
    }

    /// <summary>The first of <see cref="Texts"/>, or an empty text.</summary>
    public string Text() => Texts() is [var first, ..] ? first : "";

    public MeshHubException Error(string cause) =>
        owner.Error(attribute is null ? cause : $"has an attribute {Hdf5Object.Quote(attribute)} that {cause}");

    /// <summary>The text up to any zero, as UTF-8 if it is that.</summary>
    public static string TextOf(ReadOnlySpan<byte> bytes) =>
        TextDecoding.Decode(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes);

    private byte[] AllBytes()
    {
        byte[] bytes = Arrays.Allocate<byte>(Count * type.Size);
        Read(0, Count, (start, raw) => raw.CopyTo(bytes.AsSpan((int)start)), unit: 1);
        return bytes;
    }

    // The sink's positions count units of so many bytes.
    private void Read(long first, long count, ValueSink sink, int unit)
    {
        long done = 0;
        storage!.Read(first * type.Size, count * type.Size, piece =>
        {
            if (type.BigEndian && type.Size > 1)
                ByteOrder.Reverse(piece, (int)type.Size);
            sink(done / unit, piece);
            done += piece.Length;
        });
    }

    private sealed class Stretch(Hdf5Values values, InputFile file, string name, NumberType type, int components, long first,
        long count)
        : StoredNumbers(file, name, type, components)
    {
        public override long Length => count;

        protected override void Read(ValueSink sink) => values.Read(first, count, sink, Type.Size());
    }
}
