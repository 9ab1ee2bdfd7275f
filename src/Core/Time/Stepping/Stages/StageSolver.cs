using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>Solves the nonlinear equations for the stages of a step, by preconditioned Anderson iteration.</summary>
internal sealed class StageSolver : IDisposable
{
    // The mixing needs a fixed norm, so its weights are kept until one is wrong by this factor.
    private const double WeightDrift = 3;

    // The iterates that are mixed, and the factor on that and on all limits for the one solve of a linear system.
    private const int Depth = 8, Patience = 8;

    // The reactions are stiff if their rate exceeds this multiple of the derivative's.
    private const double Stiff = 2;

    // The error that the iteration may leave where sources have windows, as a share of the increment.
    private const double IncrementShare = 0.01;

    // Above so many couplings for each species, weak ones are left out of the solves at the dofs.
    private const int DenseCouplings = 5;

    private readonly FractionalOperators[] species;
    private readonly SpeciesEquation[] equations;
    private readonly double tolerance;
    private readonly int patience;
    private readonly AndersonMixing mixing;
    private readonly NewtonMatrix matrix;
    private readonly Dictionary<(int Stages, bool Couples), NodalSystem> systems = [];
    private readonly Dictionary<int, (double Step, FactoredPreconditioner Value)> factored = [];

    // One for each stage of the leading rule. Linear sources have a single one, which is found once.
    private readonly ReactionJacobian[] jacobians;
    private readonly RadauRule leading;
    private readonly int couplings;
    private bool hasJacobians;

    /// <param name="leading">The rule with the most stages. Solves with others take over its Jacobians.</param>
    /// <param name="tolerance">The relative error that the iteration may leave.</param>
    /// <param name="isSteady">Whether the only step is an endless one, which solves a linear system.</param>
    public StageSolver(FractionalOperators[] species, RadauRule leading, double tolerance, bool isSteady)
    {
        (this.species, this.leading, this.tolerance, patience) = (species, leading, tolerance, isSteady ? Patience : 1);
        equations = Array.ConvertAll(species, each => each.Equation);
        Residual = new StageResidual(species, leading.Stages);
        mixing = new AndersonMixing(equations, leading.Stages, patience * Depth);
        var first = new ReactionJacobian(equations);
        jacobians = [.. leading.Nodes.Select((_, k) => k == 0 || IsLinear ? first : new ReactionJacobian(equations))];
        couplings = first.Entries.Sum(row => row.Count(entry => entry is not null));
        (matrix, Policy) = (new NewtonMatrix(equations), new FactoringPolicy(equations) { Factors = isSteady });
    }

    /// <summary>The Jacobian at the end of the last step that was tried.</summary>
    public ReactionJacobian Jacobian => jacobians[^1];

    public StageResidual Residual { get; }

    public FactoringPolicy Policy { get; }

    /// <summary>About the error that the last solve has left in each species.</summary>
    public double[] Noise { get; private set; } = [];

    /// <summary>The work done with the Newton matrix, which the operator does not count.</summary>
    public (int Factorizations, int Solves) Work { get; private set; }

    private bool IsLinear => equations[0].Reactions.IsLinear;

    /// <summary>Improves a trajectory's increments. Returns the iterations, or null if they do not converge.</summary>
    /// <param name="path">The trajectory, whose increments are the first guess.</param>
    /// <param name="allowed">Gives the error that may be left in each species, from their norms.</param>
    public int? Solve(Trajectory path, double start, double end, Func<double[], double[]> allowed)
    {
        var monitor = new IterationMonitor(tolerance, patience);
        int before = Work.Factorizations;
        Residual.Begin(path, start, end);
        bool converged = Iterate(path, end - start, monitor, allowed);
        if (Residual.Fault is null && hasJacobians)
        {
            bool isStiff = equations[0].Reactions.UsesGradients || species.Any(each => each.Equation.Diffuses
                && Jacobian.FastestRate > Stiff * each.Derivative.At(leading.Eigenvalues[0] / (end - start)).Magnitude);
            Policy.Count(
                monitor.Total + 1, converged, isStiff || patience > 1, Work.Factorizations > before, end - start);
        }

        return converged ? monitor.Iterations + 1 : null;
    }

    /// <summary>The preconditioner of one implicit Euler step with the last Jacobian.</summary>
    public IStagePreconditioner Euler(double step) => Nodal(RadauRule.Euler, Symbols(RadauRule.Euler, step));

    public void Dispose()
    {
        Array.ForEach([.. factored.Values], each => each.Value.Dispose());
        matrix.Dispose();
    }

    private static bool HaveDrifted(double[] weights, double[] current) =>
        weights.Zip(current, (old, now) => old > WeightDrift * now || now > WeightDrift * old).Contains(true);

