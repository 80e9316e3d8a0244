namespace MeshHub;

/// <summary>
/// The hot methods of the operators are compiled for the processor at hand, which takes a tenth of a second in all. Left to
/// their first calls, that would stop every thread of a sweep.
/// </summary>
internal static class Kernels
{
    private static int started;

    /// <summary>Compiles them on another thread, once. Nothing waits for it, and it changes no result.</summary>
    public static void CompileAhead()
    {
        if (Work.Threads > 1 && Interlocked.Exchange(ref started, 1) == 0)
            new Thread(Compile) { IsBackground = true }.Start();
    }

    private static void Compile() =>
        Precompiler.Compile([typeof(WorkMesh), typeof(SlotRows), typeof(LocalOperators), typeof(InnerStar), typeof(Sweeper)]);
}
