using System.Numerics;
using System.Runtime.InteropServices;

namespace FracNative.CApi;

internal enum ElementType
{
    Double,
    Complex,
    Int32,
}

/// <summary>The header's <c>fracnative_array</c>.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct CArray(void* data, long rows, int columns, ElementType type)
{
    private readonly void* data = data;
    private readonly long rows = rows;
    private readonly int columns = columns;
    private readonly ElementType type = type;

    /// <summary>In unmanaged memory, which the host can use without a copy. It may hold more than 2³¹ items.</summary>
    public static CArray Allocate(long rows, int columns, ElementType type)
    {
        int size = type switch { ElementType.Int32 => 4, ElementType.Double => 8, _ => 16 };
        return new(NativeMemory.Alloc((nuint)(rows * Math.Max(1, columns)), (nuint)size), rows, columns, type);
    }

    public Span<T> All<T>()
        where T : unmanaged => new(data, checked((int)(rows * Math.Max(1, columns))));

    public Span<T> Row<T>(long row)
        where T : unmanaged => new((T*)data + (row * columns), columns);

    public void Free() => NativeMemory.Free(data);

    /// <summary>A managed copy, of a type that the reader of keys takes.</summary>
    public Array Copy()
    {
        bool fits = rows >= 0 && columns >= 0 && (double)rows * Math.Max(1, columns) <= Array.MaxLength;
        return (fits && (data is not null || rows == 0) ? type : (ElementType?)null, columns) switch
        {
            (ElementType.Double, 0) => All<double>().ToArray(),
            (ElementType.Int32, 0) => All<int>().ToArray(),
            (ElementType.Complex, 0) => All<Complex>().ToArray(),
            (ElementType.Double, _) => Matrix<double>(),
            (ElementType.Int32, _) => Matrix<int>(),
            _ => throw new InvalidInputException(
                null, "an array needs its data, a known type and fewer than 2^31 items; a complex one has no columns"),
        };
    }

    private T[,] Matrix<T>()
        where T : unmanaged
    {
        var matrix = new T[rows, columns];
        fixed (T* first = matrix)
        {
            All<T>().CopyTo(new Span<T>(first, matrix.Length));
        }

        return matrix;
    }
}
