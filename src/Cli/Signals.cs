using System.Runtime.InteropServices;
using FracNative.Cli.Execution;
using FracNative.Interop;

namespace FracNative.Cli;

/// <summary>Ends the process on a signal or at its time limit, even in the middle of a long native call.</summary>
internal sealed class Signals : IDisposable
{
    private const int FileSizeLimit = 25;

    /// <summary>Lets a step that heeds the cancellation remove its temporary files.</summary>
    private const int MillisecondsToTidyUp = 250;

    /// <summary>The launcher kills all ranks once one has ended, and the first waits for all to save.</summary>
    private const int MillisecondsForTheFirstRank = 3000 + CommandContext.MillisecondsForOtherParts;

    private readonly List<PosixSignalRegistration> registrations = [];

    public Signals(CommandContext context, CancellationTokenSource cancellation)
    {
        context.Stop = Stop;
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        if (!OperatingSystem.IsWindows())
        {
            signals = [.. signals, (PosixSignal)Libc.UserSignal];

            // The write then fails as on a full disk, instead of killing the process. A registration would be served
            // later, on another thread, perhaps after its disposal.
            _ = Libc.signal(FileSizeLimit, Libc.IgnoreSignal);
        }

        foreach (PosixSignal signal in signals)
        {
            registrations.Add(PosixSignalRegistration.Create(signal, received =>
            {
                received.Cancel = true;
                Stop();
            }));
        }

        void Stop()
        {
            lock (registrations)
            {
                // When this returns, the run has saved its state, and the result folder is as it was or all new.
                cancellation.Cancel();
                if (!context.ResultsAreInPlace)
                {
                    context.ReportInterruption();
                    Thread.Sleep(context.IsFirstRank ? MillisecondsToTidyUp : MillisecondsForTheFirstRank);
                    ProcessExit.Now((int)ExitCode.Interrupted);
                }
            }
        }
    }

    public void Dispose() => registrations.ForEach(registration => registration.Dispose());
}
