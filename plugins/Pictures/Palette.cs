using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>The colours of a scale, evenly spaced, and those for values beyond its ends.</summary>
internal sealed record Ramp(Vector3[] Stops, Vector3 Below, Vector3 Above)
{
    /// <summary>The colour at a place from 0 to 1.</summary>
    public Vector3 At(double place)
    {
        float at = (float)Math.Clamp(place, 0, 1) * (Stops.Length - 1);
        int below = Math.Min((int)at, Stops.Length - 2);
        return Vector3.Lerp(Stops[below], Stops[below + 1], at - below);
    }

    public Ramp Reversed() => new([.. Stops.Reverse()], Above, Below);
}

/// <summary>The colours, as red, green and blue from 0 to 255.</summary>
internal static class Palette
{
    /// <summary>After this many, the colours of categories come again.</summary>
    public const int CategoryCount = 36;

    public static readonly Vector3 Ink = Of(0x1F2933), Paper = Of(0xFFFFFF), Plain = Of(0xBCD0E4), Missing = Of(0xD4D4D4),
        NotPositive = Of(0xF2B3D5);

    /// <summary>From dark to light, so that it reads in grey and with any colour vision.</summary>
    public static readonly Ramp Values =
        new([.. new[] { 0x46247A, 0x3D559C, 0x2A83A0, 0x24AC8C, 0x7FD05A, 0xF8E53A }.Select(Of)], Of(0xB7C9F2), Of(0xE8502E));

    /// <summary>From red for poor cells to a calm blue for good ones. Worse than the range is loud, and better is pale.</summary>
    public static readonly Ramp Quality =
        new([.. new[] { 0xB2182B, 0xE8603C, 0xFBB866, 0xF7F0B5, 0xA9D6E5, 0x5B9BD0 }.Select(Of)], Of(0x7A1FA2), Of(0xBFE3C0));

    private static readonly int[] Categories =
        [0x86B4E0, 0xF4B06A, 0x8FCF9B, 0xEC8F94, 0xB9A2DB, 0x74CCCB, 0xE8D572, 0xE7A6CF, 0xBFA288, 0xB5CC6A, 0x8E9BD9, 0xA3B1B8];

    /// <summary>The colour of a group. After a dozen, the hues come again in another shade.</summary>
    public static Vector3 Category(int index) =>
        Of(Categories[index % Categories.Length]) * (1 - (0.2f * (index % CategoryCount / Categories.Length)));

    /// <summary>A deeper shade, for thin lines that must stand out against faces.</summary>
    public static Vector3 Deepened(Vector3 color) => color * color / 255 * 0.92f;

    /// <summary>
    /// The colour of an edge on a face in some light: light on a dark colour, and dark on a light one. The change between the
    /// two looks like a contour, so it comes high on the ramp of values, where most fields have few cells. So does renderer.js.
    /// </summary>
    public static Vector3 EdgeOn(Vector3 color, float light) => Vector3.Dot(color, new(0.299f, 0.587f, 0.114f)) < 140
        ? Vector3.Lerp(color * light, Paper, 0.55f)
        : Vector3.Lerp(color * light, new(10, 14, 20), 0.65f);

    /// <summary>
    /// A face whose edges are too close to see. A middle grey lightens dark colours and darkens light ones, as their edges do,
    /// and yet keeps the colours of a scale in order.
    /// </summary>
    public static Vector3 Tinted(Vector3 face) => Vector3.Lerp(face, new(132, 138, 148), 0.3f);

    public static string Hex(Vector3 color) => $"#{Byte(color.X):x2}{Byte(color.Y):x2}{Byte(color.Z):x2}";

    public static byte Byte(float channel) => (byte)Math.Clamp(channel + 0.5f, 0, 255);

    private static Vector3 Of(int rgb) => new(rgb >> 16, (rgb >> 8) & 255, rgb & 255);
}
