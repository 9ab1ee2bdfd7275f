using FracNative.Cli.Plots;

namespace FracNative.Cli.Experiments;

/// <summary>Errors along the parameter that an experiment refines.</summary>
internal sealed record Series(string Label, double[] X, double[] Errors)
{
    /// <summary>The colour of a reference that several curves share.</summary>
    public const int Grey = 7;

    /// <summary>The p in error ∝ x^−p between each point and the one before; NaN at the first.</summary>
    public double[] Rates => Slopes(Math.Log);

    /// <summary>The c in error ∝ exp(−c·abscissa(x)) between each point and the one before; NaN at the first.</summary>
    public double[] Slopes(Func<double, double> abscissa) =>
    [
        double.NaN,
        .. Enumerable.Range(1, X.Length - 1)
            .Select(i => Math.Log(Errors[i - 1] / Errors[i]) / (abscissa(X[i]) - abscissa(X[i - 1]))),
    ];

    public Check LastRate(double expected) => Check.OfRate(Label, expected, Rates[^1]);

    public Curve Curve(int colour) => new(Label, X, Errors) { Colour = colour };

    /// <summary>A dashed line ∝ x^−rate, a little below the last point.</summary>
    public Curve ReferenceSlope(double rate, int colour) =>
        Reference(FormattableString.Invariant($"slope {-rate:0.##}"), x => Math.Pow(x, -rate), colour);

    /// <summary>A dashed multiple of the shape, a little below the last point.</summary>
    public Curve Reference(string label, Func<double, double> shape, int colour) =>
        new(label, X, Array.ConvertAll(X, x => 0.8 * Errors[^1] * shape(x) / shape(X[^1])))
        {
            Style = CurveStyle.Dashed,
            Colour = colour,
        };
}
