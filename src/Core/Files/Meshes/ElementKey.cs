using FracNative.Space;

namespace FracNative.Files;

/// <summary>An element as a key, whatever the order of its corners: the lowest eight of them.</summary>
internal readonly record struct ElementKey(Face Low, Face High)
{
    public static ElementKey Of(ReadOnlySpan<int> corners)
    {
        Span<int> sorted = corners.Length <= 8 ? stackalloc int[corners.Length] : new int[corners.Length];
        corners.CopyTo(sorted);
        sorted.Sort();
        int middle = Math.Min(4, sorted.Length);
        return new(Face.Of(sorted[..middle]), Face.Of(sorted[middle..Math.Min(8, sorted.Length)]));
    }
}
