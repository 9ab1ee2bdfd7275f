using FracNative.Tests.Cli;
using FracNative.Tests.Mpi;

namespace FracNative.Tests.Backends;

/// <summary>PETSc's preconditioner on graded spaces, and multigrid at high contrasts.</summary>
[Category("Petsc")]
internal sealed class SchwarzTests : MpiTests
{
    // With Dirichlet sides, u = 1 decays through layers at the walls and corners.
    private const string Square = """
        gamma = 1
        beta = 0.5
        initial = 1
        times = [0.1]
        mesh.shape = "square"
        solver = { accuracy = 1e-3, backend = "petsc" }
        output.formats = []
        """;

    private double PerSolve => Number("iterations") / Number("solves");

    private double Integral => Tool.Report.GetProperty("times")[0].GetProperty("integral").GetDouble();

    private string? Solver => Tool.Report.GetProperty("solver").GetString();

    [TestCase(1e-2)]
    [TestCase(1e-5, Category = "Slow")]
    public void IterationsStayFewAsTheDegreeAndTheLayersGrow(double accuracy)
    {
        // The sine series of 1, each mode decaying as exp(−t√λ).
        IEnumerable<double> odd = Enumerable.Range(0, 200).Select(k => Math.PI * (2 * k + 1));
        double exact = odd.Sum(m => odd.Sum(n => 64 / (m * m * n * n) * Math.Exp(-0.1 * double.Hypot(m, n))));

        Tool.Solve(Square, $"solver.accuracy={accuracy}").AssertDone();
        Assert.That(Solver, Is.EqualTo("cg+schwarz"));
        Assert.That(PerSolve, Is.InRange(2, 20));
        Assert.That(Integral, Is.EqualTo(exact).Within(100 * accuracy).Percent);
    }

    [TestCase("boundary.default.type=neumann", "initial=if(x < 0.5, 1, 0)")]
    [TestCase("boundary.default={ type = 'robin', coefficient = 1000 }", "beta=0.3")]
    [TestCase("operator.diffusion=if(x < 0.5, 1e6, 1)", "beta=1")]
    [TestCase("mesh.periodic=['x']", "initial=2 + sin(2*pi*x)")]
    [TestCase("mesh.shape=interval", "solver.accuracy=1e-6")]
    [TestCase("mesh.shape=ball", "solver.accuracy=1e-2")]
    public void AgreesWithADirectSolveInFewIterations(string first, string second)
    {
        Tool.Solve(Square, first, second, "solver.backend=suitesparse").AssertDone();
        double direct = Integral;
        Tool.Solve(Square, first, second).AssertDone();
        Assert.That(Solver, Is.EqualTo("cg+schwarz"));
        Assert.That(PerSolve, Is.LessThan(30));
        Assert.That(Integral, Is.EqualTo(direct).Within(0.1).Percent);
    }

    [TestCase("mesh.periodic=['x']")]
    [TestCase("mesh.shape=ball", Category = "Slow")]
    public void RanksTakeTheSameIterations(string setting)
    {
        string[] job = Tool.SolveArguments(Square, setting, "solver.accuracy=1e-2");
        Tool.Run(job).AssertDone();
        (double perSolve, double integral) = (PerSolve, Integral);
        Launch(3, job).AssertDone();
        Assert.That(PerSolve, Is.EqualTo(perSolve).Within(3).Percent);
        Assert.That(Integral, Is.EqualTo(integral).Within(1e-3).Percent);
    }

    [Test]
    public void TheCoarseLevelTakesOptions([Values("gamg", "jacobi")] string type)
    {
        Outcome run = Tool.Solve(Square, "mesh.shape=disk", $"solver.petsc=-coarse_pc_type {type}");
        run.AssertDone();
        Assert.That(run.Error, Does.Not.Contain("warning"));
        Assert.That(Tool.Report.GetProperty("petsc_options").GetString(), Does.Contain($"-coarse_pc_type {type}"));
        Assert.That(PerSolve, Is.LessThan(30));
    }

    [Test]
    public void MumpsStaysAnOption()
    {
        Tool.Solve(Square, "solver.petsc=-pc_type lu -pc_factor_mat_solver_type mumps").AssertDone();
        Assert.That(Solver, Is.EqualTo("mumps"));
        Assert.That(PerSolve, Is.LessThan(3));
    }

    [Test]
    [Category("Slow")]
    public void AFactorisationTakesOverWhereThePatchesAreSlowUnlessTheUserSetALimit()
    {
        string problem = File.ReadAllText(Path.Combine(Repository.Root, "bench", "accuracy", "anisotropy.toml"));
        Tool.Solve(problem, "solver.backend=petsc").AssertDone();
        Assert.That(Solver, Is.EqualTo("mumps"));

        Outcome limited = Tool.Solve(problem, "solver.backend=petsc", "solver.petsc=-ksp_max_it 3");
        Assert.That(limited.Status, Is.EqualTo(1));
        Assert.That(limited.Error, Does.Contain("DIVERGED_ITS"));
    }

    [TestCase(1, "cube", 28, 1, 1e6)]
    [TestCase(4, "square", 40, 2, 1e8, Category = "Slow")]
    public void GamgHoldsAtAHighContrast(int ranks, string shape, int cells, int degree, double contrast)
    {
        string[] settings =
        [
            $"mesh={{ shape = '{shape}', cells = {cells}, degree = {degree} }}",
            $"operator.diffusion=if(sin(4*pi*x)*sin(4*pi*y)*cos(4*pi*z) > 0, {contrast}, 1)",
        ];
        Tool.Solve(Square, [.. settings, "solver={ backend = 'suitesparse' }"]).AssertDone();
        double direct = Integral;
        Launch(ranks, Tool.SolveArguments(
            Square, [.. settings, "solver={ backend = 'petsc', petsc = '-pc_type gamg' }"])).AssertDone();
        Assert.That(Solver, Is.EqualTo("cg+gamg"));
        Assert.That(Integral, Is.EqualTo(direct).Within(1e-3).Percent);
    }

    private double Number(string name) => Tool.Report.GetProperty(name).GetDouble();
}
