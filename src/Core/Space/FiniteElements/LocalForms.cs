using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>An element matrix, as a factor times entries by rows.</summary>
internal readonly record struct LocalMatrix(double[] Entries, double Factor = 1);

/// <summary>
/// The element vectors and matrices of a batch. Coefficients are given at its points, and an empty one stands for 1.
/// A result is valid until the next call of the same method.
/// </summary>
internal sealed class LocalForms(CellBatch batch, int mostColumns, int mostPoints)
{
    private readonly ShapeTable shapes = batch.Shapes;
    private readonly double[] loads = new double[mostColumns], weighted = new double[mostPoints];
    private readonly Point[] gradients = new Point[4];
    private double[]? mass, stiffness, work;
    private double[][]? slopes;

    // Null on a simplex.
    private SumFactorisation? Sums => shapes.Factors.Length > 1 ? field ??= new(shapes) : null;

    /// <summary>∫ f·ψᵢ for all cells, in the order of the batch's columns. By default ψᵢ = φᵢ.</summary>
    public Span<double> Loads(ReadOnlySpan<double> f, TestFunctions? tests = null)
    {
        tests ??= shapes.Tests;
        if (f.IsEmpty && batch.IsAlwaysUniform)
        {
            for (int cell = 0, next = 0; cell < batch.Count; cell++)
            {
                double measure = batch.Measure(cell);
                foreach (double integral in tests.Integrals)
                {
                    loads[next++] = measure * integral;
                }
            }
        }
        else
        {
            tests.Integrate(Weigh(f, 0, batch.PointCount), loads);
        }

        for (int cell = 0; batch.HasLayouts && cell < batch.Count; cell++)
        {
            batch.Constraint(cell)?.Restrict(loads.AsSpan(cell * batch.Stride, shapes.Count), tests.AreSquares);
        }

        return loads.AsSpan(0, batch.Count * batch.Stride);
    }

    /// <summary>∫ g·∇φᵢ.</summary>
    public double[] GradientLoad(int cell, ReadOnlySpan<Point> g)
    {
        int points = shapes.Rule.Count;
        double[] components = new double[batch.Reference.Dimension * points];
        for (int q = 0, at = cell * points; q < points; q++, at++)
        {
            batch.InvertJacobian(cell, q, gradients);
            for (int a = 0; a < batch.Reference.Dimension; a++)
            {
                components[a * points + q] = batch.Weights()[at] * g[at].Dot(gradients[a + 1]);
            }
        }

        double[] load = new double[shapes.Count];
        for (int a = 0; a < batch.Reference.Dimension; a++)
        {
            SmallProducts.AddKronecker(load, components.AsSpan(a * points, points), shapes.Transposes(a + 1));
        }

        batch.Constraint(cell)?.Restrict(load);
        return load;
    }

    /// <summary>∫ c·φᵢφⱼ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LocalMatrix Mass(int cell, ReadOnlySpan<double> c) => c.IsEmpty && batch.IsUniform(cell)
        ? new(batch.HasLayouts ? Restricted(cell, shapes.Mass, ref mass) : shapes.Mass, batch.Measure(cell))
        : new(Restricted(cell, MassByQuadrature(Weigh(c, cell * shapes.Rule.Count, shapes.Rule.Count)), ref mass));

    /// <summary>∫ D∇φⱼ·∇φᵢ, where a single tensor stands for a constant D.</summary>
    public LocalMatrix Stiffness(int cell, ReadOnlySpan<SymmetricTensor> tensors)
    {
        stiffness ??= new double[shapes.Count * shapes.Count];
        tensors = tensors.Length == 1 ? tensors : tensors.Slice(cell * shapes.Rule.Count, shapes.Rule.Count);
        if (!batch.IsUniform(cell) || (tensors.Length > 1 && !shapes.IsLinear))
        {
            StiffnessByQuadrature(cell, tensors, stiffness);
        }
        else
        {
            StiffnessFromTables(cell, tensors.Length == 1 ? tensors[0] : Mean(tensors), stiffness);
        }

        return new(batch.HasLayouts ? Restricted(cell, stiffness, ref stiffness) : stiffness);
    }

    /// <summary>The largest ratio of c times the Jacobian at two points of one cell.</summary>
    public double Distortion(ReadOnlySpan<double> c)
    {
        ReadOnlySpan<double> weights = c.IsEmpty && batch.IsAlwaysUniform ? [] : Weigh(c, 0, batch.PointCount);
        double largest = 1;
        for (int next = 0; next < weights.Length;)
        {
            double least = double.PositiveInfinity, greatest = 0;
            foreach (double share in shapes.Rule.Weights)
            {
                double density = weights[next++] / share;
                (least, greatest) = (double.MinNative(least, density), double.MaxNative(greatest, density));
            }

            largest = Math.Max(largest, greatest / least);
        }

        return largest;
    }

