using System.Runtime.InteropServices;

namespace MeshHub.Hosting;

/// <summary>
/// The ranks that mpiexec or srun has started. The library is loaded on first use, so a run on one machine never needs it.
/// </summary>
internal sealed unsafe class Mpi : Ranks
{
    private const int ThreadsInTurn = 2;

    // A count is a 32-bit number of bytes.
    private const int LongestMessage = 1 << 30;

    private static readonly TimeSpan WaitForFirstRank = TimeSpan.FromSeconds(10);
    private static readonly Lazy<Mpi> Instance = new(StartOrTell);
    private readonly MpiLibrary library;

    private Mpi(MpiLibrary library)
        : base(Ask(library, "MPI_Comm_rank"), Ask(library, "MPI_Comm_size")) => this.library = library;

    public static Mpi Ranks => Instance.Value;

    /// <summary>Whether the launcher has made this any process but the first. It tells so before MPI has started.</summary>
    public static bool IsLaterRank => Launcher.Rank > 0;

    /// <summary>Each rank's collector believes that it has the node to itself, and would keep what it has once had.</summary>
    public override void ReleaseMemory() => GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);

    protected override Header[] SwapHeaders(Header[] headers)
    {
        var received = new Header[Count];
        nint request = 0;
        fixed (Header* from = headers, to = received)
        {
            Check(((delegate* unmanaged<void*, int, nint, void*, int, nint, nint, void*, int>)library.Export("MPI_Ialltoall"))(
                from, sizeof(Header), library.Byte, to, sizeof(Header), library.Byte, library.World, &request));
            Wait(&request, 1);
        }
        return received;
    }

    protected override void Swap<T>(T[][] outbox, T[][] inbox)
    {
        List<GCHandle> pins = [];
        List<byte> requests = [];
        void Post(string name, T[] items, int rank)
        {
            pins.Add(GCHandle.Alloc(items, GCHandleType.Pinned));
            var post = (delegate* unmanaged<byte*, int, nint, int, int, nint, void*, int>)library.Export(name);
            for (long at = 0, bytes = (long)items.Length * sizeof(T); at < bytes; at += LongestMessage)
            {
                nint request = 0;
                Check(post((byte*)pins[^1].AddrOfPinnedObject() + at, (int)Math.Min(bytes - at, LongestMessage), library.Byte,
                    rank, 0, library.World, &request));
                requests.AddRange(new ReadOnlySpan<byte>(&request, library.RequestSize));
            }
        }

        for (int rank = 0; rank < Count; rank++)
        {
            Post("MPI_Irecv", inbox[rank], rank);
            Post("MPI_Isend", outbox[rank], rank);
        }
        fixed (byte* first = CollectionsMarshal.AsSpan(requests))
            Wait(first, requests.Count / library.RequestSize);
        pins.ForEach(pin => pin.Free());
    }

    // MPI's own wait spins, which starves the ranks that have work wherever there are more ranks than cores. A long wait is
    // for a rank that is still at work, and then sleeping at every turn loses nothing.
    private void Wait(void* requests, int count)
    {
        var test = (delegate* unmanaged<int, void*, int*, nint, int>)library.Export("MPI_Testall");
        long started = Environment.TickCount64;
        int done = count == 0 ? 1 : 0;
        for (int tries = 1; done == 0 && Check(test(count, requests, &done, library.IgnoreStatuses)) && done == 0; tries++)
        {
            long waited = Environment.TickCount64 - started;
            if (waited > 0 && tries % (waited > 200 ? 8 : 64) == 0)
                Thread.Sleep(1);
            else
                Thread.Yield();
        }
    }

    // Without MPI the ranks cannot agree on who speaks, but they mostly fail alike. Hydra lets each run to its end, so one on
    // each machine speaks. Other launchers end all at the first failure, so a later rank gives the first time to be heard.
    private static Mpi StartOrTell()
    {
        try
        {
            return Start();
        }
        catch (MeshHubException) when (IsLaterRank)
        {
            if (Launcher.HydraLocalRank > 0)
                throw new OtherRankFailedException(wrongUsage: false);
            Thread.Sleep(Launcher.HydraLocalRank is null ? WaitForFirstRank : default);
            throw;
        }
    }

    private static Mpi Start()
    {
        var library = MpiLibrary.Load();
        int running, provided;
        Check(((delegate* unmanaged<int*, int>)library.Export("MPI_Initialized"))(&running));
        if (running == 0)
        {
            Check(((delegate* unmanaged<void*, void*, int, int*, int>)library.Export("MPI_Init_thread"))(null, null,
                ThreadsInTurn, &provided));
            AppDomain.CurrentDomain.ProcessExit += (_, _) => _ = ((delegate* unmanaged<int>)library.Export("MPI_Finalize"))();
        }
        var mpi = new Mpi(library);

        // Under a launcher that the library does not hear, every process believes itself alone and writes the same files.
        return mpi.Count > 1 || Launcher.Count <= 1 ? mpi : throw new MeshHubException(
            $"the launcher has started {Launcher.Count} processes, but {library.Name} makes each of them rank 0 of 1; use that " +
            "library's own mpiexec, or srun with --mpi=pmi2 or --mpi=pmix, or set MESHHUB_MPI to the launcher's library");
    }

    private static int Ask(MpiLibrary library, string name)
    {
        int value;
        Check(((delegate* unmanaged<nint, int*, int>)library.Export(name))(library.World, &value));
        return value;
    }

    private static bool Check(int status) =>
        status == 0 ? true : throw new MeshHubException($"an MPI call failed with code {status}");
}
