namespace MeshHub.Formats.Medit;

/// <summary>Medit meshes, with their fields in a solution file of the same name.</summary>
[Format("medit", "Medit (Mmg, FreeFEM), text and binary; fields are in a .sol beside it", ".mesh .meshb")]
public sealed class MeditFormat : IMeshReader, IMeshWriter
{
    /// <inheritdoc/>
    public FormatCapabilities Capabilities => new(
        (CellShape[])
        [
            CellShape.Line, CellShape.Triangle, CellShape.Quad,
            CellShape.Tetrahedron, CellShape.Pyramid, CellShape.Wedge, CellShape.Hexahedron,
        ],
        MeshParts.CellGroups | MeshParts.PointGroups | MeshParts.OverlappingGroups | MeshParts.GroupNames | MeshParts.GroupTags |
        MeshParts.PointFields | MeshParts.CellFields | MeshParts.UnusedPoints)
    {
        MaxOrder = 2,
        HoldsType = type => Keywords.OfCells(type) is not null,
    };

    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => MeditInput.Recognizes(file.Head);

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        var reader = new MeshReader(file);
        Mesh mesh = reader.Read();
        if (reader.HasSolution)
            return new SolutionReader(file, mesh, withinMesh: true).Read();
        if (Sibling(file, ".sol") is not { } name)
            return mesh;
        try
        {
            using InputFile solution = file.OpenCompanion(name);
            return new SolutionReader(solution, mesh).Read();
        }
        catch (MeshHubException error)
        {
            // Nobody asked for this file, and it may be left over from another mesh.
            file.Warn($"the solution beside it is skipped: {error.Message}");
            return mesh;
        }
    }

    /// <inheritdoc/>
    public void Write(Mesh mesh, OutputFile file)
    {
        // Other programs go by the extension alone.
        bool binary = file.Binary ?? file.Name.EndsWith(".meshb", StringComparison.OrdinalIgnoreCase);
        if (file.Name.EndsWith(binary ? ".mesh" : ".meshb", StringComparison.OrdinalIgnoreCase))
            file.Lose(
                $"other programs read {(binary ? "binary Medit only from a .meshb" : "Medit text only from a .mesh")} file");
        int dimension = mesh.Dimension < 3 && mesh.Points.All(point => point.Z == 0) ? 2 : 3;
        var writer = new MeshWriter(mesh, file);
        writer.Write(new(file.Stream, binary, dimension, writer.RowBytes));

        string solution = Path.GetFileNameWithoutExtension(file.Name) + (binary ? ".solb" : ".sol");
        Field[] fields = [.. mesh.Fields.Where(field => field != writer.ReferenceField)];
        if (fields.Length > 0 && file.Name == "-")
        {
            file.Lose($"fields need a second file: dropped {string.Join(", ", fields.Select(field => $"'{field.Name}'"))}");
        }
        else if (fields.Length > 0)
        {
            new SolutionWriter(mesh, fields, dimension, file).Write(solution, binary);
        }
        else if (file.Name != "-" && File.Exists(Path.Combine(Path.GetDirectoryName(file.Name) ?? "", solution)))
        {
            file.Warn($"the mesh has no fields, but an older {solution} lies beside it, which Mmg and MeshHub will read with it");
        }
    }

    /// <summary>The name of the file beside this one that has the extension or its binary form, its own form first.</summary>
    internal static string? Sibling(InputFile file, string extension)
    {
        string own = file.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file.Name[..^3] : file.Name;
        string text = Path.GetFileNameWithoutExtension(own) + extension, binary = text + "b";
        string[] names = MeditInput.IsBinary(file.Head) ? [binary, text] : [text, binary];
        return names.Concat(names.Select(name => name + ".gz")).FirstOrDefault(name => File.Exists(file.CompanionPath(name)));
    }
}

/// <summary>A solution file as the input, for which the mesh of the same name is read too.</summary>
[Format("medit-sol", "A Medit solution file, which is read together with the .mesh file of the same name", ".sol .solb")]
public sealed class SolutionFormat : IMeshReader
{
    /// <inheritdoc/>
    public bool Recognizes(InputFile file) => false;

    /// <inheritdoc/>
    public Mesh Read(InputFile file)
    {
        using InputFile mesh = file.OpenCompanion(MeditFormat.Sibling(file, ".mesh")
            ?? throw file.Error("a solution needs a .mesh or .meshb file of the same name beside it"));
        return new SolutionReader(file, new MeshReader(mesh).Read()).Read();
    }
}
