using System.Numerics;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>Hands each shifted matrix to PETSc. On several ranks every call is collective.</summary>
internal sealed class IterativeSystems : IShiftedSystems
{
    private readonly MatrixPencil pencil;
    private readonly string options;
    private readonly Action<string[]> noteUnread;
    private readonly PencilScale scale;
    private double? spectrumTop;
    private VertexStars? stars;
    private bool hasSchwarzFailed;

    /// <param name="noteUnread">Given, for each solver, the user's options that it did not read.</param>
    public IterativeSystems(MatrixPencil pencil, string options, Action<string[]> noteUnread)
    {
        (this.pencil, this.options, this.noteUnread) = (pencil, options, noteUnread);
        scale = new(pencil);
    }

    public bool IsDirect => false;

    private Communicator Ranks => pencil.Layout.Communicator;

    // For linear elements λ_max is a few times the largest quotient of the diagonals.
    private double SpectrumTop =>
        spectrumTop ??= 4 * LargestOverDiagonal((stiffness, mass) => mass > 0 ? stiffness / mass : 0);

    /// <summary>Collective: starts PETSc, unless it runs.</summary>
    public static void Start(string options)
    {
        try
        {
            PetscRuntime.Start();
        }
        catch (NativeException failure)
        {
            throw Explain(failure, options, 0);
        }
    }

    public int Concurrency(bool complex) => 1;

    public IShiftedSolver<double> Prepare(double shift)
    {
        // CG notices only a change in the sign of the curvature, and multigrid divides by the diagonal.
        return LargestOverDiagonal((stiffness, mass) => stiffness + (shift * mass) > 0 ? 0 : 1) > 0
            ? throw IndefiniteMatrixException.Wrapped(shift, "an entry of its diagonal is not positive")
            : new Solver<double>(this, shift);
    }

    public IShiftedSolver<Complex> Prepare(Complex shift) => new Solver<Complex>(this, shift);

    public void Dispose()
    {
        // Each solver owns all that PETSc holds for it.
    }

    /// <summary>
    /// Preconditioned by A + |s|M, the matrix has the eigenvalues (λ + s)/(λ + |s|), which lie on a line segment. The
    /// real 2×2 form adds their conjugates, and the two segments enclose the origin. Turning the matrix by
    /// φ = −(arg s + arg(λ_max + s))/2 centres the segment on the positive axis, where it is its own mirror image.
    /// </summary>
    private double Rotation(Complex shift) =>
        shift.Imaginary == 0 ? 0 : -(shift.Phase + (SpectrumTop + shift).Phase) / 2;

    private FnPreconditioner PreconditionerFor(double shift)
    {
        // Down to this share of λ_max, a sweep takes about as many iterations as multigrid, for a third of the work.
        const double LeastShare = 1.0 / 64;

        // On thin cells multigrid needs 10 iterations at degree 4, 30 at degree 6 and hundreds at degree 9. In 3D its
        // second level would outweigh the first, unless the cells' own nodes make the first one dense.
        return hasSchwarzFailed ? FnPreconditioner.Factorisation
            : pencil.Stars is not null ? FnPreconditioner.Schwarz
            : shift > LeastShare * SpectrumTop ? FnPreconditioner.Relaxation
            : pencil is { Dimension: 3, Degree: 1 } ? FnPreconditioner.AggressiveMultigrid
            : FnPreconditioner.Multigrid;
    }

    private double LargestOverDiagonal(Func<double, double, double> measure)
    {
        ReadOnlySpan<int> starts = pencil.RowStarts.Span, columns = pencil.Columns.Span;
        ReadOnlySpan<double> stiffness = pencil.Stiffness.Span, mass = pencil.Mass.Span;
        double largest = 0;
        for (int row = 0; row < pencil.Rows; row++)
        {
            int diagonal = starts[row] + columns[starts[row]..starts[row + 1]].IndexOf(row);
            largest = Math.Max(largest, measure(stiffness[diagonal], mass[diagonal]));
        }

        return Ranks.Max(largest);
    }

    private (PetscSolver, FnPetscSystem) Prepare(Complex shift, bool isComplex)
    {
        var system = new FnPetscSystem
        {
            Weights = scale.Weights(shift),
            IsComplex = isComplex ? 1 : 0,
            Rotation = Rotation(shift),
            Preconditioner = PreconditionerFor(shift.Magnitude),
        };
        try
        {
            RowLayout layout = pencil.Layout;
            var rows = new FnPetscLayout { Ranks = Ranks.Size, FirstRow = layout.First, TotalRows = layout.Total };
            stars ??= pencil.Stars?.Invoke();
            return (new(PencilScale.Arrays(pencil), rows, layout.Ghosts, stars, system, options), system);
        }
        catch (NativeException failure)
        {
            throw Explain(failure, options, shift.Real);
        }
    }

