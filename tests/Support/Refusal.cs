namespace FracNative.Tests;

internal static class Refusal
{
    /// <summary>The refusal that a call must end in.</summary>
    public static InvalidInputException Of(Action call) => Assert.Throws<InvalidInputException>(() => call())!;
}
