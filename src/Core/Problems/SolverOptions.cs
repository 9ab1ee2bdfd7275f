using FracNative.Foundation;

namespace FracNative;

/// <summary>How the operator functions are applied.</summary>
public enum Method
{
    /// <summary>Rational Krylov projection: a few real factorisations. The fast path.</summary>
    Krylov,

    /// <summary>The contour quadrature of Bonito, Lei and Pasciak: a complex factorisation per node.</summary>
    Sinc,
}

/// <summary>How the sinc method divides time to integrate a source.</summary>
public enum TimePartition
{
    /// <summary>Levels that halve towards the kernel's singularity; second order.</summary>
    Geometric,

    /// <summary>Equal subintervals; order 1 + γ.</summary>
    Uniform,
}

/// <summary>The parameters of <see cref="Method.Sinc"/>. What is null follows from the tolerance.</summary>
public sealed record SincOptions
{
    /// <summary>N, for 2N + 1 contour nodes.</summary>
    public int? N { get; init; }

    /// <summary>𝒩: subintervals per level, or in all on the uniform partition.</summary>
    public int? Subintervals { get; init; }

    /// <summary>The partition of time.</summary>
    public TimePartition Partition { get; init; }

    /// <summary>b in (0, λ₁/√2), where the contour crosses the real axis.</summary>
    public double? B { get; init; }

    /// <summary>Whether the user has given N or 𝒩, so that the tolerance does not choose them.</summary>
    internal bool IsPrescribed => N is not null || Subintervals is not null;
}

/// <summary>A step of a run.</summary>
/// <param name="Stage">What is being done, in a few words.</param>
/// <param name="Fraction">How much of that stage is done, from 0 to 1, where that is known.</param>
public readonly record struct SolverProgress(string Stage, double? Fraction)
{
    /// <summary>The simulated time, while the run steps in time.</summary>
    public double? Time { get; init; }

    /// <summary>Whether the stage is a line to keep, such as what a job will cost or what a round has found.</summary>
    public bool IsRemark { get; internal init; }

    /// <summary>The round of the search for an accuracy that the step belongs to, from 1; else null.</summary>
    public int? Round { get; internal init; }
}

/// <summary>How to solve a <see cref="Problem"/>.</summary>
public sealed record SolverOptions
{
    /// <summary>The method.</summary>
    public Method Method { get => GivenMethod ?? Method.Krylov; init => GivenMethod = value; }

    /// <summary>The linear solver; SuiteSparse by default.</summary>
    public IBackend? Backend { get; init; }

    /// <summary>
    /// From 1e-2 to 1e-10. At each time, ‖computed − uₕ‖ ≤ tolerance·max(‖uₕ‖, 1e-4·S) in L2, where uₕ solves the
    /// problem discretised in space and S is the largest norm that it has had so far.
    /// </summary>
    public double Tolerance { get => GivenTolerance ?? 1e-6; init => GivenTolerance = value; }

    /// <summary>
    /// From 1e-1 to 1e-8: the bound of <see cref="Tolerance"/> after t = 0, with the solution of the differential
    /// equation in place of uₕ. The problem's mesh and degree are then only a start, best a coarse one, and the
    /// tolerance is chosen unless a tighter one is given.
    /// </summary>
    public double? Accuracy { get; init; }

    /// <summary>
    /// Whether to estimate the total error on the problem's own mesh and degree, by a second solve in a richer space.
    /// </summary>
    public bool EstimateTotalError { get; init; }

    /// <summary>
    /// Whether the operator may be replaced by its eigenbasis where that is faster, as it is for boxes under an
    /// accuracy. It never is where a <see cref="Method"/> or a <see cref="Backend"/> is set, or on several ranks.
    /// </summary>
    public bool Diagonalize { get; init; } = true;

    /// <summary>Used by <see cref="Method.Sinc"/> only.</summary>
    public SincOptions Sinc { get; init; } = new();

    /// <summary>The most threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Told of each step, possibly from several threads.</summary>
    public IProgress<SolverProgress>? Progress { get; init; }

    /// <summary>
    /// Where a run keeps its last step in time with its fields, or an accuracy's finished rounds. The folder is left in
    /// place; delete it once the results are saved. Without one, the run cannot be resumed.
    /// </summary>
    public string? CheckpointFolder { get; init; }

    /// <summary>Continue from the <see cref="CheckpointFolder"/>, with the result of an unbroken run.</summary>
    public bool Resume { get; init; }

    /// <summary>
    /// The MPI ranks that share the work; by default this process works alone. All make the same calls in the same
    /// order, on the solver and on what it returns, each from one thread at a time.
    /// </summary>
    public MpiRanks? Ranks { get; init => (field, World) = (value, value?.World ?? Communicator.Single); }

    /// <summary>
    /// Whether <see cref="Sinc"/> fixes the quadrature and no accuracy is asked. A run then only reports its error
    /// estimate, and to miss the tolerance is no failure.
    /// </summary>
    public bool FixesQuadrature => Method == Method.Sinc && Sinc.IsPrescribed && Accuracy is null;

    /// <summary>Whether <see cref="Ranks"/> would divide the work, rather than each do all of it.</summary>
    public bool SharesWork => Method == Method.Sinc || Backend is IDistributedBackend;

    /// <summary>The least time from one checkpoint to the next.</summary>
    internal double CheckpointSeconds { get; init; } = 10;

    internal double? GivenTolerance { get; private init; }

    /// <summary>Whether the user has left the form of the operator to the program.</summary>
    internal bool MayDiagonalize => Diagonalize && GivenMethod is null && World.Size == 1
        && Backend is null or SuiteSparseBackend { IsDefault: true };

    internal bool MeasuresTotalError => Accuracy is not null || EstimateTotalError;

    /// <summary>The bytes that a solve may take, if not all that are free.</summary>
    internal double? MemoryLimit { get; init; }

    /// <summary>The communicator of the <see cref="Ranks"/>.</summary>
    internal Communicator World { get; init; } = Communicator.Single;

    /// <summary>The ranks that share the mesh and the rows, which only some back ends allow.</summary>
    internal Communicator MeshRanks => Backend is IDistributedBackend ? World : Communicator.Single;

    /// <summary>The seconds past which a sinc run is refused, unless its N is given.</summary>
    internal double TimeLimit { get; init; } = 1800;

    private Method? GivenMethod { get; init; }

    internal MemoryBudget Budget() => MemoryLimit is { } limit ? new(() => limit, 1) : new();
}
