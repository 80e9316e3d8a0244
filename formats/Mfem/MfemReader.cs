using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Mfem;

/// <summary>Reads versions 1.0 to 1.3: elements, boundary elements, sets of attributes, and vertices or nodes.</summary>
internal sealed class MfemReader
{
    private readonly InputFile file;
    private readonly RowReader rows;
    private readonly Scanner text;
    private readonly CellRows cells;
    private readonly List<AttributeSet> sets = [];

    public MfemReader(InputFile file)
    {
        (this.file, rows) = (file, new(file));
        (text, cells) = (rows.Text, new(rows.Text, firstNumber: 0));
    }

    public Mesh Read()
    {
        int version = ReadVersion();
        int dimension = After("dimension").ReadInt();
        if (dimension is not (>= 1 and <= 3))
            throw text.Error($"the dimension is {dimension}, not 1, 2 or 3");
        int elementCount = ReadElements("elements", dimension);
        ReadSets("attribute_sets", onBoundary: false);
        ReadElements("boundary", dimension - 1);
        ReadSets("bdr_attribute_sets", onBoundary: true);
        SkipHierarchy();
        int vertexCount = text.CheckCount(After("vertices").ReadInteger(), 2, "vertices");
        (CellList list, int[] attributes, int[] places) = cells.Build(vertexCount);
        if (elementCount == 0 && list.Count > 0)
            throw file.Error("there are boundary elements, but no elements");
        Mesh mesh = Accept("nodes")
            ? new NodeField(file, rows).ToMesh(list, Arrays.Invert(places, places.Length)[..elementCount])
            : new(ReadVertices(vertexCount), list);
        ReadEnd(version);
        return mesh with { Groups = Groups(list, attributes, dimension) };
    }

    // Returns the digit after "v1.".
    private int ReadVersion()
    {
        string line = rows.HasRow() ? TextDecoding.Decode(text.ReadLine()).Trim() : throw file.Error("the file is empty");
        return line.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            ["MFEM", "mesh", ['v', '1', '.', >= '0' and <= '3' and var minor]] => minor - '0',
            ["MFEM", "NURBS", ..] => throw text.Error("a NURBS mesh is not supported; have MFEM save it after SetCurvature"),
            ["MFEM", "INLINE", ..] => throw text.Error("an INLINE mesh only describes a grid; have MFEM save it, or use 'grid'"),
            ["MFEM", "NC", ..] => throw text.Error("a non-conforming (NC) mesh is not supported; have MFEM save it as VTK"),
            _ => throw text.Error($"expected 'MFEM mesh v1.0' to 'v1.3', found '{TextDecoding.Excerpt(line)}'"),
        };
    }

    private bool Accept(string keyword) => rows.HasRow() && text.Accept(keyword);

    private Scanner After(string keyword)
    {
        rows.Next($"'{keyword}'").Expect(keyword);
        return rows.Next("a number");
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ReadElements(string section, int dimension)
    {
        int count = text.CheckCount(After(section).ReadInteger(), 6, "elements");
        Span<int> corners = stackalloc int[8];
        for (int i = 0; i < count; i++)
        {
            int attribute = rows.Next("an element").ReadInt(), geometry = text.ReadInt();
            CellType type = (uint)geometry < MfemFormat.Geometries.Length
                ? MfemFormat.Geometries[geometry]
                : throw text.Error($"there is no geometry {geometry}");
            if (type.Dimension != dimension)
                throw text.Error($"'{section}' needs cells of dimension {dimension}, and a {type} has {type.Dimension}");
            Span<int> nodes = corners[..type.NodeCount];
            foreach (ref int node in nodes)
                node = cells.Point(text.ReadInt());
            cells.Add(type, nodes, attribute);
        }
        return count;
    }

    private void ReadSets(string section, bool onBoundary)
    {
        for (int left = Accept(section) ? rows.Count(2, "sets") : 0; left > 0; left--)
        {
            long start = rows.Next("a set").Position;
            ReadOnlySpan<byte> line = text.ReadLine();
            int end = line.LastIndexOf((byte)'"');
            string name = line[0] == '"' && end > 0
                ? TextDecoding.Decode(line[1..end]).Replace("\\\"", "\"", StringComparison.Ordinal)
                : throw text.Unexpected(line, "the name of a set between quotes");
            text.Position = start + end + 1;
            int[] attributes = new int[rows.Count(1, "attributes")];
            foreach (ref int attribute in attributes.AsSpan())
                attribute = text.ReadInt();
            sets.Add(new(name, onBoundary, attributes));
        }
    }

    // Version 1.1 lists the refined elements as any others, and then how they came about.
    private void SkipHierarchy()
    {
        foreach (string section in (string[])["vertex_parents", "coarse_elements"])
        {
            if (!Accept(section))
                continue;
            file.Warn($"skipped {section}; the mesh may have hanging nodes, which are not marked");
            while (rows.HasNumbers())
                text.ReadLine();
        }
    }

    private Vec3[] ReadVertices(int count)
    {
        int width = rows.Next("the number of coordinates").ReadInt();
        if (width is not (>= 1 and <= 3))
            throw text.Error($"the vertices have {width} coordinates, not 1, 2 or 3");
        double[] values = Arrays.Allocate<double>(text.CheckCount((long)count * width, 2, "coordinates"));
        rows.HasRow();
        text.ReadReals(values);
        var points = new Vec3[count];
        for (int i = 0, at = 0; i < count; i++, at += width)
            points[i] = new(values[at], width > 1 ? values[at + 1] : 0, width > 2 ? values[at + 2] : 0);
        return points;
    }

    private void ReadEnd(int version)
    {
        if (Accept("mfem_serial_mesh_end"))
        {
            file.Warn("this is one rank's piece of a parallel mesh; what it shares with the others is not read");
            if (!text.SkipPast("mfem_mesh_end"u8))
                file.Warn("there is no 'mfem_mesh_end', so the file may be truncated");
        }
        else if (!Accept("mfem_mesh_end") && version >= 2)
        {
            file.Warn("there is no 'mfem_mesh_end', so the file may be truncated");
        }
        else if (rows.HasRow())
        {
            file.Warn($"skipped {text.Remaining} bytes after the mesh");
        }
    }

    // The first set of a single attribute is that attribute's name. Any other set is a further group.
    private Group[] Groups(CellList list, int[] attributes, int dimension)
    {
        List<Note> notes = Note.WhileCurrent(rows.Notes, sets.Select(set => set.ToString()), file);
        ReferenceGroups groups = new ReferenceGroups(list, attributes, [], file).AddNoted(notes);
        foreach (AttributeSet set in notes.Exists(note => note.Kind == "cells") ? [] : sets)
        {
            int own = set.OnBoundary ? dimension - 1 : dimension;
            int? tag = set.Attributes is [var only] && groups.IsUnclaimed(own, only) ? only : null;
            groups.AddNamed(set.Name, own, set.Attributes, tag);
        }
        return [.. groups.Finish()];
    }
}
