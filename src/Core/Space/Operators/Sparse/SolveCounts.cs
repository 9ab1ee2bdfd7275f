using System.Diagnostics;
using System.Numerics;

namespace FracNative.Space;

/// <summary>What a back end has been asked to do.</summary>
internal sealed class SolveCounts
{
    public int Analyses, Factorizations, Solves;
    public long Iterations;

    private readonly Stopwatch setup = new();
    private int settingUp;
    private (bool IsReal, double Size) hardest;

    /// <summary>Wall-clock seconds in which some thread was ordering, factoring or preconditioning.</summary>
    public double SetupSeconds => setup.Elapsed.TotalSeconds;

    /// <summary>The solver of the hardest system: complex before real, and then the least shift.</summary>
    public SolverDescription? Solver { get; private set; }

    public void Note(SolverDescription solver, Complex shift)
    {
        (bool, double) rank = (shift.Imaginary == 0, shift.Magnitude);
        lock (setup)
        {
            (Solver, hardest) = Solver is null || rank.CompareTo(hardest) <= 0 ? (solver, rank) : (Solver, hardest);
        }
    }

    public T TimeSetup<T>(Func<T> work)
    {
        CountSetups(1);
        try
        {
            return work();
        }
        finally
        {
            CountSetups(-1);
        }
    }

    /// <summary>Forgets the work. The solver stays, since the next solve may use the same factors.</summary>
    public void Reset()
    {
        (Analyses, Factorizations, Solves, Iterations) = (0, 0, 0, 0);
        lock (setup)
        {
            setup.Reset();
        }
    }

    private void CountSetups(int change)
    {
        lock (setup)
        {
            settingUp += change;
            (settingUp > 0 ? setup.Start : (Action)setup.Stop)();
        }
    }
}
