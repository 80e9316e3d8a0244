using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>What a request can ask of a <see cref="Session"/>. A mesh is named by the number of the call that made it.</summary>
internal sealed class Operations(Session session, Request request, Call call, Reply reply)
{
    private KeptMesh Subject => session[request.Number("mesh")!.Value];

    public static Reply Answer(Session session, Request request, Call call)
    {
        using var scope = new RunScope();
        Work.Limit(Environment.ProcessorCount, call.Cancellation);

        // Paths mean what they mean to the caller now, and messages show them as they were written.
        if (request.Text("folder") is { } folder)
            Environment.CurrentDirectory = folder;
        var reply = new Reply();
        new Operations(session, request, call, reply).Dispatch();
        return reply;
    }

    private void Dispatch()
    {
        switch (request.Text("do"))
        {
            case "declare":
                Declare();
                break;
            case "run":
                Run();
                break;
            case "build":
                Keep(new(MeshInput.Build(request), null));
                break;
            case "amend":
                Keep(Subject with { Mesh = MeshInput.Amend(Subject.Mesh, request, call) });
                break;
            case "fit":
                Keep(new(Fit(Subject.Mesh with { Classification = null }), null));
                break;
            case "describe":
                MeshContents.Describe(Subject.Mesh, reply);
                break;
            case "fetch":
                MeshContents.Fetch(Subject.Mesh, request, reply);
                break;
            case "info" or "check":
                Examine(Subject);
                break;
            case "cancel":
                break;
            case var other:
                throw new UsageException($"there is no request '{other}'");
        }
    }

    private void Declare()
    {
        HashSet<Plugin> known = [];
        if (request.Text("plugin") is { } path)
        {
            known.UnionWith(session.Catalog.Plugins);
            session.LoadPlugin(path);
        }
        foreach (Plugin plugin in session.Catalog.Plugins.Except(known))
        {
            if ((plugin.Problem ?? (plugin.IsBundled ? null : plugin.FindProblem())) is { } problem)
                call.Warn($"plugin '{plugin.Name}' is not used: {problem}");
        }
        Declarations.Write(reply.Json, session.Catalog);
    }

    private void Run()
    {
        GivenOption Given(Request option) => option.Number("mesh") is { } number
            ? new(option.Text("name")!, $"{number}", Mesh: session[number].Mesh)
            : new(option.Text("name")!, option.Text("text") ?? "", option.Array("array"));

        IReadOnlyDictionary<string, double> notes = session.Run(call, new(
            request.Has("mesh") ? Subject : null, request.Has("input") ? Given(request["input"]) : null,
            request.Text("stage"), request.Text("output"), Array.ConvertAll(request.Items("options"), Given)));
        reply.Json.WriteStartObject("notes");
        foreach ((string name, double value) in notes)
            reply.Json.WriteString(name.Replace(' ', '_'), $"{value:R}");
        reply.Json.WriteEndObject();
        if (!request.Has("output"))
            MeshContents.Outline(session[call.Number].Mesh, reply);
    }

    private void Keep(KeptMesh kept)
    {
        session.Keep(call, kept);
        MeshContents.Outline(kept.Mesh, reply);
    }

    // Another library is a format like any other: it says what it holds, and each loss is named.
    private Mesh Fit(Mesh mesh)
    {
        HashSet<CellType> types = [.. request.Items("types").Select(type => CellArrays.TypeNamed(type.Json.GetString()!))];
        var capabilities = new FormatCapabilities(
            [.. types.Select(type => type.Shape).Distinct()], Enum.Parse<MeshParts>(request.Text("parts")!))
        {
            MaxOrder = types.Max(type => type.Order),
            HoldsType = types.Contains,
        };
        return FormatFit.Apply(mesh, request.Text("library")!, capabilities, call.Lose);
    }

    private void Examine(KeptMesh kept)
    {
        var check = MeshCheck.Of(kept.Mesh);
        reply.Json.WriteStartObject("result");
        if (request.Text("do") == "info")
            InfoCommand.WriteJson(reply.Json, kept.Mesh, check);
        else
            CheckCommand.WriteJson(reply.Json, kept.Mesh, check, Session.WithGeometry(call, kept, GeometryOutput.Of));
        reply.Json.WriteEndObject();
    }
}
