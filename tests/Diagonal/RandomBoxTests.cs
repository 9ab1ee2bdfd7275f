using System.Globalization;
using FracNative.Tests.Accuracy;
using static System.FormattableString;

namespace FracNative.Tests.Diagonal;

/// <summary>Seeded boxes. FRACNATIVE_RANDOM_BOXES gives other seeds, as in 100..200; from 1000, solids.</summary>
[Category("Slow")]
internal sealed class RandomBoxTests
{
    private const int FirstSolid = 1000;

    [Test]
    public void NoClaimIsFalseBesideAFarMoreAccurateRun()
    {
        using IDisposable all = Assert.EnterMultipleScope();
        foreach (int seed in Seeds(40))
        {
            var boxes = new RandomBoxes(seed);
            Problem problem = boxes.Draw(seed >= FirstSolid ? 3 : 1 + seed % 2) with { Probes = [] };
            double accuracy = boxes.LogBetween(seed >= FirstSolid ? 5e-2 : seed % 2 == 0 ? 1e-6 : 3e-5, 1e-1);
            (Solution rough, Solution fine) = (Solve(problem, accuracy, boxes), Solve(problem, accuracy / 50, boxes));
            if (rough.Statistics.FormName == "diagonal" && fine.Statistics.FormName == "diagonal")
            {
                double error = BoxErrors.Between(rough, fine, 0).Max(), estimate = rough.WorstTotalError!.Value;
                TestContext.Out.WriteLine(Invariant($"{seed}: error over estimate {error / estimate:F2}"));
                Assert.That(error, Is.AtMost(Math.Min(accuracy, 2 * estimate + accuracy / 50)), boxes.Name);
            }
        }
    }

    [Test]
    public void BothFormsAgreeInFieldsProbesAndFluxes()
    {
        using IDisposable all = Assert.EnterMultipleScope();
        foreach (int seed in Seeds(18))
        {
            var boxes = new RandomBoxes(seed);
            Problem problem = boxes.Draw(seed % 3 == 0 ? 2 : 1);
            double accuracy = seed % 3 == 0 ? 1e-3 : 1e-6;
            Solution diagonal = Solve(problem, accuracy / 10, boxes);
            Solution sparse = Solver.Solve(problem, Sparse.To(accuracy) with { Threads = 1 });
            Assert.That(sparse.Statistics.FormName, Is.EqualTo("sparse"));
            Assert.That(
                TrueErrors.Of(sparse, 0, BoxErrors.AsExact(diagonal)), Is.All.LessThan(1.1 * accuracy), boxes.Name);

            // Where two Dirichlet values meet and differ, a flux has no limit.
            bool hasLimit = problem.Mesh!.Dimension == 1
                || problem.Boundaries.Values.All(side => !side.IsDirichlet || side.Value.Constant == 0);
            double Size(IEnumerable<Probe> some) => some.SelectMany(probe => sparse.Probes[probe.Name]).Max(Math.Abs);
            foreach (Probe probe in problem.Probes.Take(hasLimit ? int.MaxValue : 3))
            {
                double size = Math.Max(Size(problem.Probes.Take(3)), Size([probe]));
                Assert.That(
                    diagonal.Probes[probe.Name],
                    Is.EqualTo(sparse.Probes[probe.Name]).Within(20 * accuracy * size),
                    $"{probe.Name} of {boxes.Name}");
            }
        }
    }

    private static IEnumerable<int> Seeds(int usual) =>
        Environment.GetEnvironmentVariable("FRACNATIVE_RANDOM_BOXES")?.Split("..")
            .Select(end => int.Parse(end, CultureInfo.InvariantCulture)).ToArray() is [int from, int to]
            ? Enumerable.Range(from, to - from)
            : Enumerable.Range(0, usual);

    private static Solution Solve(Problem problem, double accuracy, RandomBoxes boxes)
    {
        Solution solution = Solver.Solve(problem, new() { Accuracy = accuracy, Threads = 1 });
        Assert.That((solution.Statistics.FormName, solution.Converged), Is.EqualTo(("diagonal", true)), boxes.Name);
        return solution;
    }
}
