using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using FracNative.Tests.Backends;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Cli;

/// <summary>A run says what each round will cost, and an interrupted one leaves its last finished result.</summary>
internal sealed class PartialResultTests : ToolTests
{
    // A mode that needs several rounds from one cell.
    private const string Problem = """
        gamma = 1
        beta = 1
        initial = "sin(3*pi*x)*sin(2*pi*y)"
        exact = "sin(3*pi*x)*sin(2*pi*y)*exp(-13*pi^2*t)"
        times = [0.01]
        mesh = { shape = "square", cells = 2 }
        solver.accuracy = 1e-7
        probes.p = [0.2, 0.3]
        output.formats = ["vtu", "csv"]
        """;

    private const string SecondRound = "Round 2 will", Where = "The last finished result is in";

    private JsonElement Partial => JsonElement.Parse(File.ReadAllText(Tool.Result("partial/report.json")));

    [Test]
    public void ItIsHonestAndLeavesTheRestAloneUntilARunFinishes()
    {
        Tool.Solve(Tool.SmallProblem).AssertDone();
        string[] before = Tool.Fingerprint(), names = Tool.ResultNames;
        Assert.That(Interrupt(SecondRound), Does.Contain($"{Where} {Tool.Result("partial")}"));
        Assert.That(Outside("partial", "checkpoint"), Is.EqualTo(before));
        AssertUnfinished();
        Assert.That(File.Exists(Tool.Result("partial/solution_0000.vtu")));
        Assert.That(File.Exists(Tool.Result("partial/probes.csv")));

        Tool.Solve(Tool.SmallProblem).AssertDone();
        Assert.That(Tool.ResultNames, Is.EquivalentTo(names));
    }

    [Test]
    public void BeforeARoundHasFinishedThereIsNone()
    {
        Assert.That(Interrupt("Round 1 will"), Does.Not.Contain("partial"));
        Assert.That(Directory.Exists(Tool.Results), Is.False);
    }

    [Test]
    public void AnEstimateLeavesTheSolutionWithoutOne()
    {
        Assert.That(Interrupt("The estimate will", "solver={ estimate = true }"), Does.Contain(Where));
        Assert.That(Partial.GetProperty("converged").GetBoolean(), Is.False);
        Assert.That(Partial.GetProperty("times")[0].TryGetProperty("total_error_estimate", out _), Is.False);
    }

    [Test]
    public void AResultThatWasBeingWrittenHasConverged()
    {
        Assert.That(
            Interrupt("Writing the fields", "solver.accuracy=1e-2", "output.formats=['png', 'csv']"),
            Does.Contain(Where));
        Assert.That(Partial.GetProperty("converged").GetBoolean());
        Assert.That(Partial.GetProperty("warning_codes").ToString(), Does.Contain("unfinished"));
        Assert.That(File.Exists(Tool.Result("partial/solution.png")));
    }

    [Test]
    public void FilesOfTheUserAreNeverTouched()
    {
        Interrupt(SecondRound);
        File.WriteAllText(Tool.Result("partial/notes.txt"), "mine");
        File.AppendAllText(Tool.Result("partial/probes.csv"), "mine");
        string[] before = Tool.Fingerprint();
        Assert.That(Interrupt(SecondRound), Does.Contain("could not be kept").And.Not.Contain(Where));
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));

        Tool.Solve(Tool.SmallProblem).AssertDone();
        Assert.That(
            Directory.GetFiles(Tool.Result("partial")).Select(Path.GetFileName),
            Is.EquivalentTo((string[])["notes.txt", "probes.csv"]));
    }

    [Test]
    public void AFinishedRunKeepsWhatItHasReadThere()
    {
        Interrupt("The estimate will", "solver={ estimate = true }", "mesh.cells=4");
        Tool.Solve(Tool.SmallProblem, "initial={ file = 'out/partial/solution_0000.vtu', field = 'u' }").AssertDone();
        Assert.That(File.Exists(Tool.Result("partial/solution_0000.vtu")));
        Assert.That(File.Exists(Tool.Result("partial/report.json")), Is.False);
    }

    [TestCase(1, "INT")]
    [TestCase(1, "TERM")]
    [TestCase(2, "TERM", Category = "Petsc")]
    [Platform("Linux")]
    [Category("Slow")]
    public void ASignalLeavesIt(int ranks, string signal)
    {
        OptionalLibrary.Need(ranks > 1 ? ["PETSc", "MPI"] : []);
        string[] arguments = Tool.SolveArguments(
            Problem, "beta=0.3", "initial=1", "exact=0", $"solver.backend={(ranks > 1 ? "petsc" : "suitesparse")}");
        using Process run = ChildProgram.Start(ranks, ["env", "--default-signal", .. ChildProgram.Tool, .. arguments]);
        while (run.StandardError.ReadLine() is { } line && !line.Contains(SecondRound))
        {
        }

        Process.Start("sh", ["-c", $"kill -{signal} {run.Id}"]).WaitForExit();
        (int status, _, string error) = ChildProgram.Finish(run);
        Assert.That(ranks > 1 || (status == 130 && error.Contains(Where)), error);
        Assert.That(Tool.ResultNames, Is.EquivalentTo((string[])["partial", "checkpoint"]));
        Assert.That(Partial.GetProperty("warning_codes").ToString(), Does.Contain("unfinished"));
    }

    [TestCase("square", 150)]
    [TestCase("cube", 8)]
    [Platform("Linux")]
    [Category("Slow")]
    public void TheAnnouncedMemoryIsNearThePeak(string shape, int cells)
    {
        string[] arguments = Tool.SolveArguments(
            "gamma = 0.5\nbeta = 0.5\ninitial = 1\ntimes = [0.1]\nsolver.estimate = true\noutput.formats = []",
            $"mesh={{ shape = '{shape}', cells = {cells} }}");
        using Process run = ChildProgram.Start(1, [.. ChildProgram.Tool, .. arguments]);
        Match said = Regex.Match(ChildProgram.Finish(run).Item3, @"unknowns, in about ([\d.]+) (M|G)B");
        double peak =
            Tool.Report.GetProperty("peak_memory_bytes").GetDouble() / (said.Groups[2].Value == "M" ? 1e6 : 1e9);
        Assert.That(double.Parse(said.Groups[1].Value, CultureInfo.InvariantCulture) / peak, Is.InRange(0.5, 2));
    }

    [Test]
    public void ARoundAnnouncesTheUnknownsThatItThenHas()
    {
        Outcome run = Tool.Solve(Problem, "solver.accuracy=1e-2");
        JsonElement unknowns = Tool.Report.GetProperty("unknowns");
        Assert.That(run.Error, Does.Match($@"Round \d+ will solve at degree \d+ with {unknowns} unknowns"));
    }

    private void AssertUnfinished()
    {
        JsonElement result = Partial.GetProperty("times")[0];
        double error = result.GetProperty("l2_error").GetDouble() / result.GetProperty("l2_norm").GetDouble();
        Assert.That(Partial.GetProperty("converged").GetBoolean(), Is.False);
        Assert.That(Partial.GetProperty("warning_codes").ToString(), Does.Contain("unfinished"));
        Assert.That(result.GetProperty("total_error_estimate").GetDouble(), Is.GreaterThan(error / 2));
    }

    private string Interrupt(string phrase, params string[] settings) =>
        Tool.Interrupt(phrase, Tool.SolveArguments(Problem, settings));

    private string[] Outside(params string[] folders) =>
        [.. Tool.Fingerprint().Where(entry => !folders.Any(folder => entry.StartsWith(Tool.Result(folder))))];
}
