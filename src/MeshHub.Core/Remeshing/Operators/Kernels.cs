using System.Reflection;
using System.Runtime.CompilerServices;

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

    private static void Compile()
    {
        const BindingFlags All = BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        Type[] types = [typeof(WorkMesh), typeof(SlotRows), typeof(LocalOperators), typeof(InnerStar), typeof(Sweeper)];
        foreach (Type type in types)
        {
            foreach (MethodInfo method in type.GetMethods(All))
            {
                if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0)
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
        }
    }
}
