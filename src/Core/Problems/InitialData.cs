using System.Numerics;

namespace FracNative.Problems;

/// <summary>The solution at t = 0, or its rate of change there.</summary>
/// <param name="Key">Its key in a problem file.</param>
/// <param name="Field">Its formula outside the regions.</param>
/// <param name="Values">In place of that, a value per node or row.</param>
/// <param name="InRegion">A region's own formula.</param>
internal sealed record InitialData(
    string Key, Field Field, IReadOnlyList<Complex>? Values, Func<Region, Field?> InRegion)
{
    public const string RateKey = "initial_rate";

    public static InitialData Value(Problem problem) =>
        new("initial", problem.Initial, problem.InitialValues, region => region.Initial);

    /// <summary>Null where it is 0 everywhere.</summary>
    public static InitialData? Rate(Problem problem) => problem is { InitialRate.Constant: 0, InitialRateValues: null }
        && problem.Regions.Values.All(region => region.InitialRate is null or { Constant: 0 })
            ? null
            : new(RateKey, problem.InitialRate, problem.InitialRateValues, region => region.InitialRate);
}
