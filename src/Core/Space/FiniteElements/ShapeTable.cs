using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Shape functions at the points of a quadrature rule, and their integrals over a cell of measure 1.</summary>
internal sealed class ShapeTable
{
    private readonly int dimension;
    private readonly double[]?[] matrices = new double[4][], transposes = new double[4][], pairs = new double[16][];

    /// <summary>On a simplex.</summary>
    public ShapeTable(ReferenceElement element, SimplexQuadrature rule)
    {
        (dimension, Element, Rule, Factors) = (element.Cell.Dimension, element, rule, [this]);
        Values = Array.ConvertAll(element.Nodes, _ => new double[rule.Count]);
        Derivatives = Array.ConvertAll(element.Nodes, _ => new double[dimension * rule.Count]);
        for (int q = 0; q < rule.Count; q++)
        {
            for (int a = 0; a < Math.Max(dimension, 1); a++)
            {
                (double[] values, double[] slopes) = element.Evaluate(rule.Points[q], a + 1);
                for (int i = 0; i < Count; i++)
                {
                    Values[i][q] = values[i];
                    if (a < dimension)
                    {
                        Derivatives[i][a * rule.Count + q] = slopes[i];
                    }
                }
            }
        }
    }

    /// <summary>On a product of simplices, from a table for each.</summary>
    public ShapeTable(ReferenceElement element, ShapeTable[] factors)
    {
        (dimension, Element, Factors, Values, Derivatives) = (element.Cell.Dimension, element, factors, [], []);
        Rule = factors.Select(factor => factor.Rule).Aggregate((a, b) => new(
            [.. a.Points.SelectMany(first => b.Points.Select(second => (double[])[.. first, .. second]))],
            [.. a.Weights.SelectMany(first => b.Weights.Select(second => first * second))]));
    }

    public ReferenceElement Element { get; }

    public ShapeTable[] Factors { get; }

    public SimplexQuadrature Rule { get; }

    public int Count => Element.Count;

    /// <summary>The <see cref="ReferenceCell.VertexFunctions"/> at each point.</summary>
    public double[][] VertexFunctions => field ??= Array.ConvertAll(Rule.Points, point =>
    {
        double[] functions = new double[(dimension + 1) * Element.Cell.VertexCount];
        Element.Cell.VertexFunctions(point, functions);
        return functions;
    });

    /// <summary>On a simplex, φᵢ at each point.</summary>
    public double[][] Values { get; }

    /// <summary>Likewise ∂φᵢ/∂ξ₁ at each point, then ∂φᵢ/∂ξ₂, and so on.</summary>
    public double[][] Derivatives { get; }

    /// <summary>Whether the shape functions are affine in ξ.</summary>
    public bool IsLinear => Count == dimension + 1;

    /// <summary>φᵢ, arranged for loads.</summary>
    public TestFunctions Tests => field ??= new(this, squared: false);

    /// <summary>φᵢ², arranged for loads. Its load is the diagonal of a mass matrix.</summary>
    public TestFunctions Squares => field ??= new(this, squared: true);

    /// <summary>∫ φᵢφⱼ, by rows.</summary>
    public double[] Mass => field ??= Products([Transpose(0)], Rule.Weights, new double[Count * Count]);

    /// <summary>∫ ∂ₑφᵢ·∂ₑφⱼ along each edge e of the tangent simplex, in the order 10, 20, 21, 30, 31, 32.</summary>
    public double[][] EdgeStiffness => field ??=
    [
        .. from a in Enumerable.Range(1, dimension)
           from b in Enumerable.Range(0, a)
           let slopes = Transpose(a).Select((slope, k) => b > 0 ? slope - Transpose(b)[k] : slope).ToArray()
           select Products([slopes], Rule.Weights, new double[Count * Count]),
    ];

    /// <summary>The least and the greatest eigenvalue of diag(M)⁻¹M.</summary>
    public double[] MassBounds => field ??= Factors.Length > 1
        ? Factors.Select(factor => factor.MassBounds).Aggregate((a, b) => [a[0] * b[0], a[1] * b[1]])
        : IsLinear ? [0.5, (dimension + 2) / 2.0] : ScaledMassBounds();

