using FracNative.Tests.Cli;

namespace FracNative.Tests.Mpi;

/// <summary>All ranks must choose the same spaces.</summary>
[Category("Slow")]
internal sealed class AccuracyOnRanksTests : MpiTests
{
    private const string Problem = """
        beta = 0.5
        times = "steady"
        source = 1
        mesh.shape = "square"
        output.formats = []
        """;

    // The sum of 64/(π⁵·m²·n²·√(m² + n²)) over odd m and n.
    private const double Integral = 0.170106425176;

    [TestCase("petsc", "krylov", 3, 1e-3, Category = "Petsc")]
    [TestCase("petsc", "krylov", 2, 1e-5, Category = "Petsc")]
    [TestCase("suitesparse", "sinc", 2, 1e-3)]
    public void RanksReachTheAccuracyTogether(string backend, string method, int ranks, double accuracy)
    {
        Outcome run = Launch(ranks, Tool.SolveArguments(
            Problem, [$"solver.accuracy={accuracy}", $"solver.method={method}", $"solver.backend={backend}"]));
        run.AssertDone();
        AssertOnce(run.Error, "Round 1: ");
        Assert.That(
            Tool.Report.GetProperty("times")[0].GetProperty("integral").GetDouble(),
            Is.EqualTo(Integral).Within(100 * accuracy).Percent);
    }

    // One mode, of which the probes next to a wall and through it need more than the field.
    [Test]
    [Category("Petsc")]
    public void RanksRefineForProbesTogether()
    {
        const string Mode = """
            gamma = 1
            beta = 1
            times = [0.05]
            initial = "sin(pi*x)*sin(pi*y)"
            mesh.shape = "square"
            probes = { a = [0.001, 0.3], b = [0.9, 0.8], gone = { released = "xmax" } }
            solver = { accuracy = 1e-3, backend = "petsc" }
            output.formats = []
            """;
        Launch(2, Tool.SolveArguments(Mode, [])).AssertDone();
        double left = Math.Exp(-0.1 * Math.PI * Math.PI);
        double At(double x, double y) => left * double.SinPi(x) * double.SinPi(y);
        Assert.That(
            Tool.Rows("probes.csv")[0][1..],
            Is.EqualTo([At(0.001, 0.3), At(0.9, 0.8), (1 - left) / (Math.PI * Math.PI)]).Within(0.1).Percent);
        Assert.That(Tool.Report.GetProperty("times")[0].GetProperty("probe_errors").GetPropertyCount(), Is.EqualTo(3));
    }

    // Nagumo's front runs at √(2K)·(½ − a).
    [Test]
    [Category("Petsc")]
    public void RanksFollowAFrontTogether()
    {
        const string Front = """
            gamma = 1
            beta = 1
            scale = 2e-4
            initial = "1/(1 + exp((x - 0.3)/0.02))"
            source = "u*(1 - u)*(u - 0.3)"
            times = [15]
            mesh.shape = "interval"
            boundary.default.type = "neumann"
            solver = { accuracy = 1e-2, backend = "petsc" }
            output.formats = []
            """;
        Outcome run = Launch(2, Tool.SolveArguments(Front, []));
        run.AssertDone();
        Assert.That(
            Tool.Report.GetProperty("times")[0].GetProperty("integral").GetDouble(), Is.EqualTo(0.36).Within(1e-3));
    }
}
