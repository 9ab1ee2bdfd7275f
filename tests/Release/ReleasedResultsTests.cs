using System.Globalization;
using System.Text.Json;
using FracNative.Tests.Cli;

namespace FracNative.Tests.Release;

/// <summary>Problem files and results of each release keep working. record.sh made the results.</summary>
internal sealed class ReleasedResultsTests : ToolTests
{
    private const string First = "d9f1de2";

    private static readonly string Folder = FolderOf(First);

    // These fields tell how an answer was found, so only their presence and type are promised.
    private static readonly string[] MayChange =
    [
        "seconds", "peak_memory_bytes", "factorizations", "solves", "iterations", "error_estimate", "worst_gamma",
        "worst_beta", "n", "b", "steps", "total_error_estimate",
    ];

    // An accuracy also leaves the space to the program, and with it the nodes where the extremes are sought.
    private static readonly string[] ChosenForAccuracy =
        ["unknowns", "degree", "tolerance", "l2_error", "h1_seminorm_error", "min", "max"];

    private static IEnumerable<TestCaseData> AllRuns =>
        from release in (string[])[First, "701ab32"]
        from words in Runs(release)
        select new TestCaseData(release, words[0]);

    [TestCaseSource(nameof(AllRuns))]
    public void AnExampleGivesTheSameAnswersInTheSameFields(string release, string name)
    {
        RepeatOf(release, name).AssertDone();
        string recorded = Path.Combine(FolderOf(release), "results", name);
        var report = JsonElement.Parse(File.ReadAllText(Path.Combine(recorded, "report.json")));
        bool hasAccuracy = report.TryGetProperty("accuracy", out JsonElement asked);

        // What is asked bounds a norm, not each number. A minimum and a rate are less well determined still.
        double tolerance = name is "fit" or "reproduce" ? 1e-5
            : 100 * (hasAccuracy ? asked : report.GetProperty("tolerance")).GetDouble();
        string[] free = hasAccuracy ? [.. MayChange, .. ChosenForAccuracy] : MayChange;
        AssertHasFields(Tool.Report, report, "report", tolerance, free);
        foreach (string table in Directory.GetFiles(recorded, "*.csv"))
        {
            AssertSameTable(Tool.Result(Path.GetFileName(table)), table, tolerance);
        }
    }

    [Test]
    public void ItsGridServesAsInitialData()
    {
        string grid = Recorded("folder", "solution_0001.vtu");
        Repeat("folder", "--set", $"initial={{file='{grid}',field='u'}}", "--set", "times=[0]").AssertDone();
        Assert.That(
            Cells(Tool.Result("solution.csv")).Skip(1).Select(row => Number(row[3])),
            Is.EqualTo(Cells(Recorded("folder", "solution.csv")).Skip(1).Select(row => Number(row[4]))).Within(1e-9));
    }

    [Test]
    public void ItsProbesServeAsMeasurements()
    {
        Tool.Run(
            "fit", Path.Combine(Folder, "fit.toml"), "--set", "mesh.cells=20", "--out", Tool.Results,
            "--data", Recorded("folder", "probes.csv")).AssertDone();
        double Fitted(string name) => Tool.Report.GetProperty("fit").GetProperty(name).GetProperty("value").GetDouble();
        Assert.That(Fitted("gamma"), Is.EqualTo(0.6).Within(1e-5));
        Assert.That(Fitted("beta"), Is.EqualTo(0.8).Within(1e-5));
    }

    [Test]
    public void ARerunReplacesTheFilesThatItListed()
    {
        CopyRecordedFolder();
        File.WriteAllText(Tool.Result("notes.txt"), "mine");
        Repeat("folder", "--set", "times=[1]", "--set", "output.formats=['vtu']").AssertDone();
        Assert.That(
            Tool.ResultNames,
            Is.EquivalentTo((string[])["report.json", "probes.csv", "solution.pvd", "solution_0000.vtu", "notes.txt"]));
        Assert.That(Tool.Rows("probes.csv"), Has.Length.EqualTo(1));
    }

