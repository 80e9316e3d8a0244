namespace MeshHub.Formats.OpenFoam;

/// <summary>The types of patches, and which of them each of Fluent's and CGNS's becomes.</summary>
internal sealed class PatchTypes(string[] choices, Mesh mesh) : ZoneTypes(OpenFoam, choices, mesh,
    ["patch", "wall", "symmetry", "symmetryPlane", "empty", "wedge", "cyclic", FaceZone])
{
    public override bool HoldsTwoSidedWalls => false;

    /// <summary>Whether a field must have the patch's type for its condition.</summary>
    public static bool IsConstraint(string type) => type is "symmetry" or "symmetryPlane" or "empty" or "wedge" or "processor" ||
        type.Contains("cyclic", StringComparison.OrdinalIgnoreCase);

    public override bool IsOpen(string type) => type == FaceZone;

    protected override (string Type, bool IsEqual) Translate(string type) => type switch
    {
        "wall" or "symmetry" => (type, true),
        "BCWall" or "BCWallViscous" => ("wall", true),
        "BCWallInviscid" or "BCWallViscousHeatFlux" or "BCWallViscousIsothermal" => ("wall", false),
        "BCSymmetryPlane" => ("symmetry", true),
        "BCAxisymmetricWedge" => ("wedge", true),
        "periodic" or "shadow" => ("cyclic", true),
        "interior" => (FaceZone, true),
        "fan" or "porous-jump" or "radiator" => (FaceZone, false),
        _ => ("patch", false),
    };
}
