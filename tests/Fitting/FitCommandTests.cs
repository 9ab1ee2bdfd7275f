using System.Text;
using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Fitting;

internal sealed class FitCommandTests : ToolTests
{
    private static readonly string Example = Path.Combine(Repository.Root, "examples", "fit.toml");
    private static readonly string ExampleData = Path.Combine(Repository.Root, "examples", "fit-synthetic.csv");

    private JsonElement Found => Tool.Report.GetProperty("fit");

    [Test]
    public void TheExampleFindsTheOrdersOfItsData()
    {
        Outcome outcome = Tool.Run("fit", Example, "--data", ExampleData, "--out", Tool.Results);
        outcome.AssertDone();
        Assert.That(Number("gamma", "value"), Is.EqualTo(0.6).Within(2 * Number("gamma", "stderr")));
        Assert.That(Number("beta", "value"), Is.EqualTo(0.8).Within(2 * Number("beta", "stderr")));
        Assert.That(Number("beta", "stderr"), Is.InRange(1e-3, 1e-2));
        Assert.That(Found.GetProperty("scale").GetProperty("stderr").ValueKind, Is.EqualTo(JsonValueKind.Null));
        Assert.That(Found.GetProperty("rms").GetDouble(), Is.InRange(3e-3, 8e-3));
        Assert.That(outcome.Output, Does.Contain("correlation of gamma and beta").And.Contain("60 measurements"));
        Assert.That(Tool.ResultNames, Is.EquivalentTo(["report.json", "fit.csv", "fit.png"]));
    }

    [Test]
    public void ALabsFileGivesTheCleanFilesResult()
    {
        Fit("t,edge,centre\n0.01,0.36,0.79\n0.1,0.13,\n0.1,0.14,0.35\n1,0.035,0.09\n").AssertDone();
        string clean = Found.GetRawText();
        Assert.That(Found.GetProperty("measurements").GetInt32(), Is.EqualTo(7));
        const string Messy =
            "Run 7, rod B\r\n\r\nCENTRE;Time (s);humidity;Edge\r\n0,09;1;dry;0,035\r\n0,35;0,1;;0,14\r\n"
            + ";;;\r\n0,79;0,01;wet;0,36\r\nn/a;0,1;;0,13\r\n";
        File.WriteAllText(Tool.Files.PathOf("lab.csv"), Messy, Encoding.Unicode);
        Outcome outcome = FitFile(Tool.Files.PathOf("lab.csv"));
        outcome.AssertDone();
        Assert.That(Found.GetRawText(), Is.EqualTo(clean));
        Assert.That(outcome.Error, Does.Contain("'humidity' matches no probe").And.Contain("nothing is converted"));
    }

    [Test]
    public void AProbeCalledTDoesNotTakeTheTimes() =>
        Fit("t,other\n1,0.1\n", "--set", "probes.T=[0.3]").AssertRefused("no column named after a probe");

    [Test]
    public void ASteadyProblemNeedsNoTimes()
    {
        string data = $"edge,quarter,centre\n{string.Join(',', Rod.Places.Select(x => Rod.Steady(x, 0.7) / 3))}\n";
        Fit(data, "--set", "times=steady", "--set", "source=1", "--set", "initial=0", "--set", "mesh.cells=1000",
            "--fit", "beta,scale").AssertDone();
        Assert.That(Number("beta", "value"), Is.EqualTo(0.7).Within(1e-3));
        Assert.That(Number("scale", "value"), Is.EqualTo(3).Within(1e-2));
        Assert.That(Tool.ResultNames, Does.Contain("fit.png"));
    }

    [Test]
    public void BoundsComeFromTheOptions()
    {
        Outcome outcome = FitFile(ExampleData, "--gamma", "0.7:0.9");
        outcome.AssertDone();
        Assert.That(Number("gamma", "value"), Is.EqualTo(0.7));
        Assert.That(outcome.Error, Does.Contain("gamma sits on its lower bound"));
    }

    [Test]
    public void AMissedToleranceExitsWithThree()
    {
        Outcome outcome = Fit(
            "t,centre\n1,0.5\n", ["--fit", "beta", "--beta", "0.5:0.6", .. SweepCommandTests.OutOfReach]);
        Assert.That(outcome.Status, Is.EqualTo(3), outcome.Error);
        Assert.That(Tool.Report.GetProperty("converged").GetBoolean(), Is.False);
    }

    [TestCase("t,edge\n", "no measurements")]
    [TestCase("when,edge\n1,2\n", "no column of times")]
    [TestCase("1,2\n3,4\n", "add a header row")]
    [TestCase("t,edge\n1,0.1\n-1,0.2\n", "data.csv:3", "negative")]
    [TestCase("t,edge\n1,0.1\n,0.2\n", "data.csv:3", "time is missing")]
    [TestCase("t,edge\n1,0.1\n2,high\n", "data.csv:3", "'edge'")]
    [TestCase("t,edge,t\n1,0.1,0.2\n", "both called")]
    public void BadDataIsRefused(string data, params string[] words) => Fit(data).AssertRefused(words);

    [TestCase("--fit", "gamma,alpha", "--fit")]
    [TestCase("--gamma", "0.9:0.2", "min:max")]
    [TestCase("--beta", "0:2", "(0, 2]")]
    [TestCase("--scale", "1:2", "not fitted")]
    [TestCase("--method", "sinc", "Use krylov")]
    public void BadOptionsAreRefused(string option, string value, string words) =>
        FitFile(ExampleData, option, value).AssertRefused(words);

    private double Number(string parameter, string field) =>
        Found.GetProperty(parameter).GetProperty(field).GetDouble();

    private Outcome Fit(string data, params string[] more) => FitFile(Tool.Files.Write("data.csv", data), more);

    private Outcome FitFile(string path, params string[] more) => Tool.Run(
    [
        "fit", Example, "--data", path, "--out", Tool.Results, "--set", "solver={}", "--set", "mesh.cells=40", .. more,
    ]);
}
