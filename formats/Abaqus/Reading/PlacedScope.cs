using System.Runtime.InteropServices;

namespace MeshHub.Formats.Abaqus;

/// <summary>The nodes, or the elements, of one scope within the mesh: where they start, and the index of each number.</summary>
internal sealed class Numbering(int first, long[] numbers)
{
    private readonly NumberMap map = new(numbers);

    public int First => first;

    public long[] Numbers => numbers;

    public long? Repeated => map.Repeated;

    /// <summary>The index in the mesh, or -1.</summary>
    public int this[long number] => map[number] is >= 0 and var index ? first + index : -1;

    /// <summary>Adds the indices of the numbers in a range that exist, and returns how many listed ones do not.</summary>
    public long Collect(NumberRange range, List<int> indices)
    {
        long step = Math.Max(range.Step, 1), count = CountOf(range), before = indices.Count;

        // "1, 999999999" is a common way to say "all".
        for (int i = 0; i < numbers.Length && count > numbers.Length; i++)
        {
            if (numbers[i] >= range.First && numbers[i] <= range.Last && (numbers[i] - range.First) % step == 0)
                indices.Add(first + i);
        }
        for (long number = range.First; number <= range.Last && count <= numbers.Length; number += step)
        {
            if (this[number] is >= 0 and var index)
                indices.Add(index);
        }
        return range.Step == 0 ? count - (indices.Count - before) : 0;
    }

    /// <summary>The work that <see cref="Collect"/> takes.</summary>
    public long CostOf(NumberRange range) => Math.Min(CountOf(range), numbers.Length);

    private static long CountOf(NumberRange range) => (((long)range.Last - range.First) / Math.Max(range.Step, 1)) + 1;
}

/// <summary>A scope whose nodes and elements have their places in the mesh.</summary>
internal sealed record PlacedScope(Scope Scope, Numbering Nodes, Numbering Elements)
{
    /// <summary>
    /// Adds the points of a scope to the mesh, and reserves the cells from <paramref name="firstCell"/> for it.
    /// </summary>
    public static PlacedScope Of(Scope scope, List<Vec3> points, int firstCell, Tally tally)
    {
        var nodes = new Numbering(points.Count, [.. scope.NodeNumbers]);
        if (nodes.Repeated is null)
            points.AddRange(CollectionsMarshal.AsSpan(scope.Points));
        else
        {
            // A later definition of a node replaces an earlier one.
            nodes = new(points.Count, [.. scope.NodeNumbers.Distinct()]);
            CollectionsMarshal.SetCount(points, points.Count + nodes.Numbers.Length);
            for (int i = 0; i < scope.Points.Count; i++)
                points[nodes[scope.NodeNumbers[i]]] = scope.Points[i];
            tally.Add("kept the last of several definitions of", "nodes", scope.Points.Count - nodes.Numbers.Length);
        }

        long[] numbers = Arrays.Allocate<long>(scope.Runs.Sum(run => (long)run.Numbers.Count));
        int next = 0;
        foreach (ElementRun run in scope.Runs)
        {
            foreach (int number in run.Numbers)
                numbers[next++] = number;
        }
        var elements = new Numbering(firstCell, numbers);
        return elements.Repeated is not { } repeated
            ? new(scope, nodes, elements)
            : throw scope.Runs.FindLast(run => run.Numbers.Contains((int)repeated))!.Place
                .Error($"element {repeated} under this keyword has a number that is already in use");
    }

    public Numbering Of(SetKind kind) => kind == SetKind.Nset ? Nodes : Elements;
}
