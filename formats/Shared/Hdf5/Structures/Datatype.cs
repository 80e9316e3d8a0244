namespace MeshHub.Formats.Hdf5;

/// <summary>What the values of a dataset or an attribute are.</summary>
internal enum Hdf5Kind
{
    /// <summary>Whole numbers or reals. Enums and bit fields count as their whole numbers.</summary>
    Numbers,

    FixedStrings,
    VariableStrings,

    /// <summary>Anything else. Reading the values gives an error that names it.</summary>
    Other,
}

/// <summary>The type of one value. A type that cannot be read is no error until its values are asked for.</summary>
/// <param name="Kind">Its family.</param>
/// <param name="Size">Its bytes in the file.</param>
/// <param name="Title">What values of the type are called in errors.</param>
internal sealed record Datatype(Hdf5Kind Kind, long Size, string Title)
{
    private const int DeepestNesting = 8;

    public NumberType Number { get; private init; }

    public bool BigEndian { get; private init; }

    public bool SpacePadded { get; private init; }

    /// <summary>The axes that an array type adds to those of the dataspace.</summary>
    public long[] Axes { get; private init; } = [];

    /// <summary>The bytes of one element of the dataspace.</summary>
    public long ElementSize => Hdf5Format.Product(Axes, Size);

    /// <summary>What follows the size in the message for IEEE reals: precision, exponent, mantissa and bias.</summary>
    public static ReadOnlySpan<byte> IeeeFields(long size) => size == 4
        ? [0, 0, 32, 0, 23, 8, 0, 23, 127, 0, 0, 0]
        : [0, 0, 64, 0, 52, 11, 0, 52, 255, 3, 0, 0];

    public static Datatype Parse(Block message, int depth = 0)
    {
        (int first, int bits, long size) = (message.Byte(), (int)message.Number(3), message.UInt32());
        message.Require(size is > 0 and <= int.MaxValue && first >> 4 > 0 && depth < DeepestNesting, "has an impossible type");
        Datatype Other(string title) => new(Hdf5Kind.Other, size, title);
        Datatype type = (first & 15) switch
        {
            0 or 4 => Integer(message, size, bits),
            1 => Real(message, size, bits),
            2 => Other("times"),
            3 => new(Hdf5Kind.FixedStrings, size, "strings") { SpacePadded = (bits & 15) == 2 },
            5 => Other("opaque values"),
            6 => Other("compound values"),
            7 => Other("references"),
            8 => Parse(message, depth + 1),
            9 => (bits & 15) == 1 ? new(Hdf5Kind.VariableStrings, size, "strings") : Other("lists of variable length"),
            10 => ArrayOf(message, first >> 4, depth),
            11 => Other("complex numbers"),
            var number => Other($"values of type class {number}"),
        };
        message.Require(type.ElementSize == size, "has a type of two sizes");
        return type;
    }

    private static Datatype Integer(Block message, long size, int bits)
    {
        (int offset, int precision) = (message.UInt16(), message.UInt16());
        if (size is not (1 or 2 or 4 or 8) || offset != 0 || precision != 8 * size)
            return new(Hdf5Kind.Other, size, $"integers of {precision} bits in {size} bytes");
        NumberType number = NumberType.Int8 + (2 * (int)long.Log2(size)) + ((bits & 8) != 0 ? 0 : 1);
        return new(Hdf5Kind.Numbers, size, "numbers") { Number = number, BigEndian = (bits & 1) != 0 };
    }

    private static Datatype Real(Block message, long size, int bits)
    {
        // The sign comes first, the mantissa's leading 1 is implied, and the bytes are not in VAX order.
        bool ieee = size is 4 or 8 && message.Bytes(12).Span.SequenceEqual(IeeeFields(size)) &&
            bits >> 8 == (8 * size) - 1 && (bits & 0x70) == 0x20;
        return !ieee ? new(Hdf5Kind.Other, size, $"reals of {size} bytes that are not IEEE single or double precision")
            : new(Hdf5Kind.Numbers, size, "numbers")
            {
                Number = size == 4 ? NumberType.Float32 : NumberType.Float64,
                BigEndian = (bits & 1) != 0,
            };
    }

    private static Datatype ArrayOf(Block message, int version, int depth)
    {
        long[] axes = new long[message.Byte()];
        message.Skip(version < 3 ? 3 : 0);
        for (int axis = 0; axis < axes.Length; axis++)
            axes[axis] = message.UInt32();
        Datatype item = Parse(message.Skip(version < 3 ? 4 * axes.Length : 0), depth + 1);
        return item with { Axes = [.. axes, .. item.Axes] };
    }
}

/// <summary>The extent of a dataset or an attribute.</summary>
/// <param name="Sizes">The size along each axis, slowest first; none for a scalar.</param>
/// <param name="Limits">The sizes to which it may grow, which are undefined where there is no limit.</param>
internal sealed record Dataspace(long[] Sizes, long[] Limits)
{
    public long Count => Hdf5Format.Product(Sizes);

    public static Dataspace Parse(Block message)
    {
        (int version, int rank, int flags) = (message.Version(1, 2, "a dataspace"), message.Byte(), message.Byte());

        // A null dataspace has not even one element.
        if (message.Bytes(version == 1 ? 5 : 1).Span is [2])
            return new([0], [0]);
        long[] sizes = new long[rank], limits = new long[rank];
        for (int axis = 0; axis < rank; axis++)
            sizes[axis] = message.Length();
        for (int axis = 0; axis < rank; axis++)
        {
            limits[axis] = (flags & 1) != 0 ? message.NumberOrUndefined(message.File.LengthSize) : sizes[axis];
            message.Require(limits[axis] == Hdf5Format.Undefined || limits[axis] >= sizes[axis], "has a size beyond its limit");
        }
        return new(sizes, limits);
    }
}
