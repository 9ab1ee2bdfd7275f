using FracNative.Foundation;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Space;

/// <summary>
/// The Lagrange element of one degree on a simplex, or the tensor product of one for each factor of a cell. Its shape
/// functions add up to 1.
/// </summary>
internal sealed class ReferenceElement
{
    /// <summary>More than users may ask for, so that their error can be estimated.</summary>
    public const int HighestDegree = Limits.Degree + 4;

    private readonly Dictionary<int, ShapeTable> tables = [];

    // An orthogonal basis, and the coefficients of each shape function in it; null at degree 1 and on a product.
    private readonly DubinerBasis? modes;
    private readonly double[][]? expansions;

    public ReferenceElement(ReferenceCell cell, ReadOnlySpan<int> degrees)
    {
        (Cell, Factors) = (cell, new ReferenceElement[degrees.Length]);
        for (int f = 0; f < Factors.Length; f++)
        {
            Factors[f] = cell.IsSimplex ? this : Of(cell.Dimensions[f], degrees[f]);
            Degree = Math.Max(Degree, degrees[f]);
        }

        Indices = cell.IsSimplex ? MultiIndices.Of(cell.VertexCount, Degree) : Joined(each => each.Indices);
        Nodes = cell.IsSimplex ? Array.ConvertAll(Indices, SimplexNodes.At) : Joined(each => each.Nodes);
        modes = cell.IsSimplex && Count > cell.VertexCount ? new(cell.Dimension, Degree) : null;
        expansions = modes is null ? null : InverseVandermonde();
    }

    public ReferenceCell Cell { get; }

    /// <summary>The elements of the cell's factors; for a simplex, this one.</summary>
    public ReferenceElement[] Factors { get; }

    /// <summary>The highest of the factors' degrees.</summary>
    public int Degree { get; }

    public int Count => Indices.Length;

    /// <summary>The multi-index of each shape function. A simplex has those of the vertices first.</summary>
    public int[][] Indices { get; }

    /// <summary>The point of the reference cell at which each shape function is 1.</summary>
    public double[][] Nodes { get; }

    /// <summary>A dof for each shape function.</summary>
    public DofLayout Layout =>
        field ??= new(this, Array.ConvertAll(Cell.Edges, edge => Factors[edge.Factor].Degree), true);

    /// <summary>On a simplex, the evenly spaced points of the same multi-indices.</summary>
    public double[][] EquispacedNodes =>
        field ??= Array.ConvertAll(Indices, index => Array.ConvertAll(index, entry => (double)entry / Degree));

    /// <summary>The shape functions at each equispaced node.</summary>
    public double[][] AtEquispacedNodes => field ??= Array.ConvertAll(EquispacedNodes, node => ValuesAt(node));

    /// <summary>The shape functions at the points of the rule that assembly uses.</summary>
    public ShapeTable Table => field ??= Tabulate(Cell.Dimension == 3 ? 1 : 3);

    /// <summary>The element on the simplex of a dimension.</summary>
    public static ReferenceElement Of(int dimension, int degree) => ReferenceCell.Simplex(dimension).Element(degree);

    /// <summary>The shape functions at the points of a rule that is exact so far beyond twice the degree.</summary>
    public ShapeTable Tabulate(int surplus)
    {
        // The Jacobian of a product grows across its layers, which the intervals span.
        ShapeTable OfFactor(ReferenceElement factor) =>
            factor.Tabulate(factor.Cell.Dimension == 1 ? Math.Max(surplus, 3) : surplus);
        lock (tables)
        {
            return tables.TryGetValue(surplus, out ShapeTable? table) ? table : tables[surplus] = Cell.IsSimplex
                ? new ShapeTable(this, SimplexQuadrature.For(Cell.Dimension, 2 * Degree + surplus))
                : new ShapeTable(this, Array.ConvertAll(Factors, OfFactor));
        }
    }

    /// <summary>The shape functions at the points of a rule for each factor.</summary>
    public ShapeTable Tabulate(SimplexQuadrature[] rules) => Cell.IsSimplex
        ? new(this, rules[0])
        : new(this, [.. Factors.Zip(rules, (factor, rule) => new ShapeTable(factor, rule))]);

    /// <summary>The shape functions at a point. Exact zeros keep a boundary value of 0 exact.</summary>
    public double[] ValuesAt(ReadOnlySpan<double> point)
    {
        if (!Cell.IsSimplex)
        {
            double[] products = [1];
            for (int f = 0; f < Factors.Length; f++)
            {
                double[] own = Factors[f].ValuesAt(point.Slice(Cell.StartOf(f), Cell.Dimensions[f] + 1));
                double[] before = products;
                SmallProducts.Add(products = new double[before.Length * own.Length], before, 1, 0, own, own.Length);
            }

            return products;
        }

        Span<double> modal = stackalloc double[Count];
        ModesAt(point, modal);
        double[] values = new double[Count];
        for (int i = 0; i < values.Length; i++)
        {
            bool vanishes = false;
            for (int corner = 0; corner < Cell.VertexCount; corner++)
            {
                vanishes |= point[corner] == 0 && Indices[i][corner] > 0;
            }

            values[i] = vanishes ? 0 : expansions is null ? modal[i] : Vectors.Dot(expansions[i], modal);
        }

        return values;
    }

    /// <summary>A simplex's shape functions at a point, and their derivatives by ξₐ.</summary>
    public (double[] Values, double[] Slopes) Evaluate(double[] point, int a)
    {
        double[] values = new double[Count], slopes = new double[Count];
        if (expansions is null)
        {
            for (int i = 0; i < Count; i++)
            {
                (values[i], slopes[i]) = (point[i], i == a ? 1 : i == 0 ? -1 : 0);
            }

            return (values, slopes);
        }

        modes!.Evaluate(point, a, values, slopes);
        return (
            Array.ConvertAll(expansions, shape => Vectors.Dot(shape, values)),
            Array.ConvertAll(expansions, shape => Vectors.Dot(shape, slopes)));
    }

    /// <summary>
    /// The polynomial with these nodal values, in a basis that is cheap to evaluate anywhere on a simplex.
    /// </summary>
    public void ToModes(ReadOnlySpan<double> nodal, Span<double> coefficients)
    {
        if (expansions is null)
        {
            nodal.CopyTo(coefficients);
            return;
        }

        coefficients.Clear();
        for (int i = 0; i < Count; i++)
        {
            Vectors.AddScaled(coefficients, nodal[i], expansions[i]);
        }
    }

    /// <summary>The basis of <see cref="ToModes"/> at a point. On an interval it is Legendre's.</summary>
    public void ModesAt(ReadOnlySpan<double> point, Span<double> values)
    {
        point[..Cell.VertexCount].CopyTo(values);
        modes?.Evaluate(point, 0, values[..Count], stackalloc double[Count]);
    }

    private T[][] Joined<T>(Func<ReferenceElement, T[][]> part) => Factors.Select(part)
        .Aggregate((a, b) => [.. a.SelectMany(first => b.Select(second => (T[])[.. first, .. second]))]);

    private double[][] InverseVandermonde()
    {
        double[][] rows = Array.ConvertAll(Nodes, _ => new double[Count]);
        for (int i = 0; i < Count; i++)
        {
            ModesAt(Nodes[i], rows[i]);
        }

        return Matrix<double>.Build.DenseOfRowArrays(rows).Inverse().ToColumnArrays();
    }
}
