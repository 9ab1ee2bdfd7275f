using System.Globalization;
using FracNative.Interop;

namespace FracNative.Foundation;

/// <summary>What mpirun, mpiexec or srun tell a process before MPI is loaded, and how to launch a run.</summary>
internal static class MpiLauncher
{
    // SLURM_NTASKS does not count: a batch script has it too, where it starts one plain process.
    private static readonly Variables Slurm =
        new("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "SLURM_LOCALID", "SLURM_STEP_TASKS_PER_NODE");

    /// <summary>The first that applies counts. Inside a job, mpirun leaves Slurm's variables in place.</summary>
    private static readonly Variables[] Launchers =
    [
        new("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_RANK", "OMPI_COMM_WORLD_LOCAL_SIZE"),
        new("PMI_RANK", "PMI_SIZE", "MPI_LOCALRANKID", "MPI_LOCALNRANKS"),
        new("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_LOCAL_RANK", "MV2_COMM_WORLD_LOCAL_SIZE"),
        new("PMI_ID", null, "MPI_LOCALRANKID", "MPI_LOCALNRANKS"),
        Slurm,
        new("PALS_RANKID", null, "PALS_LOCAL_RANKID", "PALS_LOCAL_SIZE"),
        new("PMIX_RANK", null, null, null),
        new("PMI_RANK", null, null, null),
    ];

    public static int RanksOnThisNode => RanksOnNode(Environment.GetEnvironmentVariable);

    /// <summary>The number of ranks that were launched, or a lower bound if the launcher hides it.</summary>
    public static int Ranks(Func<string, string?> environment) => HidesSize(environment)
        ? Math.Max(Rank(environment) + 1, RanksOnNode(environment))
        : Number(environment, Launcher(environment)?.Size, least: 1) ?? 1;

    /// <summary>Whether a launcher gave the rank but not the number of ranks.</summary>
    public static bool HidesSize(Func<string, string?> environment) => Launcher(environment) is { Size: null };

    public static int Rank(Func<string, string?> environment) => Number(environment, Launcher(environment)?.Rank) ?? 0;

    /// <summary>True also where that is not known.</summary>
    public static bool IsFirstOnNode(Func<string, string?> environment) =>
        First(environment, launcher => launcher.LocalRank, least: 0) == 0;

    /// <summary>
    /// The threads that a rank may take of the <paramref name="cores"/> that it sees. Only Slurm says whether those are
    /// its own, so otherwise they count as shared with the node's other ranks.
    /// </summary>
    public static int Threads(Func<string, string?> environment, int cores) => Ranks(environment) == 1
        ? cores
        : Math.Clamp(Math.Max(cores / RanksOnNode(environment), GrantedCores(environment)), 1, cores);

    /// <summary>Whether a variable would make a child process take itself for one of the launched ranks.</summary>
    public static bool IdentifiesRank(string variable) =>
        variable.Split('_') is ["PMI" or "PMIX" or "PALS", ..] or ["OMPI" or "MV2", "COMM", ..] or ["SLURM", "STEP", ..]
            or ["OMPI", "MCA", "ess" or "orte" or "pmix", ..] or ["MPI", "LOCALNRANKS" or "LOCALRANKID"];

    /// <summary>The mpiexec that belongs to the MPI in use, or else the one on the PATH.</summary>
    /// <exception cref="MissingLibraryException">There is no MPI.</exception>
    public static string[] Command()
    {
        NativeLibraries.Require(Shim.Mpi);
        (string library, _, string variant) = Shim.Mpi.Describe();

        // Debian keeps several MPIs under one prefix, and tells their programs apart by a suffix.
        string suffix = variant.Contains("Open MPI", StringComparison.Ordinal) ? "openmpi" : "mpich";
        for (string? prefix = Path.GetDirectoryName(library);
            prefix is not null;
            prefix = Path.GetDirectoryName(prefix))
        {
            string program = Path.Combine(prefix, "bin", "mpiexec");
            if (Array.Find([$"{program}.{suffix}", program], File.Exists) is { } found)
            {
                return [found, "-n"];
            }
        }

        return ["mpiexec", "-n"];
    }

    /// <summary>What the exit status of a launched run of this program stands for.</summary>
    public static Exception Failure(int status, string message)
    {
        const int BadInput = 2, MissingLibrary = 4;
        return status switch
        {
            BadInput => new InvalidInputException(null, message),
            MissingLibrary => new MissingLibraryException(message),
            _ => new SolverException(message),
        };
    }

    /// <summary>What to do when MPI does not see the ranks that were launched.</summary>
    public static string Remedy(Func<string, string?> environment) =>
        "Use that MPI's own mpirun, or srun with the --mpi option that suits it." + (environment(Slurm.Size!) is null
            ? ""
            : " To run one process from an interactive Slurm shell, use: srun --overlap -n 1 fracnative ...");

    /// <summary>
    /// The shell of <c>srun --pty</c> is task 0 of a step, and its commands inherit that. A further srun from there
    /// passes SLURM_PTY_PORT on, but its tasks have no terminal.
    /// </summary>
    public static bool IsTypedInSlurmShell(Func<string, string?> environment, int processId, Func<bool> hasTerminal) =>
        environment("SLURM_PTY_PORT") is not null && Number(environment, Slurm.Rank) == 0
            && Number(environment, "SLURM_TASK_PID") != processId && hasTerminal();

    /// <summary>Makes a command typed in a Slurm shell a plain process, for MPI and PETSc too.</summary>
    public static void IgnoreInteractiveStep()
    {
        if (IsTypedInSlurmShell(
            Environment.GetEnvironmentVariable, Environment.ProcessId, () => !Console.IsInputRedirected))
        {
            foreach (string variable in Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(IdentifiesRank))
            {
                NativeEnvironment.Remove(variable);
            }
        }
    }

    // Inside a job, mpirun may start more ranks than the tasks that the grant was for.
    private static int GrantedCores(Func<string, string?> environment) =>
        Number(environment, Slurm.Size) == Ranks(environment) ? Number(environment, "SLURM_CPUS_PER_TASK") ?? 0 : 0;

    // srun sets PMI_SIZE too, but gives the ranks on the node only under its own names.
    private static int RanksOnNode(Func<string, string?> environment) =>
        First(environment, launcher => launcher.LocalSize, least: 1);

    /// <summary>The first launcher's value that is <paramref name="least"/> or more, or else that number.</summary>
    private static int First(Func<string, string?> environment, Func<Variables, string?> name, int least)
    {
        foreach (Variables launcher in Launchers)
        {
            if (Number(environment, name(launcher), least) is { } number)
            {
                return number;
            }
        }

        return least;
    }

    private static Variables? Launcher(Func<string, string?> environment) => Array.Find(Launchers, launcher =>
        (launcher.Size is null ? Number(environment, launcher.Rank) : Number(environment, launcher.Size, least: 1))
            is not null);

    private static int? Number(Func<string, string?> environment, string? variable, int least = 0)
    {
        // Slurm lists the nodes' tasks as in 4(x2),3.
        string? text = variable is null ? null : environment(variable)?.Split('(', ',')[0];
        return int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= least ? number : null;
    }

    /// <summary>The names that one launcher uses; null for what it does not tell.</summary>
    private sealed record Variables(string Rank, string? Size, string? LocalRank, string? LocalSize);
}
