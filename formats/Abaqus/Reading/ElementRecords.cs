using System.Runtime.CompilerServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>
/// Reads the records under *ELEMENT. A record goes on over as many lines as its type has nodes for. Those of an unknown type
/// have no run, and go on after a comma.
/// </summary>
internal sealed class ElementRecords(Model model, Scope scope, Keyword keyword, ElementRun? known, NamedSet? set)
{
    private readonly ElementRun run = known!;
    private readonly int width = known?.Type.Slots.Length ?? 0;
    private Place start;
    private int missing;
    private bool surplusFollows;

    /// <summary>Whether the next line goes on with a record.</summary>
    public bool IsInRecord => missing > 0 || surplusFollows;

    public static ElementRecords Start(Keyword keyword, Model model, Scope scope, string chosenType, bool arePyramids,
        (string Type, string Former) retyped)
    {
        keyword.Require("TYPE");
        if (ElementType.Named(keyword.Choice("TYPE")) is not { } type)
        {
            model.Tally.Lose("skipped the elements of unknown types", keyword.Choice("TYPE"));
            return new(model, scope, keyword, null, null);
        }
        type = arePyramids && type.Cell == CellShape.Hexahedron ? type.Collapsed() : type;
        scope.Runs.Add(new(type, keyword.Place, type.Name == chosenType)
        {
            Retyping = type.Name == retyped.Type ? Retyping.Of(type, ElementType.Named(retyped.Former)) : null,
        });
        return new(model, scope, keyword, scope.Runs[^1], SetOf(keyword, scope));
    }

    /// <summary>
    /// *ELGEN: copies of a master element in rows, layers and stacks, each with a step in node and element numbers.
    /// </summary>
    public static DataHandler Generate(Keyword keyword, Model model, Scope scope) => line =>
    {
        int master = line.ReadInt();
        var ways = new (int Count, int NodeStep, int Step)[3];
        for (int k = 0; k < ways.Length; k++)
            ways[k] = (Math.Max(line.ReadInt(1), 1), line.ReadInt(1), line.ReadInt(1));
        ElementRun source = scope.Runs.FindLast(run => run.Numbers.Contains(master))
            ?? throw line.Place.Error($"element {master} is not defined yet");
        int width = source.Type.Slots.Length;
        model.Spend(scope.Runs.Count + ((4.0 + width) * ways[0].Count * ways[1].Count * ways[2].Count), line.Place);

        List<int> nodes = source.Nodes.GetRange(width * source.Numbers.IndexOf(master), width);
        var copies = new ElementRun(source.Type, line.Place, Chosen: false);
        NamedSet? set = SetOf(keyword, scope);
        set?.Add(null, master);
        for (int n = 1; n < ways[0].Count * ways[1].Count * ways[2].Count; n++)
        {
            int i = n % ways[0].Count, j = n / ways[0].Count % ways[1].Count, k = n / ways[0].Count / ways[1].Count;
            copies.Numbers.Add(master + (i * ways[0].Step) + (j * ways[1].Step) + (k * ways[2].Step));
            foreach (int node in nodes)
                copies.Nodes.Add(node + (i * ways[0].NodeStep) + (j * ways[1].NodeStep) + (k * ways[2].NodeStep));
            set?.Add(null, copies.Numbers[^1]);
        }
        scope.Runs.Add(copies);
    };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(DataLine line)
    {
        if (!line.HasMore)
            return;
        if (width == 0)
        {
            ReadUnknown(line);
            return;
        }
        if (surplusFollows)
        {
            surplusFollows = EndsInComma(line);
            return;
        }
        bool isContinued = missing > 0;
        if (!isContinued)
        {
            run.Numbers.Add(line.ReadInt());
            (start, missing) = (line.Place, width);
        }
        for (; missing > 0 && line.HasMore; missing--)
        {
            ReadOnlySpan<byte> field = line.Read();
            run.Nodes.Add(DataLine.IsInt(field, out int number) ? number : NodeOfInstance(field, line.Place));
        }
        if (missing > 0 && run.Type.Family.StartsWith("CONN", StringComparison.Ordinal))
            for (; missing > 0; missing--)
                run.Nodes.Add(0);
        if (line.HasMore)
            SkipSurplus(line, isContinued);
        if (missing == 0)
            Finish();
    }

    /// <summary>Fails if the last record is incomplete.</summary>
    public void End()
    {
        if (missing > 0)
            throw start.Error($"element {run.Numbers[^1]} has {width - missing} nodes, and a {run.Type.Name} has {width}");
    }

    private static NamedSet? SetOf(Keyword keyword, Scope scope) =>
        keyword["ELSET"] is { Length: > 0 } name ? scope.Define(SetKind.Elset, name, keyword.Place) : null;

    private static bool EndsInComma(DataLine line) => line.Text.TrimEnd(" \t"u8)[^1] == ',';

    private void ReadUnknown(DataLine line)
    {
        bool startsRecord = !surplusFollows;
        surplusFollows = EndsInComma(line);
        while (line.HasMore)
        {
            if (!DataLine.IsInt(line.Read(), out int number))
                continue;
            if (startsRecord)
                scope.Foreign.Add(new(number, [], keyword, Known: false));
            else if (scope.Foreign is [.., var last] && last.Keyword == keyword)
                last.Nodes.Add(number);
            startsRecord = false;
        }
    }

    private int NodeOfInstance(ReadOnlySpan<byte> field, Place place)
    {
        if (field.IsEmpty)
            return 0;
        if (model.Resolve(scope, SetKind.Nset, DataLine.Name(field)) is not [var node] || node.First != node.Last)
            throw place.Unexpected(field, "the number of a node");
        if (node.Owner is not null)
            run.Owners[run.Nodes.Count] = node.Owner;
        return node.First;
    }

    // A beam may name a node that orients its section, and some types have nodes for pore pressure between their faces.
    // Anything left over after a line break means that a short record has swallowed the next.
    private void SkipSurplus(DataLine line, bool isContinued)
    {
        DataLine rest = line;
        while (rest.HasMore && rest.Read() is [] or [(byte)'0'])
        {
            if (!rest.HasMore)
                return;
        }
        if (isContinued && run.Type.Cell.Order == 1)
            throw start.Error($"element {run.Numbers[^1]} does not have the {width} nodes of a {run.Type.Name}");
        model.Tally.Lose("dropped the nodes beyond those of the cell, such as a beam's orientation, in", run.Type.Name);
        run.Surplus[run.Numbers[^1]] = DataLine.IsInt(line.Read(), out int further) ? further : 0;
        surplusFollows = EndsInComma(line) && line.Text.Count((byte)',') >= 16;
    }

    // Node 0 is the ground for a connector, and the open end of a network in CalculiX.
    private void Finish()
    {
        int first = run.Nodes.Count - width;
        if (run.Type.Cell.Dimension == 1 && run.Type.Family is "D" or "CONN2D" or "CONN3D" && run.Nodes.IndexOf(0, first) >= 0)
        {
            model.Tally.Lose("skipped elements that end at no node", run.Type.Name);
            scope.Foreign.Add(new(run.Numbers[^1], run.Nodes.GetRange(first, width), keyword, Known: true));
            run.Numbers.RemoveAt(run.Numbers.Count - 1);
            run.Nodes.RemoveRange(first, width);
            for (int k = 0; k < width; k++)
                run.Owners.Remove(first + k);
            return;
        }
        set?.Add(null, run.Numbers[^1]);
    }
}
