using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Fluent;

/// <summary>Writes the totals, the nodes, the cells and the faces zone by zone, and then the names of the zones.</summary>
internal sealed class SectionWriter(ZonePlan plan, OutputFile file)
{
    private const int Mixed = 0, Polygonal = 5, Polyhedral = 7, RowsAtOnce = 256;
    private readonly Emitter text = new(file.Stream);
    private readonly FaceMesh faces = plan.Faces;
    private readonly bool isBinary = file.Binary == true;

    // The number of each cell in the file, after a 0 for the outside.
    private readonly int[] numbers = new int[plan.Faces.CellCount + 1];

    public void Write()
    {
        text.Line("(0 \"Written by MeshHub\")");
        if (isBinary)
            text.Line("(4 (60 0 0 1 2 4 4 4 8 4 8 4))");
        text.Line($"(2 {faces.Dimension})\n(10 (0 1 {faces.Points.Length:x} 0 {faces.Dimension}))");
        text.Line($"(12 (0 {Math.Min(faces.CellCount, 1)} {faces.CellCount:x} 0))\n(13 (0 1 {faces.Count:x} 0))");
        WriteNodes();
        int next = 1;
        foreach (Zone zone in plan.CellZones)
            next = WriteCells(zone, next);
        Dictionary<Zone, int> firsts = [];
        next = 1;
        foreach (Zone zone in plan.FaceZones)
            next = WriteFaces(zone, firsts[zone] = next);
        next = 1;
        foreach ((Zone zone, Zone shadow) in plan.Pairs)
            next = WritePair(zone, shadow, firsts, next);
        foreach (Zone zone in plan.CellZones.Concat(plan.FaceZones))
            WriteName(zone);
        text.Flush();
    }

    private void WriteNodes() =>
        Section(10, $"{plan.NodeZone:x} 1 {faces.Points.Length:x} 1 {faces.Dimension}", faces.Points.Length, (part, start, end) =>
        {
            foreach (Vec3 point in faces.Points.Span[start..end])
            {
                if (isBinary)
                    part.Raw(((ReadOnlySpan<double>)[point.X, point.Y, point.Z])[..faces.Dimension]);
                else
                    (faces.Dimension == 3 ? part.Point(point) : part.Number(point.X).Text(' ').Number(point.Y)).Text('\n');
            }
        });

    private int WriteCells(Zone zone, int first)
    {
        FacesFromCells listed = plan.Listed!;
        int[] codes = new int[zone.Members.Length], ofShape = Arrays.Filled((int)CellShape.Polyhedron + 1, Polyhedral);
        for (int code = 1; code < Polyhedral; code++)
            ofShape[(int)FluentFormat.Shapes[code]] = code;
        for (int i = 0; i < codes.Length; i++)
        {
            int cell = zone.Members[i];
            numbers[cell + 1] = first + i;
            codes[i] = listed.IsIrregular(cell) ? Polyhedral : ofShape[(int)listed.Mesh.Cells.TypeOf(listed.Body[cell]).Shape];
        }
        string header = $"{zone.Id:x} {first:x} {first + codes.Length - 1:x} 1";
        if (codes.AsSpan().ContainsAnyExcept(codes[0]))
        {
            Section(12, $"{header} {Mixed}", codes.Length, (part, start, end) =>
            {
                for (int i = start; i < end; i += 32)
                    Row(part, codes.AsSpan(i..Math.Min(i + 32, end)));
            });
        }
        else
            text.Line($"(12 ({header} {codes[0]}))");
        return first + codes.Length;
    }

    private int WriteFaces(Zone zone, int first)
    {
        int[] halves = zone.Members;
        int least = int.MaxValue, most = 0;
        foreach (int half in halves)
            (least, most) = (Math.Min(least, faces[half >> 1].Length), Math.Max(most, faces[half >> 1].Length));
        int shape = most > 4 ? Polygonal : least == most ? most : Mixed, last = first + halves.Length - 1;
        string header = $"{zone.Id:x} {first:x} {last:x} {BoundaryTypes.CodeOf(zone.Type):x} {shape}";
        Section(13, header, halves.Length, (part, start, end) => WriteFaceRows(part, halves.AsSpan(start..end), shape));
        return last + 1;
    }

