using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace FracNative.Cli.Commands;

/// <summary>The usual help, followed by command lines to try.</summary>
internal sealed class HelpWithExamples(HelpAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int status = usual.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        TextWriter output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in (command as Subcommand)?.Examples
            ?? command.Subcommands.OfType<Subcommand>().SelectMany(each => each.Examples.Take(1)))
        {
            output.WriteLine($"  fracnative {example}");
        }

        return status;
    }
}
