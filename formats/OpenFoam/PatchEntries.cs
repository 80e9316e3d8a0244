using System.Text;

namespace MeshHub.Formats.OpenFoam;

/// <summary>
/// Keeps what a patch's dictionary says beyond its faces, such as neighbourPatch, as text in the metadata of the mesh.
/// </summary>
internal static class PatchEntries
{
    /// <summary>The entries as one dictionary, with the type that they go with; null if there are none.</summary>
    public static string? ToText(string type, List<(string Key, string Value)> entries)
    {
        string own = string.Concat(entries.Where(entry => !IsOfFaces(entry.Key))
            .Select(entry => $" {entry.Key} {Closed(entry.Value)}{(entry.Key[0] == '#' ? "\n" : "")}"));
        return own.Length > 0 ? $"{{ type {type};{own} }}" : null;
    }

    /// <summary>
    /// The entries that were read with a group, if it still has that type. Metadata can come from any file, so it is parsed
    /// again, and what would have OpenFOAM run code or read files is left out. So are values for each face.
    /// </summary>
    public static List<(string Key, string Value)> Of(Mesh mesh, Group group, string type, OutputFile file)
    {
        if (!mesh.Metadata.TryGetValue(OpenFoamFormat.PatchKey + group.Label, out string? text))
            return [];
        List<(string Key, string Value)> entries;
        try
        {
            using var content = new InputFile("", new MemoryStream(Encoding.UTF8.GetBytes(text)), _ => { });
            entries = new FoamInput(content).ReadDictionary();
        }
        catch (MeshHubException)
        {
            file.Lose($"dropped the entries of patch '{group.Label}', which are malformed");
            return [];
        }
        if (!entries.Contains(("type", type)))
            return [];
        entries.RemoveAll(entry => IsOfFaces(entry.Key));
        List<(string Key, string Value)> unfit = entries.FindAll(entry => entry.Key == "libs" ||
            (entry.Key + entry.Value).AsSpan().ContainsAny("#$\\") ||
            entry.Value.Contains("nonuniform", StringComparison.Ordinal));
        if (unfit.Count > 0)
        {
            file.Lose($"dropped the entries of patch '{group.Label}' that are directives, macros or values for each face: " +
                Listing.Of(unfit.Select(entry => TextDecoding.Excerpt(entry.Key))));
        }
        return [.. entries.Except(unfit)];
    }

    /// <summary>A value with the semicolon that all but a dictionary need.</summary>
    public static string Closed(string value) => value.StartsWith('{') ? value : value + ";";

    private static bool IsOfFaces(string key) => key is "type" or "nFaces" or "startFace";
}
