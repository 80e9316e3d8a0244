using System.Runtime.CompilerServices;

namespace MeshHub.Formats;

/// <summary>Collects cells with a reference each, from a file that may give its points only later.</summary>
internal sealed class CellRows(Scanner text, int firstNumber)
{
    private readonly CellListBuilder builder = new();
    private readonly List<int> references = [];
    private (int Point, long Position) highest = (-1, 0);

    public int Count => references.Count;

    /// <summary>The index of the point whose number has just been read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Point(int number)
    {
        if (number < firstNumber)
            throw text.Error($"point {number} is not defined; points count from {firstNumber}");
        if (number - firstNumber > highest.Point)
            highest = (number - firstNumber, text.Position);
        return number - firstNumber;
    }

    public void Add(CellType type, ReadOnlySpan<int> nodes, int reference)
    {
        builder.Add(type, nodes);
        references.Add(reference);
    }

    /// <summary>The cells in blocks, with the reference and the place in the file of each.</summary>
    public (CellList Cells, int[] References, int[] Places) Build(int pointCount)
    {
        if (highest.Point >= pointCount)
            throw text.ErrorAt(highest.Position, $"point {highest.Point + firstNumber} is not defined; there are {pointCount}");
        (CellList cells, int[] places) = builder.Build(pointCount);
        return (cells, Arrays.Gather<int>(references.ToArray(), places), places);
    }
}
