namespace MeshHub.Hosting;

/// <summary>
/// What mpiexec or srun has told this process through its environment, which is known before MPI starts. A program that one
/// of the ranks starts inherits all of it, so none of this proves that other MeshHubs are running.
/// </summary>
internal static class Launcher
{
    private static readonly string[] Daemons =
        ["hydra_pmi_proxy", "pmi_proxy", "mpiexec", "mpirun", "orte", "prte", "slurmstepd", "palsd"];

    /// <summary>This process's rank, or 0 without a launcher.</summary>
    /// <remarks>An mpiexec inside a Slurm job starts its daemons with srun, so Slurm's word counts last.</remarks>
    public static int Rank => Says("OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", "PALS_RANKID", "SLURM_PROCID") ?? 0;

    /// <summary>How many processes were started, as far as the launcher tells; 1 without one.</summary>
    public static int Count => Math.Max(Says("OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS") ?? 1, Rank + 1);

    public static bool IsOpenMpi => Says("OMPI_COMM_WORLD_SIZE") is not null;

    /// <summary>Whether the launcher offers only PMIx, as <c>srun --mpi=pmix</c> does. That is usual with Open MPI.</summary>
    public static bool SpeaksPmix => Says("PMIX_RANK") is not null && Says("PMI_SIZE") is null;

    /// <summary>Under MPICH's and Intel's mpiexec, the rank among those on this machine; else null.</summary>
    public static int? HydraLocalRank => IsOpenMpi ? null : Says("MPI_LOCALRANKID");

    /// <summary>Whether the launcher itself started this process, and not a script or a solver that it started.</summary>
    public static bool IsParent
    {
        get
        {
            try
            {
                string? parent = File.ReadLines("/proc/self/status")
                    .FirstOrDefault(line => line.StartsWith("PPid:", StringComparison.Ordinal))?[5..].Trim();
                string name = File.ReadAllText($"/proc/{parent}/comm");
                return Array.Exists(Daemons, daemon => name.StartsWith(daemon, StringComparison.Ordinal));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return false;
            }
        }
    }

    private static int? Says(params ReadOnlySpan<string> variables)
    {
        foreach (string name in variables)
        {
            if (Environment.GetEnvironmentVariable(name) is { } text && int.TryParse(text, out int value))
                return value;
        }
        return null;
    }
}
