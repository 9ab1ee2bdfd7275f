namespace FracNative.Tests.Cli;

/// <summary>A linear problem continues from its last round or, where its source moves, from its last step.</summary>
internal sealed class ResumeRoundsTests : ToolTests
{
    private const string Mode = """
        gamma = 1
        beta = 0.8
        initial = "sin(3*pi*x)*sin(2*pi*y) + x"
        times = [0.01]
        mesh = { shape = "square", cells = 2 }
        solver.accuracy = 1e-4
        probes.p = [0.02, 0.3]
        output.formats = []
        """;

    private string Checkpoint => Tool.Result("checkpoint");

    [Test]
    public void TheRoundsGoOnToTheSameResult([Values] bool diagonal)
    {
        string[] settings =
            [$"solver.diagonalize={(diagonal ? "true" : "false")}", $"solver.accuracy={(diagonal ? 1e-7 : 1e-4)}"];
        Outcome unbroken = Tool.Solve(Mode, settings);
        string probes = File.ReadAllText(Tool.Result("probes.csv"));
        int rounds = unbroken.Error.Split(" will solve").Length - 1;
        Assert.That(rounds, Is.GreaterThan(1));
        for (int round = 2; round <= rounds; round++)
        {
            string said = Stop($"Round {round} will", Mode, settings, resume: round > 2);
            Assert.That(said, Does.Contain("with --resume continues"));
            Assert.That(said.Split(" will solve"), Has.Length.EqualTo(3), said);
        }

        Outcome resumed = Resume(Mode, settings);
        resumed.AssertDone();
        Assert.That(resumed.Error, Does.Contain($"after round {rounds - 1}").And.Not.Contain($"Round {rounds - 1}"));
        Assert.That(File.ReadAllText(Tool.Result("probes.csv")), Is.EqualTo(probes));
        Assert.That(Tool.Report.GetProperty("form").GetString(), Is.EqualTo(diagonal ? "diagonal" : "sparse"));
        Assert.That(Tool.ResultNames, Is.EquivalentTo((string[])["report.json", "probes.csv"]));
    }

    [TestCase("beta=0.7")]
    [TestCase("initial=x")]
    [TestCase("operator.diffusion=2")]
    [TestCase("times=[0.02]")]
    [TestCase("mesh.cells=3")]
    [TestCase("probes.p=[0.5, 0.5]")]
    [TestCase("solver.accuracy=1e-3")]
    [TestCase("solver={}")]
    [TestCase("source=u^2")]
    public void AChangedProblemIsRefusedAndTheRoundsKept(string setting)
    {
        Stop("Round 2 will", Mode, ["solver.diagonalize=false"]);
        string[] before = Tool.Fingerprint();
        Resume(Mode, "solver.diagonalize=false", setting).AssertRefused("--resume", "another problem");
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void DamagedRoundsAreRefused()
    {
        Stop("Round 2 will", Mode, ["solver.diagonalize=false"]);
        string path = Directory.GetFiles(Checkpoint).Single();
        File.WriteAllBytes(path, File.ReadAllBytes(path)[..^9]);
        Resume(Mode, "solver.diagonalize=false").AssertRefused("damaged");
    }

    [Test]
    public void IfTheNextRoundDoesNotFitTheLastIsSolvedAgain()
    {
        string[] settings = ["solver.diagonalize=false", "solver.accuracy=1e-7"];
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Mode), settings);
        SolverOptions options = file.Options with { MemoryLimit = 4e7 };
        Solution unbroken = file.Solve(options);
        Assert.That(unbroken.Warnings, Has.Some.Contains("memory"));
        Stop("Round 4 will", Mode, settings);
        Solution resumed = file.Solve(options with { CheckpointFolder = Checkpoint, Resume = true });
        Assert.That(resumed.Values(0), Is.EqualTo(unbroken.Values(0)));
    }

    [Test]
    public void NoStateIsClaimedWhereThereIsNone()
    {
        Assert.That(Stop("Round 1 will", Mode, []), Does.Not.Contain("is kept"));
        Assert.That(Stop("Assembling", Tool.SmallProblem, ["source=u^2"]), Does.Not.Contain("is kept"));
        Assert.That(
            Stop("Preparing", Tool.SmallProblem, ["source=u^2"]), Does.Not.Contain("is kept").Or.Contain("Stepping"));

        // Nor is that of an earlier run of another problem.
        Assert.That(Stop("Round 2 will", Mode, ["solver.diagonalize=false"]), Does.Contain("is kept"));
        Assert.That(Stop("Assembling", Tool.SmallProblem, []), Does.Not.Contain("is kept"));
    }

    [Test]
    public void AMovingSourceContinuesFromItsLastStep()
    {
        const string Spot = """
            gamma = 1
            beta = 1
            scale = 0.001
            source = "exp(-((x - 0.1 - 0.8*t)/0.003)^2)"
            times = [0.5, 1]
            mesh = { shape = "interval", cells = 1000 }
            solver.tolerance = 1e-3
            output.formats = ["csv"]
            """;
        Assert.That(Tool.Solve(Spot).Output, Does.Contain("time stepping"));
        string unbroken = File.ReadAllText(Tool.Result("solution.csv"));
        var file = ProblemFile.Read(Tool.Files.PathOf("p.toml"));
        using var stop = new CancellationTokenSource();
        var watch = new ResumeTests.Watch(time => (time > 0.6 ? stop : null)?.Cancel());
        Assert.Catch<OperationCanceledException>(
            () => file.Solve(file.Options with { CheckpointFolder = Checkpoint, Progress = watch }, stop.Token));
        Outcome resumed = Resume(Spot);
        resumed.AssertDone();
        Assert.That(resumed.Error, Does.Contain("in time, t = 0.6"));
        Assert.That(File.ReadAllText(Tool.Result("solution.csv")), Is.EqualTo(unbroken));
    }

    private Outcome Resume(string problem, params string[] settings) =>
        Tool.Run([.. Tool.SolveArguments(problem, settings), "--resume"]);

    private string Stop(string phrase, string problem, string[] settings, bool resume = false) =>
        Tool.Interrupt(
            phrase, [.. Tool.SolveArguments(problem, settings), .. resume ? ["--resume"] : Array.Empty<string>()]);
}
