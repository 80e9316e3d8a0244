using System.Runtime.InteropServices;

namespace MeshHub.Formats.Fluent;

/// <summary>
/// Reads a file section by section. Each is in brackets and starts with its index, to which a binary section adds 2000 if its
/// reals have 4 bytes and 3000 if they have 8. Numbers are hexadecimal, except in the sections that name zones.
/// </summary>
internal sealed class SectionReader(InputFile file)
{
    private const int Comment = 0, Dimensions = 2, Machine = 4, Nodes = 10, Edges = 11, Cells = 12, Faces = 13, Shadows = 18;
    private const int ZoneWithConditions = 39, Zone = 45, CellTree = 58, FaceTree = 59, InterfaceParents = 61, Data = 300;
    private const int Variables = 37, MostCorners = 5000;
    private readonly FluentInput input = new(file);
    private readonly VersionedNotes notes = new(file);
    private readonly Sections sections = new();
    private bool hasSettings, hasEdges;

    public Sections Read()
    {
        while (input.SkipBlanks() != Cursor.End)
        {
            input.Expect('(');
            int index = input.ReadDecimal();
            input.RealSize = (index / 1000) switch { 0 or 1 => 0, 2 => sizeof(float), _ => sizeof(double) };
            ReadSection(index is >= 2000 and < 4000 ? index % 1000 : index);
            if (!input.SkipSection(isComment: index is Comment or 1))
                file.Warn($"the file ends inside section {index}; it is truncated");
        }
        if (hasSettings)
            file.Warn("skipped the settings of the case, such as models, materials and the values of boundary conditions");
        if (hasEdges)
            file.Warn("skipped the zones of feature edges");
        return sections;
    }

    private void ReadSection(int index)
    {
        switch (index)
        {
            case Comment when notes.Words("# " + input.PeekComment()) is [var name, .. var note]:
                sections.Notes[name] = string.Join(' ', note);
                break;
            case Dimensions:
                SetDimension(input.ReadDecimal());
                break;
            case Machine:
                // The first number is the code of the machine, and 60 that of all with the low byte first.
                input.IsBigEndian = input.ReadHeader(1)[0] != 0x60;
                break;
            case Nodes:
                ReadNodes(input.ReadHeader(3));
                break;
            case Edges:
                hasEdges |= input.ReadHeader(1)[0] > 0;
                break;
            case Cells:
                ReadCells(input.ReadHeader(3));
                break;
            case Faces:
                ReadFaces(input.ReadHeader(3));
                break;
            case Shadows when input.ReadHeader(4) is var header:
                sections.Pairs.Add((header[2], header[3]));
                break;
            case ZoneWithConditions or Zone:
                ReadZone();
                break;
            case CellTree or FaceTree:
                ReadTree(input.ReadHeader(2), index == FaceTree);
                break;
            case InterfaceParents when input.ReadHeader(2) is var header:
                sections.Intersections.UnionWith(Arrays.Sequence(Count(header[0], header[1], 4, "faces"), header[0]));
                break;
            case Variables:
                hasSettings = true;
                break;
            case Data:
                throw input.Error("this is a data file, which has no mesh; read its case file");
        }
    }

    private void SetDimension(int dimension) =>
        sections.Dimension = dimension is 2 or 3 ? dimension : throw input.Error($"the dimension is {dimension}, and not 2 or 3");

    private int Count(int first, int last, int bytesEach, string what) =>
        input.CheckCount((long)last - first + 1, bytesEach, what);

    private void ReadNodes(int[] header)
    {
        if (header is [_, _, _, _, > 0 and var given, ..])
            SetDimension(given);
        if (!input.Accept('('))
            return;
        if (header[0] == 0 && input.RealSize == 0 && input.Accept(')'))
            return;
        int width = sections.Dimension > 0 ? sections.Dimension : throw input.Error("the nodes come before their dimension");
        var points = new Vec3[Count(header[1], header[2], 2 * width, "nodes")];
        Span<double> values = MemoryMarshal.Cast<Vec3, double>(points.AsSpan());
        input.SkipFeedBefore((long)input.RealSize * width * points.Length);
        input.ReadReals(values[..(width * points.Length)]);
        for (int i = points.Length - 1; i >= 0 && width == 2; i--)
            points[i] = new(values[2 * i], values[(2 * i) + 1], 0);
        input.Expect(')');
        sections.Nodes.Add(new(header[0], header[1], header[2], points));
    }

