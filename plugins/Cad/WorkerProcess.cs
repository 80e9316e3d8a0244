using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using MeshHub.Plugins.Cad.Worker;

namespace MeshHub.Plugins.Cad;

/// <summary>The host's end of the worker. Whatever goes wrong there becomes one message that names the CAD file.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private readonly Process process;
    private readonly Channel channel;
    private readonly CancellationTokenRegistration cancellation;
    private readonly string file;

    public WorkerProcess(string file)
    {
        this.file = file;
        (string launcher, string verb) = FindLauncher();
        var start = new ProcessStartInfo(launcher, [verb, typeof(WorkerProcess).Assembly.Location])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
        };

        // Diagnostics would leave a socket in the temporary folder when the worker is killed.
        start.Environment["DOTNET_EnableDiagnostics"] = "0";
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new MeshHubException(
                $"{file}: running Gmsh needs the program '{launcher}', which did not start: {error.Message}", error);
        }
        channel = new Channel(process.StandardOutput.BaseStream, process.StandardInput.BaseStream).Put(Environment.ProcessId);
        cancellation = Work.Cancellation.Register(process.Kill);
        new Thread(DiscardChatter) { IsBackground = true }.Start();
    }

    /// <summary>Loads the given library, or else the usual one. <paramref name="naming"/> says how to give one.</summary>
    public void Start(string? library, string naming, IHostContext context)
    {
        library ??= Environment.GetEnvironmentVariable(GmshLibrary.Variable) ?? "";
        foreach (string warning in Ask(Message.Start, to => to.PutText(library).PutText(naming), from => from.TakeTexts()))
            context.Warn(warning);
    }

    /// <summary>Sends a request that changes the model, and returns all its entities.</summary>
    public (string[] Warnings, CadEntity[] Entities) AskModel(Message request, Action<Channel> write) =>
        Ask(request, write, from => (Array.ConvertAll(from.TakeTexts(), text => $"{file}: {text}"), CadEntity.ReadAll(from)));

    /// <summary>Sends a request and reads its answer. <paramref name="size"/> answers the worker's questions meanwhile.</summary>
    public T Ask<T>(Message request, Action<Channel> write, Func<Channel, T> read, Func<Vec3, double>? size = null)
    {
        try
        {
            write(channel.Put(request));
            channel.Send();
            Message reply;
            while ((reply = channel.Take<Message>()) == Message.AskSize)
                channel.Put(size!(channel.Take<Vec3>())).Send();
            return reply == Message.Done
                ? read(channel)
                : throw new MeshHubException($"{file}: {channel.TakeText().ReplaceLineEndings(" ")}");
        }
        catch (IOException error)
        {
            Work.ThrowIfCancelled();
            string status = process.WaitForExit(2000) ? $" with status {process.ExitCode}" : "";
            string task = request switch
            {
                Message.Start or Message.Open => "reading",
                Message.Imprint => "joining the bodies of",
                Message.Generate or Message.Fill => "meshing",
                _ => "querying",
            };
            throw new MeshHubException($"{file}: Gmsh crashed while {task} it (its process ended{status})", error);
        }
    }

    public void Dispose()
    {
        cancellation.Dispose();
        process.Kill();
        process.WaitForExit();
        channel.Dispose();
        process.Dispose();
    }

    // The launcher of the runtime that is running now, or else the one on the path. A self-contained MeshHub is its own.
    private static (string Program, string Verb) FindLauncher()
    {
        string runtime = RuntimeEnvironment.GetRuntimeDirectory(), suffix = OperatingSystem.IsWindows() ? ".exe" : "";
        if (Path.Combine(runtime, "meshhub" + suffix) is var tool && File.Exists(tool))
            return (tool, "--exec");
        string own = Path.GetFullPath(Path.Combine(runtime, "..", "..", "..", "dotnet" + suffix));
        return (File.Exists(own) ? own : "dotnet" + suffix, "exec");
    }

    private void DiscardChatter()
    {
        try
        {
            using Stream chatter = process.StandardError.BaseStream;
            chatter.CopyTo(
                Environment.GetEnvironmentVariable("MESHHUB_DEBUG") == "1" ? Console.OpenStandardError() : Stream.Null);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException)
        {
            // The worker has been ended.
        }
    }
}
