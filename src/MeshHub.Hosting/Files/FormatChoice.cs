namespace MeshHub.Hosting;

/// <summary>Decides which format a file has.</summary>
internal static class FormatChoice
{
    /// <summary>The extension that names the format, in lower case and before any ".gz".</summary>
    public static string Extension(string path) => Path.GetExtension(WithoutGzip(path)).ToLowerInvariant();

    public static string WithoutGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    /// <summary>The named format; else the only one with the extension; else the first that recognises the content.</summary>
    public static Component ForReading(PluginCatalog catalog, InputFile file, string? name)
    {
        if (name is not null)
            return Able<IMeshReader>(catalog.Require(ComponentKind.Format, name), "read");
        Component[] byExtension = [.. WithExtension(catalog, file.Name)];
        if (byExtension.Length == 1)
            return Able<IMeshReader>(byExtension[0], "read");
        return Recognize(byExtension.Length > 0 ? byExtension : catalog.All(ComponentKind.Format), file)
            ?? byExtension.FirstOrDefault(format => format.Is<IMeshReader>())
            ?? throw file.Error(file.Length == 0
                ? "the file is empty"
                : "no installed format knows its extension or its content; name one with --from");
    }

    public static Component ForWriting(PluginCatalog catalog, string path, string? name, string? place)
    {
        if (name is not null)
            return Able<IMeshWriter>(catalog.Require(ComponentKind.Format, name, place), "written");
        if (WithExtension(catalog, path).ToArray() is [var first, ..] candidates)
            return Able<IMeshWriter>(candidates.FirstOrDefault(format => format.Is<IMeshWriter>()) ?? first, "written");
        string extension = Extension(path);
        throw new UsageException(Setting.Prefix(place) + (extension.Length == 0
            ? $"{path}: there is no extension to tell the format by; name one with --to"
            : $"{path}: no installed format has the extension '{extension}'" +
                Spelling.SuggestOrList(extension, catalog.All(ComponentKind.Format).SelectMany(format => format.Keys))));
    }

    /// <summary>The first of some formats that takes the content for its own.</summary>
    public static Component? Recognize(IEnumerable<Component> formats, InputFile file) => formats.FirstOrDefault(format =>
    {
        try
        {
            return format.Is<IMeshReader>() && format.Plugin.Guard(() => format.Create<IMeshReader>([]).Recognizes(file));
        }
        catch (MeshHubException)
        {
            // One broken plugin must not keep the others from being asked.
            return false;
        }
    });

    private static IEnumerable<Component> WithExtension(PluginCatalog catalog, string path) =>
        catalog.All(ComponentKind.Format).Where(format => format.Keys.Contains(Extension(path)));

    private static Component Able<T>(Component format, string verb) =>
        format.Is<T>() ? format : throw new UsageException($"{format.Title} cannot be {verb}");
}
