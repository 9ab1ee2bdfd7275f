using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Time;

/// <summary>
/// f(L)v for a caller's real or complex function, of which only values are known. Rational Krylov spaces give it, and
/// an eigenbasis takes over where that is cheaper or they fail.
/// </summary>
/// <param name="mayDiagonalize">Whether the eigenbasis may be used.</param>
internal sealed class OperatorFunctions(SparseOperator op, double tolerance, bool mayDiagonalize)
{
    // Up to so many unknowns an eigenbasis is cheap, and up to so many it is worth a try when all else fails.
    private const int FewUnknowns = 400, MostUnknowns = 4000;

    // The share of the tolerance for one inexact solve.
    private const double SolveShare = 0.01;

    private readonly Tolerances tolerances = new(tolerance, 1);
    private Eigenbasis? basis;
    private bool triedBasis = !mayDiagonalize || op.Dimension > MostUnknowns;

    // In multiplications, what the Krylov spaces have cost beyond what the eigenbasis would have.
    private double spent;

    /// <summary>The result and its relative error.</summary>
    /// <param name="parts">The real and the imaginary part of v, or one vector in which they alternate.</param>
    public (Complex[] Values, double Error) Apply(Func<double[], Complex[]> f, double[][] parts, bool alternate)
    {
        double size = op.Dimension;
        List<Part> terms = Split(f, parts);
        if (terms.Count == 0)
        {
            return (new Complex[parts[0].Length / (alternate ? 2 : 1)], 0);
        }

        if (size <= FewUnknowns || spent > 4 * size * size * size)
        {
            Diagonalise();
        }

        (Complex[] Values, double Error)? dense = basis is null ? null : ByModes(f, terms, alternate);
        if (dense?.Error <= tolerance)
        {
            return dense.Value;
        }

        (Complex[] Values, double Error) sparse = ByKrylov(f, terms, alternate);
        dense ??= sparse.Error > tolerance && Diagonalise() ? ByModes(f, terms, alternate) : null;
        return dense?.Error < sparse.Error ? dense.Value : sparse;
    }

    private static InvalidInputException NotFinite(double eigenvalue, Complex value) => new(
        null,
        Invariant($"the function gives {value.Real + value.Imaginary} at {eigenvalue:G6}")
        + (eigenvalue == 0
            ? ", which is an eigenvalue since no boundary holds the solution; give it a value there, or take the mean "
                + "out of the vector"
            : "; it must be finite from below the lowest eigenvalue to above the highest"));

    // The real and the imaginary parts of f. At 0 it may have no value, unless that is among the eigenvalues.
    private static double[][] Sample(Func<double[], Complex[]> f, double[] nodes, int eigenvalues)
    {
        Complex[] values = f([.. nodes]);
        double[][] parts = [new double[nodes.Length], new double[nodes.Length]];
        for (int i = 0; i < nodes.Length; i++)
        {
            (parts[0][i], parts[1][i]) = Complex.IsFinite(values[i]) ? (values[i].Real, values[i].Imaginary)
                : nodes[i] == 0 && i >= eigenvalues ? (0, 0)
                : throw NotFinite(nodes[i], values[i]);
        }

        return parts;
    }

    private bool Diagonalise()
    {
        // Each product estimates its own rounding, so the basis needs less of a margin than a solve's does.
        (basis, triedBasis) = (triedBasis ? basis : DenseForm.BasisOf(op, 100 * tolerance), true);
        return basis is not null;
    }

