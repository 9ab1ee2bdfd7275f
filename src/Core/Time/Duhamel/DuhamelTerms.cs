using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The solution by Duhamel's principle: u(t) = Σ Fᵢ(t, L)·vᵢ + the lifting remainder. It hardly depends on the
/// <see cref="Orders"/>.
/// </summary>
/// <param name="times">The output times, rising, for which the data was sampled.</param>
/// <param name="cases">The orders for which it is valid.</param>
internal sealed class DuhamelTerms(DiscreteSystem system, double[] times, IReadOnlyList<Orders> cases)
{
    public DiscreteSystem System => system;

    public double[] Times => times;

    public bool Steady => system.Steady;

    /// <summary>Whether, for some of the orders, the responses oscillate in t and in λ.</summary>
    public bool Oscillates { get; } = !system.Steady && cases.Any(orders => orders.HasWaves);

    /// <summary>Whether it is a steady problem that always decays, so the null space has a steady state.</summary>
    public bool Decays { get; } = system.Steady && cases.All(orders => orders.Decay > 0);

    /// <summary>
    /// For an insulated body with β = 1 in all cases, the values of K; otherwise none. Only at β = 1 may a net flux
    /// enter such a body, and K decides whether the source balances it.
    /// </summary>
    public double[] ClassicalScales { get; } = system.Operator.NullSpace.Dimension > 0
        && cases.All(orders => orders.Beta == 1) ? [.. cases.Select(orders => orders.Scale).Distinct()] : [];

    /// <summary>Whether β is 1 in all cases.</summary>
    public bool IsClassical { get; } = cases.All(orders => orders.Beta == 1);

    public LiftingRemainder Lifting { get; } = new(system.Dirichlet?.Nodes ?? []);

    /// <summary>Null unless fluxes are recorded.</summary>
    public FluxTerms? Fluxes { get; set; }

    public List<Term> Terms { get; } = [];

    /// <summary>A·πℓ plus the inflow, for steps in time. Unlike the lift, it is zero away from the boundary.</summary>
    public List<SeparatedTerm> BoundaryLoads { get; } = [];

    /// <summary>Boundary fluxes that move too far to separate. Steps in time assemble them as they go.</summary>
    public IReadOnlyList<DataPiece> MovingInflow { get; set; } = [];

    /// <summary>Loads about as large as the error of those, wherever and whenever they may have one.</summary>
    public List<SeparatedTerm> BoundaryErrors { get; } = [];

    public List<Remainder> Remainders { get; } = [];

    /// <summary>The times at which some data jumps or has a kink.</summary>
    public List<double> Switches { get; } = [];

    /// <summary>A sentence for each documented limit that the data reached.</summary>
    public List<string> LimitsHit { get; } = [];

    /// <summary>The net amount that was taken out of data that has to balance, over that data's size.</summary>
    public double Imbalance { get; set; }

    /// <summary>What the user should know of the data.</summary>
    public WarningList Warnings { get; } = [];

    /// <summary>Whether these terms are also those of a system at other times and orders.</summary>
    public bool Serves(DiscreteSystem otherSystem, double[] otherTimes, IReadOnlyList<Orders> otherCases)
    {
        var other = new DuhamelTerms(otherSystem, otherTimes, otherCases);
        DataPiece[] pieces = [.. system.Sources, .. system.Fluxes, .. system.Dirichlet?.Pieces ?? []];
        bool coversTimes = times.AsSpan().SequenceEqual(otherTimes)
            || ((Fluxes is null || times[0] == 0 == (otherTimes[0] == 0))
                && pieces.All(piece => piece.Field.Constant == 0
                    || (!piece.Field.DependsOnTime && otherTimes[^1] <= times[^1])));
        return ReferenceEquals(system, otherSystem) && coversTimes && LimitsHit.Count == 0
            && (Oscillates, Decays) == (other.Oscillates, other.Decays)
            && (Steady
                ? ClassicalScales.AsSpan().SequenceEqual(other.ClassicalScales)
                : system.Fluxes.Count == 0 || ClassicalScales.Length > 0 == other.ClassicalScales.Length > 0);
    }
}
