using System.Globalization;
using System.Text;
using System.Xml.Linq;
using static MeshHub.Formats.Xdmf.XdmfDocument;

namespace MeshHub.Formats.Xdmf;

/// <summary>A uniform grid, with its place in a series in time if it has one.</summary>
internal sealed record Leaf(XElement Grid, GridShape Shape, double Time, int? Step);

/// <summary>
/// Reads XDMF 2 and 3. It finds the uniform grids in all collections, makes one mesh of those that have the same points
/// and cells (the steps of a series, or a mesh and its functions), and joins those meshes.
/// </summary>
internal sealed class XdmfReader(XdmfDocument xml, DataItems items)
{
    private readonly GridShapes shapes = new(xml, items);

    public static Mesh Read(InputFile file)
    {
        var xml = new XdmfDocument(file);
        using var items = new DataItems(xml);
        return new XdmfReader(xml, items).Read();
    }

    private Mesh Read()
    {
        List<Leaf> leaves = [.. xml.Children(xml.Root, "Domain").SelectMany(domain => Leaves(domain, 0))];
        if (leaves.Count == 0)
            throw xml.File.Error("there is no grid in it");
        var content = new GridContent(xml, items, TagNames(), leaves[0].Grid);
        return GridJoiner.Join([.. leaves.GroupBy(leaf => leaf.Shape).Select(same => content.Read(same.Key, [.. same]))],
            xml.File);
    }

    private List<Leaf> Leaves(XElement grid, int depth)
    {
        List<XElement> children = xml.Children(grid, "Grid");
        string type = grid.Name == "Domain" ? "TREE" : Choice(grid, children.Count > 0 ? "TREE" : "UNIFORM", "GridType");
        if (type == "SUBSET")
        {
            xml.File.Warn($"grid {Quote(Value(grid, "Name") ?? "")} is skipped, since it is a subset of another");
            return [];
        }
        if (type == "UNIFORM")
            return [new(grid, shapes.Of(grid), TimeOf(grid) ?? 0, null)];
        foreach (string kind in (string[])["Attribute", "Set", "Graph"])
        {
            foreach (XElement stray in grid.Name == "Domain" && kind != "Graph" ? [] : xml.Children(grid, kind))
                xml.Warn($"{kind} {Quote(Value(stray, "Name") ?? "")} is skipped, since it is not on a uniform grid");
        }
        depth = Deeper(grid, depth);
        return Choice(grid, "", "CollectionType") == "TEMPORAL"
            ? Series(grid, children, depth)
            : [.. children.SelectMany(child => Leaves(child, depth))];
    }

    // A mesh has one shape, so a series is read from its end for as long as that stays.
    private List<Leaf> Series(XElement collection, List<XElement> steps, int depth)
    {
        double[] listed = ListedTimes(collection, steps.Count);
        (XElement Grid, double? Time)[] timed =
            [.. steps.Select((grid, step) => (grid, TimeOf(grid) ?? (step < listed.Length ? listed[step] : null)))];

        // Steps are played in the order of their times, whatever that of the file.
        if (Array.TrueForAll(timed, step => step.Time is not null))
            timed = [.. timed.OrderBy(step => step.Time)];
        List<Leaf> leaves = [];
        GridShape[]? last = null;
        for (int step = steps.Count - 1; step >= 0; step--)
        {
            List<Leaf> parts = Leaves(timed[step].Grid, depth);
            if (!(last ??= [.. parts.Select(part => part.Shape)]).SequenceEqual(parts.Select(part => part.Shape)))
            {
                xml.File.Warn(
                    $"the mesh changes in time, so only the last {steps.Count - 1 - step} of {steps.Count} steps are read");
                break;
            }
            double? time = timed[step].Time;
            leaves.InsertRange(0, parts.Select(part => part with { Step = step, Time = time ?? TimeOf(part.Grid) ?? step }));
        }
        return leaves;
    }

    private double[] ListedTimes(XElement collection, int count)
    {
        if (xml.Children(collection, "Time") is not [var time, ..] || xml.Children(time, "DataItem") is not [var item, ..])
            return [];
        StoredNumbers numbers = items.Open(item);
        double[] values = numbers.ToReals(numbers.Length);
        return Choice(time, "", "TimeType", "Type") == "HYPERSLAB" && values is [var start, var stride, _]
            ? Array.ConvertAll(Arrays.Sequence(count), step => start + (step * stride))
            : values;
    }

    private double? TimeOf(XElement grid)
    {
        if (xml.Children(grid, "Time") is not [var time, ..])
            return null;
        if (Value(time, "Value") is not { } text)
            return Choice(time, "SINGLE", "TimeType", "Type") == "SINGLE" && ListedTimes(grid, 1) is [var only] ? only : null;
        return NumberText.TryParseReal(Encoding.UTF8.GetBytes(text), out double value) ? value
            : throw Error(time, $"{Quote(text)} is not a time");
    }

    // meshio's form: XML within the text of an Information element.
    private Dictionary<(int Dimension, long Tag), string> TagNames()
    {
        Dictionary<(int, long), string> names = [];
        foreach (string text in xml.Root.Descendants("Information").Select(Text)
            .Where(text => text.Contains("<map ", StringComparison.Ordinal)))
        {
            foreach (XElement map in XmlSource.Parse(text, xml.File).Descendants("map"))
            {
                if (int.TryParse(Value(map, "dim"), CultureInfo.InvariantCulture, out int dimension) &&
                    long.TryParse(map.Value, CultureInfo.InvariantCulture, out long tag))
                {
                    names.TryAdd((dimension, tag), map.Attribute("key")?.Value ?? "");
                }
            }
        }
        return names;
    }
}
