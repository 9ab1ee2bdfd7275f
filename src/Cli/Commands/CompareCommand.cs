using System.CommandLine;
using System.CommandLine.Parsing;
using FracNative.Cli.Execution;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Cli.Commands;

/// <summary>Runs every combination of some choices, each in a child process that runs this command again.</summary>
internal sealed class CompareCommand : Subcommand
{
    private const string Picture = "compare.png";
    private const double DefaultPatience = 60;

    private readonly CommandContext context;
    private readonly RunOptions run;

    private readonly Option<string[]> vary = new("--vary")
    {
        Description = "Try each value of a key, as in mesh.cells=16,32,64; repeatable",
        HelpName = "KEY=LIST",
    };

    private readonly Option<string[]> petsc = new("--petsc")
    {
        Description = "A set of options for the runs on PETSc; repeatable",
        HelpName = "OPTIONS",
    };

    private readonly Option<string> ranks =
        new("--ranks") { Description = "Numbers of MPI ranks, as in 1,2,4", HelpName = "LIST" };

    private readonly Option<string> launcher = new("--launcher")
    {
        Description = "What starts ranks, before their number, as in \"srun -n\" [default: the MPI's mpiexec -n]",
        HelpName = "COMMAND",
    };

    private readonly Option<string> patience = new("--patience")
    {
        Description = $"Estimate a run that would take longer than this [default: {DefaultPatience}]",
        HelpName = "SECONDS",
    };

    /// <summary>Marks a child, and tells it which run to make.</summary>
    private readonly Option<string> trial = new("--trial") { Hidden = true };

    public CompareCommand(CommandContext context)
        : base("compare", "Compare methods, back ends, sizes and ranks on a problem: time, memory and answers")
    {
        this.context = context;
        run = new RunOptions(this, context, listsThreads: true);
        Array.ForEach((Option[])[vary, petsc, ranks, launcher, patience, trial], Add);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "compare plate.toml",
        "compare cube.toml --method krylov --vary mesh.cells=16,32,64 --patience 600",
        "compare cube.toml --backend petsc --petsc '-pc_type gamg' --petsc '-pc_type hypre' --ranks 1,2,4",
    ];

    protected override ExitCode Run(ParseResult parsed)
    {
        string? request = parsed.GetValue(trial);
        if (context.RankCount > 1 && request is null)
        {
            throw new UsageException("compare starts its runs itself; start it without mpirun, and give --ranks");
        }

        // A child's log shows its progress, also where the parent is quiet.
        ProblemFile file = run.ReadProblem(parsed);
        context.Quiet = run.IsQuiet(parsed) && request is null;
        ComparisonCase[] cases = Cases(parsed, file, isChild: request is not null);
        double seconds = ReadPatience(parsed);
        if (request is not null)
        {
            if (context.IsFirstRank)
            {
                ChildProcess.EndWithParent();
            }

            file.RunForComparison(cases, request, () => ProcessExit.Now((int)ExitCode.Done), context.Cancellation);
            return ExitCode.Done;
        }

        string[]? given = parsed.GetValue(launcher) is { } text ? [.. CommandLineParser.SplitCommandLine(text)] : null;
        string[] start = given ?? (Array.Exists(cases, own => own.Ranks > 1) ? MpiLauncher.Command() : []);
        if (given is [])
        {
            throw new UsageException("--launcher needs a command, such as \"srun -n\"");
        }

        using ResultFolder folder = run.OpenResults(parsed, file, cases[0].Options, [Picture]);
        string[] arguments = [.. parsed.Tokens.Skip(1).Select(token => token.Value)];
        void RunChild(ComparisonCase own, string asked, TextWriter log) => ChildProcess.Run(
            given is not null || own.Ranks > 1 ? [.. start, $"{own.Ranks}"] : [],
            [Name, trial.Name, asked, .. arguments],
            log,
            context.Cancellation);
        Comparison comparison = file.Compare(cases, seconds, RunChild, folder, context.Cancellation);
        folder.Add(comparison);
        var summary = new ComparisonSummary(comparison, file);
        PictureFiles.Draw(folder, Picture, summary.ToPng, context);
        context.Commit(folder, summary.Print);
        return comparison.Converged ? ExitCode.Done : ExitCode.NotReached;
    }

    // Commas within brackets or quotes belong to a value, as in source=min(x,y),1 or times=[1,2],[1,3].
    private static List<string> Values(string key, string list)
    {
        if (list.Split(':') is [var from, _, _] && NumberText.TryParse(from, out _))
        {
            return [.. ParameterText.Values($"--vary {key}", list).Select(value => NumberText.Rounded(value, 14))];
        }

        (List<string> values, int depth, char quote) = ([""], 0, default);
        foreach (char next in list)
        {
            depth += quote != default ? 0 : next is '(' or '[' or '{' ? 1 : next is ')' or ']' or '}' ? -1 : 0;
            quote = quote == default && next is '"' or '\'' ? next : next == quote ? default : quote;
            if (next == ',' && depth == 0 && quote == default)
            {
                values.Add("");
            }
            else
            {
                values[^1] += next;
            }
        }

        return values.Exists(string.IsNullOrWhiteSpace)
            ? throw new UsageException($"--vary {key}: a value is missing in {TextFile.Quote(list)}")
            : [.. values.Select(value => value.Trim()).Distinct()];
    }

    private ComparisonCase[] Cases(ParseResult parsed, ProblemFile file, bool isChild)
    {
        OrderedDictionary<string, IReadOnlyList<string>> varied = [];
        foreach (string text in parsed.GetValue(vary) ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] key, string list]
                || !varied.TryAdd(key, Values(key, list)))
            {
                throw new UsageException(
                    $"--vary takes each key once, as in mesh.cells=16,32,64, not {TextFile.Quote(text)}");
            }
        }

        ComparisonCase[] cases =
        [
            .. from own in file.Alternatives(new()
               {
                   Vary = varied,
                   Petsc = parsed.GetValue(petsc) ?? [],
                   Threads = run.Threads(parsed),
                   Ranks = RunOptions.Counts(parsed, ranks, RunOptions.MostRanks, isList: true),
               })
               where run.Allows(parsed, own.Options)
               select own with
               {
                   Options = own.Options with { Progress = context.Progress, Ranks = isChild ? context.Ranks : null },
               },
        ];
        return parsed.GetValue(petsc) is [_, ..] && !Array.Exists(cases, own => own.Petsc is not null)
            ? throw new UsageException("--petsc is for the runs on PETSc, and there are none; leave out --backend")
            : cases.Length > 0 ? cases
            : throw new UsageException("--method or --backend leaves none of the values of --vary to run");
    }

    private double ReadPatience(ParseResult parsed) =>
        parsed.GetValue(patience) is not { } text ? DefaultPatience
        : NumberText.TryParse(text, out double seconds) && seconds > 0 ? seconds
        : throw new UsageException(
            $"--patience must be a positive number of seconds, not {TextFile.Quote(text)}");
}
