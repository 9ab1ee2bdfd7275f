using System.Diagnostics;
using FracNative.Tests.Backends;

namespace FracNative.Tests.Cli;

/// <summary>
/// What only a process of its own can show: signals, limits, closed pipes and the libraries it loads.
/// </summary>
[Platform("Linux")]
internal sealed class ProcessTests : ToolTests
{
    private string[] before = [];

    [SetUp]
    public void LeaveEarlierResults()
    {
        Tool.Solve(Tool.SmallProblem).AssertDone();
        before = Tool.Fingerprint();
    }

    [TestCase("INT", "mesh.cells=1500", "Making the mesh")]
    [TestCase("TERM", "times={from=1,to=2,count=3000}", "Writing the fields")]
    public void ASignalEndsTheRunAndKeepsEarlierResults(string signal, string setting, string stage)
    {
        // A child inherits ignored signals, and a shell ignores SIGINT in its background jobs.
        using Process run = Start("exec env --default-signal \"$@\"", setting);
        while (run.StandardError.ReadLine() is { } line && !line.Contains(stage))
        {
        }

        Process.Start("sh", ["-c", $"kill -{signal} {run.Id}"]).WaitForExit();
        AssertEnds(run, 130, "Interrupted");
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [TestCase("ulimit -f 8; DOTNET_EnableWriteXorExecute=0 exec \"$@\"", "mesh.cells=32", "cannot write")]
    [TestCase("exec \"$@\" > /dev/full", "mesh.cells=5", "cannot write")]
    [TestCase("DOTNET_GCHeapHardLimit=4000000 exec \"$@\"", "initial={file='long.mtx'}", "out of memory")]
    [TestCase("DOTNET_GCHeapHardLimit=4000000 exec \"$@\"", "mesh.cells=2000", "of memory, but")]
    public void RunningOutOfRoomExitsWithOneAndKeepsEarlierResults(string script, string setting, string message)
    {
        Tool.Files.Write("long.mtx", "%%MatrixMarket matrix coordinate real general\n40000000 1 0");
        using Process run = Start(script, setting);
        AssertEnds(run, 1, message);
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void PetscTakesItsOptionsAndAgreesWithSuiteSparse()
    {
        OptionalLibrary.Need("PETSc");
        double[][] direct = Tool.Rows("probes.csv");
        using Process run = Start("exec \"$@\" --backend petsc", "solver.petsc=-ksp_converged_reason");
        string output = run.StandardOutput.ReadToEnd();
        AssertEnds(run, 0, "Results are in");
        Assert.That(output, Does.Contain("CONVERGED").And.Contain("krylov on petsc"));
        Assert.That(Tool.Rows("probes.csv"), Is.EqualTo(direct).Within(1e-7));
        Assert.That(Tool.Report.GetProperty("solver").GetString(), Does.StartWith("cg+"));
        Assert.That(Tool.Report.GetProperty("petsc_options").GetString(), Does.Contain("-ksp_converged_reason"));
        Assert.That(Tool.Report.GetProperty("libraries").GetProperty("PETSc").GetString(), Does.Match(@"^3\.\d+"));
    }

    [Test]
    public void AClosedPipeCostsNothing()
    {
        using Process run = Start("exec \"$@\"", "times=[7]");
        run.StandardOutput.Close();
        AssertEnds(run, 0, "Results are in");
        Assert.That(Tool.Rows("probes.csv")[0][0], Is.EqualTo(7));
    }

    [Test]
    public void TheDefaultFolderIsNamedAfterTheProblemAndUnusedLibrariesStayUnloaded()
    {
        // The copy of the program lacks the libraries for pictures and for the terminal.
        using Process run = Start(
            """
            mkdir bare && cp -rs "$(dirname "$2")"/* bare && cp --remove-destination "$2" bare &&
            rm bare/ScottPlot.dll bare/SkiaSharp*.dll bare/Spectre*.dll bare/Sep.dll &&
            exec "$1" bare/fracnative.dll solve p.toml
            """,
            "gamma=1");
        AssertEnds(run, 0, "Results are in p.solve");
        Assert.That(File.Exists(Tool.Files.PathOf("p.solve/report.json")));
    }

    private static void AssertEnds(Process run, int status, string message)
    {
        string error = run.StandardError.ReadToEnd();
        run.WaitForExit();
        Assert.That(run.ExitCode, Is.EqualTo(status), error);
        Assert.That(error, Does.Contain(message).And.Not.Contain("   at "));
    }

    /// <summary>Runs a shell script whose arguments are the command line of a solve.</summary>
    private Process Start(string script, string setting)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "fracnative.dll");
        string[] arguments =
            ["-c", script, "sh", "dotnet", program, .. Tool.SolveArguments(Tool.SmallProblem, setting)];
        return Process.Start(new ProcessStartInfo("sh", arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Tool.Files.Root,
        })!;
    }
}
