using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Vtk;

/// <summary>
/// Writes an unstructured grid as a legacy file. Version 4.2 lists each cell after its length, which every program reads;
/// version 5.1 has offsets, which only VTK 9 and later and meshio read, and no limit of 2³¹ indices.
/// </summary>
internal sealed class LegacyWriter(OutputFile file, bool version5)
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
        IReadOnlyList<FlatArray> arrays = FlatMesh.Pack(mesh);
        CellBlock[] blocks = mesh.Cells.Blocks.ToArray();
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
        FlatArray[] chosen = [.. arrays.Where(array => array.Location == location).Select(Storable)];
        if (chosen.Length == 0)
            return;
        if (section is not null)
            output.Text(section).Number(rows).Line();
        output.Text("FIELD FieldData ").Number(chosen.Length).Line();
        foreach (FlatArray array in chosen)
        {
            output.Text(Escape(array.Name)).Text(' ').Number(array.Components).Text(' ').Number(array.Length / array.Components);
            output.Text(' ').Line(TypeName(array.Type));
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
                array.Type.Widen(narrow, System.Runtime.InteropServices.MemoryMarshal.Cast<byte, long>(raw));
            },
        };

    private string TypeName(NumberType type) =>
        version5 && type.IsInteger() ? "vtktype" + XmlFile.TypeNames[(int)type].ToLowerInvariant() : OldTypes[(int)type];

    private static string Escape(string name) => string.Concat(name.Select(letter =>
        letter is <= ' ' or '%' or '"' ? "%" + ((int)letter).ToString("X2", CultureInfo.InvariantCulture) : letter.ToString()));
}
