namespace MeshHub.Hosting;

/// <summary>
/// One <c>exec</c> step: writes the mesh to a folder, runs the user's program, and attaches what that wrote. The attaching is
/// left to the stage <c>attach</c>, so that both read the same files in the same way. Nothing passes for a result unless the
/// program wrote it in this call, wrote it to the end, and reported no failure.
/// </summary>
internal sealed class SolverCall
{
    private const string Attach = "attach", AttachFile = "file", InterpolatedNote = "interpolated points";
    private const int LinesQuoted = 3;
    private readonly RunState run;
    private readonly ExecOptions options;
    private readonly Setting[] formatSettings;
    private readonly SolverMemory memory;
    private readonly string home;
    private readonly bool hasResult, runsBesideMesh, meshIsFolder;

    /// <param name="run">The run.</param>
    /// <param name="step">The step.</param>
    /// <param name="input">The path of the run's input, if any.</param>
    /// <param name="earlier">What the run's other calls know, by their commands.</param>
    public SolverCall(RunState run, ExecStep step, string? input, Dictionary<string, SolverMemory> earlier)
    {
        this.run = run;
        formatSettings = [.. step.Settings.Where(IsOfFormat)];
        Setting[] own = [.. step.Settings.Where(setting => setting.Name == "to" || !IsOfFormat(setting))];
        options = (ExecOptions)ExecOptions.Set.Bind(own, ExecStep.Name)!;
        Setting program = Array.Find(own, setting => setting.Name == "command")!;
        home = Path.GetFullPath(program.Folder is { Length: > 0 } given ? given : ".");

        bool Gives(string key) => own.Any(setting => setting.Name == key);
        bool namesItsFiles = (Gives("mesh") || Gives("result")) && !Names(Variables.MeshFile) && !Names(Variables.ResultFile);
        hasResult = Names(Variables.ResultFile) || Gives("result") || options.Result.Contains(options.Mesh);
        runsBesideMesh = namesItsFiles || Gives("files") || Gives("folder");
        CheckPaths(own, program, input);
        if (!run.Options.AllowExec)
            throw new UsageException($"exec would run '{options.Command[0]}'; pass --allow-exec if you trust this pipeline");
        meshIsFolder = Output(options.Mesh).Format.IsFolder;
        if (hasResult)
            run.Catalog.Require(ComponentKind.Stage, Attach);
        string key = string.Join('\0', [.. options.Command, .. options.Result, .. options.Files.Select(file => file.FullName)]);
        memory = earlier.TryGetValue(key, out SolverMemory? known) ? known : earlier[key] = new();
    }

    private string Program => $"exec: '{options.Command[0]}'";

    public Mesh Run(Mesh mesh, StageRunner stages, CancellationToken cancellation)
    {
        using var folder = new SolverFolder(options.Folder?.FullName, options.Files);
        WriteMesh(mesh, folder.Prepare(options.Mesh), cancellation);
        if (hasResult)
            folder.RememberFiles();
        string said = Execute(folder, cancellation);
        if (!hasResult)
            return mesh;

        Mesh solved = mesh;
        foreach (string name in options.Result)
        {
            // The file that marks a case stands for its folder.
            string wanted = meshIsFolder && Path.GetExtension(name) == Path.GetExtension(options.Mesh) && Path.HasExtension(name)
                ? Path.GetDirectoryName(name)!
                : name;
            string path = folder.FindNew(wanted) ?? throw new MeshHubException($"{Program} did not write " +
                (Names(Variables.ResultFile) ? "${result}, " : "") + $"'{name}'{folder.DescribeNew(wanted)}{said}");
            solved = AttachResult(solved, path, stages, said);
        }
        return memory.Renew(mesh, solved, message => run.Lose($"{Program} {message}"));
    }

    private bool Names(string file) => options.Command.Any(word => Variables.Fill(word, file, "") != word);

    // The mesh's file takes the options that an output does. A near miss of one of our own keys is left for binding to name.
    private bool IsOfFormat(Setting setting) => RunOptions.OfOutputs.Contains(setting.Name) ||
        (ExecOptions.Set.Find(setting.Name) is null && Spelling.Suggest(setting.Name, ExecOptions.Set.Names) == "") ||
        (RunOptions.Set.Find(setting.Name) is null && run.Catalog.FindRunOption(setting.Name) is not null);

