using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Nastran;

/// <summary>Writes bulk data: grids in the basic system, elements, sets, and a constraint for each hanging node.</summary>
internal sealed class BulkWriter(Mesh source, FieldFormat format, OutputFile file)
{
    private const int ConstraintSet = 1;
    private readonly Mesh mesh = Deck.WithValidNumbers(source, NastranFormat.HighestNumber, file);
    private readonly Emitter output = new(file.Stream);

    // Whole numbers always fit eight characters, so only cards with reals need the large field.
    private readonly FieldFormat wholeFormat = format == FieldFormat.Large ? FieldFormat.Small : format;

    private NoteLines Notes => field ??= new(output, "$ ");

    public void Write()
    {
        Run[] runs = ChooseCards();
        bool[] takesProperty = new bool[mesh.Cells.Count];
        foreach (Run run in runs)
            takesProperty.AsSpan(mesh.Cells.Start(run.Block) + run.Start, run.Count).Fill(run.Card.HasProperty);
        var plan = new GroupPlan(mesh, takesProperty);

        output.Line("$ Written by MeshHub").Line("BEGIN BULK");
        foreach ((int id, Group? group) in plan.Properties)
            Notes.Write($"property {id} {(group is null ? NastranFormat.SpareNote : GroupNote.Of(group))}");
        WriteGrids();
        foreach (Run run in runs)
            WriteElements(run, plan.PropertyOfCell);
        foreach ((int id, Group group) in plan.Sets)
            WriteSet(id, group);
        WriteConstraints();
        NameSetsWithHangingNodes(plan);
        output.Line("ENDDATA").Flush();
    }

    private Run[] ChooseCards()
    {
        HashSet<(string, CellType)> changed = [];
        return [.. Deck.TypeRuns(mesh).Select(run =>
        {
            CellType cell = run.Block.Type;
            if (run.Name is not null && ElementCard.Named(run.Name.ToUpperInvariant()) is { } named &&
                (named.IsShell && named.Fits(cell) ? named : named.Kin(cell)) is { } kin && kin.Family == named.Family)
                return new Run(run.Block, run.Start, run.Count, kin);
            ElementCard card = ElementCard.Cohesive(run.Name, cell) ?? ElementCard.DefaultFor(cell)!;
            if (run.Name is not null && changed.Add((run.Name, cell)))
                file.Lose($"{cell} cells of element type '{run.Name.ReplaceLineEndings(" ")}' are written as {card.Name}");
            return new Run(run.Block, run.Start, run.Count, card);
        })];
    }

    private void WriteGrids()
    {
        int rounded = 0;
        output.Rows(mesh.Points.Length, (rows, start, end) =>
        {
            var cards = new CardWriter(rows, format);
            for (int point = start; point < end; point++)
            {
                (double x, double y, double z) = mesh.Points[point];
                cards.Start("GRID").Int(mesh.PointNumber(point)).Blank().Real(x).Real(y).Real(z).End();
            }
            Interlocked.Add(ref rounded, cards.Rounded);
        });
        if (rounded > 0)
        {
            file.Lose($"{rounded} coordinates are rounded to a field of {(format == FieldFormat.Small ? 8 : 16)} characters; " +
                "--nastran-field free keeps every digit");
        }
    }

    private void WriteElements(Run run, int[] properties)
    {
        int first = mesh.Cells.Start(run.Block);
        int[] nodeOfField = run.Card.NodeOfField(run.Block.Type);
        output.Rows(run.Count, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (rows, start, end) =>
        {
            var cards = new CardWriter(rows, wholeFormat);
            for (int i = run.Start + start; i < run.Start + end; i++)
            {
                cards.Start(run.Card.Name).Int(mesh.CellNumber(first + i));
                if (run.Card.HasProperty)
                    cards.Int(properties[first + i]);
                ReadOnlySpan<int> nodes = run.Block[i];
                foreach (int node in nodeOfField)
                    _ = node < 0 ? cards.Blank() : cards.Int(mesh.PointNumber(nodes[node]));
                cards.End();
            }
        });
    }

    // Solvers take a range only as the sole content of a set, or in certain fields, so members are listed.
    private void WriteSet(int id, Group group)
    {
        Notes.Write($"set {id} {GroupNote.Of(group)}");
        bool ofPoints = group.Kind == GroupKind.Points;
        CardWriter card = new CardWriter(output, wholeFormat).Start("SET3").Int(id).Word(ofPoints ? "GRID"u8 : "ELEM"u8);
        foreach (int member in group.Members)
            card.Int(ofPoints ? mesh.PointNumber(member) : mesh.CellNumber(member));
        card.End();
    }

    private void WriteConstraints()
    {
        Parentage hanging = mesh.Hanging;
        if (hanging.Count == 0)
            return;
        output.Line($"$ Hanging nodes. The case control needs MPC = {ConstraintSet}.");
        Notes.Write(Deck.HangingNote);
        var cards = new CardWriter(output, format);
        var freedoms = new Freedoms(mesh, isThermal: false);
        foreach (int row in HangingConstraints.EliminationOrder(hanging))
        {
            for (int component = 1; component <= freedoms.At(hanging.Children[row]); component++)
            {
                cards.Start("MPC").Int(ConstraintSet).Int(mesh.PointNumber(hanging.Children[row])).Int(component).Real(1);
                for (int k = 0; k < hanging.Parents[row].Length; k++)
                {
                    if (k % 2 == 1)
                        cards.Blank().Blank();
                    cards.Int(mesh.PointNumber(hanging.Parents[row][k])).Int(component).Real(-hanging.Weight(row, k));
                }
                cards.End();
            }
        }
        Notes.Write(CommentNames.EndNote);
    }

    // A set of all grids is for temperatures and results, and needs them all.
    private void NameSetsWithHangingNodes(GroupPlan plan)
    {
        string[] hung = [.. plan.Sets.Select(set => set.Group).Where(group => mesh.Hanging.Count > 0 &&
            group.Kind == GroupKind.Points && group.Members.Length < mesh.Points.Length &&
            group.Members.Any(point => mesh.Hanging.RowOf(point) >= 0)).Select(group => $"'{group.Label}'")];
        if (hung.Length > 0)
        {
            file.Lose($"the grid sets {string.Join(", ", hung)} hold hanging nodes, which a solver refuses to support; " +
                "--model takes care of that");
        }
    }

    private sealed record Run(CellBlock Block, int Start, int Count, ElementCard Card);
}
