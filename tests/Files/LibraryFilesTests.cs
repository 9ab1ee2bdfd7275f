using System.Numerics;
using System.Text.Json;
using FracNative.Tests.Cli;
using FracNative.Tests.Fitting;

namespace FracNative.Tests.Files;

/// <summary>Files through the public API: against closed forms, and against what the command line writes.</summary>
internal sealed class LibraryFilesTests : ToolTests
{
    private static readonly Probe[] RodProbes = [new("edge", new Point(0.1)), new("centre", new Point(0.5))];

    private string Folder => Tool.Files.PathOf("library");

    [TestCase("exact=x*y")]
    [TestCase("times=steady", "source=1")]
    [TestCase("mesh={shape='square'}", "solver.accuracy=1e-2")]
    [TestCase("mesh.degree=2", "solver.estimate=true")]
    [TestCase("solver.method=sinc", "solver.tolerance=1e-3", "output.formats=[]")]
    public void ASolveWritesWhatTheCommandLineWrites(params string[] overrides)
    {
        Tool.Solve(Tool.SmallProblem, overrides).AssertDone();
        var file = ProblemFile.Read(Tool.Files.PathOf("p.toml"), overrides);
        file.Solve().Write(Folder, file.Output);
        AssertSameResults();
    }

    [Test]
    public void ASweepWritesWhatTheCommandLineWrites([Values("solver={}", "solver.accuracy=1e-2")] string setting)
    {
        string path = Tool.Files.Write("p.toml", Tool.SmallProblem);
        Tool.Run("sweep", path, "--gamma", "0.4,0.8", "--set", setting, "--out", Tool.Results).AssertDone();
        var file = ProblemFile.Read(path, [setting]);
        Sweep.Run(file.Load(), file.Output.Probes, gammas: [0.8, 0.4, 0.8], options: file.Options).Write(Folder);
        AssertSameResults();
    }

    [Test]
    public void AFitWritesWhatTheCommandLineWrites()
    {
        string path = Tool.Files.Write("p.toml", Tool.SmallProblem);
        string data = Tool.Files.Write("d.csv", "t,centre,other\n0.1,0.02,1\n0.3,0.012,1\n1,0.007,1\n");
        Tool.Run("fit", path, "--data", data, "--out", Tool.Results).AssertDone();
        var file = ProblemFile.Read(path);
        file.FitParameters(file.ReadMeasurements(data)).Write(Folder);
        AssertSameResults();
    }

    [Test]
    public void TheReportHasTheCodeOfEachWarning([Values] bool byLibrary)
    {
        string[] settings = ["constants.beta=0.1", "initial=beta*x", "solver.method=sinc", "solver.sinc.n=2"];
        if (byLibrary)
        {
            var file = ProblemFile.Read(Tool.Files.Write("p.toml", Tool.SmallProblem), settings);
            file.Solve().Write(Tool.Results, file.Output);
        }
        else
        {
            Tool.Solve(Tool.SmallProblem, settings).AssertDone();
        }

        Assert.That(Texts("warning_codes"), Is.EqualTo(["constant_hides_order", "tolerance_missed"]));
        Assert.That(Texts("warnings"), Has.Length.EqualTo(2));
        Assert.That(Texts("warnings")[0], Does.Contain("constants.beta"));
    }

