using System.Text;
using MeshHub.Hosting;

namespace MeshHub.Fuzz;

/// <summary>
/// One parser under test: "pipeline", "expression", "history", or the extension of a mesh format. An input passes if it
/// gives a result or an error meant for the user, without a large allocation.
/// </summary>
/// <param name="name">The target.</param>
/// <param name="folder">A scratch folder that holds fine.msh, and the companions of the seeds.</param>
internal sealed class Target(string name, string folder)
{
    private const long MostAllocation = 256 << 20;
    private readonly MeshHost host = new();
    private readonly string path = Path.Combine(folder, $"case.{name}");
    private Mesh? fine;

    private Pipeline OnMesh => Pipeline.From(fine ??= host.Read(Path.Combine(folder, "fine.msh"))).With("threads", 1);

    /// <summary>Throws if the input fails.</summary>
    public void Try(Stream input)
    {
        using var copy = new MemoryStream();
        input.CopyTo(copy);
        File.WriteAllBytes(path, copy.ToArray());
        long before = GC.GetAllocatedBytesForCurrentThread();
        try
        {
            Run(Encoding.UTF8.GetString(copy.ToArray()));
        }
        catch (MeshHubException error) when (!IsCrash(error))
        {
            // A clear refusal is a right answer.
        }
        if (GC.GetAllocatedBytesForCurrentThread() - before is > MostAllocation and var bytes)
            throw new InvalidOperationException($"allocated {bytes >> 20} MB");
    }

    /// <summary>Prints each distinct failure with an input that causes it, and returns 1 if there is any.</summary>
    public int Replay(string[] inputs)
    {
        HashSet<string?> places = [];
        foreach (string input in inputs)
        {
            try
            {
                using FileStream stream = File.OpenRead(input);
                Try(stream);
            }
            catch (Exception error)
            {
                Exception cause = error.GetBaseException();
                string? place =
                    cause.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("at MeshHub", StringComparison.Ordinal));
                if (places.Add(place))
                    Console.WriteLine($"{input}\n   {cause.GetType().Name}: {cause.Message}\n{place}");
            }
        }
        return Math.Min(places.Count, 1);
    }

    // The host reports an exception that a plugin did not mean to throw under the plugin's name.
    private static bool IsCrash(MeshHubException error) =>
        error.InnerException is not (null or MeshHubException) && error.Message.Contains("' failed: ", StringComparison.Ordinal);

    private void Run(string text)
    {
        switch (name)
        {
            case "pipeline":
                // A pipeline is never run, and is checked only if it can name no plugin and nothing outside the folder.
                Pipeline pipeline = Pipeline.Load(path);
                if (!text.AsSpan().ContainsAny(@"/\~") && !text.Contains("plugins", StringComparison.OrdinalIgnoreCase))
                    host.Validate(pipeline);
                break;
            case "expression":
                host.Run(OnMesh.Then("extract", ("where", text)));
                break;
            case "history":
                host.Run(OnMesh.With("history", path).Then("derefine", ("strategy", "undo")));
                break;
            default:
                host.Run(Pipeline.From(path).With("threads", 1));
                break;
        }
    }
}
