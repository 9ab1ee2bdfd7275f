using System.Text;
using FracNative.Cli;
using FracNative.Cli.Execution;
using FracNative.Foundation;
using FracNative.Interop;

Restart.IfNeeded();
MpiLauncher.IgnoreInteractiveStep();

// The runtime sends a terminal its keypad codes. mpirun gives each rank one, but copies the output into a log.
bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
if (!isTerminal)
{
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
if (OperatingSystem.IsWindows())
{
    Console.OutputEncoding = utf8;
}

var cancellation = new CancellationTokenSource();
var context = new CommandContext(
    new StreamWriter(Console.OpenStandardOutput(), utf8),
    TextWriter.Synchronized(new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true }),
    cancellation.Token)
{
    IsTerminal = isTerminal,
    Agreement = RankAgreement.OfLaunched((int)ExitCode.MissingLibrary),
};
using var signals = new Signals(context, cancellation);
return (int)Application.Run(args, context);
