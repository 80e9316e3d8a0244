namespace MeshHub.Formats.Vtk;

/// <summary>Reads the files that a series or tree names. A warning that many of them give is passed on only once.</summary>
internal sealed class ListedFiles(XmlFile list, Nesting kind)
{
    private readonly HashSet<string> warned = [];

    /// <summary>The file of an entry, or null if it has none.</summary>
    public string? NameOf(Element entry) => entry["file"] is { } name && name.Contains('\0')
        ? throw list.Error(entry, "the name of a file holds a zero byte")
        : entry["file"];

    public string FullPath(string name) => Path.GetFullPath(list.Input.CompanionPath(name));

    public Mesh Read(string name, bool isPart)
    {
        using InputFile opened = list.Input.OpenCompanion(name);
        using var file = new InputFile(opened.Name, opened.Rewind(), message =>
        {
            if (warned.Add(message[(message.IndexOf(": ", StringComparison.Ordinal) + 1)..]))
                list.Input.Warn(message);
        });
        Mesh mesh = VtkFile.Read(file, kind, isPart);
        return MeshStructure.FindFault(mesh) is { } fault ? throw file.Error(fault) : mesh;
    }
}
