using System.Diagnostics.CodeAnalysis;
using FracNative.Files;
using FracNative.Interop;

namespace FracNative.CApi;

/// <summary>What a job can be the target of: the library itself, a model or a result.</summary>
internal interface ITarget
{
    /// <summary>Fills the job's answer.</summary>
    /// <returns>What the job then stands for, if anything.</returns>
    ITarget? Run(string operation, Arguments arguments, Job job);
}

/// <summary>One operation, from its arguments to its answer, and then the owner of what it made.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The last release disposes what is not managed.")]
internal sealed class Job(HostCallback callback) : IProgress<SolverProgress>
{
    // It flows to the threads that work for the job, so that a function finds the callback of the job that asks.
    private static readonly AsyncLocal<Job?> Running = new();

    private readonly CancellationTokenSource cancellation = new();
    private readonly ManualResetEventSlim finished = new();
    private readonly Lock gate = new(), calls = new();
    private (Job? Owner, ITarget Target, string Operation, Arguments Arguments)? work;
    private volatile Status status = Status.Running;
    private volatile bool callbackFailed;
    private SolverProgress progress = new("Working", null);
    private Answer? progressAnswer;
    private ITarget? made;
    private int started;

    // The host's handle, the run itself, and each job that has this one as its target.
    private int uses = 2;

    public static Job Current => Running.Value ?? throw new InvalidOperationException("No job is running.");

    public CancellationToken Cancellation => cancellation.Token;

    public Answer Answer { get; private set; } = new();

    /// <summary>Set by an operation whose answer misses the tolerance.</summary>
    public bool Missed { get; set; }

    public static InvalidInputException NoTarget() =>
        new(null, "the target must be 0, or a job that has made a model or a result and is not freed");

    public static InvalidInputException Unknown(string operation, string known) =>
        new(null, $"this target has no operation '{operation}', only {known}");

    /// <param name="owner">The job that made the target; null for the <paramref name="library"/>.</param>
    public void Prepare(Job? owner, ITarget library, string operation, Arguments arguments) =>
        work = (owner, owner?.Borrow() ?? library, operation, arguments);

    public void Refuse(Exception failure)
    {
        started = 1;
        Finish(Explain(failure));
    }

    public Status Wait(double seconds)
    {
        bool isOurs = Interlocked.Exchange(ref started, 1) == 0;
        if (isOurs && (seconds < 0 || !JobThreads.TryRun(Run)))
        {
            Run();
        }
        else if (isOurs && seconds > 0)
        {
            JobThreads.Spin(() => finished.IsSet);
        }

        finished.Wait(seconds < 0 ? Timeout.Infinite : (int)Math.Min(1000 * seconds, int.MaxValue));
        return status;
    }

    public nint Text()
    {
        lock (gate)
        {
            if (status != Status.Running)
            {
                return Answer.Text();
            }

            progressAnswer?.Dispose();
            progressAnswer = new Answer();
            progressAnswer.Json.WriteString("stage", progress.Stage);
            progressAnswer.Json.WriteFinite("fraction", progress.Fraction);
            progressAnswer.Json.WriteFinite("t", progress.Time);
            return progressAnswer.Text();
        }
    }

    public CArray? ArrayAt(int index) =>
        status != Status.Running && (uint)index < Answer.Arrays.Count ? Answer.Arrays[index] : null;

    public void Report(SolverProgress value)
    {
        lock (gate)
        {
            progress = value;
        }
    }

    /// <summary>Evaluates one of the host's functions, which need not be safe on several threads.</summary>
    public void Call(long function, int count, ReadOnlySpan<double> arguments, long uniform, Span<double> values)
    {
        lock (calls)
        {
            Cancellation.ThrowIfCancellationRequested();
            if (count > 0 && !callback.Call(function, count, arguments, uniform, values))
            {
                // The cancellation ends the job even where a stage would go on after a failure.
                callbackFailed = true;
                Cancel();
                throw new CallbackException();
            }
        }
    }

    public void Cancel() => cancellation.Cancel();

    public void Free()
    {
        // What a finished job made may still hold its token.
        if (status == Status.Running)
        {
            Cancel();
        }

        if (Interlocked.Exchange(ref started, 1) == 0)
        {
            Finish(Status.Cancelled);
        }

        Release();
    }

    private void Run()
    {
        (Job? outer, Running.Value) = (Running.Value, this);
        Status outcome;
        try
        {
            (Job? owner, ITarget target, string operation, Arguments arguments) = work!.Value;
            using var stay = Guest.Enter(usesBlas: owner is not null);
            made = target.Run(operation, arguments, this);
            outcome = callbackFailed ? throw new CallbackException() : Missed ? Status.NotReached : Status.Done;
        }
        catch (Exception failure)
        {
            outcome = Explain(callbackFailed ? new CallbackException() : failure);

            // The host may not free an interrupted job until its next call.
            Guest.TidySoon();
        }

        Running.Value = outer;
        Finish(outcome);
    }

    private void Finish(Status outcome)
    {
        Job? owner = work?.Owner;
        work = null;
        owner?.Release();
        status = outcome;
        finished.Set();
        Release();
    }

    private Status Explain(Exception failure)
    {
        while (failure is AggregateException or TypeInitializationException && failure.InnerException is { } inner)
        {
            failure = inner;
        }

        (Status outcome, string message) = failure switch
        {
            CallbackException => (Status.CallbackFailed, failure.Message),
            OperationCanceledException => (Status.Cancelled, "the job was cancelled"),
            InvalidInputException => (Status.BadInput, failure.Message),
            MissingLibraryException or DllNotFoundException => (Status.MissingLibrary, failure.Message),
            SolverException => (Status.Failed, failure.Message),
            OutOfMemoryException => (Status.Failed, "out of memory; use a coarser mesh, or the back end petsc"),
            IOException or UnauthorizedAccessException => (Status.Failed, $"cannot write: {failure.Message}"),
            _ => (Status.Failed, $"internal fault; please report it. {failure}"),
        };
        Answer.Dispose();
        Answer = new Answer();
        Answer.Json.WriteString("message", message);
        Answer.Json.WriteString("key", (failure as InvalidInputException)?.Key);
        if (failure.GetBaseException() is ShimMissingException missing)
        {
            Answer.Json.WriteString("library", missing.Library);
            Answer.Json.WriteString("reason", missing.Reason);
        }

        return outcome;
    }

    private ITarget Borrow()
    {
        lock (gate)
        {
            ITarget target = (uses > 0 && status is Status.Done or Status.NotReached ? made : null) ?? throw NoTarget();
            uses++;
            return target;
        }
    }

    private void Release()
    {
        lock (gate)
        {
            if (--uses > 0)
            {
                return;
            }
        }

        (made as IDisposable)?.Dispose();
        made = null;
        Answer.Dispose();
        progressAnswer?.Dispose();
        Guest.TidySoon();
    }
}
