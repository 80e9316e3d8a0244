namespace MeshHub.Hosting;

/// <summary>
/// One <c>exec</c> step: writes the mesh to a temporary folder, runs the user's program, and attaches what that wrote. The
/// attaching is left to the stage <c>attach</c>, so that both read the same files in the same way.
/// </summary>
internal sealed class SolverCall
{
    private const string Attach = "attach", AttachFile = "file";
    private readonly RunState run;
    private readonly ExecOptions options;
    private readonly string folder;
    private readonly bool hasResult;

    public SolverCall(RunState run, ExecStep step)
    {
        this.run = run;
        Setting[] own = [.. step.Settings];
        options = (ExecOptions)ExecOptions.Set.Bind(own, "exec")!;
        Setting program = Array.Find(own, setting => setting.Name == "command")!;
        folder = Path.GetFullPath(program.Folder is { Length: > 0 } given ? given : ".");
        hasResult = options.Command.Any(word => Variables.Fill(word, Variables.ResultFile, "") != word) ||
            options.Result == options.Mesh;
        if (options.Command is [var line] && line.Contains(' ') && !File.Exists(Path.Combine(folder, line)))
            throw program.Error(
                "there is no shell, so write the program and its arguments as a list: [solver, \"${mesh}\", \"${result}\"]");
        if (Array.Find(own,
            setting => setting.Name is "mesh" or "result" && Path.GetFileName(setting.Value) != setting.Value) is { } path)
            throw path.Error("is a name without a folder; the file is made in a temporary one");
        if (!run.Options.AllowExec)
            throw new UsageException($"exec would run '{options.Command[0]}'; pass --allow-exec if you trust this pipeline");
        _ = Output(options.Mesh);
        if (hasResult)
            run.Catalog.Require(ComponentKind.Stage, Attach);
    }

    /// <param name="mesh">The mesh.</param>
    /// <param name="runStage">Runs a stage on it.</param>
    /// <param name="cancellation">Ends the program.</param>
    public Mesh Run(Mesh mesh, Func<PlannedStage, Mesh> runStage, CancellationToken cancellation)
    {
        using var scratch = new TemporaryFolder("exec");
        string meshPath = Path.Combine(scratch.Path, options.Mesh), resultPath = Path.Combine(scratch.Path, options.Result);
        using (var files = new PendingFiles())
        {
            Output(meshPath)
                .Write(mesh, files, loss => run.Lose("exec: " + loss.Replace(meshPath, options.Mesh, StringComparison.Ordinal)));
            files.Commit(cancellation);
        }
        Execute([.. options.Command.Select(word =>
            Variables.Fill(Variables.Fill(word, Variables.MeshFile, meshPath), Variables.ResultFile, resultPath))], cancellation);
        return !hasResult ? mesh
            : Path.Exists(resultPath) ? runStage(new(run.Catalog, new(Attach, [new(AttachFile, resultPath)])))
            : throw new MeshHubException($"exec: '{options.Command[0]}' did not write ${{result}}");
    }

    private void Execute(string[] command, CancellationToken cancellation)
    {
        (int? status, string[] lines) = ExternalProgram.Run(command, folder, TimeSpan.FromSeconds(options.Timeout), cancellation);
        if (status != 0)
        {
            throw new MeshHubException($"exec: '{command[0]}' " +
                (status is null
                    ? FormattableString.Invariant($"was ended at its time limit of {options.Timeout} s")
                    : $"failed with exit status {status}") +
                (lines.Length > 0 ? $"; it last said: {string.Join(" | ", lines.TakeLast(3))}" : ""));
        }
    }

    private MeshOutput Output(string path) =>
        new(run.Catalog, new(path, options.To is null ? [] : [new("to", options.To)]),
            [.. run.Settings.Where(setting => setting.Name != "to")])
        {
            Warn = message => run.Warn("exec: " + message.Replace(path, options.Mesh, StringComparison.Ordinal)),
        };
}
