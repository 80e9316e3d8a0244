using System.Text;

namespace MeshHub.Tests;

/// <summary>Reading and checking pipeline files.</summary>
public sealed class PipelineFileTests : IDisposable
{
    private const string Sound = """
        variables: { levels: 1, out: größe }
        input: in.msh
        stages:
          - refine: { levels: ${levels} }
        output: ${out}.msh
        """;

    private readonly Scratch scratch = new();

    public PipelineFileTests() => scratch.Write("in.msh", Samples.Triangles(2));

    public static TheoryData<string> Savings =>
        ["bom", "utf-16", "utf-16be", "latin1", "crlf", "cr", "nbsp", "markers", "ctrl-z"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("stages:\n  - refnie", "3:5: there is no stage 'refnie'; did you mean 'refine'")]
    [InlineData("stages:\n  - refine: { levles: 2 }", "3:15: stage 'refine' has no option 'levles'; did you mean 'levels'")]
    [InlineData("stages:\n  - refine:\n      levels: 1,5", "4:7: levels: expected a number, found '1,5'")]
    [InlineData("stages:\n  - refine:\n    levels: 2", "4:5: start each stage with '- '")]
    [InlineData("stages:\n  - refine: { where: x < }", "3:15: where:")]
    [InlineData("stages:\n  - refine: { levels: ${n} }", "3:23: there is no variable 'n'")]
    [InlineData("stages:\n\t- refine", "3:1: indent with spaces")]
    [InlineData("stages:\n  - assert: cels > 1", "3:5: assert: there is no figure 'cels'; did you mean 'cells'")]
    [InlineData("stages:\n  - repeat: { count: 0, stages: [smoth] }", "3:34: there is no stage 'smoth'")]
    [InlineData("stages:\n  - repeat: { stages: [smooth] }", "3:5: repeat needs")]
    [InlineData("stages:\n  - exec: [solver]", "3:5: exec would run 'solver'; pass --allow-exec")]
    [InlineData("stages:\n  - exec: { command: solver -i x }", "3:13: command: there is no shell")]
    [InlineData("variables: { mesh: a.msh }\nstages:\n  - exec: [solver, '${mesh}']", "4:20: 'mesh' is built in here")]
    [InlineData("allow-exec: true", "2:1: a pipeline file cannot give itself 'allow-exec'")]
    [InlineData("plugins: in.msh", "2:1: plugins: this would run the code")]
    [InlineData("ouput: a.msh", "2:1: a run has no option 'ouput'; did you mean 'output'")]
    [InlineData("Output: a.msh", "2:1: a run has no option 'Output'; did you mean 'output'")]
    [InlineData("output: a.mhs", "no installed format has the extension '.mhs'")]
    [InlineData("output: a.msh\noutput: b.msh", "3:1: 'output' is given twice")]
    [InlineData("output: \"C:\\meshes\\a.msh\"", "a backslash in double quotes")]
    [InlineData("output: ${round}.msh", "2:9: there is no variable 'round' outside the stages of a repeat")]
    public void A_mistake_is_refused_with_its_line_and_column(string rest, string expected)
    {
        string path = scratch.Write("job.yaml", "input: in.msh\n" + rest);

        string message = Assert.Throws<UsageException>(() => Product.Host.Validate(Pipeline.Load(path))).Message;

        Assert.StartsWith(path + ":", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [MemberData(nameof(Savings))]
    public void A_file_reads_the_same_however_it_was_saved(string how)
    {
        File.WriteAllBytes(scratch["job.yaml"], how switch
        {
            "bom" => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Sound)],
            "utf-16" => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Sound)],
            "utf-16be" => Encoding.BigEndianUnicode.GetBytes(Sound),
            "latin1" => Encoding.Latin1.GetBytes(Sound),
            "crlf" => Encoding.UTF8.GetBytes(Sound.ReplaceLineEndings(" \r\n\r\n")),
            "cr" => Encoding.UTF8.GetBytes(Sound.ReplaceLineEndings("\r")),
            "nbsp" => Encoding.UTF8.GetBytes(Sound.Replace(' ', '\u00A0')),
            "markers" => Encoding.UTF8.GetBytes($"# A title\n---\n{Sound}\n...\n"),
            _ => Encoding.UTF8.GetBytes(Sound + "\n\u001A"),
        });

        Product.Host.Run(Pipeline.Load(scratch["job.yaml"]));

        Assert.Equal(32, scratch.Read("größe.msh").Cells.CountOf(2));
    }

    [Fact]
    public void Mixed_encodings_and_a_pasted_code_fence_are_named()
    {
        File.WriteAllBytes(scratch["mixed.yaml"], [.. Encoding.UTF8.GetBytes(Sound + "\n# 5 "), 0xB5]);
        scratch.Write("fenced.yaml", $"```yaml\n{Sound}\n```");

        Assert.Contains(":6: the byte 0xB5", Assert.Throws<UsageException>(() => Pipeline.Load(scratch["mixed.yaml"])).Message);
        Assert.Contains("Markdown", Assert.Throws<UsageException>(() => Pipeline.Load(scratch["fenced.yaml"])).Message);
    }

    [Fact]
    public void Set_changes_a_variable_and_its_value_stays_text()
    {
        string path = scratch.Write("job.yaml", Sound);

        scratch.MeshHub("run", "job.yaml", "--set", "levels=2", "--set", "out=a: [b] # 'c'").Succeeded();

        Assert.Equal(128, scratch.Read("a: [b] # 'c'.msh").Cells.CountOf(2));
        Assert.Contains("did you mean 'levels'", Assert.Throws<UsageException>(() => Pipeline.Load(path, ("levles", 2))).Message);
    }

    [Fact]
    public void A_dry_run_looks_for_the_files_and_writes_none()
    {
        scratch.Write("job.yaml", Sound);

        Assert.Contains("größe.msh", scratch.MeshHub("run", "job.yaml", "--dry-run").Succeeded().Errors);
        scratch.MeshHub("run", "job.yaml", "--dry-run", "--geometry", "part.step").FailedWith(1, "part.step: no such file");
        scratch.MeshHub("run", "job.yaml", "--dry-run", "--set", "out=no/x")
            .FailedWith(1, "job.yaml:5:9", "folder does not exist");
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Fact]
    public void Nesting_and_expansion_are_limited()
    {
        string Lines(Func<int, string> line) => string.Join('\n', Enumerable.Range(1, 30).Select(line));
        string Refusal(string text) =>
            Assert.Throws<UsageException>(() => Pipeline.Load(scratch.Write("job.yaml", text))).Message;

        Assert.Contains("nested more than 32 deep", Refusal("stages: " + new string('[', 500)));
        Assert.Contains("more than 100,000 values", Refusal("a0: &a0 [x]\n" + Lines(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]")));
        Assert.Contains("expand to more than",
            Refusal("variables:\n v0: xx\n" + Lines(i => $" v{i}: ${{v{i - 1}}}${{v{i - 1}}}")));
        Assert.Contains("at most 1 MiB", Refusal(new string('#', 1 << 21)));
    }

    [Fact]
    public void A_damaged_file_gives_a_pipeline_or_one_clear_error()
    {
        string[] sound = [.. Directory.GetFiles(Path.Combine(Product.Root, "examples"), "*.yaml", SearchOption.AllDirectories)
            .Order().Select(File.ReadAllText).Select(text => text.Replace("plugins:", "#"))];
        string[] pieces = [":", "- ", "{", "}", "[", "]", "&a ", "*a", "${", "\"", "'", "\n", "\t", "\0", "!!x ", "? ", "|",
            "<<: ", "-1", "1e999"];
        Rounds.ForSeeds(600, random =>
        {
            string text = sound[random.Next(sound.Length)];
            int at = random.Next(text.Length), cut = Math.Min(random.Next(3) * random.Next(20), text.Length - at);
            string path = scratch.Write("job.yaml", text.Remove(at, cut).Insert(at, pieces[random.Next(pieces.Length)]));

            Exception error = Record.Exception(() => Product.Host.Validate(Pipeline.Load(path)));

            Assert.True(error is null or MeshHubException { InnerException: null or MeshHubException },
                $"{error}\n{File.ReadAllText(path)}");
        });
    }

    [Fact]
    public void The_schema_accepts_sound_files_and_refuses_mistakes()
    {
        scratch.CopyExamples();
        string[] plugins = ["elasticity/elasticity.cs", "terrain/drape.cs", "strategy/jump.cs"];
        MeshHost host = TestPlugins.HostWith([.. plugins.Select(path => scratch["examples/" + path])]);
        scratch.Write("schema.json", PipelineSchema.Of(host.Catalog).ToJsonString());

        var verdicts = scratch.Python("""
            import glob, json, jsonschema, yaml
            schema = json.load(open('schema.json'))
            jsonschema.Draft7Validator.check_schema(schema)
            del yaml.SafeLoader.yaml_implicit_resolvers['o']  # In YAML 1.2, which editors use, "on" is a word.
            valid = lambda text: jsonschema.Draft7Validator(schema).is_valid(yaml.safe_load(text))
            wrong = ['stages: [refnie]', 'stages: [refine: {levels: -1}]', 'stages: [refine: {strategy: x}]',
                     'ouput: a', 'allow-exec: true']
            examples = glob.glob('examples/*/*.yaml')
            refused = [name for name in examples if not valid(open(name).read())]
            print(json.dumps([len(examples), refused, list(filter(valid, wrong))]))
            """);

        Assert.True(verdicts[0].GetInt32() >= 6);
        Assert.Equal(("[]", "[]"), (verdicts[1].ToString(), verdicts[2].ToString()));
    }
}
