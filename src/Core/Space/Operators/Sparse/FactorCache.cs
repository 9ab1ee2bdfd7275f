using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The back end's solvers for A + sM, by shift, each prepared at first need. It outlives the matrices: new ones on the
/// same pattern keep the symbolic analysis, and equal ones keep the factors too.
/// </summary>
/// <param name="keepsIdle">Whether factors that a solve is done with stay for the next, while memory allows.</param>
internal sealed class FactorCache(IBackend backend, Workers workers, bool keepsIdle) : IDisposable
{
    private readonly List<Entry> entries = [];
    private MatrixPencil pencil = null!;
    private Lazy<IShiftedSystems>? systems;
    private Task? analysis;
    private FactorCache? mass;
    private int? realConcurrency;

    public MemoryBudget Memory { get; private init; } = new();

    public SolveCounts Counts { get; private init; } = new();

    /// <summary>The key to blame if the matrix is indefinite; null where we assembled it.</summary>
    public string? Key { get; init; }

    public bool IsDirect => systems!.Value.IsDirect;

    public bool HasLapack => backend is SuiteSparseBackend;

    /// <summary>The cache for a user's M alone.</summary>
    public FactorCache OfMass =>
        mass ??= new(backend, workers, keepsIdle) { Key = MatrixPencil.MassKey, Counts = Counts, Memory = Memory };

    /// <summary>Collective: takes these matrices from now on.</summary>
    public void Use(MatrixPencil next)
    {
        const int RowsWorthAThread = 20_000;
        (MatrixPencil last, pencil) = (pencil, next);
        bool samePattern = systems is not null && !next.Layout.Communicator.Any(!next.HasPatternOf(last));
        if (samePattern && !next.Layout.Communicator.Any(!next.HasEntriesOf(last)))
        {
            return;
        }

        if (samePattern && systems is { IsValueCreated: true, Value: DirectSystems direct })
        {
            Free(_ => true);
            direct.Use(next);
            return;
        }

        Close();
        systems = new(() =>
        {
            Counts.Analyses++;
            return backend is SuiteSparseBackend ? SuiteSparseBackend.Open(next, Memory) : backend.Open(next);
        });

        // The ordering runs while the data is projected. A failure is kept, and thrown again at the first use.
        if (workers.Count > 1 && backend is SuiteSparseBackend && next.Rows > RowsWorthAThread)
        {
            Lazy<IShiftedSystems> own = systems;
            analysis = Task.Factory.StartNew(
                () => Counts.TimeSetup(() => own.Value.Concurrency(false)),
                default,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default);
        }
    }

    public int Concurrency(bool complex) =>
        Math.Min(workers.Count, complex ? Measured(complex) : realConcurrency ??= Measured(complex));

    /// <summary>The threads that factor or solve for this number of real shifts.</summary>
    public Workers WorkersFor(int jobs)
    {
        // One job more than there are cores would run alone at the end, so a run on all cores starts it with the rest.
        const int RowsOfALongJob = 100_000;
        int count = Concurrency(complex: false);
        bool share = count == Environment.ProcessorCount && jobs == count + 1 && jobs > 2
            && pencil.Rows > RowsOfALongJob && realConcurrency >= jobs;
        return new Workers(share ? jobs : count, workers.Cancellation);
    }

    /// <summary>A solver for each shift. The cache owns them.</summary>
    public ShiftedSolver<double>[] Solvers(double[] shifts)
    {
        var wanted = new Entry[shifts.Length];
        for (int i = 0; i < wanted.Length; i++)
        {
            if (entries.Find(entry => entry.Shift == shifts[i]) is not { } known)
            {
                entries.Add(known = new Entry(shifts[i]));
            }

            (wanted[i], known.IsBusy, known.WasUsed) = (known, true, true);
        }

        try
        {
            Prepare(wanted);
        }
        catch (SolverException) when (entries.Exists(entry => !entry.IsBusy) && IsDirect)
        {
            // Idle factors may be what filled the memory.
            Free(entry => !entry.IsBusy);
            Prepare(wanted);
        }

        return Array.ConvertAll(wanted, entry => entry.Solver!);
    }

    /// <summary>A solver that the caller disposes.</summary>
    public ShiftedSolver<Complex> Prepare(Complex shift) => Counted(shift, () => systems!.Value.Prepare(shift));

    /// <inheritdoc cref="IOperator.KeepOnly"/>
    public void KeepOnly(IEnumerable<double> shifts)
    {
        entries.ForEach(entry => entry.IsBusy &= shifts.Contains(entry.Shift));
        Free(entry => !keepsIdle && !entry.IsBusy);
    }

    /// <summary>If the solve needed new factors, frees those that it did not use, so that none pile up.</summary>
    public void EndSolve()
    {
        Free(entry => Counts.Factorizations > 0 && !entry.WasUsed);
        entries.ForEach(entry => entry.IsBusy = entry.WasUsed = false);
        Counts.Reset();
    }

    public void Dispose()
    {
        Close();
        mass?.Dispose();
    }

    private int Measured(bool complex) => Math.Max(1, Counts.TimeSetup(() => systems!.Value.Concurrency(complex)));

    private void Prepare(Entry[] wanted)
    {
        if (Array.FindAll(wanted, entry => entry.Solver is null) is { Length: > 0 } missing)
        {
            realConcurrency = null;
            WorkersFor(missing.Length).For(missing.Length, i =>
                missing[i].Solver = Counted(missing[i].Shift, () => systems!.Value.Prepare(missing[i].Shift)));
        }
    }

    private void Free(Predicate<Entry> which)
    {
        entries.FindAll(which).ForEach(entry => entry.Solver?.Dispose());
        entries.RemoveAll(which);
    }

    private void Close()
    {
        Free(_ => true);
        analysis?.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        if (systems is { IsValueCreated: true })
        {
            systems.Value.Dispose();
        }

        (systems, analysis, realConcurrency) = (null, null, null);
    }

    private ShiftedSolver<T> Counted<T>(Complex shift, Func<IShiftedSolver<T>> prepare)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        Interlocked.Increment(ref Counts.Factorizations);
        try
        {
            return new ShiftedSolver<T>(Counts.TimeSetup(prepare), shift, Counts, workers);
        }
        catch (SolverException failure) when (Key is not null && failure.InnerException is IndefiniteMatrixException)
        {
            string fault = Key == MatrixPencil.StiffnessKey
                ? "must be positive semidefinite, but has a negative eigenvalue"
                : "must be positive definite, but has an eigenvalue that is zero or negative";
            throw new InvalidInputException(
                Key, $"{fault}; if that comes from rounded entries, save them with 17 digits", failure);
        }
    }

    private sealed class Entry(double shift)
    {
        public double Shift => shift;

        public ShiftedSolver<double>? Solver { get; set; }

        /// <summary>Whether the solve in hand still needs it.</summary>
        public bool IsBusy { get; set; }

        /// <summary>Whether the solve in hand has needed it.</summary>
        public bool WasUsed { get; set; }
    }
}
