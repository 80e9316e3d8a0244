namespace MeshHub.Formats.Frd;

/// <summary>Reads blocks of nodal results into fields on the points of a connected mesh.</summary>
internal sealed class ResultReader(InputFile file, FrdInput input, NumberedMesh mesh, Dictionary<string, string> metadata)
{
    private const int MatrixKind = 4;
    private readonly ResultSeries series = new(file, "frd:value");

    /// <summary>Reads the block that starts with this line.</summary>
    public void Read(ReadOnlySpan<byte> header)
    {
        string name = "";
        try
        {
            var step = new ResultStep(input.Columns.Real(header.Cut(12, 12)), input.Columns.Integer(header.Cut(58, 5)));
            (Layout layout, int count) = (input.LayoutOf(header), input.CountOf(header));
            ReadOnlySpan<byte> line = input.Line(" -4"u8);
            name = TextDecoding.Decode(line.Cut(5, 8));
            bool byMaterial = input.Columns.Integer(line.Cut(18, 5)) > 1;
            Component[] components = ReadComponents(input.Columns.Integer(line.Cut(13, 5)));
            if (byMaterial)
                SkipByMaterial(name, layout);
            else if (!IsCutOff(layout, count, components.Length))
                ReadValues(name, step, components, layout, count);
            else
                SkipRest(name);
        }
        catch (MeshHubException) when (input.Scanner.Remaining == 0)
        {
            SkipRest(name);
        }
    }

    public void AddFields() => series.AddFields(mesh.Builder.Fields);

    // A component that the postprocessor is to work out, such as the length ALL, has no data.
    private Component[] ReadComponents(int count)
    {
        List<Component> components = [];
        for (int left = input.Scanner.CheckCount(count, 6, "components"); left > 0; left--)
        {
            ReadOnlySpan<byte> line = input.Line(" -5"u8);
            if (input.Columns.Integer(line.Cut(33, 5)) != 1)
            {
                components.Add(new(TextDecoding.Decode(line.Cut(5, 8)), input.Columns.Integer(line.Cut(18, 5)),
                    input.Columns.Integer(line.Cut(23, 5)), input.Columns.Integer(line.Cut(28, 5))));
            }
        }
        return components.Count > 0 ? [.. components] : throw input.Scanner.Error("the block has no component with data");
    }

    private void ReadValues(string name, ResultStep step, Component[] components, Layout layout, int count)
    {
        int[] places = Places(components);
        int width = places.Length, strangers = 0;
        double[] values = series.Allocate(mesh.Builder.Points.Count, width);
        input.ReadNodes(layout, count, width, (node, given) =>
        {
            int point = mesh.Points[node];
            strangers += point < 0 ? 1 : 0;
            for (int k = 0; k < width && point >= 0; k++)
                values[(point * width) + places[k]] = given[k];
        });
        if (strangers > 0)
            mesh.Losses.Lose("skipped results at nodes that are not in the mesh", name, strangers);
        name = name.Length > 0 ? name : components[0].Name.Length > 0 ? components[0].Name : "result";
        series.Add(name, FieldLocation.Point, width, layout == Layout.Singles ? NumberType.Float32 : NumberType.Float64, step,
            values);
        metadata.TryAdd($"frd.components.{name}", string.Join(' ', Arrays.Invert(places, width).Select(k => components[k].Name)));
    }

    // Each component of a symmetric tensor names its row and column. The mesh has xx, yy, zz, xy, yz, xz.
    private static int[] Places(Component[] components)
    {
        int[] places = Array.ConvertAll(components, component => component switch
        {
            not { Kind: MatrixKind, Row: >= 1 and <= 3, Column: >= 1 and <= 3 } => -1,
            _ when component.Row == component.Column => component.Row - 1,
            _ => (component.Row + component.Column) switch { 3 => 3, 5 => 4, _ => 5 },
        });
        return places.Order().SequenceEqual([0, 1, 2, 3, 4, 5]) ? places : Arrays.Sequence(components.Length);
    }

    private bool IsCutOff(Layout layout, int count, int components) =>
        count * (4 + (components * (layout == Layout.Singles ? 4.0 : 8.0))) > input.Scanner.Remaining;

    // A job that was stopped leaves half a block, and the steps before it are what its user wants to see.
    private void SkipRest(string name)
    {
        input.Scanner.Position += input.Scanner.Remaining;
        mesh.Losses.Lose("skipped the results in which the file ends", name.Length > 0 ? name : "a header");
    }

    private void SkipByMaterial(string name, Layout layout)
    {
        if (layout >= Layout.Singles)
            throw input.Scanner.Error($"'{TextDecoding.Excerpt(name)}' has binary values for each material, which are not read");
        while (input.Scanner.Remaining > 0 && !input.Scanner.ReadLine().StartsWith(" -3"u8))
        {
        }
        mesh.Losses.Lose("skipped results that have a value for each material or element at a node", name);
    }

    private sealed record Component(string Name, int Kind, int Row, int Column);
}
