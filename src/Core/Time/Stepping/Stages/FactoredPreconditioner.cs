using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// (C − J + K·L^β)⁻¹ ≈ (C − J + κL)⁻¹·(C + σ + κL)·(C + σ + K·L^β)⁻¹. The first factor is a sparse LU for each pair of
/// eigenvalues of C, and at β = 1 it is all. So stiff reactions and advection do not slow the iteration.
/// </summary>
internal sealed class FactoredPreconditioner : IStagePreconditioner, IDisposable
{
    // An eigenvalue with a smaller angle is real.
    private const double Rounding = 1e-8;

    private readonly FractionalOperators[] species;
    private readonly RadauRule rule;
    private readonly int[] offsets, modes;
    private readonly ComplexFactors.Factor?[] factors;
    private readonly double[][] vectors;

    // For each species κ; and unless it is classical, C + σ and the last factor.
    private readonly double[] slopes;
    private readonly (double[][] Matrix, DiffusionInverse Inverse)?[] outer;

    /// <param name="symbols">For each species, the eigenvalues of C.</param>
    public FactoredPreconditioner(
        FractionalOperators[] species,
        RadauRule rule,
        Complex[][] symbols,
        NewtonMatrix matrix,
        ReactionJacobian jacobian)
    {
        (this.species, this.rule, offsets) = (species, rule, matrix.Offsets);
        slopes = Array.ConvertAll(species, each => each.Equation.Orders.Scale);
        outer = new (double[][], DiffusionInverse)?[species.Length];
        foreach (int a in Enumerable.Range(0, species.Length).Where(a => !species[a].Equation.IsClassical))
        {
            double c = symbols[a].Min(symbol => symbol.Magnitude);
            (slopes[a], double damping, double understatement) = Match(a, c, jacobian, matrix.Speed);
            Complex[] damped = Array.ConvertAll(symbols[a], symbol => symbol + damping);
            outer[a] = (rule.Function(damped), new DiffusionInverse(species[a], rule, damped));
            UnderestimateFactor = Math.Max(UnderestimateFactor, understatement);
        }

        modes = [.. Enumerable.Range(0, rule.Stages).Where(k => rule.Eigenvalues[k].Phase > -Rounding)];
        (factors, vectors) = (new ComplexFactors.Factor?[modes.Length], Blocks.New(modes.Length, 2 * offsets[^1]));
        Workers.For(modes.Length, m =>
            factors[m] = matrix.Factor(Array.ConvertAll(symbols, own => own[modes[m]]), slopes));
    }

    public double UnderestimateFactor { get; } = 1;

    public int Factorizations => factors.Length;

    /// <summary>Whether all factorisations succeeded.</summary>
    public bool Exists => Array.TrueForAll(factors, factor => factor is not null);

    private Workers Workers => offsets[^1] > 1000 ? species[0].Equation.Workers : new(1);

    public void Apply(Block[] loads, Block[] functions)
    {
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            if (outer[a] is var (matrix, inverse))
            {
                Block work = operators.Resolvents.Products(rule.Stages);
                inverse.Apply(loads[a], functions[a]);
                operators.Equation.Workers.Combine(work.Columns(), adds: false, functions[a].Columns(), matrix);
                operators.Equation.Operator.MultiplyMass(work, loads[a]);
                operators.Equation.Operator.MultiplyStiffness(functions[a], work);
                Vectors.AddScaled(loads[a].Span, slopes[a], work.Span);
            }

            functions[a].Span.Clear();
        }

        Workers.For(modes.Length, m =>
        {
            Array.Clear(vectors[m]);
            Transform(m, loads, forward: true);
            factors[m]!.Solve(vectors[m]);
        });
        for (int m = 0; m < modes.Length; m++)
        {
            Transform(m, functions, forward: false);
        }
    }

    public void Dispose() => Array.ForEach(factors, factor => factor?.Dispose());

    // Adds the stages' part along one eigenvector to its vector, or that vector and its conjugate to the stages.
    private void Transform(int m, Block[] stages, bool forward)
    {
        double copies = rule.Eigenvalues[modes[m]].Phase > Rounding ? 2 : 1;
        for (int a = 0; a < stages.Length; a++)
        {
            Span<double> own = vectors[m].AsSpan(2 * offsets[a]);
            for (int k = 0; k < rule.Stages; k++)
            {
                Span<double> stage = stages[a][k].Span;
                Complex weight = forward ? rule.Left[modes[m]][k] : copies * rule.Right[modes[m]][k];
                for (int row = 0; row < stage.Length; row++)
                {
                    if (forward)
                    {
                        own[2 * row] += weight.Real * stage[row];
                        own[2 * row + 1] += weight.Imaginary * stage[row];
                    }
                    else
                    {
                        stage[row] += weight.Real * own[2 * row] - weight.Imaginary * own[2 * row + 1];
                    }
                }
            }
        }
    }

    // The κ and σ for which the product is nearest the inverse, on plane waves at both ends of the range of J.
    private (double Slope, double Damping, double Understatement) Match(
        int a, double c, ReactionJacobian jacobian, double speed)
    {
        (double[] samples, double[] rates) = (species[a].Resolvents.Samples, species[a].Rates);
        (double least, double greatest) = jacobian.Damping(a);
        greatest = Math.Max(greatest, Math.Max(jacobian.Coupling(a), jacobian.FastestGrowth(a)));
        (double Slope, double Damping, double Low, double High) best = (0, 0, 1, double.PositiveInfinity);
        foreach (double damping in (double[])[least, Math.Sqrt((c + least) * (c + greatest)) - c, greatest])
        {
            for (int knee = 0; knee < samples.Length; knee += 2)
            {
                (double slope, double low, double high) = (rates[knee] / samples[knee], 1, 1);
                for (int i = 0; i < 2 * samples.Length; i += i % 2 == 0 ? 1 : 3)
                {
                    (double sample, double rate) = (samples[i / 2], rates[i / 2]);
                    double reaction = c + (i % 2 == 0 ? least : greatest + speed * Math.Sqrt(sample));
                    double ratio = (c + damping + slope * sample) / (c + damping + rate)
                        * (reaction + rate) / (reaction + slope * sample);
                    (low, high) = (Math.Min(low, ratio), Math.Max(high, ratio));
                }

                best = high / low < best.High / best.Low ? (slope, Math.Max(damping, 0), low, high) : best;
            }
        }

        return (best.Slope, best.Damping, 1 / best.Low);
    }
}
