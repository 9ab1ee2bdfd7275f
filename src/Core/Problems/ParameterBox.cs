using FracNative.Algebra;
using FracNative.Evolution;

namespace FracNative.Problems;

/// <summary>All orders between two corners.</summary>
internal sealed record ParameterBox(Orders Low, Orders High, double DefaultScale, bool Steady)
{
    public static ParameterBox Of(Problem problem, ParameterRange range)
    {
        var box = new ParameterBox(
            new Orders(
                range.TimeOrder?.Min ?? problem.TimeOrder,
                range.SpaceOrder?.Min ?? problem.SpaceOrder,
                range.Scale?.Min ?? problem.Scale),
            new Orders(
                range.TimeOrder?.Max ?? problem.TimeOrder,
                range.SpaceOrder?.Max ?? problem.SpaceOrder,
                range.Scale?.Max ?? problem.Scale),
            problem.Scale,
            problem.Steady);
        Validation.CheckOrders(box.Low.TimeOrder, box.Low.SpaceOrder, box.Low.Scale, box.Steady);
        Validation.CheckOrders(box.High.TimeOrder, box.High.SpaceOrder, box.High.Scale, box.Steady);
        box.RequireInside(box.Low);
        return box;
    }

    public void RequireInside(Orders orders)
    {
        if (!Steady)
        {
            RequireBetween("gamma", orders.TimeOrder, Low.TimeOrder, High.TimeOrder);
        }

        RequireBetween("beta", orders.SpaceOrder, Low.SpaceOrder, High.SpaceOrder);
        RequireBetween("scale", orders.Scale, Low.Scale, High.Scale);
    }

    /// <summary>A grid fine enough that the error varies little between its points, the hardest corner first.</summary>
    public List<Orders> Grid() =>
    [
        .. from timeOrder in Steady ? [Low.TimeOrder] : Falling(Low.TimeOrder, High.TimeOrder)
           from spaceOrder in Falling(Low.SpaceOrder, High.SpaceOrder)
           from scale in Vectors.LogSpaced(Low.Scale, High.Scale, 10)
           select new Orders(timeOrder, spaceOrder, scale),
    ];

    private static void RequireBetween(string key, double value, double low, double high) =>
        Validation.Require(value >= low && value <= high, key, $"{value} lies outside the range from {low} to {high}");

    private static double[] Falling(double low, double high)
    {
        const double LargestStep = 0.2;
        int steps = (int)Math.Ceiling((high - low) / LargestStep);
        return [.. Enumerable.Range(0, steps).Select(i => high - (high - low) * i / steps), low];
    }
}
