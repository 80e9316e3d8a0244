using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace MeshHub.Hosting;

/// <summary>Reads a pipeline from YAML. Paths are relative to the file, and every part remembers its line and column.</summary>
internal sealed class PipelineFile(string path)
{
    private readonly string folder = Path.GetDirectoryName(path) ?? "";

    public Pipeline Read()
    {
        var pipeline = new Pipeline();
        List<Step> outputs = [];
        foreach ((YamlNode key, YamlNode value) in Mapping(Load(), "input, stages and output").Children)
        {
            switch (Scalar(key))
            {
                case "input": pipeline = pipeline with { Input = Setting(key, value).AsPath() }; break;
                case "stages": pipeline = pipeline with { Steps = [.. Items(value).Select(Stage)] }; break;
                case "output": outputs.AddRange(Items(value).Select(item => new OutputStep(Setting(key, item).AsPath(), []) { Place = Place(item) })); break;
                default: pipeline = pipeline with { Settings = [.. pipeline.Settings, .. Settings(key, value)] }; break;
            }
        }
        return pipeline with { Steps = [.. pipeline.Steps, .. outputs] };
    }

    private YamlNode Load()
    {
        using var file = InputFile.Open(path, _ => { });
        byte[] bytes = new byte[file.Length];
        file.ReadAt(0, bytes);
        var yaml = new YamlStream();
        try
        {
            yaml.Load(new StringReader(TextDecoding.Decode(bytes)));
        }
        catch (YamlException error)
        {
            throw new UsageException($"{path}:{error.Start.Line}:{error.Start.Column}: {error.Message}");
        }
        return yaml.Documents.Count == 1 ? yaml.Documents[0].RootNode : throw new UsageException($"{path}: expected one YAML document");
    }

    private StageStep Stage(YamlNode node)
    {
        if (node is YamlScalarNode)
            return new(Scalar(node), []) { Place = Place(node) };
        if (Mapping(node, "a stage").Children is not [var (name, options)])
            throw new UsageException($"{Place(node)}: expected one stage; indent its options beneath it");
        return new(Scalar(name), options is YamlScalarNode { Value: "" or null } ? [] :
            [.. Mapping(options, "options").Children.SelectMany(option => Settings(option.Key, option.Value))])
        { Place = Place(node) };
    }

    private IEnumerable<Setting> Settings(YamlNode key, YamlNode value) => Items(value).Select(item => Setting(key, item));

    private Setting Setting(YamlNode key, YamlNode value) => new(Scalar(key), Scalar(value)) { Place = Place(key), Folder = folder };

    private static IEnumerable<YamlNode> Items(YamlNode node) => node is YamlSequenceNode list ? list.Children : [node];

    private YamlMappingNode Mapping(YamlNode node, string what) => node as YamlMappingNode ?? throw new UsageException($"{Place(node)}: expected {what}");

    private string Scalar(YamlNode node) => (node as YamlScalarNode)?.Value ?? throw new UsageException($"{Place(node)}: expected a single value");

    private string Place(YamlNode node) => $"{path}:{node.Start.Line}:{node.Start.Column}";
}
