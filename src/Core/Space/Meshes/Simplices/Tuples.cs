using System.Runtime.CompilerServices;

namespace FracNative.Space;

/// <summary>Lists of nodes or dofs, such as those of each cell, one after another in one array.</summary>
/// <param name="Width">The length of the longest.</param>
/// <param name="Starts">Where each starts, followed by the end; null if all have that length.</param>
internal readonly record struct Tuples(int[] Items, int Width, int[]? Starts = null)
{
    public int Count => Starts?.Length - 1 ?? Items.Length / Width;

    public ReadOnlySpan<int> this[int i]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Starts is null ? Items.AsSpan(i * Width, Width) : Items.AsSpan(Starts[i], Starts[i + 1] - Starts[i]);
    }

    public static Tuples Of(IEnumerable<int[]> lists)
    {
        (List<int> items, List<int> starts, int width) = ([], [0], 1);
        foreach (int[] list in lists)
        {
            items.AddRange(list);
            starts.Add(items.Count);
            width = Math.Max(width, list.Length);
        }

        return new([.. items], width, [.. starts]);
    }
}
