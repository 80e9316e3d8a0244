using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Stl;

/// <summary>Binary STL: 80 free bytes, a count, and 50 bytes for each triangle, in single precision.</summary>
internal static class BinaryStl
{
    private const int HeaderSize = 84, FacetSize = 50;

    public static bool HasExactLength(InputFile file) =>
        file.Length >= HeaderSize && file.Length == HeaderSize + (FacetSize * Announced(file));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Mesh Read(InputFile file)
    {
        int count = CountFacets(file);
        var facets = new FacetWelder(count);
        ushort[] attributes = new ushort[count];
        var batch = new Facet[Math.Min(count, 4096)];
        for (int done = 0; done < count; done += batch.Length)
        {
            Work.ThrowIfCancelled();
            Span<Facet> records = batch.AsSpan(0, Math.Min(batch.Length, count - done));
            file.ReadAt(HeaderSize + ((long)FacetSize * done), MemoryMarshal.AsBytes(records));
            foreach (ref readonly Facet facet in records)
            {
                if (facets.Add(facet.A.Widened, facet.B.Widened, facet.C.Widened))
                    attributes[facets.Count - 1] = facet.Attribute;
            }
        }
        return facets.Build(file) with { Fields = AttributeFields(file.Head[..80], attributes.AsSpan(0, facets.Count)) };
    }

    public static void Write(Mesh mesh, OutputFile file, Emitter output)
    {
        ReportLosses(mesh, file);
        output.Text("Binary STL written by MeshHub".PadRight(80)).Binary(mesh.Cells.Count);
        output.Rows(mesh.Cells.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            ReadOnlySpan<int> nodes = mesh.Cells.Blocks.IsEmpty ? default : mesh.Cells.Blocks[0].Nodes.Span;
            for (int i = 3 * start; i < 3 * end; i += 3)
            {
                Vec3 a = mesh.Points[nodes[i]], b = mesh.Points[nodes[i + 1]], c = mesh.Points[nodes[i + 2]];
                rows.Binary(new Facet(Single3.Of(FacetWelder.Normal(a, b, c)), Single3.Of(a), Single3.Of(b), Single3.Of(c), 0));
            }
        });
    }

    private static long Announced(InputFile file) => BinaryPrimitives.ReadUInt32LittleEndian(file.Head[80..]);

    private static int CountFacets(InputFile file)
    {
        if (file.Length < HeaderSize)
            throw file.Error($"a binary STL starts with {HeaderSize} bytes, and the file has {file.Length}; it is truncated");
        long announced = Announced(file), room = Math.DivRem(file.Length - HeaderSize, FacetSize, out long rest);
        if (announced > room)
            throw file.Error(
                $"byte 80: {announced} facets are announced, but there is room for {room}; the file is truncated or damaged");

        // A program that writes to a pipe cannot go back to fill in the count.
        long count = announced == 0 && rest == 0 ? room : announced;
        if (count != announced)
            file.Warn($"the header announces no facets, but {count} follow");
        else if (count < room)
            file.Warn($"skipped {file.Length - HeaderSize - (count * FacetSize)} bytes after the last of the {count} facets");
        return count <= Array.MaxLength / 3 ? (int)count : throw file.Error($"{count} facets are more than one process can hold");
    }

    // Two conventions pack a colour into the attribute. Magics puts "COLOR=" and a default in the header, red in the low
    // bits, and sets the top bit for the default. VisCAM puts blue in the low bits, and sets the top bit for a colour.
    private static Field[] AttributeFields(ReadOnlySpan<byte> header, ReadOnlySpan<ushort> attributes)
    {
        if (attributes.IsEmpty || !attributes.ContainsAnyExcept(attributes[0]))
            return [];
        int mark = header[..^3].IndexOf("COLOR="u8);
        bool isColor = mark >= 0 || !attributes.ContainsAnyInRange<ushort>(0, 0x7FFF);
        int width = isColor ? 3 : 1;
        long[] values = Arrays.Allocate<long>((long)width * attributes.Length);
        for (int i = 0; i < values.Length; i++)
        {
            int bits = attributes[i / width], channel = i % width;
            values[i] = !isColor ? bits
                : mark >= 0 && bits >= 0x8000 ? header[mark + 6 + channel]
                : ((bits >> (5 * (mark >= 0 ? channel : 2 - channel))) & 31) * 255 / 31;
        }
        Field field = Field.Labels(isColor ? "color" : "attribute", FieldLocation.Cell, values, width);
        return [field with { Type = isColor ? NumberType.UInt8 : NumberType.UInt16 }];
    }

    private static void ReportLosses(Mesh mesh, OutputFile file)
    {
        if (string.Join(", ", mesh.Groups.Select(group => $"'{group.Label}'")) is { Length: > 0 } names)
            file.Lose($"binary STL holds no groups, so these are dropped: {names}");
        double furthest = 0;
        foreach (Vec3 point in mesh.Points)
            furthest = Math.Max(furthest, (Single3.Of(point).Widened - point).LengthSquared);
        if (!double.IsFinite(furthest))
            throw new MeshHubException("the coordinates are too large for binary STL; write it as text");
        if (furthest > 0)
            file.Lose(FormattableString.Invariant(
                $"binary STL has single precision, which moves points by up to {Math.Sqrt(furthest):G2}"));
    }

    [StructLayout(LayoutKind.Sequential, Pack = 2)]
    private readonly record struct Facet(Single3 Normal, Single3 A, Single3 B, Single3 C, ushort Attribute);

    private readonly record struct Single3(float X, float Y, float Z)
    {
        public Vec3 Widened => new(X, Y, Z);

        public static Single3 Of(Vec3 point) => new((float)point.X, (float)point.Y, (float)point.Z);
    }
}
