using FracNative.Tests.Cli;

namespace FracNative.Tests.Examples;

/// <summary>Runs the files in examples/, and checks what each claims of its physics.</summary>
[Category("Slow")]
internal sealed class GalleryTests : ToolTests
{
    private static readonly string Folder = Path.Combine(Repository.Root, "examples");

    // Wider fronts on coarser meshes, for shorter times.
    private static readonly Dictionary<string, string[]> SmallReactions = new()
    {
        ["allen-cahn"] = ["mesh.size=0.1", "scale=0.02", "times=[0, 5, 20]", "solver.tolerance=1e-2"],
        ["fitzhugh-nagumo"] = ["mesh.cells=14", "species.u.scale=6e-4", "times={from=0, to=60, count=13}"],
        ["gray-scott"] = ["mesh.cells=4", "times={from=0, to=200, count=21}"],
    };

    // The same for those with an accuracy.
    private static readonly Dictionary<string, string[]> SmallPatterns = new()
    {
        ["spiral"] = ["scale=0.02", "times=[0, 8]"],
        ["labyrinth"] = ["times=[0, 1]", "solver.accuracy=0.1"],
    };

    private static IEnumerable<string> Names =>
        Directory.GetFiles(Folder, "*.toml").Select(path => Path.GetFileNameWithoutExtension(path)).Order();

    [TestCaseSource(nameof(Names))]
    public void EachOpensWithItsCommandsAndSolvesWithoutAWarning(string name)
    {
        string path = Path.Combine(Folder, $"{name}.toml");
        Assert.That(
            File.ReadLines(path).TakeWhile(line => line.StartsWith('#')),
            Has.Some.Contains("fracnative ").And.Some.Contains($"{name}.toml"));
        bool reacts = SmallReactions.TryGetValue(name, out string[]? small);
        Assert.That(ProblemFile.Read(path).Options.Accuracy, name == "network" || reacts ? Is.Null : Is.Positive);

        // An accuracy on a solid from CAD takes too long for this suite.
        string[] quick = name == "flange" ? ["solver={}"] : small ?? SmallPatterns.GetValueOrDefault(name, []);
        Tool.Run(["solve", path, "--out", Tool.Results, .. quick.SelectMany(Set)]).AssertDone();
        Assert.That(Tool.Report.GetProperty("warnings").EnumerateArray(), Is.Empty);
        Assert.That(Reported("l2_norm")[^1], Is.Positive);
    }

    // The data comes from a Laplace inversion that shares nothing with the program.
    [TestCase("tablet", "gamma,D", new[] { 0.75, 0.12 })]
    [TestCase("breakthrough", "w,alpha,scale", new[] { 1.5, 0.6, 0.4 })]
    public void TheFitsFindWhatTheirDataWasMadeFrom(string name, string names, double[] truth)
    {
        string problem = Path.Combine(Folder, $"{name}.toml"), data = Path.Combine(Folder, $"{name}-synthetic.csv");
        Tool.Run("fit", problem, "--data", data, "--fit", names, "--out", Tool.Results).AssertDone();
        Assert.That(Tool.Report.GetProperty("warnings").EnumerateArray(), Is.Empty);
        foreach ((string parameter, double value) in names.Split(',').Zip(truth))
        {
            double Field(string key) =>
                Tool.Report.GetProperty("fit").GetProperty(parameter).GetProperty(key).GetDouble();
            Assert.That(value, Is.InRange(Field("low"), Field("high")).And.EqualTo(Field("value")).Within(2).Percent);
        }
    }

    [Test]
    public void TheLShapeIsSymmetricAndDecaysAsAPowerOfTime()
    {
        Solve("lshape", "times=[1e4, 4e4]", "probes={a=[-0.5, -0.4], b=[0.4, 0.5]}");
        double[][] probes = Tool.Rows("probes.csv");
        Assert.That(probes[0][1], Is.EqualTo(probes[0][2]).Within(0.05).Percent);
        Assert.That(probes[0][1] / probes[1][1], Is.EqualTo(2).Within(1e-3));
    }

