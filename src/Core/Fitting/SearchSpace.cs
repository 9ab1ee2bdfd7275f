using FracNative.Methods.Duhamel;
using FracNative.Problems;

namespace FracNative.Fitting;

/// <summary>A free parameter and its bounds. Its coordinate is an order itself, or the logarithm of K.</summary>
/// <param name="Index">0 for γ, 1 for β, 2 for K.</param>
/// <param name="Min">The lower bound of its value.</param>
/// <param name="Max">The upper bound.</param>
internal sealed record FreeParameter(int Index, double Min, double Max)
{
    public string Name => SearchSpace.Names[Index];

    public bool IsScale => Index == 2;

    public double Low => Coordinate(Min);

    public double High => Coordinate(Max);

    // The optimiser's test for a small step is relative, so coordinates must stay away from zero.
    public double Coordinate(double value) => IsScale ? 1 + (Math.Log(value) - Math.Log(Min)) : value;

    public double Value(double coordinate) => coordinate <= Low ? Min
        : coordinate >= High ? Max
        : IsScale ? Math.Clamp(Math.Exp(Math.Log(Min) + (coordinate - 1)), Min, Max)
        : coordinate;

    public bool IsOnBound(double coordinate) =>
        Math.Min(coordinate - Low, High - coordinate) <= 1e-7 * Math.Min(1, High - Low);
}

/// <summary>The parameters that a fit varies, and the values of the others.</summary>
internal sealed class SearchSpace
{
    public static readonly string[] Names = ["gamma", "beta", "scale"];

    private readonly double[] own;
    private readonly Orders orders;

    public SearchSpace(Problem problem, ParameterRange bounds)
    {
        Validation.CheckEquation(problem);
        orders = Orders.Of(problem);
        Validation.Require(
            !problem.Steady || bounds.Gamma is null, "gamma", $"has no effect on a steady problem; do not fit it");
        own = [problem.Gamma, problem.Beta, problem.Scale];
        (double Min, double Max)?[] ranges = [bounds.Gamma, bounds.Beta, bounds.Scale];
        for (int i = 0; i < ranges.Length; i++)
        {
            if (ranges[i] is var (min, max))
            {
                Validation.Require(min < max, Names[i], $"the lower bound, {min}, must lie below the upper, {max}");
                Free.Add(new FreeParameter(i, min, max));
            }
        }

        if (Free.Count == 0)
        {
            throw new InvalidInputException(null, "there is nothing to fit; give bounds for at least one parameter");
        }
    }

    public List<FreeParameter> Free { get; } = [];

    /// <summary>The problem's own values, moved within the bounds.</summary>
    public double[] Guess => Clamp([.. Free.Select(parameter => parameter.Coordinate(own[parameter.Index]))]);

    /// <summary>Bounds for the chosen parameters that hold every likely value, and the problem's own.</summary>
    public static ParameterRange WideBounds(Problem problem, bool gamma, bool beta, bool scale)
    {
        const double LowestOrder = 0.05, ScaleFactor = 1e4;
        return new ParameterRange
        {
            Gamma = gamma ? (Math.Min(LowestOrder, problem.Gamma), 1) : null,
            Beta = beta ? (Math.Min(LowestOrder, problem.Beta), 1) : null,
            Scale = scale ? (problem.Scale / ScaleFactor, problem.Scale * ScaleFactor) : null,
        };
    }

    public double[] Clamp(double[] point) => [.. Free.Select((each, j) => Math.Clamp(point[j], each.Low, each.High))];

    public Orders OrdersAt(double[] point)
    {
        double[] values = [.. own];
        for (int j = 0; j < point.Length; j++)
        {
            values[Free[j].Index] = Free[j].Value(point[j]);
        }

        return orders with { Gamma = values[0], Beta = values[1], Scale = values[2] };
    }

    /// <summary>A coarse grid: a group per combination of orders, and in it a point per decade of K.</summary>
    public List<double[][]> Grid()
    {
        List<double[][]> groups = [[[]]];
        foreach (FreeParameter parameter in Free)
        {
            double width = parameter.High - parameter.Low;
            int count = parameter.IsScale ? (int)Math.Clamp(width / Math.Log(10) + 1, 3, 40) : 3;
            double[] levels = [.. Enumerable.Range(0, count).Select(i => parameter.Low + width * (i + 0.5) / count)];
            groups = parameter.IsScale
                ? groups.ConvertAll(group => Array.ConvertAll(levels, level => (double[])[.. group[0], level]))
                : [.. from each in groups from level in levels select (double[][])[[.. each[0], level]]];
        }

        return groups;
    }
}
