using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// The growth rate of small disturbances: the largest eigenvalue of ∂f/∂u − K·L^β − decay. An implicit step that is
/// long for that rate damps them instead, and no error estimate sees this while they are below the tolerance. So the
/// rate limits the step.
/// </summary>
internal sealed class GrowthRate(FractionalOperators[] species)
{
    private const int MaxVectors = 6;

    // A few vectors give a Ritz value below the top eigenvalue, so it is raised by this factor.
    private const double Safety = 1.5;

    // Davidson's method stops when orthogonalisation leaves less than this fraction of a new vector.
    private const double BreakdownTolerance = 1e-6;

    // The relative error of K·L^β in it.
    private const double Roughness = 1e-2;

    // Its result serves for so many steps, unless the fastest or the total local growth changes by this share.
    private const int MostReuses = 8;
    private const double Drift = 0.15;

    private readonly CoupledModes modes = new(species);

    /// <summary>For each species Davidson's last result, its uses, and the fastest and the total growth then.</summary>
    public double[][] State { get; } = Blocks.New(species.Length, 4);

    /// <summary>The e-folding time of disturbances. Above <paramref name="wanted"/> it is only a lower bound.</summary>
    /// <param name="sizes">The scale of each species.</param>
    public double Time(ReactionJacobian jacobian, double[] sizes, double wanted)
    {
        if (modes.OfUniformState(jacobian, sizes, wanted) is { } uniform)
        {
            return uniform;
        }

        double shortest = modes.BeyondPairs(jacobian, sizes, wanted);
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            Orders orders = operators.Equation.Orders;
            double TimeFor(double rate) =>
                rate > orders.Decay ? orders.Kernel.GrowthTime(rate - orders.Decay) : double.PositiveInfinity;
            double fastest = jacobian.FastestGrowth(a), rate = fastest - operators.SlowestRate;
            if (operators.Equation.Diffuses && TimeFor(rate) < wanted)
            {
                rate = Math.Min(rate, Safety * WithDiffusion(a, jacobian, fastest));
            }

            shortest = Math.Min(shortest, TimeFor(rate));
        }

        return shortest;
    }

    // The top eigenvalue of growth − K·L^β, by Davidson's method. In a front, diffusion balances fast local growth.
    private static double Davidson(FractionalOperators operators, double[] growth, double[] next, double fastest)
    {
        SpeciesEquation equation = operators.Equation;
        VectorSpace space = equation.Space;
        var inverse = new DiffusionInverse(operators, RadauRule.Euler, [fastest]);
        PowerApproximation? rough = operators.RoughPower(fastest, Roughness);

        // The M-orthonormal basis V, then M·V, M·(growth − K·L^β)·V, and the lower triangle of Vᵀ times that.
        List<double[]> basis = [], weighted = [], images = [], projected = [];
        double top = 0;
        while (equation.Operator.Norm(next) is > 0 and double before)
        {
            space.AddCombination(next, basis, space.InnerProducts(weighted, [next]), -1);
            if (equation.Operator.Norm(next) is var length && length < BreakdownTolerance * before)
            {
                break;
            }

            Vectors.Scale(next, 1 / length);
            double[] image = new double[next.Length], residual = new double[next.Length];
            for (int i = 0; i < next.Length; i++)
            {
                residual[i] = -next[i] * growth[i];
            }

            operators.SubtractPower(image, residual, next, rough);
            basis.Add(next);
            weighted.Add(equation.Operator.Mass(next));
            images.Add(image);
            double[] column = space.InnerProducts(basis, [image]), row = space.InnerProducts(images, [next]);
            projected.Add([.. column.Zip(row, (p, q) => (p + q) / 2)]);

            var ritz = SymmetricEigen.Of(projected);
            top = ritz.Values[^1];
            if (Safety * top >= fastest || basis.Count == MaxVectors)
            {
                break;
            }

            Array.Clear(residual);
            space.AddCombination(residual, images, ritz.Directions[^1]);
            space.AddCombination(residual, weighted, ritz.Directions[^1], -top);
            inverse.Apply(residual, next = new double[next.Length]);
        }

        return top;
    }

    private double WithDiffusion(int a, ReactionJacobian jacobian, double fastest)
    {
        SpeciesEquation equation = species[a].Equation;
        double[] growth = new double[equation.Rows], start = new double[equation.Rows], last = State[a];
        for (int row = 0; row < growth.Length; row++)
        {
            start[row] = Math.Max((growth[row] = jacobian.Growth(a, row)) / fastest, 0);
        }

        double total = equation.RoughNorm(start);
        if (++last[1] > MostReuses || !(Math.Abs(last[2] / fastest - 1) + Math.Abs(last[3] / total - 1) < Drift))
        {
            (last[0], last[1], last[2], last[3]) = (Davidson(species[a], growth, start, fastest), 0, fastest, total);
        }

        return last[0];
    }
}
