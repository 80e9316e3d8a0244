namespace MeshHub.Formats.VtkHdf;

/// <summary>A dataset's name cannot have a slash or be a dot, so in an array's name those are coded as in URLs.</summary>
internal static class ArrayNames
{
    public static string Encode(string name) => name == "." ? "%2E" : name
        .Replace("%2", "%252", StringComparison.Ordinal).Replace("/", "%2F", StringComparison.Ordinal);

    public static string Decode(string name) => name == "%2E" ? "." : name
        .Replace("%2F", "/", StringComparison.Ordinal).Replace("%252", "%2", StringComparison.Ordinal);
}
