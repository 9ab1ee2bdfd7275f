using System.CommandLine;
using FracNative.Cli.Display;
using FracNative.Cli.Execution;
using FracNative.Formats;
using FracNative.Foundation;
using static System.FormattableString;

namespace FracNative.Cli.Commands;

/// <summary>Says what a solve would need, without running it.</summary>
internal sealed class PlanCommand : Subcommand
{
    private readonly CommandContext context;
    private readonly RunOptions run;

    private readonly Option<string> ranks =
        new("--ranks") { Description = "The MPI ranks that the job will have [default: 1]", HelpName = "N" };

    private readonly Option<string> memory = new("--memory")
    {
        Description = "The memory of each rank, as in 4G [default: a share of what is free here]",
        HelpName = "SIZE",
    };

    public PlanCommand(CommandContext context)
        : base("plan", "Say what solve would need, without running it: unknowns, memory and time")
    {
        this.context = context;
        run = new RunOptions(this, context);
        Add(ranks);
        Add(memory);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "plan part.toml --ranks 64 --memory 4G",
        "plan cube.toml --set mesh.cells=200",
    ];

    protected override ExitCode Run(ParseResult parsed)
    {
        if (context.RankCount > 1)
        {
            throw new UsageException("plan needs one process; start it without mpirun, and give --ranks");
        }

        int count = RunOptions.Counts(parsed, ranks, RunOptions.MostRanks, isList: false) is [int given] ? given : 1;
        double? bytes = parsed.GetValue(memory) is { } text ? ReadBytes(text) : null;
        ProblemFile file = run.ReadProblem(parsed);
        SolverOptions options = run.Configure(parsed, file.Options);
        options = run.Threads(parsed) is [] ? options with { Threads = Math.Max(1, options.Threads / count) } : options;
        using ResultFolder folder = run.OpenResults(parsed, file, options, []);
        IReadOnlyList<PlannedRun> runs = file.Plan(options, count, bytes, context.Cancellation);
        folder.Add(runs);
        context.Commit(folder, output => Print(output, runs, count, bytes is null));
        return ExitCode.Done;
    }

    // As Slurm reads it: powers of 1024, and megabytes without a unit.
    private static double ReadBytes(string text)
    {
        string number = text.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int unit = number.Length == 0 ? -1 : "KMGT".IndexOf(number[^1], StringComparison.Ordinal);
        return NumberText.TryParse(unit < 0 ? number : number[..^1].Trim(), out double size) && size is > 0 and < 1e15
            ? size * Math.Pow(1024, unit < 0 ? 2 : unit + 1)
            : throw new UsageException($"--memory must be a size such as 4G or 1500M, not {TextFile.Quote(text)}");
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{NumberText.Rounded(seconds, 2)} s",
        < 6000 => Invariant($"{seconds / 60:F0} min"),
        _ => Invariant($"{seconds / 3600:0.#} h"),
    };

    private static void Print(TextWriter output, IReadOnlyList<PlannedRun> runs, int ranks, bool isForThisMachine)
    {
        string AtLeast(int row) => runs[row].LowerBoundReason is null ? "" : ">";
        var table = new TextTable(runs.Count);
        table.Add("method", row => runs[row].Statistics.MethodName, alignLeft: true);
        table.Add("back end", row => runs[row].Statistics.BackendName, alignLeft: true);
        table.Add("ranks", row => $"{runs[row].Ranks}");
        table.Add("unknowns", row =>
            $"{(runs[row].UnknownsAreLowerBound ? ">" : "")}{runs[row].Statistics.UnknownCount}");
        table.Add("memory a rank", row => AtLeast(row) + MemoryBudget.Size(runs[row].PeakMemory));
        table.Add("of", row => MemoryBudget.Size(runs[row].Memory));
        table.Add("time", row => AtLeast(row) + Duration(runs[row].Seconds));
        table.Add("fits", row => !runs[row].Fits ? "no" : AtLeast(row) == "" ? "yes" : "so far", alignLeft: true);
        table.Print(output);
        output.WriteLine();
        if (runs[0].LowerBoundReason is { } reason)
        {
            output.WriteLine($"Each figure with > is only a lower bound: {reason}.");
        }

        foreach (PlannedRun own in runs)
        {
            string name = $"{own.Statistics.MethodName} on {own.Statistics.BackendName}";
            if (own.Ranks < ranks)
            {
                output.WriteLine($"{name} gains nothing from ranks, so one would work alone.");
            }

            if (own is { Fits: false, FewestRanks: { } fewest })
            {
                output.WriteLine($"{name} would fit on {fewest} ranks that each have {MemoryBudget.Size(own.Memory)}.");
            }
        }

        output.WriteLine("The times are for a core to each rank and thread." + (isForThisMachine
            ? " The ranks share what is free on this machine; --memory gives that of a rank elsewhere."
            : ""));
    }
}