    private static Exception Explain(NativeException failure, string options, double shift) => failure.Status switch
    {
        FnStatus.InvalidInput => new InvalidInputException(
            PetscOptions.Key, $"PETSc refused {OptionsInForce(options)}: {failure.Message}", failure),
        FnStatus.UnsuitableLibrary => new MissingLibraryException(failure.Message, failure),
        FnStatus.Indefinite => IndefiniteMatrixException.Wrapped(shift, failure.Message),
        FnStatus.Diverged => new SolverException(
            $"An iterative solve did not converge: {failure.Message}. "
                + $"Try other options in {PetscOptions.Key}, or --backend suitesparse.",
            failure),
        FnStatus.OutOfMemory => new SolverException(
            "PETSc ran out of memory. Use more nodes or a coarser mesh.", failure),
        _ => new SolverException(
            $"PETSc failed: {failure.Message}."
                + (options.Length > 0 ? $" Try without {PetscOptions.Key}; some options need a single rank." : ""),
            failure),
    };

    private static string OptionsInForce(string options) =>
        Environment.GetEnvironmentVariable("PETSC_OPTIONS") is { Length: > 0 } inherited
            ? $"PETSC_OPTIONS=\"{inherited}\"" + (options.Length > 0 ? $" with \"{options}\"" : "")
            : $"\"{options}\"";

    private sealed class Solver<T> : IShiftedSolver<T>, IDescribedSolver
        where T : struct
    {
        // The patches do not follow a strongly anisotropic diffusion. Beyond this, a factorisation takes over.
        private const int MostSchwarzIterations = 200;

        private readonly IterativeSystems owner;
        private readonly Complex shift;
        private PetscSolver solver;
        private FnPetscSystem system;

        public Solver(IterativeSystems owner, Complex shift)
        {
            (this.owner, this.shift) = (owner, shift);
            (solver, system) = owner.Prepare(shift, typeof(T) == typeof(Complex));
        }

        public SolverDescription? Description { get; private set; }

        // The user's own choice of a preconditioner or of a limit stands.
        private bool MayFactor => Description is { PetscOptions: { } read } own
            && own.Name.EndsWith("+schwarz", StringComparison.Ordinal)
            && !read.Contains("-ksp_max_it", StringComparison.Ordinal);

        public int Solve(ReadOnlySpan<T> rightHandSide, Span<T> solution, double tolerance)
        {
            if (owner.hasSchwarzFailed && MayFactor)
            {
                solver.Dispose();
                (solver, system) = owner.Prepare(shift, typeof(T) == typeof(Complex));
                Description = null;
            }

            try
            {
                int iterations = SolveScaled(rightHandSide, solution, tolerance);
                owner.hasSchwarzFailed |= iterations > MostSchwarzIterations && MayFactor;
                return iterations;
            }
            catch (SolverException failure)
                when (failure.InnerException is NativeException { Status: FnStatus.Diverged } && MayFactor)
            {
                owner.hasSchwarzFailed = true;
                return Solve(rightHandSide, solution, tolerance);
            }
        }

        public void Dispose() => solver.Dispose();

        private int SolveScaled(ReadOnlySpan<T> rightHandSide, Span<T> solution, double tolerance)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(rightHandSide.Length, owner.pencil.Rows);
            ArgumentOutOfRangeException.ThrowIfNotEqual(solution.Length, owner.pencil.Rows);
            rightHandSide.CopyTo(solution);
            Span<double> values = MemoryMarshal.Cast<T, double>(solution);
            double largest = owner.Ranks.Max(Vectors.MaxAbsOrInfinity(values));
            if (largest == 0)
            {
                return 0;
            }

            if (!double.IsFinite(largest))
            {
                throw new SolverException("A right-hand side holds a value that is not finite.");
            }

            // Norms square the entries, so these must be near 1.
            double size = Math.ScaleB(1.0, Math.Max(Math.ILogB(largest), -1000));
            PencilScale.TryMultiply(values, 1 / size);
            int iterations = Iterate(values, tolerance);
            if (system.Rotation != 0)
            {
                Complex turn = Complex.FromPolarCoordinates(1, system.Rotation);
                foreach (ref Complex value in MemoryMarshal.Cast<double, Complex>(values))
                {
                    value *= turn;
                }
            }

            return PencilScale.TryMultiply(values, size * system.Weights.Stiffness)
                ? iterations
                : throw new SolverException("An iterative solve gave values that are not finite.");
        }

        private int Iterate(Span<double> values, double tolerance)
        {
            try
            {
                int iterations = solver.Solve(values, tolerance);
                Describe();
                return iterations;
            }
            catch (NativeException failure)
            {
                if (failure.Status == FnStatus.Diverged)
                {
                    Describe();
                }

                throw Explain(failure, owner.options, shift.Real);
            }
        }

        private void Describe()
        {
            if (Description is null)
            {
                (string name, string read, string[] unread) = solver.Summarise();
                Description = new(name, read);
                owner.noteUnread(unread);
            }
        }
    }
}