    [Test]
    public void ThePlateWarmsFromTheLeftAndItsInsertHasOneTemperature()
    {
        Solve("plate", "probes={a=[0.2, 0.5], b=[0.55, 0.5], c=[1.05, 0.5], d=[1.7, 0.5]}");
        double[][] probes = Tool.Rows("probes.csv");
        Assert.That(probes.Select(row => row[4]), Is.Ordered);
        foreach (double[] row in probes)
        {
            Assert.That(row[1..], Is.Ordered.Descending.And.All.InRange(0, 1));
            Assert.That(row[2] - row[3], Is.LessThan(0.01 * (row[1] - row[4])));
        }
    }

    [Test]
    public void TheTissueKeepsItsTracerAndSpreadsItAlongTheFibres()
    {
        Solve("tissue");
        double[] integrals = Reported("integral"), last = Tool.Rows("probes.csv")[^1];
        Assert.That(integrals[0], Is.EqualTo(1).Within(1e-8));
        Assert.That(integrals, Is.All.EqualTo(integrals[0]).Within(1e-10));
        Assert.That(last[1], Is.GreaterThan(5 * last[2]));
    }

    [Test]
    public void TheFlangeWarmsFromTheBoreTowardsItsSteadyState()
    {
        Solve("flange", "solver={}", "mesh.size=4", "times=[0, 10, 100, 1e8]");
        double volume = Math.PI * (8 * (40 * 40 - 2 * 4 * 4) + 28 * 18 * 18 - 36 * 10 * 10);
        double[] integrals = Reported("integral");
        Assert.That(integrals, Is.Ordered);

        // At t = 0 the bore's value already shows in the first layer of cells.
        Assert.That(integrals[0] / volume, Is.InRange(20, 25));
        double[][] probes = Tool.Rows("probes.csv");
        Assert.That(probes[2][1..], Is.Ordered.Descending.And.All.InRange(20, 90));

        Solve("flange", "solver={}", "mesh.size=4", "times=steady");
        Assert.That(Reported("integral")[0], Is.EqualTo(integrals[^1]).Within(1e-3).Percent);
    }

    [Test]
    public void TheSphereMatchesItsHarmonicsToItsAccuracy()
    {
        Solve("sphere");
        Assert.That(Reported("l2_error").Zip(Reported("l2_norm"), (a, b) => a / b).Skip(1), Is.All.LessThan(1e-4));
    }

    [Test]
    public void OnLinearElementsTheSphereConvergesAtSecondOrder()
    {
        Solve("sphere", "solver={}", "mesh.size=0.16");
        double coarse = Reported("l2_error")[^1];
        Solve("sphere", "solver={}", "mesh.size=0.08");
        double fine = Reported("l2_error")[^1];
        Assert.That(fine, Is.LessThan(2e-3 * Reported("l2_norm")[^1]));
        Assert.That(coarse / fine, Is.InRange(3.3, 4.7));
    }

    [Test]
    public void TheNetworkKeepsItsSumEvensOutAndJumps()
    {
        Solve("network", "beta=1");
        double walked = Tool.Rows("solution.csv")[^1][2];
        Solve("network");
        double[][] nodes = Tool.Rows("solution.csv");
        Assert.That(Reported("integral"), Is.All.EqualTo(1).Within(1e-10));
        Assert.That(nodes.Select(row => row[^1]), Is.All.EqualTo(1.0 / 12).Within(2e-4));
        Assert.That(nodes[^1][2], Is.GreaterThan(100 * walked));
    }

