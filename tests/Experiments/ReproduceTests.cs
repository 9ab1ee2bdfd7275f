using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Experiments;

internal sealed class ReproduceTests : ToolTests
{
    [Test]
    public void TooFewNodesFailAnExperimentAndStillGiveItsResults()
    {
        Outcome outcome = Reproduce("space-2d", "space-1d", "--set", "solver.sinc.n=10");
        Assert.That(outcome.Status, Is.EqualTo(3), outcome.Error);
        Assert.That(outcome.Output, Does.Contain("space-2d does NOT hold").And.Contain("1 of 2"));
        JsonElement entries = Tool.Report.GetProperty("experiments");
        Assert.That(entries[0].GetProperty("holds").GetBoolean(), Is.True);
        Assert.That(entries[1].GetProperty("holds").GetBoolean(), Is.False);
        Assert.That(entries[1].GetProperty("observed").GetDouble(), Is.LessThan(1.8));
        Assert.That(Tool.ResultNames, Is.SupersetOf(new[] { "space-2d.csv", "space-2d.png" }));
    }

    [Test]
    public void ANamedExperimentRunsOnceAndReplacesEarlierResults()
    {
        Reproduce("space-1d").AssertDone();
        Reproduce("lshape", "lshape").AssertDone();
        Assert.That(Tool.Report.GetProperty("experiments").GetArrayLength(), Is.EqualTo(1));
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "lshape.csv", "lshape.png", "report.json" }));
    }

    [TestCase("space1d", "did you mean 'space-1d'")]
    [TestCase("everything", "choose from space-1d, sinc-decay")]
    [TestCase("--quik", "did you mean '--quick'")]
    [TestCase("--set beta=0.3", "beta: is fixed by the experiments")]
    [TestCase("--set solver.sinc.subintervals=4", "solver.sinc.subintervals: is fixed")]
    [TestCase("--set solver.tolerence=1e-4", "tolerance")]
    [TestCase("space-2d --set solver.sinc.b=100", "solver.sinc.b")]
    public void BadUsageIsRefusedAndWritesNothing(string arguments, string message)
    {
        Reproduce(arguments.Split(' ')).AssertRefused(message);
        Assert.That(Tool.Results, Does.Not.Exist);
    }

    [TestCase("krylov")]
    [TestCase("sinc")]
    public void AUsersExactSolutionShowsRatesTwoAndOne(string method)
    {
        const string Problem = """
            gamma = 0.6
            beta = 0.7
            initial = "sin(pi*x)*sin(2*pi*y)"
            exact = "mlf(0.6, 1, -t^0.6*(5*pi^2)^0.7)*sin(pi*x)*sin(2*pi*y)"
            times = [0.01, 1.0]
            mesh.shape = "square"
            output.formats = []
            """;
        JsonElement Times(int cells)
        {
            Tool.Solve(Problem, $"mesh.cells={cells}", $"solver.method={method}", "solver.tolerance=1e-4").AssertDone();
            return Tool.Report.GetProperty("times");
        }

        foreach ((JsonElement coarse, JsonElement fine) in Times(16).EnumerateArray().Zip(Times(32).EnumerateArray()))
        {
            double Rate(string key) =>
                Math.Log2(coarse.GetProperty(key).GetDouble() / fine.GetProperty(key).GetDouble());
            Assert.That(Rate("l2_error"), Is.EqualTo(2).Within(0.1));
            Assert.That(Rate("h1_seminorm_error"), Is.EqualTo(1).Within(0.1));
            Assert.That(
                fine.GetProperty("l2_error").GetDouble() / fine.GetProperty("l2_norm").GetDouble(), Is.LessThan(0.01));
        }
    }

    private Outcome Reproduce(params string[] arguments) =>
        Tool.Run(["reproduce", "--quick", "--out", Tool.Results, .. arguments]);
}
