using System.Globalization;

namespace MeshHub.Hosting;

/// <summary>
/// Keeps a run and the program around it apart: plugins format numbers in the invariant culture, and the run's thread limit
/// and cancellation end with it.
/// </summary>
internal sealed class RunScope : IDisposable
{
    private readonly IDisposable limits = Work.KeepLimits();
    private readonly CultureInfo culture = CultureInfo.CurrentCulture;

    public RunScope() => CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

    public void Dispose()
    {
        CultureInfo.CurrentCulture = culture;
        limits.Dispose();
    }
}
