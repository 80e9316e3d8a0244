using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>A corner, curve, surface or solid as Gmsh describes it.</summary>
/// <param name="Dimension">0 to 3.</param>
/// <param name="Tag">Gmsh's number for it, within its dimension.</param>
/// <param name="Name">Its label in the file, after those of the assemblies that hold it; often empty.</param>
/// <param name="Kind">"Plane", "Circle" and so on.</param>
/// <param name="Bounds">A box around it.</param>
/// <param name="Range">The least and the greatest parameters.</param>
/// <param name="Boundary">The tags of the entities one dimension down that bound it.</param>
internal sealed record CadEntity(int Dimension, int Tag, string Name, string Kind, Box Bounds, UV[] Range, int[] Boundary)
{
    public string Noun => Dimension switch { 0 => "corner", 1 => "curve", 2 => "surface", _ => "solid" };

    public static CadEntity[] ReadAll(Channel from)
    {
        var entities = new CadEntity[from.Take<int>()];
        for (int i = 0; i < entities.Length; i++)
        {
            entities[i] = new(from.Take<int>(), from.Take<int>(), from.TakeText(), from.TakeText(),
                from.TakeAll<Box>()[0], from.TakeAll<UV>(), from.TakeAll<int>());
        }
        return entities;
    }
}
