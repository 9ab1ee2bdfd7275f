using FracNative.Foundation;
using static System.FormattableString;

namespace FracNative.Problems;

/// <summary>The checks that need no mesh, so that a caller can make them before it builds one.</summary>
internal static class Validation
{
    private const int MaxSubintervals = 1_000_000, MaxTerms = 1000;

    /// <param name="steady">Whether γ may be missing.</param>
    public static void CheckOrders(double gamma, double beta, double scale, bool steady)
    {
        if (!(steady && double.IsNaN(gamma)))
        {
            Require(gamma is > 0 and < 2, "gamma", $"the order in time must lie in (0, 2), but is {gamma}");
        }

        Require(beta is > 0 and <= 2, "beta", $"the power of the operator must lie in (0, 2], but is {beta}");
        Require(scale > 0 && double.IsFinite(scale), "scale", $"must be a positive number, but is {scale}");
    }

    /// <summary>Checks the orders, the scale, the terms of the derivative and the decay.</summary>
    public static void CheckEquation(Problem problem)
    {
        CheckDerivative(problem.Derivative, problem.Gamma);
        CheckOrders(problem.Gamma, problem.Beta, problem.Scale, problem.Steady || problem.Derivative.Count > 0);
        CheckDecay(problem.Decay);
    }

    public static void CheckDecay(double decay) => Require(
        decay >= 0 && double.IsFinite(decay),
        "decay",
        $"must be a number that is not negative, but is {decay}; growth is a source, such as \"2*u\"");

    public static void CheckDerivative(IReadOnlyList<DerivativeTerm> terms, double gamma)
    {
        const string Key = "derivative";
        if (terms.Count == 0)
        {
            return;
        }

        Require(double.IsNaN(gamma), Key, $"stands in place of gamma; remove one of the two");
        Require(terms.Count <= MaxTerms, Key, $"has {terms.Count} terms, more than the limit of {MaxTerms}");
        for (int n = 1; n <= terms.Count; n++)
        {
            (double order, double weight, double tempering) = terms[n - 1];
            Require(order is > 0 and < 2, Key, $"the gamma of term {n} must lie in (0, 2), but is {order}");
            Require(
                order <= 1 || tempering == 0,
                Key,
                $"term {n} has an order above 1, and so takes no tempering; remove it");
            Require(
                weight is 0 or (> 1e-100 and < 1e100),
                Key,
                $"the weight of term {n} must be 0 or lie between 1e-100 and 1e100, but is {weight}");
            Require(
                tempering is >= 0 and < 1e100,
                Key,
                $"the tempering of term {n} must lie between 0 and 1e100, but is {tempering}");
        }

        Require(
            terms.Any(term => term.Weight > 0), Key, $"all weights are 0; for no derivative, set times = \"steady\"");
    }

    /// <summary>Refuses an initial rate that would be ignored, since only γ above 1 uses one.</summary>
    public static void CheckInitialRate(Problem problem, bool isUsed) => Require(
        isUsed || problem.MayIgnoreRate || problem.Steady || InitialData.Rate(problem) is null,
        InitialData.RateKey,
        $"needs gamma above 1, since up to 1 the initial value alone fixes the solution; remove it or set it to 0");

    public static void CheckRandomData(Problem problem, SolverOptions options, string key) => RequireThat(
        (problem.Initial is not RandomField && problem.InitialRate is not RandomField)
        || (!options.MeasuresTotalError && problem.Mesh is not null),
        key,
        "random values belong to the nodes of a mesh and have no limit as it is refined, so they cannot be used with "
        + "solver.accuracy, solver.estimate or matrices; give a mesh size and solver.tolerance, or a formula");

    public static void CheckNoise(Problem problem, SolverOptions options)
    {
        if (problem.Source is NoiseField || problem.Regions.Values.Any(region => region.Source is NoiseField))
        {
            RequireThat(problem.Steady, "source", $"{NoiseField.Limits}; set times = \"steady\"");
            RequireThat(
                !options.MeasuresTotalError && problem.Mesh is not null,
                "source",
                "white noise is drawn anew on each mesh, so it cannot be used with solver.accuracy, solver.estimate or "
                + "matrices; give a mesh size and solver.tolerance");
        }
    }

    public static void CheckTimes(IReadOnlyList<double> times)
    {
        Require(times.Count > 0, "times", $"give at least one output time");
        Require(
            times.Count <= Limits.OutputTimes,
            "times",
            $"{times.Count} output times are more than the limit of {Limits.OutputTimes}; ask for fewer");
        foreach (double time in times)
        {
            Require(time >= 0 && double.IsFinite(time), "times", $"must be finite and not negative, but one is {time}");
        }
    }

    public static void CheckOptions(SolverOptions options)
    {
        Require(Enum.IsDefined(options.Method), "solver.method", $"must be krylov or sinc");
        Require(
            options.Tolerance is >= 1e-10 and <= 1e-2,
            "solver.tolerance",
            $"must lie between 1e-10 and 1e-2, but is {options.Tolerance}");
        Require(
            options.Accuracy is null or (>= 1e-8 and <= 1e-1),
            "solver.accuracy",
            $"must lie between 1e-8 and 1e-1, but is {options.Accuracy}");
        Require(options.Threads >= 1, "threads", $"must be at least 1, but is {options.Threads}");

        SincOptions sinc = options.Sinc;
        Require(
            sinc.N is null or (>= 1 and <= Limits.ContourNodes),
            "solver.sinc.n",
            $"must lie between 1 and {Limits.ContourNodes}, but is {sinc.N}");
        Require(
            sinc.Subintervals is null or (>= 1 and <= MaxSubintervals),
            "solver.sinc.subintervals",
            $"must lie between 1 and {MaxSubintervals}, but is {sinc.Subintervals}");
        Require(
            sinc.B is null or (> 0 and < double.PositiveInfinity),
            "solver.sinc.b",
            $"must be a positive number, but is {sinc.B}");
    }

    /// <summary>Checks the keys that choose the function space.</summary>
    public static void CheckSpace(bool hasMesh, int degree, SolverOptions options)
    {
        const string NeedsMesh = "needs a mesh; matrices are discretised already";
        Require(
            degree is >= 1 and <= Limits.Degree,
            "mesh.degree",
            $"must lie between 1 and {Limits.Degree}, not {degree}");
        Require(hasMesh || degree == 1, "mesh.degree", $"{NeedsMesh}");
        Require(hasMesh || options.Accuracy is null, "solver.accuracy", $"{NeedsMesh}. Use solver.tolerance");
        Require(hasMesh || !options.EstimateTotalError, "solver.estimate", $"{NeedsMesh}");
    }

    public static void RequireThat(bool holds, string key, string reason) => Require(holds, key, $"{reason}");

    public static void Require(bool holds, string key, FormattableString reason)
    {
        if (!holds)
        {
            throw new InvalidInputException(key, Invariant(reason));
        }
    }
}
