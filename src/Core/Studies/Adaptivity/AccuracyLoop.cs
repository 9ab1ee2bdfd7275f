using FracNative.Space;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>
/// The rounds of an accuracy. Each solves in a graded space and in a richer one, and refines by their difference until
/// that is small enough, in the field and at the probes.
/// </summary>
/// <param name="start">Makes the first spaces, for the solver's present delay.</param>
/// <param name="finished">Told of the best result after each round.</param>
internal sealed class AccuracyLoop(RoundSolver solver, Func<ISpaceSequence> start, Action<EstimatedModel>? finished)
{
    private const int MostRounds = 40, RoundsWithoutGain = 5;

    // The share of the accuracy that the method may take in the reference; with probes, less, so that their
    // difference shows the method's error too.
    private const double ReferenceShare = 0.05, ReferenceShareWithProbes = 0.02;

    // Probes tighten the tolerance by no more than this.
    private const double LargestTightening = 1e4;

    private readonly double accuracy = solver.Options.Accuracy!.Value;

    /// <summary>What is left of an accuracy for the comparison, beside an error that all spaces share.</summary>
    public static double TargetFor(double accuracy, IReadOnlyList<Orders> cases, double startError)
    {
        // Between the orders that are checked, the error may be a little larger.
        double allowed = cases.Count > 1 ? 0.8 * accuracy : accuracy;

        // Far below what the start mesh leaves, a better space gains nothing.
        return startError < 0.9 * allowed ? allowed - startError : startError;
    }

    /// <param name="form">That of the operator, which names the rounds in the checkpoint.</param>
    public EstimatedModel Run(string form)
    {
        using RoundJournal? journal = RoundJournal.Open(solver, form);
        return Run(journal);
    }

    private static bool GoesOn(int round, int gained) => round <= MostRounds && round - gained <= RoundsWithoutGain;

    private EstimatedModel Run(RoundJournal? journal)
    {
        (ISpaceSequence spaces, ProbeGoal probes, FinishedRound? last) = Resume(journal);
        EstimatedModel? best = null;
        (string? limit, string place) = (null, "");
        (int gained, double least) = last?.Gained ?? (1, double.PositiveInfinity);
        for (int round = last?.Number + 1 ?? 1; GoesOn(round, gained); round++)
        {
            (EstimatedModel found, double tightening) = (null!, Tightening(probes));
            try
            {
                found = Solve(spaces, round, tightening);
            }
            catch (Exception failure) when (best is not null && failure is SolverException or OutOfMemoryException)
            {
                limit = $"A finer space could not be solved. {failure.Message}";
                break;
            }
            catch (Exception failure)
                when (journal?.Rounds.Count > 0 && failure is SolverException or OutOfMemoryException)
            {
                // The best result is then that of the last round before the run was resumed.
                journal!.Keep(journal.Rounds.Count - 1);
                return Run(journal);
            }

            double distance = found.WorstSeen;
            double[][] traced =
                journal is null ? [] : Array.ConvertAll(found.Comparison.Traced, each => each.ToArray());
            (found, Point worst) = Judge(found, spaces, round);

            // Only a solve shows when the data switches, and layers that are too wide for that prove nothing.
            if (solver.DelayOf(found.Model) is var shortest && shortest < 0.5 * solver.Delay)
            {
                (solver.Delay, best, least) = (shortest, null, double.PositiveInfinity);
                (spaces, probes) = (start(), NewGoal());
                journal?.Keep(0);
                continue;
            }

            // A finer space with a larger estimate shows that the smaller one was luck, unless its solves failed.
            bool isReached = found.WorstError <= spaces.Target;
            bool algebraic = !isReached && found.Missed is null && found.WorstAlgebraicError > 0.5 * found.WorstError;
            (gained, least) = isReached || found.WorstError < 0.7 * least ? (round, found.WorstError) : (gained, least);
            best = best is not null && algebraic && !solver.HasReactions && best.WorstError < found.WorstError
                ? best
                : found;
            place = $" The largest part of the error is made near {worst}.";
            finished?.Invoke(best with { Statistics = solver.Cost(best.Kept) });
            double share = spaces.Target / found.WorstError;
            probes.Review(found, share, canTighten: tightening < Tightening(null));
            if (isReached && !probes.NeedsSpace && !probes.NeedsTolerance)
            {
                break;
            }

            double kept = isReached && !probes.NeedsSpace ? double.NaN : Math.Min(share, probes.Share);
            limit = algebraic ? "The solves themselves reach no more, so a finer space would not help."
                : double.IsNaN(kept) ? null
                : found.Missed is null ? spaces.Advance(distance, kept, probes.Points)
                : spaces.Resolve(found.Missed) ? null
                : spaces.Advance(distance, Math.Min(spaces.Target / found.WorstSeen, 0.3), []);
            if (limit is not null)
            {
                place = "";
                break;
            }

            (GoesOn(round + 1, gained) ? journal : null)?.Add(
                new(round, solver.Delay, traced, distance, kept, (gained, least), solver.Solves, probes.State));
        }

        // On ranks this is collective, and a caller may ask for the nodes on one of them alone.
        _ = solver.Options.MeshRanks.Size > 1 ? best!.Kept.Evaluate(solver.Cases[0]).Space : null;
        string stopped =
            limit ?? "Refinement stopped gaining: the data may be too rough, or the solution too singular.";
        return best! with
        {
            Limit = best.Start.Total > 0.5 * best.WorstError ? best.Start.Limit : stopped + place,
            ProbeLimit = limit ?? probes.Limit,
            Statistics = solver.Cost(best.Kept),
        };
    }

