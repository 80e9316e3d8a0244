namespace MeshHub.Formats.Gmsh;

/// <summary>Writes MSH 4.1 or 2.2, followed by a $MeshHub section if the mesh has anything that those cannot hold.</summary>
internal static class MshWriter
{
    // Leaves room below 2^31 for the elements that are added to stand for groups.
    private const long HighestShortNumber = 2_000_000_000;

    public static FormatCapabilities Capabilities => new(
        (CellShape[])
        [
            CellShape.Vertex, CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ], MeshParts.All)
    {
        MaxOrder = 10,
        HoldsType = type => ElementType.CodeOf(type) != 0,
    };

    public static void Write(Mesh source, OutputFile file, bool version4, bool renumber, bool partitioned)
    {
        var output = new MshOutput(new(file.Stream), file.Binary ?? false);
        Field? partitions = partitioned ? PartitionField(source) : null;
        bool Has(bool onPoints) => source.Fields.Any(field =>
            field != partitions && field.Location == (onPoints ? FieldLocation.Point : FieldLocation.Cell));

        // Version 2 and all data sections have 32-bit numbers.
        long highest = version4 && source.Fields.IsEmpty ? long.MaxValue / 2 : HighestShortNumber;
        Mesh numbered = source with
        {
            PointNumbers = renumber || !AreUsable(source.PointNumbers, highest) ? default : source.PointNumbers,
            CellNumbers = renumber || !AreUsable(source.CellNumbers, highest) ? default : source.CellNumbers,
            History = null,
        };
        if (!renumber)
            MshLosses.ReportNumbers(source, numbered, file);

        // meshio reads binary data, and binary nodes of version 2, only if their numbers count up through the file.
        if (output.Binary && (!version4 || Has(onPoints: true)))
            numbered = WithPointsByNumber(numbered);
        var scaffold = new Scaffold(numbered);
        var physicals = new PhysicalGroups(scaffold.Mesh);
        bool byNumber = !version4 || (output.Binary && Has(onPoints: false));
        var layout = new Layout(scaffold.Mesh, physicals, partitions is null ? null : PartitionField(scaffold.Mesh), byNumber);

        MshLosses.ReportHanging(source, file);
        MshLosses.ReportGroups(scaffold.Mesh, physicals, file);
        MshLosses.ReportFields(source, file);
        if (!version4)
            MshLosses.ReportVersion2(layout, file);

        WriteFormat(output, version4);
        physicals.WriteNames(output.Text);
        if (version4)
            new Version4Writer(layout, output).Write();
        else
            new Version2Writer(layout, output).Write();
        var data = new DataWriter(layout, output);
        data.Write();
        new SupplementWriter(source, numbered, scaffold, physicals, layout, data).WriteIfNeeded(output.Text);
        output.Text.Flush();
    }

    public static void WriteFormat(MshOutput output, bool version4)
    {
        output.Text.Line("$MeshFormat").Text(version4 ? "4.1 " : "2.2 ").Line(output.Binary ? "1 8" : "0 8");
        if (output.Binary)
            output.Int(1);
        output.EndSection("MeshFormat");
    }

    private static Field? PartitionField(Mesh mesh) => mesh.Fields.FirstOrDefault(field =>
        field is { Name: Conventions.PartitionField, Location: FieldLocation.Cell } &&
        field is { IsInteger: true, Components: 1, Steps.Length: 1 } &&
        !field.Last.Integers.Span.ContainsAnyExceptInRange(0, 1 << 20) && field.Last.Integers.Span.ContainsAnyExcept(0));

    private static bool AreUsable(ReadOnlySpan<long> numbers, long highest) => numbers.IsEmpty || (Conventions.Ascend(numbers)
        ? numbers[0] > 0 && numbers[^1] <= highest
        : !numbers.ContainsAnyExceptInRange(1, highest) && new NumberMap(numbers).Repeated is null);

    private static Mesh WithPointsByNumber(Mesh mesh)
    {
        if (mesh.PointNumbers.IsEmpty || mesh.PointNumbers.Span.ContainsAnyExceptInRange(1, mesh.Points.Length))
            return mesh;
        int[] order = Conventions.SortedOrder(mesh.PointNumbers), oldToNew = Arrays.Invert(order, order.Length);
        var cells = new CellList(order.Length, mesh.Cells.Blocks.Select(block =>
            block.WithNodes(Arrays.Gather<int>(oldToNew, block.Nodes))));
        return Transfer.Apply(mesh,
            new(Arrays.Gather(mesh.Points, order), cells) { KeptPoints = order, CellParents = Arrays.Sequence(cells.Count) });
    }
}
