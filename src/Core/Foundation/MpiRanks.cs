using FracNative.Foundation;

namespace FracNative;

/// <summary>The processes that an MPI launcher started. Without one, this process alone, and no MPI.</summary>
public sealed class MpiRanks
{
    private const int Failed = 1;

    private static int runs;

    private MpiRanks(Communicator world) => World = world;

    /// <summary>This process, from 0.</summary>
    public int Rank => World.Rank;

    /// <summary>The number of processes.</summary>
    public int Count => World.Size;

    internal Communicator World { get; }

    /// <summary>
    /// Runs a program's work on every rank, and then finalises MPI, so a launched process can call it only once. Pass
    /// the ranks on in <see cref="SolverOptions.Ranks"/>. An exception on any rank ends all: the lowest that failed
    /// prints it to standard error, and aborts the others if they are left waiting.
    /// </summary>
    /// <param name="job">The work.</param>
    /// <returns>The exit status for the program, the same on all ranks: 0, or 1 after an exception.</returns>
    /// <exception cref="InvalidOperationException">MPI has been finalised by an earlier call.</exception>
    public static int Run(Action<MpiRanks> job)
    {
        ArgumentNullException.ThrowIfNull(job);
        MpiWorld? world = MpiWorld.Launched;
        if (world is not null && Interlocked.Increment(ref runs) > 1)
        {
            throw new InvalidOperationException("MPI cannot start twice in a process; do all work in one call.");
        }

        string? message = null;
        try
        {
            job(new MpiRanks(world ?? Communicator.Single));
        }
        catch (Exception failure)
        {
            bool isOurs = failure is InvalidInputException or SolverException or MissingLibraryException;
            message = isOurs ? failure.Message : failure.ToString();
        }

        int status = message is null ? 0 : Failed;
        if (world is not null)
        {
            return new RankAgreement(world, Failed).Conclude(status, message, Print);
        }

        if (message is not null)
        {
            Print(message);
        }

        return status;
    }

    private static void Print(string message) => Console.Error.WriteLine($"error: {message}");
}
