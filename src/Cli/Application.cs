using System.CommandLine;
using System.CommandLine.Help;
using FracNative.Cli.Commands;
using FracNative.Cli.Execution;
using FracNative.Foundation;

namespace FracNative.Cli;

/// <summary>
/// Reads the command line, runs the command and turns every failure into a message and an exit status.
/// </summary>
internal static class Application
{
    public static ExitCode Run(string[] arguments, CommandContext context)
    {
        ExitCode status;
        string? message = null;
        try
        {
            status = Dispatch(arguments, context);
            context.Output.Flush();
        }
        catch (Exception failure)
            when (context.Cancellation.IsCancellationRequested || failure is OperationCanceledException)
        {
            context.ReportInterruption();
            status = ExitCode.Interrupted;
        }
        catch (Exception failure)
        {
            (status, message) = Failures.Describe(failure);
            if (status == ExitCode.Failed)
            {
                context.NoteCheckpoint();
            }
        }

        if (context.Agreement is not null && status == ExitCode.Interrupted)
        {
            RankAgreement.AwaitSignalHandler();
        }
        else if (context.Agreement is { } agreement)
        {
            return (ExitCode)agreement.Conclude((int)status, message, context.Error);
        }

        if (message is not null)
        {
            context.Error(message);
        }

        return status;
    }

    private static Subcommand[] Subcommands(CommandContext context) =>
    [
        new SolveCommand(context),
        new ReproduceCommand(context),
        new SweepCommand(context),
        new FitCommand(context),
        new CompareCommand(context),
        new PlanCommand(context),
        new MittagLefflerCommand(context),
        new DoctorCommand(context),
        new InitCommand(context),
        new SchemaCommand(context),
        new RebuildShimsCommand(context),
    ];

    private static ExitCode Dispatch(string[] arguments, CommandContext context)
    {
        var root = new RootCommand("Solves space-time fractional diffusion, ∂t^γ u + L^β u = f, by finite elements.");
        foreach (Subcommand command in Subcommands(context))
        {
            root.Add(command);
        }

        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);

        // A file whose name starts with @ is a file, not a list of arguments.
        var parser = new ParserConfiguration { ResponseFileTokenReplacer = null };
        ParseResult parsed = root.Parse(arguments.Length == 0 ? ["--help"] : arguments, parser);
        if (parsed.Errors.Count > 0)
        {
            throw new UsageException(UsageError.Describe(parsed));
        }

        var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = context.Output };
        var status = (ExitCode)parsed.Invoke(invocation);
        return arguments.Length == 0 ? ExitCode.BadInput : status;
    }
}
