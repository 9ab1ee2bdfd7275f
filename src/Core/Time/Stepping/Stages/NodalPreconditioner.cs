using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>An approximate inverse of the Newton matrix C − J + K·L^β, for all species and stages.</summary>
internal interface IStagePreconditioner
{
    /// <summary>The factor by which a correction can be underestimated.</summary>
    double UnderestimateFactor { get; }

    /// <summary>Applies it to the loads of each species, which it overwrites.</summary>
    void Apply(Block[] loads, Block[] functions);
}

/// <summary>
/// (C − J + K·L^β)⁻¹ ≈ (C + q − J)⁻¹·(C + q + σ)·(C + σ + K·L^β)⁻¹, where q is the slowest rate of diffusion. The first
/// factor is a small solve at each dof. The product is exact where either part is slow, or −J is near the constant σ.
/// </summary>
internal sealed class NodalPreconditioner : IStagePreconditioner
{
    // Faster growth, over C, would make the first factor singular. It occurs only in fronts where diffusion holds it in
    // check and evens out J, so σ stands for J there.
    private const double FastestGrowth = 0.85;

    // σ where there are fronts, over the greatest damping.
    private const double FrontDamping = 0.7;

    private readonly FractionalOperators[] species;
    private readonly NodalSystem? system;
    private readonly ReactionJacobian[] jacobians;
    private readonly DiffusionInverse[] inverses;
    private readonly double[][][] derivatives;

    // σ for each species.
    private readonly double[] damping;
    private readonly bool[] hasFronts;

    /// <param name="symbols">For each species, the eigenvalues of C.</param>
    /// <param name="system">Null where J is zero.</param>
    /// <param name="jacobians">One for each stage.</param>
    public NodalPreconditioner(
        FractionalOperators[] species,
        RadauRule rule,
        Complex[][] symbols,
        NodalSystem? system,
        ReactionJacobian[] jacobians)
    {
        (this.species, this.system, this.jacobians) = (species, system, jacobians);
        (inverses, derivatives) = (new DiffusionInverse[species.Length], new double[species.Length][][]);
        (damping, hasFronts) = (new double[species.Length], new bool[species.Length]);
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            Complex[] shifted = Array.ConvertAll(symbols[a], each => each + operators.SlowestRate);
            derivatives[a] = rule.Function(shifted);
            if (operators.Equation.Diffuses)
            {
                double understatement = ChooseDamping(a, shifted.Min(eigenvalue => eigenvalue.Magnitude));
                UnderestimateFactor = Math.Max(UnderestimateFactor, understatement);
            }

            inverses[a] =
                new DiffusionInverse(operators, rule, Array.ConvertAll(symbols[a], each => each + damping[a]));
        }
    }

    public double UnderestimateFactor { get; } = 1;

    public void Apply(Block[] loads, Block[] functions)
    {
        for (int a = 0; a < species.Length; a++)
        {
            inverses[a].Apply(loads[a], functions[a]);
        }

        species[0].Equation.Workers.ForRanges(
            functions.Max(function => function.Rows),
            (from, to) => system?.Solve(derivatives, damping, hasFronts, jacobians, functions, from, to));
    }

    // Sets σ for a species whose C + q has the size c, and returns the understatement that goes with it.
    private double ChooseDamping(int a, double c)
    {
        (double least, double greatest) = jacobians[^1].Damping(a);
        greatest = Math.Max(greatest, jacobians[^1].Coupling(a));
        hasFronts[a] = jacobians[^1].FastestGrowth(a) > FastestGrowth * c;

        // The geometric mean makes the product equally wrong at both ends of the range of −J.
        double shifted = hasFronts[a] ? c + FrontDamping * greatest : Math.Sqrt(c + least) * Math.Sqrt(c + greatest);
        damping[a] = Math.Max(shifted - c, 0);
        double rate = species[a].Rates[^1];
        return hasFronts[a] ? shifted / c : (shifted + rate) / shifted * (c + greatest) / (c + greatest + rate);
    }
}
