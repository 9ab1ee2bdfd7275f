using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// What is left of a function on a cell when its best fit by the vertices' functions is taken away. Error that comes
/// from afar is smooth, and leaves next to nothing.
/// </summary>
internal sealed class RoughPart
{
    // Those functions at the points, orthonormal under the rule, and the same times the weights.
    private readonly List<(double[] Values, double[] Weighted)> linear = [];

    public RoughPart(ShapeTable shapes)
    {
        double[] weights = shapes.Rule.Weights;
        for (int vertex = 0; vertex < shapes.Element.Cell.VertexCount; vertex++)
        {
            double[] function = Array.ConvertAll(shapes.VertexFunctions, atPoint => atPoint[vertex]);
            Take(function);
            Vectors.Scale(function, 1 / Math.Sqrt(function.Select((value, q) => weights[q] * value * value).Sum()));
            linear.Add((function, [.. function.Select((value, q) => weights[q] * value)]));
        }
    }

    /// <summary>Replaces a function's values at the points by those of its rough part.</summary>
    public void Take(Span<double> function)
    {
        foreach ((double[] basis, double[] weighted) in linear)
        {
            Vectors.AddScaled(function, -Vectors.Dot(weighted, function), basis);
        }
    }
}
