using System.Diagnostics;
using FracNative.Cli.Commands;
using FracNative.Tests.Backends;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Cli;

internal sealed class ResumeTests : ToolTests
{
    private const string Oscillator = """
        gamma = 0.9
        beta = 0.7
        scale = 0.01
        times = { from = 1, to = 12, count = 12 }
        species.u = { initial = "cos(3*x)", source = "u - u^3 - v" }
        species.v = { scale = 0, source = "u" }
        mesh = { shape = "interval", cells = 40 }
        probes.a = 0.3
        solver.tolerance = 1e-4
        output.formats = ["csv"]
        """;

    private string Checkpoint => Tool.Result("checkpoint");

    [Test]
    [Platform("Linux")]
    public void AnInterruptedProcessResumesWithTheSameResult([Values("INT", "TERM", "USR1", "KILL")] string signal)
    {
        Tool.Solve(Oscillator).AssertDone();
        string[] before = Tool.Fingerprint();
        string unbroken = File.ReadAllText(Tool.Result("solution.csv"));

        // A test runner in the background would pass on an ignored SIGINT.
        using Process run = Process.Start(new ProcessStartInfo(
            "env", ["--default-signal", .. ChildProgram.Tool, .. Tool.SolveArguments(Oscillator)])
        {
            RedirectStandardError = true,
        })!;
        AwaitFirstFields(run);
        Process.Start("sh", ["-c", $"kill -{signal} {run.Id}"]).WaitForExit();
        string error = run.StandardError.ReadToEnd();
        run.WaitForExit();
        Assert.That(run.ExitCode, Is.EqualTo(signal == "KILL" ? 137 : 130), error);
        Assert.That(error.Contains("with --resume continues"), Is.EqualTo(signal != "KILL"), error);
        Assert.That(Tool.Fingerprint().Where(entry => !entry.StartsWith(Checkpoint)), Is.EqualTo(before));

        Outcome resumed = Resume();
        resumed.AssertDone();
        Assert.That(signal == "KILL" || !resumed.Error.Contains("in time, t = 0\n"), resumed.Error);
        Assert.That(File.ReadAllText(Tool.Result("solution.csv")), Is.EqualTo(unbroken));
        Assert.That(Path.Exists(Checkpoint), Is.False);
    }

