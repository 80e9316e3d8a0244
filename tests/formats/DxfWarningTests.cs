namespace MeshHub.Tests;

/// <summary>What a CAD program shows otherwise than the entities' coordinates say, and drawings that are cut short.</summary>
public sealed class DxfWarningTests() : FormatFixture("dxf", ".dxf")
{
    private static readonly object[] LargeSquare = [70, 1, 10, 2, 20, 2, 10, 8, 20, 2, 10, 8, 20, 8, 10, 2, 20, 8];

    [Theory]
    [InlineData("entity", "skipped invisible entities: 1 LWPOLYLINE")]
    [InlineData("reference", "skipped invisible entities: 1 INSERT")]
    [InlineData("frozen", "left out 4 hidden")]
    public void WhatIsNotShownIsNotMeshed(string hidden, string warning)
    {
        Sketch sketch = new Sketch().Section("TABLES", 0, "LAYER", 2, "old", 70, 1)
            .Block("large", new Sketch().On("cuts").Entity("LWPOLYLINE", [60, hidden == "entity" ? 1 : 0, .. LargeSquare]))
            .Rectangle(0, 0, 10, 10).Rectangle(4, 4, 6, 6)
            .On(hidden == "frozen" ? "old" : "0").Entity("INSERT", 2, "large", 60, hidden == "reference" ? 1 : 0);
        Scratch.Write("plate.dxf", sketch.ToString());
        Assert.Contains(warning, Scratch.MeshHub("generate", "plate.dxf", "plate.vtu", "--size", "2").Succeeded().Errors);
        MeshAssert.Close(96, Scratch.Read("plate.vtu").TotalMeasure());
    }

    [Fact]
    public void WhatIsNotReadIsNamed()
    {
        Read(new Sketch().Line(0, 0, 1, 0).ToString());
        Assert.Empty(Warnings);
        Read(new Sketch().Section("HEADER", 9, "$INSUNITS", 70, 1).Section("TABLES", 0, "LAYER", 2, "off", 62, -7)
            .Entity("CIRCLE", 40, 1, 39, 5).On("off").Entity("LWPOLYLINE", [43, 0.5, 62, 1, .. LargeSquare]).ToString());
        Assert.Matches("(?s)thickness.*1 CIRCLE.*wide polylines.*read 'off'.*inches.*colours", Warnings);
    }

    [Theory]
    [InlineData("ascii")]
    [InlineData("binary")]
    public void ADrawingCutAfterItsEntitiesGetsAWarning(string encoding)
    {
        byte[] whole = File.ReadAllBytes(Scratch.Write("whole.dxf", Samples.Quads(1), (encoding, true)));
        Read([.. whole, .. encoding == "ascii" ? "\u001a\n999\nmore\n"u8.ToArray() : []]);
        Assert.Empty(Warnings);
        Assert.Equal(1, Read(whole[..^40]).TotalMeasure());
        Assert.Contains("no EOF", Warnings);
    }
}
