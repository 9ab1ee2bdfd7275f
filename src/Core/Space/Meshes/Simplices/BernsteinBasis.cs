using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FracNative.Foundation;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Space;

/// <summary>Bernstein's polynomials of one degree on a simplex, with points as coefficients.</summary>
internal sealed class BernsteinBasis
{
    private static readonly ConcurrentDictionary<(int, int), BernsteinBasis> Known = new();

    private readonly double[] multinomials;

    private BernsteinBasis(int corners, int degree)
    {
        Corners = corners;
        Degree = degree;
        Indices = MultiIndices.Of(corners, degree);
        Lattice = Array.ConvertAll(Indices, index => Array.ConvertAll(index, entry => (double)entry / degree));
        multinomials = Array.ConvertAll(Indices, Multinomial);
    }

    public int Corners { get; }

    public int Degree { get; }

    /// <summary>The multi-index of each polynomial, in the order of <see cref="MultiIndices.Of"/>.</summary>
    public int[][] Indices { get; }

    /// <summary>The barycentric coordinates of the point that each coefficient belongs to.</summary>
    public double[][] Lattice { get; }

    /// <summary>Well-conditioned interpolation nodes, one per polynomial.</summary>
    public double[][] Nodes => field ??= Array.ConvertAll(Indices, SimplexNodes.At);

    /// <summary>The polynomials that vanish on the whole boundary.</summary>
    public int[] Inner => field ??= [.. Enumerable.Range(0, Indices.Length).Where(i => !Indices[i].Contains(0))];

    /// <summary>The nodes off the boundary, one per inner polynomial.</summary>
    public double[][] InnerNodes => field ??= Array.ConvertAll(Inner, i => SimplexNodes.At(Indices[i]));

    /// <summary>For each coordinate, the index that has 1 more there than each index of the degree below.</summary>
    public int[][] Raised => field ??= Array.ConvertAll(MultiIndices.Of(Corners, Degree - 1), lower =>
        Enumerable.Range(0, Corners).Select(a => Array.FindIndex(Indices, index => IsRaised(index, lower, a)))
            .ToArray());

    private Term[] Terms => field ??=
    [
        .. MultiIndices.Of(Corners, Degree - 1).Zip(Raised, (index, raised) =>
        {
            int Power(int a) => a * Degree + index.ElementAtOrDefault(a);
            int Place(int a) => 3 * raised.ElementAtOrDefault(a);
            return new Term(
                Degree * Multinomial(index), Power(0), Power(1), Power(2), Power(3), Place(0), Place(1), Place(2),
                    Place(3));
        }),
    ];

    private double[][] FromNodes => field ??= Inverse([.. Enumerable.Range(0, Indices.Length)], Nodes);

    private double[][] FromInnerNodes => field ??= Inverse(Inner, InnerNodes);

    public static BernsteinBasis Of(int corners, int degree) =>
        Known.GetOrAdd((corners, degree), key => new BernsteinBasis(key.Item1, key.Item2));

    /// <summary>The coefficients of the polynomial with these values at <see cref="Nodes"/>.</summary>
    public Point[] Interpolate(Point[] values) => Apply(FromNodes, values);

    /// <summary>The inner coefficients of the bubble polynomial with these values at the inner nodes.</summary>
    public Point[] InterpolateInner(Point[] values) => Apply(FromInnerNodes, values);

    /// <summary>A polynomial's value, and its derivative by each barycentric coordinate.</summary>
    public Point Evaluate(Point[] coefficients, ReadOnlySpan<double> barycentric, Span<Point> derivatives)
    {
        // λᵏ for four coordinates; those that the cell lacks have the exponent 0.
        Span<double> powers = stackalloc double[4 * Degree];
        for (int a = 0; a < 4; a++)
        {
            powers[a * Degree] = 1;
            for (int k = 1; k < Degree && a < barycentric.Length; k++)
            {
                powers[a * Degree + k] = barycentric[a] * powers[a * Degree + k - 1];
            }
        }

        // Each derivative is a polynomial of one degree less, whose coefficients are among the given ones.
        Vector128<double> d0 = default, d1 = default, d2 = default, d3 = default;
        double z0 = 0, z1 = 0, z2 = 0, z3 = 0;
        ReadOnlySpan<double> all = MemoryMarshal.Cast<Point, double>(coefficients.AsSpan(0, Indices.Length));
        ref double point = ref MemoryMarshal.GetReference(all), power = ref MemoryMarshal.GetReference(powers);
        foreach (ref readonly Term term in Terms.AsSpan())
        {
            double weight = term.Factor * Unsafe.Add(ref power, term.Power0) * Unsafe.Add(ref power, term.Power1)
                * (Unsafe.Add(ref power, term.Power2) * Unsafe.Add(ref power, term.Power3));
            Add(ref d0, ref z0, weight, ref Unsafe.Add(ref point, term.Point0));
            Add(ref d1, ref z1, weight, ref Unsafe.Add(ref point, term.Point1));
            Add(ref d2, ref z2, weight, ref Unsafe.Add(ref point, term.Point2));
            Add(ref d3, ref z3, weight, ref Unsafe.Add(ref point, term.Point3));
        }

        ReadOnlySpan<Point> found =
            [new(d0[0], d0[1], z0), new(d1[0], d1[1], z1), new(d2[0], d2[1], z2), new(d3[0], d3[1], z3)];
        found[..barycentric.Length].CopyTo(derivatives);

        // Euler's theorem gives a homogeneous polynomial from its derivatives.
        Point value = default;
        for (int a = 0; a < barycentric.Length; a++)
        {
            value += barycentric[a] / Degree * derivatives[a];
        }

        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ref Vector128<double> xy, ref double z, double weight, ref double point)
    {
        xy += weight * Vector128.LoadUnsafe(ref point);
        z += weight * Unsafe.Add(ref point, 2);
    }

    private static bool IsRaised(int[] index, int[] lower, int coordinate)
    {
        for (int a = 0; a < index.Length; a++)
        {
            if (index[a] != lower[a] + (a == coordinate ? 1 : 0))
            {
                return false;
            }
        }

        return true;
    }

    private static Point[] Apply(double[][] rows, Point[] values) => Array.ConvertAll(rows, row =>
    {
        Point sum = default;
        for (int i = 0; i < row.Length; i++)
        {
            sum += row[i] * values[i];
        }

        return sum;
    });

    private static double Multinomial(int[] index)
    {
        double product = 1;
        for (int i = 0, sum = 0; i < index.Length; i++)
        {
            for (int k = 1; k <= index[i]; k++)
            {
                product = product * ++sum / k;
            }
        }

        return product;
    }

    private double[][] Inverse(int[] polynomials, double[][] nodes) => Matrix<double>.Build
        .Dense(nodes.Length, nodes.Length, (node, i) => Value(polynomials[i], nodes[node])).Inverse().ToRowArrays();

    private double Value(int polynomial, double[] barycentric)
    {
        double value = multinomials[polynomial];
        for (int a = 0; a < Corners; a++)
        {
            value *= Math.Pow(barycentric[a], Indices[polynomial][a]);
        }

        return value;
    }

    // A polynomial of one degree less: where its powers are, and its coefficient for each derivative.
    private readonly record struct Term(
        double Factor, int Power0, int Power1, int Power2, int Power3, int Point0, int Point1, int Point2, int Point3);
}
