using System.Runtime.InteropServices;

namespace FracNative.Files;

/// <summary>A whole array as a setting's value, so that a million numbers need not be a million settings.</summary>
/// <param name="Values">One row after another.</param>
/// <param name="Width">The length of a row; null for an array of one dimension.</param>
internal sealed record NumberArray(double[] Values, int Rows, int? Width)
{
    /// <summary>The numbers, if there is one row or one column of them.</summary>
    public double[]? Vector => Width is null or 1 || Rows == 1 ? Values : null;

    public string Shape => Width is null ? $"an array of {Rows} numbers" : $"an array of shape ({Rows}, {Width})";

    public static NumberArray Of(double[] values) => new(values, values.Length, null);

    public static NumberArray Of<T>(T[,] table, Converter<T, double> convert)
        where T : unmanaged
    {
        ReadOnlySpan<T> entries = table.Length == 0 ? [] : MemoryMarshal.CreateSpan(ref table[0, 0], table.Length);
        double[] values = new double[entries.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = convert(entries[i]);
        }

        return new(values, table.GetLength(0), table.GetLength(1));
    }

    /// <summary>A number, or a row as an array.</summary>
    public object Item(int row) => Width is { } width ? Of(Values[(row * width)..((row + 1) * width)]) : Values[row];

    public bool Equals(NumberArray? other) =>
        Width == other?.Width && (Values == other?.Values || Values.AsSpan().SequenceEqual(other?.Values));

    public override int GetHashCode() => Values.Length;
}