    private bool Iterate(Trajectory path, double step, IterationMonitor monitor, Func<double[], double[]> allowed)
    {
        IStagePreconditioner? preconditioner = null;
        double[] weights = [];
        while (!monitor.IsExhausted)
        {
            bool isFirst = preconditioner is null;
            bool renews = monitor.NeedsJacobian && (IsLinear ? !hasJacobians : !isFirst || path.Rule == leading);
            ReactionJacobian[] wanted = !renews ? [] : IsLinear ? [Jacobian] : For(path.Rule);
            if (!Residual.Evaluate(path, wanted))
            {
                return false;
            }

            hasJacobians = true;
            if (renews || isFirst)
            {
                preconditioner = Factored(path, step, renews);
                preconditioner ??= Nodal(path.Rule, Symbols(path.Rule, step), step);
                mixing.Restart();
            }

            Block[] correction = Residual.Spare;
            preconditioner!.Apply(Residual.Loads, correction);
            Work = (Work.Factorizations, Work.Solves + (preconditioner is NodalPreconditioner ? 0 : path.Rule.Stages));
            double[] errors = Residual.Allowed = allowed(Residual.Norms);
            for (int a = 0; a < errors.Length && equations[0].Reactions.HasWindows; a++)
            {
                // A window may be narrower than the tolerance, and the time in it needs the increments themselves.
                double least = Math.Max(1e-3 * errors[a], 1e-14 * Residual.Norms[a]);
                double own = IncrementShare * equations[a].RoughNorm(path.Increments[a][^1]);
                errors[a] = Math.Min(errors[a], Math.Max(own, least));
            }

            // A species that starts from nothing has no size, and so no weight, until it has moved.
            double[] current = [.. errors.Select((error, a) =>
                error < 1e-100 && equations[a].RoughNorm(correction[a]) > 1e30 * error ? 0 : 1 / error)];
            if (monitor.Iterations == 0 || HaveDrifted(weights, current))
            {
                weights = current;
                monitor.Rescale();
                mixing.Restart();
            }

            double size = mixing.Advance(path.Increments, correction, weights);
            if (monitor.Diverges(size))
            {
                return false;
            }

            if (!current.Contains(0) && monitor.HasConverged(size, preconditioner.UnderestimateFactor))
            {
                // Across a jump, a secant points backwards, and would hold the solution there for good.
                if (equations[0].Reactions.IsSharp)
                {
                    mixing.Unmix(path.Increments);
                }

                Noise = Array.ConvertAll(errors, error => 0.3 * size * error);
                return true;
            }

            monitor.Count(size);
        }

        return false;
    }

    // A Jacobian from about the time of each stage of a rule.
    private ReactionJacobian[] For(RadauRule rule) => jacobians[^rule.Stages..];

    private Complex[][] Symbols(RadauRule rule, double step) =>
        Array.ConvertAll(species, each => each.Derivative.OnStep(rule, step));

    private NodalPreconditioner Nodal(RadauRule rule, Complex[][] symbols, double step = 0)
    {
        if (patience > 1)
        {
            // Without a derivative, the solves at the dofs could be singular.
            double rate = Math.Max(Jacobian.FastestRate, 1 / step);
            symbols = Array.ConvertAll(symbols, own => Array.ConvertAll(own, _ => (Complex)(own[0].Magnitude + rate)));
        }

        bool couples = couplings <= DenseCouplings * species.Length
            || Enumerable.Range(0, species.Length).Any(a => Jacobian.Coupling(a) > symbols[a][0].Magnitude / 2);
        if (!systems.TryGetValue((rule.Stages, couples), out NodalSystem? system) && couplings > 0)
        {
            systems[(rule.Stages, couples)] = system = new NodalSystem(
                species.Length, rule.Stages, (a, b) => (couples || a == b) && equations[0].Reactions.Uses(a, b));
        }

        return new NodalPreconditioner(species, rule, symbols, system, For(rule));
    }

    private FactoredPreconditioner? Factored(Trajectory path, double step, bool renews)
    {
        // The factors of linear sources serve all steps near a standard size.
        step = IsLinear ? Math.Pow(2, Math.Round(2 * Math.Log2(step)) / 2) : step;
        if (factored.TryGetValue(path.Rule.Stages, out (double Step, FactoredPreconditioner Value) last))
        {
            if (Policy.Factors && IsLinear && last.Step == step)
            {
                return last.Value;
            }

            last.Value.Dispose();
            factored.Remove(path.Rule.Stages);
        }

        if (!Policy.Factors)
        {
            return null;
        }

        if (renews || IsLinear || !factored.ContainsKey(leading.Stages))
        {
            int stage = path.Rule.Stages - 2;
            Block[] values = Residual.Values(path)[stage];
            matrix.Linearise(Residual.Times[stage], values, Residual.TypicalSizes(values));
        }

        var made = new FactoredPreconditioner(species, path.Rule, Symbols(path.Rule, step), matrix, Jacobian);
        Work = (Work.Factorizations + made.Factorizations, Work.Solves);
        if (!made.Exists)
        {
            made.Dispose();
            Policy.GiveUp();
            return null;
        }

        factored[path.Rule.Stages] = (step, made);
        return made;
    }
}
