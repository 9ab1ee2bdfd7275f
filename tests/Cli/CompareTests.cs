using System.Text.Json;
using FracNative.Interop;
using FracNative.Studies;
using FracNative.Tests.Backends;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Cli;

internal sealed class CompareTests : ToolTests
{
    private const string Direct = "--backend=suitesparse";

    private JsonElement[] Runs => [.. Tool.Report.GetProperty("runs").EnumerateArray()];

    [Test]
    [Category("Petsc")]
    public void EveryMethodRunsOnEveryBackendAndTheyAgree()
    {
        OptionalLibrary.Need("PETSc");
        Compare(Tool.SmallProblem, "--set", "solver.tolerance=1e-4").AssertDone();
        Assert.That(Texts("method"), Is.EqualTo("krylov krylov sinc sinc"));
        Assert.That(Texts("backend"), Is.EqualTo("suitesparse petsc suitesparse petsc"));
        Assert.That(Numbers("difference"), Is.All.LessThan(2e-4));
        Assert.That(Numbers("seconds"), Is.All.Positive);
        Assert.That(Numbers("iterations").Select(Math.Sign), Is.EqualTo((int[])[0, 1, 0, 1]));
        Assert.That(Numbers("peak_memory_bytes")[2], Is.LessThan(Numbers("peak_memory_bytes")[1]), "each has its own");
        Assert.That(Tool.ResultNames, Is.EquivalentTo((string[])["report.json", "compare.png", "logs"]));
    }

    [Test]
    public void TheDifferenceIsTheRelativeDistanceInTheMassNorm([Values] bool byMatrices)
    {
        // Both forms have three unknowns with the mass matrix tridiag(1, 4, 1), up to a factor.
        const string Banner = "%%MatrixMarket matrix coordinate real symmetric\n3 3 5\n";
        Tool.Files.Write("A.mtx", Banner + "1 1 200\n2 2 200\n3 3 200\n2 1 -100\n3 2 -100\n");
        Tool.Files.Write("M.mtx", Banner + "1 1 4\n2 2 4\n3 3 4\n2 1 1\n3 2 1\n");
        Tool.Files.Write("u.csv", "1\n-2\n5\n");
        string problem = "gamma = 0.5\nbeta = 0.5\ntimes = [0.1, 1]\nsolver.sinc.n = 5\noutput.formats = ['csv']\n"
            + (byMatrices
                ? "initial.file = 'u.csv'\nmatrices = { stiffness = 'A.mtx', mass = 'M.mtx' }"
                : "initial = 'x^3'\nmesh = { shape = 'interval', cells = 4 }");
        double[][] Solve(string method)
        {
            Tool.Solve(problem, $"solver.method={method}").AssertDone();
            return byMatrices ? Tool.Rows("solution.csv") : Tool.Rows("solution.csv")[1..^1];
        }

        static double Norm(double[] u) => Math.Sqrt(4 * u.Sum(each => each * each) + 2 * u[1] * (u[0] + u[2]));
        double[][] fast = Solve("krylov"), coarse = Solve("sinc");
        double expected = ((Index[])[^2, ^1]).Max(time =>
            Norm([.. fast.Zip(coarse, (u, v) => u[time] - v[time])]) / Norm([.. fast.Select(u => u[time])]));
        Compare(problem, Direct).AssertDone();
        Assert.That(expected, Is.GreaterThan(1e-4));
        Assert.That(Numbers("difference"), Is.EqualTo((double[])[0, expected]).Within(1e-6).Percent);
    }

