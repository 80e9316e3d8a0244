namespace MeshHub.Cli;

/// <summary><c>meshhub plugins new</c>.</summary>
internal static class PluginTemplates
{
    public static readonly string[] Kinds = ["strategy", "stage", "format", "geometry"];
}
