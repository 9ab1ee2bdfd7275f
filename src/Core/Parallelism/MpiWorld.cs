using System.Diagnostics.CodeAnalysis;
using FracNative.Backends;
using FracNative.Interop;

namespace FracNative.Parallelism;

/// <summary>All the ranks that an MPI launcher started.</summary>
internal sealed class MpiWorld : Communicator
{
    private static readonly Lazy<Communicator> Detected = new(Join);

    private MpiWorld(int rank, int size)
    {
        Rank = rank;
        Size = size;
    }

    public override int Rank { get; }

    public override int Size { get; }

    /// <summary>The world if several ranks run; else <see cref="Communicator.Single"/>, without MPI.</summary>
    /// <exception cref="MissingLibraryException">There are several ranks, but no MPI that can join them.</exception>
    public static Communicator Detect() => Detected.Value;

    /// <summary>Finalises PETSc and then MPI, each if it was started. All ranks call it, as their last step.</summary>
    public static void Finish()
    {
        PetscRuntime.Finish();
        MpiRuntime.Finish();
    }

    /// <summary>Ends every rank at once, for a failure that the others may not know of.</summary>
    [DoesNotReturn]
    [SuppressMessage("Performance", "CA1822", Justification = "Only a world that has started can be aborted.")]
    public void Abort(int exitCode)
    {
        MpiRuntime.Abort(exitCode);
        Environment.Exit(exitCode);
    }

    public override void Sum(Span<double> values) => MpiRuntime.Sum(values);

    public override void Max(Span<double> values) => MpiRuntime.Max(values);

    public override void Exchange(
        ReadOnlySpan<double> sent,
        ReadOnlySpan<int> sentCounts,
        Span<double> received,
        ReadOnlySpan<int> receivedCounts) => MpiRuntime.Exchange(sent, sentCounts, received, receivedCounts);

    private static Communicator Join()
    {
        int launched = MpiLauncher.Ranks(Environment.GetEnvironmentVariable);
        if (launched == 1)
        {
            return Single;
        }

        NativeLibraries.Require(Shim.Mpi);
        (int rank, int size) = MpiRuntime.Start();
        if (size == 1)
        {
            // Each process would take itself for the only one, and all would write the same files.
            MpiRuntime.Finish();
            throw new MissingLibraryException($"{launched} ranks were launched, but {Shim.Mpi.Describe().Variant} "
                + "sees only one. Use that MPI's own mpirun, or srun with the --mpi option that suits it.");
        }

        return new MpiWorld(rank, size);
    }
}
