using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using FracNative.Tests.Cli;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Mpi;

/// <summary>Ranks that are stopped keep their last step or round, and other ranks continue it.</summary>
[Category("Petsc")]
[Category("Slow")]
internal sealed class StoppingTests : MpiTests
{
    private const string Kept = "with --resume continues";

    private const string Pattern = """
        gamma = 0.8
        beta = 0.7
        scale = 0.01
        source = "u - u^3"
        initial = "0.3*cos(3*pi*x)*cos(2*pi*y)"
        times = [0.2, 8]
        mesh = { shape = "square", cells = 24 }
        boundary.default.type = "neumann"
        solver = { tolerance = 1e-4, backend = "petsc" }
        output.formats = ["csv"]
        """;

    [Test]
    public void ASignalToTheLauncherKeepsTheLastStep([Values("TERM", "USR1")] string signal)
    {
        Tool.Solve(Pattern, "solver.backend=suitesparse").AssertDone();
        double[][] unbroken = Tool.Rows("solution.csv");

        // So many steps are far from done by the time of the signal, and none is due to be saved.
        using Process job = ChildProgram.Start(2, [.. Program, .. Tool.SolveArguments(Pattern)]);
        var fields = new FileInfo(Tool.Result("checkpoint/solve0-rank0of2.fields"));
        for (; !job.HasExited && !(fields.Exists && fields.Length > 0); fields.Refresh())
        {
            Thread.Sleep(1);
        }

        // mpirun itself waits a second before it passes SIGTERM on, in which this run might end. MPICH's has a proxy.
        const string Ranks =
            "ranks() { set -- $1 $(cat /proc/$1/task/*/children); [ $# = 1 ] && echo $1; "
            + "shift; for child; do ranks $child; done; }";
        string targets = signal == "TERM" ? $"$(ranks {job.Id})" : $"{job.Id}";
        Process.Start("sh", ["-c", $"{Ranks}; kill -{signal} {targets}"]).WaitForExit();
        Outcome stopped = Finish(job);
        Assert.That(stopped.Status, Is.EqualTo(130), stopped.Error);
        AssertOnce(stopped.Error, Kept);

        Outcome resumed = Launch(signal == "TERM" ? 3 : 1, [.. Tool.SolveArguments(Pattern), "--resume"]);
        resumed.AssertDone();
        string start = Regex.Match(resumed.Error, @"Stepping in time, t = ([\d.e-]+)").Groups[1].Value;
        Assert.That(double.Parse(start, CultureInfo.InvariantCulture), Is.GreaterThan(0.05), resumed.Error);
        Assert.That(Tool.Rows("solution.csv"), Is.EqualTo(unbroken).Within(2e-4));
    }

    [Test]
    public void TheTimeLimitStopsAllRanksAndTheLogIsPlain()
    {
        string[] arguments = Tool.SolveArguments(Pattern, "mesh.cells=150", "solver.petsc=-ksp_converged_reason");
        Outcome stopped = Launch(2, [.. arguments, "--time-limit", "00:00:04"], ("TERM", "xterm"));
        Assert.That(stopped.Status, Is.EqualTo(130), stopped.Error);
        AssertOnce(stopped.Error, "time limit");
        Assert.That(stopped.Error.Contains(Kept), Is.EqualTo(stopped.Error.Contains("Stepping")), stopped.Error);
        Assert.That((stopped.Output + stopped.Error).Contains('\e'), Is.False);
    }

    [Test]
    public void RanksContinueTheRoundsOfOneProcess()
    {
        const string Corner = """
            gamma = 0.5
            beta = 0.6
            initial = "x + sin(9*y)"
            times = [0.01]
            mesh = { shape = "square", cells = 2 }
            solver = { accuracy = 1e-4, backend = "suitesparse" }
            probes.p = [0.3, 0.4]
            output.formats = []
            """;
        Tool.Solve(Corner).AssertDone();
        double[][] unbroken = Tool.Rows("probes.csv");
        Tool.Interrupt("Round 2 will", Tool.SolveArguments(Corner));
        Outcome resumed = Launch(2, [.. Tool.SolveArguments(Corner, "solver.backend=petsc"), "--resume"]);
        resumed.AssertDone();
        Assert.That(resumed.Error, Does.Contain("after round 1").And.Not.Contain("Round 1"));
        Assert.That(Tool.Rows("probes.csv")[0][1], Is.EqualTo(unbroken[0][1]).Within(0.02).Percent);
        Assert.That(Path.Exists(Tool.Result("checkpoint")), Is.False);
    }
}
