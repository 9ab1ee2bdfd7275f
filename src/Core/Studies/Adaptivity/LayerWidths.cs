using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// The width of boundary layers: how far a jump has diffused by the first output time after it, √(D/c)·(K·t^γ)^(1/2β),
/// or less with decay.
/// </summary>
internal sealed class LayerWidths
{
    private readonly bool drivenByBoundary;

    /// <param name="delay">The shortest time from the start, or from a switch in the data, to an output.</param>
    public LayerWidths(Problem problem, IReadOnlyList<Orders> cases, Materials materials, double diameter, double delay)
    {
        Length = diameter / 4;
        drivenByBoundary = Array.Exists(
            problem.Unknowns, own => own.Boundaries.Values.Any(condition => condition.Value.Constant != 0));
        HasWaves = !problem.Steady && cases.Any(orders => orders.HasWaves);
        double root = Math.Sqrt(materials.SmallestDiffusion);
        double widest = Math.Min(Length, root / Math.Sqrt(materials.LargestReaction));
        double Rate(Orders orders) =>
            orders.Decay + (problem.Steady || double.IsInfinity(delay) ? 0 : 1 / orders.Kernel.ResponseScale(delay));
        double Spread(Orders orders) =>
            root / Math.Sqrt(materials.LargestCapacity) * Math.Pow(orders.Scale / Rate(orders), 0.5 / orders.Beta);
        Cases =
        [
            .. from orders in cases
               group Math.Max(Math.Min(Spread(orders), widest), 1e-30 * Length) by orders.Beta into widths
               select (widths.Key, widths.Min()),
        ];
    }

    /// <summary>The solution's length scale at late times.</summary>
    public double Length { get; }

    /// <summary>Whether γ exceeds 1, so that fronts travel as well as spread.</summary>
    public bool HasWaves { get; }

    /// <summary>The narrowest width for each β.</summary>
    public IReadOnlyList<(double Beta, double Width)> Cases { get; }

    /// <summary>For a rate of the reactions, the least width at which diffusion balances it.</summary>
    public static Func<double, double> OfReactions(Problem problem, IReadOnlyList<Orders> cases)
    {
        var materials = new Materials(problem, new FunctionSpace(problem.Mesh!, 1));
        double root = Math.Sqrt(materials.SmallestDiffusion / materials.LargestCapacity);
        return rate => root * cases.Min(orders => Math.Pow(orders.Scale / rate, 0.5 / orders.Beta));
    }

    /// <summary>The solution's maximum over its root mean square: large if it may be a boundary layer alone.</summary>
    public double PeakToRms(double width) => drivenByBoundary ? Math.Sqrt(Length / width) : 1;
}