    [Test]
    public void TheMixtureSeparatesIntoItsTwoPhases()
    {
        Solve("allen-cahn", SmallReactions["allen-cahn"]);
        double[][] nodes = Tool.Rows("solution.csv");
        Assert.That(nodes.Select(row => row[3]), Is.All.InRange(-0.1, 0.1));
        Assert.That(nodes.Select(row => row[^1]), Is.All.InRange(-1.05, 1.05));
        Assert.That(nodes.Count(row => Math.Abs(row[^1]) > 0.9), Is.GreaterThan(0.6 * nodes.Length));
    }

    [Test]
    public void TheWaveRunsTwiceAsFastAlongTheFibresAndLeavesTheTissueRefractory()
    {
        // A stimulus of the wave's own shape keeps that shape, so points at 0.3 along and 0.15 across fire together.
        const string Along = "(c*(x - 0.5) + s*(y - 0.5))", Across = "(c*(y - 0.5) - s*(x - 0.5))";
        Solve("fitzhugh-nagumo",
        [
            .. SmallReactions["fitzhugh-nagumo"], $"species.u.initial=exp(-({Along}/0.14)^2 - ({Across}/0.07)^2)",
            "probes={along=[0.7598, 0.65], across=[0.425, 0.6299], middle=[0.5, 0.5]}",
        ]);
        double[] along = Probe("along.u");
        Assert.That(along[0], Is.LessThan(0.05));
        Assert.That(along.Max(), Is.InRange(0.8, 1));
        Assert.That(Probe("across.u"), Is.EqualTo(along).Within(0.1));
        Assert.That(Probe("middle.u")[^1], Is.Negative);
        Assert.That(Probe("middle.v")[^1], Is.GreaterThan(0.1));
    }

    [Test]
    public void TheAutocatalystGrowsAndOnlyFeedAndRemovalChangeTheTotal()
    {
        const double Feed = 0.03, Kill = 0.057, Step = 10;
        Solve("gray-scott", SmallReactions["gray-scott"]);
        double[] u = Reported("species", "u", "integral"), v = Reported("species", "v", "integral");
        Assert.That(v[^1], Is.GreaterThan(2 * v[0]));

        // The reaction turns u into v, and diffusion moves both: (∫u + ∫v)′ = F (1 − ∫u) − (F + k) ∫v.
        double[] rates = [.. u.Zip(v, (a, b) => Feed * (1 - a) - (Feed + Kill) * b)];
        double gain = Step * (rates.Sum() - (rates[0] + rates[^1]) / 2);
        Assert.That(u[^1] + v[^1] - u[0] - v[0], Is.EqualTo(gain).Within(1).Percent);
    }

    [Test]
    public void TheSpiralsCoreTurnsAheadOfItsRim()
    {
        Solve("spiral", [.. SmallPatterns["spiral"], "probes={core=[0.15, 0], rim=[0.95, 0]}"]);
        double Phase(string probe) => Math.Atan2(Probe($"{probe}.v")[^1], Probe($"{probe}.u")[^1]);
        Assert.That(Phase("core") - Phase("rim"), Is.InRange(0.5, 3));
        Assert.That(double.Hypot(Probe("rim.u")[^1], Probe("rim.v")[^1]), Is.EqualTo(1).Within(0.05));
    }

    private static string[] Set(string setting) => ["--set", setting];

    private void Solve(string name, params string[] settings) => Tool.Run(
    [
        "solve", Path.Combine(Folder, $"{name}.toml"), "--out", Tool.Results,
        .. settings.Append("output.formats=['csv']").SelectMany(Set),
    ]).AssertDone();

    private double[] Reported(params string[] path) => [.. Tool.Report.GetProperty("times").EnumerateArray()
        .Select(time => path.Aggregate(time, (table, key) => table.GetProperty(key)).GetDouble())];

    private double[] Probe(string name)
    {
        int column = Array.IndexOf(File.ReadLines(Tool.Result("probes.csv")).First().Split(','), name);
        return [.. Tool.Rows("probes.csv").Select(row => row[column])];
    }
}
