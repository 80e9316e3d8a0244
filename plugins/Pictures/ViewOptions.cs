namespace MeshHub.Plugins.Pictures;

/// <summary>The options that <c>png</c>, <c>svg</c> and <c>html</c> share. A page takes them as the state it starts in.</summary>
public record ViewOptions
{
    [Option("What the colours show: group, none, quality, a measure such as min-angle, a field, or a component such as u[2].")]
    public string Color { get; init; } = "group";

    [Option("The values at the two ends of the colour scale. By default the least and the greatest.")]
    public double[] Range { get; init; } = [];

    [Option("Make the colour scale logarithmic.")]
    public bool Log { get; init; }

    [Option("Remove the cells in front of a plane: x for the middle, z=0.3, or a normal and an offset, 1,1,0=0.5.")]
    public string? Cut { get; init; }

    [Option("The direction from the mesh towards the eye. By default face on if it is flat, else above a corner.")]
    public Vec3? View { get; init; }

    [Option("Show a part only: the cells around a point, 1,2,0; a point and a radius, 1,2,0:0.5; or a box, 0,0,0:1,2,1.")]
    public string? Zoom { get; init; }

    [Option("A line of text above the picture.")]
    public string? Title { get; init; }

    [Option("Leave out the edges of cells.")]
    public bool NoEdges { get; init; }
}

/// <summary>The options of <c>svg</c> and <c>png</c>.</summary>
public sealed record PictureOptions : ViewOptions
{
    [Option("The width in pixels.", Min = 100, Max = 4096)]
    public int Width { get; init; } = 1200;

    [Option("The height in pixels. By default, what the mesh needs.", Min = 100, Max = 4096)]
    public int? Height { get; init; }

    [Option("Leave out the legend and the axes.")]
    public bool NoLegend { get; init; }
}
