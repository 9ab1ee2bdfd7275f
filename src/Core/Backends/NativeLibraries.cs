using FracNative.Interop;

namespace FracNative.Backends;

/// <summary>The native libraries of this installation.</summary>
internal static class NativeLibraries
{
    /// <summary>Loads a library before its first use.</summary>
    /// <exception cref="MissingLibraryException">It is not there; the message says what to install.</exception>
    public static void Require(Shim shim)
    {
        try
        {
            shim.Load();
        }
        catch (ShimMissingException missing)
        {
            throw new MissingLibraryException(missing.Message, missing);
        }
    }
}
