namespace MeshHub.Formats.Fluent;

/// <summary>The types of zones with their codes, and which of them each of OpenFOAM's and CGNS's becomes.</summary>
internal sealed class BoundaryTypes(string[] choices, Mesh mesh)
    : ZoneTypes(Fluent, choices, mesh, Codes.Select(pair => pair.Name).Concat([Fluid, Solid]))
{
    public const string Fluid = "fluid", Solid = "solid", Interior = "interior", Wall = "wall";
    public const string Periodic = "periodic", Shadow = "shadow";

    // Of several types with one code, the first is the usual one.
    private static readonly (string Name, int Code)[] Codes =
    [
        (Interior, 2), (Wall, 3), ("pressure-inlet", 4), ("inlet-vent", 4), ("intake-fan", 4), ("pressure-outlet", 5),
        ("exhaust-fan", 5), ("outlet-vent", 5), ("symmetry", 7), (Shadow, 8), ("pressure-far-field", 9), ("velocity-inlet", 10),
        (Periodic, 12), ("fan", 14), ("porous-jump", 14), ("radiator", 14), ("mass-flow-inlet", 20), ("mass-flow-outlet", 20),
        ("interface", 24), ("outflow", 36), ("axis", 37),
    ];

    public override bool HoldsTwoSidedWalls => true;

    /// <summary>The code of a type; that of a wall for one that has none.</summary>
    public static int CodeOf(string type) => Array.Find(Codes, pair => pair.Name == type) is { Code: > 0 } known ? known.Code : 3;

    public static string NameOf(int code) => Array.Find(Codes, pair => pair.Code == code).Name ?? Wall;

    public override bool IsOpen(string type) => CodeOf(type) is 2 or 14;

    protected override (string Type, bool IsEqual) Translate(string type) => type switch
    {
        "wall" or "BCWall" or "BCWallViscous" => (Wall, true),
        "symmetry" or "symmetryPlane" or "BCSymmetryPlane" => ("symmetry", true),
        "cyclic" => (Periodic, true),
        FaceZone => (Interior, true),
        "BCDegenerateLine" => ("axis", true),
        "BCFarfield" => ("pressure-far-field", true),
        "BCInflow" or "BCInflowSubsonic" or "BCInflowSupersonic" or "BCTunnelInflow" => ("velocity-inlet", false),
        "BCOutflow" or "BCOutflowSubsonic" or "BCOutflowSupersonic" or "BCTunnelOutflow" => ("pressure-outlet", false),
        "empty" or "wedge" or "BCAxisymmetricWedge" => ("symmetry", false),
        "cyclicAMI" or "cyclicACMI" => ("interface", false),
        _ => (Wall, false),
    };
}
