namespace MeshHub.Formats.Cgns;

/// <summary>
/// The type of boundary condition that a group's role stands for. Readers of CFD formats set the role to their format's name and
/// its type: "cgns:BCWall", "openfoam:wall", "fluent:velocity-inlet".
/// </summary>
internal static class ConditionTypes
{
    // The simple and compound types of the SIDS. The library refuses a file with any other.
    private static readonly string[] Standard =
    [
        "BCAxisymmetricWedge", "BCDegenerateLine", "BCDegeneratePoint", "BCDirichlet", "BCExtrapolate", "BCFarfield", "BCGeneral",
        "BCInflow", "BCInflowSubsonic", "BCInflowSupersonic", "BCNeumann", "BCOutflow", "BCOutflowSubsonic",
        "BCOutflowSupersonic", "BCSymmetryPlane", "BCSymmetryPolar", "BCTunnelInflow", "BCTunnelOutflow", "BCWall",
        "BCWallInviscid", "BCWallViscous", "BCWallViscousHeatFlux", "BCWallViscousIsothermal",
    ];

    /// <summary>The type, or null where the standard has none.</summary>
    public static string? Of(string role) => role.Split(':', 2) switch
    {
        ["cgns", var type] when Standard.Contains(type) => type,
        [_, "wall"] => "BCWall",
        [_, "symmetry" or "symmetryPlane"] => "BCSymmetryPlane",
        [_, "wedge"] => "BCAxisymmetricWedge",
        [_, "axis"] => "BCDegenerateLine",
        [_, "velocity-inlet" or "pressure-inlet" or "mass-flow-inlet"] => "BCInflow",
        [_, "pressure-outlet" or "mass-flow-outlet" or "outflow"] => "BCOutflow",
        [_, "pressure-far-field"] => "BCFarfield",
        _ => null,
    };

    /// <summary>Whether a role is a solver's type that tells something, and that the standard lacks.</summary>
    public static bool IsLost(string role) => role.Contains(':') && role != "openfoam:patch" && Of(role) is null;

    /// <summary>Whether faces with a role can be a boundary, and are not merely named.</summary>
    public static bool MayBound(string role) =>
        role is not ("openfoam:faceZone" or "fluent:interior" or CellPartition.ElementTypeRole);
}
