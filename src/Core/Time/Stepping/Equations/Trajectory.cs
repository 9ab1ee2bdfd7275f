using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// One numerical solution at the present time. Its whole past is held in zᵢ = ∫ exp(−sᵢ(t − τ))·w′(τ) dτ, one vector
/// for each exponential of the kernel. The rule is applied to zᵢ′ = −sᵢzᵢ + w′ too (after Guglielmi and Hairer).
/// Above order 1, the velocity v = w′ takes the place of w in them.
/// </summary>
internal sealed class Trajectory(FractionalOperators[] species, RadauRule rule)
{
    private readonly (double Step, double[][][] Matrices)[] decays = new (double, double[][][])[species.Length];

    public RadauRule Rule => rule;

    /// <summary>Multiplies the K of every species.</summary>
    public double ScaleFactor { get; init; } = 1;

    /// <summary>Whether the boundary data is off by about the error of its approximation.</summary>
    public bool HasDataError { get; init; }

    /// <summary>w for each species.</summary>
    public double[][] Values { get; } = Array.ConvertAll(species, each => new double[each.Equation.Rows]);

    /// <summary>The zᵢ for each species.</summary>
    public double[][][] History { get; } =
        Array.ConvertAll(species, each => Blocks.New(each.Derivative.Kernel.Shifts.Length, each.Equation.Rows));

    /// <summary>v for each species that has one, and else empty.</summary>
    public double[][] Velocities { get; } =
        Array.ConvertAll(species, each => new double[each.Derivative.HasVelocity ? each.Equation.Rows : 0]);

    /// <summary>What w gains by each stage of the step in hand.</summary>
    public double[][][] Increments { get; } = Blocks.ForSpecies(species.Select(each => each.Equation), rule.Stages);

    /// <summary>What later steps need: each vector with the index of its species, or −1 if it is unused.</summary>
    public IEnumerable<(int Species, double[] Vector)> State =>
    [
        .. Values.Index(),
        .. History.SelectMany((block, a) => block.Select(past => (a, past))),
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

    /// <summary>w at a fraction of the step.</summary>
    public double[] At(int a, double fraction, double[] result)
    {
        Values[a].CopyTo(result, 0);
        species[a].Equation.Space.AddCombination(result, Increments[a], rule.WeightsAt(fraction));
        return result;
    }

    /// <summary>Gives the part of (D + decay) w at each stage that does not depend on the increments.</summary>
    public void Memory(int a, double step, Block[] result)
    {
        DiscreteDerivative derivative = species[a].Derivative;
        double[][][] decays = Decays(a, step);
        double[][] onVelocity = derivative.HasVelocity
            ? rule.Function(Array.ConvertAll(rule.Eigenvalues, each => derivative.Kernel.At(each / step)))
            : [];
        double[][] weights = Blocks.New(rule.Stages, decays.Length + 2);
        for (int k = 0; k < rule.Stages; k++)
        {
            for (int j = 0; j < decays.Length; j++)
            {
                weights[k][j] = derivative.Kernel.Weights[j] * decays[j][k].Sum();
            }

            (weights[k][^2], weights[k][^1]) = (derivative.Decay, derivative.HasVelocity ? -onVelocity[k].Sum() : 0);
        }

        species[a].Equation.Workers.Combine(
            result, adds: false, [.. History[a].Columns(), Values[a], Velocities[a]], weights);
    }

    /// <summary>Moves to the end of the step. It cannot be cancelled half way.</summary>
    public void Advance(double step)
    {
        foreach ((int a, FractionalOperators operators) in species.Index())
        {
            VectorSpace space = operators.Equation.Space.Detached();
            double[][] gains = operators.Derivative.HasVelocity ? GainsOfVelocity(a, step, space) : Increments[a];
            double[][] weights = Array.ConvertAll(Decays(a, step), decay => decay[^1]);
            space.Recombine(History[a], Array.ConvertAll(weights, row => row.Sum()), gains.Columns(), weights);
            space.AddScaled(Values[a], 1, Increments[a][^1]);
            if (operators.Derivative.HasVelocity)
            {
                space.AddScaled(Velocities[a], 1, gains[^1]);
            }
        }
    }

    // The slope of the step's polynomial at each stage, less the velocity at its start.
    private double[][] GainsOfVelocity(int a, double step, VectorSpace space) => Array.ConvertAll(
        rule.Function(Array.ConvertAll(rule.Eigenvalues, each => each / step)),
        slopes =>
        {
            double[] gain = new double[Velocities[a].Length];
            space.AddCombination(gain, [.. Increments[a], Velocities[a]], [.. slopes, -1]);
            return gain;
        });

    // The matrices that take zᵢ plus the increments to zᵢ at the stages.
    private double[][][] Decays(int a, double step)
    {
        if (decays[a].Step != step)
        {
            decays[a] = (step, Array.ConvertAll(species[a].Derivative.Kernel.Shifts, rate => rule.Function(
                Array.ConvertAll<Complex, Complex>(rule.Eigenvalues, each => each / (each + rate * step)))));
        }

        return decays[a].Matrices;
    }
}
