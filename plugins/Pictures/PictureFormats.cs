namespace MeshHub.Plugins.Pictures;

/// <summary>What all pictures share: they take any mesh as it is, and check their options before the run starts.</summary>
public abstract class PictureFormat : IMeshWriter
{
    internal static readonly FormatCapabilities AnyMesh = new(Enum.GetValues<CellShape>(), MeshParts.All) { IsView = true };

    private readonly PictureOptions options;
    private readonly Look look;

    private protected PictureFormat(string name, PictureOptions options) => (this.options, look) = (options, new(name, options));

    public FormatCapabilities Capabilities => AnyMesh;

    public void Write(Mesh mesh, OutputFile file) => Write(new Scene(mesh, options, look, file.Warn), file);

    private protected abstract void Write(Scene scene, OutputFile file);
}

/// <summary>A picture in pixels.</summary>
[Format("png", "A PNG image of the mesh", ".png")]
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
[Format("svg", "An SVG drawing of the mesh, which stays sharp at any size", ".svg")]
public sealed class SvgFormat(PictureOptions options) : PictureFormat("svg", options)
{
    private protected override void Write(Scene scene, OutputFile file) => SvgWriter.Write(scene, file.Stream);
}
