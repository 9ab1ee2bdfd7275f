using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>The operator as sparse matrices: a back end solves, and f(L)v comes from rational Krylov spaces.</summary>
internal sealed class SparseOperator : IOperator
{
    private const string LostInRounding =
        "the boundary data cannot be lifted in double precision: a part of the body conducts some 1e15 times better "
        + "than its connection to the boundary. Lower the contrast in diffusion, or raise the robin coefficient or "
        + "the reaction.";

    private readonly FactorCache factors;
    private LowestMode? lowest;
    private bool isStiffnessChecked;

    /// <param name="factors">Null where no shifted system will be solved.</param>
    public SparseOperator(PencilOperator matrices, FactorCache? factors)
    {
        (Matrices, this.factors) = (matrices, factors!);
        factors?.Use(matrices.Pencil);
    }

    public PencilOperator Matrices { get; }

    public required NullSpace NullSpace { get; init; }

    public required Spectrum Spectrum { get; init; }

    public required Func<Block, double, double[]> MassSolver { get; init; }

    /// <summary>The load of the constant 1, whose solution is smooth.</summary>
    public required double[] SmoothLoad { get; init; }

    public VectorSpace Space => Matrices.Space;

    public long Dimension => Matrices.Pencil.Layout.Total;

    public MemoryBudget Memory => factors.Memory;

    public double[] InverseMassDiagonal => Matrices.InverseMassDiagonal;

    public ReadOnlyMemory<double>[] Entries => [Matrices.Pencil.Stiffness, Matrices.Pencil.Mass];

    public MatrixPencil Pencil => Matrices.Pencil;

    public bool IsDirect => factors.IsDirect;

    public bool HasLapack => factors.HasLapack;

    /// <summary>Whether the factor of A serves as the first Krylov shift. The first expansion decides.</summary>
    public bool? SharesStiffness { get; private set; }

    /// <summary>The shift that stands for 0, and makes A + sM safe to factor.</summary>
    public double SmallShift => Spectrum.SmallShift(NullSpace);

    public void MultiplyMass(Block x, Block products) => Matrices.MultiplyMass(x, products);

    public void MultiplyStiffness(Block x, Block products, double shift = 0) =>
        Matrices.MultiplyStiffness(x, products, shift);

    public double Norm(double[] x) => Matrices.Norm(x);

    public double[] SolveMass(Block load, double tolerance) => MassSolver(load, tolerance);

    public double SolveStiffness(Block loads, Block solutions, double tolerance, bool beforeExpansion)
    {
        // A factorisation costs more than the few solves that the shift 0 adds, and the other shifts can run beside it.
        if (beforeExpansion && SharesStiffness is null && NullSpace.Dimension == 0 && IsDirect)
        {
            SharesStiffness = !ShiftSet.IsGraded(this);
        }

        ShiftedSolver<double> solver = StiffnessSolver(beforeExpansion);
        double error = IterativeRefinement.Solve(Matrices, solver, 0, loads, solutions, tolerance);

        // A shift s leaves s/(λ₁ + s) of the error after each step, so the steps still to come add up to this.
        return error * (1 + SmallShift / Spectrum.Guess);
    }

    public double[] Solve(double[] shifts, Block loads, Block[] solutions, double tolerance, Func<double, bool> refine)
    {
        ShiftedSolver<double>[] solvers = factors.Solvers(shifts);
        double[] errors = new double[shifts.Length];
        const int EntriesWorthAThread = 40_000;
        bool isShort = IsDirect && (long)Pencil.Columns.Length * loads.Count < EntriesWorthAThread;
        Workers workers = isShort ? new(1, Space.Workers.Cancellation) : factors.WorkersFor(shifts.Length);
        workers.For(shifts.Length, i =>
        {
            if (refine(shifts[i]))
            {
                errors[i] = IterativeRefinement.Solve(Matrices, solvers[i], shifts[i], loads, solutions[i], tolerance);
                return;
            }

            solvers[i].Solve(loads.Span, solutions[i].Span, tolerance, loads.Count);
            errors[i] = IsDirect ? 0 : tolerance;
        });
        return errors;
    }

