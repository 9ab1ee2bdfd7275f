using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>Estimates the local error of a trajectory's current step, divided by the error allowed.</summary>
internal sealed class LocalError(
    FractionalOperators[] species, Trajectory path, ErrorScales scales, double tolerance, double lastTime)
{
    // Relative rounding errors: in a species itself, and in its coupling to another.
    private const double OwnRounding = 1e-14, CouplingRounding = 1e-15;

    // The linearised equation is trusted for this share of the growth time.
    private const double TrustedGrowth = 0.5;

    // For a smooth solution, the jump in slope between two steps is at most this multiple of the defect.
    private const double SmoothKink = 3;

    // The lower-order companion method misses such a jump too, so it gets only this fraction of the tolerance.
    private const double JumpFraction = 0.1;

    // A block of one vector for each species.
    private readonly double[][][] defects = Blocks.ForSpecies(species.Select(each => each.Equation), 1);
    private readonly double[][][] work = Blocks.ForSpecies(species.Select(each => each.Equation), 1);

    /// <summary>The norm of each species at the end of the step.</summary>
    public double[] NormsAtEnd(double end) =>
        [.. species.Select((each, a) => each.Equation.Norm(path.At(a, 1, work[a][0]), end))];

    /// <summary>The error that a step may make in each species, given their norms at its end.</summary>
    public double[] Allowed(double step, double[] norms, ReactionJacobian jacobian) =>
        Allowed(step, norms, _ => 1, jacobian);

    /// <summary>
    /// The error allowed in the stage iteration, a fraction of the step's. Above order 1 it is smaller still, since an
    /// error in the stages becomes one in the velocity, and grows as t^(γ−1).
    /// </summary>
    public double[] AllowedInIteration(double step, double[] norms, double share, ReactionJacobian jacobian) => Allowed(
        step,
        norms,
        a => species[a].Derivative.HasVelocity
            ? share * Math.Pow(step / lastTime, species[a].Equation.Orders.Kernel.HighestOrder - 1)
            : share,
        jacobian);

    /// <summary>
    /// The norm of the defect: the step's polynomial minus its interpolant by a rule with one stage fewer.
    /// </summary>
    public double DefectError(RadauRule lower, double[] allowed)
    {
        double error = 0, nodePolynomial = lower.InterpolationError;
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            double[] defect = defects[a][0];
            Array.Clear(defect);
            operators.Equation.Space.AddCombination(defect, path.Increments[a], path.Rule.Leading, nodePolynomial);
            error = Math.Max(error, MethodResult.Relative(operators.Equation.Operator.Norm(defect), allowed[a]));
        }

        return error;
    }

    /// <summary>
    /// The error from a source that jumps, as with <c>u &gt; 1</c>, before the step's first node. No stage sees that,
    /// and it shows only as a kink between the last step's polynomial and this one's.
    /// </summary>
    /// <param name="last">The increments of the last step.</param>
    /// <param name="ratio">This step's size divided by the last one's.</param>
    /// <param name="lower">The rule that gives the defects.</param>
    public double JumpError(double[][][] last, double ratio, RadauRule lower, double[] allowed)
    {
        RadauRule rule = path.Rule;
        double error = 0, nodePolynomial = lower.InterpolationError;
        for (int a = 0; a < species.Length; a++)
        {
            double[] slopes = [.. rule.StartSlope, .. rule.EndSlope.Select(weight => -ratio * weight)];
            double kink = rule.Nodes[0] * NormOf(a, [.. path.Increments[a], .. last[a]], slopes);
            double leading = NormOf(a, path.Increments[a], rule.Leading) + ratio * NormOf(a, last[a], rule.Leading);
            double excess = Math.Max(0, kink - SmoothKink * nodePolynomial * leading);
            error = Math.Max(error, MethodResult.Relative(excess, JumpFraction * allowed[a]));
        }

        return error;
    }

    /// <summary>
    /// The defect from <see cref="DefectError"/>, propagated over a delay by one implicit Euler step of the linearised
    /// equation. Infinite if the delay is too short for it to decay, and for waves, which that step would damp.
    /// </summary>
    public double PropagatedError(double step, double delay, double growthTime, StageSolver solver, double[] allowed)
    {
        double horizon = Math.Min(delay, TrustedGrowth * growthTime);

        // Two equal steps to an output meet this bound exactly, and rounding must not decide the test.
        if (horizon < (2 - 1e-9) * step || Array.Exists(species, each => each.Derivative.HasVelocity))
        {
            return double.PositiveInfinity;
        }

        for (int a = 0; a < species.Length; a++)
        {
            species[a].Equation.Operator.Mass(defects[a][0], work[a][0]);
        }

        IStagePreconditioner inverse = solver.Euler(horizon);
        inverse.Apply(Array.ConvertAll(work, own => (Block)own[0]), Array.ConvertAll(defects, own => (Block)own[0]));
        double error = 0;
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            // The defect acts as a source of D times its size during the step, here spread over the horizon.
            double source = inverse.UnderestimateFactor * operators.Derivative.At(1 / step).Real * step / horizon;
            double left = source * operators.Equation.Operator.Norm(defects[a][0]);
            error = Math.Max(error, MethodResult.Relative(left, allowed[a]));
        }

        return error;
    }

    // The allowed error is at least the rounding error that the coupling to other species causes.
    private double[] Allowed(double step, double[] norms, Func<int, double> share, ReactionJacobian jacobian)
    {
        double[] sizes = [.. norms.Select((norm, a) => scales.InStep(a, norm))];
        double[] allowed = new double[species.Length];
        for (int a = 0; a < species.Length; a++)
        {
            double forcing = sizes.Select((size, b) => b == a ? 0 : size * jacobian.Largest(a, b)).Sum();
            double restoring = species[a].Derivative.At(1 / step).Real + species[a].SlowestRate
                + jacobian.Damping(a).Least + jacobian.Coupling(a);
            double own = Math.Max(share(a) * tolerance, OwnRounding) * sizes[a];
            allowed[a] = Math.Max(own, CouplingRounding * forcing / restoring);
        }

        return allowed;
    }

    private double NormOf(int a, double[][] vectors, double[] weights)
    {
        species[a].Equation.Workers.Combine([work[a][0]], adds: false, vectors.Columns(), [weights]);
        return species[a].Equation.RoughNorm(work[a][0]);
    }
}
