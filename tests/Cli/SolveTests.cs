using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;

namespace FracNative.Tests.Cli;

internal sealed class SolveTests : ToolTests
{
    private static readonly string[] Grids = ["solution.pvd", "solution_0000.vtu", "solution_0001.vtu"];

    [Test]
    public void AnEigenfunctionDecaysAsItShould([Values("krylov", "sinc")] string method)
    {
        // With γ = β = ½ and λ = π², the amplitude is E_½(−π√t) = exp(π²t)·erfc(π√t).
        const string Problem = """
            gamma = 0.5
            beta = 0.5
            initial = "sin(pi*x)"
            exact = "exp(pi^2*t)*(1 - erf(pi*sqrt(t)))*sin(pi*x)"
            times = [0.25, 0.01]
            mesh = { shape = "interval", cells = 200 }
            probes = { middle = 0.5 }
            output.formats = []
            """;
        Tool.Run([.. Tool.SolveArguments(Problem), "--method", method]).AssertDone();
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "report.json", "probes.csv" }));
        Assert.That(Tool.Report.GetProperty("method").GetString(), Is.EqualTo(method));
        Assert.That(Tool.Report.GetProperty("unknowns").GetInt32(), Is.EqualTo(199));
        foreach ((int i, double t) in new[] { 0.01, 0.25 }.Index())
        {
            double amplitude =
                Math.Exp(Math.PI * Math.PI * t) * MathNet.Numerics.SpecialFunctions.Erfc(Math.PI * Math.Sqrt(t));
            double Reported(string name) => Tool.Report.GetProperty("times")[i].GetProperty(name).GetDouble();
            Assert.That(Tool.Rows("probes.csv")[i], Is.EqualTo(new[] { t, amplitude }).Within(3e-5));
            Assert.That(Reported("l2_norm"), Is.EqualTo(amplitude / Math.Sqrt(2)).Within(3e-5));
            Assert.That(Reported("integral"), Is.EqualTo(2 * amplitude / Math.PI).Within(3e-5));
            Assert.That(Reported("l2_error"), Is.InRange(1e-7, 3e-5));
            Assert.That(Reported("h1_seminorm_error"),
                Is.EqualTo(amplitude * Math.PI * Math.PI / 200 / Math.Sqrt(24)).Within(1).Percent);
        }
    }

    [Test]
    public void TensorsBoundariesAndConstantsReachTheSolver()
    {
        // −(k u′)′ = 0, u(0) = 1, k u′ + 2u = 0 at x = 1, with k = 4: u = 1 − x/3.
        Tool.Solve("""
            beta = 1
            times = "steady"
            constants = { k = 4 }
            mesh = { shape = "square", cells = 3 }
            operator.diffusion = [["k", 0], [0, 1]]
            boundary.default = { type = "neumann" }
            boundary.xmin = { type = "dirichlet", value = 1 }
            boundary.xmax = { type = "robin", coefficient = 2 }
            output.formats = ["csv"]
            """).AssertDone();
        Assert.That(Tool.Report.GetProperty("times")[0].GetProperty("t").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(
            Tool.Rows("solution.csv").Select(row => row[3] + row[0] / 3), Has.Exactly(16).EqualTo(1).Within(1e-6));
    }

    [Test]
    public void ARegionOfAMeshFileHasItsOwnCoefficient()
    {
        // Bars of conductance 1 and 3 in series, with ends at 0 and 1, meet at 3/4.
        Tool.Files.Write("two bars é.geo", """
            Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Line(1) = {1, 2}; Line(2) = {2, 3};
            Physical Curve("soft") = {1}; Physical Curve("hard") = {2};
            """);
        Tool.Solve("""
            beta = 1
            times = "steady"
            mesh = { file = "two bars é.geo", size = 0.25 }
            region.hard.diffusion = 3
            boundary.default.value = "x/2"
            probes.joint = [1]
            output.formats = []
            """).AssertDone();
        string joint = File.ReadLines(Tool.Result("probes.csv")).Last().TrimStart(',');
        Assert.That(double.Parse(joint, CultureInfo.InvariantCulture), Is.EqualTo(0.75).Within(1e-6));
    }

    [Test]
    public void ComplexMatricesGiveTwoColumnsPerTime()
    {
        // (1, i) is an eigenvector of A with eigenvalue 3.
        Tool.Files.Write(
            "A.mtx", "%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 2 0\n2 1 0 1\n2 2 2 0");
        Tool.Files.Write("u.csv", "re,im\n1,0\n0,1");
        Tool.Solve("gamma=1\nbeta=0.5\ntimes=[1]\ninitial.file='u.csv'\nmatrices.stiffness='A.mtx'").AssertDone();
        double decay = Math.Exp(-Math.Sqrt(3));
        Assert.That(Tool.ResultNames, Is.EquivalentTo(new[] { "report.json", "solution.csv" }));
        Assert.That(File.ReadLines(Tool.Result("solution.csv")).First(), Is.EqualTo("index,re(t=1),im(t=1)"));
        Assert.That(
            Tool.Rows("solution.csv"), Is.EqualTo(new double[][] { [1, decay, 0], [2, 0, decay] }).Within(1e-7));
    }

    [TestCase("{file='first/solution_0000.vtu',field='u'}")]
    [TestCase("{file='first/solution.csv',field='t=0.1'}")]
    public void AResultRestartsAMemorylessProblem(string initial)
    {
        Tool.Solve(Tool.SmallProblem, "gamma=1", "times=[0.1,0.2]").AssertDone();
        double direct = Tool.Rows("probes.csv")[1][1];
        Directory.Move(Tool.Results, Tool.Files.PathOf("first"));
        Tool.Solve(Tool.SmallProblem, "gamma=1", "times=[0.1]", $"initial={initial}").AssertDone();
        Assert.That(Tool.Rows("probes.csv")[0][1], Is.EqualTo(direct).Within(1e-3).Percent);
    }

    [Test]
    public void TheSeriesRisesAndAShorterRunLeavesNothingStale()
    {
        Tool.Solve(Tool.SmallProblem, "times=[3,0,1]", "output.formats=['vtu','png','csv']").AssertDone();
        Assert.That(
            XDocument.Load(Tool.Result("solution.pvd")).Descendants("DataSet")
                .Select(set => (double)set.Attribute("timestep")!),
            Is.EqualTo(new[] { 0.0, 1, 3 }));
        Assert.That(Tool.ResultNames, Is.SupersetOf(new[] { "solution.png", "probes.png", "solution_0002.vtu" }));
        Tool.Solve(Tool.SmallProblem).AssertDone();
        Assert.That(Tool.ResultNames, Is.EquivalentTo(Grids.Concat(["solution.csv", "probes.csv", "report.json"])));
    }

    [TestCase("operator.diffusion=x-0.5", "operator.diffusion")]
    [TestCase("operator.reaction=-1", "operator.reaction")]
    [TestCase("initial=sqrt(x-0.5)", "initial")]
    [TestCase("source=log(x-t-2)", "source")]
    [TestCase("exact=sqrt(-1-x)", "exact")]
    [TestCase("boundary.xmni.value=1", "boundary.xmni")]
    [TestCase("region.core.source=1", "region.core")]
    public void BadDataNamesItsKeyAndKeepsEarlierResults(string setting, string key)
    {
        Tool.Solve(Tool.SmallProblem).AssertDone();
        string[] before = Tool.Fingerprint();
        Tool.Solve(Tool.SmallProblem, setting).AssertRefused($"command line: {key}");
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    [Test]
    public void AGivenQuadratureIsReportedAndExitsWithZero()
    {
        Tool.Solve(Tool.SmallProblem, "solver.method=sinc", "solver.sinc.n=5").AssertDone();
        Assert.That(Tool.Report.GetProperty("converged").GetBoolean(), Is.False);
        Assert.That(Tool.Report.GetProperty("sinc").GetProperty("n").GetInt32(), Is.EqualTo(5));
    }

    [Test]
    public void AToleranceOutOfReachExitsWithThreeAndStillWrites()
    {
        // This jump passes the limit of rank.
        Outcome outcome = Tool.Solve(
            "gamma=0.5\nbeta=0.5\ninitial=1\ntimes=[1]\nmesh={shape='interval',cells=100}\noutput.formats=[]",
            "source=x < t",
            "solver.tolerance=1e-10");
        Assert.That(outcome.Status, Is.EqualTo(3), outcome.Error);
        Assert.That(Tool.Report.GetProperty("converged").GetBoolean(), Is.False);
    }

    [Test]
    public void AQuietRunPrintsOnlyAShortTable()
    {
        Outcome outcome = Tool.Run(
            [.. Tool.SolveArguments(Tool.SmallProblem, "times={from=0,to=1,count=500}", "output.formats=[]"),
                "--quiet"]);
        Assert.That(outcome.Error, Is.Empty);
        Assert.That(outcome.Output.Split('\n'), Has.Length.LessThan(30).And.Some.Contains("20 of 500"));
        Assert.That(Tool.Rows("probes.csv"), Has.Length.EqualTo(500));
    }

    [Test]
    public void TheFileFromInitSolvesAsItIs()
    {
        Tool.Run("init", Tool.Files.PathOf("new.toml")).AssertDone();
        AssertSolvesCleanly(Tool.Files.PathOf("new.toml"));
    }

    [Test]
    public void TheExampleSolves() => AssertSolvesCleanly(Path.Combine(Repository.Root, "examples", "lshape.toml"));

    private void AssertSolvesCleanly(string problem)
    {
        Tool.Run("solve", problem, "--out", Tool.Results).AssertDone();
        Assert.That(Tool.Report.GetProperty("warnings").EnumerateArray(), Is.Empty);
        Assert.That(Tool.ResultNames, Is.SupersetOf(Grids.Concat(["solution.png", "mesh.png"])));
    }
}
