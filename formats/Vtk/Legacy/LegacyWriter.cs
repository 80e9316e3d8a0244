using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats.Vtk;

/// <summary>
/// Writes an unstructured grid as a legacy file. Version 4.2 lists each cell after its length, which every program reads;
/// version 5.1 has offsets, which only VTK 9 and later and meshio read, and no limit of 2³¹ indices.
/// </summary>
internal sealed class LegacyWriter(OutputFile file, bool version5, WedgeSense wedges)
{
    private static readonly string[] OldTypes =
        ["double", "float", "char", "unsigned_char", "short", "unsigned_short", "int", "unsigned_int", "long", "unsigned_long"];

    private readonly Emitter output = new(file.Stream);
    private bool binary;

    public void Write(Mesh mesh)
    {
        // VTK's parser of legacy text gives up at the first "nan" or "inf", and with it on every later array.
        Field? gappy = file.Binary == true ? null
            : mesh.Fields.FirstOrDefault(field => field.Steps.Any(step => !step.Reals.All(double.IsFinite)));
        binary = file.Binary ?? gappy is not null;
        if (!binary && gappy is not null)
            file.Lose($"'{gappy.Name}' has missing or infinite values, at which VTK stops reading a text file; use --binary");
        mesh = FaceStreams.InStreamOrder(mesh);
        Grid.ReportHiddenFields(mesh, file);
        file.Warn("legacy files get plain arrays, so VTK will no longer take for its active scalars, vectors or the like",
            ActiveArrays.Of(mesh, FieldLocation.Point).Concat(ActiveArrays.Of(mesh, FieldLocation.Cell))
                .Select(active => Listing.Quoted(active.Name)));
        (_, CellBlock[] blocks, IReadOnlyList<FlatArray> arrays) = Grid.Of(mesh, wedges);
        output.Line(version5 ? "# vtk DataFile Version 5.1" : "# vtk DataFile Version 4.2").Line("Written by MeshHub");
        output.Line(binary ? "BINARY" : "ASCII").Line("DATASET UNSTRUCTURED_GRID");
        output.Text("POINTS ").Number(mesh.Points.Length).Line(" double");
        WriteValues(FlatArray.Of("Points", mesh.Points));
        if (version5)
            WriteOffsetCells(Array.ConvertAll(blocks, Listed), mesh.Cells.Count);
        else
            WriteCountedCells(Array.ConvertAll(blocks, Listed), mesh.Cells.Count);
        output.Text("CELL_TYPES ").Number(mesh.Cells.Count).Line();
        WriteValues(CellArrays.Types(blocks, NumberType.Int32));

        // Gmsh and many solvers expect the points first, so arrays on the whole mesh come only now.
        WriteFields(arrays, FieldLocation.Mesh, null, 0);
        WriteFields(arrays, FieldLocation.Cell, "CELL_DATA ", mesh.Cells.Count);
        WriteFields(arrays, FieldLocation.Point, "POINT_DATA ", mesh.Points.Length);
        output.Flush();
    }

    // In a legacy file, the faces of a polyhedron stand in place of its nodes.
    private static CellBlock Listed(CellBlock block) => block.Type.Shape != CellShape.Polyhedron ? block
        : new(CellShape.Polyhedron, FaceStreams.Of(block));

    private void WriteOffsetCells(CellBlock[] blocks, int count)
    {
        FlatArray ends = Storable(CellArrays.Offsets(blocks)),
            nodes = Storable(CellArrays.Connectivity(blocks, oldHexahedra: false));
        output.Text("CELLS ").Number(count + 1L).Text(' ').Number(nodes.Length).Line().Text("OFFSETS ").Line(TypeName(ends.Type));
        if (binary)
            output.Take(ends.Type.Size()).Clear();
        else
            output.Line("0");
        WriteValues(ends);
        output.Text("CONNECTIVITY ").Line(TypeName(nodes.Type));
        WriteValues(nodes);
    }

