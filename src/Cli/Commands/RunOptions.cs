using System.CommandLine;
using FracNative.Cli.Execution;
using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Cli.Commands;

/// <summary>The options that every command that solves has, and the steps that follow from them.</summary>
internal sealed class RunOptions
{
    public const int MostRanks = 1 << 24;

    public static readonly string[] Methods = ["krylov", "sinc"], Backends = ["suitesparse", "petsc"];

    private readonly bool listsThreads;
    private readonly Command command;
    private readonly CommandContext context;
    private readonly Argument<string>? problem;

    private readonly Option<string> output = new("--out") { HelpName = "DIR" };

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Change a key of the problem file, as in mesh.cells=512; repeatable",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string> method = new("--method") { Description = "The fast path, or contour quadrature" };
    private readonly Option<string> backend = new("--backend") { Description = "Direct or iterative linear solves" };
    private readonly Option<string> threads = new("--threads") { Description = "Threads to use", HelpName = "N" };
    private readonly Option<bool> quiet = new("--quiet") { Description = "Show no progress" };
    private readonly Option<bool> allowCommands =
        new("--allow-commands") { Description = "Let a .geo file run commands and save files" };

    /// <summary>Adds the options to a command and, if it takes a problem file, that argument.</summary>
    public RunOptions(Command command, CommandContext context, bool takesProblem = true, bool listsThreads = false)
    {
        (this.command, this.context, this.listsThreads) = (command, context, listsThreads);
        if (listsThreads)
        {
            (threads.Description, threads.HelpName) = ("Numbers of threads, as in 1,2,4", "LIST");
        }

        if (takesProblem)
        {
            problem = new Argument<string>("PROBLEM.toml") { Description = "The problem file" };
            command.Add(problem);
        }

        output.Description = $"The folder for the results [default: {(takesProblem ? "PROBLEM." : "")}{command.Name}]";
        method.AcceptOnlyFromAmong(Methods);
        backend.AcceptOnlyFromAmong(Backends);
        foreach (Option option in (Option[])[output, set, method, backend, threads, quiet, allowCommands])
        {
            command.Add(option);
        }
    }

    /// <summary>
    /// Every <c>--set</c>, then <c>--method</c> and <c>--backend</c> as the keys that they stand for.
    /// </summary>
    public IEnumerable<string> Overrides(ParseResult parsed)
    {
        List<string> overrides = [.. parsed.GetValue(set) ?? []];
        if (parsed.GetValue(method) is { } methodName)
        {
            overrides.Add($"solver.method=\"{methodName}\"");
        }

        if (parsed.GetValue(backend) is { } backendName)
        {
            overrides.Add($"solver.backend=\"{backendName}\"");
        }

        return overrides;
    }

    /// <summary>Whether <c>--method</c> and <c>--backend</c> leave a run with these options.</summary>
    public bool Allows(ParseResult parsed, SolverOptions options) =>
        (parsed.GetValue(method) is not { } name || name == Methods[(int)options.Method])
        && (parsed.GetValue(backend) ?? options.Backend!.Name) == options.Backend!.Name;

    public bool IsQuiet(ParseResult parsed) => parsed.GetValue(quiet);

    /// <summary>What <c>--threads</c> gives, if anything.</summary>
    public int[] Threads(ParseResult parsed) => Counts(parsed, threads, most: 4096, listsThreads);

    /// <summary>The whole number or, where it takes a list, the numbers of an option; none if it is absent.</summary>
    public static int[] Counts(ParseResult parsed, Option<string> option, int most, bool isList)
    {
        string? text = parsed.GetValue(option);
        return Array.ConvertAll(text is null ? [] : isList ? text.Split(',') : [text], item =>
            int.TryParse(item, out int count) && count >= 1 && count <= most ? count : throw new UsageException(
                $"{option.Name} must be a whole number from 1 to {most}{(isList ? ", or a list of such" : "")}, "
                + $"not {TextFile.Quote(text!)}"));
    }

    public string ProblemPath(ParseResult parsed) => parsed.GetRequiredValue(problem!);

    /// <summary>Reads the problem file with its overrides, without yet making the mesh.</summary>
    public ProblemFile ReadProblem(ParseResult parsed) => ProblemFile.Read(
        ProblemPath(parsed), Overrides(parsed), parsed.GetValue(allowCommands), "command line", context.Warn);

    /// <summary>Applies <c>--quiet</c>, and gives the solver its threads, progress display and ranks.</summary>
    public SolverOptions Configure(ParseResult parsed, SolverOptions options)
    {
        context.Quiet = IsQuiet(parsed);
        int count = Threads(parsed) is [int given]
            ? given
            : MpiLauncher.Threads(Environment.GetEnvironmentVariable, options.Threads);
        if (context.RankCount > 1 && problem is not null && !options.SharesWork)
        {
            context.Warn(
                "ranks_unused",
                $"krylov on suitesparse gains nothing from {context.RankCount} ranks; "
                + "use --backend petsc, or one process with --threads");
        }

        // A job of several ranks keeps the sparse form, also where the first works alone.
        return options with
        {
            Threads = count,
            Progress = context.Progress,
            Ranks = context.Ranks,
            Diagonalize = options.Diagonalize && context.RankCount == 1,
        };
    }

    /// <summary>Checks that the results and the command's own files can be written.</summary>
    public ResultFolder OpenResults(
        ParseResult parsed, ProblemFile? file, SolverOptions options, IEnumerable<string> ownFiles)
    {
        string path = parsed.GetValue(output) ?? (problem is null
            ? command.Name
            : $"{Path.GetFileNameWithoutExtension(ProblemPath(parsed))}.{command.Name}");
        var folder = ResultFolder.Open(path, command.Name, file, options, ownFiles, output.Name, context.Cancellation);
        context.Results = (folder, path);
        return folder;
    }
}
