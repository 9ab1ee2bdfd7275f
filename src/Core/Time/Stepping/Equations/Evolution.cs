using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// A vector w(t) under a derivative D. Its whole past is held in zᵢ = ∫ exp(−sᵢ(t − τ))·w′(τ) dτ, one vector for each
/// exponential of the kernel. The rule is applied to zᵢ′ = −sᵢzᵢ + w′ too (after Guglielmi and Hairer). For the orders
/// above 1, the velocity v = w′ takes the place of w in them.
/// </summary>
internal sealed class Evolution(DiscreteDerivative derivative, RadauRule rule, VectorSpace space)
{
    private readonly double[] rates = [.. derivative.Kernel.Shifts, .. derivative.KernelOfVelocity.Shifts];
    private readonly double[] weights = [.. derivative.Kernel.Weights, .. derivative.KernelOfVelocity.Weights];
    private (double Step, double[][][] Matrices) decays;

    /// <summary>w.</summary>
    public double[] Values { get; } = new double[space.Rows];

    /// <summary>The zᵢ.</summary>
    public double[][] History => field ??= Blocks.New(rates.Length, space.Rows);

    /// <summary>v; empty up to order 1.</summary>
    public double[] Velocity { get; } = new double[derivative.HasVelocity ? space.Rows : 0];

    /// <summary>What w gains by each stage of the step in hand.</summary>
    public double[][] Increments { get; } = Blocks.New(rule.Stages, space.Rows);

    /// <summary>w at a fraction of the step.</summary>
    public double[] At(double fraction, double[] result)
    {
        Values.CopyTo(result, 0);
        space.AddCombination(result, Increments, rule.WeightsAt(fraction));
        return result;
    }

    /// <summary>The slope of the step's polynomial at each stage, less the velocity at its start.</summary>
    public double[][] Slopes(double step) => Array.ConvertAll(
        rule.Function(Array.ConvertAll(rule.Eigenvalues, each => each / step)),
        slopes =>
        {
            double[] gain = new double[space.Rows];
            space.Detached().AddCombination(
                gain, [.. Increments, Velocity], derivative.HasVelocity ? [.. slopes, -1] : slopes);
            return gain;
        });

    /// <summary>Gives the part of (D + decay) w at each stage that does not depend on the increments.</summary>
    public void Memory(double step, double decay, Block[] result)
    {
        double[][][] matrices = Decays(step);
        double[][] onVelocity = derivative.HasVelocity
            ? rule.Function(Array.ConvertAll(rule.Eigenvalues, each => derivative.KernelOfVelocity.At(each / step)))
            : [];
        double[][] factors = Blocks.New(rule.Stages, matrices.Length + 2);
        for (int k = 0; k < rule.Stages; k++)
        {
            for (int j = 0; j < matrices.Length; j++)
            {
                factors[k][j] = weights[j] * matrices[j][k].Sum();
            }

            (factors[k][^2], factors[k][^1]) = (decay, derivative.HasVelocity ? -onVelocity[k].Sum() : 0);
        }

        space.Workers.Combine(result, adds: false, [.. History.Columns(), Values, Velocity], factors);
    }

    /// <summary>Sets the increments for which D w has some values at the stages.</summary>
    public void Drive(double step, double[][] sources)
    {
        double[][] rest = Blocks.New(rule.Stages, space.Rows);
        Memory(step, 0, rest.Columns());
        double[][] inverse =
            rule.Function(Array.ConvertAll(rule.Eigenvalues, each => 1 / derivative.Symbol(each / step)));
        space.Workers.Combine(
            Increments.Columns(),
            adds: false,
            [.. sources.Columns(), .. rest.Columns()],
            Array.ConvertAll(inverse, row => (double[])[.. row, .. row.Select(entry => -entry)]));
    }

    /// <summary>Moves to the end of the step. It cannot be cancelled half way.</summary>
    public void Advance(double step)
    {
        (VectorSpace own, int ofValues) = (space.Detached(), derivative.Kernel.Shifts.Length);
        double[][] last = Array.ConvertAll(Decays(step), decay => decay[^1]);
        void Remember(Range range, double[][] gains) =>
            own.Recombine(
                History[range], Array.ConvertAll(last[range], row => row.Sum()), gains.Columns(), last[range]);
        Remember(..ofValues, Increments);
        own.AddScaled(Values, 1, Increments[^1]);
        if (derivative.HasVelocity)
        {
            double[][] gains = Slopes(step);
            Remember(ofValues.., gains);
            own.AddScaled(Velocity, 1, gains[^1]);
        }
    }

    // The matrices that take zᵢ plus the increments to zᵢ at the stages.
    private double[][][] Decays(double step)
    {
        if (decays.Step != step)
        {
            decays = (step, Array.ConvertAll(rates, rate => rule.Function(
                Array.ConvertAll<Complex, Complex>(rule.Eigenvalues, each => each / (each + rate * step)))));
        }

        return decays.Matrices;
    }
}
