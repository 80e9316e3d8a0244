namespace MeshHub.Formats.Dxf;

/// <summary>How a value is stored in binary DXF. The whole numbers are named by their size.</summary>
internal enum ValueKind : byte
{
    Text,
    Real,
    Byte,
    Short,
    Int,
    Long,
    Chunk,
}

/// <summary>What the DXF reference lays down for all files.</summary>
internal static class GroupCodes
{
    public static ReadOnlySpan<byte> BinarySentinel => "AutoCAD Binary DXF\r\n\u001a\0"u8;

    public static ValueKind KindOf(int code) => code switch
    {
        (>= 10 and < 60) or (>= 110 and < 150) or (>= 210 and < 240) or (>= 460 and < 470) or (>= 1010 and < 1060) =>
            ValueKind.Real,
        (>= 60 and < 80) or (>= 170 and < 180) or (>= 270 and < 290) or (>= 370 and < 390) or (>= 400 and < 410) or
            (>= 1060 and < 1071) => ValueKind.Short,
        (>= 90 and < 100) or (>= 420 and < 430) or (>= 440 and < 460) or 1071 => ValueKind.Int,
        >= 160 and < 170 => ValueKind.Long,
        >= 290 and < 300 => ValueKind.Byte,
        (>= 310 and < 320) or 1004 => ValueKind.Chunk,
        _ => ValueKind.Text,
    };
}
