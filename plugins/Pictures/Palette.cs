using System.Numerics;

namespace MeshHub.Plugins.Pictures;

/// <summary>The colours, as red, green and blue from 0 to 255.</summary>
internal static class Palette
{
    public static readonly Vector3 Ink = Of(0x1F2933), Paper = Of(0xFFFFFF), Plain = Of(0xBCD0E4), Missing = Of(0xD4D4D4);

    /// <summary>From dark to light, so that it reads in grey and with any colour vision.</summary>
    public static readonly Vector3[] Values = Ramp(0x46247A, 0x3D559C, 0x2A83A0, 0x24AC8C, 0x7FD05A, 0xF8E53A);

    /// <summary>From red for poor cells to a calm blue for good ones.</summary>
    public static readonly Vector3[] Quality = Ramp(0xB2182B, 0xE8603C, 0xFBB866, 0xF7F0B5, 0xA9D6E5, 0x5B9BD0);

    private static readonly int[] Categories =
        [0x86B4E0, 0xF4B06A, 0x8FCF9B, 0xEC8F94, 0xB9A2DB, 0x74CCCB, 0xE8D572, 0xE7A6CF, 0xBFA288, 0xB5CC6A, 0x8E9BD9, 0xA3B1B8];

    /// <summary>The colour of a group. After a dozen, the hues come again in another shade.</summary>
    public static Vector3 Category(int index) =>
        Of(Categories[index % Categories.Length]) * (1 - (0.2f * (index / Categories.Length % 3)));

    /// <summary>A deeper shade, for thin lines that must stand out against faces.</summary>
    public static Vector3 Deepened(Vector3 color) => color * color / 255 * 0.92f;

    public static string Hex(Vector3 color) => $"#{Byte(color.X):x2}{Byte(color.Y):x2}{Byte(color.Z):x2}";

    public static byte Byte(float channel) => (byte)Math.Clamp(channel + 0.5f, 0, 255);

    private static Vector3 Of(int rgb) => new(rgb >> 16, (rgb >> 8) & 255, rgb & 255);

    private static Vector3[] Ramp(params int[] stops) => [.. Enumerable.Range(0, Coloring.Levels).Select(level =>
    {
        float at = level * (stops.Length - 1f) / (Coloring.Levels - 1);
        int below = Math.Min((int)at, stops.Length - 2);
        return Vector3.Lerp(Of(stops[below]), Of(stops[below + 1]), at - below);
    })];
}