    [Test]
    public void ARerunKeepsAListedFileThatWasEdited()
    {
        CopyRecordedFolder();
        File.WriteAllText(Tool.Result("probes.csv"), File.ReadAllText(Tool.Result("probes.csv")).Replace('1', '2'));
        string[] before = Tool.Fingerprint();
        Repeat("folder").AssertRefused("probes.csv");
        Assert.That(Tool.Fingerprint(), Is.EqualTo(before));
    }

    private static string FolderOf(string release) => Path.Combine(Repository.Root, "tests", "Release", release);

    private static IEnumerable<string[]> Runs(string release) =>
        File.ReadLines(Path.Combine(FolderOf(release), "runs.txt"))
            .Where(line => !line.StartsWith('#')).Select(line => line.Split(' '));

    private static string Recorded(string name, string file = "") => Path.Combine(Folder, "results", name, file);

    private static string[][] Cells(string path) => [.. File.ReadLines(path).Select(line => line.Split(','))];

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static void AssertHasFields(
        JsonElement now, JsonElement then, string path, double? tolerance, string[] free)
    {
        Assert.That(now.ValueKind, Is.EqualTo(then.ValueKind), path);
        switch (then.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (JsonProperty field in then.EnumerateObject())
                {
                    string place = $"{path}.{field.Name}";
                    Assert.That(now.TryGetProperty(field.Name, out JsonElement value), $"{place} is gone");
                    AssertHasFields(value, field.Value, place, free.Contains(field.Name) ? null : tolerance, free);
                }

                break;
            case JsonValueKind.Array when path != "report.warnings":
                Assert.That(now.GetArrayLength(), Is.EqualTo(then.GetArrayLength()), path);
                for (int i = 0; i < then.GetArrayLength(); i++)
                {
                    AssertHasFields(now[i], then[i], $"{path}[{i}]", tolerance, free);
                }

                break;
            case JsonValueKind.Number when tolerance is not null:
                double expected = then.GetDouble(), allowed = tolerance.Value * Math.Abs(expected) + 1e-12;
                Assert.That(now.GetDouble(), Is.EqualTo(expected).Within(allowed), path);
                break;
            case JsonValueKind.String:
                Assert.That(now.GetString(), Is.EqualTo(then.GetString()), path);
                break;
        }
    }

    private static void AssertSameTable(string nowPath, string thenPath, double tolerance)
    {
        static bool IsNumber(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out _);
        string[][] now = Cells(nowPath), then = Cells(thenPath);
        Assert.That(now.Select(row => row.Length), Is.EqualTo(then.Select(row => row.Length)), thenPath);
        for (int column = 0; column < then[0].Length; column++)
        {
            double size = then.Max(row => IsNumber(row[column]) ? Math.Abs(Number(row[column])) : 0);
            for (int row = 0; row < then.Length; row++)
            {
                (string actual, string expected) = (now[row][column], then[row][column]);
                string place = $"{thenPath}, line {row + 1}, {then[0][column]}";
                if (IsNumber(expected))
                {
                    Assert.That(Number(actual), Is.EqualTo(Number(expected)).Within(tolerance * size), place);
                }
                else
                {
                    Assert.That(actual, Is.EqualTo(expected), place);
                }
            }
        }
    }

    private Outcome Repeat(string name, params string[] options) => RepeatOf(First, name, options);

    private Outcome RepeatOf(string release, string name, params string[] options)
    {
        string[] words =
            [.. Runs(release).Single(run => run[0] == name).Select(word => word.Replace("@", FolderOf(release)))];
        return Tool.Run(
            [words[1], "--set", "solver.tolerance=1e-9", .. words[2..], "--quiet", "--out", Tool.Results, .. options]);
    }

    private void CopyRecordedFolder()
    {
        Directory.CreateDirectory(Tool.Results);
        foreach (string path in Directory.GetFiles(Recorded("folder")))
        {
            File.WriteAllBytes(Tool.Result(Path.GetFileName(path)), File.ReadAllBytes(path));
        }
    }
}
