// The meshes that the files here were written from. This uses only the API of release 1, which wrote some of them.

/// <summary>Three tetrahedra round an edge, their boundary, and groups and fields of every kind.</summary>
[Stage("solid", "A mesh for the formats that hold solids.")]
public sealed class SolidSource : ISource
{
    public Mesh Create(IStageContext context)
    {
        var solid = new MeshBuilder();
        solid.Points.AddRange([new(0, 0, 0), new(3, 0, 0), new(0, 3, 0), new(1, 1, -2), new(1, 1, 2)]);
        solid.Cells.AddRange(CellShape.Tetrahedron, [0, 1, 3, 4, 1, 2, 3, 4, 2, 0, 3, 4]);
        solid.Cells.AddRange(CellShape.Triangle, [0, 1, 4, 1, 2, 4, 2, 0, 4, 1, 0, 3, 2, 1, 3, 0, 2, 3]);
        solid.PointNumbers.AddRange([11, 12, 13, 20, 31]);
        solid.CellNumbers.AddRange([5, 6, 9, 101, 102, 103, 104, 105, 106]);
        solid.Groups.AddRange(
        [
            new("Größe 1", GroupKind.Cells, [0]) { Tag = 10, Dimension = 3, Role = "material" },
            new("rest (2/3)", GroupKind.Cells, [1, 2]) { Tag = 20, Dimension = 3 },
            new("near", GroupKind.Cells, [0, 1]) { Role = "locked" },
            new("upper wall", GroupKind.Cells, [3, 4, 5]) { Tag = 3, Dimension = 2 },
            new("lower wall", GroupKind.Cells, [6, 7, 8]) { Tag = 4, Dimension = 2 },
            new("two tips", GroupKind.Points, [3, 4]) { Tag = 7 },
        ]);
        FieldStep[] times = [new(Ramp.Of(5), Time: 0.5), new(Ramp.Of(5, 3), Time: 1.5, Index: 1)];
        solid.Fields.AddRange(
        [
            Field.Real("flow speed", FieldLocation.Point, Ramp.Of(15), components: 3),
            new("heat", FieldLocation.Point, 1, NumberType.Float64, times),
            Field.Real("mass", FieldLocation.Cell, Ramp.Of(9)) with { Rule = TransferRule.Extensive },
            Field.Labels("part", FieldLocation.Cell, [1, 2, 2, 0, 0, 0, 0, 0, 0]),
        ]);
        return solid.Build();
    }
}

/// <summary>Three quads with a hanging node, two lines and a vertex cell.</summary>
[Stage("sheet", "A mesh for surface formats and decks.")]
public sealed class SheetSource : ISource
{
    public Mesh Create(IStageContext context)
    {
        var sheet = new MeshBuilder();

        // The hanging node is off the middle of its edge, as after snapping, so only a note tells that it hangs.
        foreach ((double x, double y) in new[] { (0, 0), (2, 0), (4, 0), (2.25, 1), (4, 1), (0, 2), (2, 2), (4, 2) })
            sheet.AddPoint(new(x, y, 0));
        sheet.Cells.AddRange(CellShape.Quad, [0, 1, 6, 5, 1, 2, 4, 3, 3, 4, 7, 6]);
        sheet.Cells.AddRange(CellShape.Line, [2, 4, 4, 7]);
        sheet.Cells.Add(CellShape.Vertex, 5);
        sheet.PointNumbers.AddRange([11, 12, 13, 20, 21, 33, 32, 31]);
        sheet.CellNumbers.AddRange([7, 5, 6, 101, 102, 201]);
        sheet.Groups.AddRange(
        [
            new("Größe 1", GroupKind.Cells, [0]) { Tag = 10, Dimension = 2, Role = "material" },
            new("rest (2/3)", GroupKind.Cells, [1, 2]) { Tag = 20, Dimension = 2 },
            new("near", GroupKind.Cells, [0, 1]) { Role = "locked" },
            new("east edge", GroupKind.Cells, [3, 4]) { Tag = 3, Dimension = 1 },
            new("probe", GroupKind.Cells, [5]) { Tag = 4, Dimension = 0 },
            new("the seam", GroupKind.Points, [1, 3, 6]),
            new("way in", GroupKind.Sides, [0]) { Sides = [3] },
        ]);
        sheet.Fields.AddRange(
        [
            Field.Real("flow speed", FieldLocation.Point, Ramp.Of(24), components: 3),
            Field.Real("charge", FieldLocation.Point, Ramp.Of(8)) with { Rule = TransferRule.Label },
        ]);
        var hanging = new ParentageBuilder();
        hanging.Add(3, [1, 6]);
        return sheet.Build() with { Hanging = hanging.Build() };
    }
}

/// <summary>A wedge with a pyramid on one side, and a periodic link between the wedge's ends.</summary>
[Stage("hut", "A mesh for the notes on pyramids, wedges and links.")]
public sealed class HutSource : ISource
{
    public Mesh Create(IStageContext context)
    {
        var hut = new MeshBuilder();
        hut.Points.AddRange([new(0, 0, 0), new(2, 0, 0), new(0, 2, 0), new(0, 0, 2), new(2, 0, 2), new(0, 2, 2), new(1, -3, 1)]);
        hut.Cells.Add(CellShape.Pyramid, 0, 1, 4, 3, 6);
        hut.Cells.Add(CellShape.Wedge, 0, 1, 2, 3, 4, 5);
        hut.Groups.Add(new("the porch", GroupKind.Cells, [0]) { Tag = 5, Dimension = 3 });
        return hut.Build() with
        {
            Periodic = [new(2, 2, 1, [3, 4, 5], [0, 1, 2], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 2, 0, 0, 0, 1])],
        };
    }
}

internal static class Ramp
{
    public static double[] Of(int count, double first = 1) => [.. Enumerable.Range(0, count).Select(i => first + (i / 4.0))];
}
