using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;

namespace MeshHub.Hosting;

/// <summary>
/// Keeps the processes of one launcher from writing the same output without <c>--distributed</c>. Only the outputs tell
/// whether they do, since each task may have its own, and a solver may call MeshHub from one rank. So a run locks a hidden
/// file beside each output. A process that finds it locked refuses, and marks it, so that the holder refuses too.
/// </summary>
internal sealed class OutputClaims : IDisposable
{
    private static readonly DateTime Contested = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    // The error of a process's starting time and of a file's date together.
    private static readonly TimeSpan ClockError = TimeSpan.FromMilliseconds(50);

    private static int runsBefore;

    private readonly Dictionary<string, (string Output, FileStream? Lock)> claims = [];
    private readonly bool isFirstRun = Volatile.Read(ref runsBefore) == 0;

    /// <summary>The claims of a run; null where no launcher has started several processes.</summary>
    public static OutputClaims? UnderLauncher() => Launcher.Count > 1 ? new() : null;

    /// <summary>Notes an output, which is claimed at the next <see cref="Check"/>.</summary>
    public void Add(string output)
    {
        string? folder = output is "" or "-" ? null : Path.GetDirectoryName(Path.GetFullPath(output));
        if (folder is null or "/dev" or "/dev/fd")
            return;
        string file = FileNames.IgnoresCase(folder) ? Path.GetFileName(output).ToUpperInvariant() : Path.GetFileName(output);
        string name = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(file)), 0, 8);
        claims.TryAdd(Path.Combine(folder, $".meshhub-{name}.claim"), (output, null));
    }

    /// <summary>Claims the outputs, and refuses to go on if another process is after one of them.</summary>
    public void Check()
    {
        Volatile.Write(ref runsBefore, 1);
        foreach ((string path, (string output, FileStream? held)) in claims.ToArray())
        {
            if (held is null)
                Claim(path, output);
            else if (File.GetLastWriteTimeUtc(path) == Contested)
                throw Race(output);
        }
    }

    public void Dispose()
    {
        foreach ((_, FileStream? held) in claims.Values.ToArray())
            held?.Dispose();
    }

    private static UsageException Race(string output) => new($"{output}: several of the {Launcher.Count} processes that the " +
        "launcher has started would each write it; add --distributed to share the work, or give each process its own output");

    private void Claim(string path, string output, bool isRetry = false)
    {
        try
        {
            var held = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
            claims[path] = (output, held);
            held.WriteByte(0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            bool mayBeHeld = error is IOException && claims[path].Lock is null;
            if (mayBeHeld && Contest(path))
                throw Race(output);

            // The holder may have finished just now, and taken its claim away.
            if (mayBeHeld && !isRetry)
            {
                Claim(path, output, isRetry: true);
                return;
            }

            // Any other failure is the output's too, and is reported when that is written.
            claims[path].Lock?.Dispose();
            claims.Remove(path);
            return;
        }

        // A quick process may have finished before this one came so far. The claim's date is that of the file system's clock.
        if (!isFirstRun || !Launcher.IsParent)
            return;
        using var process = Process.GetCurrentProcess();
        DateTime now = File.GetLastWriteTimeUtc(path), written = File.GetLastWriteTimeUtc(output);
        if (written <= now && written > now - (DateTime.Now - process.StartTime) + ClockError)
            throw Race(output);
    }

    private static bool Contest(string path)
    {
        try
        {
            File.SetLastWriteTimeUtc(path, Contested);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return File.Exists(path);
        }
    }
}
