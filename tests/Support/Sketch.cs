using System.Globalization;
using System.Text;

namespace MeshHub.Tests;

/// <summary>Writes small DXF drawings tag by tag, without the product's writer.</summary>
public sealed class Sketch
{
    private readonly StringBuilder preamble = new(), blocks = new(), entities = new();

    public string Layer { get; set; } = "0";

    /// <summary>A section before the blocks, as codes and values in turn.</summary>
    public Sketch Section(string name, params object[] tags) => Append(preamble, [0, "SECTION", 2, name, .. tags, 0, "ENDSEC"]);

    public Sketch Entity(string type, params object[] tags) => Append(entities, [0, type, 8, Layer, .. tags]);

    public Sketch On(string layer)
    {
        Layer = layer;
        return this;
    }

    public Sketch Line(double x0, double y0, double x1, double y1) => Entity("LINE", 10, x0, 20, y0, 11, x1, 21, y1);

    public Sketch Circle(double x, double y, double radius) => Entity("CIRCLE", 10, x, 20, y, 40, radius);

    public Sketch Arc(double x, double y, double radius, double from, double to) =>
        Entity("ARC", 10, x, 20, y, 40, radius, 50, from, 51, to);

    /// <summary>A closed polyline through x, y, x, y and so on.</summary>
    public Sketch Polygon(params double[] xy) =>
        Entity("LWPOLYLINE", [70, 1, .. xy.SelectMany((value, i) => new object[] { i % 2 == 0 ? 10 : 20, value })]);

    public Sketch Rectangle(double x0, double y0, double x1, double y1) => Polygon(x0, y0, x1, y0, x1, y1, x0, y1);

    public Sketch Block(string name, Sketch content)
    {
        Append(blocks, [0, "BLOCK", 2, name]);
        blocks.Append(content.entities);
        return Append(blocks, [0, "ENDBLK"]);
    }

    public override string ToString() =>
        $"{preamble}0\nSECTION\n2\nBLOCKS\n{blocks}0\nENDSEC\n0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n";

    private Sketch Append(StringBuilder text, object[] tags)
    {
        foreach (object tag in tags)
            text.Append(CultureInfo.InvariantCulture, $"{tag}\n");
        return this;
    }
}
