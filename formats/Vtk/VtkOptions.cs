namespace MeshHub.Formats.Vtk;

/// <summary>Options for writing unstructured grids.</summary>
public record VtkOptions
{
    [Option("Write the corners of a linear wedge in this order: old for meshio and VTK up to 9.6, or new for VTK from 9.7 on.",
        OnlyForWriting = true)]
    public WedgeSense Wedges { get; init; }
}

/// <summary>Options for time series.</summary>
public sealed record PvdOptions : VtkOptions
{
    [Option("If the mesh changes from step to step, read the step nearest to this time. The default is the last step.",
        OnlyForReading = true)]
    public double? Time { get; init; }
}
