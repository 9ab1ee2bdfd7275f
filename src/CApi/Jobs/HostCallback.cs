namespace FracNative.CApi;

/// <summary>The host's function has failed; the host knows why.</summary>
internal sealed class CallbackException() : Exception("a function that was given for a formula failed");

/// <summary>The header's <c>fracnative_callback</c>, with its context.</summary>
internal readonly unsafe struct HostCallback(nint callback, nint context)
{
    /// <summary>False if the function failed.</summary>
    public bool Call(long function, int count, ReadOnlySpan<double> arguments, long uniform, Span<double> values)
    {
        var call = (delegate* unmanaged<nint, long, long, double*, long, double*, int>)callback;
        fixed (double* input = arguments, output = values)
        {
            return callback != 0
                ? call(context, function, count, input, uniform, output) == 0
                : throw new InvalidInputException(null, "the problem has functions, so this job needs a callback");
        }
    }
}
