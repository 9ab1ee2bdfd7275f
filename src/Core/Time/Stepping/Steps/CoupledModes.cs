using System.Numerics;
using FracNative.Foundation;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Time;

/// <summary>
/// The modes that the species of a system form together, from the eigenvalues μ of the Jacobian at a few dofs. A step
/// has to resolve a growing oscillation, however slowly it grows, so its rate counts as |μ|.
/// </summary>
internal sealed class CoupledModes(FractionalOperators[] species)
{
    private const int SpreadDofs = 8;

    // Entries that vary by less than this share belong to a uniform state.
    private const double Uniform = 0.02;

    // Smaller real parts, over the largest eigenvalue, are errors of the difference quotients.
    private const double Noise = 1e-6;

    // The species that act back on themselves through others.
    private readonly int[] looped = Looped(species.Length, species[0].Equation.Reactions.Uses);

    /// <summary>The e-folding time of the growing modes that pairs of species do not show.</summary>
    public double BeyondPairs(ReactionJacobian jacobian, double[] sizes, double wanted)
    {
        if (Bound(jacobian, sizes) is var bound && bound >= wanted)
        {
            return bound;
        }

        int rows = looped.Max(a => species[a].Equation.Rows);
        IEnumerable<int> spread = Enumerable.Range(0, SpreadDofs).Select(i => (int)((i + 0.5) / SpreadDofs * rows));
        double shortest = double.PositiveInfinity;
        foreach (int row in rows == 0 ? [] : spread.Concat(ExtremeRows(jacobian)).Distinct())
        {
            double known = looped.Max(a => jacobian.Growth(a, row));
            shortest = Math.Min(shortest, TimeOf(
                (a, b) => jacobian.At(a, b, row) - (a == b ? species[a].SlowestRate : 0), 1.5 * known));
        }

        return -species[0].Equation.Space.Communicator.Max(-shortest);
    }

    /// <summary>
    /// The e-folding time of all modes where the state is uniform, and otherwise null. An activator that its inhibitor
    /// holds in check does not limit the steps there, unless they form a pattern.
    /// </summary>
    public double? OfUniformState(ReactionJacobian jacobian, double[] sizes, double wanted)
    {
        bool IsUniform(int a, int b) => jacobian.Range(a, b) is var range && range.Width <= Uniform * range.Magnitude;
        if (looped.Length < species.Length || !looped.All(a => looped.All(b => IsUniform(a, b))))
        {
            return null;
        }

        if (Bound(jacobian, sizes) is var bound && bound >= wanted)
        {
            return bound;
        }

        // Each wavelength at which diffusion is neither negligible nor overwhelming.
        double fastest = jacobian.FastestRate;
        FractionalOperators widest = species.MaxBy(each => each.Rates.Length)!;
        double Rate(int a, int i) => i < 0 ? species[a].SlowestRate : species[a].Rates.ElementAtOrDefault(i);
        return Enumerable.Range(-1, widest.Rates.Length + 1)
            .Where(i => i < 0 || (looped.Any(a => jacobian.FastestGrowth(a) > Rate(a, i))
                && looped.Any(a => Rate(a, i) > 1e-2 * fastest)))
            .Min(i => TimeOf((a, b) => jacobian.Range(a, b).High - (a == b ? Rate(a, i) : 0), 0));
    }

    private static int[] Looped(int count, Func<int, int, bool> uses)
    {
        bool[][] reaches = [.. Enumerable.Range(0, count).Select(a =>
            Enumerable.Range(0, count).Select(b => a != b && uses(a, b)).ToArray())];
        for (int via = 0; via < count; via++)
        {
            foreach (bool[] row in reaches.Where(row => row[via]))
            {
                reaches[via].Zip(row, (p, q) => p || q).ToArray().CopyTo(row, 0);
            }
        }

        return [.. Enumerable.Range(0, count).Where(a => reaches[a][a])];
    }

    // A time below that of any mode, by Gershgorin's theorem.
    private double Bound(ReactionJacobian jacobian, double[] sizes) => looped.Length == 0
        ? double.PositiveInfinity
        : TimeFor(looped.Max(a => looped.Sum(b => jacobian.Largest(a, b) * sizes[b] / sizes[a])));

    private double TimeFor(double rate) => rate > 0
        ? looped.Min(a => species[a].Equation.Orders.Kernel.GrowthTime(rate))
        : double.PositiveInfinity;

    // The dofs with the largest trace, and with the strongest negative feedback.
    private int[] ExtremeRows(ReactionJacobian jacobian)
    {
        int rows = looped.Min(a => species[a].Equation.Rows);
        double[] trace = new double[rows], feedback = new double[rows];
        foreach (int a in looped)
        {
            Vectors.AddScaled(trace.AsSpan(0, jacobian.Entries[a][a] is null ? 0 : rows), 1, jacobian.Entries[a][a]);
            foreach (int b in looped)
            {
                if (b < a && jacobian.Entries[a][b] is { } forth && jacobian.Entries[b][a] is { } back)
                {
                    for (int row = 0; row < rows; row++)
                    {
                        feedback[row] -= forth[row] * back[row];
                    }
                }
            }
        }

        return rows == 0 ? [] : [Array.IndexOf(trace, trace.Max()), Array.IndexOf(feedback, feedback.Max())];
    }

    // Of the growing modes of one matrix, but for real ones up to a rate that is known already.
    private double TimeOf(Func<int, int, double> entry, double known)
    {
        double Entry(int i, int j) =>
            entry(looped[i], looped[j]) - (i == j ? species[looped[i]].Equation.Orders.Decay : 0);
        Complex[] modes = Eigenvalues(Entry);

        // Modes grow within γ·90° of the positive axis.
        double order = looped.Max(a => species[a].Equation.Orders.Kernel.Terms.Max(term => term.Gamma));
        double noise = Noise * modes.Max(mode => mode.Magnitude);
        return TimeFor(modes
            .Where(mode => Math.Abs((mode - noise).Phase) < order * Math.PI / 2)
            .Where(mode => mode.Imaginary != 0 || mode.Real > known)
            .Select(mode => mode.Magnitude).DefaultIfEmpty().Max());
    }

    private Complex[] Eigenvalues(Func<int, int, double> entry)
    {
        if (looped.Length == 2)
        {
            double mean = (entry(0, 0) + entry(1, 1)) / 2, half = entry(0, 0) - mean;
            Complex root = Complex.Sqrt(half * half + entry(0, 1) * entry(1, 0));
            return [mean + root, mean - root];
        }

        Matrix<double> matrix = CreateMatrix.Dense(looped.Length, looped.Length, entry);
        double size = matrix.InfinityNorm();
        return double.IsNormal(size) ? [.. (matrix / size).Evd(Symmetricity.Asymmetric).EigenValues * size] : [0];
    }
}
