using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.OpenFoam;

// A list is N(values), N{one value for all}, or in text (values) alone. In a binary file the values are raw, and an empty list
// may be just 0. Since N{value} takes no room, each list is read with the most items that it can sensibly have.
internal sealed partial class FoamInput
{
    private const int Uncounted = -1;

    /// <summary>A whole number that fits 32 bits.</summary>
    public int ReadLabel()
    {
        int sign = Peek() == '-' ? 1 : 0, count = sign;
        ReadOnlySpan<byte> text = Ahead;
        long value = 0;
        for (uint digit; count < text.Length && count < 12 && (digit = (uint)(text[count] - '0')) < 10; count++)
            value = (10 * value) + digit;
        if (count == sign || value > int.MaxValue || (count < text.Length && text[count] > ')' && !Stops.Contains(text[count])))
            throw Unexpected("a whole number below 2,147,483,648");
        Skip(count);
        return (int)(sign == 1 ? -value : value);
    }

    /// <summary>Reads the start of a list of patches or zones, up to its bracket. False if it is just 0.</summary>
    public bool OpenList()
    {
        if (ReadCount() == 0 && Peek() != '(')
            return false;
        Expect('(');
        return true;
    }

    public int[] ReadLabels(long most)
    {
        int count = ReadCount();
        if (count > most)
            throw Error($"{count} labels are announced, which is more than the mesh has use for");
        if (!Accept('{'))
        {
            var values = new IntBuffer(0);
            AddLabels(values, count);
            return values.ToArray();
        }
        int value = ReadLabel();
        Expect('}');
        return Arrays.Filled(Math.Max(count, 0), value);
    }

    /// <summary>The faces, as lists of their own or as the offsets and corners of a faceCompactList.</summary>
    public (int[] Offsets, int[] Nodes) ReadFaces()
    {
        if (Class == "faceCompactList")
            return (ReadLabels(File.Length) is { Length: > 0 } starts ? starts : [0], ReadLabels(File.Length));
        int count = ReadCount(), room = CheckCount(Math.Max(count, 0), 8, "faces");
        IntBuffer offsets = new(room + 1), nodes = new(3 * room);
        offsets.Add(0);
        for (bool open = Open(count); open && HasMore(offsets.Count - 1, count); offsets.Add(nodes.Count))
            AddLabels(nodes, ReadCount());
        return (offsets.ToArray(), nodes.ToArray());
    }

    public bool[] ReadFlags(long most)
    {
        bool ReadFlag() => ReadToken() switch
        {
            "0" or "false" or "off" or "no" => false,
            "1" or "true" or "on" or "yes" => true,
            _ => throw Error("expected 0 or 1"),
        };
        int count = ReadCount();
        List<bool> flags = [];
        if (count <= most && Accept('{'))
        {
            flags.AddRange(Arrays.Filled(Math.Max(count, 0), ReadFlag()));
            Expect('}');
            return [.. flags];
        }
        for (bool open = Open(count); open && isBinary && flags.Count < count;)
            flags.Add(ReadByte() is not End and var raw ? raw != 0 : throw Unexpected("a flag"));
        if (count != 0 || Peek() == ')')
        {
            while (HasMore(flags.Count, count))
                flags.Add(ReadFlag());
        }
        return [.. flags];
    }

    /// <summary>A list of scalars, vectors or tensors, row after row.</summary>
    public Span<double> ReadReals(int components, long most)
    {
        int count = ReadCount();
        if (count > most)
            throw Error($"{count} values are announced, which is more than the mesh has use for");
        if (Accept('{'))
        {
            double[] all = ReadUniform(components, Math.Max(count, 0));
            Expect('}');
            return all;
        }
        List<double> values = new(CheckCount(Math.Max(count, 0), 2 * components, "values") * components);
        if (!Open(count))
            return [];
        if (isBinary && count > 0)
        {
            CollectionsMarshal.SetCount(values, count * components);
            ReadRawReals(CollectionsMarshal.AsSpan(values), scalarSize, isBigEndian);
        }
        for (int done = values.Count / components; HasMore(done, count); done++)
            AddRow(values, components);
        return CollectionsMarshal.AsSpan(values);
    }

    /// <summary>One value in text, repeated for a number of rows.</summary>
    public double[] ReadUniform(int components, int rows)
    {
        List<double> row = [];
        AddRow(row, components);
        double[] values = Arrays.Allocate<double>((long)rows * components);
        for (int i = 0; i < values.Length; i += components)
            row.CopyTo(values, i);
        return values;
    }

    // The count, after any name of the list's type.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ReadCount()
    {
        if (Peek() == 'L' && Ahead.StartsWith("List<"u8))
            ReadUntil(Stops);
        return Peek() == '(' ? Uncounted
            : ReadLabel() is >= 0 and var count ? count
            : throw Error("the count of a list is negative");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Open(int count) => Accept('(') || (count == 0 ? false : throw Missing('('));

    // Reads the closing bracket if the list is at its end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasMore(int done, int count) =>
        done < count || (!Accept(')') && (count == Uncounted ? true : throw Unclosed(count)));

    private MeshHubException Unclosed(int count) => Unexpected($"')' after {count} items");

    private void AddLabels(IntBuffer values, int count)
    {
        if (!Open(count))
            return;
        Span<int> counted = values.Take(count > 16 ? CheckCount(count, 2, "labels") : Math.Max(count, 0));
        if (isBinary && count > 0)
            ReadRawLabels(counted);
        for (int i = 0; i < counted.Length && !isBinary; i++)
            counted[i] = ReadLabel();
        while (HasMore(counted.Length, count))
            values.Add(ReadLabel());
    }

    private void ReadRawLabels(Span<int> values)
    {
        if (labelSize == sizeof(int))
        {
            ReadRaw(values, isBigEndian);
            return;
        }
        Span<long> wide = stackalloc long[64];
        for (; !values.IsEmpty; values = values[wide.Length..])
        {
            ReadRaw(wide = wide[..Math.Min(wide.Length, values.Length)], isBigEndian);
            for (int i = 0; i < wide.Length; i++)
                values[i] = wide[i] == (int)wide[i] ? (int)wide[i] : throw Error($"the label {wide[i]} is too large");
        }
    }

    private void AddRow(List<double> values, int components)
    {
        bool bracketed = Accept('(') || (components == 1 ? false : throw Missing('('));
        for (int k = 0; k < components; k++)
        {
            Peek();
            values.Add(ReadReal(Stops));
        }
        if (bracketed)
            Expect(')');
    }

    private void SkipRawList(string type)
    {
        if (type == "List<label>")
            ReadLabels(File.Length);
        else if (type == "List<bool>")
            ReadFlags(File.Length);
        else if (Array.Find(FieldKind.All, kind => type == $"List<{kind.Name}>") is { } kind)
            ReadReals(kind.Components, File.Length);
    }
}