    private void CheckPaths(Setting[] own, Setting program, string? input)
    {
        if (options.Command is [var line] && line.Contains(' ') && !File.Exists(Path.Combine(home, line)))
            throw program.Error(
                "there is no shell, so write the program and its arguments as a list: [solver, \"${mesh}\", \"${result}\"]");
        foreach (Setting setting in own)
        {
            if (setting.Name is "mesh" or "result" &&
                (Path.IsPathRooted(setting.Value) || setting.Value.Split('/', '\\').Any(part => part is ".." or "")))
                throw setting.Error("is a name within the solver's folder, which is a temporary one unless 'folder' names it");
            if (setting.Name == "fail-on" && setting.Value.Trim().Length == 0)
                throw setting.Error("needs a text to look for");
        }
        string folder = options.Folder?.FullName ?? Path.GetTempPath();
        if (options.Files.FirstOrDefault(file =>
            FileNames.OnDisk.Equals(Path.Combine(folder, file.Name), Path.Combine(folder, options.Mesh))) is { } twin)
            throw new UsageException($"exec: the mesh would replace the copy of {twin}; give 'mesh' another name");
        if (options.Folder is { } kept && input is not null &&
            FileNames.OnDisk.Equals(Path.GetFullPath(options.Mesh, kept.FullName), Path.GetFullPath(input)))
            throw new UsageException($"exec: the mesh would replace the input {input}; give 'mesh' or 'folder' another name");
    }

    private void WriteMesh(Mesh mesh, string path, CancellationToken cancellation)
    {
        using var files = new PendingFiles();
        MeshOutput output = Output(path);
        output.Write(memory.ForSolver(mesh, output.Format.Plugin.Guard(() => output.Writer.Capabilities)), files,
            loss => Tell(run.Lose, loss, path));
        files.Commit(cancellation);
    }

    // Returns the program's last words, to end a message with.
    private string Execute(SolverFolder folder, CancellationToken cancellation)
    {
        string[] command = [.. options.Command
            .Select(word => Variables.Fill(word, Variables.MeshFile, folder.PathOf(options.Mesh)))
            .Select(word => Variables.Fill(word, Variables.ResultFile, folder.PathOf(options.Result[0])))];
        if (Path.GetFileName(command[0]) != command[0])
            command[0] = Path.GetFullPath(command[0], home);

        // A complaint runs over a few lines.
        List<string> complaint = [];
        void Read(string line)
        {
            if (complaint.Count < LinesQuoted &&
                (complaint.Count > 0 || options.FailOn.Any(text => line.Contains(text, StringComparison.Ordinal))))
                complaint.Add(line);
        }

        (int? status, string[] lines) = ExternalProgram.Run(command, runsBesideMesh ? folder.PathOf("") : home,
            TimeSpan.FromSeconds(options.Timeout), Read, cancellation);
        static string Quoted(IEnumerable<string> lines) => string.Join(" | ", lines.Select(line => line.Trim()));
        string said = complaint.Count > 0 ? $"; it said: {Quoted([.. complaint])}"
            : lines.Length > 0 ? $"; it last said: {Quoted(lines.TakeLast(LinesQuoted))}" : "";
        return status == 0 && complaint.Count == 0 ? said : throw new MeshHubException(Program + status switch
        {
            null => FormattableString.Invariant($" was ended at its time limit of {options.Timeout} s"),
            0 => " failed, although its exit status is 0",
            _ => $" failed with exit status {status}",
        } + said);
    }

    private Mesh AttachResult(Mesh mesh, string path, StageRunner stages, string said)
    {
        var stage = new PlannedStage(run.Catalog, new(Attach, [new(AttachFile, path)]));
        var context = new StageContext(run, stage);
        int seen = run.Warnings.Count;
        string name = Path.GetFileName(path);
        Mesh solved;
        try
        {
            solved = stages.Checked(context, mesh, _ => ((IStage)stage.Instance).Run(mesh, context));
        }
        catch (MeshHubException error) when (error is not UsageException)
        {
            throw new MeshHubException($"{Program} wrote a result that cannot be used: {error.Message.Replace(path, name)}{said}",
                error);
        }

        // Readers keep what they can of a file that is cut off, and each has this word for it.
        if (run.Warnings.Skip(seen).Any(warning => warning.Replace(path, "").Contains("truncated", StringComparison.Ordinal)))
            throw new MeshHubException($"{Program} left '{name}' unfinished, so it is taken to have failed{said}");
        if (context.Notes.GetValueOrDefault(InterpolatedNote) is > 0 and var strangers)
        {
            run.Warn($"exec: '{name}' is on another mesh than the one handed over, so the values at {strangers:N0} of " +
                $"{mesh.Points.Length:N0} points are interpolated");
        }
        Field[] brought = [.. SolverMemory.NewIn(solved, mesh)];
        return brought.Any(field => field.IsInteger || field.Last.Reals.IsEmpty || field.Last.Reals.Any(double.IsFinite))
            ? solved
            : throw new MeshHubException($"{Program} wrote no finite value to '{name}', so it is taken to have failed");
    }

    private void Tell(Action<string> say, string remark, string path)
    {
        string message = "exec: " + remark.Replace(path, options.Mesh, StringComparison.Ordinal);
        if (memory.IsNews(message))
            say(message);
    }

    private MeshOutput Output(string path) =>
        new(run.Catalog, new(path, formatSettings), [.. run.Settings.Where(setting => setting.Name != "to")])
        {
            Uses = run.Uses,
            Warn = message => Tell(run.Warn, message, path),
        };
}
