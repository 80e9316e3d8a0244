using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Ansys;

/// <summary>Writes what CDREAD takes: element types, an NBLOCK, an EBLOCK, and a CMBLOCK for each group.</summary>
internal sealed class CdbWriter(Mesh source, ElementType[] types, OutputFile file)
{
    private const int NodeWidth = 9, Width = 10, OnALine = 19, AttributeCount = 11;

    private readonly Mesh mesh = Deck.WithValidNumbers(
        types.Any(type => type.Usual == CellShape.Vertex) ? source : MesherCells.WithoutVertices(source, file),
        AnsysFormat.HighestNumber, file);
    private readonly Emitter output = new(file.Stream);

    private NoteLines Notes => field ??= new(output, "! ");

    public void Write()
    {
        var orientation = new BeamOrientation("ansys");
        file.LoseNamed("cdb holds no fields but the orientation of its beams: dropped",
            mesh.Fields.Where(field => !orientation.Owns(field)).Select(field => field.Name));
        int[] owners = MesherCells.Owners(mesh);
        var plan = new TypePlan(mesh, owners, types, file);
        (Dictionary<int, long> orienting, NodeList nodes) = orientation.Place(mesh, AnsysFormat.HighestNumber);
        CheckElements(plan, orienting);

        output.Line(AnsysFormat.FirstLine).Line("/PREP7").Line("/NOPR");
        if (mesh.Metadata.TryGetValue(Deck.Title, out string? title))
            output.Line($"/TITLE,{CardText.Line(title, 72, "!$%")}");
        WriteTypes(plan);
        WriteNodes(nodes);
        WriteElements(plan, orienting);
        new ComponentWriter(mesh, output, Notes).Write(owners);
        output.Line("/GO").Line("FINISH").Flush();
    }

    private void CheckElements(TypePlan plan, Dictionary<int, long> orienting)
    {
        file.LoseNamed("dropped the orientation of beams that are written as", orienting.Keys
            .Select(cell => plan.Uses[plan.OfCell[cell]].Type.Element).Where(type => !type.IsOriented).Select(type => type.Name));
        if (!plan.Definitions.Any(type => type.Element.IsPlane))
            return;
        int clockwise = mesh.Cells.OfDimension(2).Count(cell => plan.Uses[plan.OfCell[cell]].Type.Element.IsPlane &&
            CellMeasures.AreaVector(mesh.Points, mesh.Cells.Corners(cell)).Z < 0);
        if (clockwise > 0)
            file.Lose($"{clockwise} plane elements run clockwise, which Ansys refuses; the stage orient turns them");
    }

    private void WriteTypes(TypePlan plan)
    {
        foreach (TypePlan.Definition type in plan.Definitions.OrderBy(type => type.Number))
        {
            if (type.IsChosen)
                Notes.Write($"{AnsysFormat.ChosenNote} {type.Number}");
            output.Line($"ET,{type.Number},{type.Element.Number}");
            foreach ((int key, int value) in type.KeyOptions.Index().Where(option => option.Item != 0))
                output.Line($"KEYOPT,{type.Number},{key},{value}");
        }
    }

    // The format line is ours to choose, and this one keeps every bit.
    private void WriteNodes(NodeList nodes)
    {
        if (nodes.Count == 0)
            return;
        output.Line($"NBLOCK,6,SOLID,{nodes.Highest,10},{nodes.Count,10}")
            .Line($"(3i{NodeWidth},6e{RealColumns.ExactWidth}.16e3)");
        output.Rows(nodes.Count, (rows, start, end) =>
        {
            RealColumns reals = nodes.Coordinates(start, end);
            for (int node = start; node < end; node++)
            {
                rows.Column(nodes[node].Number, NodeWidth).Column(0, NodeWidth).Column(0, NodeWidth);
                reals.ExactNext(rows, 3, exponentDigits: 3);
                rows.Line();
            }
        });
        output.Line("N,R5.3,LOC,       -1,");
    }

    private void WriteElements(TypePlan plan, Dictionary<int, long> orienting)
    {
        if (mesh.Cells.Count == 0)
            return;
        Func<int, int> material = AnsysFormat.Material.Values(mesh, 1), real = AnsysFormat.Real.Values(mesh, 1),
            section = AnsysFormat.Section.Values(mesh, 1), axes = AnsysFormat.Axes.Values(mesh, 0),
            shape = AnsysFormat.TargetShape.Values(mesh, 0);
        long highest = mesh.CellNumbers.IsEmpty ? mesh.Cells.Count : mesh.CellNumbers.Max();
        output.Line($"EBLOCK,{OnALine},SOLID,{highest,10},{mesh.Cells.Count,10}").Line($"({OnALine}i{Width})");
        output.Rows(mesh.Cells.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            Span<long> record = stackalloc long[AttributeCount + 20];
            for (int cell = start; cell < end; cell++)
            {
                (TypePlan.Definition type, int[] order) = plan.Uses[plan.OfCell[cell]];
                ReadOnlySpan<int> nodes = mesh.Cells[cell];
                int count = AttributeCount;
                foreach (int node in order)
                    record[count++] = node < 0 ? 0 : mesh.PointNumber(nodes[node]);
                if (type.Element.IsOriented && orienting.TryGetValue(cell, out long extra))
                    record[count++] = extra;
                (record[0], record[1], record[2], record[3]) = (material(cell), type.Number, real(cell), section(cell));
                (record[4], record[7], record[8], record[10]) =
                    (axes(cell), shape(cell), count - AttributeCount, mesh.CellNumber(cell));
                rows.Columns(record[..count], Width, OnALine);
            }
        });
        output.Column(-1, Width).Line();
    }
}
