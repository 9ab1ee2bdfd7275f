using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Space;

/// <summary>
/// Back ends solve with w·(A + sM), where the power of four w brings the largest entry near 1. That rounds nothing,
/// and keeps any units and any shift clear of overflow and of the libraries' absolute thresholds.
/// </summary>
internal sealed class PencilScale
{
    private readonly double stiffnessExponent;
    private readonly double massExponent;

    /// <summary>Collective over the ranks.</summary>
    public PencilScale(MatrixPencil pencil)
    {
        Span<double> largest =
            [Vectors.MaxAbsOrInfinity(pencil.Stiffness.Span), Vectors.MaxAbsOrInfinity(pencil.Mass.Span)];
        pencil.Layout.Communicator.Max(largest);
        if (!double.IsFinite(largest[0]) || !double.IsFinite(largest[1]))
        {
            throw new SolverException("The matrices hold a value that is not finite.");
        }

        stiffnessExponent = Math.Log2(largest[0]);
        massExponent = Math.Log2(largest[1]);
    }

    public static PencilArrays Arrays(MatrixPencil pencil) =>
        new(pencil.RowStarts, pencil.Columns, pencil.Stiffness, pencil.Mass);

    public FnWeights Weights(Complex shift)
    {
        if (!Complex.IsFinite(shift))
        {
            throw new SolverException("A shift is not finite.");
        }

        double size = Math.Max(Math.Abs(shift.Real), Math.Abs(shift.Imaginary));
        double exponent = Math.Max(stiffnessExponent, Math.Log2(size) + massExponent);
        double weight = Math.ScaleB(1.0, -2 * (int)Math.Clamp(Math.Floor(exponent / 2), -500, 530));
        return new() { Stiffness = weight, MassReal = weight * shift.Real, MassImaginary = weight * shift.Imaginary };
    }

    /// <summary>Multiplies in place, and tells whether all results are finite.</summary>
    public static bool TryMultiply(Span<double> values, double factor)
    {
        // Zero times a value is zero, unless the value is not finite.
        Vector128<double> zeros = default;
        Span<Vector128<double>> pairs = MemoryMarshal.Cast<double, Vector128<double>>(values);
        foreach (ref Vector128<double> pair in pairs)
        {
            pair *= factor;
            zeros += pair - pair;
        }

        bool finite = zeros == Vector128<double>.Zero;
        foreach (ref double value in values[(2 * pairs.Length)..])
        {
            value *= factor;
            finite &= double.IsFinite(value);
        }

        return finite;
    }
}
