using FracNative.Foundation;

namespace FracNative.Problems;

/// <summary>Recognises a source g − k·u that is only a decay, and so needs no steps in time.</summary>
internal static class LinearDecay
{
    /// <summary>The linear problem, if k over the capacity is one constant that is not negative; else null.</summary>
    public static Problem? Of(Problem problem)
    {
        if (problem.Species.Count > 0 || !Reactions.ArePresent(problem))
        {
            return null;
        }

        // Regions may overlap, so each source may meet each capacity but where one region sets both.
        problem = OrderBinding.Bind(problem);
        Region[] regions = [.. problem.Regions.Values];
        Field[] sources = [problem.Source, .. regions.Where(own => own.Capacity is null).Select(own => own.Source!)];
        Field[] capacities =
            [problem.Capacity, .. regions.Where(own => own.Source is null).Select(own => own.Capacity!)];
        double?[] rates =
        [
            .. from source in sources.OfType<Field>()
               from capacity in capacities.OfType<Field>()
               select Split(source).Rate / capacity.Constant,
            .. from own in regions
               where own is { Source: not null, Capacity: not null }
               select Split(own.Source!).Rate / own.Capacity!.Constant,
        ];

        // Without decay, the steady state of an insulated body depends on its initial data.
        return rates[0] is >= 0 and < double.PositiveInfinity and double rate && (rate > 0 || !problem.Steady)
            && Array.TrueForAll(rates, each => Math.Abs(each - rate ?? double.NaN) <= 4 * Vectors.Epsilon * rate)
            ? problem with
            {
                Decay = problem.Decay + rate,
                Source = Split(problem.Source).Free,
                Regions = problem.Regions.ToDictionary(each => each.Key, each => each.Value.Source is { } own
                    ? each.Value with { Source = Split(own).Free }
                    : each.Value),
            }
            : null;
    }

    private static (Field Free, double? Rate) Split(Field source) => source switch
    {
        ReactionField { Inputs: ["u"] } reaction when reaction.AsAffine() is (var free, [var factor]) =>
            (free, -factor.Constant),
        _ => (source, source is ReactionField ? null : 0),
    };
}
