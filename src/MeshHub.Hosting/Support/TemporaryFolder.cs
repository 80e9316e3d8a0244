namespace MeshHub.Hosting;

/// <summary>A new folder that only this user can read, and that goes when it is disposed.</summary>
internal sealed class TemporaryFolder(string purpose) : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory($"meshhub-{purpose}-").FullName;

    public void Dispose()
    {
        try
        {
            Directory.Delete(Path, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a file that is loaded or open, which is no reason to fail the work that is done.
        }
    }
}