    // Unit vectors in the null space and orthogonal to it, whose multiples add up to v.
    private List<Part> Split(Func<double[], Complex[]> f, double[][] parts)
    {
        List<Part> terms = [];
        double whole = Vectors.Norm(Array.ConvertAll(parts, op.Norm));
        void Add(double[] vector, int part, bool inNullSpace)
        {
            // A mean that is only rounding needs no value of f at 0.
            double norm = op.Norm(vector);
            if (double.IsNormal(norm) && !(inNullSpace && norm <= 1e-12 * whole && !Complex.IsFinite(f([0])[0])))
            {
                double[] unit = Array.ConvertAll(vector, value => value / norm);
                terms.Add(new(unit, norm, part) { InNullSpace = inNullSpace });
            }
        }

        if (!double.IsFinite(whole))
        {
            throw new InvalidInputException(null, "the vector overflows double precision; choose other units");
        }

        foreach ((int part, double[] vector) in parts.Index())
        {
            if (op.NullSpace.Dimension > 0)
            {
                Add(op.NullSpace.SplitLoad(op.Mass(vector)), part, inNullSpace: true);
                op.NullSpace.Remove(vector);
                op.NullSpace.Remove(vector);
            }

            Add(vector, part, inNullSpace: false);
        }

        return terms;
    }

    private (Complex[] Values, double Error) ByModes(Func<double[], Complex[]> f, List<Part> terms, bool alternate)
    {
        (double[] values, int zeros, Workers workers) = (basis!.Values, op.NullSpace.Dimension, op.Space.Workers);
        double[][] factors = Sample(f, values, terms.Exists(term => term.InNullSpace) ? values.Length : 0);

        // Each eigenvalue is known to about 1e-16 of the largest, and the eigenvectors mix by that over their gap.
        double shift = 4 * Vectors.Epsilon * values[^1], error = 0;
        double[][] moved = Sample(f, Array.ConvertAll(values, value => value == 0 ? 0 : value + shift), 0);
        double[] noise = new double[values.Length], modes = new double[values.Length];
        var result = new Sum(op, alternate);
        foreach (Part term in terms)
        {
            basis.ToModes(op.Mass(term.Vector), modes, workers);
            (term.InNullSpace ? modes.AsSpan(zeros) : modes.AsSpan(0, zeros)).Clear();
            for (int k = 0; k < 2; k++)
            {
                double[] scaled = new double[modes.Length], vector = new double[modes.Length];
                for (int j = 0; j < modes.Length; j++)
                {
                    scaled[j] = term.Size * factors[k][j] * modes[j];
                    noise[j] = j < zeros != term.InNullSpace ? 0
                        : Math.Abs((moved[k][j] - factors[k][j]) * modes[j])
                            + 8 * Vectors.Epsilon * Math.Abs(factors[k][j]);
                }

                error += term.Size * Vectors.Norm(noise);
                if (scaled.AsSpan().ContainsAnyExcept(0))
                {
                    basis.ToNodes(scaled, vector, workers);
                    result.Add(vector, term.Index + k);
                }
            }
        }

        return (result.Values(), MethodResult.Relative(error, result.Norm()));
    }

