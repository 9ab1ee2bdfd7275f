using FracNative.Tests.Accuracy;
using static System.FormattableString;

namespace FracNative.Tests.Reactions;

/// <summary>
/// Seeded problems with reactions, against independent solutions. FRACNATIVE_RANDOM_PROBLEMS says how many to solve, as
/// in 200, or which, as in 40..60.
/// </summary>
internal sealed class RandomReactionTests
{
    private const int UsualCount = 62;

    [Test]
    [Category("Slow")]
    public void NoClaimIsFalseAndNearlyAllAreReached()
    {
        using (Assert.EnterMultipleScope())
        {
            bool[] reached = [.. RandomProblemTests.Seeds(UsualCount).Select(Solve)];
            Assert.That(reached.Count(each => !each), Is.AtMost(Math.Ceiling(0.05 * reached.Length - 0.5)));
        }
    }

    private static bool Solve(int seed)
    {
        // A third of them keep the sparse form, even where the diagonal one applies.
        KnownReaction known = new RandomReactions(seed).Draw();
        Solution solution =
            Solver.Solve(known.Problem, new() { Accuracy = known.Accuracy, Diagonalize = seed % 3 > 0 });
        Assert.That(solution.StoppedAt, Is.Null, $"{seed}, {known.Name}");
        (double[] errors, double doubt) = known.Errors(solution);
        (double error, double estimate) = (errors.Max(), solution.WorstTotalError!.Value);
        string line = Invariant($"{seed}, {known.Name}: accuracy {known.Accuracy:0.0e0}, error {error:0.0e0} ")
            + Invariant($"± {doubt:0e0}, estimate {estimate:0.0e0}, {solution.Statistics.Unknowns} unknowns");
        TestContext.Out.WriteLine(solution.Converged ? line : $"{line}. {string.Join(' ', solution.Warnings)}");
        Assert.That(doubt, Is.LessThan(known.Accuracy / 3), $"The independent solution is too rough: {line}");
        Assert.That(!solution.Converged || error <= known.Accuracy, $"A false claim: {line}");
        Assert.That(estimate, Is.AtLeast((error - doubt) / 2), line);
        return solution.Converged;
    }
}
