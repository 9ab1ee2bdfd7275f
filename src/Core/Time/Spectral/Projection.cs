using FracNative.Space;

namespace FracNative.Time;

/// <summary>The solution as Σ Fᵢ(t, L)·vᵢ, for any time and orders. The operator expands each vᵢ.</summary>
internal sealed class Projection
{
    private readonly IOperator op;
    private readonly ISubspace subspace;

    public Projection(DuhamelTerms duhamel, ExpansionTolerance tolerance)
    {
        (DuhamelTerms, op) = (duhamel, duhamel.System.Operator);
        subspace = op.Expand(duhamel.Terms, tolerance);
    }

    public DuhamelTerms DuhamelTerms { get; }

    public IExpansion[] Terms => subspace.Terms;

    /// <summary>The lowest positive eigenvalue found, or infinity.</summary>
    public double Lowest
    {
        get
        {
            double lowest = double.PositiveInfinity;
            Array.ForEach(Terms, term => lowest = Math.Min(lowest, term.Lowest));
            return lowest;
        }
    }

    public bool FoundZero => Array.Exists(Terms, term => term.NullShare is not null);

    /// <summary>The bases, one after another.</summary>
    public IBasis Basis() => subspace.Basis();

    public void Extend(int term, double solveTolerance)
    {
        Terms[term].Extend(solveTolerance);
        subspace.Update();
    }

    /// <summary>One term's coefficients at each time of a response, for callers that need no error.</summary>
    public double[][] Coefficients(int term, Response response, Orders orders)
    {
        double[] values = response.Evaluate(orders, Terms[term].Eigenvalues);
        int size = Terms[term].Eigenvalues.Length;
        double[][] coefficients = new double[values.Length / size][];
        for (int k = 0; k < coefficients.Length; k++)
        {
            coefficients[k] = Terms[term].Coefficients(values.AsSpan(k * size, size));
        }

        return coefficients;
    }

    /// <param name="earlier">An estimate for the same times and orders, whose parts serve where nothing grew.</param>
    public ProjectionEstimate EstimateError(TimeGrid timeGrid, Orders orders, ProjectionEstimate? earlier = null)
    {
        var parts = new Approximation[Terms.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            bool unchanged = earlier?.Parts[i].Coefficients[0].Length == Terms[i].Size && !Terms[i].IsExact;
            parts[i] = unchanged ? earlier!.Parts[i] : Approximate(Terms[i], timeGrid.Responses[i], orders);
        }

        double lowest = op.NullSpace.Dimension > 0 || FoundZero ? 0 : Math.Min(Lowest / 2, op.Spectrum.Upper);
        double[] floors = timeGrid.DataErrors(orders, lowest, op.Spectrum.Upper);
        double[] norms = new double[floors.Length], errors = new double[floors.Length];
        for (int k = 0; k < norms.Length; k++)
        {
            norms[k] = double.Hypot(subspace.Norm(CoefficientsAt(parts, k)).Norm, timeGrid.LiftingNorms[k]);
            foreach (Approximation part in parts)
            {
                floors[k] += part.Noise[k];
                errors[k] += part.Truncation[k];
            }

            errors[k] += floors[k];
        }

        return new ProjectionEstimate(parts, norms, floors, errors);
    }

    /// <summary>The solution in <see cref="Basis"/>, with its errors.</summary>
    public MethodResult Evaluate(TimeGrid timeGrid, Orders orders, ProjectionEstimate? known = null)
    {
        ProjectionEstimate estimate = known ?? EstimateError(timeGrid, orders);
        double[] norms = [.. estimate.Norms];
        Combination[] fields = Array.ConvertAll(timeGrid.Outputs, k =>
        {
            double[][] coefficients = CoefficientsAt(estimate.Parts, k);
            Combination field = Join(coefficients);
            (double norm, double uncancelled) = subspace.Norm(coefficients);
            if (norm < 1e-3 * uncancelled)
            {
                // The products have lost half of the digits that the sum itself keeps.
                double[] sum = new double[op.Space.Rows];
                Basis().AddCombination(sum, 0, field.Weights);
                norms[k] = double.Hypot(op.Norm(sum), timeGrid.LiftingNorms[k]);
            }

            return field;
        });
        return MethodResult.Of(timeGrid, fields, norms, estimate.Errors);
    }

    /// <summary>The solution alone, at a fraction of the cost.</summary>
    public Combination[] Fields(TimeGrid timeGrid, Orders orders)
    {
        double[][][] parts = [.. Terms.Select((_, i) => Coefficients(i, timeGrid.Responses[i], orders))];
        return Array.ConvertAll(timeGrid.Outputs, k => Join(Array.ConvertAll(parts, part => part[k])));
    }

    private static double[][] CoefficientsAt(Approximation[] parts, int time) =>
        Array.ConvertAll(parts, part => part.Coefficients[time]);

    private static Combination Join(double[][] coefficients)
    {
        List<double> weights = [];
        Array.ForEach(coefficients, part => weights.AddRange(part));
        return new Combination(0, [.. weights]);
    }

    private static Approximation Approximate(IExpansion term, Response response, Orders orders)
    {
        double[] values = response.Evaluate(orders, term.Nodes);
        int times = values.Length / term.Nodes.Length;
        var result = new Approximation(new double[times][], new double[times], new double[times]);
        for (int k = 0; k < times; k++)
        {
            ReadOnlySpan<double> f = values.AsSpan(k * term.Nodes.Length, term.Nodes.Length);
            result.Coefficients[k] = term.Coefficients(f);
            result.Truncation[k] = term.Truncation(f);
            result.Noise[k] = term.Noise(f, result.Coefficients[k]);
        }

        return result;
    }
}
