namespace MeshHub.Formats.Dxf;

/// <summary>The options for reading a drawing as a mesh.</summary>
public sealed record DxfOptions
{
    /// <summary>The greatest distance between a curve and its line cells.</summary>
    [Option("Greatest distance of a line cell from its curve. By default lengths are kept within 0.1%", Min = 1e-30)]
    public double? Tolerance { get; init; }

    /// <summary>The layers to read; empty for all.</summary>
    [Option("Read only these layers")]
    public string[] Layers { get; init; } = [];
}

/// <summary>The options for using a drawing as the geometry.</summary>
public sealed record DxfGeometryOptions
{
    /// <summary>The widest gap in an outline that is closed.</summary>
    [Option("Widest gap in an outline that is closed, in drawing units. By default a thousandth of the diagonal", Min = 0)]
    public double? Gap { get; init; }

    /// <summary>The layers that hold the outline; empty for all that do not look like annotation.</summary>
    [Option("The layers that hold the outline. By default all but hidden, dashed and annotation layers")]
    public string[] Layers { get; init; } = [];

    /// <summary>Whether <c>generate</c> meshes the holes too.</summary>
    [Option("Mesh every enclosed area, so that inner outlines are interfaces and not holes")]
    public bool FillHoles { get; init; }
}
