using FracNative.Tests.Solving;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>Times, meshes and sources at the edge of what steps can do.</summary>
[Parallelizable(ParallelScope.Children)]
internal sealed class EdgeCaseTests
{
    [Test]
    public void TheOnlyOutputMayBeTheStart() => AssertWithin(Solve(Small(0.5, "(t < 1)*u^2", 0), 1e-6), 1, 1e-6);

    [Test]
    public void AMeshMayHaveNoUnknowns()
    {
        Problem problem = Small(0.5, "u^2 - ux", 0, 1) with
        {
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Field.Parse("1 + x*t")))),
        };
        Solution solution = Solve(problem, 1e-6);
        Assert.That(solution.Values(1), Is.EqualTo((double[])[1, 2]).Within(1e-12));
        Assert.That(solution.Warnings, Has.One.Contains("nothing to solve"));
    }

    [Test]
    public void OutputsMayAllButCoincide() =>
        AssertWithin(Solve(Small(1, "0*u^2 - u", 0.5, 0.5 + 2e-16, 1, 1 + 1e-13), 1e-6), Field.Parse("exp(-t)"), 1e-6);

    [TestCase(1, 1e-12)]
    [TestCase(1, 1e-14)]
    [TestCase(0.4, 1e-12)]
    public void AnOutputMayFollowASwitchAtOnce(double gamma, double delay)
    {
        Solution solution = Solve(Small(gamma, "-u*(t > 1)", 1 + delay, 2), 1e-4);
        double Exact(double time) => MittagLeffler.Evaluate(gamma, 1, -Math.Pow(time - 1, gamma));
        AssertWithin(solution, Field.Of((_, time) => Exact(time)), 1e-4);
    }

    [Test]
    public void SwitchesMayAllButCoincide() => AssertWithin(
        Solve(Small(1, "-u*((t > 1) + (t > 1 + 4e-15))", 2), 1e-5), Math.Exp(-2), 1e-5);

    /// <summary>No stage sees a jump that falls before the first node of a step.</summary>
    [Test]
    public void ASourceMayJumpWithTheSolution([Values(1e-3, 1e-6)] double tolerance)
    {
        for (double crossing = 0.05; crossing < 1; crossing += 0.08)
        {
            Problem problem = Small(1, FormattableString.Invariant($"if(u < 1 + {crossing}, 1, 0.3)"), 1);
            AssertWithin(Solve(problem, tolerance), 1 + crossing + 0.3 * (1 - crossing), tolerance);
        }
    }

    [TestCase(0.5, 2)]
    [TestCase(2, 3)]
    public void ABlowUpMeetsNoAccuracy(double first, double last)
    {
        Solution solution = Solver.Solve(Small(1, "u^2", first, last), new() { Accuracy = 1e-2 });
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.StoppedAt, Is.EqualTo(1).Within(1e-2));
        Assert.That(solution.Snapshots.Select(each => each.L2Norm), Is.All.EqualTo(2).Within(1).Percent);
        Assert.That(solution.Warnings, Has.One.Contains("blows up"));
    }

    private static Problem Small(double gamma, string source, params double[] times) =>
        new Scalar(gamma, 0.8).On(Mesh.Interval(1), times) with
        {
            Initial = 1,
            Source = Source(source),
            Boundaries = Insulated,
        };
}
