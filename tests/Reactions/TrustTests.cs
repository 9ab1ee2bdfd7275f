using CsCheck;
using FracNative.Tests.Solving;
using static System.FormattableString;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>What steps could miss without noticing, and what they must not mistake for a failure.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class TrustTests
{
    /// <summary>With u′ = 1/(1 + H′(u)), the enthalpy u + H(u) rises at the rate 1.</summary>
    [Test]
    [Category("Slow")]
    public void ANarrowWindowInUHoldsTheSolutionUp() =>
        Gen.Select(Gen.Double[1.2, 2.5], Gen.Double[-3, -1.5], Gen.Double[2, 7], Gen.Int[0, 1]).ForAll(
            sample =>
            {
                (double at, double width, double tolerance) =
                    (sample.Item1, Math.Pow(10, sample.Item2), Math.Pow(10, -sample.Item3));
                string window = sample.Item4 == 0
                    ? Invariant($"exp(-((u - {at})/{width})^2)/({width}*sqrt(pi))")
                    : Invariant($"(abs(u - {at}) < {width})/(2*{width})");
                AssertWithin(Solve(Lump("1", $"1/(1 + 3*{window})", 6), tolerance), 4, tolerance);
            },
            cases: 30);

    /// <summary>At u = 0.5, where a source is searched for pulses, this one is shut.</summary>
    [Test]
    public void APulseBehindAGateIsFound() => AssertWithin(
        Solve(Lump("300", "1e3*exp(-((t - 0.61)/1e-3)^2)*(u > 200)", 1), 1e-6), 300 + Math.Sqrt(Math.PI), 1e-6);

    /// <summary>
    /// Beyond the pole at u = −k the uptake would go on, on a branch that the solution never reaches.
    /// </summary>
    [Test]
    public void AStiffUptakeStaysOnItsBranchAndIsCheap([Values(1e-2, 1e-5)] double tolerance)
    {
        Problem problem = new Scalar(1, 1).On(Mesh.Interval(80), 50) with
        {
            Initial = 1,
            Source = Source("-200*u/(u + 0.002)"),
            Boundaries = SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(1)), ("xmax", BoundaryCondition.Neumann())),
        };
        Solution solution = Solve(problem, tolerance);

        // The first integral gives ∫ u dx = ∫ u/|u′| du.
        static double Slope(double u) => Math.Sqrt(400 * (u - 0.002 * Math.Log(1 + u / 0.002)));
        double amount = Enumerable.Range(0, 20000).Select(i => (i + 0.5) / 20000).Average(u => u / Slope(u));
        Assert.That(solution.Converged);
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(amount).Within(1).Percent);
        Assert.That(solution.Statistics.Solves, Is.LessThan(40_000));
    }

    [Test]
    public void ASmallOscillationGrows([Values(1e-2, 1e-4)] double tolerance)
    {
        Problem problem = Lump("0", "0", 50) with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Initial = 1 + 1e-5, Source = Source("0.2*(u - 1) - 7*(v - 1)") },
                ["v"] = new() { Initial = 1, Source = Source("7*(u - 1) + 0.2*(v - 1)") },
            },
        };
        AssertWithin(Solve(problem, tolerance), 1 + 1e-5 * Math.Exp(10) * Math.Cos(350), tolerance);
    }

    /// <summary>Rounding ahead of the front would reach 1 by t = 37, long before the front arrives.</summary>
    [TestCase("x < 5", false, 1e-5)]
    [TestCase("x < 5", false, 1e-2)]
    [TestCase("0", true, 1e-4)]
    public void TheStateAheadOfAFrontStaysEmpty(string initial, bool isFed, double tolerance)
    {
        Solution solution = Solve(Fisher(1, initial, isFed), tolerance);
        Assert.That(solution.Converged);
        Assert.That(solution.Probe(new Point(195))[0], Is.Zero.Within(1e-12));

        // Bramson's position of the front, up to a constant.
        Assert.That(solution.Snapshots[0].Integral, Is.EqualTo(2 * 60 - 1.5 * Math.Log(60)).Within(6));
    }

    /// <summary>A power of L spreads rounding everywhere, and both solutions would agree on u = 1.</summary>
    [Test]
    public void WhereRoundingDecidesTheRunSaysSo()
    {
        Problem problem = Fisher(2, "x < 5", isFed: false) with { Source = Source("abs(u)*(1 - u)"), Scale = 0.01 };
        Solution solution = Solve(problem, 1e-2);
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Snapshots[0].ErrorEstimate, Is.GreaterThan(0.5));
        Assert.That(solution.Warnings, Has.One.Contains("amplify errors"));
    }

    [TestCase("50*exp(-((t - 0.45)/0.02)^2)", 1.7724538509055160)]
    [TestCase("1 + tanh((t - 0.7)/0.01)", 0.6)]
    [TestCase("0.5 + 0.5*erf((t - 0.6)/0.03)", 0.4)]
    public void AStimulusMayMeetABodyAtRest(string stimulus, double amount)
    {
        Solution solution = Solve(Lump("0", $"{stimulus} + 0*u^2", 0.1, 0.3, 0.5, 1), 1e-6);
        Assert.That(solution.Converged);
        Assert.That(solution.Snapshots[^1].Integral, Is.EqualTo(amount).Within(1e-6 * amount));
        Assert.That(solution.Statistics.Steps, Is.LessThan(600));
    }

    [Test]
    public void AThresholdMayWakeASpecies([Values(1e-3, 1e-9)] double tolerance)
    {
        Problem problem = Lump("0", "0", 2) with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Source = Source("(v > 0.7) - u^2") },
                ["v"] = new() { Source = 1 },
            },
        };
        AssertWithin(Solve(problem, tolerance), Math.Tanh(1.3), tolerance);
    }

    /// <summary>The prey falls to 1e-10 of its start, where a loose step makes it negative.</summary>
    [Test]
    public void ABlowUpOfLongStepsIsNotTheEquations()
    {
        Problem problem = Lump("1", "0", 40) with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Initial = 24, Source = Source("u*(1 - v)") },
                ["v"] = new() { Source = Source("v*(u - 1)") },
            },
        };
        double[] logs = RungeKutta(y => [1 - Math.Exp(y[1]), Math.Exp(y[0]) - 1], [Math.Log(24), 0], 40, 40_000);
        AssertWithin(Solve(problem, 1e-3), Math.Exp(logs[0]), 1e-3);
    }

    [Test]
    public void StepsGrowAtAnEquilibriumWithAnActivator()
    {
        Problem problem = Lump("1.1", "0", 1e6) with
        {
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Source = Source("1 - 2.5*u + u^2*v") },
                ["v"] = new() { Source = Source("1.5*u - u^2*v") },
            },
        };
        Solution solution = Solve(problem, 1e-5);
        AssertWithin(solution.Species["v"], 1.5, 1e-5);
        Assert.That(solution.Statistics.Steps, Is.LessThan(100));
    }

    [Test]
    public void StrongAdvectionTakesLongSteps([Values(1, 0.6)] double beta)
    {
        Problem problem = new Scalar(1, beta, 0.01).On(Mesh.Interval(40).Periodic("x"), 1) with
        {
            Degree = 6,
            Initial = Field.Parse("sin(2*pi*x)"),
            Source = Source("-2*ux"),
        };
        Solution solution = Solve(problem, 1e-4);
        AssertWithin(solution, Field.Parse("sin(2*pi*(x - 2*t))*exp(-0.01*(2*pi)^(2*beta)*t)"), 1e-4);
        Assert.That(solution.Statistics.Steps, Is.LessThan(60));
    }

    /// <summary>Each link of a chain holds a term of Poisson's distribution.</summary>
    [Test]
    public void ALongChainIsFollowedFromRest()
    {
        string[] names = [.. Enumerable.Range(0, 20).Select(k => $"s{k}")];
        Problem problem = Lump("0", "0", 8) with
        {
            Species = names.Index().ToDictionary(each => each.Item, each => new Species
            {
                Initial = each.Index == 0 ? 1 : 0,
                Source = Field.ParseReaction(each.Index == 0 ? "-s0" : $"s{each.Index - 1} - {each.Item}", names),
            }),
        };
        Solution solution = Solve(problem, 1e-5);
        double term = Math.Exp(-8);
        for (int k = 0; k < names.Length; term *= 8.0 / ++k)
        {
            AssertWithin(solution.Species[names[k]], term, 1e-5);
        }
    }

    [TestCase("x - 3*u", 1, 3)]
    [TestCase("2*(x/2 - u)", 4, 0.5)]
    public void ALinearSinkIsADecay(string source, double capacity, double decay)
    {
        Problem problem = Rod(0.6, "x*x", source, 0.1, 2) with { Capacity = capacity };
        Solution solution =
            Solve(problem, 1e-8), stepped = Solve(problem with { Source = Source($"{source} + 0*u^2") }, 1e-6);
        Solution linear = Solve(problem with { Source = Field.Parse("x"), Decay = decay }, 1e-8);
        Assert.That((solution.Statistics.IsStepped, solution.Statistics.Steps), Is.EqualTo((true, 0)));
        Assert.That(solution.Values(1), Is.EqualTo(linear.Values(1)).Within(1e-12));
        Assert.That(solution.Values(1), Is.EqualTo(stepped.Values(1)).Within(1e-6));
    }

    [Test]
    public void ThePathIsKeptAtTheTimesGivenAndThenAtTheSteps()
    {
        var request = new Studies.Request(Lump("0.1", "u*(1 - u)", 9), new() { Tolerance = 1e-6 }, default)
        {
            Path = new([0.3, 0.31, 4]),
        };
        using var model = new Model(request.Problem);
        Studies.SolutionPath path = model.Dispatch(request).Path!;
        double[] times = [.. path.Samples.Select(each => each.Time)];
        Assert.That(times[..3], Is.EqualTo(request.Path.Times));
        Assert.That(times, Is.Ordered.And.Length.GreaterThan(6).And.Contains(9.0));
        Assert.That(
            times.Select((time, k) => path.Nodal(0, k)[1] - 1 / (1 + 9 * Math.Exp(-time))), Is.All.Zero.Within(1e-6));
    }

    private static Problem Lump(string initial, string source, params double[] times) =>
        new Scalar(1, 1).On(Mesh.Interval(2), times) with
        {
            Initial = Field.Parse(initial),
            Source = Source(source),
            Boundaries = Insulated,
        };

    private static Problem Fisher(double beta, string initial, bool isFed) =>
        new Scalar(1, beta).On(TestMeshes.Moved(Mesh.Interval(400), p => new Point(200 * p.X)), 60) with
        {
            Initial = Field.Parse(initial),
            Source = Source("u*(1 - u)"),
            Boundaries = !isFed ? Insulated : SolverFixture.Conditions(
                ("xmin", BoundaryCondition.Dirichlet(1)), ("default", BoundaryCondition.Neumann())),
        };
}