    /// <summary>On a simplex, ∂ₐφᵢ·∂ᵦφⱼ by point, i and j, where ∂₀ stands for the value.</summary>
    public double[] Pairs(int a, int b)
    {
        if (pairs[4 * a + b] is not { } table)
        {
            (double[] left, double[] right, int n) = (Transpose(a), Transpose(b), Count);
            table = new double[left.Length * n];
            for (int k = 0; k < left.Length; k++)
            {
                Vectors.AddScaled(table.AsSpan(k * n, n), left[k], right.AsSpan(k / n * n));
            }
        }

        return pairs[4 * a + b] = table;
    }

    /// <summary>Adds ∂ₐu at each point, for u with these values at the element's nodes.</summary>
    public void AddValues(int a, ReadOnlySpan<double> nodal, Span<double> values)
    {
        (double[], int) Of(int f) => f < Factors.Length
            ? (Factors[f].Matrix(Element.Cell.AxisIn(f, a)), Factors[f].Rule.Count)
            : default;
        ReadOnlySpan<(double[], int)> all = [Of(0), Of(1), Of(2)];
        SmallProducts.AddKronecker(values, nodal, all[..Factors.Length]);
    }

    /// <summary>For each factor, its share of ∂ₐφᵢ by point and i: what takes values at the points to a load.</summary>
    public (double[] Entries, int Columns)[] Transposes(int a) =>
        [.. Factors.Select((factor, f) => (factor.Transpose(Element.Cell.AxisIn(f, a)), factor.Count))];

    /// <summary>On a simplex, ∂ₐφᵢ by point and i.</summary>
    public double[] Transpose(int a)
    {
        if (transposes[a] is not { } table)
        {
            table = new double[Rule.Count * Count];
            for (int k = 0; k < table.Length; k++)
            {
                table[k] = a == 0
                    ? Values[k % Count][k / Count]
                    : Derivatives[k % Count][(a - 1) * Rule.Count + k / Count];
            }
        }

        return transposes[a] = table;
    }

    /// <summary>Fills a symmetric matrix with Σ fₐᵢ(q)·gₐᵦ(q)·fᵦⱼ(q), and returns it.</summary>
    /// <param name="functions">Each fₐ, by point and i.</param>
    /// <param name="metric">By a, b and point.</param>
    public double[] Products(ReadOnlySpan<double[]> functions, ReadOnlySpan<double> metric, double[] matrix)
    {
        // So many points at a time stay in the cache.
        (int n, int points, int most) = (Count, Rule.Count, Math.Max(8192 / Count, 8));
        Span<double> buffer = stackalloc double[Math.Min(most, points) * n];
        Array.Clear(matrix);
        for (int first = 0; first < points; first += most)
        {
            Span<double> weighted = buffer[..(Math.Min(most, points - first) * n)];
            for (int a = 0; a < functions.Length; a++)
            {
                weighted.Clear();
                for (int b = 0, start = a * functions.Length * points; b < functions.Length; b++, start += points)
                {
                    for (int q = first, next = 0; next < weighted.Length; q++, next += n)
                    {
                        Vectors.AddScaled(weighted.Slice(next, n), metric[start + q], functions[b].AsSpan(q * n));
                    }
                }

                SmallProducts.Add(matrix, functions[a].AsSpan(first * n), 1, n, weighted, n, lower: true);
            }
        }

        SmallProducts.Mirror(matrix, n);
        return matrix;
    }

    // On a simplex, ∂ₐφᵢ by i and point.
    private double[] Matrix(int a) => matrices[a] ??=
        [.. Enumerable.Range(0, Count * Rule.Count).Select(k => Transpose(a)[k % Rule.Count * Count + k / Rule.Count])];

    private double[] ScaledMassBounds()
    {
        double Scaled(int i, int j) => Mass[i * Count + j] / Math.Sqrt(Mass[i * Count + i] * Mass[j * Count + j]);
        double[] values = SymmetricEigen.Of(
            [.. Enumerable.Range(0, Count).Select(i => Enumerable.Range(0, i + 1).Select(j => Scaled(i, j)).ToArray())])
            .Values;
        return [values[0], values[^1]];
    }
}
