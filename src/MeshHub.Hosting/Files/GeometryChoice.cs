namespace MeshHub.Hosting;

/// <summary>Decides which adapter opens the value of <c>--geometry</c>: by its extension, else by its first word.</summary>
internal static class GeometryChoice
{
    /// <summary>The adapter, or null; and whether the source is the path of a file.</summary>
    public static (Component? Adapter, bool IsFile) For(PluginCatalog catalog, string source)
    {
        Component? With(string key) =>
            catalog.All(ComponentKind.Geometry).FirstOrDefault(adapter => adapter.Keys.Contains(key));

        if (With(FormatChoice.Extension(source)) is { } byExtension)
            return (byExtension, true);
        string word = string.Concat(source.TrimStart().TakeWhile(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_'));
        return With(word.ToLowerInvariant()) is { } byWord ? (byWord, false) : (null, true);
    }
}
