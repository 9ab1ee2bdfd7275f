using System.Diagnostics;
using System.Text.Json;

namespace FracNative.Bench;

/// <summary>Runs the programs to be compared, and prints ratios beside their targets.</summary>
internal sealed class Bench(string root)
{
    private const double RepeatSeconds = 12, LongSeconds = 25;
    private const int MinRepeats = 3, MaxRepeats = 15;

    // More ranks than cores still show their memory, if those that wait give way.
    private static readonly string[] Oversubscribed = ["--oversubscribe", "--mca", "mpi_yield_when_idle", "1"];

    private readonly Dictionary<string, Measurement[]> known = [];

    // Another build of the program, which then runs each job in turn with this one.
    private readonly string? release = Environment.GetEnvironmentVariable("FRACNATIVE_RELEASE");
    private readonly HashSet<string> built = [];

    public string Folder { get; } = Directory.CreateDirectory(Path.Combine(root, "artifacts", "bench")).FullName;

    public bool Missed { get; private set; }

    public string StandardJob => Source("standard.toml");

    private string Results => Path.Combine(Folder, "results");

    public static void Note(string text) => Console.WriteLine($"       {text}");

    public static string[] Set(params string[] settings) =>
        [.. settings.SelectMany(setting => new[] { "--set", setting })];

    public string Source(string name) => Path.Combine(root, "bench", name);

    public string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return Path.Combine(Folder, name);
    }

    public string Result(string name) => File.ReadAllText(Path.Combine(Results, name));

    public void AtMost(string what, double value, double over, string unit, double target) =>
        Print(what, value, over, unit, $"≤ {target:G3}", value / over <= target);

    public void AtLeast(string what, double value, double over, string unit, double target) =>
        Print(what, value, over, unit, $"≥ {target:G3}", value / over >= target);

    /// <summary>The standard job with some keys changed.</summary>
    public Measurement Solve(params string[] settings) => Tool(["solve", StandardJob, .. Set(settings)]);

    public Measurement Tool(string[] arguments, int ranks = 1)
    {
        string[] launcher = ranks == 1 ? [] :
        [
            "mpirun",
            "--allow-run-as-root",
            "--mca",
            "btl",
            "self,vader",
            "--mca",
            "oob_tcp_if_include",
            "lo",
            .. ranks > Environment.ProcessorCount ? Oversubscribed : [],
            "-n",
            $"{ranks}",
        ];
        string?[] programs = [release, Path.Combine(root, "artifacts", "bin", "fracnative")];
        string[][] commands = [.. programs.OfType<string>().Select(program =>
            (string[])[.. launcher, program, .. arguments, "--quiet", "--out", Results])];
        int before = known.Count;
        Measurement[] found = Time(commands, [], _ => Result("report.json"));
        if (found is [var old, var own] && known.Count > before)
        {
            Note($"over the release: time {own.Seconds:G3} / {old.Seconds:G3} s = {own.Seconds / old.Seconds:F2}, "
                + $"memory {own.Megabytes:F0} / {old.Megabytes:F0} MB = {own.Megabytes / old.Megabytes:F2}");
        }

        return found[^1];
    }

    /// <summary>A job of this build alone. One that fails or takes over a minute is missed, and gives null.</summary>
    public Measurement? Attempt(string what, string[] arguments)
    {
        string[] command =
            [Path.Combine(root, "artifacts", "bin", "fracnative"), .. arguments, "--quiet", "--out", Results];
        try
        {
            return Time([command], [], _ => Result("report.json"), TimeSpan.FromMinutes(1))[0];
        }
        catch (InvalidOperationException failure)
        {
            Missed = true;
            Console.WriteLine($"MISSED {what}: {failure.Message.TrimEnd()}");
            return null;
        }
    }

    /// <summary>A C baseline with BLAS on one thread or, if allowed and faster, on all.</summary>
    public Measurement Baseline(string name, int[] arguments, bool anyThreads = false)
    {
        string folder = Path.Combine(Folder, "baselines");
        Build(["cmake", "-S", Source("baselines"), "-B", folder, "-DCMAKE_BUILD_TYPE=Release"]);
        Build(["cmake", "--build", folder]);
        int[] threads = anyThreads ? [1, Environment.ProcessorCount] : [1];
        return threads
            .Select(count => Time(
                [Path.Combine(folder, name), .. arguments.Select(number => $"{number}")],
                [("OPENBLAS_NUM_THREADS", $"{count}"), ("OMP_THREAD_LIMIT", "1")],
                output => output))
            .MinBy(measurement => measurement.Seconds)!;
    }

    public Measurement Hello()
    {
        string folder = Path.Combine(Folder, "hello");
        Build(["dotnet", "publish", Source("Hello"), "-c", "Release", "-o", folder]);
        return Time([Path.Combine(folder, "Hello")], [], output => output);
    }

    public Measurement Python(string script, params int[] arguments) =>
        Python([Source($"scipy/{script}"), .. arguments.Select(number => $"{number}")], []);

    public Measurement Python(string[] arguments, (string, string)[] environment) =>
        Time([Environment.GetEnvironmentVariable("PYTHON") ?? "python3", .. arguments], environment, output => output);

    private static string Run(string[] command, (string Name, string Value)[] environment, TimeSpan? limit = null)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start)!;
        Task<string> reading = process.StandardOutput.ReadToEndAsync();
        if (!process.WaitForExit(limit ?? Timeout.InfiniteTimeSpan))
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            throw new InvalidOperationException($"stopped after {limit!.Value.TotalSeconds} s");
        }

        string output = reading.Result;
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{string.Join(' ', command)} exited {process.ExitCode}. {output}");
    }

    private void Build(string[] command)
    {
        if (built.Add(string.Join(' ', command)))
        {
            Run(command, []);
        }
    }

    private Measurement Time(string[] command, (string, string)[] environment, Func<string, string> report) =>
        Time([command], environment, report)[0];

    // The fastest of several runs of each command, since noise only ever adds time.
    private Measurement[] Time(
        string[][] commands, (string, string)[] environment, Func<string, string> report, TimeSpan? limit = null)
    {
        string key = $"{string.Join(' ', environment)} {string.Join(' ', commands[0])}";
        if (!known.TryGetValue(key, out Measurement[]? best))
        {
            best = new Measurement[commands.Length];
            var total = Stopwatch.StartNew();
            bool HasTime(int runs) => total.Elapsed.TotalSeconds + best[0].Seconds < RepeatSeconds
                || (runs < MinRepeats && best[0].Seconds < LongSeconds);
            for (int i = 0; i == 0 || (i < MaxRepeats && HasTime(i)); i++)
            {
                foreach ((int j, string[] command) in commands.Index())
                {
                    var clock = Stopwatch.StartNew();
                    string output = Run(command, environment, limit);
                    var run = new Measurement(clock.Elapsed.TotalSeconds, JsonElement.Parse(report(output)));
                    best[j] = best[j]?.Seconds < run.Seconds ? best[j] : run;
                }
            }
        }

        return known[key] = best;
    }

    private void Print(string what, double value, double over, string unit, string target, bool holds)
    {
        Missed |= !holds;
        Console.WriteLine(
            $"{(holds ? "holds " : "MISSED")} {what}: {value:G4} / {over:G4} {unit} = {value / over:G3} ({target})");
    }
}
