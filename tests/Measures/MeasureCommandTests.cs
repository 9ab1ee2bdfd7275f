using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Measures;

internal sealed class MeasureCommandTests : ToolTests
{
    private const string Slab = """
        gamma = 0.6
        beta = 0.8
        initial = "sin(pi*x)"
        times = { from = 0.01, to = 1, count = 8, spacing = "log" }
        mesh = { shape = "interval", cells = 4, degree = 6 }
        output.formats = []
        [probes]
        stored = { integral = "u" }
        cubed = { mean = "u^3" }
        out = { flux = "xmax" }
        """;

    [Test]
    public void SweepsRecordMeasures()
    {
        string problem = Tool.Files.Write("p.toml", Slab);
        Tool.Run("sweep", problem, "--gamma", "0.4,1", "--beta", "0.5,1", "--out", Tool.Results).AssertDone();
        double[][] rows = Tool.Rows("sweep.csv");
        Assert.That(rows, Has.Length.EqualTo(32));
        foreach (double[] row in rows)
        {
            double a = MittagLeffler.Evaluate(row[0], 1, -Math.Pow(Math.PI, 2 * row[1]) * Math.Pow(row[2], row[0]));
            Assert.That(row[3..5], Is.EqualTo(new[] { 2 * a / Math.PI, 4 * a * a * a / (3 * Math.PI) }).Within(1e-6));
            Assert.That(row[5], Is.EqualTo(Math.Pow(Math.PI, 2 * row[1] - 1) * a).Within(1e-6));
        }
    }

    [Test]
    public void InASweepTheRateCountsAboveOrderOne([Values("decay=0.5", "source='-0.5*u'")] string loss)
    {
        string problem = Tool.Files.Write("p.toml", "initial_rate = '3*sin(pi*x)'\n" + Slab);
        Tool.Run("sweep", problem, "--gamma", "0.8,1.5", "--set", loss, "--out", Tool.Results).AssertDone();
        foreach (double[] row in Tool.Rows("sweep.csv"))
        {
            var model = new Solving.Scalar(row[0], row[1]) { Decay = 0.5 };
            double a = model.Relaxation(row[2])(Math.PI * Math.PI)
                + (row[0] > 1 ? 3 * model.Launch(row[2])(Math.PI * Math.PI) : 0);
            Assert.That(row[3], Is.EqualTo(2 * a / Math.PI).Within(1e-5));
        }
    }

    [Test]
    public void AFormulaNamesItsSpeciesAndTheReportHasTheirExtremes()
    {
        Tool.Solve("""
            gamma = 1
            beta = 1
            times = [0.5]
            mesh = { shape = "interval", cells = 2, degree = 2 }
            boundary.default.type = "neumann"
            species.u = { initial = 2, source = "-u" }
            species.v = { scale = 0, initial = "x", source = "u" }
            probes = { made = { integral = "v" }, both = { mean = "u*v" }, at = 1 }
            output.formats = []
            """).AssertDone();
        double u = 2 * Math.Exp(-0.5), gain = 2 - u;
        Assert.That(File.ReadLines(Tool.Result("probes.csv")).First(), Is.EqualTo("t,made,both,at.u,at.v"));
        Assert.That(
            Tool.Rows("probes.csv")[0],
            Is.EqualTo(new[] { 0.5, 0.5 + gain, u * (0.5 + gain), u, 1 + gain }).Within(1e-5));
        JsonElement time = Tool.Report.GetProperty("times")[0], v = time.GetProperty("species").GetProperty("v");
        double[] found = [.. new[] { time, v }.SelectMany(each =>
            new[] { each.GetProperty("min").GetDouble(), each.GetProperty("max").GetDouble() })];
        Assert.That(found, Is.EqualTo(new[] { u, u, gain, 1 + gain }).Within(1e-5));
    }

    // u = exp(−(π² + 1)t)·sin πx feeds v, which stays, and w = x is at rest.
    [Test]
    public void EachSpeciesHasAFlux()
    {
        Tool.Solve("""
            gamma = 1
            beta = 1
            times = [0.1]
            mesh = { shape = "interval", cells = 2, degree = 8 }
            species.u = { initial = "sin(pi*x)", source = "-u" }
            species.v = { scale = 0, source = "u" }
            species.w = { scale = 3, initial = "x", boundary.default.value = "x" }
            probes.out = { flux = "xmax" }
            output.formats = []
            """).AssertDone();
        Assert.That(File.ReadLines(Tool.Result("probes.csv")).First(), Is.EqualTo("t,out.u,out.v,out.w"));
        double flux = Math.PI * Math.Exp(-0.1 * (Math.PI * Math.PI + 1));
        Assert.That(Tool.Rows("probes.csv")[0], Is.EqualTo(new[] { 0.1, flux, 0, -3 }).Within(1e-5));
    }

    [Test]
    public void APeriodicSideHasNoFlux() => Tool.Solve(Slab, "mesh.periodic=true").AssertRefused("periodic side");

    [TestCase("{ integral = 'u', mean = 'u' }", "probes.bad: needs exactly one")]
    [TestCase("{ region = 'core' }", "probes.bad: needs exactly one")]
    [TestCase("{ integrl = 'u' }", "did you mean 'integral'")]
    [TestCase("{ flux = 'ymax' }", "probes.bad.flux: the mesh has no boundary group")]
    [TestCase("{ flux = 'xmax', region = 1 }", "a flux has no region")]
    [TestCase("{ mean = 'w' }", "probes.bad.mean")]
    [TestCase("{ mean = 'u', region = 'core' }", "probes.bad.region: the mesh has no region")]
    [TestCase("{ mean = 'u*log(x - 2)' }", "probes.bad: evaluates to NaN")]
    public void ABadMeasureIsRefusedWithItsLine(string measure, string words)
    {
        foreach (string setting in (string[])["solver.estimate=false", "solver.estimate=true", "solver.accuracy=1e-2"])
        {
            Tool.Solve($"{Slab}\nbad = {measure}", setting).AssertRefused("p.toml:11", words);
        }
    }
}
