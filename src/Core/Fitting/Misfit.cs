using FracNative.Methods.Duhamel;
using FracNative.Numerics;

namespace FracNative.Fitting;

/// <summary>
/// The residuals rᵢ(p) = (yᵢ − u(xᵢ, tᵢ; p)) / unit and their derivatives. The unit is the size of the data, so
/// nothing that follows depends on its magnitude.
/// </summary>
internal sealed class Misfit
{
    /// <summary>The residual at a time that the solution does not reach. It outweighs all others.</summary>
    public const double Unreached = 1e30;

    private readonly ReducedModel model;
    private readonly CancellationToken cancellation;
    private readonly Probe[] probes;
    private readonly (int Point, int Time)[] places;
    private readonly double[] measured;

    /// <summary>The model must have been built for <paramref name="times"/>, which are the data's, rising.</summary>
    public Misfit(
        ReducedModel model,
        double[] times,
        IReadOnlyList<Measurement> data,
        SearchSpace space,
        CancellationToken cancellation)
    {
        this.model = model;
        this.cancellation = cancellation;
        Space = space;
        Measurement[] distinct = [.. data.DistinctBy(each => each.Place)];
        probes = Array.ConvertAll(distinct, each => each.Probe);
        var indices = distinct.Index().ToDictionary(each => each.Item.Place, each => each.Index);
        places = [.. data.Select(each =>
            (indices[each.Place], times.Length == 0 ? 0 : Array.BinarySearch(times, each.Time)))];
        measured = [.. data.Select(each => each.Value)];

        // Data far below the model, such as zeros, must not make the squares overflow.
        double size = Vectors.MaxAbs(measured);
        double modelSize = Vectors.MaxAbs(Array.FindAll(Predict(space.Guess), value => !IsUnreached(value)));
        Unit = size > 1e-30 * modelSize ? size : modelSize > 0 ? modelSize : 1;
        DataNorm = Vectors.Norm(Array.ConvertAll(measured, value => value / Unit));
    }

    public SearchSpace Space { get; }

    public double Unit { get; }

    /// <summary>‖y‖ / unit.</summary>
    public double DataNorm { get; }

    public int Count => measured.Length;

    /// <inheritdoc cref="ReducedModel.ProbeNoise"/>
    public double Noise => model.ProbeNoise;

    /// <summary>Called before each evaluation of the model.</summary>
    public Action? Evaluating { get; set; }

    public double[] Residuals(double[] point)
    {
        double[] residuals = Predict(point);
        for (int i = 0; i < residuals.Length; i++)
        {
            residuals[i] = IsUnreached(residuals[i]) ? Unreached : measured[i] / Unit - residuals[i] / Unit;
        }

        return residuals;
    }

    /// <summary>∂r/∂pⱼ by a difference that stays within the bounds: forward if r is given, else central.</summary>
    public double[] Derivative(double[] point, int j, double[]? residuals = null)
    {
        FreeParameter parameter = Space.Free[j];
        double least = residuals is null ? Math.Max(1e-5, Math.Cbrt(Noise) / 2) : Math.Max(1e-7, Math.Sqrt(Noise));
        double step = Math.Min(least, (parameter.High - parameter.Low) / 2);
        double[] from = [.. point], to = [.. point];
        if (residuals is null)
        {
            (from[j], to[j]) = (Math.Max(point[j] - step, parameter.Low), Math.Min(point[j] + step, parameter.High));
        }
        else
        {
            to[j] += point[j] + step <= parameter.High ? step : -step;
        }

        double[] before = residuals ?? Residuals(from), slopes = Residuals(to);
        for (int i = 0; i < slopes.Length; i++)
        {
            bool known = to[j] != from[j] && slopes[i] != Unreached && before[i] != Unreached;
            slopes[i] = !known ? 0 : (slopes[i] - before[i]) / (to[j] - from[j]);
        }

        return slopes;
    }

    private bool IsUnreached(double value) => Noise > 0 && double.IsNaN(value);

    private double[] Predict(double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        Evaluating?.Invoke();
        Orders orders = Space.OrdersAt(point);
        double[][] values = model.Probe(orders.Gamma, orders.Beta, orders.Scale, probes);
        return Array.ConvertAll(places, place => values[place.Point][place.Time]);
    }
}
