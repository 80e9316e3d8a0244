namespace MeshHub.Hosting;

/// <summary>Decides which format a file has.</summary>
internal static class FormatChoice
{
    /// <summary>The extension that names the format, in lower case and before any ".gz".</summary>
    public static string Extension(string path) => Path.GetExtension(WithoutGzip(path)).ToLowerInvariant();

    public static string WithoutGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;

    /// <summary>
    /// The named format; else the only one with the extension; else the first that recognises the content; else the owner of
    /// the extension, whose error a damaged file then gets.
    /// </summary>
    public static Component ForReading(PluginCatalog catalog, InputFile file, string? name)
    {
        Component format = name is not null ? Able<IMeshReader>(catalog.Require(ComponentKind.Format, name), "read")
            : file.IsFolder ? ForFolder(catalog, file)
            : ForFile(catalog, file);
        if (format.IsFolder && (file.IsFolder || file.Length == 0))
            file.StandForFolder();
        return format;
    }

    public static Component ForWriting(PluginCatalog catalog, string path, string? name, string? place)
    {
        if (name is not null)
            return Able<IMeshWriter>(catalog.Require(ComponentKind.Format, name, place), "written");
        string extension = Extension(path);
        if (WithExtension(catalog, path) is [var first, ..] candidates)
        {
            Component chosen = candidates.FirstOrDefault(format => format.Is<IMeshWriter>()) ?? first;
            return chosen.SharedKeys.Contains(extension)
                ? throw new UsageException(
                    $"{Setting.Prefix(place)}{path}: {chosen.Title} only shares '{extension}'; write it with --to {chosen.Name}")
                : Able<IMeshWriter>(chosen, "written");
        }
        throw new UsageException(Setting.Prefix(place) + (extension.Length == 0
            ? $"{path}: there is no extension to tell the format by; name one with --to"
            : IsOnlyGeometry(catalog, path)
            ? $"{path}: MeshHub writes meshes and no CAD files; a CAD program can import the surface from .stl, .obj or .dxf"
            : $"{path}: no installed format has the extension '{extension}'" +
                (Spelling.Suggest(extension, catalog.All(ComponentKind.Format).SelectMany(format => format.Keys)) is [_, ..] near
                    ? near
                    : "; 'meshhub help formats' lists them")));
    }

    /// <summary>The format with that name, or else with that extension, whose dot may be left out.</summary>
    public static Component? Called(PluginCatalog catalog, string word) => catalog.Find(ComponentKind.Format, word) ??
        catalog.All(ComponentKind.Format).FirstOrDefault(format => format.OwnKeys.Contains("." + word.TrimStart('.')));

    /// <summary>Whether a geometry adapter has a file's extension, and no format does.</summary>
    public static bool IsOnlyGeometry(PluginCatalog catalog, string path) =>
        GeometryChoice.For(catalog, path) is (not null, IsFile: true) && WithExtension(catalog, path).Length == 0;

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

    private static Component ForFile(PluginCatalog catalog, InputFile file)
    {
        Component[] byExtension = WithExtension(catalog, file.Name);
        if (byExtension.Length == 1)
            return Able<IMeshReader>(byExtension[0], "read");
        return Recognize(byExtension.Length > 0 ? byExtension : catalog.All(ComponentKind.Format), file)
            ?? byExtension.FirstOrDefault(format => format.Is<IMeshReader>())
            ?? throw file.Error(file.Length == 0
                ? "the file is empty"
                : IsOnlyGeometry(catalog, file.Name)
                ? "this CAD file holds no mesh; --geometry keeps a mesh on it, and this makes one: " +
                    ShellWords.Join(["meshhub", "generate", file.Name, Path.ChangeExtension(WithoutGzip(file.Name), ".msh")])
                : "no installed format knows its extension or its content; name one with --from");
    }

    private static Component ForFolder(PluginCatalog catalog, InputFile folder)
    {
        folder.StandForFolder();
        Component[] formats = [.. catalog.All(ComponentKind.Format).Where(format => format.IsFolder)];
        return Recognize(formats, folder) ?? throw folder.Error("this is a folder, not a file" +
            (formats.Length > 0 ? $", and holds no mesh of {string.Join(" or ", formats.Select(format => format.Title))}" : ""));
    }

    // Owners come first, whatever the order of the plugins, so those that only share are not even loaded for an owner's file.
    private static Component[] WithExtension(PluginCatalog catalog, string path)
    {
        string extension = Extension(path);
        List<Component> owners = [], sharers = [];
        foreach (Component format in catalog.All(ComponentKind.Format))
        {
            if (format.Keys.Contains(extension))
                (format.SharedKeys.Contains(extension) ? sharers : owners).Add(format);
        }
        return [.. owners, .. sharers];
    }

    private static Component Able<T>(Component format, string verb) =>
        format.Is<T>() ? format : throw new UsageException($"{format.Title} cannot be {verb}");
}