    private void WriteCountedCells(CellBlock[] blocks, int count)
    {
        long size = count + blocks.Sum(block => (long)block.Nodes.Length);
        if (size > int.MaxValue)
            throw new MeshHubException(
                $"{file.Name}: version 4.2 cannot list so many cells; write it with --to vtk51, or as .vtu");
        output.Text("CELLS ").Number(count).Text(' ').Number(size).Line();
        foreach (CellBlock block in blocks)
        {
            int[]? order = CellCodes.WrittenOrder(block.Type, oldHexahedra: true);
            output.Rows(block.Count, (part, start, end) => WriteCells(part, block, order, start, end));
        }
        if (binary)
            output.Line();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCells(Emitter part, CellBlock block, int[]? order, int start, int end)
    {
        for (int cell = start; cell < end; cell++)
        {
            ReadOnlySpan<int> nodes = block[cell];
            for (int k = -1; k < nodes.Length; k++)
            {
                int value = k < 0 ? nodes.Length : nodes[order is null ? k : order[k]];
                if (binary)
                    part.Binary(System.Buffers.Binary.BinaryPrimitives.ReverseEndianness(value));
                else
                    part.Number(value).Text(k + 1 < nodes.Length ? ' ' : '\n');
            }
        }
    }

    private void WriteFields(IReadOnlyList<FlatArray> arrays, FieldLocation location, string? section, int rows)
    {
        FlatArray[] chosen = [.. arrays.Where(array => array.Location == location).Select(Storable).Select(Portable)];
        if (chosen.Length == 0)
            return;
        if (section is not null)
            output.Text(section).Number(rows).Line();
        output.Text("FIELD FieldData ").Number(chosen.Length).Line();
        foreach (FlatArray array in chosen)
        {
            output.Text(Escape(array.Name)).Text(' ').Number(array.Components).Text(' ').Number(array.Length / array.Components);
            output.Text(' ').Line(TypeName(array));
            WriteValues(array);
        }
    }

    private void WriteValues(FlatArray array)
    {
        if (!binary)
        {
            array.WriteText(output);
            return;
        }
        array.WriteRaw(output, bigEndian: true);
        output.Line();
    }

    // In version 5.1, the only whole numbers that both VTK and meshio read are those of 64 bits.
    private FlatArray Storable(FlatArray array) =>
        !version5 || !array.Type.IsInteger() || array.Type.Size() == 8 ? array : array with
        {
            Type = NumberType.Int64,
            Fill = (start, raw) =>
            {
                byte[] narrow = new byte[raw.Length / 8 * array.Type.Size()];
                array.Fill(start, narrow);
                array.Type.Widen(narrow, MemoryMarshal.Cast<byte, long>(raw));
            },
        };

    // A "long" has 4 bytes where VTK runs on Windows, and meshio knows no other name for 8 bytes in version 4.2. So binary values
    // get 32 bits where those are enough. The description brings their type back.
    private FlatArray Portable(FlatArray array)
    {
        if (!binary || !IsLong(array) || !FitsInt(array))
            return array;
        return array with
        {
            Type = NumberType.Int32,
            Fill = (start, raw) =>
            {
                Span<int> narrow = MemoryMarshal.Cast<byte, int>(raw);
                long[] wide = Arrays.Allocate<long>(narrow.Length);
                array.Fill(start, MemoryMarshal.AsBytes(wide.AsSpan()));
                for (int i = 0; i < narrow.Length; i++)
                    narrow[i] = (int)wide[i];
            },
        };
    }

    private bool IsLong(FlatArray array) => !version5 && array.Type is NumberType.Int64 or NumberType.UInt64;

    private static bool FitsInt(FlatArray array)
    {
        long[] buffer = new long[Math.Min(array.Length, 1 << 13)];
        for (long start = 0; start < array.Length; start += buffer.Length)
        {
            Span<long> values = buffer.AsSpan(0, (int)Math.Min(buffer.Length, array.Length - start));
            array.Fill(start, MemoryMarshal.AsBytes(values));
            if (values.ContainsAnyExceptInRange(array.Type == NumberType.Int64 ? int.MinValue : 0, int.MaxValue))
                return false;
        }
        return true;
    }

    private string TypeName(FlatArray array)
    {
        if (!IsLong(array) || FitsInt(array))
            return TypeName(array.Type);
        file.Warn($"{Listing.Quoted(array.Name)} needs 64 bits, which meshio cannot read in version 4.2; --to vtk51 suits both");
        return array.Type == NumberType.Int64 ? "vtktypeint64" : "vtktypeuint64";
    }

    private string TypeName(NumberType type) =>
        version5 && type.IsInteger() ? "vtktype" + XmlFile.TypeNames[(int)type].ToLowerInvariant() : OldTypes[(int)type];

    // Where an array starts, VTK looks for two keywords first.
    private static string Escape(string name)
    {
        bool isKeyword = name.StartsWith("METADATA", StringComparison.OrdinalIgnoreCase) || name == "NULL_ARRAY";
        return string.Concat(name.Select((letter, i) => letter is <= ' ' or '%' or '"' || (isKeyword && i == 0)
            ? "%" + ((int)letter).ToString("X2", CultureInfo.InvariantCulture)
            : letter.ToString()));
    }
}
