using System.Globalization;

namespace MeshHub.Formats.OpenFoam;

/// <summary>The one layer of cells that a flat mesh stands for: its thickness, and the names of its empty patches.</summary>
internal sealed record Layer(double Thickness, string Back, string Front)
{
    /// <summary>Its key in the metadata.</summary>
    public const string Key = "openfoam.layer";

    /// <summary>
    /// The layer that a mesh was read from. Failing that, the thickness is a round number between a hundredth and a tenth of the
    /// mesh's size; only totals such as forces depend on it.
    /// </summary>
    public static Layer Of(Mesh flat) =>
        flat.Metadata.GetValueOrDefault(Key)?.Split(' ') is [var number, var back, var front] &&
        double.TryParse(number, CultureInfo.InvariantCulture, out double thickness) && thickness > 0 && double.IsFinite(thickness)
            ? new(thickness, back, front)
            : new(Math.Pow(10, Math.Floor(Math.Log10(flat.WholeBounds().Diagonal)) - 1), "frontAndBack", "frontAndBack");

    public string ToText() => FormattableString.Invariant($"{Thickness:R} {Back} {Front}");
}
