namespace MeshHub.Plugins.Pictures;

/// <summary>The options of <c>svg</c> and <c>png</c>.</summary>
public sealed record PictureOptions
{
    [Option("What the colours show: group, none, quality, a measure such as min-angle, a field, or a component such as u[2].")]
    public string Color { get; init; } = "group";

    [Option("The values at the two ends of the colour scale. By default the least and the greatest.")]
    public double[] Range { get; init; } = [];

    [Option("Remove the cells in front of a plane: x for the middle, z=0.3, or a normal and an offset, 1,1,0=0.5.")]
    public string? Cut { get; init; }

    [Option("The direction from the mesh towards the eye. By default face on if it is flat, else above a corner.")]
    public Vec3? View { get; init; }

    [Option("The width in pixels.", Min = 100, Max = 4096)]
    public int Width { get; init; } = 1200;

    [Option("The height in pixels. By default, what the mesh needs.", Min = 100, Max = 4096)]
    public int? Height { get; init; }

    [Option("A line of text above the picture.")]
    public string? Title { get; init; }

    [Option("Leave out the edges of cells.")]
    public bool NoEdges { get; init; }

    [Option("Leave out the legend and the axes.")]
    public bool NoLegend { get; init; }
}

/// <summary>What all pictures share: they take any mesh as it is, and check their options before the run starts.</summary>
public abstract class PictureFormat : IMeshWriter
{
    internal static readonly FormatCapabilities AnyMesh = new(Enum.GetValues<CellShape>(), MeshParts.All) { IsView = true };

    private readonly PictureOptions options;
    private readonly CutPlane? cut;

    private protected PictureFormat(string name, PictureOptions options)
    {
        if (options.Range is not [] && !(options.Range is [var low, var high] && low < high))
            throw new UsageException($"--{name}-range: expected LOW,HIGH with LOW less than HIGH");
        if (options.View?.Length == 0)
            throw new UsageException($"--{name}-view: needs a direction, and 0,0,0 has none");
        this.options = options;
        cut = options.Cut is null ? null : CutPlane.Parse(options.Cut)
            ?? throw new UsageException($"--{name}-cut: expected a plane such as x, z=0.3 or 1,1,0=0.5, found '{options.Cut}'");
    }

    public FormatCapabilities Capabilities => AnyMesh;

    public void Write(Mesh mesh, OutputFile file) => Write(new Scene(mesh, options, cut), file);

    private protected abstract void Write(Scene scene, OutputFile file);
}

/// <summary>A picture in pixels.</summary>
[Format("png", "A picture of the mesh, in pixels", ".png")]
public sealed class PngFormat(PictureOptions options) : PictureFormat("png", options)
{
    private protected override void Write(Scene scene, OutputFile file)
    {
        Bitmap bitmap = Shading.Render(scene);
        scene.Legend.Strokes.ForEach(bitmap.Draw);
        scene.Legend.Swatches.ForEach(bitmap.Draw);
        if (!Lettering.TryDraw(bitmap, scene.Legend.Labels))
            file.Lose("no font is installed, so the legend has no text; install one, such as DejaVu Sans, or write SVG");
        bitmap.WritePng(file.Stream);
    }
}

/// <summary>A picture in vectors.</summary>
[Format("svg", "A picture of the mesh, in vectors", ".svg")]
public sealed class SvgFormat(PictureOptions options) : PictureFormat("svg", options)
{
    private protected override void Write(Scene scene, OutputFile file) => SvgWriter.Write(scene, file.Stream);
}
