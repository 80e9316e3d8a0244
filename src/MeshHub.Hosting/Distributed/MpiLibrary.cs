using System.Runtime.InteropServices;

namespace MeshHub.Hosting;

/// <summary>
/// An MPI library, loaded to suit the launcher. There are two binary interfaces. In MPICH's, which Intel MPI, MVAPICH and
/// Cray MPI share, a handle is a fixed 32-bit number. In Open MPI's it is the address of an exported structure. Both are passed
/// in a register or a slot of the size of a pointer, so one signature serves for each function.
/// </summary>
internal sealed partial class MpiLibrary
{
    private static readonly string[] MpichNames = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "impi.dll"];
    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib", "libmpi.so.20"];

    // These would take over the signals that the runtime needs, and patch the C library's memory functions while our other
    // threads are inside them. UCX carries most libraries' messages. Each reads the native environment as it loads.
    private static readonly (string Name, string Value)[] Taming =
    [
        ("UCX_MEM_EVENTS", "no"), ("UCX_ERROR_SIGNALS", ""), ("UCX_DEBUG_SIGNO", "0"),
        ("OMPI_MCA_opal_signal", ""), ("OMPI_MCA_memory", "^patcher"), ("PSM2_NO_BACKTRACE", "1"), ("IPATH_NO_BACKTRACE", "1"),
    ];

    private readonly nint handle;

    private MpiLibrary(nint handle, string name)
    {
        (this.handle, Name) = (handle, name);
        (World, Byte, IgnoreStatuses, RequestSize) = NativeLibrary.TryGetExport(handle, "ompi_mpi_comm_world", out nint world)
            ? (world, Export("ompi_mpi_byte"), 0, nint.Size)
            : ((nint)0x44000000, (nint)0x4c00010d, (nint)1, sizeof(int));
    }

    /// <summary>The name or path that it was loaded by.</summary>
    public string Name { get; }

    public nint World { get; }

    public nint Byte { get; }

    public nint IgnoreStatuses { get; }

    /// <summary>The bytes of a request's handle.</summary>
    public int RequestSize { get; }

    /// <summary>The library in MESHHUB_MPI, or else the first of the launcher's kind that loads.</summary>
    public static MpiLibrary Load()
    {
        string? given = Environment.GetEnvironmentVariable("MESHHUB_MPI");
        string[] names = !string.IsNullOrEmpty(given) ? [given]
            : Launcher.IsOpenMpi ? OpenMpiNames
            : Launcher.HydraLocalRank is not null ? MpichNames
            : Launcher.SpeaksPmix ? [.. OpenMpiNames, .. MpichNames] : [.. MpichNames, .. OpenMpiNames];
        foreach ((string name, string value) in OperatingSystem.IsLinux() ? Taming : [])
            _ = SetVariable(name, value, overwrite: 0);
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
                return new(handle, name);
        }
        throw new MeshHubException("--distributed needs the MPI library of its launcher, and " +
            (names.Length == 1 ? $"{given} does not load; " : $"none of {string.Join(", ", names)} was found; ") +
            "install MPICH or Open MPI, or set MESHHUB_MPI to the path of the library");
    }

    public nint Export(string name) => NativeLibrary.TryGetExport(handle, name, out nint address)
        ? address
        : throw new MeshHubException($"the MPI library {Name} lacks {name}");

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
