using System.Text.Json;
using FracNative.Tests.Cli;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Mpi;

[Category("Petsc")]
[Category("Slow")]
internal sealed class CompareOnRanksTests : MpiTests
{
    private JsonElement[] Runs => [.. Tool.Report.GetProperty("runs").EnumerateArray()];

    [TestCase("2,1,3", "mesh.degree=2")]
    [TestCase("2,1", "solver.accuracy=1e-2")]
    public void RanksReachTheSameAnswerAndKeepTheirLogs(string ranks, string setting)
    {
        Compare("--ranks", ranks, "--set", setting, "--petsc", "-ksp_converged_reason").AssertDone();
        Assert.That(string.Join(',', Runs.Select(run => run.GetProperty("ranks"))), Is.EqualTo(ranks));
        Assert.That(Runs[1..].Select(run => run.GetProperty("difference").GetDouble()), Is.All.InRange(1e-18, 2e-3));
        Assert.That(
            Runs.Select(run => File.ReadAllText(Tool.Result(run.GetProperty("log").GetString()!))),
            Is.All.Contains("CONVERGED"));
    }

    [Test]
    public void AFailureAndALongRunOnRanksAreRows()
    {
        const string Endless = "-ksp_type richardson -pc_type none -ksp_richardson_scale 1e-12 -ksp_max_it 2000000000";
        Compare("--ranks=2", "--patience=1", "--petsc", "-pc_type nonesuch", "--petsc", Endless).AssertDone();
        Assert.That(Runs.Select(run => run.GetProperty("status").GetString()), Is.EqualTo(["refused", "stopped"]));
        Assert.That(Runs[0].GetProperty("reason").GetString(), Does.Contain("nonesuch"));
    }

    private Outcome Compare(params string[] options) => ChildProgram.Execute(
        [
            .. Program, "compare", .. Tool.SolveArguments(Tool.SmallProblem, "mesh.cells=6", "times=1,2,3,4,5")[1..],
            "--method=krylov", "--backend=petsc", .. options,
        ],
        ChildProgram.OnThisMachine);
}
