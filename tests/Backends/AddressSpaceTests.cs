using FracNative.Tests.Cli;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Backends;

/// <summary>The program under <c>ulimit -v</c>.</summary>
[Platform("Linux")]
internal sealed class AddressSpaceTests : ToolTests
{
    [TestCase("suitesparse")]
    [TestCase("petsc", Category = "Petsc")]
    public void ASmallJobRuns(string backend)
    {
        Tool.Solve(Tool.SmallProblem, "mesh.cells=150").AssertDone();
        double[][] unlimited = Tool.Rows("probes.csv");
        Limited(backend, 3_000_000, "mesh.cells=150").AssertDone();
        Assert.That(Tool.Rows("probes.csv"), Is.EqualTo(unlimited).Within(1e-7));
    }

    // These fail in the factorisation, in PETSc's own arrays or in hypre, and some are refused before that.
    [Category("Slow")]
    [TestCase("suitesparse", 56, "")]
    [TestCase("petsc", 90, "", Category = "Petsc")]
    [TestCase("petsc", 110, "", Category = "Petsc")]
    [TestCase("petsc", 56, "-pc_type lu -pc_factor_mat_solver_type mumps", Category = "Petsc")]
    public void ALargeJobSaysThatMemoryRanOutAndNamesTheLimit(string backend, int cells, string options)
    {
        string mesh = $"mesh={{ shape = 'cube', cells = {cells} }}";
        Outcome run = Limited(backend, 1_800_000, mesh, "probes={}", $"solver.petsc='{options}'");
        Assert.That(run.Status, Is.EqualTo(1), run.Error);
        Assert.That(run.Error, Does.Contain("out of memory").And.Contain("ulimit -v").And.Not.Contain("Install"));
    }

    private Outcome Limited(string backend, int kilobytes, params string[] settings)
    {
        OptionalLibrary.Need(backend == "petsc" ? "PETSc" : "SuiteSparse");
        return ChildProgram.Execute(
        [
            "sh", "-c", $"ulimit -v {kilobytes}; exec \"$@\"", "sh", .. ChildProgram.Tool,
            .. Tool.SolveArguments(Tool.SmallProblem, [$"solver.backend={backend}", .. settings]),
        ]);
    }
}
