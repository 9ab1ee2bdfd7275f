using FracNative.Discretisation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>Grows the spaces of a <see cref="Projection"/> until its error bound meets a tolerance.</summary>
internal sealed class ProjectionGrowth(Projection projection, Tolerances tolerances, Reporter reporter)
{
    // The share of the tolerance left to truncation, where other errors take the rest.
    private const double TruncationShare = 0.3;

    // The share of the tolerance for one inexact solve.
    private const double SolveShare = 0.05;

    // Past this, a solve's error distorts the projection itself, beyond what the error estimate accounts for.
    private const double LoosestSolve = 1e-3;

    private bool hasSolved;

    /// <summary>Stops when the tolerance holds at all output times, or when more vectors would not help.</summary>
    public ProjectionEstimate Converge(TimeGrid timeGrid, Orders orders, double tolerance)
    {
        // The error is relative to the true norm, which may be smaller than the computed one by that error.
        double target = tolerance * (1 - tolerance);
        Stagnation[] stagnation = Array.ConvertAll(projection.Terms, _ => new Stagnation());
        ProjectionEstimate estimate = projection.EstimateError(timeGrid, orders);
        for (double error; (error = estimate.Worst(timeGrid, estimate.Errors)) > target;)
        {
            bool grown = false;
            bool covered =
                Array.Exists(stagnation, each => each.Cycles >= 3) && projection.Terms[0].Cover(projection.Lowest);
            for (int i = 0; i < stagnation.Length; i++)
            {
                (IExpansion term, double[] truncation) = (projection.Terms[i], estimate.Parts[i].Truncation);
                double excess = stagnation.Length * Excess(timeGrid, estimate, truncation, target);
                if (excess <= 1 || term.IsFull)
                {
                    continue;
                }

                bool newShift = term.Aim(
                    () => timeGrid.Responses[i].Evaluate(orders, term.Nodes),
                    WeightsOfMisses(timeGrid, estimate, target));
                if (newShift || !hasSolved)
                {
                    reporter.Stage(Reporter.Factoring);
                }

                if (stagnation[i].IsFalling(excess, restart: covered || newShift))
                {
                    // A vector's weight in the answer is about the error before it, so later solves may be looser.
                    double allowed =
                        SolveShare * target / Math.Sqrt(stagnation.Length) / estimate.Worst(timeGrid, truncation);
                    projection.Extend(i, Math.Clamp(allowed, 1e-3 * SolveShare * target, LoosestSolve));
                    grown = hasSolved = true;
                }
            }

            if (!grown)
            {
                break;
            }

            reporter.Stage("Building the Krylov basis", Math.Clamp(Math.Log(error) / Math.Log(target), 0, 1));
            estimate = projection.EstimateError(timeGrid, orders, estimate);
        }

        CheckSpectrum();
        return estimate;
    }

    // By what factor a truncation error exceeds its share, at the times that still miss the target.
    private static double Excess(TimeGrid timeGrid, ProjectionEstimate estimate, double[] truncation, double target)
    {
        double excess = 0;
        foreach (int k in timeGrid.Outputs)
        {
            double allowed = target * estimate.Scales[k];
            if (estimate.Errors[k] > allowed)
            {
                double share = TruncationShare * Math.Max(allowed, estimate.Floors[k]);
                excess = Math.Max(excess, MethodResult.Relative(truncation[k], share));
            }
        }

        return excess;
    }

    // 1 over the error's scale at the output times that still miss the target, and 0 at the others.
    private static double[] WeightsOfMisses(TimeGrid timeGrid, ProjectionEstimate estimate, double target)
    {
        double[] weights = new double[timeGrid.Times.Length];
        foreach (int k in timeGrid.Outputs)
        {
            bool misses = estimate.Errors[k] > target * estimate.Scales[k];
            weights[k] = misses ? 1 / Math.Max(estimate.Scales[k], estimate.Errors[k]) : 0;
        }

        return weights;
    }

    private void CheckSpectrum()
    {
        DiscreteSystem system = projection.DuhamelTerms.System;
        if (projection.FoundZero)
        {
            if (system.Steady && !projection.DuhamelTerms.Decays
                && projection.Terms.Max(term => term.NullShare) > tolerances.Relative)
            {
                throw new InvalidInputException(
                    "source",
                    "has a part in the null space of the stiffness matrix, so there is no steady state; give times");
            }

            double? level = system.Operator.Spectrum.ZeroLevel;
            reporter.Warnings.Add("singular_matrix", FormattableString.Invariant(
                $"The stiffness matrix is singular: eigenvalues below {level:G2} are taken as zero."));
        }

        if (!tolerances.IsRetry)
        {
            system.EntryRounding?.Check(projection.Lowest, reporter.Warnings);
        }
    }

    /// <summary>Notices when an error has stopped falling.</summary>
    private sealed class Stagnation
    {
        private const int CyclesWithoutGain = 12;

        private double best = double.PositiveInfinity;
        private int bestCycle;

        public int Cycles { get; private set; }

        public bool IsFalling(double error, bool restart)
        {
            if (restart || error < 0.7 * best)
            {
                (best, bestCycle) = (error, Cycles);
            }

            return Cycles++ - bestCycle < CyclesWithoutGain;
        }
    }
}
