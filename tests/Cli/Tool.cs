using System.Globalization;
using System.Text.Json;
using FracNative.Cli;
using FracNative.Cli.Execution;

namespace FracNative.Tests.Cli;

/// <summary>What a run of the tool printed and returned.</summary>
internal sealed record Outcome(int Status, string Output, string Error)
{
    public void AssertDone() => Assert.That(Status, Is.Zero, Error);

    public void AssertRefused(params string[] words)
    {
        Assert.That(Status, Is.EqualTo(2), Error);
        Assert.That(Output, Is.Empty);
        foreach (string word in words)
        {
            Assert.That(Error, Does.Contain(word));
        }
    }
}

/// <summary>Runs the command-line tool in this process, on files in a scratch folder.</summary>
internal sealed class Tool : IDisposable
{
    public const string SmallProblem = """
        gamma = 0.5
        beta = 0.7
        initial = "x*(1-x)*y"
        times = [0.1, 1.0]
        [mesh]
        shape = "square"
        cells = 4
        [probes]
        centre = [0.5, 0.5]
        [output]
        formats = ["vtu", "csv"]
        """;

    public ScratchFolder Files { get; } = new();

    public string Results => Files.PathOf("out");

    public JsonElement Report => JsonDocument.Parse(File.ReadAllText(Result("report.json"))).RootElement;

    /// <summary>The names in the result folder, without the list of the program's own files.</summary>
    public string[] ResultNames =>
        [.. Directory.GetFileSystemEntries(Results).Select(path => Path.GetFileName(path))
            .Except([".fracnative-files"])];

    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        ExitCode status = Application.Run(arguments, new CommandContext(output, error, CancellationToken.None));
        return new Outcome((int)status, output.ToString(), error.ToString());
    }

    /// <summary>Cancels a run when it prints a phrase, and returns all that it printed.</summary>
    public static string Interrupt(string phrase, string[] arguments)
    {
        using var cancellation = new CancellationTokenSource();
        using var error = new Tripwire(phrase, cancellation);
        ExitCode status = Application.Run(arguments, new CommandContext(TextWriter.Null, error, cancellation.Token));
        Assert.That((int)status, Is.EqualTo(130), error.ToString());
        return error.ToString();
    }

    /// <summary>The command line that solves a problem, with each of the settings as a --set.</summary>
    public string[] SolveArguments(string problem, params string[] settings) =>
        ["solve", Files.Write("p.toml", problem), "--out", Results,
            .. settings.SelectMany(each => new[] { "--set", each })];

    public Outcome Solve(string problem, params string[] settings) => Run(SolveArguments(problem, settings));

    public string Result(string name) => Path.Combine(Results, name);

    /// <summary>The numbers of a CSV result, read without the product's own reader.</summary>
    public double[][] Rows(string name) => [.. File.ReadLines(Result(name)).Skip(1)
        .Select(line => line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];

    /// <summary>Every path under the result folder with its contents, to tell whether anything changed.</summary>
    public string[] Fingerprint() =>
        [.. Directory.GetFileSystemEntries(Results, "*", SearchOption.AllDirectories).Order()
        .Select(path => path + (File.Exists(path) ? Convert.ToBase64String(File.ReadAllBytes(path)) : ""))];

    public void Dispose() => Files.Dispose();

    private sealed class Tripwire(string phrase, CancellationTokenSource cancellation) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (value?.Contains(phrase) == true)
            {
                cancellation.Cancel();
            }
        }
    }
}

/// <summary>Gives each test a tool of its own.</summary>
internal abstract class ToolTests
{
    protected Tool Tool { get; private set; } = null!;

    [SetUp]
    public void CreateTool() => Tool = new Tool();

    [TearDown]
    public void DeleteFiles() => Tool.Dispose();
}
