using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Dxf;

/// <summary>How an entity is drawn: its layer, and its own line type if it has one.</summary>
internal sealed record Pen(string Layer, string LineType);

/// <summary>One numeric tag.</summary>
internal readonly record struct Tag(int Code, double Value);

/// <summary>The tags of one entity, block header or table entry. One instance is reused, so reading allocates nothing.</summary>
internal sealed class Record(NameDecoder names)
{
    private const int CodeLimit = 240;

    // The last value of each code counts only where its stamp is the present record's, which saves clearing them.
    private readonly double[] values = new double[CodeLimit];
    private readonly int[] stamps = new int[CodeLimit];
    private readonly List<Tag> tags = [];
    private readonly RecentName layer = new(names), lineType = new(names), name = new(names);
    private int stamp;

    public Pen Pen { get; private set; } = new("0", "");

    /// <summary>The name under code 2.</summary>
    public string Name { get; private set; } = "";

    /// <summary>Whether every number could be read and is of a size that can be squared.</summary>
    public bool IsSound { get; private set; }

    public bool HasTrueColour { get; private set; }

    /// <summary>The numeric tags in order, for entities that repeat codes.</summary>
    public ReadOnlySpan<Tag> Tags => CollectionsMarshal.AsSpan(tags);

    public int Flags => (int)this[70];

    /// <summary>From the entity's own coordinate system to that of its block.</summary>
    public Affine Frame =>
        Has(210) || Has(220) || Has(230) ? Affine.OfExtrusion(new(this[210], this[220], this[230, 1])) : Affine.Identity;

    public double this[int code, double absent = 0]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Has(code) ? values[code] : absent;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(int code) => stamps[code] == stamp;

    /// <summary>The point whose x has the given code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Point(int code) => new(this[code], this[code + 10], this[code + 20]);

    /// <summary>Every value with one code.</summary>
    public double[] All(int code) => [.. tags.Where(tag => tag.Code == code).Select(tag => tag.Value)];

    /// <summary>Every point whose x has the given code.</summary>
    public static Vec3[] Points(ReadOnlySpan<Tag> tags, int code)
    {
        List<Vec3> points = [];
        foreach (Tag tag in tags)
        {
            if (tag.Code == code)
                points.Add(new(tag.Value, 0, 0));
            else if (points.Count > 0 && (tag.Code == code + 10 || tag.Code == code + 20))
                points[^1] = tag.Code == code + 10 ? points[^1] with { Y = tag.Value } : points[^1] with { Z = tag.Value };
        }
        return [.. points];
    }

    /// <summary>Reads the record that the reader is at, and leaves it at the start of the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(TagReader reader)
    {
        string ownLayer = "0", ownLineType = "";
        (stamp, IsSound, Name, HasTrueColour) = (stamp + 1, true, "", false);
        tags.Clear();
        for (int code; (code = reader.Next()) is not (0 or TagReader.EndOfFile);)
        {
            if (code is (>= 10 and < 80) or (>= 90 and < 100) or (>= 210 and < CodeLimit))
            {
                double value = reader.Number;
                IsSound &= Math.Abs(value) < 1e50;
                (values[code], stamps[code]) = (value, stamp);
                tags.Add(new(code, value));
            }
            else if (code == 8 && !reader.Value.IsEmpty)
            {
                ownLayer = layer.Of(reader.Value);
            }
            else if (code == 6)
            {
                ownLineType = lineType.Of(reader.Value);
            }
            else if (code == 2)
            {
                Name = name.Of(reader.Value);
            }
            else if (code == 420)
            {
                HasTrueColour = true;
            }
            else if (code == 101)
            {
                // An embedded object reuses the codes of its host.
                reader.NextRecord();
                break;
            }
        }
        if (ownLayer != Pen.Layer || ownLineType != Pen.LineType)
            Pen = new(ownLayer, ownLineType);
    }

    private sealed class RecentName(NameDecoder names)
    {
        private byte[] bytes = [];
        private string text = "";

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public string Of(ReadOnlySpan<byte> value)
        {
            if (!value.SequenceEqual(bytes))
                (bytes, text) = (value.ToArray(), names.Decode(value));
            return text;
        }
    }
}