    private double[] Restricted(int cell, double[] matrix, ref double[]? result)
    {
        if (batch.Constraint(cell) is not { } layout)
        {
            return matrix;
        }

        layout.Restrict(matrix, result ??= new double[matrix.Length], work ??= new double[matrix.Length]);
        return result;
    }

    private double[] MassByQuadrature(ReadOnlySpan<double> weights)
    {
        mass ??= new double[shapes.Count * shapes.Count];
        Sums?.Add(weights, 0, 0);
        return Sums?.Collect(0.5, mass) ?? shapes.Products([shapes.Transpose(0)], weights, mass);
    }

    private SymmetricTensor Mean(ReadOnlySpan<SymmetricTensor> tensors)
    {
        SymmetricTensor mean = default;
        for (int q = 0; q < tensors.Length; q++)
        {
            mean = mean.Plus(shapes.Rule.Weights[q], tensors[q]);
        }

        return mean;
    }

    // The quadrature weights times a coefficient, at a range of the points.
    private ReadOnlySpan<double> Weigh(ReadOnlySpan<double> c, int start, int count)
    {
        ReadOnlySpan<double> weights = batch.Weights().Slice(start, count);
        if (c.IsEmpty)
        {
            return weights;
        }

        c = c.Slice(start, weights.Length);
        Span<double> products = weighted.AsSpan(0, weights.Length);
        for (int i = 0; i < weights.Length; i++)
        {
            products[i] = weights[i] * c[i];
        }

        return products;
    }

    // With Gₐᵦ = ∫ D∇ξₐ·∇ξᵦ and ξ₀ = 1 − Σξₐ, the matrix is −Σ Gₐᵦ times that of the derivative along the edge ab of
    // the tangent simplex. For linear elements it is G itself.
    private void StiffnessFromTables(int cell, in SymmetricTensor tensor, double[] matrix)
    {
        batch.InvertJacobian(cell, 0, gradients);
        (double measure, int n) = (batch.Measure(cell), batch.Reference.Dimension + 1);
        double[][]? edges = shapes.IsLinear ? null : shapes.EdgeStiffness;
        if (edges is not null)
        {
            Array.Clear(matrix);
        }

        for (int a = 0, edge = 0; a < n; a++)
        {
            Point flux = measure * tensor.Times(in gradients[a]);
            for (int b = 0; edges is null && b <= a; b++)
            {
                matrix[a * n + b] = matrix[b * n + a] = flux.Dot(gradients[b]);
            }

            for (int b = 0; edges is not null && b < a; b++)
            {
                Vectors.AddScaled(matrix, -flux.Dot(gradients[b]), edges[edge++]);
            }
        }
    }

    // Σ over the points of ∂φᵢ/∂ξₐ·gₐᵦ·∂φⱼ/∂ξᵦ, with the metric gₐᵦ = weight·D∇ξₐ·∇ξᵦ.
    private void StiffnessByQuadrature(int cell, ReadOnlySpan<SymmetricTensor> tensors, double[] matrix)
    {
        int points = shapes.Rule.Count, d = batch.Reference.Dimension;
        Span<double> metric = stackalloc double[d * d * points];
        ReadOnlySpan<double> weights = batch.Weights()[(cell * points)..];
        for (int q = 0; q < points; q++)
        {
            batch.InvertJacobian(cell, q, gradients);
            for (int a = 0; a < d; a++)
            {
                Point along = weights[q] * tensors[tensors.Length == 1 ? 0 : q].Times(gradients[a + 1]);
                for (int b = 0; b < d; b++)
                {
                    metric[(a * d + b) * points + q] = along.Dot(gradients[b + 1]);
                }
            }
        }

        if (Sums is null)
        {
            shapes.Products(slopes ??= [.. Enumerable.Range(1, d).Select(shapes.Transpose)], metric, matrix);
            return;
        }

        for (int a = 0; a < d; a++)
        {
            Vectors.Scale(metric.Slice((a * d + a) * points, points), 0.5);
            for (int b = 0; b <= a; b++)
            {
                Sums.Add(metric.Slice((a * d + b) * points, points), a + 1, b + 1);
            }
        }

        Sums.Collect(1, matrix);
    }
}
