using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// (C + K·L^β)⁻¹ roughly, where the matrix C couples the stages of a step. It is a sum over a few of the
/// shifts that are factored anyway, with weights fitted by least squares, so a new step size costs no factorisation.
/// Above β = 1 such a sum would fall fast enough only by cancellation, so one more resolvent stands before it.
/// </summary>
internal sealed class DiffusionInverse
{
    // High orders need the closer fit, since their iteration has less damping.
    private const double FitError = 0.15, FitErrorAtHighOrders = 0.04, SolveTolerance = 1e-2;

    // In the diagonal form a shift costs no solve of its own.
    private const double FitErrorOfFreeShifts = 0.01;

    // The shifts are chosen anew when C changes by the root of 2, or its angle by this much.
    private const double AngleStep = 0.1;

    // With the knee at K·λ = |C|, a lower shift would carry errors further than a step carries the solution.
    private const double LeastShiftOverKnee = 0.2;

    // A step whose knee is below this multiple of λ₁ reaches across the whole body anyway.
    private const double LocalKnee = 30;

    private readonly FractionalOperators operators;
    private readonly double[][] inverse, weights = [];
    private readonly double[] shifts = [];

    // The shift of the extra resolvent above β = 1.
    private readonly double[] outerShift = [];
    private readonly double tolerance = SolveTolerance;

    // Constants are treated exactly, so that what the equation conserves, each iterate does: by splitting them off, or
    // where that would spread rounding over a front's tail, by a fit that is exact at λ = 0.
    private readonly bool splitsConstants;

    /// <param name="rule">The rule, of whose matrix C is a function.</param>
    /// <param name="eigenvalues">The eigenvalues of C.</param>
    public DiffusionInverse(FractionalOperators operators, RadauRule rule, Complex[] eigenvalues)
    {
        (this.operators, SpeciesEquation equation) = (operators, operators.Equation);
        inverse = rule.Function(Array.ConvertAll(eigenvalues, Complex.Reciprocal));
        splitsConstants = !equation.KeepsTails || operators.Resolvents.IsEmpty;
        if (!equation.Diffuses)
        {
            shifts = equation.KeepsTails ? operators.Shifts : [];
            weights = Array.ConvertAll(inverse, row => Array.ConvertAll(row, entry => entry * operators.Shifts[0]));
            return;
        }

        // The fit is that of a standard C near this one, so that it does not depend on which steps came before.
        int size = (int)Math.Round(2 * Math.Log2(eigenvalues.Max(each => each.Magnitude)));
        int angle = (int)Math.Round(eigenvalues.Max(each => each.Phase) / AngleStep);
        double magnitude = Math.Pow(2, size / 2.0);
        double knee = Math.Pow(magnitude / equation.Orders.Scale, 1 / equation.Orders.Beta);
        splitsConstants |= knee < LocalKnee * operators.Resolvents.Lower;
        if (equation.Orders.Beta > 1)
        {
            double near = Math.Min(knee, 50 * operators.Resolvents.Upper);
            outerShift = [operators.Shifts.MinBy(shift => Math.Abs(Math.Log(shift / near)))];
        }

        if (!operators.Fits.TryGetValue((rule.Stages, size, angle), out PoleFit? fit))
        {
            operators.Fits[(rule.Stages, size, angle)] = fit = Fit(magnitude, angle * AngleStep, knee);
        }

        (shifts, tolerance) = (fit.Shifts, SolveTolerance / (Cancels ? fit.Cancellation : 1));
        Complex[][] residues = Array.ConvertAll(eigenvalues, eigenvalue => Residues(fit, eigenvalue));
        weights = Blocks.New(rule.Stages, shifts.Length * rule.Stages);
        for (int j = 0; j < shifts.Length; j++)
        {
            double[][] matrix = rule.Function(Array.ConvertAll(residues, own => own[j]));
            for (int k = 0; k < matrix.Length; k++)
            {
                matrix[k].CopyTo(weights[k], j * rule.Stages);
            }
        }
    }

    private bool Cancels => outerShift.Length > 0 || operators.Derivative.HasVelocity;

    /// <summary>Applies the inverse to some loads, which it overwrites.</summary>
    public void Apply(Block loads, Block functions)
    {
        (IOperator op, int count) = (operators.Equation.Operator, loads.Count);
        double[][] means = new double[splitsConstants && op.NullSpace.Dimension > 0 ? count : 0][];
        for (int k = 0; k < means.Length; k++)
        {
            means[k] = op.NullSpace.TakeMeans(loads[k].Span);
        }

        if (outerShift.Length > 0)
        {
            operators.Resolvents.Sum(functions, adds: false, outerShift, Blocks.Diagonals(count, 1), loads, tolerance);
            op.MultiplyMass(functions, loads);
        }

        if (operators.Equation.Diffuses || shifts.Length > 0)
        {
            operators.Resolvents.Sum(functions, adds: false, shifts, weights, loads, tolerance);
        }
        else
        {
            Block[] solved = Array.ConvertAll(loads.Columns(), load => (Block)op.SolveMass(load, SolveTolerance));
            op.Space.Workers.Combine(functions.Columns(), adds: false, solved, inverse);
        }

        for (int k = 0; k < means.Length; k++)
        {
            double[] wanted = new double[op.NullSpace.Dimension];
            for (int l = 0; l < count; l++)
            {
                Vectors.AddScaled(wanted, inverse[k][l], means[l]);
            }

            op.NullSpace.SetMeans(functions[k].Span, wanted);
        }
    }

    // Each sample is weighted by the size of C + K·λ^β, so that the fit is one of relative errors.
    private PoleFit Fit(double magnitude, double angle, double knee)
    {
        Complex typical = Complex.FromPolarCoordinates(magnitude, angle);
        (double[] real, double[] imaginary) = Target(typical);
        double least = splitsConstants ? 0 : Math.Min(LeastShiftOverKnee * knee, operators.Resolvents.Upper);
        return new PoleFit(
            operators.Resolvents.Samples,
            [.. real.Zip(imaginary, (x, y) => 1 / double.Hypot(x, y))],
            Array.FindAll(operators.Shifts, shift => shift >= least),
            [real, imaginary, Target(0.85 * magnitude).Real],
            operators.Equation.Operator is DiagonalOperator ? FitErrorOfFreeShifts
            : Cancels ? FitErrorAtHighOrders : FitError);
    }

    private Complex[] Residues(PoleFit fit, Complex eigenvalue)
    {
        (double[] real, double[] imaginary) = Target(eigenvalue);
        (real, imaginary) = (fit.Weights(real), fit.Weights(imaginary));
        var residues = new Complex[real.Length];
        Complex atZero = 0;
        for (int j = 0; j < residues.Length; j++)
        {
            residues[j] = new(real[j], imaginary[j]);
            atZero += residues[j] / shifts[j];
        }

        Complex factor = splitsConstants ? 1 : 1 / (eigenvalue * atZero);
        return Array.ConvertAll(residues, residue => factor * residue);
    }

    // What the sum has to be at the samples.
    private (double[] Real, double[] Imaginary) Target(Complex eigenvalue)
    {
        double[] rates = operators.Rates, real = new double[rates.Length], imaginary = new double[rates.Length];
        for (int i = 0; i < rates.Length; i++)
        {
            double outer = outerShift is [var shift] ? operators.Resolvents.Samples[i] + shift : 1;
            Complex value = outer / (eigenvalue + rates[i]);
            (real[i], imaginary[i]) = (value.Real, value.Imaginary);
        }

        return (real, imaginary);
    }
}