    private void WriteFaceRows(Emitter part, ReadOnlySpan<int> halves, int shape)
    {
        // The numbers of the cells are scattered, so all are fetched first, in a loop that does not wait for each.
        Span<int> sides = stackalloc int[2 * RowsAtOnce];
        int[] row = new int[16], cells = faces.Cells;
        for (int i = 0; i < halves.Length; i++)
        {
            for (int k = 0; i % RowsAtOnce == 0 && k < 2 * Math.Min(RowsAtOnce, halves.Length - i); k++)
                sides[k] = numbers[cells[halves[i + (k >> 1)] ^ (k & 1)] + 1];

            // In space the normal points into the first cell, and in the plane that cell is on the left of the edge.
            ReadOnlySpan<int> corners = faces[halves[i] >> 1];
            bool isReversed = faces.CellCount > 0 && (faces.Dimension == 3) == ((halves[i] & 1) == 0);
            int count = corners.Length, at = 2 * (i % RowsAtOnce);
            row = count + 3 > row.Length ? new int[2 * count] : row;
            for (int k = 0; k < count; k++)
                row[k + 1] = corners[isReversed ? count - 1 - k : k] + 1;
            (row[0], row[count + 1], row[count + 2]) = (count, sides[at], sides[at + 1]);
            Row(part, row.AsSpan((shape is Mixed or Polygonal ? 0 : 1)..(count + 3)));
        }
    }

    private int WritePair(Zone zone, Zone shadow, Dictionary<Zone, int> firsts, int first)
    {
        int count = zone.Members.Length;
        Section(18, $"{first:x} {first + count - 1:x} {zone.Id:x} {shadow.Id:x}", count, (part, start, end) =>
        {
            for (int i = start; i < end; i++)
                Row(part, [firsts[zone] + i, firsts[shadow] + i]);
        });
        return first + count;
    }

    // A named interior zone needs its note too, which tells it from the one that holds all other inner faces.
    private void WriteName(Zone zone)
    {
        bool isInterior = zone.Type == BoundaryTypes.Interior;
        string? note = isInterior ? ZonePlan.Ungrouped : null;
        if (zone.Group is { } group)
        {
            // The type takes the place of the role, except for the usual one of cells.
            bool keepsRole = zone.Type == BoundaryTypes.Fluid && group.Role.Length > 0 && !group.Role.Contains(':');
            if (isInterior || keepsRole || group.Name != zone.Name || group.Tag != zone.Id)
                note = GroupNote.Of(keepsRole ? group : group with { Role = "" });
        }
        if (note is not null)
            text.Line($"(0 \"{VersionedNotes.Mark} {zone.Name} {note}\")");
        text.Line($"(45 ({zone.Id} {zone.Type} {zone.Name})())");
    }

    private void Section(int index, string header, int rows, Action<Emitter, int, int> write)
    {
        index += !isBinary ? 0 : index == 10 ? 3000 : 2000;
        text.Text($"({index} ({header})").Text(isBinary ? "\n(" : "(\n").Rows(rows, write);
        text.Line(isBinary ? $")\nEnd of Binary Section   {index})" : "))");
    }

    private void Row(Emitter part, ReadOnlySpan<int> values)
    {
        if (isBinary)
        {
            part.Raw(values);
            return;
        }
        Span<byte> line = values.Length <= 32 ? stackalloc byte[9 * values.Length] : new byte[9 * values.Length];
        int length = 0;
        foreach (int value in values)
        {
            int digits = (BitOperations.Log2((uint)value) >> 2) + 1;
            BinaryPrimitives.WriteUInt64BigEndian(line[length..], Hexadecimal((uint)value) << (64 - (8 * digits)));
            line[length + digits] = (byte)' ';
            length += digits + 1;
        }
        line[length - 1] = (byte)'\n';
        line[..length].CopyTo(part.Take(length));
    }

    // All eight digits at once: each gets a byte of its own, and those from ten upwards move on to the letters.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hexadecimal(ulong value)
    {
        const ulong Ones = 0x0101010101010101;
        value = (value | (value << 16)) & 0x0000FFFF0000FFFF;
        value = (value | (value << 8)) & 0x00FF00FF00FF00FF;
        value = (value | (value << 4)) & (15 * Ones);
        return value + ('0' * Ones) + ((((value + (6 * Ones)) >> 4) & Ones) * ('a' - '9' - 1));
    }
}
