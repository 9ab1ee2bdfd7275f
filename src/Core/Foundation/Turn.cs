namespace FracNative.Foundation;

/// <summary>Holds a lock until it is disposed. The wait for it can be cancelled.</summary>
internal readonly struct Turn : IDisposable
{
    private const int PollMilliseconds = 20;

    private readonly Lock gate;

    public Turn(Lock gate, CancellationToken cancellation)
    {
        // A caller's function could otherwise start a second solve in the middle of the first.
        if (gate.IsHeldByCurrentThread)
        {
            throw new InvalidInputException(
                null, "a function cannot use the model or the operator that is calling it; make a second model");
        }

        while (!gate.TryEnter(PollMilliseconds))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        this.gate = gate;
    }

    public void Dispose() => gate.Exit();
}
