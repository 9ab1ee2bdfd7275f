using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>All orders between two corners.</summary>
internal sealed record ParameterBox(Orders Low, Orders High, bool Steady)
{
    /// <summary>False when steady, and for a sum of derivatives.</summary>
    public bool HasGamma => !Steady && Low.Sum is null;

    /// <summary>Further orders that the model has to serve.</summary>
    public IReadOnlyList<Orders> Others { get; init; } = [];

    public static ParameterBox Of(Problem problem, ParameterRange range)
    {
        Validation.RequireThat(
            range.Gamma is null || problem.Derivative.Count == 0,
            "derivative",
            "stands in place of gamma, so there is no gamma to vary. To fit the order of a term, make it a constant");
        var own = Orders.Of(problem);
        var box = new ParameterBox(
            own with
            {
                Gamma = range.Gamma?.Min ?? own.Gamma,
                Beta = range.Beta?.Min ?? own.Beta,
                Scale = range.Scale?.Min ?? own.Scale,
                Decay = range.Decay?.Min ?? own.Decay,
            },
            own with
            {
                Gamma = range.Gamma?.Max ?? own.Gamma,
                Beta = range.Beta?.Max ?? own.Beta,
                Scale = range.Scale?.Max ?? own.Scale,
                Decay = range.Decay?.Max ?? own.Decay,
            },
            problem.Steady);
        Validation.CheckEquation(box.Low.PutInto(problem));
        Validation.CheckEquation(box.High.PutInto(problem));
        Validation.CheckInitialRate(problem, problem.Species.Count > 0 || box.Low.HasWaves);
        box.RequireInside(box.Low);
        return box;
    }

    public void RequireInside(Orders orders)
    {
        if (HasGamma)
        {
            RequireBetween("gamma", orders.Gamma, Low.Gamma, High.Gamma);
        }

        RequireBetween("beta", orders.Beta, Low.Beta, High.Beta);
        RequireBetween("scale", orders.Scale, Low.Scale, High.Scale);
        RequireBetween("decay", orders.Decay, Low.Decay, High.Decay);
    }

    public Orders Nearest(Orders orders)
    {
        static double Within(double value, double low, double high) => value >= low ? Math.Min(value, high) : low;
        return Low with
        {
            Gamma = Within(orders.Gamma, Low.Gamma, High.Gamma),
            Beta = Within(orders.Beta, Low.Beta, High.Beta),
            Scale = Within(orders.Scale, Low.Scale, High.Scale),
            Decay = Within(orders.Decay, Low.Decay, High.Decay),
        };
    }

    /// <summary>The same ranges, with the values of some orders for what does not vary.</summary>
    public ParameterBox Around(Orders orders)
    {
        Orders Moved(Orders corner) => corner with
        {
            Scale = Low.Scale < High.Scale ? corner.Scale : orders.Scale,
            Decay = Low.Decay < High.Decay ? corner.Decay : orders.Decay,
            Sum = orders.Sum,
        };
        return new(Moved(Low), Moved(High), Steady);
    }

    /// <summary>A grid fine enough that the error varies little between its points, the hardest corner first.</summary>
    public List<Orders> Grid() =>
    [
        .. from gamma in !HasGamma ? [Low.Gamma] : Falling(Low.Gamma, High.Gamma)
           from beta in Falling(Low.Beta, High.Beta)
           from scale in Vectors.LogSpaced(Low.Scale, High.Scale, 10)
           select Low with { Gamma = gamma, Beta = beta, Scale = scale },

        // A decay only shifts the rates, so the corners show what it needs.
        .. from decay in new[] { High.Decay, High.Decay / 30, High.Decay / 1000 }
           from corner in Corners()
           where corner.Decay == Low.Decay && decay > Low.Decay
           select corner with { Decay = decay },
        .. Others,
    ];

    /// <summary>Where a space is checked: the corners, and between them in β, which moves the layers.</summary>
    public List<Orders> Corners() =>
    [
        .. from gamma in (!HasGamma ? [Low.Gamma] : new[] { Low.Gamma, High.Gamma }).Distinct()
           from beta in Falling(Low.Beta, High.Beta)
           from scale in new[] { Low.Scale, High.Scale }.Distinct()
           from decay in new[] { Low.Decay, High.Decay }.Distinct()
           select Low with { Gamma = gamma, Beta = beta, Scale = scale, Decay = decay },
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