    [Test]
    public void AStateThatIsSavedInTheMiddleOfStepsGivesTheSameResult()
    {
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Oscillator));
        (var random, int stops) = (new Random(1), 0);
        for (Solution? resumed = null; resumed is null;)
        {
            // Another thread cancels, some time after the first few steps of each run.
            using var stop = new CancellationTokenSource();
            (int steps, int spins, Task? signal) = (0, random.Next(20_000), null);
            var watch = new Watch(_ => signal = ++steps != 4 ? signal : Task.Run(() =>
            {
                Thread.SpinWait(spins);
                stop.Cancel();
            }));
            try
            {
                resumed = file.Solve(
                    file.Options with { CheckpointFolder = Checkpoint, Resume = stops > 0, Progress = watch },
                    stop.Token);
                Assert.That(resumed.Species["v"].Values(11), Is.EqualTo(file.Solve().Species["v"].Values(11)));
            }
            catch (OperationCanceledException)
            {
                stops++;
            }

            signal?.Wait();
        }

        Assert.That(stops, Is.Positive);
    }

    [TestCase("90", 90)]
    [TestCase("1e3", 1000)]
    [TestCase("02:30", 150)]
    [TestCase("01:30:00", 5400)]
    [TestCase("1-02", 93_600)]
    [TestCase("2-00:01:05", 172_865)]
    public void ATimeLimitIsReadAsSlurmWritesIt(string text, double seconds) =>
        Assert.That(TimeLimit.Parse(text), Is.EqualTo(seconds));

    [Test]
    public void ABadTimeLimitIsRefused([Values("0", "-5", "1h", "1:2:3:4", "1::2", "")] string text) =>
        Tool.Run([.. Tool.SolveArguments(Oscillator), "--time-limit", text]).AssertRefused("--time-limit");

    [TestCase("species.v.source=2*u")]
    [TestCase("species.u.initial=cos(2*x)")]
    [TestCase("gamma=0.8")]
    [TestCase("mesh.cells=41")]
    [TestCase("solver.tolerance=1e-3")]
    [TestCase("species={}")]
    public void AChangedProblemIsRefusedAndTheStateKept(string setting)
    {
        InterruptInTheLibrary();
        string[] before = Tool.Fingerprint();
        Resume(setting).AssertRefused("--resume", "another problem");
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void TheLibraryResumesAndLeavesTheUsersFiles()
    {
        ProblemFile file = InterruptInTheLibrary();
        string notes = Path.Combine(Checkpoint, "notes.txt");
        File.WriteAllText(notes, "mine");
        List<double> times = [];
        Solution resumed = file.Solve(
            file.Options with { CheckpointFolder = Checkpoint, Resume = true, Progress = new Watch(times.Add) });
        resumed.Write(Tool.Results, file.Output);
        Assert.That(times[0], Is.GreaterThan(1));
        Assert.That(Directory.GetFiles(Checkpoint), Is.EqualTo(new[] { notes }));
        Assert.That(resumed.Species["v"].Values(11), Is.EqualTo(file.Solve().Species["v"].Values(11)));
    }

    [Test]
    public void AUsersFileInPlaceOfTheFolderIsNamed()
    {
        Directory.CreateDirectory(Tool.Results);
        File.WriteAllText(Checkpoint, "mine");
        Tool.Solve(Oscillator).AssertRefused("checkpoint is a file");
        Tool.Solve(Tool.SmallProblem).AssertDone();
        Assert.That(File.ReadAllText(Checkpoint), Is.EqualTo("mine"));
    }

    [Test]
    [Platform("Linux")]
    [Category("Petsc")]
    public void OtherRanksResumeWhatTwoHaveLeft()
    {
        OptionalLibrary.Need("PETSc", "MPI");
        string[] settings =
            ["times=[0.5, 1.5, 2]", "mesh.degree=2", "mesh.cells=12", "solver.tolerance=1e-3", "solver.backend=petsc"];
        string[] command = [.. ChildProgram.Tool, .. Tool.SolveArguments(Oscillator, settings)];
        Tool.Solve(Oscillator, settings[..^1]).AssertDone();
        double[][] unbroken = Tool.Rows("solution.csv");

        // One process stops half way. Two go on, and fail after their last step, since the table cannot be printed.
        InterruptInTheLibrary(settings[..^1]);
        using Process two =
            ChildProgram.Start(2, ["sh", "-c", "exec \"$@\" > /dev/full", "sh", .. command, "--resume"]);
        Assert.That(
            ChildProgram.Finish(two).Errors,
            Does.Contain("with --resume continues").And.Contain("in time, t = 1.").And.Not.Contain("in time, t = 0"));
        Assert.That(Directory.GetFiles(Checkpoint), Is.All.Contains("of2."));

        using Process three = ChildProgram.Start(3, [.. command, "--resume"]);
        (int status, _, string error) = ChildProgram.Finish(three);
        Assert.That(status, Is.Zero, error);
        Assert.That(error, Does.Not.Contain("Stepping"));
        Assert.That(Path.Exists(Checkpoint), Is.False);
        Assert.That(Tool.Rows("solution.csv"), Is.EqualTo(unbroken).Within(1e-3));
    }

    private Outcome Resume(params string[] settings) =>
        Tool.Run([.. Tool.SolveArguments(Oscillator, settings), "--resume"]);

    private void AwaitFirstFields(Process run)
    {
        while (!run.HasExited
            && !(Directory.Exists(Checkpoint) && new DirectoryInfo(Checkpoint).GetFiles().Any(file => file.Length > 0)))
        {
            Thread.Sleep(1);
        }
    }

    private ProblemFile InterruptInTheLibrary(params string[] settings)
    {
        var file = ProblemFile.Read(Tool.Files.Write("p.toml", Oscillator), settings);
        using var stop = new CancellationTokenSource();
        var watch = new Watch(time => (time > 1 ? stop : null)?.Cancel());
        Assert.Catch<OperationCanceledException>(
            () => file.Solve(file.Options with { CheckpointFolder = Checkpoint, Progress = watch }, stop.Token));
        return file;
    }

    internal sealed class Watch(Action<double> onTime) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value)
        {
            if (value.Time is { } time)
            {
                onTime(time);
            }
        }
    }
}