    public double Solve(Complex shift, Block loads, Block solutions, double tolerance, bool refine)
    {
        using ShiftedSolver<Complex> solver = factors.Prepare(shift);
        (var load, var x, double error) = (new Complex[loads.Rows], new Complex[loads.Rows], 0);
        for (int k = 0; k < loads.Count; k++)
        {
            Span<double> given = loads[k].Span, real = solutions[2 * k].Span, imaginary = solutions[2 * k + 1].Span;
            for (int row = 0; row < load.Length; row++)
            {
                load[row] = given[row];
            }

            if (refine)
            {
                error = Math.Max(error, IterativeRefinement.Solve(Matrices, solver, shift, load, x, tolerance));
            }
            else
            {
                solver.Solve(load, x, tolerance);
            }

            for (int row = 0; row < x.Length; row++)
            {
                (real[row], imaginary[row]) = (x[row].Real, x[row].Imaginary);
            }
        }

        return error;
    }

    /// <summary>Factors some shifts side by side, before they are needed one at a time.</summary>
    public void Prepare(double[] shifts) => factors.Solvers(shifts);

    public int Concurrency(bool complex) => factors.Concurrency(complex);

    public void KeepOnly(IEnumerable<double> shifts) => factors?.KeepOnly(shifts);

    // Inverse Lanczos starts from a random vector, since data may be nearly orthogonal to that mode.
    public LowestMode LowestMode()
    {
        const int MostSteps = 40;
        const double SolveTolerance = 1e-6;
        if (lowest is not null)
        {
            return lowest;
        }

        double[] start = Matrices.RandomStartVector(), mode = new double[start.Length];
        NullSpace.Remove(start);
        Vectors.Scale(start, 1 / Norm(start));
        var shift = new ShiftSet(this, ExpansionTolerance.Rough);
        var space = new KrylovSpace(this, start);
        RitzPairs Diagonalise() => new(this, space, ExpansionTolerance.Rough.Relative, refined: false);
        RitzPairs ritz = Diagonalise();
        for (int step = 0, settled = 0; step < MostSteps && settled < 3 && !space.IsInvariant; step++)
        {
            double before = ritz.Lowest;
            space.Extend(shift, SolveTolerance);
            ritz = Diagonalise();
            settled = ritz.Lowest > 0.999 * before ? settled + 1 : 0;
        }

        Space.AddCombination(mode, space.Basis, ritz.Directions[0]);
        double rounding = Vectors.Epsilon * Space.Dot(mode, Matrices.AbsoluteStiffness(mode));
        return lowest = new LowestMode(ritz.Lowest, ritz.Zeros, rounding, Matrices.StiffnessRounding(mode));
    }

    public ISubspace Expand(IReadOnlyList<ScaledVector> vectors, ExpansionTolerance tolerance)
    {
        const int TypicalSize = 30;
        double basisSize = tolerance == ExpansionTolerance.Rough ? 1 : TypicalSize;
        Memory.Require(
            sizeof(double) * basisSize * Space.Rows * vectors.Count,
            "The Krylov bases",
            "Use more MPI ranks on more machines, or a coarser mesh.");
        if (tolerance != ExpansionTolerance.Rough)
        {
            SharesStiffness ??= false;
            KeepOnly(ShiftSet.Spread(this));
        }

        var shifts = new ShiftSet(this, tolerance);
        var sum = new KrylovSum(
            this, [.. vectors.Select(vector => new KrylovExpansion(this, vector, shifts, tolerance.Relative))]);
        sum.Update();
        return sum;
    }

    // Where a good conductor is only weakly coupled to the boundary, rounding in A acts as a spurious reaction term,
    // and iterative refinement converges too slowly to reveal it. Solving A·y = A·1, whose load is exact, does.
    private ShiftedSolver<double> StiffnessSolver(bool beforeExpansion)
    {
        try
        {
            ShiftedSolver<double> solver =
                factors.Solvers(beforeExpansion && SharesStiffness == true ? ShiftSet.Spread(this) : [SmallShift])[0];

            // With a null space the shift outweighs rounding, and refinement measures its own rate of convergence.
            if (!isStiffnessChecked && NullSpace.Dimension == 0)
            {
                double[] ones = new double[Space.Rows], found = new double[Space.Rows];
                Array.Fill(ones, 1);
                solver.Solve(Matrices.Stiffness(ones), found, 1e-5);
                Vectors.AddScaled(found, -1, ones);
                isStiffnessChecked =
                    Space.MaxAbs(found) < 0.5 ? true : throw new InvalidInputException("operator", LostInRounding);
            }

            return solver;
        }
        catch (SolverException failure) when (failure.InnerException is IndefiniteMatrixException)
        {
            throw new InvalidInputException("operator", LostInRounding, failure);
        }
    }
}
