using System.Globalization;
using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>Writes a flat deck, without parts, that both Abaqus and CalculiX can include in a model.</summary>
internal sealed class DeckWriter(Mesh source, Solver solver, string[] wantedTypes, OutputFile file)
{
    private readonly Mesh mesh = Deck.WithValidNumbers(source, Conventions.HighestNumber, file);
    private readonly Emitter output = new(file.Stream);
    private readonly TypeChoice types = new(source, solver, wantedTypes, file);

    private NoteLines Notes => field ??= new(output, Conventions.CommentSign);

    public void Write()
    {
        TypedRun[] runs = [.. Deck.TypeRuns(mesh).Select(run => new TypedRun(mesh.Cells.Start(run.Block) + run.Start, run.Count,
            types.For(run.Name, run.Block.Type), run.Name is null && !types.IsAsked(run.Block.Type), run.Name))];
        string title = mesh.Metadata.GetValueOrDefault(Deck.Title, "").ReplaceLineEndings(" ");
        title = string.Concat(title.Where(c => !char.IsControl(c)).Take(200)).TrimStart('*', ' ').Trim();
        output.Line("*HEADING").Line(title.Length > 0 ? title : Conventions.DefaultTitle);
        WriteNodes();
        foreach (TypedRun run in runs)
            WriteElements(run);
        new SetWriter(mesh, runs, solver, output, Notes, file).Write();
        int[] freedoms = types.Freedoms(mesh.Dimension);
        if (mesh.Hanging.Count > 0 && solver is { Analysis: 0, Dialect: Dialect.Either } && freedoms[^1] < 8)
            file.Warn("the hanging nodes have no equations for temperature; for heat transfer use --to calculix, or types " +
                "such as DC3D8");
        output.Lines(Records.Hanging(mesh.Hanging, freedoms,
            point => mesh.PointNumber(point).ToString(CultureInfo.InvariantCulture), axesAt: null), Notes);
        output.Flush();
    }

    private void WriteNodes() => output.Line("*NODE").Rows(mesh.Points.Length, (rows, start, end) =>
    {
        for (int point = start; point < end; point++)
            rows.Node(mesh.PointNumber(point), mesh.Points[point]);
    });

    private void WriteElements(TypedRun run)
    {
        if (run.Chosen && run.Type.Cell.Dimension is 1 or 2)
            Notes.Write($"{Conventions.ChosenNote} {run.Type.Name}");
        if (run.Type.IsCollapsed)
            Notes.Write(Conventions.PyramidNote);
        if (run.Given is { } given && types.NoteOn(ElementType.Named(given), run.Type) is { } note)
            Notes.Write(note);
        if (run.IsHidden)
            Notes.StateVersion();
        output.Raw(run.LineStart).Text("*ELEMENT, TYPE=").Line(run.Type.Name);
        CellBlock block = mesh.Cells.BlockOf(run.First);
        int first = run.First - mesh.Cells.Start(block);
        output.Rows(run.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            int[] slots = run.Type.Slots;
            ReadOnlySpan<byte> lineStart = run.LineStart;
            for (int i = start; i < end; i++)
            {
                ReadOnlySpan<int> nodes = block[first + i];
                rows.Raw(lineStart).Number(mesh.CellNumber(run.First + i));
                for (int k = 0; k < slots.Length; k++)
                    rows.Text(',').Text(k == Records.FieldsOnLine - 1 ? '\n' : ' ').Number(mesh.PointNumber(nodes[slots[k]]));
                rows.Text('\n');
            }
        });
    }
}

/// <summary>
/// Consecutive cells that are written as one element type, which is <paramref name="Chosen"/> if nobody named it.
/// <paramref name="Given"/> is the name of their element-type group.
/// </summary>
internal sealed record TypedRun(int First, int Count, ElementType Type, bool Chosen, string? Given)
{
    /// <summary>Whether these are vertex cells that a solver has no element for, and must not see.</summary>
    public bool IsHidden => Type == ElementType.Vertex;

    public ReadOnlySpan<byte> LineStart => IsHidden ? Conventions.Hidden : default;
}
