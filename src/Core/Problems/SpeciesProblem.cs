using System.Numerics;
using FracNative.Foundation;
using static FracNative.Problems.Validation;

namespace FracNative.Problems;

/// <summary>One species as a problem of its own. What it leaves out comes from the whole problem.</summary>
internal static class SpeciesProblem
{
    /// <param name="index">The species' index, so that shared random data differs between species.</param>
    public static Problem Of(Problem problem, string name, Species species, int index)
    {
        double scale = species.Scale ?? problem.Scale;
        bool diffuses = scale != 0 || problem.Species.Count == 0;

        // Gamma and Derivative exclude each other, so a species that sets either inherits neither.
        bool ownDerivative = species.Gamma is not null || species.Derivative is { Count: > 0 };
        Problem own = problem with
        {
            Gamma = ownDerivative ? species.Gamma ?? double.NaN : problem.Gamma,
            Derivative = ownDerivative ? species.Derivative ?? [] : problem.Derivative,
            Beta = species.Beta ?? (!diffuses && double.IsNaN(problem.Beta) ? 1 : problem.Beta),
            Scale = scale,
            Decay = species.Decay ?? problem.Decay,
            Species = new Dictionary<string, Species>(),
            Boundaries = Boundaries(problem, name, species, diffuses),
        };
        own = species.InitialRate is null ? own : WithInitialRate(own, species.InitialRate);
        try
        {
            CheckEquation(diffuses ? own : own with { Scale = 1 });
            CheckInitialRate(own, species.InitialRate is null || own.HasWaves);
        }
        catch (InvalidInputException wrong) when (OwnValue(species, wrong.Key) is not null)
        {
            throw new InvalidInputException($"species.{name}.{wrong.Key}", wrong.Reason, wrong);
        }

        own = WithInitialData(own, species, index);
        return OrderBinding.Bind(species.Source is null ? own : WithSource(own, species.Source));
    }

    private static object? OwnValue(Species species, string? key) => key switch
    {
        "gamma" => species.Gamma,
        "derivative" => species.Derivative,
        "beta" => species.Beta,
        "decay" => species.Decay,
        InitialData.RateKey => species.InitialRate,
        _ => species.Scale,
    };

    private static Problem WithInitialRate(Problem problem, Field rate) => problem with
    {
        InitialRate = rate,
        InitialRateValues = null,
        Regions = problem.Regions.ToDictionary(each => each.Key, each => each.Value with { InitialRate = null }),
    };

    // The kinds of condition are shared, and only the values are the species' own.
    private static Dictionary<string, BoundaryCondition> Boundaries(
        Problem problem, string name, Species species, bool diffuses)
    {
        Dictionary<string, BoundaryCondition> boundaries = new(problem.Boundaries);
        foreach ((string part, Field value) in species.BoundaryValues)
        {
            string key = $"species.{name}.boundary.{part}";
            Require(diffuses, key, $"a species with scale = 0 has no boundary condition");
            Require(
                part == "default" || boundaries.ContainsKey(part),
                key,
                $"there is no [boundary.{part}], which would give the kind of condition; add that table");
            boundaries[part] = boundaries.GetValueOrDefault(part, BoundaryCondition.Dirichlet()).WithValue(value);
        }

        return boundaries;
    }

    private static Problem WithInitialData(Problem problem, Species species, int index)
    {
        if (species.Initial is null && species.InitialValues is null)
        {
            return problem with { Initial = (problem.Initial as RandomField)?.ForSpecies(index) ?? problem.Initial };
        }

        return problem with
        {
            Initial = species.Initial ?? 0,
            InitialValues = species.InitialValues?.Select(value => (Complex)value).ToArray(),
            Regions = problem.Regions.ToDictionary(each => each.Key, each => each.Value with { Initial = null }),
        };
    }

    /// <summary>The problem with one source in all regions.</summary>
    public static Problem WithSource(Problem problem, Field source) => problem with
    {
        Source = source,
        Regions = problem.Regions.ToDictionary(each => each.Key, each => each.Value with { Source = null }),
    };
}