    // The spaces and the goal after the rounds of an earlier run, if there are any.
    private (ISpaceSequence Spaces, ProbeGoal Probes, FinishedRound? Last) Resume(RoundJournal? journal)
    {
        if (journal?.Rounds is not [.., FinishedRound last])
        {
            return (start(), NewGoal(), null);
        }

        solver.Delay = last.Delay;
        (ISpaceSequence spaces, ProbeGoal probes) = (start(), NewGoal());
        if (journal.Rounds.All(round => round.Replay(spaces, probes)))
        {
            solver.Solves = last.Solves;
            solver.Remark(Invariant($"Continuing after round {last.Number}"));
            return (spaces, probes, last);
        }

        solver.Warn(
            Checkpoint.Restarted, "The checkpoint's rounds were in other function spaces, so they started again.");
        journal.Keep(0);
        return (start(), NewGoal(), null);
    }

    private ProbeGoal NewGoal() => new(TargetFor(accuracy, solver.Cases, 0), solver.Problem.Mesh!.Dimension == 3);

    // Without a goal, the most that is possible.
    private double Tightening(ProbeGoal? probes) => Math.Min(
        probes?.Tightening ?? double.PositiveInfinity,
        Math.Clamp(0.1 * solver.Tolerance / RoundSolver.LeastTolerance, 1, LargestTightening));

    private EstimatedModel Solve(ISpaceSequence spaces, int round, double tightening)
    {
        (IDiscreteSpace own, IDiscreteSpace reference, ISpaceComparison comparison) = spaces.Next(round);
        string Label(IDiscreteSpace space) => Invariant($"Round {round}, degree {space.Degree}: ");
        double share = solver.Problem.Watched.Length > 0 ? ReferenceShareWithProbes : ReferenceShare;
        double tolerance = Math.Min(solver.Tolerance, 0.1 * accuracy / tightening);
        IDiscreteModel model = solver.Solve(own, tolerance, Label(own), null, round);
        IDiscreteModel richer =
            solver.Solve(reference, Math.Min(tolerance, share * accuracy / tightening), Label(reference), model, round);
        return solver.Compare(model, richer, comparison) with { Start = spaces.Start };
    }

    // Gives a round its safety factor, and says where most of its error is made.
    private (EstimatedModel, Point) Judge(EstimatedModel found, ISpaceSequence spaces, int round)
    {
        (double safety, Point worst) = spaces.Trace(found.WorstSeen);
        found = found with { Safety = safety };

        // The first space's error is known more sharply, but the reference may save a dear round.
        if (spaces.ReferenceFactor is { } factor && (found.WorstError > spaces.Target
            || found.ProbeErrors(accuracy).Any(error => error.Relative > accuracy)))
        {
            found = found with { KeepsReference = true, Safety = factor, Statistics = found.Reference.Statistics };
        }

        double[] probes = [.. found.ProbeErrors(accuracy).Select(error => error.Relative)];
        solver.Remark(
            Invariant($"Round {round}: degree {found.Statistics.Degree}, {found.Statistics.UnknownCount} ")
            + Invariant($"unknowns, total error {found.WorstError:0.0e+00}")
            + (probes.Length > 0 ? Invariant($", at the probes {probes.Max():0.0e+00}") : ""),
            1,
            round);
        return (found, worst);
    }
}
