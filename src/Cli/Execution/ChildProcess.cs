using System.ComponentModel;
using System.Diagnostics;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Cli.Execution;

/// <summary>Runs this program again, so that a run has its own peak of memory and can be stopped.</summary>
internal static class ChildProcess
{
    /// <summary>Waits for the child, and keeps what it prints, such as PETSc's monitors.</summary>
    /// <param name="launcher">What starts its ranks, with their number; empty for one plain process.</param>
    /// <exception cref="Exception">The child has failed; its exit status chooses the type.</exception>
    public static void Run(string[] launcher, string[] arguments, TextWriter log, CancellationToken cancellation)
    {
        string[] command = [.. launcher, .. ThisProgram(), .. arguments];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string variable in start.Environment.Keys.Where(MpiLauncher.IdentifiesRank).ToList())
        {
            start.Environment.Remove(variable);
        }

        using Process child = Start(start);
        using (cancellation.Register(() => child.Kill(entireProcessTree: true)))
        {
            TextWriter shared = TextWriter.Synchronized(log);
            Task<string> errors = Task.Run(() => Copy(child.StandardError, shared), CancellationToken.None);
            Copy(child.StandardOutput, shared);
            child.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            if (child.ExitCode != 0)
            {
                throw Explain(child.ExitCode, errors.Result);
            }
        }
    }

    /// <summary>For the child. The parent holds its input open, so the parent's end shows even after a kill.</summary>
    public static void EndWithParent() => new Thread(() =>
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        ProcessExit.Now((int)ExitCode.Interrupted);
    })
    { IsBackground = true }.Start();

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new UsageException($"--launcher: {start.FileName} cannot be started "
                + $"({new Win32Exception(failure.NativeErrorCode).Message}); give one such as \"srun -n\"");
        }
    }

    // Returns the last lines, where a failure explains itself.
    private static string Copy(StreamReader printed, TextWriter log)
    {
        const int KeptLines = 60;
        Queue<string> last = [];
        while (printed.ReadLine() is { } line)
        {
            log.WriteLine(line);
            last.Enqueue(line);
            _ = last.Count > KeptLines ? last.Dequeue() : null;
        }

        return string.Join('\n', last);
    }

    private static Exception Explain(int status, string errors)
    {
        const int Killed = 128 + 9;
        const string Label = "error: ";
        string[] lines = errors.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        string? own = Array.Find(lines, line => line.StartsWith(Label, StringComparison.Ordinal));
        return own is not null ? MpiLauncher.Failure(status, own[Label.Length..]) : new SolverException(status == Killed
            ? "its process was killed, probably for lack of memory"
            : $"its process ended with status {status}. "
                + string.Join(' ', lines.Where(line => line[0] is not ('[' or '-')).Take(3)));
    }

    private static string[] ThisProgram()
    {
        string assembly = typeof(ChildProcess).Assembly.Location, host = Environment.ProcessPath!;
        string launcher = Path.ChangeExtension(assembly, OperatingSystem.IsWindows() ? ".exe" : null);
        return Path.GetFileNameWithoutExtension(host) == "dotnet" ? [host, assembly]
            : File.Exists(launcher) ? [launcher]
            : [host];
    }
}
