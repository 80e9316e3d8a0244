namespace MeshHub.Hosting;

/// <summary>The part of a dry run that looks for the input and the geometry. A real run finds that out by opening them.</summary>
internal static class InputCheck
{
    public static void Run(PluginCatalog catalog, Pipeline pipeline)
    {
        foreach (Setting setting in pipeline.Inputs.Concat(pipeline.Settings.Where(setting => setting.Name == "geometry")))
        {
            if (setting.Value != "-" && GeometryChoice.For(catalog, setting.Value).IsFile && !Path.Exists(setting.AsPath()))
                throw new MeshHubException($"{Setting.Prefix(setting.Place)}{setting.AsPath()}: no such file");
        }
    }
}
