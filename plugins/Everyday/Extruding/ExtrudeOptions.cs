namespace MeshHub.Plugins.Everyday;

/// <summary>What the two ends of an extrusion are to a solver.</summary>
public enum EndKind
{
    Plain,
    Empty,
    Wedge,
    Periodic,
}

/// <summary>The options of <c>extrude</c>.</summary>
public sealed record ExtrudeOptions
{
    [Option("Extrude by this vector.")]
    public Vec3? Along { get; init; }

    [Option("Extrude this far along the normals. A negative distance goes against them.")]
    public double? Thickness { get; init; }

    [Option("Revolve by this many degrees, anticlockwise as seen from the tip of --axis. A full turn makes a closed ring.",
        Min = -360, Max = 360)]
    public double? Rotate { get; init; }

    [Option("Rotate about an axis with this direction.", Needs = "rotate")]
    public Vec3 Axis { get; init; } = new(0, 0, 1);

    [Option("Rotate about an axis through this point.", Needs = "rotate")]
    public Vec3 Center { get; init; }

    [Option("Extrude half of the way to each side of the mesh.")]
    public bool Symmetric { get; init; }

    [Option("Make this many layers. The default is one, or with --rotate one for every 15 degrees.", Min = 1,
        Max = Grading.MostLayers)]
    public int? Layers { get; init; }

    [Option("Make each layer this many times as high as the one before it. The default is 1.", Min = 1e-6, Max = 1e6)]
    public double? Ratio { get; init; }

    [Option("Give the first layer this height or angle. With --layers that sets the ratio, and without it the number of " +
        "layers.", Min = 0)]
    public double? First { get; init; }

    [Option("Make the two ends plain boundaries, OpenFOAM's empty or wedge patches, or a periodic pair.")]
    public EndKind Ends { get; init; }

    [Option("Give this name to the group of faces at the start.")]
    public string Back { get; init; } = "back";

    [Option("Give this name to the group of faces at the end. If it is the name of --back, both ends form one group.")]
    public string Front { get; init; } = "front";

    [Option("Keep the mesh, and extend it outwards from this group on its boundary. The option may be repeated.")]
    public string[] Group { get; init; } = [];

    [Option("Do not turn this field with --rotate, since its 3, 6 or 9 components are no vector or tensor. The option may be " +
        "repeated.", Needs = "rotate")]
    public string[] Leave { get; init; } = [];

    internal bool IsClosed => Rotate is 360 or -360;

    /// <summary>What is wrong with the combination, or null.</summary>
    internal string? Fault => this switch
    {
        _ when (Along is null ? 0 : 1) + (Thickness is null ? 0 : 1) + (Rotate is null ? 0 : 1) != 1 =>
            "give one of --along, --thickness and --rotate",
        { Along.LengthSquared: 0 } or { Thickness: 0 } or { Rotate: 0 } => "a distance or an angle of 0 makes flat cells",
        { Axis.LengthSquared: 0 } => "--axis needs a direction, and 0,0,0 has none",
        { Layers: not null, Ratio: not null, First: not null } => "give two of --layers, --ratio and --first at most",
        { Back: "" } or { Front: "" } => "a name cannot be empty",
        { Group: [_, ..] } and ({ Symmetric: true } or { IsClosed: true } or { Ends: not EndKind.Plain }) =>
            "--group extends the mesh to one side, so it goes with neither --symmetric, --ends nor a full turn",
        { IsClosed: true, Ends: not EndKind.Plain } => "a full turn has no ends",
        { Ends: EndKind.Empty, Rotate: not null } => "--ends empty needs parallel ends; a revolved case has --ends wedge",
        { Ends: EndKind.Wedge, Rotate: null } => "--ends wedge needs --rotate",
        { Ends: EndKind.Empty or EndKind.Wedge } and ({ Layers: > 1 } or { First: not null }) =>
            "a mesh between empty or wedge patches has one layer",
        { Ends: EndKind.Wedge or EndKind.Periodic } when Back == Front => "the two ends need different names",
        _ => null,
    };
}
