using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>The rational approximations of the derivative in time and of K·L^β for one species.</summary>
internal sealed class FractionalOperators
{
    // Between the shifts that only the preconditioner needs.
    private const double LogSpacing = 1.5;

    // Of the error, the share for solves whose result is multiplied by A once more.
    private const double InnerShare = 1e-3;

    private readonly PowerApproximation power;
    private readonly double error;
    private readonly Dictionary<(int, int), PowerApproximation> roughPowers = [];

    /// <param name="times">The shortest and the longest time over which memory matters.</param>
    /// <param name="error">The relative error of both approximations.</param>
    public FractionalOperators(
        SpeciesEquation equation, Resolvents resolvents, (double Shortest, double Longest) times, double error)
    {
        (Equation, Resolvents, this.error) = (equation, resolvents, error);
        Derivative = new DiscreteDerivative(equation.Orders, times, error);
        double beta = equation.Diffuses ? equation.Orders.Beta : 1;
        power = beta == 2
            ? new([resolvents.MassShift], [resolvents.MassShift])
            : PowerApproximation.Of([(beta > 1 ? beta - 1 : beta, 1)], resolvents.Lower, resolvents.Upper, 0, error);
        Shifts = equation.Diffuses ? [.. power.Shifts.Concat(PreconditionerShifts()).Order()] : [resolvents.MassShift];
        Rates = Array.ConvertAll(resolvents.Samples, sample => equation.Diffuses ? equation.Orders.Rate(sample) : 0);
    }

    public SpeciesEquation Equation { get; }

    public Resolvents Resolvents { get; }

    public DiscreteDerivative Derivative { get; }

    /// <summary>The shifts of L^β, and more where a preconditioner may need them.</summary>
    public double[] Shifts { get; }

    /// <summary>K·λ^β at the samples of the spectrum.</summary>
    public double[] Rates { get; }

    /// <summary>A bound below the least eigenvalue of K·L^β.</summary>
    public double SlowestRate => Equation.Operator.NullSpace.Dimension > 0 ? 0 : Rates[0];

    /// <summary>The fits that <see cref="DiffusionInverse"/> has made, by rule and by the size of C.</summary>
    public Dictionary<(int, int, int), PoleFit> Fits { get; } = [];

    /// <summary>
    /// A cheaper approximation of the power, for a small change of its argument; null if there is none. The error is
    /// relative to c + K·λ^β, which is what divides it in a step.
    /// </summary>
    public PowerApproximation? RoughPower(double c, double allowed)
    {
        (int size, int digits) key = ((int)Math.Floor(Math.Log2(c)), (int)Math.Floor(2 * Math.Log10(allowed)));
        if (power.Shifts.Length < 2 || allowed < error)
        {
            return null;
        }

        if (!roughPowers.TryGetValue(key, out PowerApproximation? rough))
        {
            (c, allowed) = (Math.ScaleB(1, key.size), Math.Pow(10, key.digits / 2.0));
            (double beta, double[] samples) = (Equation.Orders.Beta, Resolvents.Samples);
            double[] function = Array.ConvertAll(samples, sample => Math.Pow(sample, beta - Math.Ceiling(beta)));
            double[] scales = [.. Rates.Select((rate, i) => rate / function[i] / (c + rate))];
            var fit = new PoleFit(samples, scales, power.Shifts, [function], allowed);
            bool gains = fit.Error <= allowed && fit.Shifts.Length < power.Shifts.Length;
            roughPowers[key] = rough = gains ? new(fit.Shifts, fit.Weights(function)) : power;
        }

        return ReferenceEquals(rough, power) ? null : rough;
    }

    /// <summary>results = L^β·functions, or += that; above β = 1 with L^(β−1). Not for classical diffusion.</summary>
    public void Power(Block functions, Block results, bool adds = false, PowerApproximation? rough = null)
    {
        (double[] shifts, double[] weights, _) = rough ?? power;
        Block stiff = Resolvents.Products(functions.Count);
        Equation.Operator.MultiplyStiffness(functions, stiff);
        double tolerance = Equation.Orders.Beta > 1 ? Math.Max(InnerShare * error, 1e-14) : error;
        Resolvents.Sum(results, adds, shifts, Blocks.Diagonals(functions.Count, weights), stiff, tolerance);

        // The solves' errors in the null space would spoil conservation.
        for (int k = 0; k < results.Count; k++)
        {
            Equation.Operator.NullSpace.SetMeans(results[k].Span);
        }
    }

    /// <summary>loads −= M·(others + factor·K·L^β functions). Overwrites the others.</summary>
    /// <param name="powers">What <see cref="Power"/> gives for the functions; if classical, those themselves.</param>
    public void Subtract(Block loads, Block others, Block powers, double factor = 1)
    {
        (double scale, Block product) = (factor * Equation.Orders.Scale, Resolvents.Products(loads.Count));
        if (Equation.Diffuses && Equation.Orders.Beta < 1)
        {
            Vectors.AddScaled(others.Span, scale, powers.Span);
        }
        else if (Equation.Diffuses)
        {
            Equation.Operator.MultiplyStiffness(powers, product);
            Vectors.AddScaled(loads.Span, -scale, product.Span);
        }

        Equation.Operator.MultiplyMass(others, product);
        Vectors.AddScaled(loads.Span, -1, product.Span);
    }

    /// <summary>The same for one function, whose power is still to find.</summary>
    public void SubtractPower(double[] load, double[] other, double[] function, PowerApproximation? rough = null)
    {
        double[] powers = Equation.IsClassical ? function : new double[function.Length];
        if (!Equation.IsClassical)
        {
            Power(function, powers, adds: false, rough);
        }

        Subtract(load, other, powers);
    }

    // A grid that reaches past both ends of the spectrum, wherever L^β has no shift nearby.
    private IEnumerable<double> PreconditionerShifts()
    {
        // High orders bring the poles of 1/(C + K·λ^β) close to the spectrum, since arg C reaches γ·64°.
        double gamma = Derivative.HasVelocity ? Equation.Orders.Kernel.HighestOrder : 1;
        double spacing = Math.Clamp((Math.PI - 1.12 * gamma) / Equation.Orders.Beta, 0.6, LogSpacing);
        return Vectors.LogSpaced(Resolvents.Lower / 20, 50 * Resolvents.Upper, Math.Exp(spacing))
            .Where(shift => Array.TrueForAll(power.Shifts, own => Math.Abs(Math.Log(shift / own)) > 0.9 * spacing));
    }
}
