using System.Runtime.InteropServices;

namespace MeshHub.Hosting;

/// <summary>
/// The ranks that mpiexec or srun has started, through any library with the MPICH ABI. It is loaded on first use, so a run
/// on one machine never needs it.
/// </summary>
internal sealed unsafe partial class Mpi : Ranks
{
    // The ABI fixes these handles.
    private const int World = 0x44000000, Byte = 0x4c00010d, ThreadsInTurn = 2;
    private const nint IgnoreStatus = 1;

    // A count is a 32-bit number of bytes.
    private const int LongestMessage = 1 << 30;

    private static readonly string[] Names = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib", "impi.dll"];
    private static readonly Lazy<Mpi> Instance = new(StartOrBlameFirst);
    private readonly nint library;

    private Mpi(nint library)
        : base(Ask(library, "MPI_Comm_rank"), Ask(library, "MPI_Comm_size")) => this.library = library;

    public static Mpi Ranks => Instance.Value;

    /// <summary>Whether the launcher has made this any process but the first. It tells so before MPI has started.</summary>
    public static bool IsLaterRank => LauncherSays("PMI_RANK", "OMPI_COMM_WORLD_RANK", "SLURM_PROCID") > 0;

    protected override Header[] SwapHeaders(Header[] headers)
    {
        var received = new Header[Count];
        int request;
        fixed (Header* from = headers, to = received)
        {
            Check(((delegate* unmanaged<void*, int, int, void*, int, int, int, int*, int>)Function(library, "MPI_Ialltoall"))(
                from, sizeof(Header), Byte, to, sizeof(Header), Byte, World, &request));
            Wait([request]);
        }
        return received;
    }

    protected override void Swap<T>(T[][] outbox, T[][] inbox)
    {
        List<GCHandle> pins = [];
        List<int> requests = [];
        void Post(string name, T[] items, int rank)
        {
            pins.Add(GCHandle.Alloc(items, GCHandleType.Pinned));
            var post = (delegate* unmanaged<byte*, int, int, int, int, int, int*, int>)Function(library, name);
            for (long at = 0, bytes = (long)items.Length * sizeof(T); at < bytes; at += LongestMessage)
            {
                int request;
                Check(post((byte*)pins[^1].AddrOfPinnedObject() + at, (int)Math.Min(bytes - at, LongestMessage), Byte, rank, 0,
                    World, &request));
                requests.Add(request);
            }
        }

        for (int rank = 0; rank < Count; rank++)
        {
            Post("MPI_Irecv", inbox[rank], rank);
            Post("MPI_Isend", outbox[rank], rank);
        }
        Wait([.. requests]);
        pins.ForEach(pin => pin.Free());
    }

    // MPI's own wait spins, which starves the ranks that have work wherever there are more ranks than cores.
    private void Wait(int[] requests)
    {
        var test = (delegate* unmanaged<int, int*, int*, nint, int>)Function(library, "MPI_Testall");
        long lastNap = Environment.TickCount64;
        fixed (int* first = requests)
        {
            for (int done = 0, tries = 1; Check(test(requests.Length, first, &done, IgnoreStatus)) && done == 0; tries++)
            {
                if (tries % 64 == 0 && Environment.TickCount64 > lastNap)
                    Thread.Sleep(1);
                else
                    Thread.Yield();
            }
        }
    }

    // Without MPI the ranks cannot agree on who speaks, but they all fail alike.
    private static Mpi StartOrBlameFirst()
    {
        try
        {
            return Start();
        }
        catch (MeshHubException) when (IsLaterRank)
        {
            throw new OtherRankFailedException(wrongUsage: false);
        }
    }

    private static Mpi Start()
    {
        string? given = Environment.GetEnvironmentVariable("MESHHUB_MPI");
        nint library = 0;
        TameUcx();
        if (!Array.Exists(string.IsNullOrEmpty(given) ? Names : [given], name => NativeLibrary.TryLoad(name, out library)))
        {
            throw new MeshHubException("--distributed needs an MPI library with the MPICH ABI, and " +
                (given is { Length: > 0 } ? $"{given} does not load; " : "none was found; ") +
                "install MPICH (on Debian: apt install mpich), or set MESHHUB_MPI to the path of the library");
        }
        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out _))
            throw new MeshHubException(
                $"{given} is Open MPI, which has another ABI; --distributed needs MPICH, Intel MPI or Cray MPI");

        int running, provided;
        Check(((delegate* unmanaged<int*, int>)Function(library, "MPI_Initialized"))(&running));
        if (running == 0)
        {
            Check(((delegate* unmanaged<void*, void*, int, int*, int>)Function(library, "MPI_Init_thread"))(null, null,
                ThreadsInTurn, &provided));
            AppDomain.CurrentDomain.ProcessExit += (_, _) => _ = ((delegate* unmanaged<int>)Function(library, "MPI_Finalize"))();
        }
        var mpi = new Mpi(library);

        // Under a launcher that the library does not know, every process believes itself alone and writes the same files.
        return mpi.Count > 1 || LauncherSays("OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS") <= 1 ? mpi
            : throw new MeshHubException(
                "the MPI library does not work with this launcher; use the library's own mpiexec, or srun --mpi=pmi2");
    }

    // UCX, which carries most MPI libraries' messages, would take over the signals that the runtime needs, and patch the C
    // library's memory functions while our other threads are inside them. It reads the native environment as it loads.
    private static void TameUcx()
    {
        if (!OperatingSystem.IsLinux())
            return;
        foreach ((string name, string value) in
            new[] { ("UCX_MEM_EVENTS", "no"), ("UCX_ERROR_SIGNALS", ""), ("UCX_DEBUG_SIGNO", "0") })
            _ = SetVariable(name, value, overwrite: 0);
    }

    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);

    private static int LauncherSays(params string[] variables) => variables
        .Select(name => int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : (int?)null)
        .FirstOrDefault(value => value is not null) ?? 0;

    private static int Ask(nint library, string name)
    {
        int value;
        Check(((delegate* unmanaged<int, int*, int>)Function(library, name))(World, &value));
        return value;
    }

    private static nint Function(nint library, string name) => NativeLibrary.TryGetExport(library, name, out nint function)
        ? function
        : throw new MeshHubException($"the MPI library lacks {name}");

    private static bool Check(int status) =>
        status == 0 ? true : throw new MeshHubException($"an MPI call failed with code {status}");
}
