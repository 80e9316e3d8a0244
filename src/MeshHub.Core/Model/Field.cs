using System.Diagnostics.CodeAnalysis;

namespace MeshHub;

/// <summary>What a field has one row of values for.</summary>
public enum FieldLocation
{
    /// <summary>Each point.</summary>
    Point,
    /// <summary>Each cell, of every dimension.</summary>
    Cell,
    /// <summary>Each node of each cell; see <see cref="CellList.NodeOffset"/>.</summary>
    CellNode,
    /// <summary>The whole mesh, with any number of rows.</summary>
    Mesh,
}

/// <summary>The number type that a field has in files. In memory it is widened to 64 bits, which loses nothing.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "The members stand for exactly these types.")]
public enum NumberType
{
    /// <summary>Double precision.</summary>
    Float64,
    /// <summary>Single precision.</summary>
    Float32,
    /// <summary>Signed, 8 bits.</summary>
    Int8,
    /// <summary>Unsigned, 8 bits.</summary>
    UInt8,
    /// <summary>Signed, 16 bits.</summary>
    Int16,
    /// <summary>Unsigned, 16 bits.</summary>
    UInt16,
    /// <summary>Signed, 32 bits.</summary>
    Int32,
    /// <summary>Unsigned, 32 bits.</summary>
    UInt32,
    /// <summary>Signed, 64 bits.</summary>
    Int64,
    /// <summary>Unsigned, 64 bits, held as the same bits in a signed number.</summary>
    UInt64,
}

/// <summary>How values follow a changing mesh.</summary>
public enum TransferRule
{
    /// <summary>Reals are interpolated, inherited or averaged by measure. Integers are labels.</summary>
    Intensive,
    /// <summary>Values are never averaged. A cell has its parent's, and a new point that of the part it lies on.</summary>
    Label,
    /// <summary>Real values are shared out so that their sum is conserved.</summary>
    Extensive,
}

/// <summary>A field's values at one time, row after row. A real that the source did not give is NaN.</summary>
/// <param name="Reals">The values of a real field.</param>
/// <param name="Integers">The values of an integer field.</param>
/// <param name="Time">The time.</param>
/// <param name="Index">The source's number for the step.</param>
public sealed record FieldStep(
    ReadOnlyArray<double> Reals, ReadOnlyArray<long> Integers = default, double Time = 0, int Index = 0)
{
    /// <summary>The number of values.</summary>
    public int Length => Reals.Length + Integers.Length;

    /// <summary>One value, of either kind, as a real.</summary>
    public double this[int index] => Integers.IsEmpty ? Reals[index] : Integers[index];
}

/// <summary>Named values on a mesh, at one or more times.</summary>
/// <param name="Name">The name.</param>
/// <param name="Location">What each row belongs to.</param>
/// <param name="Components">The number of values in a row.</param>
/// <param name="Type">The number type in files.</param>
/// <param name="Steps">At least one set of values, earliest first.</param>
public sealed record Field(string Name, FieldLocation Location, int Components, NumberType Type, ReadOnlyArray<FieldStep> Steps)
{
    /// <summary>How the values follow a changing mesh.</summary>
    public TransferRule Rule { get; init; }

    /// <summary>Whether the values are in <see cref="FieldStep.Integers"/>.</summary>
    public bool IsInteger => Type > NumberType.Float32;

    /// <summary>The latest values, which expressions and indicators use.</summary>
    public FieldStep Last => Steps[^1];

    /// <summary>A real field at one time.</summary>
    public static Field Real(string name, FieldLocation location, ReadOnlyArray<double> values, int components = 1) =>
        new(name, location, components, NumberType.Float64, [new FieldStep(values)]);

    /// <summary>An integer field at one time.</summary>
    public static Field Labels(string name, FieldLocation location, ReadOnlyArray<long> values, int components = 1) =>
        new(name, location, components, NumberType.Int64, [new FieldStep(default, values)]);

    /// <summary>The field with the given rows, in that order, at every time.</summary>
    public Field Gather(ReadOnlyArray<int> rows) => this with
    {
        Steps = [.. Steps.Select(step => IsInteger
            ? step with { Integers = Arrays.Gather(step.Integers, rows, Components) }
            : step with { Reals = Arrays.Gather(step.Reals, rows, Components) })],
    };
}
