namespace MeshHub.Formats.Vtk;

/// <summary>Options for writing unstructured grids.</summary>
public record VtkOptions
{
    [Option("The order of a linear wedge's corners: old for meshio and VTK up to 9.6, new for VTK from 9.7 on.")]
    public WedgeSense Wedges { get; init; }
}

/// <summary>Options for time series.</summary>
public sealed record PvdOptions : VtkOptions
{
    [Option("Where the mesh changes between steps, read that of the step nearest to this time, not that of the last.")]
    public double? Time { get; init; }
}
