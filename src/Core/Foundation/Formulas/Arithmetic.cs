using System.Runtime.CompilerServices;

namespace FracNative.Foundation;

/// <summary>The meaning of each operation. A NaN always spreads, except from the branch that an if skips.</summary>
internal static class Arithmetic
{
    public static double Apply(Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Negate => -a,
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : Math.Pow(a, b),
        Operation.Less => Truth(a < b, a, b),
        Operation.LessOrEqual => Truth(a <= b, a, b),
        Operation.Equal => Truth(a == b, a, b),
        Operation.NotEqual => Truth(a != b, a, b),
        Operation.If => double.IsNaN(a) ? a : a != 0 ? b : c,
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),

        // Most of a narrow peak underflows, for which the C library takes a slow path.
        Operation.Exp => a < -746 ? 0 : Math.Exp(a),
        Operation.ExpMinusOne => Elementary.ExpMinusOne(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Erf => Erf(a),
        Operation.Gamma => Gamma(a),
        Operation.MittagLeffler =>
            a is > 0 and <= 2 && b is > 0 and < double.PositiveInfinity ? MittagLeffler.Evaluate(a, b, c) : double.NaN,
        Operation.Floor => Math.Floor(a),
        Operation.Asinh => Math.Asinh(a),
        Operation.Acosh => Math.Acosh(a),
        Operation.Atanh => Math.Atanh(a),
        Operation.LogOnePlus => Elementary.LogOnePlus(a),
        Operation.Log2 => Math.Log2(a),
        Operation.Log10 => Math.Log10(a),
        Operation.Erfc => Erfc(a),
        Operation.BesselJ => Bessel.J(a, b),
        Operation.BesselY => Bessel.Y(a, b),
        Operation.BesselI => Bessel.I(a, b),
        Operation.BesselK => Bessel.K(a, b),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    public static bool IsComparison(Operation operation) => operation is >= Operation.Less and <= Operation.NotEqual;

    private static double Truth(bool holds, double a, double b) =>
        double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;

    // The special functions are not inlined, so that only formulas that use them load Math.NET.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Erf(double x) => MathNet.Numerics.SpecialFunctions.Erf(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Erfc(double x) => MathNet.Numerics.SpecialFunctions.Erfc(x);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double Gamma(double x) =>
        x <= 0 && x == Math.Floor(x) ? double.NaN : MathNet.Numerics.SpecialFunctions.Gamma(x);
}