    // The shapes that a mixed zone lists are skipped, since the faces tell them.
    private void ReadCells(int[] header)
    {
        (int zone, int first, int last, int type) = (header[0], header[1], header[2], header.ElementAtOrDefault(3));
        if (last < first - 1)
            throw input.Error($"the cells of zone {zone} end before they start");
        CellShape shape = header is [_, _, _, _, > 0 and < 7 and var code, ..] ? FluentFormat.Shapes[code] : CellShape.Polyhedron;
        int[] nodes = [];
        bool mayListNodes = shape != CellShape.Polyhedron && sections.DeclaredFaces == 0 && sections.Faces.Count == 0;
        if (zone > 0 && mayListNodes && input.Accept('('))
        {
            nodes = ReadCellNodes(first, last, new CellType(shape).NodeCount);
            input.Expect(')');
        }
        if (zone > 0)
            sections.Cells.Add(new(zone, first, last, type, shape, nodes));
    }

    // Some writers repeat the shape for each cell here, or leave the brackets empty. Only meshio lists nodes.
    private int[] ReadCellNodes(int first, int last, int corners)
    {
        if (input.RealSize == 0)
        {
            List<int> numbers = [];
            while (input.SkipBlanks() != ')')
                numbers.Add(input.ReadHex());
            return numbers.Count == (last - first + 1L) * corners ? [.. numbers] : [];
        }
        int[] nodes = new int[Count(first, last, 4 * corners, "cells") * corners];
        input.SkipFeedBefore((long)input.RealSize * nodes.Length);
        if (input.RealSize == sizeof(float))
            input.ReadIntegers(nodes);
        else
        {
            long[] wide = new long[nodes.Length];
            input.ReadRaw(wide.AsSpan(), input.IsBigEndian);
            nodes = Array.ConvertAll(wide, node => (int)Math.Clamp(node, 0, int.MaxValue));
        }
        return nodes;
    }

    private void ReadFaces(int[] header)
    {
        if (header[0] == 0)
            sections.DeclaredFaces = header[2] - header[1] + 1;
        if (header[0] == 0 || !input.Accept('('))
            return;

        // Types 2, 3 and 4 are the count of nodes. With 0 and 5 each face starts with its own.
        int shape = header.Length > 4 ? header[4] : sections.Dimension, count = Count(header[1], header[2], 8, "faces");
        if (shape is 1 or > 5)
            throw input.Error($"there is no type of face {shape}");
        var records = new IntBuffer(count * (shape is 0 or 5 ? 7L : shape + 3));
        for (int face = 0; face < count; face++)
        {
            int size = shape is 0 or 5 ? input.ReadInteger() : shape;
            if (size is < 2 or > MostCorners)
                throw input.Error($"face {header[1] + face:x} has {size} nodes");
            records.Add(size);
            input.ReadIntegers(records.Take(size + 2));
        }
        input.Expect(')');
        sections.Faces.Add(new(header[0], header[1], header[2], header.ElementAtOrDefault(3), records.ToArray()));
    }

    private void ReadZone()
    {
        input.Expect('(');
        sections.Zones[input.ReadDecimal()] = (input.ReadWord("the type of a zone"), input.ReadWord("the name of a zone"));
        if (input.SkipSection() && input.Accept('('))
        {
            hasSettings |= input.SkipBlanks() == '(';
            input.SkipSection();
        }
    }

    private void ReadTree(int[] header, bool ofFaces)
    {
        input.Expect('(');
        for (int i = 0, count = Count(header[0], header[1], 2, "parents"); i < count; i++)
        {
            int[] children = new int[input.CheckCount(input.ReadInteger(), 2, "children")];
            input.ReadIntegers(children);
            if (children.Length > 0 && ofFaces)
                sections.ParentFaces[header[0] + i] = children;
            else if (children.Length > 0)
                sections.ParentCells.Add(header[0] + i);
        }
        input.Expect(')');
    }
}
