using System.Globalization;
using FracNative.Files;
using FracNative.Formats;
using FracNative.Foundation;
using static System.FormattableString;

namespace FracNative.Tests.Accuracy;

/// <summary>
/// Seeded problems with exact solutions. FRACNATIVE_RANDOM_PROBLEMS says how many to solve, as in 300, or which, as in
/// 40..60.
/// </summary>
internal sealed class RandomProblemTests
{
    private const int UsualCount = 26;

    public static IEnumerable<int> Seeds(int usualCount) =>
        Environment.GetEnvironmentVariable("FRACNATIVE_RANDOM_PROBLEMS")?.Split(',').SelectMany(Range)
        ?? Enumerable.Range(0, usualCount);

    [Test]
    [Category("Slow")]
    public void NoClaimIsFalseAndNearlyAllAreReached([Values] bool diagonalize)
    {
        using (Assert.EnterMultipleScope())
        {
            bool[] reached = [.. Seeds(UsualCount).Select(seed => Solve(seed, diagonalize))];
            Assert.That(reached.Count(each => !each), Is.AtMost(Math.Ceiling(0.05 * reached.Length - 0.5)));
        }
    }

    private static IEnumerable<int> Range(string text)
    {
        int[] ends = Array.ConvertAll(text.Split(".."), end => int.Parse(end, CultureInfo.InvariantCulture));
        return ends is [int from, int to] ? Enumerable.Range(from, to - from) : Enumerable.Range(0, ends[0]);
    }

    private static bool Solve(int seed, bool diagonalize)
    {
        using var folder = new ScratchFolder();
        KnownProblem known = new RandomProblems(seed, folder).Draw();
        if (diagonalize && !known.Name.StartsWith("box", StringComparison.Ordinal))
        {
            return true;
        }

        Solution solution = Solver.Solve(known.Problem, new() { Accuracy = known.Accuracy, Diagonalize = diagonalize });
        Assert.That(solution.Statistics.FormName, Is.EqualTo(diagonalize ? "diagonal" : "sparse"), known.Name);
        double error = known.Errors(solution).Max();
        double estimate = solution.Snapshots.Max(each => each.TotalErrorEstimate!.Value);
        string line = Invariant($"{seed}, {known.Name}: accuracy {known.Accuracy:0.0e0}, error {error:0.0e0}, ")
            + Invariant($"estimate {estimate:0.0e0}, {solution.Statistics.Unknowns} unknowns");
        TestContext.Out.WriteLine(solution.Converged ? line : $"{line}. {string.Join(' ', solution.Warnings)}");
        Assert.That(!solution.Converged || error <= known.Accuracy, $"A false claim: {line}");

        // Below this the exact solutions are no better than the computed ones.
        Assert.That(estimate, Is.AtLeast(error / 2 - 1e-12), line);
        return solution.Converged;
    }
}
