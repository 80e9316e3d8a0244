using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>
/// One stage of a command line that has options of Gmsh or Mmg. Those programs say by options what MeshHub says by stages, so one
/// stage of theirs may become a chain of ours. A word in capitals stands for a value that only the user knows.
/// </summary>
internal sealed class ForeignStage(PluginCatalog catalog, string name)
{
    private static readonly string[] Flags = ["1", "2", "3", "refine", "optim", "optimize", "optimize_netgen", "nr", "check"];

    // Those that stand for an option of whichever stage makes the cells.
    private static readonly Dictionary<string, string> Sizing = new()
    {
        ["hsiz"] = "size",
        ["hmax"] = "size",
        ["clmax"] = "size",
        ["hmin"] = "min-size",
        ["clmin"] = "min-size",
        ["clcurv"] = "curvature",
        ["hgrad"] = "gradation",
        ["hausd"] = "deviation",
        ["ar"] = "feature-angle",
        ["nr"] = "feature-angle",
        ["sol"] = "metric",
        ["met"] = "metric",
    };

    private static readonly string[] Goals = ["--size", "--metric", "--hessian", "--curvature"];

    /// <summary>The stage's options that are MeshHub's already, with their values.</summary>
    public List<string> Own { get; } = [];

    /// <summary>The others, by their names without dashes.</summary>
    public OrderedDictionary<string, string> Foreign { get; } = [];

    public static bool IsFlag(string option) => Flags.Contains(option);

    public static bool Knows(string option) => Sizing.ContainsKey(option) || option is "ls" or "order" or "smooth";

    public Option? Find(string option) => Find(name, option);

    /// <summary>The stages with their options, joined by <c>then</c>. What has no counterpart is added to the list.</summary>
    public IEnumerable<string> Translate(string? input, List<string> unmatched)
    {
        List<List<string>> chain = name == "convert" ? [] : [[name, .. Own]];
        bool isCad = input is not null && FormatChoice.IsOnlyGeometry(catalog, input);
        if (chain is [] && (isCad || Foreign.Keys.Any(option => option is "1" or "2" or "3")))
            chain.Add(["generate"]);
        if (Foreign.TryGetValue("ls", out string? level))
            Stage(chain, "cut").AddRange(["--at", level is "" or "0" ? "solution" : $"solution - {level}"]);
        AddSizes(chain, unmatched);

        if (isCad && Foreign.ContainsKey("2"))
            Stage(chain, "extract").Add("--boundary");
        if (Foreign.ContainsKey("refine"))
            Stage(chain, "refine");
        if (Foreign.Keys.Any(option => option.StartsWith("optim", StringComparison.Ordinal)))
            Stage(chain, "smooth").AddRange(["--method", "optimize"]);
        if (Foreign.TryGetValue("smooth", out string? steps))
            Stage(chain, "smooth").AddRange(steps.Length > 0 ? ["--iterations", steps] : []);
        if (Foreign.TryGetValue("order", out string? order))
            Stage(chain, "order").AddRange(["--order", order]);

        if (chain.Find(stage => stage[0] == "adapt") is { } adapt && !adapt.Intersect(Goals).Any())
            adapt.AddRange(["--size", "LENGTH"]);
        return chain is []
            ? [Foreign.ContainsKey("check") ? "check" : "convert", .. Own]
            : chain.SelectMany(stage => stage.Prepend("then")).Skip(1);
    }

    private static List<string> Stage(List<List<string>> chain, string stage)
    {
        if (!chain.Exists(words => words[0] == stage))
            chain.Add([stage]);
        return chain.Find(words => words[0] == stage)!;
    }

    private Option? Find(string stage, string option) => catalog.Find(ComponentKind.Stage, stage) is { } component
        ? catalog.FindStageOption(component, option)
        : Commands.OptionsOf(stage)?.Find(option);

    private void AddSizes(List<List<string>> chain, List<string> unmatched)
    {
        // Beside -ls, the solution is the level set.
        foreach ((string option, string value) in Foreign.Where(pair =>
            Sizing.ContainsKey(pair.Key) && !(pair.Key == "sol" && Foreign.ContainsKey("ls"))))
        {
            bool hasGoal = Own.Intersect(Goals).Any() || Foreign.Keys.Any(other => other is "hsiz" or "sol" or "met");
            string ours = option == "hmax" && hasGoal && !Foreign.ContainsKey("ls") ? "max-size" : Sizing[option];
            bool needsAdapt = chain is [] || (chain[0][0] == "cut" && Find("cut", ours) is null);
            List<string> stage = needsAdapt ? Stage(chain, "adapt") : chain[0];

            // In 'generate' the least size only limits what curvature asks for.
            bool isIdle = (stage[0], ours) is ("generate", "min-size") && !Foreign.ContainsKey("clcurv");
            if (isIdle || Find(stage[0], ours) is null)
                unmatched.Add("-" + option);
            else if (!stage.Contains("--" + ours))
                stage.AddRange(["--" + ours, OurValue(option, value)]);
        }
    }

    // Mmg's distance is a length, and ours a share of the diagonal. A solution beside the mesh is read as a field of that name.
    private static string OurValue(string option, string value) => option switch
    {
        "nr" => "180",
        "hausd" => "SHARE_OF_DIAGONAL",
        "sol" or "met" => "solution",
        _ => value,
    };
}
