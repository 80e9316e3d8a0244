namespace MeshHub.Tests;

/// <summary>Series in the formats that have time of their own and keep the rest in arrays.</summary>
public sealed class TimelineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>Two triangles in a group, with the field "heat" at the times 0.5, 1 and 4.</summary>
    internal static Mesh Heated() =>
        new([new(0, 0, 0), new(1, 0, 0), new(0, 1, 0), new(1, 1, 0)],
            new(4, new CellBlock(CellShape.Triangle, [0, 1, 2, 1, 3, 2])))
        {
            Groups = [new("steel", GroupKind.Cells, [1])],
            Fields = [Series("heat", FieldLocation.Point, time => [time, 0, 0, -time], 0.5, 1, 4)],
        };

    [Theory]
    [InlineData("a.xdmf", "binary")]
    [InlineData("a.xdmf", "ascii")]
    [InlineData("a.vtkhdf", "binary")]
    public void FieldsKeepTheirOwnStepsHoweverOdd(string name, string encoding)
    {
        (Field Field, string Warning)[] cases =
        [
            (Series("same", FieldLocation.Cell, _ => [1, 2], 0.5, 1, 4), null),
            (Series("energy", FieldLocation.Mesh, time => [time, 3], 0.5, 1, 4), null),
            (Series("heat", FieldLocation.CellNode, time => [time, 1, 2, 3, 4, 5], 0.5, 1, 4), "on cell nodes"),
            (Series("still", FieldLocation.Cell, _ => [1, 2], 7), null),
            (Series("late", FieldLocation.Cell, time => [time, 2], 1, 2, 9), "where 'heat' or 'late' has no step"),
            (Series("modes", FieldLocation.Cell, time => [time, 2], 3, 3, 1), "rising times, which 'modes' lacks"),
        ];
        foreach ((Field field, string warning) in cases)
        {
            Field renumbered = field with { Steps = [.. field.Steps.Select(step => step with { Index = 10 * step.Index })] };
            Mesh mesh = Heated() with { Fields = [.. Heated().Fields, renumbered] };
            IReadOnlyList<string> warnings = Product.Host.Write(mesh, scratch[name], (encoding, true));
            Assert.Equal(warning is null ? [] : [true], warnings.Select(given => given.Contains(warning)));
            Mesh back = scratch.Read(name);
            FileChecks.AssertSameContent(mesh, back);
            Assert.Equal(Indices(mesh), Indices(back));
        }

        static IEnumerable<int> Indices(Mesh mesh) => mesh.Fields.SelectMany(field => field.Steps.Select(step => step.Index));
    }

    private static Field Series(string name, FieldLocation location, Func<double, double[]> values, params double[] times) =>
        new(name, location, 1, NumberType.Float64, [.. times.Select((time, i) => new FieldStep(values(time), default, time, i))]);
}
