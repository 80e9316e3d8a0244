using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>Writes a flat deck, without parts, that both Abaqus and CalculiX can include in a model.</summary>
internal sealed class DeckWriter(Mesh source, string[] wantedTypes, OutputFile file)
{
    private const int LongestNumber = 20, FieldsOnLine = 16, TermsOnLine = 4;
    private readonly Mesh mesh = Deck.WithValidNumbers(source, Conventions.HighestNumber, file);
    private readonly Emitter output = new(file.Stream);
    private readonly bool plane = Deck.IsPlane(source);

    public void Write()
    {
        TypedRun[] runs = ChooseTypes();
        string title = mesh.Metadata.GetValueOrDefault(Deck.Title, "").ReplaceLineEndings(" ");
        title = string.Concat(title.Where(c => !char.IsControl(c)).Take(200)).TrimStart('*', ' ').Trim();
        output.Line("*HEADING").Line(title.Length > 0 ? title : Conventions.DefaultTitle);
        WriteNodes();
        foreach (TypedRun run in runs)
            WriteElements(run);
        new SetWriter(mesh, runs, output).Write();
        WriteEquations(runs);
        output.Flush();
    }

    private TypedRun[] ChooseTypes()
    {
        ElementType[] wanted = [.. wantedTypes.SelectMany(names => names.Split(',', StringSplitOptions.TrimEntries))
            .Select(name => ElementType.Named(name)
                ?? throw new UsageException($"--inp-types: '{name}' is no known element type"))];
        if (Array.Find(wanted, type => mesh.Cells.Find(type.Cell) is null) is { } unused)
            throw new UsageException($"--inp-types: {unused.Name} is for cells of type {unused.Cell}, and the mesh has none");
        Dictionary<(string?, CellType), ElementType> known = [];
        return [.. Deck.TypeRuns(mesh).Select(run =>
        {
            CellType cell = run.Block.Type;
            ElementType? asked = Array.Find(wanted, type => type.Cell == cell);
            if (!known.TryGetValue((run.Name, cell), out ElementType? type))
                known[(run.Name, cell)] = type = asked ?? TypeFor(run.Name, cell);
            return new TypedRun(mesh.Cells.Start(run.Block) + run.Start, run.Count, type, run.Name is null && asked is null);
        })];
    }

    private ElementType TypeFor(string? name, CellType cell)
    {
        ElementType type = (name is null ? null : ElementType.Named(name))?.For(cell, plane)
            ?? ElementType.DefaultFor(cell, plane);
        if (name is not null && !type.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            file.Lose($"{cell} cells of element type '{name.ReplaceLineEndings(" ")}' are written as {type.Name}");
        return type;
    }

    private void WriteNodes() => output.Line("*NODE").Rows(mesh.Points.Length, (rows, start, end) =>
    {
        Span<byte> text = stackalloc byte[32];
        for (int point = start; point < end; point++)
        {
            rows.Number(mesh.PointNumber(point));
            for (int axis = 0; axis < 3; axis++)
                WriteReal(rows.Raw(", "u8), mesh.Points[point][axis], text);
            rows.Text('\n');
        }
    });

    // CalculiX reads only 20 characters of a number, which would cut off an exponent. Without one it loses only digits
    // beyond the 17th decimal, and every other program still gets all the bits.
    private static void WriteReal(Emitter rows, double value, Span<byte> buffer)
    {
        value.TryFormat(buffer, out int length, default, CultureInfo.InvariantCulture);
        ReadOnlySpan<byte> text = buffer[..length];
        if (length <= LongestNumber || text[^4..^2] is not [(byte)'E', (byte)'-'] || Math.Abs(value) < 1e-50)
        {
            rows.Raw(text);
            return;
        }
        int sign = value < 0 ? 1 : 0;
        rows.Raw(text[..sign]).Raw("0."u8).Take(int.Parse(text[^2..], CultureInfo.InvariantCulture) - 1).Fill((byte)'0');
        rows.Raw(text.Slice(sign, 1)).Raw(text[(sign + 2)..^4]);
    }

    private void WriteElements(TypedRun run)
    {
        if (run.Chosen && run.Type.Cell.Dimension is 1 or 2)
            output.Line($"** {Deck.NoteMark} {Conventions.ChosenNote} {run.Type.Name}");
        output.Raw(run.LineStart).Text("*ELEMENT, TYPE=").Line(run.Type.Name);
        CellBlock block = mesh.Cells.BlockOf(run.First);
        int first = run.First - mesh.Cells.Start(block);
        output.Rows(run.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            ReadOnlySpan<int> order = run.Type.NodeOrder.IsEmpty
                ? default
                : Arrays.Invert(run.Type.NodeOrder, block.Type.NodeCount);
            ReadOnlySpan<byte> lineStart = run.LineStart;
            for (int i = start; i < end; i++)
            {
                ReadOnlySpan<int> nodes = block[first + i];
                rows.Raw(lineStart).Number(mesh.CellNumber(run.First + i));
                for (int k = 0; k < nodes.Length; k++)
                    rows.Text(',').Text(k == FieldsOnLine - 1 ? '\n' : ' ')
                        .Number(mesh.PointNumber(nodes[order.IsEmpty ? k : order[k]]));
                rows.Text('\n');
            }
        });
    }

    private void WriteEquations(TypedRun[] runs)
    {
        Parentage hanging = mesh.Hanging;
        if (hanging.Count == 0)
            return;
        ElementType[] body = [.. runs.Select(run => run.Type).Where(type => type.Cell.Dimension == mesh.Dimension)];
        int[] freedoms = body.Length > 0 && body.All(type => type.IsThermal) ? [11]
            : body.Any(type => type.IsShell) ? [1, 2, 3, 4, 5, 6]
            : plane ? [1, 2] : [1, 2, 3];
        Span<byte> text = stackalloc byte[32];
        output.Line($"** {Deck.NoteMark} {Deck.HangingNote}").Line("*EQUATION");
        foreach (int row in HangingConstraints.EliminationOrder(hanging))
        {
            ReadOnlySpan<int> parents = hanging.Parents[row];
            foreach (int freedom in freedoms)
            {
                output.Number(parents.Length + 1).Line();
                output.Number(mesh.PointNumber(hanging.Children[row])).Text(", ").Number(freedom).Text(", 1");
                for (int k = 0; k < parents.Length; k++)
                {
                    output.Text((k + 1) % TermsOnLine == 0 ? "\n" : ", ").Number(mesh.PointNumber(parents[k]));
                    WriteReal(output.Text(", ").Number(freedom).Text(", "), -hanging.Weight(row, k), text);
                }
                output.Line();
            }
        }
    }
}

/// <summary>
/// Consecutive cells that are written as one element type, which is <paramref name="Chosen"/> if nobody named it.
/// </summary>
internal sealed record TypedRun(int First, int Count, ElementType Type, bool Chosen)
{
    /// <summary>Whether these are vertex cells that a solver has no element for, and must not see.</summary>
    public bool IsHidden => Type == ElementType.Vertex;

    public ReadOnlySpan<byte> LineStart => IsHidden ? Conventions.Hidden : default;
}
