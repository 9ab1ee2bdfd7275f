using System.Numerics;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using static FracNative.Problems.Validation;

namespace FracNative.Discretisation;

/// <summary>Takes a problem from a user's matrices. A complex one becomes a real one of twice the size.</summary>
internal static class MatrixSystem
{
    private const string StiffnessKey = MatrixPencil.StiffnessKey, MassKey = MatrixPencil.MassKey;

    public static DiscreteSystem Assemble(Problem problem, Communicator ranks, Workers workers, FactorCache factors)
    {
        WarningList warnings = [];
        SparseMatrix given = problem.Stiffness!;
        HermitianMatrix.CheckEntries(StiffnessKey, given);
        SparseMatrix givenMass = problem.Mass ?? Identity(given.Size);
        HermitianMatrix.CheckEntries(MassKey, givenMass);
        Require(
            givenMass.Size == given.Size,
            MassKey,
            $"has {givenMass.Size} rows, but the stiffness matrix has {given.Size}");
        var constrained = new ConstrainedRows(problem, given, warnings);
        given = constrained.Eliminate(given);
        var mass = new HermitianMatrix(MassKey, constrained.Eliminate(givenMass));
        var rounding = EntryRounding.Of(given, mass.Diagonal);
        var stiffness = new HermitianMatrix(StiffnessKey, rounding?.WithZeroRowSums(warnings) ?? given);
        Check(problem, stiffness, mass, constrained.Free);
        double typical = TypicalStiffness(stiffness, mass);
        Complex[] initial = InitialValues(InitialData.Value(problem), given.Size);
        Complex[]? rate = InitialData.Rate(problem) is { } data ? InitialValues(data, given.Size) : null;
        if (problem.InitialValues is not null)
        {
            constrained.CheckInitial(initial, warnings);
        }

        bool complex = stiffness.IsComplex || mass.IsComplex
            || Array.Exists<Complex>([.. initial, .. rate ?? []], value => value.Imaginary != 0);
        int size = complex ? 2 * given.Size : given.Size;
        Tuples links = new(Links(stiffness.RealEntries(complex).Concat(mass.RealEntries(complex))), 2);
        var sharing = DofSharing.InEqualRuns(size, ranks);
        int[] free = sharing.Owned(dof => !constrained.Contains(complex ? dof / 2 : dof));
        var unknowns = new TrueDofs(sharing, free, links);
        var pattern = SparsityPattern.Of(unknowns, links, workers);
        double[] entries = Fill(stiffness.RealEntries(complex), unknowns, pattern), rowSums = RowSums(pattern, entries);
        var matrices = new PencilOperator(
            new MatrixPencil(
                pattern.RowStarts,
                pattern.Columns,
                entries,
                Fill(mass.RealEntries(complex), unknowns, pattern),
                unknowns.Layout,
                0),
            rowSums,
            workers);

        double[] Load(Func<int, Complex> coefficient) => matrices.Mass(Array.ConvertAll(
            unknowns.DofOfRow,
            node => !complex
                ? coefficient(node).Real
                : node % 2 == 0 ? coefficient(node / 2).Real : coefficient(node / 2).Imaginary));

        double[] basisIntegrals = Load(_ => 1);
        Func<Block, double, double[]> solveMass = mass.IsDiagonal
            ? (load, _) => [.. load.AsArray().Select((value, row) => value * matrices.InverseMassDiagonal[row])]
            : MassSolver(matrices, factors.OfMass);
        double upper =
            mass.IsDiagonal ? matrices.GershgorinBound().Largest : 2 * LargestEigenvalue(matrices, solveMass);
        upper = upper == 0 ? 1 : upper;
        Require(upper is > 1e-100 and < 1e100, StiffnessKey, $"its eigenvalues reach {upper:G2}; choose other units");
        double zeroLevel = 16 * Vectors.Epsilon * Math.Min(upper, 1e3 * typical);
        return new DiscreteSystem
        {
            Operator = new SparseOperator(matrices, factors)
            {
                NullSpace = NeumannComponents.Find(matrices, unknowns, links, rowSums),
                Spectrum = Spectrum.Semidefinite(
                    zeroLevel, upper / Math.Clamp(constrained.Free.Length, 10, 1e6), upper),
                MassSolver = solveMass,
                SmoothLoad = basisIntegrals,
            },
            Unknowns = unknowns,
            Steady = problem.Steady,
            Warnings = warnings,
            BasisIntegrals = basisIntegrals,
            InitialLoad = Load(row => initial[row]),
            InitialRateLoad = rate is null ? null : Load(row => rate[row]),
            Sources = [new DataPiece("source", problem.Source, AddSource, [default])],
            IsComplex = complex,
            EntryRounding = rounding,
        };

        void AddSource(Field field, double time, double[] load) =>
            Vectors.AddScaled(load, FieldChecks.Finite("source", field, default, time), basisIntegrals);
    }

    private static SparseMatrix Identity(int size) =>
        new(size, Enumerable.Range(0, size).Select(i => (i, i, Complex.One)));

