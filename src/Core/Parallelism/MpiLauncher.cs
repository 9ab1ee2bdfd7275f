using System.Globalization;

namespace FracNative.Parallelism;

/// <summary>What mpirun, mpiexec or srun tell a process through its environment, before MPI is loaded.</summary>
internal static class MpiLauncher
{
    public static int RanksOnThisNode { get; } =
        Count(Environment.GetEnvironmentVariable, "OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS");

    /// <summary>
    /// The number of ranks that were launched. SLURM_NTASKS does not count: a batch script has it too, where it starts
    /// one plain process.
    /// </summary>
    public static int Ranks(Func<string, string?> environment) =>
        Count(environment, "OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS");

    private static int Count(Func<string, string?> environment, params ReadOnlySpan<string> variables)
    {
        foreach (string variable in variables)
        {
            if (int.TryParse(environment(variable), CultureInfo.InvariantCulture, out int count) && count > 0)
            {
                return count;
            }
        }

        return 1;
    }
}
