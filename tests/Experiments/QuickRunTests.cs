using System.Globalization;
using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Experiments;

/// <summary>One run of <c>reproduce --quick</c>, which all these tests read.</summary>
internal sealed class QuickRunTests : IDisposable
{
    private static readonly string[] Names =
        ["space-1d", "sinc-decay", "sinc-time", "space-2d", "time-geometric", "time-uniform", "lshape"];

    private readonly Tool tool = new();
    private Outcome outcome = null!;

    [OneTimeSetUp]
    public void Reproduce() => outcome = Tool.Run("reproduce", "--quick", "--quiet", "--out", tool.Results);

    public void Dispose() => tool.Dispose();

    [Test]
    public void EveryExperimentHoldsAndHasItsFiles()
    {
        outcome.AssertDone();
        Assert.That(outcome.Error, Is.Empty);
        Assert.That(outcome.Output, Does.Contain("predicted  observed").And.Contain("7 of 7"));
        Assert.That(Names.Select(name => Entry(name).GetProperty("holds").GetBoolean()), Is.All.True);
        Assert.That(
            tool.ResultNames,
            Is.EquivalentTo(Names.SelectMany(name => new[] { $"{name}.csv", $"{name}.png" })
                .Concat(["space-1d-h1.png", "report.json"])));
    }

    [TestCase("space-1d", 0.2, new[] { 0.7, 1.1, 0.1, 1.5, 0.5, 1.9, 0.9, 2, 1 })]
    [TestCase("sinc-decay", 0.03, new[] { 0.608, 0.785, 0.929 })]
    [TestCase("sinc-time", 0.02, new[] { 0.3, 0.5, 0.7 })]
    [TestCase("space-2d", 0.2, new[] { 2.0, 2, 2, 2, 2 })]
    [TestCase("time-geometric", 0.2, new[] { 2.0 })]
    [TestCase("time-uniform", 0.2, new[] { 1.5 })]
    public void TheJudgedCasesHaveTheTheorysRates(string name, double margin, double[] predicted)
    {
        IEnumerable<double> Judged(string key) => Entry(name).GetProperty("cases").EnumerateArray()
            .Where(each => each.GetProperty("judged").GetBoolean()).Select(each => each.GetProperty(key).GetDouble());
        Assert.That(Judged("expected"), Is.EqualTo(predicted).Within(1e-3));
        Assert.That(Judged("observed"), Is.EqualTo(predicted).Within(margin));
    }

    [Test]
    public void TheCornersRateFallsTowardsFourThirds()
    {
        double[] rates = [.. Read(tool.Result("lshape.csv")).Skip(1).Select(row => row["rate"])];
        Assert.That(rates, Has.Length.EqualTo(3).And.Ordered.Descending.And.All.InRange(4.0 / 3, 2));
        Assert.That(Entry("lshape").GetProperty("observed").GetDouble(), Is.EqualTo(rates[^1]).And.LessThan(1.7));
    }

    [TestCase("space-1d", "beta", "cells", 25)]
    [TestCase("sinc-decay", "beta", "n", 6)]
    [TestCase("sinc-time", "gamma", "t", 12)]
    [TestCase("space-2d", "beta", "cells", 6)]
    [TestCase("time-geometric", "gamma", "subintervals", 2)]
    [TestCase("time-uniform", "gamma", "subintervals", 2)]
    public void TheErrorsMatchIndependentValues(string name, string order, string parameter, int count)
    {
        Dictionary<string, double>[] reference = Read(Repository.Shared($"reference/{name}.csv"));
        Dictionary<string, double>[] computed = Read(tool.Result($"{name}.csv"));
        Assert.That(computed, Has.Length.EqualTo(count));
        foreach (Dictionary<string, double> row in computed)
        {
            foreach ((string column, double value) in
                reference.Single(each => each[order] == row[order] && each[parameter] == row[parameter]))
            {
                Assert.That(
                    row[column], Is.EqualTo(value).Within(2).Percent, $"{column} at {row[order]}, {row[parameter]}");
            }
        }
    }

    private static Dictionary<string, double>[] Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        return [.. lines[1..].Select(line => lines[0].Zip(line).Where(cell => cell.Second.Length > 0)
            .ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)))];
    }

    private JsonElement Entry(string name) => tool.Report.GetProperty("experiments").EnumerateArray()
        .Single(entry => entry.GetProperty("name").GetString() == name);
}