    private static void Check(Problem problem, HermitianMatrix stiffness, HermitianMatrix mass, int[] free)
    {
        int row = free.FirstOrDefault(each => mass.Diagonal[each] <= 0, -1);
        Require(
            row < 0,
            MassKey,
            $"must be positive definite, but its diagonal entry {row + 1} is not positive; {ConstrainedRows.Cure}");
        row = Array.FindIndex(stiffness.Diagonal, entry => entry < 0);
        Require(
            row < 0,
            StiffnessKey,
            $"must be positive semidefinite, but its diagonal entry {row + 1} is negative; give −Δ, not Δ");
        Require(problem.Regions.Count == 0, "region", $"needs a mesh; matrices have no regions");
        Require(
            problem.Boundaries.Count == 0, "boundary", $"needs a mesh; matrices hold their own boundary conditions");
        Require(
            problem is { Reaction.Constant: 0, Capacity.Constant: 1 }
                && problem.Diffusion is { IsTensor: false, Rows: [[{ Constant: 1 }]] },
            "operator",
            $"needs a mesh; the matrices are the operator");
        Require(!problem.Source.DependsOnSpace, "source", $"matrices have no coordinates, so it may depend on t only");
    }

    // The median of aᵢᵢ/mᵢᵢ. Penalised rows must not make true eigenvalues look like rounding errors.
    private static double TypicalStiffness(HermitianMatrix stiffness, HermitianMatrix mass)
    {
        double[] ratios = [.. stiffness.Diagonal.Zip(mass.Diagonal, (a, m) => m > 0 ? a / m : 0)];
        double[] sorted = [.. ratios.Where(ratio => ratio > 0).DefaultIfEmpty(1).Order()];
        double median = sorted[(sorted.Length - 1) / 2], excess = sorted[^1] / median;
        return excess < 1e13
            ? median
            : throw new InvalidInputException(
                StiffnessKey,
                FormattableString.Invariant($"row {Array.IndexOf(ratios, sorted[^1]) + 1} is {excess:G2} times ")
                + $"stiffer than most, as under a penalty; {ConstrainedRows.Cure}");
    }

    private static Complex[] InitialValues(InitialData data, int size)
    {
        Require(data.Field.Constant is not null, data.Key, $"matrices have no coordinates; give a number or a file");
        Require(data.Values is null || data.Field.Constant == 0, data.Key, $"give values or a number, not both");
        Complex[] values = [.. data.Values ?? Enumerable.Repeat<Complex>(data.Field.At(default), size)];
        Require(values.Length == size, data.Key, $"has {values.Length} values, but the matrices have {size} rows");
        int row = Array.FindIndex(values, value => !Complex.IsFinite(value));
        Require(row < 0, data.Key, $"value {row + 1} is not finite");
        return values;
    }

    private static int[] Links(IEnumerable<(int Row, int Column, double Value)> entries)
    {
        List<int> links = [];
        foreach ((int row, int column, _) in entries.Where(entry => entry.Row <= entry.Column))
        {
            links.AddRange(row, column);
        }

        return [.. links];
    }

    private static double[] Fill(
        IEnumerable<(int Row, int Column, double Value)> entries, TrueDofs unknowns, SparsityPattern pattern)
    {
        double[] values = new double[pattern.Columns.Length];
        foreach ((int row, int column, double value) in entries.Where(entry => unknowns.Owns(entry.Row)))
        {
            values[pattern.IndexOf(unknowns.ColumnOfDof[row], unknowns.ColumnOfDof[column])] = value;
        }

        return values;
    }

    // A sum at the level of the entries' own rounding, or of printing them in 15 digits, is meant to be zero.
    private static double[] RowSums(SparsityPattern pattern, double[] entries)
    {
        double[] sums = new double[pattern.RowStarts.Length - 1];
        for (int row = 0; row < sums.Length; row++)
        {
            double sum = 0, size = 0;
            foreach (double entry in entries.AsSpan(pattern.RowStarts[row]..pattern.RowStarts[row + 1]))
            {
                sum += entry;
                size += Math.Abs(entry);
            }

            sums[row] = Math.Abs(sum) <= 16 * Vectors.Epsilon * size ? 0 : sum;
        }

        return sums;
    }

    // Unlike a mesh's, a user's mass matrix may be ill-conditioned, so the back end factors it.
    private static Func<Block, double, double[]> MassSolver(PencilOperator matrices, FactorCache factors)
    {
        factors.Use(matrices.Pencil.MassOnly());
        return (load, tolerance) =>
        {
            double[] solution = new double[load.Rows];
            factors.Solvers([0])[0].Solve(load.Span, solution, tolerance);
            return solution;
        };
    }

    // Power iteration; after this many steps it is within a factor of 2 of λ_max on any matrix that fits in memory.
    private static double LargestEigenvalue(PencilOperator matrices, Func<Block, double, double[]> solveMass)
    {
        const int Steps = 20;
        double[] x = Array.ConvertAll(matrices.RandomStartVector(), value => value - 1);
        double growth = matrices.Norm(x);
        for (int step = 0; step < Steps && growth > 0; step++)
        {
            Vectors.Scale(x, 1 / growth);
            x = solveMass(matrices.Stiffness(x), 1e-3);
            growth = matrices.Norm(x);
        }

        return growth;
    }
}
