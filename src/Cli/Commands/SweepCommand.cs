using System.CommandLine;
using System.Globalization;
using FracNative.Cli.Display;
using FracNative.Cli.Execution;
using FracNative.Cli.Plots;
using FracNative.Formats;

namespace FracNative.Cli.Commands;

/// <summary>The probes over a grid of orders and other parameters.</summary>
internal sealed class SweepCommand : ProbeCommand
{
    private readonly Option<string> gamma = OrderOption("gamma");
    private readonly Option<string> beta = OrderOption("beta");

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "The values of the scale, the decay or a name under [constants]; repeatable",
        HelpName = "NAME=VALUES",
    };

    public SweepCommand(CommandContext context)
        : base("sweep", "Record the probes over a grid of orders and other parameters", context)
    {
        Options.Insert(0, gamma);
        Options.Insert(1, beta);
        Options.Insert(2, vary);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "sweep plate.toml --gamma 0.3,0.5 --beta 0.1:0.9:9",
        "sweep plate.toml --beta 0.5,1 --set scale=0.2",
        "sweep plate.toml --gamma 0.5,1 --vary scale=0.1,1 --vary k=1:2:5",
    ];

    protected override ExitCode Run(ParseResult parsed)
    {
        ProblemFile file = ReadProblem(parsed);
        OrderedDictionary<string, IReadOnlyList<double>> values = ReadValues(parsed, file);
        SolverOptions options = RunOptions.Configure(parsed, file.Options);
        return RunJob(parsed, file, options, folder =>
        {
            Sweep sweep = file.Sweep(values, options, Context.Cancellation);
            Context.Warn(sweep.CodedWarnings);
            folder.Add(sweep);
            IReadOnlyList<SweepPoint> points = sweep.Points;
            int stopped = points.Count(point => point.StoppedAt is not null);
            var verdict = new Verdict(sweep.Statistics, sweep.Converged, points.Max(point => point.TotalErrorEstimate))
            {
                ErrorEstimate = points.Max(point => point.ErrorEstimate),
                EarlyEnd = stopped == 0
                    ? null
                    : $"{stopped} of {points.Count} points STOPPED before the last time; the warnings say why.",
            };
            return new(sweep.Converged, verdict, () => SweepPicture.ToPng(sweep), output => Print(output, sweep));
        });
    }

    private static Option<string> OrderOption(string name) => new($"--{name}")
    {
        Description = $"The values of {name}: a list, or from:to:count [default: the problem's]",
        HelpName = "VALUES",
    };

    private static void Print(TextWriter output, Sweep sweep)
    {
        const int MostProbesShown = 4;
        IReadOnlyList<SweepPoint> points = sweep.Points;
        var table = new TextTable(points.Count) { MostRows = 20 };
        if (!double.IsNaN(sweep.Gammas[0]))
        {
            table.Add("gamma", row => points[row].Gamma);
        }

        table.Add("beta", row => points[row].Beta);
        foreach (string name in sweep.Varied)
        {
            table.Add(name, row => points[row].Parameters[name]);
        }

        table.Add("t", _ => double.IsNaN(sweep.Times[0]) ? "steady" : NumberText.Rounded(sweep.Times[^1]));
        foreach ((int i, Probe probe) in sweep.Probes.Take(MostProbesShown).Index())
        {
            table.Add(probe.Name, row => Cell(points[row].Values(i)[^1], "g6"));
            if (points.Any(point => point.ProbeErrors.ContainsKey(probe.Name)))
            {
                table.Add("±", row => Error(
                    points[row], points[row].ProbeErrors.GetValueOrDefault(probe.Name) is [.., var last]
                        ? last
                        : null));
            }
        }

        if (sweep.Statistics.Accuracy is null)
        {
            table.Add("error estimate", row => Error(points[row], points[row].ErrorEstimate));
        }

        if (points.Any(point => point.TotalErrorEstimate is not null))
        {
            table.Add("total error", row => Error(points[row], points[row].TotalErrorEstimate));
        }

        table.Add("", row => points[row].StoppedAt is { } end ? $"stopped at t = {NumberText.Rounded(end)}" : "");
        table.Print(output);
        output.WriteLine();
    }

    private static string Error(SweepPoint point, double? error) =>
        Cell(point.StoppedAt is null ? error : null, "0.0e+00");

    private static string Cell(double? value, string format) =>
        value is null or double.NaN ? "-" : value.Value.ToString(format, CultureInfo.InvariantCulture);

    private OrderedDictionary<string, IReadOnlyList<double>> ReadValues(ParseResult parsed, ProblemFile file)
    {
        OrderedDictionary<string, IReadOnlyList<double>> values = [];
        foreach (Option<string> order in (Option<string>[])[gamma, beta])
        {
            if (parsed.GetValue(order) is { } text)
            {
                values[order.Name[2..]] = ParameterText.Values(order.Name, text);
            }
        }

        foreach (string text in parsed.GetValue(vary) ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [string word, string list]
                || ParameterText.Name(file, word) is not { } name)
            {
                throw new UsageException(
                    $"--vary takes NAME=VALUES for {ParameterText.Choices(file)}, not {TextFile.Quote(text)}");
            }

            if (!values.TryAdd(name, ParameterText.Values($"--vary {name}", list)))
            {
                throw new UsageException($"--vary: the values of {name} are given twice; join them in one list");
            }
        }

        return values;
    }
}
