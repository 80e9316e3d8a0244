namespace MeshHub.Plugins.Refine;

/// <summary>Shows a mesh's history as a cell field.</summary>
internal static class LevelField
{
    public const string Name = "level";

    public static Mesh Write(Mesh mesh)
    {
        long[] levels =
            mesh.History is { } history ? Array.ConvertAll(history.Levels(), level => (long)level) : new long[mesh.Cells.Count];
        return mesh.WithField(Field.Labels(Name, FieldLocation.Cell, levels) with { Type = NumberType.Int32 });
    }
}
