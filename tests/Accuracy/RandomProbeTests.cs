using static System.FormattableString;

namespace FracNative.Tests.Accuracy;

/// <summary>Seeded problems with exact probes. <see cref="RandomProblemTests"/> says how to choose the seeds.</summary>
internal sealed class RandomProbeTests
{
    private const int UsualCount = 24;

    [Test]
    [Category("Slow")]
    public void NoProbeMissesInSilenceAndNearlyAllAreReached()
    {
        using (Assert.EnterMultipleScope())
        {
            bool[] reached = [.. RandomProblemTests.Seeds(UsualCount).Select(Solve)];
            Assert.That(reached.Count(each => !each), Is.AtMost(Math.Ceiling(0.05 * reached.Length - 0.5)));
        }
    }

    private static bool Solve(int seed)
    {
        (string name, Problem problem, SolverOptions options, List<KnownProbe> probes) = new RandomProbes(seed).Draw();
        Solution solution = Solver.Solve(problem, options);
        (double accuracy, double worst, double least) = (options.Accuracy!.Value, 0, 9);
        foreach ((Probe probe, Func<double, double> exactAt, double natural) in probes)
        {
            string column = solution.Probes.ContainsKey(probe.Name) ? probe.Name : $"{probe.Name}.u";
            double[] exact = [.. problem.Times.Select(exactAt)];
            double allowed = accuracy * Math.Max(exact.Max(Math.Abs), 1e-4 * natural);
            bool isNamed = solution.Warnings.Any(text => text.Contains($"\"{column}\"", StringComparison.Ordinal));
            foreach ((double value, double truth, double estimate) in
                solution.Probes[column].Zip(exact, solution.ProbeErrors[column]))
            {
                double error = Math.Abs(value - truth);
                string line = Invariant(
                    $"{seed}, {name}, {column}: {value} for {truth}, ± {estimate:0.0e0}, allowed {allowed:0.0e0}");
                Assert.That(error <= allowed || isNamed, $"A false claim: {line}");
                Assert.That(error < 0.1 * allowed || estimate >= error / 3, $"A low estimate: {line}");
                worst = Math.Max(worst, error / allowed);
                least = error < 0.1 * allowed ? least : Math.Min(least, estimate / error);
            }
        }

        SolverStatistics cost = solution.Statistics;
        TestContext.Progress.WriteLine(
            Invariant($"{seed}, {name}, {cost.FormName}, accuracy {accuracy:0.0e0}: used {worst:0.00} of it, ")
            + Invariant($"estimates {least:0.0} of errors, {cost.Unknowns} unknowns, {cost.SolveSeconds:0.0} s. ")
            + string.Join(' ', solution.Warnings));
        return solution is { Converged: true, Warnings.Count: 0 };
    }
}
