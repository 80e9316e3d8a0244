namespace MeshHub;

/// <summary>The <see cref="RemeshLimits"/>, with what only smoothing can be told.</summary>
public record SmoothingLimits : RemeshLimits
{
    /// <summary>Whether <see cref="BoundaryLayers"/> are smoothed like other cells, which evens out their heights.</summary>
    [Option("Smooth boundary layers too, which changes their heights.")]
    public bool MoveLayers { get; init; }
}
