using CsCheck;
using FracNative.Tests.Solving;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

/// <summary>Laws, stiffness, and what happens where the dynamics are against us.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class DynamicsTests
{
    [Test]
    public void AllenCahnsEnergyFalls()
    {
        Problem problem =
            Rod(1, "0.4*cos(3*pi*x) + 0.2*cos(7*pi*x*x)", "u - u^3", [.. Enumerable.Range(0, 30).Select(k => k / 3.0)]);
        Solution solution = Solve(problem with { Scale = 0.005, Degree = 3 }, 1e-6);
        double[] points = [.. Enumerable.Range(0, 100).Select(i => (i + 0.5) / 100)];
        double[][] values = Array.ConvertAll(points, x => solution.Probe(new Point(x)));
        double Cosine(int k, int m) => points.Zip(values, (x, u) => u[k] * Math.Cos(m * Math.PI * x)).Average();
        double Energy(int k) => values.Average(u => Math.Pow(1 - u[k] * u[k], 2) / 4)
            + Enumerable.Range(1, 60).Sum(m => 0.005 * Math.Pow(m * Math.PI, 1.6) * Math.Pow(Cosine(k, m), 2));
        double[] energies = [.. Enumerable.Range(0, 30).Select(Energy)];
        Assert.That(energies, Is.Ordered.Descending);
        Assert.That(energies[^1], Is.LessThan(0.8 * energies[0]));
    }

    [Test]
    public void WhatOneSpeciesLosesTheOtherGains() =>
        Gen.Select(Gen.Double[0.2, 1], Gen.Double[0.1, 1], Gen.Int[0, 100]).ForAll(
            sample =>
            {
                (double gamma, double beta, int seed) = sample;
                Problem problem = new Scalar(gamma, beta).On(TestMeshes.Irregular(1 + seed % 2, seed), 0, 0.1, 5) with
                {
                    Initial = Field.Random(0.5, 1, seed),
                    Boundaries = Insulated,
                    Species = new Dictionary<string, Species>
                    {
                        ["u"] = new() { Source = Source("30*(v - u^2)") },
                        ["v"] = new() { Scale = seed % 3, Beta = 0.5, Source = Source("30*(u^2 - v)") },
                    },
                };
                Solution solution = Solve(problem, 1e-3);
                double[] totals =
                    [.. solution.Snapshots.Zip(solution.Species["v"].Snapshots, (u, v) => u.Integral + v.Integral)];
                Assert.That(solution.Converged);
                Assert.That(totals, Is.All.EqualTo(totals[0]).Within(1e-11));
                Assert.That(
                    solution.Values(0), Is.All.InRange(0.5, 1).And.Not.EqualTo(solution.Species["v"].Values(0)));
            },
            cases: 6);

    [TestCase(1, "1", "-1e10*(1 + x)*(u - 2 - sin(t))", "2 + sin(t)")]
    [TestCase(0.5, "0", "1e10*((2 + sin(t))^3 - u^3)", "2 + sin(t)")]
    [TestCase(1, "0.2 + x/2", "1e6*(u - u^3)", "1")]
    public void AStiffReactionAllowsLongSteps(double gamma, string initial, string source, string exact)
    {
        Solution solution = Solve(Rod(gamma, initial, source, 1, 10), 1e-5);
        AssertWithin(solution, Field.Parse(exact), 1e-5);
        Assert.That(solution.Statistics.Steps, Is.LessThan(100));
    }

    [Test]
    public void AStiffFrontAtRestAllowsLongSteps()
    {
        Solution solution = Solve(Rod(1, "cos(pi*x)", "1000*(u - u^3)", 10) with { Beta = 1, Degree = 6 }, 1e-4);
        AssertWithin(solution, Field.Parse("tanh((0.5 - x)*sqrt(500))"), 1e-4);
        Assert.That(solution.Statistics.Steps, Is.LessThan(100));
    }

    /// <summary>Long implicit steps would damp the disturbance and see no error.</summary>
    [TestCase(1, 1e-8, 3.5)]
    [TestCase(0.6, 1e-7, 1)]
    public void ADisturbanceFarBelowTheToleranceGrows(double gamma, double size, double time)
    {
        Problem problem = Rod(gamma, "1", "5*(u - 1)", time) with { Initial = 1 + size };
        AssertWithin(
            Solve(problem, 1e-3), 1 + size * MittagLeffler.Evaluate(gamma, 1, 5 * Math.Pow(time, gamma)), 1e-3);
    }

    [Test]
    public void ChaosIsFollowedForAWhileAndThenAdmitted()
    {
        Problem lorenz = new Scalar(1, 1).On(Mesh.Interval(1), 5, 45) with
        {
            Initial = 1,
            Species = new Dictionary<string, Species>
            {
                ["u"] = new() { Scale = 0, Source = Source("10*(v - u)") },
                ["v"] = new() { Scale = 0, Source = Source("u*(28 - w) - v") },
                ["w"] = new() { Scale = 0, Source = Source("u*v - 8*w/3") },
            },
        };
        double[] exact = RungeKutta(
            y => [10 * (y[1] - y[0]), y[0] * (28 - y[2]) - y[1], y[0] * y[1] - 8 * y[2] / 3], [1, 1, 1], 5, 5000);
        Solution solution = Solve(lorenz, 1e-3);
        Assert.That(solution.Species.Values.Select(each => each.Values(0)[0]), Is.EqualTo(exact).Within(0.1).Percent);
        Assert.That(solution.Snapshots[0].ErrorEstimate, Is.LessThan(1e-3));
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.One.Contains("From t = 45 on, the dynamics amplify errors"));
    }

    [TestCase("u^2", 1, "blows up at t = ")]
    [TestCase("exp(u - 1)", 1, "blows up at t = ")]
    [TestCase("sqrt(u) - 2", 0.7725887, "source is not finite at (")]
    [TestCase("-1/(2*u)", 1, "at (")]
    public void ARunThatCannotGoOnKeepsWhatItHas(string source, double end, string words)
    {
        Solution solution = Solve(Rod(1, "1", source, 0.1, 0.5, 2), 1e-5);
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.StoppedAt, Is.EqualTo(end).Within(1e-4));
        Assert.That(solution.Snapshots.Select(each => each.Time), Is.EqualTo((double[])[0.1, 0.5]));
        Assert.That(solution.Warnings, Has.One.Contains(words));
    }

    [Test]
    public void ASourceThatIsNeverFiniteStopsAtOnce()
    {
        Solution solution = Solve(Rod(0.5, "x - 0.5", "log(u)", 1), 1e-5);
        Assert.That((solution.StoppedAt, solution.Snapshots.Count), Is.EqualTo((0.0, 0)));
        Assert.That(solution.Warnings, Has.One.Contains("source is not finite at (0.0"));
    }

    [TestCase("0", "u - u^3", 0)]
    [TestCase("1", "u - u^3", 1)]
    [TestCase("1e-80", "-u + u^2", 3.6787944117144e-81)]
    [TestCase("1e80", "0*abs(u) - u", 3.6787944117144e79)]
    public void RestAndExtremeSizesAreKept(string initial, string source, double value) =>
        Assert.That(Solve(Rod(1, initial, source, 1), 1e-6).Values(0), Is.All.EqualTo(value).Within(1e-6 * value));
}
