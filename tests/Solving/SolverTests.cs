namespace FracNative.Tests.Solving;

/// <summary>Costs, refusals and the behaviour of a call.</summary>
internal sealed class SolverTests
{
    private static readonly Problem Plain = new Scalar(0.5, 0.5).On(Mesh.Square(8), 0.1, 1) with { Initial = 1 };

    private static IEnumerable<TestCaseData> Faults()
    {
        Mesh halves = TestMeshes.WithRegions(Mesh.Square(4), ("left", p => p.X < 0.5), ("low", p => p.Y < 0.5));
        Problem WithRegions(params (string, Region)[] regions) =>
            new Scalar(0.5, 0.5).On(halves, 1) with { Regions = regions.ToDictionary() };
        Problem WithSide(BoundaryCondition condition) =>
            Plain with { Boundaries = SolverFixture.Conditions(("xmin", condition)) };
        (string Key, Problem Problem)[] faults =
        [
            ("gamma", Plain with { Gamma = 2 }),
            ("beta", Plain with { Beta = 0 }),
            ("scale", Plain with { Scale = double.NaN }),
            ("times", Plain with { Times = [-1] }),
            ("times", Plain with { Times = [] }),
            ("initial", Plain with { Initial = Field.Parse("sqrt(x - 0.5)") }),
            ("initial", Plain with { Initial = Field.Parse("t") }),
            ("initial", Plain with { Initial = 0, InitialValues = [1, 2] }),
            ("source", Plain with { Source = Field.Parse("log(x - t)") }),
            ("source", Plain with { Source = Field.Parse("1/t") }),
            ("source", Plain with { Source = Field.Parse("t"), Steady = true, Times = [] }),
            ("operator.diffusion", Plain with { Diffusion = 0 }),
            ("operator.diffusion", Plain with { Diffusion = Field.Parse("x - 0.01") }),
            ("operator.diffusion", Plain with { Diffusion = Field.Parse("1 + t") }),
            ("operator.diffusion", Plain with { Diffusion = Diffusion.Tensor([1, 2], [2, 1]) }),
            ("operator.diffusion", Plain with { Diffusion = Diffusion.Tensor([2, 1], [0, 2]) }),
            ("operator.diffusion", Plain with { Diffusion = Diffusion.Tensor([1]) }),
            ("operator.reaction", Plain with { Reaction = -1 }),
            ("region.nowhere", WithRegions(("nowhere", new Region()))),
            ("region.left.diffusion", WithRegions(("left", new Region { Diffusion = -1 }))),
            ("region.low.source", WithRegions(("left", new Region { Source = 1 }), ("low", new Region { Source = 2 }))),
            ("boundary.xmin.coefficient", WithSide(BoundaryCondition.Robin(-1))),
            ("boundary.xmin.value", WithSide(BoundaryCondition.Dirichlet(Field.Parse("1/y")))),
        ];
        return faults.Select(
            (fault, i) => new TestCaseData(fault.Key, fault.Problem).SetArgDisplayNames($"{i} {fault.Key}"));
    }

    [TestCaseSource(nameof(Faults))]
    public void BadInputNamesItsKey(string key, Problem problem) =>
        Assert.That(Refusal.Of(() => Solver.Solve(problem)).Key, Is.EqualTo(key));

    [Test]
    public void TheStandardJobTakesFewSolves()
    {
        double[] times = [.. Enumerable.Range(0, 20).Select(k => 1e-3 * Math.Pow(1e4, k / 19.0))];
        Solution solution = Solver.Solve(new Scalar(0.5, 0.5).On(Mesh.Square(512), times) with { Initial = 1 });
        TestContext.Out.WriteLine(solution.Statistics);
        Assert.That(solution.Converged);
        Assert.That(solution.Statistics.Factorizations, Is.LessThanOrEqualTo(3));
        Assert.That(solution.Statistics.Solves, Is.LessThanOrEqualTo(45));
    }

    [Test]
    public void SincFactorsOncePerNodeForAllTimesAndOnceForTheSpectrum()
    {
        var options = new SolverOptions { Method = Method.Sinc, Sinc = new() { N = 30, Subintervals = 4 } };
        Solution solution = Solver.Solve(Plain with { Source = Field.Parse("t*x") }, options);
        Assert.That(solution.Statistics.Factorizations, Is.EqualTo(30 + 1 + 1));
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.One.Contain("used as they are"));
    }

    [Test]
    public void SincEstimatesItsErrorForGivenParameters(
        [Values] TimePartition partition, [Values(4, 16)] int subintervals)
    {
        var dense = new DenseModel(Plain.Mesh!);
        var options = new SolverOptions
        {
            Method = Method.Sinc,
            Sinc = new() { N = 200, Subintervals = subintervals, Partition = partition },
        };
        Solution solution = Solver.Solve(Plain with { Initial = 0, Source = Field.Parse("t^2"), Times = [1] }, options);
        double error =
            dense.Errors(solution, t => dense.Apply(new Scalar(0.5, 0.5).Power(2, t), dense.Load(_ => 1)))[0];
        Assert.That(solution.Snapshots[0].ErrorEstimate, Is.InRange(error, 30 * error));
    }

    [Test]
    public void SincRefusesWhatItCannotDoWell()
    {
        var sinc = new SolverOptions { Method = Method.Sinc };
        Assert.That(
            Refusal.Of(() => Solver.Solve(Plain with { Source = Field.Parse("t^-0.5") }, sinc)).Message,
            Does.Contain("krylov"));
        Assert.That(
            Refusal.Of(() => Solver.Solve(Plain with { Diffusion = 0.01 }, sinc with { Sinc = new() { B = 1 } })).Key,
            Is.EqualTo("solver.sinc.b"));
    }

    [Test]
    public void AToleranceOutOfReachIsNotClaimed()
    {
        Solution solution = Solver.Solve(
            new Scalar(0.5, 0.5).On(Mesh.Interval(200), 1) with { Source = Field.Parse("if(x < t, 1, 0)") },
            new() { Tolerance = 1e-9 });
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Snapshots[0].ErrorEstimate, Is.GreaterThan(1e-9));
        Assert.That(solution.Warnings, Has.One.Contain("above the tolerance"));
    }

    [Test]
    public void TimesComeOutRisingAndOnce() =>
        Assert.That(
            Solver.Solve(Plain with { Times = [1, 0, 0.5, 1] }).Snapshots.Select(at => at.Time),
            Is.EqualTo(new[] { 0, 0.5, 1 }));

    [Test]
    public void CancellationEndsARunButNotItsResult([Values] Method method)
    {
        using var source = new CancellationTokenSource();
        Solution earlier = Solver.Solve(Plain, new() { Method = method }, source.Token);
        Assert.Throws<OperationCanceledException>(
            () => Solver.Solve(
                Plain, new() { Method = method, Progress = new CancelOnceUnderWay(source) }, source.Token));
        Assert.That(earlier.Values(0).Max(), Is.Positive);
    }

    [Test]
    public void SolvesOnSeparateThreadsAgree()
    {
        double[][] results = new double[16][];
        Parallel.For(
            0, results.Length, i => results[i] = Solver.Solve(Plain, new() { Method = (Method)(i % 2) }).Values(1));
        Assert.That(results.Select((values, i) => values.SequenceEqual(results[i % 2])), Has.All.True);
    }

    private sealed class CancelOnceUnderWay(CancellationTokenSource source) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value)
        {
            if (value.Fraction is not null)
            {
                source.Cancel();
            }
        }
    }
}
