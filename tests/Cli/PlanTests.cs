using System.Text.Json;
using System.Text.RegularExpressions;
using FracNative.Tests.Backends;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Cli;

internal sealed class PlanTests : ToolTests
{
    private const string Problem = "gamma = 0.5\nbeta = 0.5\ninitial = 1\ntimes = [0.1, 1]\noutput.formats = []\n";
    private const string Cube = "mesh = { shape = 'cube', cells = 6 }";

    private JsonElement[] Runs => [.. Tool.Report.GetProperty("runs").EnumerateArray()];

    [Test]
    public void TheUnknownsAreThoseOfTheSolve([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        int axes = 1 + seed % 3, degree = random.Next(1, 4), cells = random.Next(2, axes == 3 ? 7 : 12);
        string mesh = $"mesh = {{ shape = '{(axes == 1 ? "interval" : axes == 2 ? "square" : "cube")}', "
            + $"cells = {cells}, degree = {degree}, refine = {random.Next(axes == 3 ? 1 : 3)}, "
            + $"periodic = {(axes > 1 && seed > 6 ? "['y']" : "[]")} }}\n"
            + (random.Next(2) == 0 ? "boundary.xmin.type = 'neumann'" : "");
        AssertUnknowns(mesh);
    }

    [TestCase("mesh = { shape = 'lshape', size = 0.5, refine = 1, degree = 3 }")]
    [TestCase("mesh = { shape = 'ball', size = 0.7, refine = 2 }")]
    [Category("Gmsh")]
    public void SoAreThoseOfARefinedMesh(string mesh)
    {
        OptionalLibrary.Need("Gmsh");
        AssertUnknowns(mesh);
    }

    [Test]
    public void AJobBeyondThisMachineIsPlannedWithoutItsMesh()
    {
        string[] job = ["--set=mesh.cells=2000", "--memory=4G"];
        Outcome outcome = Plan(Cube, [.. job, "--ranks=64"]);
        outcome.AssertDone();
        Assert.That(Runs.Select(run => run.GetProperty("backend").GetString()), Is.EqualTo(["suitesparse", "petsc"]));
        Assert.That(Runs.Select(run => run.GetProperty("unknowns").GetInt64()), Is.All.EqualTo(1999L * 1999 * 1999));
        Assert.That(Runs.Select(run => run.GetProperty("fits").GetBoolean()), Is.All.False);
        int fewest = Runs[1].GetProperty("fewest_ranks").GetInt32();
        Assert.That(outcome.Output, Does.Contain($"would fit on {fewest} ranks"));
        foreach ((int ranks, bool fits) in (ReadOnlySpan<(int, bool)>)[(fewest, true), (fewest * 9 / 10, false)])
        {
            Plan(Cube, [.. job, $"--ranks={ranks}", "--backend=petsc"]).AssertDone();
            Assert.That(Runs.Single().GetProperty("fits").GetBoolean(), Is.EqualTo(fits));
        }
    }

    [TestCase("solver={ accuracy = 1e-3 }", "unknowns peak_memory_bytes seconds")]
    [TestCase("solver={ accuracy = 1e-2, backend = 'suitesparse' }", "unknowns peak_memory_bytes seconds")]
    [TestCase("source=u-u^3", "peak_memory_bytes seconds")]
    public void LowerBoundsAreMarked(string setting, string marked)
    {
        const string Square = "mesh = { shape = 'square', cells = 3 }";
        Assert.That(Plan(Square, $"--set={setting}").Output, Does.Contain("only a lower bound"));
        JsonElement run = Runs[0];
        Assert.That(string.Join(' ', run.GetProperty("lower_bounds").EnumerateArray()), Is.EqualTo(marked));
        Tool.Solve(Problem + Square, setting).AssertDone();
        Assert.That(run.GetProperty("form").GetString(), Is.EqualTo(Tool.Report.GetProperty("form").GetString()));
        Assert.That(
            run.GetProperty("unknowns").GetInt64(), Is.InRange(1, Tool.Report.GetProperty("unknowns").GetInt64()));
    }

    [TestCase("suitesparse", 44)]
    [TestCase("petsc", 60, Category = "Petsc")]
    [Category("Slow")]
    public void TheMemoryIsNearThePeak(string backend, int cells)
    {
        OptionalLibrary.Need(backend == "petsc" ? ["PETSc"] : []);
        string[] settings = [$"mesh.cells={cells}", $"solver.backend={backend}"];
        Plan(Cube, [.. settings.Select(each => $"--set={each}")]).AssertDone();
        double planned = Runs[0].GetProperty("peak_memory_bytes").GetDouble();
        ChildProgram.Execute([.. ChildProgram.Tool, .. Tool.SolveArguments(Problem + Cube, settings)]).AssertDone();
        Assert.That(planned, Is.EqualTo(Tool.Report.GetProperty("peak_memory_bytes").GetDouble()).Within(30).Percent);
    }

    [TestCase(2e10, @"With --backend petsc it would fit, in about \d")]
    [TestCase(1e9, @"With --backend petsc it would fit on \d+ ranks")]
    public void ASolveThatCannotFitIsRefusedBeforeItsMeshIsMade(double memory, string advice)
    {
        var problem = new Problem(Mesh.Cube(120)) { Gamma = 0.5, Beta = 0.5, Initial = 1, Times = [1] };
        var refusal = Assert.Throws<SolverException>(() => Solver.Solve(problem, new() { MemoryLimit = memory }))!;
        Assert.That(Regex.IsMatch(refusal.Message, advice), refusal.Message);
        Assert.That(problem.Mesh!.IsMade, Is.False);
    }

    [TestCase("--ranks=0", "--ranks")]
    [TestCase("--ranks=1,2", "--ranks")]
    [TestCase("--memory=lots", "--memory")]
    [TestCase("--set=boundary.top.value=1", "top")]
    [TestCase("--set=mesh.cells=0", "mesh.cells")]
    public void BadInputIsRefused(string option, string word) => Plan(Cube, option).AssertRefused(word);

    private void AssertUnknowns(string mesh)
    {
        Plan(mesh).AssertDone();
        long planned = Runs[0].GetProperty("unknowns").GetInt64();
        Tool.Solve(Problem + mesh, "solver.tolerance=1e-2").AssertDone();
        Assert.That(planned, Is.EqualTo(Tool.Report.GetProperty("unknowns").GetInt64()), mesh);
    }

    private Outcome Plan(string mesh, params string[] options) =>
        Tool.Run(["plan", .. Tool.SolveArguments(Problem + mesh)[1..], .. options]);
}
