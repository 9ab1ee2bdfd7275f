using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>Shape functions at the points of a quadrature rule, and their integrals over a cell of measure 1.</summary>
internal sealed class ShapeTable
{
    private readonly int dimension;
    private readonly double[]?[] matrices = new double[4][], pairs = new double[16][];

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
    public double[] Mass => field ??= Products(Values, Rule.Weights, new double[Count * Count]);

    /// <summary>∫ ∂ₑφᵢ·∂ₑφⱼ along each edge e of the tangent simplex, in the order 10, 20, 21, 30, 31, 32.</summary>
    public double[][] EdgeStiffness => field ??=
    [
        .. from a in Enumerable.Range(1, dimension)
           from b in Enumerable.Range(0, a)
           let slopes = Array.ConvertAll(Derivatives, each => AlongEdge(each, a, b))
           select Products(slopes, Rule.Weights, new double[Count * Count]),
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
            (double[] left, double[] right, int n, int points) = (Matrix(a), Matrix(b), Count, Rule.Count);
            table = new double[points * n * n];
            for (int k = 0; k < table.Length; k++)
            {
                table[k] = left[k / n % n * points + k / (n * n)] * right[k % n * points + k / (n * n)];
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
    [
        .. Factors.Select((factor, f) => (factor.Matrix(Element.Cell.AxisIn(f, a)), factor.Count, factor.Rule.Count))
            .Select(each => (Enumerable.Range(0, each.Item1.Length)
            .Select(k => each.Item1[k % each.Item2 * each.Item3 + k / each.Item2]).ToArray(), each.Item2)),
    ];

    /// <summary>Fills a matrix with Σ weights[q]·fᵢ(q)·fⱼ(q), by rows, and returns it.</summary>
    public static double[] Products(double[][] functions, ReadOnlySpan<double> weights, double[] matrix)
    {
        Span<double> weighted = stackalloc double[weights.Length];
        for (int i = 0; i < functions.Length; i++)
        {
            for (int q = 0; q < weighted.Length; q++)
            {
                weighted[q] = weights[q] * functions[i][q];
            }

            FillRow(matrix, i, weighted, functions);
        }

        return matrix;
    }

    /// <summary>Writes y·fⱼ to a row of a symmetric matrix up to the diagonal, and to its column.</summary>
    public static void FillRow(double[] matrix, int i, ReadOnlySpan<double> y, double[][] functions)
    {
        // Four long products at once read y only once.
        const int LongVector = 48;
        int n = functions.Length, blocked = y.Length < LongVector ? 0 : (i + 1) & ~3;
        for (int j = 0; j < blocked; j += 4)
        {
            matrix.AsSpan(i * n + j, 4).Clear();
            Vectors.AddFourDots(matrix.AsSpan(i * n + j), 1, functions, j, 0, y);
        }

        for (int j = 0; j <= i; j++)
        {
            matrix[i * n + j] = matrix[j * n + i] = j < blocked ? matrix[i * n + j] : Vectors.Dot(y, functions[j]);
        }
    }

    // On a simplex, ∂ₐφᵢ by i and point.
    private double[] Matrix(int a) => matrices[a] ??=
        [.. a == 0 ? Values.SelectMany(row => row) : Derivatives.SelectMany(
            row => row[((a - 1) * Rule.Count)..(a * Rule.Count)])];

    private double[] AlongEdge(double[] derivatives, int to, int from)
    {
        double[] slopes = derivatives.AsSpan((to - 1) * Rule.Count, Rule.Count).ToArray();
        if (from > 0)
        {
            Vectors.AddScaled(slopes, -1, derivatives.AsSpan((from - 1) * Rule.Count));
        }

        return slopes;
    }

    private double[] ScaledMassBounds()
    {
        double Scaled(int i, int j) => Mass[i * Count + j] / Math.Sqrt(Mass[i * Count + i] * Mass[j * Count + j]);
        double[] values = SymmetricEigen.Of(
            [.. Enumerable.Range(0, Count).Select(i => Enumerable.Range(0, i + 1).Select(j => Scaled(i, j)).ToArray())])
            .Values;
        return [values[0], values[^1]];
    }
}
