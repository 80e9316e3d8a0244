using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace MeshHub.Formats.Dxf;

/// <summary>
/// Writes tags as text or binary. Handles, owners and subclass markers came after R12, and are left out for it.
/// </summary>
internal sealed class TagWriter(Emitter output, bool binary, bool isR12)
{
    public TagWriter Text(int code, string text) => Text(code, Encoding.ASCII.GetBytes(text));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TagWriter Text(int code, ReadOnlySpan<byte> text)
    {
        Code(code).Raw(text).Text(binary ? '\0' : '\n');
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public TagWriter Number(int code, double value)
    {
        Code(code);
        _ = (binary, GroupCodes.KindOf(code)) switch
        {
            (false, ValueKind.Real) => output.Number(value).Text('\n'),
            (false, _) => output.Number((long)value).Text('\n'),
            (true, ValueKind.Real) => output.Binary(value),
            (true, ValueKind.Short) => output.Binary((short)value),
            (true, _) => output.Binary((int)value),
        };
        return this;
    }

    public TagWriter Point(int code, Vec3 point) => Number(code, point.X).Number(code + 10, point.Y).Number(code + 20, point.Z);

    public TagWriter Subclass(ReadOnlySpan<byte> name) => isR12 ? this : Text(100, name);

    /// <summary>A record's own handle, or a reference to one.</summary>
    public TagWriter Handle(int code, long handle)
    {
        Span<byte> digits = stackalloc byte[16];
        return !isR12 && handle.TryFormat(digits, out int length, "X", CultureInfo.InvariantCulture)
            ? Text(code, digits[..length])
            : this;
    }

    /// <summary>Starts a record.</summary>
    public TagWriter Start(ReadOnlySpan<byte> type, long handle, long owner) =>
        Text(0, type).Handle(5, handle).Handle(330, owner);

    // Text codes are right-aligned in three columns, which some fixed-format readers rely on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Emitter Code(int code)
    {
        if (binary)
            return isR12 ? output.Binary((byte)code) : output.Binary((short)code);
        Span<byte> line = output.Take(4);
        line[0] = (byte)(code < 100 ? ' ' : '0' + (code / 100));
        line[1] = (byte)(code < 10 ? ' ' : '0' + (code / 10 % 10));
        (line[2], line[3]) = ((byte)('0' + (code % 10)), (byte)'\n');
        return output;
    }
}