    private (Complex[] Values, double Error) ByKrylov(Func<double[], Complex[]> f, List<Part> parts, bool alternate)
    {
        IExpansion[] terms = op.Expand(parts, tolerances.Expansion).Terms;
        var found = new Expanded[terms.Length];
        double target = tolerance * (1 - tolerance);
        for (int cycle = 0; ; cycle++)
        {
            op.Space.Workers.Cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < terms.Length; i++)
            {
                found[i] = found[i]?.Size == terms[i].Size && !terms[i].IsExact ? found[i] : new(terms[i], f);
            }

            double truncation = found.Sum(each => each.Truncation), noise = found.Sum(each => each.Noise);
            double norm = found.Sum(each => each.Norm);
            Sum? sum = truncation + noise <= target * norm ? Combine() : null;
            norm = sum?.Norm() ?? norm;
            double error = MethodResult.Relative(truncation + noise, norm);

            // A function that is 0 at all samples so far may yet have a window between them.
            bool isBlind = norm == 0 && truncation == 0;

            // The error of a wave stays level until the space resolves it, so only a full space is given up.
            double share = 0.3 * Math.Max(target * norm, noise) / terms.Length;
            int[] open = [.. Enumerable.Range(0, terms.Length).Where(i =>
                !terms[i].IsFull && !terms[i].IsExact && (isBlind || found[i].Truncation > share))];
            if ((error <= target && !isBlind) || open.Length == 0)
            {
                double rows = op.Dimension;
                spent += terms.Sum(term =>
                    Math.Max(0, term.Size * (rows * (400 + 8 * term.Size) + Math.Pow(term.Size, 3)) - 3 * rows * rows));
                sum ??= Combine();
                return (sum.Values(), MethodResult.Relative(truncation + noise, sum.Norm()));
            }

            if (cycle >= 3)
            {
                terms[0].Cover(terms.Min(term => term.Lowest));
            }

            if (cycle % 16 == 15)
            {
                op.Memory.Require(
                    32.0 * sizeof(double) * op.Space.Rows * open.Length,
                    "The Krylov bases",
                    "Use a smoother function or a coarser mesh.");
            }

            foreach (int i in open)
            {
                terms[i].Aim(() => [.. found[i].Values[0], .. found[i].Values[1]], [1, 1]);
                terms[i].Extend(SolveShare * target);
            }
        }

        Sum Combine()
        {
            var sum = new Sum(op, alternate);
            for (int i = 0; i < 2 * terms.Length; i++)
            {
                double[] vector = new double[op.Space.Rows];
                var term = (KrylovExpansion)terms[i / 2];
                op.Space.AddCombination(vector, term.Basis, found[i / 2].Coefficients[i % 2]);
                sum.Add(vector, parts[i / 2].Index + i % 2);
            }

            return sum;
        }
    }

    /// <param name="Index">0 for the real part of v, and 1 for the imaginary.</param>
    private sealed record Part(double[] Vector, double Size, int Index) : ScaledVector(Vector, Size);

    /// <summary>One term's share of the result, for the real and the imaginary part of f.</summary>
    private sealed class Expanded
    {
        public Expanded(IExpansion term, Func<double[], Complex[]> f)
        {
            (Size, Values) = (term.Size, Sample(f, term.Nodes, term.Eigenvalues.Length));
            Coefficients = Array.ConvertAll(Values, values => term.Coefficients(values));
            Truncation = double.Hypot(term.Truncation(Values[0]), term.Truncation(Values[1]));
            Noise = double.Hypot(term.Noise(Values[0], Coefficients[0]), term.Noise(Values[1], Coefficients[1]));
            Norm = double.Hypot(Vectors.Norm(Coefficients[0]), Vectors.Norm(Coefficients[1]));
        }

        public int Size { get; }

        public double[][] Values { get; }

        public double[][] Coefficients { get; }

        public double Truncation { get; }

        public double Noise { get; }

        public double Norm { get; }
    }

    /// <summary>A sum of real vectors times powers of i.</summary>
    private sealed class Sum(IOperator op, bool alternate)
    {
        private readonly double[] real = new double[op.Space.Rows], imaginary = new double[op.Space.Rows];

        public void Add(double[] vector, int power)
        {
            if (!alternate || power != 1)
            {
                Vectors.AddScaled(power == 1 ? imaginary : real, power == 2 ? -1 : 1, vector);
                return;
            }

            for (int row = 0; row < vector.Length; row += 2)
            {
                (real[row], real[row + 1]) = (real[row] - vector[row + 1], real[row + 1] + vector[row]);
            }
        }

        public double Norm() => double.Hypot(op.Norm(real), op.Norm(imaginary)) is var norm && double.IsFinite(norm)
            ? norm
            : throw new SolverException("The result overflows double precision; choose other units.");

        public Complex[] Values()
        {
            var values = new Complex[real.Length / (alternate ? 2 : 1)];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = alternate ? new(real[2 * i], real[2 * i + 1]) : new(real[i], imaginary[i]);
            }

            return values;
        }
    }
}