    [Test]
    public void UnderAnAccuracyTheSampledDifferenceIsNearTheTrueOne()
    {
        // Coarse quadrature leaves a smooth error that is far above the other run's, so it is the distance itself.
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Tool.SmallProblem), ["solver.accuracy=1e-2"]);
        SolverOptions fast = file.Options with { Method = Method.Krylov };
        SolverOptions coarse = file.Options with { Method = Method.Sinc, Sinc = new() { N = 6 } };
        (Solution first, Solution second) = (file.Solve(fast), file.Solve(coarse));
        double expected = Enumerable.Range(0, 2).Max(k =>
        {
            const int Points = 60;
            Point[] grid = [.. from i in Enumerable.Range(0, Points * Points)
                               select new Point((i % Points + 0.5) / Points, (i / Points + 0.5) / Points, 0)];
            Probe[] probes = [.. grid.Select(point => new Probe("p", point))];
            return Math.Sqrt(
                first.Record(probes).Zip(second.Record(probes), (u, v) => Math.Pow(u[k] - v[k], 2)).Average())
                / first.Snapshots[k].L2Norm;
        });
        Assert.That(file.Compare([new(fast), new(coarse)]).Runs[1].Difference, Is.EqualTo(expected).Within(10).Percent);
    }

    [Test]
    [Category("Petsc")]
    public void EveryCombinationRunsAndSaysWhatRan()
    {
        OptionalLibrary.Need("PETSc");
        Compare(
            Tool.SmallProblem, "--method=krylov", "--vary", "mesh.cells=4,8",
            "--petsc", "-pc_type jacobi -ksp_converged_reason", "--petsc", "-pc_type sor").AssertDone();
        Assert.That(Texts("solver"), Is.EqualTo("cholmod cg+jacobi cg+sor cholmod cg+jacobi cg+sor"));
        Assert.That(Numbers("unknowns"), Is.EqualTo((int[])[9, 9, 9, 49, 49, 49]));
        Assert.That(
            Runs.Select(run => run.GetProperty("vary").GetProperty("mesh.cells").GetInt32()),
            Is.EqualTo((int[])[4, 4, 4, 8, 8, 8]));
        Assert.That(Numbers("difference"), Is.All.LessThan(2e-6));
        Assert.That(Numbers("cpu_seconds"), Is.All.Positive);
        Assert.That(
            Numbers("setup_seconds").Zip(Numbers("seconds"), (part, all) => part / all), Is.All.InRange(1e-3, 1));
        Assert.That(
            Runs.Select(run => File.ReadAllText(Tool.Result(run.GetProperty("log").GetString()!))
                .Contains("CONVERGED")),
            Is.EqualTo((bool[])[false, true, false, false, true, false]));
    }

    [Test]
    public void ValuesMayHoldCommasAndOldLogsGoButNotTheUsers()
    {
        string[] options = [Direct, "--method=krylov"];
        Compare(Tool.SmallProblem, [.. options, "--vary=initial=min(x,y),1", "--threads=1,3"]).AssertDone();
        Assert.That(Numbers("threads"), Is.EqualTo((int[])[1, 3, 1, 3]));
        Assert.That(Runs[0].GetProperty("vary").GetProperty("initial").GetString(), Is.EqualTo("min(x,y)"));
        File.WriteAllText(Tool.Result("logs/notes.txt"), "mine");
        Compare(Tool.SmallProblem, options).AssertDone();
        Assert.That(
            Directory.GetFiles(Tool.Result("logs")).Select(Path.GetFileName),
            Is.EquivalentTo((string[])["01-krylov-suitesparse.log", "notes.txt"]));
        File.WriteAllText(Tool.Result("logs/01-krylov-suitesparse.log"), "mine");
        Compare(Tool.SmallProblem, options).AssertRefused("would be overwritten");
    }

    [Test]
    public void TheCrossoverIsWhereTwoPowerLawsMeet()
    {
        ComparisonRun Run(string series, long unknowns, double seconds) => new(new(new()), RunStatus.Finished)
        {
            Series = series,
            Seconds = seconds,
            Statistics = new() { UnknownCount = unknowns },
        };
        ComparisonRun[][] sizes =
            [.. ((long[])[10, 100, 1000]).Select(n => new[] { Run("direct", n, n * n), Run("iterative", n, 250 * n) })];
        Crossover found = Crossover.Along(sizes).Single();
        Assert.That((found.Below.Series, found.Above.Series, found.Unknowns), Is.EqualTo(("direct", "iterative", 250)));
    }

    [TestCase("beta=0.3")]
    [TestCase("solver.sinc.n=5000")]
    public void ALongRunIsMarkedAndNotWaitedFor(string setting)
    {
        Outcome outcome = Compare(
            Tool.SmallProblem, Direct, "--method=sinc", "--patience=0.5", "--set=mesh.cells=200", "--set", setting);
        outcome.AssertDone();
        Assert.That(Runs[0].GetProperty("estimated").GetBoolean());
        Assert.That(Runs[0].GetProperty("difference").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(outcome.Output, Does.Match(@"~\d.*estimate|>\d.*stopped"));
    }

    [Test]
    public void ThePaceComesFromTheStepsAfterTheFirst()
    {
        double now = 1;
        var runTime = new RunTimeEstimate(patience: 60, hasConstantRate: true, () => now);
        void Reach(double time, double? fraction)
        {
            now = time;
            runTime.Report(new SolverProgress("", fraction));
        }

        Reach(1, null);
        Reach(3, 0.01);
        Assert.That(runTime.ShouldStop, Is.False, "too early to tell");
        Reach(7, 0.05);
        Assert.That(runTime.Estimate, Is.EqualTo(102).Within(1e-9));
        Assert.That(runTime.ShouldStop);
        Reach(62, 0.96);
        Assert.That(runTime.ShouldStop, Is.False, "nearly done");
        now = 80;
        Assert.That(runTime.ShouldStop);
    }

    [Test]
    public void AMissingBackendAndAMethodThatDoesNotApplyAreRows()
    {
        Tool.Files.Write(ShimLoader.FileName("fracnative_petsc"), "");
        string problem = Tool.Files.Write("p.toml", Tool.SmallProblem);
        using var child = ChildProgram.Start(
            1,
            ["dotnet", Path.Combine(AppContext.BaseDirectory, "fracnative.dll"), "compare", problem,
                "--out", Tool.Results, "--set", "beta=0.001"],
            (ShimLoader.FolderVariable, Tool.Files.Root));
        (int status, string output, string errors) = ChildProgram.Finish(child);
        Assert.That(status, Is.Zero, errors);
        Assert.That(Texts("status"), Is.EqualTo("finished unavailable refused unavailable"));
        Assert.That(output, Does.Contain("not installed").And.Contain("libpetsc-real-dev"));
        Assert.That(output, Does.Contain("does not apply"));
    }

    [TestCase("--set=initial=sqrt(x-2)", "initial")]
    [TestCase("--patience=0", "--patience")]
    [TestCase("--vary=mesh.cels=4,8", "cells")]
    [TestCase("--vary=mesh.cells=4,0", "mesh.cells")]
    [TestCase("--vary=mesh.cells=4,,8", "missing")]
    [TestCase("--vary=mesh.cells", "--vary")]
    [TestCase("--ranks=1,x", "--ranks")]
    [TestCase("--petsc=-pc_type gamg", "--petsc")]
    [TestCase("--launcher=./no-such-launcher -n", "cannot be started")]
    public void BadInputIsRefusedAndWritesNothing(string option, string message)
    {
        Compare(Tool.SmallProblem, Direct, option).AssertRefused(message);
        Assert.That(Directory.Exists(Tool.Results), Is.False);
    }

    private Outcome Compare(string problem, params string[] options) =>
        Tool.Run(["compare", .. Tool.SolveArguments(problem)[1..], .. options]);

    private string Texts(string field) => string.Join(' ', Runs.Select(run => run.GetProperty(field).GetString()));

    private double[] Numbers(string field) => [.. Runs.Select(run => run.GetProperty(field).GetDouble())];
}
