namespace MeshHub.Formats.TetGen;

/// <summary>The files of one mesh, of which the user may have given any. Each may be gzipped.</summary>
internal sealed class FileSet(InputFile given) : IDisposable
{
    private readonly List<InputFile> opened = [];

    public InputFile Given => given;

    /// <summary>The name that the files share, and which of them a path is: the .node file, unless it says otherwise.</summary>
    public static (string Stem, string Extension) Split(string path)
    {
        string name = Path.GetFileName(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);
        string extension = Path.GetExtension(name).ToLowerInvariant();
        return (Path.GetFileNameWithoutExtension(name), extension is ".ele" or ".face" or ".edge" ? extension : ".node");
    }

    /// <summary>The file with that extension, or null.</summary>
    public InputFile? Find(string extension)
    {
        (string stem, string own) = Split(given.Name);
        if (extension == own)
            return given;
        string[] names = [stem + extension, stem + extension + ".gz", stem + extension.ToUpperInvariant()];
        if (Array.Find(names, name => File.Exists(given.CompanionPath(name))) is not { } found)
            return null;
        opened.Add(given.OpenCompanion(found));
        return opened[^1];
    }

    public void Dispose() => opened.ForEach(file => file.Dispose());
}
