using System.Reflection;
using System.Runtime.CompilerServices;

namespace MeshHub;

/// <summary>
/// Methods that ask for full optimisation are never precompiled, and each holds up a run at its first call. An idle thread can
/// compile them before that, which changes no result.
/// </summary>
internal static class Precompiler
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

    /// <summary>Compiles those of each type in turn, and begins no further type once some task has ended.</summary>
    public static void Compile(Type[] types, Task? until = null)
    {
        foreach (Type type in types)
        {
            foreach (MethodInfo method in until is { IsCompleted: true } ? [] : type.GetMethods(Own))
            {
                if ((method.MethodImplementationFlags & MethodImplAttributes.AggressiveOptimization) != 0)
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }
        }
    }
}
