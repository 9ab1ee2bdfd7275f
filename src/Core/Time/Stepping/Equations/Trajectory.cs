using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>One numerical solution at the present time: the <see cref="Evolution"/> of each species.</summary>
internal sealed class Trajectory(FractionalOperators[] species, RadauRule rule)
{
    private readonly Evolution[] parts =
        Array.ConvertAll(species, each => new Evolution(each.Derivative, rule, each.Equation.Space));

    public RadauRule Rule => rule;

    /// <summary>Multiplies the K of every species.</summary>
    public double ScaleFactor { get; init; } = 1;

    /// <summary>Whether the boundary data is off by about the error of its approximation.</summary>
    public bool HasDataError { get; init; }

    /// <summary>w for each species.</summary>
    public double[][] Values => field ??= Array.ConvertAll(parts, part => part.Values);

    /// <summary>w′ for each species with an order above 1, and else empty.</summary>
    public double[][] Velocities => field ??= Array.ConvertAll(parts, part => part.Velocity);

    /// <summary>What w gains by each stage of the step in hand.</summary>
    public double[][][] Increments => field ??= Array.ConvertAll(parts, part => part.Increments);

    /// <summary>What later steps need: each vector with the index of its species, or −1 if it is unused.</summary>
    public IEnumerable<(int Species, double[] Vector)> State =>
    [
        .. Values.Index(),
        .. parts.SelectMany((part, a) => part.History.Select(past => (a, past))),
        .. Velocities.Select((velocity, a) => (species[a].Derivative.HasVelocity ? a : -1, velocity)),
    ];

    /// <summary>Sets the initial data.</summary>
    public void Start()
    {
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            operators.Equation.Initial.CopyTo(Values[a], 0);
            operators.Equation.AddData(Velocities[a], TermKind.InitialRate, 0, 1);
        }
    }

    /// <inheritdoc cref="Evolution.At"/>
    public double[] At(int a, double fraction, double[] result) => parts[a].At(fraction, result);

    /// <inheritdoc cref="Evolution.Memory"/>
    public void Memory(int a, double step, Block[] result) =>
        parts[a].Memory(step, species[a].Derivative.Decay, result);

    /// <inheritdoc cref="Evolution.Advance"/>
    public void Advance(double step) => Array.ForEach(parts, part => part.Advance(step));
}
