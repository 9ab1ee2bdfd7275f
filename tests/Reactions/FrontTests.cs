using FracNative.Tests.Accuracy;
using FracNative.Tests.Solving;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>Problems on which two coarse spaces agree, and are both wrong.</summary>
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class FrontTests
{
    [TestCase("max(u, 0)*(1 - u)", 1e-4)]
    [TestCase("u*(1 - u)", 1e-1)]
    public void AStepInvadesAnUnstableStateAsOnAFineMesh(string source, double accuracy)
    {
        Problem problem = Line(120, 1, "x < 6", source, 26);
        Solution fine = Solve(Line(120, 1, "x < 6", source, 26, cells: 120) with { Degree = 6 }, 1e-6);
        Solution solution = Solver.Solve(problem, new() { Accuracy = accuracy });
        Outcome.Reached(solution, accuracy, TrueErrors.Of(solution, 0, (at, values) => values[0] = fine.Probe(at)[0]));
    }

    // Nagumo's front runs at √(2K)·(½ − a), and lags by about its width while it forms.
    [Test]
    public void AThinFrontIsNotPinned([Values] bool startsAtWall)
    {
        Problem problem = Line(1, 2e-6, startsAtWall ? "0" : "x < 0.4", "u*(1 - u)*(u - 0.4)", 400);
        problem = !startsAtWall ? problem : problem with
        {
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(1)), ("xmax", BoundaryCondition.Neumann())),
        };
        Solution solution = Solver.Solve(problem, new() { Accuracy = 0.1 });
        Assert.That(solution.Converged);
        Assert.That(
            solution.Snapshots[0].Integral,
            Is.EqualTo(startsAtWall ? 0.085 : 0.48).Within(startsAtWall ? 0.005 : 5e-4));
    }

    [Test]
    public void AnEstimateAdmitsThatAGivenMeshPinsTheFront()
    {
        Problem problem = Line(1, 2e-6, "x < 0.4", "u*(1 - u)*(u - 0.4)", 400, cells: 20);
        Solution solution = Solver.Solve(problem, new() { EstimateTotalError = true, Tolerance = 1e-3 });
        Assert.That(solution.CodedWarnings.Select(each => each.Code), Does.Contain("unresolved_front"));
        Assert.That(solution.Snapshots[0].TotalErrorEstimate, Is.AtLeast(1));
    }

    // While it is small, the seed's mass grows as e^t.
    [TestCase("0.5 + 1e-6*exp(-((x - 0.61)/1e-3)^2)", false)]
    [TestCase("0.5*(1 + 2e-6*exp(-((x - 0.61)/1e-3)^2))", false)]
    [TestCase("0.5 + 1e-6*exp(-((x - 0.61)/1e-3)^2)", true)]
    public void ATinySeedIsNotDropped(string initial, bool isCode)
    {
        Problem problem = Line(1, 1e-3, initial, "4*u*(1 - u)*(u - 0.5)", 14);
        Field formula = problem.Initial;
        problem = isCode ? problem with { Initial = Field.Of(at => formula.At(at)) } : problem;
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-5 });
        Assert.That(solution.Converged);
        Assert.That(
            solution.Snapshots[0].Integral - 0.5, Is.EqualTo(1e-9 * Math.Sqrt(Math.PI) * Math.Exp(14)).Within(1e-5));
    }

    // Without diffusion u′ = 300 + s(x)·exp(−9000/u), whose factor in u underflows at any small u.
    [TestCase("1e9*exp(-9000/u)*exp(-((x - 0.83)/0.002)^2)")]
    [TestCase("1e9*exp(-9000/u - ((x - 0.83)/0.002)^2)")]
    public void AGatedSpotIsFound(string spot)
    {
        Problem problem = Line(1, 1e-12, "300", $"300 + {spot}", 0.9);
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-5 });
        double peak = RungeKutta(u => [300 + 1e9 * Math.Exp(-9000 / u[0])], [300], 0.9, 2000)[0];
        Assert.That(solution.Converged);
        Assert.That(solution.Probe(new Point(0.83))[0] - 570, Is.EqualTo(peak - 570).Within(2).Percent);
    }

    [Test]
    public void BoundaryDataAheadOfAFrontIsNotSmeared([Values] bool isMeshGiven)
    {
        static Field Wave(string time) => Field.Parse($"1/(1 + exp((x - 8)/sqrt(6) - 5*{time}/6))^2");
        Problem problem = Line(80, 1, "0", "max(u, 0)*(1 - u)", 25, cells: isMeshGiven ? 40 : 1) with
        {
            Initial = Wave("0"),
            Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Dirichlet(Wave("t")))),
            Degree = 6,
        };
        Solution solution = isMeshGiven ? Solve(problem, 1e-3) : Solver.Solve(problem, new() { Accuracy = 5e-3 });
        AssertWithin(solution, Wave("t"), isMeshGiven ? 1e-3 : 5e-3);
    }

    [Test]
    public void ABlowUpIsTheEquationsOnlyIfItsTimeSettles()
    {
        Problem peak = Line(1, 1, "30*cos(pi*x/2)^2", "u^2", 1);
        Solution solution = Solver.Solve(peak, new() { Accuracy = 1e-2 });
        Solution fine = Solve(Line(1, 1, "30*cos(pi*x/2)^2", "u^2", 1, cells: 30) with { Degree = 5 }, 1e-4);
        Assert.That(solution.Warnings, Has.Some.Contains("blows up"));
        Assert.That(solution.StoppedAt, Is.EqualTo(fine.StoppedAt).Within(1).Percent);

        Solution coarse = Solver.Solve(
            Line(120, 1, "x < 6", "u*(1 - u)", 26, cells: 5), new() { EstimateTotalError = true, Tolerance = 1e-2 });
        Assert.That(coarse.Warnings, Has.None.Contains("blows up").And.Some.Contains("too coarse to tell"));
    }

    [Test]
    public void WhatRoundingDecidesIsNotClaimed()
    {
        Problem problem = Line(1, 1e-3, "0.5 + 1e-13*cos(2*pi*x)", "4*u*(1 - u)*(u - 0.5)", 33);
        Solution solution = Solver.Solve(problem, new() { Accuracy = 1e-5 });
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.Some.Contains("rounding"));
    }

    private static Problem Line(
        double length, double scale, string initial, string source, double end, int cells = 1) =>
        new Scalar(1, 1, scale).On(Mesh.Box(cells, length), end) with
        {
            Initial = Field.Parse(initial),
            Source = Source(source),
            Boundaries = Insulated,
        };
}