    [Test]
    public void AFolderThatIsOpenedEarlyChangesOnlyAtTheCommit()
    {
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Tool.SmallProblem), ["exact=0", "output.formats=[]"]);
        using (var folder = ResultFolder.Open(Tool.Results, "solve", file, ownFiles: ["notes.txt"]))
        {
            Assert.That(Path.Exists(Tool.Results), Is.False);
            Solution solution = file.Solve();
            Assert.That(folder.Add(solution, null)[1].L2, Is.EqualTo(solution.Snapshots[1].L2Norm).Within(1e-9));
            folder.Add("notes.txt", "mine"u8);
            Assert.Throws<ArgumentException>(() => folder.Add("../notes.txt", []));
            Assert.Throws<IOException>(() => folder.Commit(lastStep: () => throw new IOException()));
            Assert.That((folder.IsCommitted, File.Exists(Tool.Result("notes.txt"))), Is.EqualTo((false, false)));
            folder.Commit([new Warning("mine", "My own.")]);
            Assert.That(folder.IsCommitted);
        }

        Assert.That(Tool.ResultNames, Is.EquivalentTo(["report.json", "probes.csv", "notes.txt"]));
        Assert.That(Texts("warning_codes"), Is.EqualTo(["mine"]));
        Assert.That(Tool.Report.GetProperty("seconds").GetProperty("mesh").GetDouble(), Is.Positive);
        File.WriteAllText(Tool.Result("probes.csv"), "edited");
        Assert.That(Refusal.Of(() => ResultFolder.Open(Tool.Results, "solve", file)).Message, Does.Contain("probes"));
    }

    [Test]
    public void TheProblemsProbesAreWrittenUnlessOthersAreGiven()
    {
        Solution solution = Solver.Solve(Rod.Guess(20) with { Times = [0.1], Probes = RodProbes });
        solution.Write(Tool.Results);
        (double edge, double centre) = (solution.Probes["edge"][0], solution.Probes["centre"][0]);
        Assert.That(Tool.Rows("probes.csv")[0], Is.EqualTo([0.1, edge, centre]));
        solution.Write(Tool.Results, new OutputOptions { Probes = [RodProbes[1] with { Name = "edge" }] });
        Assert.That(Tool.Rows("probes.csv")[0], Is.EqualTo([0.1, centre]).Within(1e-14));
        solution.Write(Tool.Results, new OutputOptions { Probes = [] });
        Assert.That(Tool.ResultNames, Does.Not.Contain("probes.csv"));
    }

    [Test]
    public void AComparisonInOneProcessWritesWhatTheCommandLineWrites()
    {
        string path = Tool.Files.Write("p.toml", Tool.SmallProblem + "\n[solver.sinc]\nn = 5");
        Tool.Run("compare", path, "--backend=suitesparse", "--out", Tool.Results).AssertDone();
        var file = ProblemFile.Read(path);
        Comparison comparison =
            file.Compare([.. file.Alternatives().Where(run => run.Options.Backend is SuiteSparseBackend)]);
        Assert.That(comparison.Runs[1].Difference, Is.GreaterThan(1e-4));
        Assert.That((comparison.Runs[1].Converged, comparison.Converged), Is.EqualTo((false, true)));
        using var folder = ResultFolder.Open(Folder, "compare", file);
        folder.Add(comparison);
        folder.Commit();
        AssertSameResults();
    }

    [Test]
    public void AComparisonInOneProcessStopsALongRunAndListsAFailedOne()
    {
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Tool.SmallProblem), ["mesh.cells=60"]);
        ComparisonCase slow = new(file.Options with { Method = Method.Sinc, Sinc = new() { N = 20_000 }, Threads = 1 });
        IReadOnlyList<ComparisonRun> runs = file.Compare([new(slow.Options with { Tolerance = 1 }), slow], 0.2).Runs;
        Assert.That((runs[0].Status, runs[0].Reason?.Contains("tolerance")), Is.EqualTo((RunStatus.Refused, true)));
        Assert.That(runs[1].Status, Is.AnyOf(RunStatus.Estimated, RunStatus.Stopped));
        Assert.That(runs[1].Seconds, Is.GreaterThan(0.2));
        Assert.That(
            () => file.Compare([slow], runElsewhere: (_, _, _) => throw new SolverException("killed")),
            Throws.TypeOf<SolverException>().With.Message.EqualTo("killed"));
        Assert.That(Refusal.Of(() => file.Compare([])).Message, Does.Contain("at least one"));
    }

    [Test]
    public void ASweepAgreesWithTheSeries()
    {
        var sweep = Sweep.Run(Rod.Guess(400) with { Times = [1, 0.1, 1] }, RodProbes, [0.9, 0.3], [0.6, 1, 0.8]);
        Assert.That(sweep.Converged);
        Assert.That(sweep.Times, Is.EqualTo(new[] { 0.1, 1 }));
        Assert.That(
            sweep.Points.Select(point => (point.Gamma, point.Beta)),
            Is.EqualTo(new[] { (0.3, 0.6), (0.3, 0.8), (0.3, 1), (0.9, 0.6), (0.9, 0.8), (0.9, 1) }));
        foreach (SweepPoint point in sweep.Points)
        {
            IEnumerable<double> exact = sweep.Times.Select(t => Rod.Exact(0.5, t, point.Gamma, point.Beta));
            Assert.That(point.Values(1), Is.EqualTo(exact).Within(1e-4));
        }
    }

    [Test]
    public void BadSweepsAreRefused()
    {
        Problem rod = Rod.Guess(8);
        Assert.That(Refusal.Of(() => Sweep.Run(rod, [])).Key, Is.EqualTo("probes"));
        Assert.That(Refusal.Of(() => Sweep.Run(rod, RodProbes, gammas: [])).Key, Is.EqualTo("gamma"));
        Assert.That(Refusal.Of(() => Sweep.Run(rod, RodProbes, gammas: [0.5, double.NaN])).Key, Is.EqualTo("gamma"));
        Assert.That(Refusal.Of(() => Sweep.Run(rod, RodProbes, betas: [0.5, 3])).Key, Is.EqualTo("beta"));
        Assert.That(Refusal.Of(() => Sweep.Run(rod, [new("far", new Point(2))])).Key, Is.EqualTo("probes.far"));
        Assert.That(Refusal.Of(() => Sweep.Run(rod, [.. RodProbes, RodProbes[0]])).Key, Is.EqualTo("probes.edge"));
    }

    [Test]
    public void AFitOfATableFindsTheOrdersAndKeepsTheProbesNames()
    {
        IEnumerable<string> rows = Rod.Times.Select(t =>
            FormattableString.Invariant($"{t};{Rod.Exact(0.1, t, 0.6, 0.8)};{Rod.Exact(0.5, t, 0.6, 0.8)};7"));
        string path = Tool.Files.Write("data.csv", $"t;edge;centre;other\n{string.Join('\n', rows).Replace('.', ',')}");
        var table = MeasurementTable.Read(path, RodProbes);
        Assert.That(table.Warnings.Single(), Does.Contain("'other'"));

        FitResult fit = Fitter.Fit(Rod.Guess(300), table);
        Assert.That(new[] { fit.Gamma.Value, fit.Beta.Value }, Is.EqualTo(new[] { 0.6, 0.8 }).Within(1e-3));
        fit.Write(Tool.Results);
        Assert.That(
            File.ReadLines(Tool.Result("fit.csv")).Skip(1).Select(line => line.Split(',')[1]),
            Is.EqualTo(RodProbes.SelectMany(probe => Rod.Times.Select(_ => probe.Name))));
        Assert.That(Tool.Report.GetProperty("warnings")[0].GetString(), Is.EqualTo(table.Warnings[0]));
    }

    [Test]
    public void AFitWritesTheMeasurementsAsTheyWereWhenFitted()
    {
        Measurement[] data = Rod.Data(0.6, 0.8);
        FitResult fit = Fitter.Fit(Rod.Guess(20), data);
        data[0] = default;
        fit.Write(Tool.Results);
        Assert.That(File.ReadLines(Tool.Result("fit.csv")).ElementAt(1), Does.StartWith("0.001,\"(0.1, 0, 0)\",0."));
    }

    [Test]
    public void MatricesFromFilesGiveATable()
    {
        // (1, 1) is an eigenvector with eigenvalue 1.
        SparseMatrix matrix = MatrixMarket.ReadMatrix(Tool.Files.Write(
            "A.mtx", "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 -1\n2 2 2\n"));
        Complex[] start = MatrixMarket.ReadVector(
            Tool.Files.Write("v.mtx", "%%MatrixMarket matrix array real general\n2 1\n3\n3\n"));
        Solution solution =
            Solver.Solve(new Problem(matrix) { Gamma = 1, Beta = 0.5, Times = [2], InitialValues = start });
        solution.Write(Tool.Results);
        Assert.That(Tool.Rows("solution.csv").Select(row => row[1]), Is.All.EqualTo(3 * Math.Exp(-2)).Within(1e-6));
        Assert.That(
            Refusal.Of(() => solution.Write(Folder, new OutputOptions { Formats = FieldFormats.Vtu })).Key,
            Is.EqualTo("output.formats"));
    }

    [Test]
    public void BadInputKeepsItsKeyAndGainsItsPlace()
    {
        string path = Tool.Files.Write("p.toml", Tool.SmallProblem + "\n[operator]\ndiffusion = -1");
        InvalidInputException refusal = Refusal.Of(() => ProblemFile.Read(path).Solve());
        Assert.That(refusal.Key, Is.EqualTo("operator.diffusion"));
        Assert.That(refusal.Message, Does.StartWith($"{path}:13: operator.diffusion: "));
        Assert.That(Refusal.Of(() => ProblemFile.Read(path, ["beta=3"])).Message, Does.StartWith("overrides: beta: "));
    }

    [Test]
    public void WritingReplacesOnlyEarlierResults()
    {
        Solution Solve(params double[] times) => Solver.Solve(Rod.Guess(8) with { Times = times });
        Solve(1, 2).Write(Tool.Results);
        File.WriteAllText(Tool.Result("solution.csv"), "mine");
        Solution solution = Solve(1);
        solution.Write(Tool.Results);
        Assert.That(
            Tool.ResultNames, Is.EquivalentTo(["report.json", "solution.pvd", "solution_0000.vtu", "solution.csv"]));

        string[] before = Tool.Fingerprint();
        Assert.That(
            Refusal.Of(() => solution.Write(Tool.Results, new OutputOptions { Formats = FieldFormats.Csv })).Message,
            Does.Contain("solution.csv").And.Not.Contain("--out"));
        Assert.Throws<OperationCanceledException>(
            () => solution.Write(Tool.Results, cancellation: new CancellationToken(canceled: true)));
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void TheInitialValuesOfAFileAreNeverReplaced()
    {
        Tool.Solve(Tool.SmallProblem).AssertDone();
        var file = ProblemFile.Read(Tool.Files.PathOf("p.toml"), ["initial.file=out/solution_0001.vtu"]);
        Assert.That(
            Refusal.Of(() => file.Solve().Write(Tool.Results, file.Output)).Message, Does.Contain("is an input"));
    }

    /// <summary>The report's values, without those that measure the machine.</summary>
    private static IEnumerable<string> Values(JsonElement json, string key = "") => json.ValueKind switch
    {
        JsonValueKind.Object => json.EnumerateObject()
            .Where(part => !part.Name.EndsWith("seconds") && part.Name is not ("peak_memory_bytes" or "libraries"))
            .SelectMany(part => Values(part.Value, $"{key}.{part.Name}")),
        JsonValueKind.Array => json.EnumerateArray().SelectMany((item, i) => Values(item, $"{key}[{i}]")),
        _ => [$"{key} = {json.GetRawText()}"],
    };

    private string?[] Texts(string field) =>
        [.. Tool.Report.GetProperty(field).EnumerateArray().Select(item => item.GetString())];

    private void AssertSameResults()
    {
        string[] names = [.. Tool.ResultNames.Where(name => Path.GetExtension(name) is not (".png" or ""))];
        Assert.That(
            Directory.GetFiles(Folder).Select(Path.GetFileName), Is.EquivalentTo(names.Append(".fracnative-files")));
        foreach (string name in names.Except(["report.json"]))
        {
            Assert.That(
                File.ReadAllBytes(Path.Combine(Folder, name)), Is.EqualTo(File.ReadAllBytes(Tool.Result(name))));
        }

        using var report = JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, "report.json")));
        Assert.That(Values(report.RootElement), Is.EqualTo(Values(Tool.Report)));
    }
}
