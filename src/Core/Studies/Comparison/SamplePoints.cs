using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>The quadrature points of one function space, at which functions of other spaces can be compared.</summary>
internal sealed record SamplePoints(Point[] Points, double[] Weights)
{
    public static SamplePoints None { get; } = new([], []);

    /// <summary>By a rule that is exact for the square of the space's functions.</summary>
    public static SamplePoints Of(FunctionSpace space)
    {
        var rule = SimplexQuadrature.For(space.Mesh.Dimension, 2 * space.Degree);
        int count = checked(space.Cells.Count * rule.Count);
        var samples = new SamplePoints(new Point[count], new double[count]);
        var map = new CellMap(space.Mesh);
        Span<Point> tangent = stackalloc Point[space.Cells.Corners];
        for (int cell = 0, next = 0; cell < space.Cells.Count; cell++)
        {
            map.MoveTo(space.Cells, cell);
            for (int q = 0; q < rule.Count; q++, next++)
            {
                samples.Points[next] = map.At(rule.Points[q], tangent);
                samples.Weights[next] = rule.Weights[q] * SimplexGeometry.Measure(tangent)
                    * space.Mesh.Symmetry.WeightAt(samples.Points[next]);
            }
        }

        return samples;
    }

    public static SamplePoints Read(BinaryReader file)
    {
        int count = file.ReadInt32();
        var samples = new SamplePoints(new Point[count], new double[count]);
        file.BaseStream.ReadExactly(MemoryMarshal.AsBytes(samples.Points.AsSpan()));
        file.BaseStream.ReadExactly(MemoryMarshal.AsBytes(samples.Weights.AsSpan()));
        return samples;
    }

    public void Write(BinaryWriter file)
    {
        file.Write(Points.Length);
        file.Write(MemoryMarshal.AsBytes(Points.AsSpan()));
        file.Write(MemoryMarshal.AsBytes(Weights.AsSpan()));
    }

    /// <summary>Locates the points once, to evaluate any function of a space there. One outside gives NaN.</summary>
    public Func<FiniteElementFunction, double[]> In(FunctionSpace space)
    {
        var locations = new CellLocation?[Points.Length];
        Parallel.For(0, Points.Length, i => locations[i] = space.Mesh.Locate(Points[i]));
        IGrouping<int?, int>[] byCell = [.. Enumerable.Range(0, Points.Length).GroupBy(i => locations[i]?.Cell)];
        ReferenceElement element = space.Element;
        return function =>
        {
            double[] values = new double[Points.Length];
            Array.Fill(values, double.NaN);
            Parallel.ForEach(byCell.Where(points => points.Key is not null), points =>
            {
                double[] modes = new double[element.Count], coefficients = new double[element.Count];
                function.Gather(space.Dofs.OfCell(points.Key!.Value)!, modes);
                element.ToModes(modes, coefficients);
                foreach (int i in points)
                {
                    element.ModesAt(locations[i]!.Weights, modes);
                    values[i] = Vectors.Dot(coefficients, modes);
                }
            });
            return values;
        };
    }

    public double SquaredNorm(double[] values) => values.Zip(Weights, (value, weight) => weight * value * value).Sum();
}
