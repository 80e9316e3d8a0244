using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>A corner, curve, surface or solid as Gmsh describes it.</summary>
/// <param name="Dimension">0 to 3.</param>
/// <param name="Tag">Gmsh's number for it, within its dimension.</param>
/// <param name="Origin">The tag of the body in the file that it was cut from, or else its own.</param>
/// <param name="Name">Its label in the file, after those of the assemblies that hold it; often empty.</param>
/// <param name="Kind">"Plane", "Circle" and so on.</param>
/// <param name="Bounds">A box around it.</param>
/// <param name="Range">The least and the greatest parameters.</param>
/// <param name="Boundary">The tags of the entities one dimension down that bound it.</param>
internal sealed record CadEntity(
    int Dimension, int Tag, int Origin, string Name, string Kind, Box Bounds, UV[] Range, int[] Boundary)
{
    public string Noun => Dimension switch { 0 => "corner", 1 => "curve", 2 => "surface", _ => "solid" };

    /// <summary>The name that the designer gave it, or null.</summary>
    /// <remarks>
    /// Gmsh gives the whole path through the assembly, and from 4.15 the layer after it. OpenCASCADE makes up labels for
    /// shapes that had none.
    /// </remarks>
    public string? Label => Name.Split(" & & ")[0].Split('/', StringSplitOptions.TrimEntries).Skip(1).LastOrDefault(label =>
        label is not ("" or "NONE" or "SOLID" or "SHELL" or "FACE" or "COMPOUND" or "ASSEMBLY") &&
        !label.StartsWith("Open CASCADE", StringComparison.Ordinal) && !label.StartsWith("=>", StringComparison.Ordinal));

    public static CadEntity[] ReadAll(Channel from)
    {
        var entities = new CadEntity[from.Take<int>()];
        for (int i = 0; i < entities.Length; i++)
        {
            entities[i] = new(from.Take<int>(), from.Take<int>(), from.Take<int>(), from.TakeText(), from.TakeText(),
                from.TakeAll<Box>()[0], from.TakeAll<UV>(), from.TakeAll<int>());
        }
        return entities;
    }
}
