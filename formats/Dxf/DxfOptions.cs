namespace MeshHub.Formats.Dxf;

/// <summary>The options for reading a drawing as a mesh.</summary>
public sealed record DxfOptions
{
    /// <summary>The greatest distance between a curve and its line cells.</summary>
    [Option("Read curves as straight line cells that are at most this far from them. By default, the lines are within 0.1% as " +
        "long as the curve.", Min = 1e-30, OnlyForReading = true)]
    public double? Tolerance { get; init; }

    /// <summary>The layers to read; empty for all.</summary>
    [Option("Read only this layer. The option may be repeated.", OnlyForReading = true)]
    public string[] Layers { get; init; } = [];
}

/// <summary>The options for using a drawing as the geometry.</summary>
public sealed record DxfGeometryOptions
{
    /// <summary>The widest gap in an outline that is closed.</summary>
    [Option("Close gaps in an outline up to this width, in drawing units. The default is a thousandth of the drawing's " +
        "diagonal.", Min = 0)]
    public double? Gap { get; init; }

    /// <summary>The layers that hold the outline; empty for all that do not look like annotation.</summary>
    [Option("Take the outline from this layer. The option may be repeated. By default, all but hidden, dashed and annotation " +
        "layers are taken.")]
    public string[] Layers { get; init; } = [];

    /// <summary>Whether <c>generate</c> meshes the holes too.</summary>
    [Option("Mesh every enclosed area, so that inner outlines are interfaces and not holes.")]
    public bool FillHoles { get; init; }
}
