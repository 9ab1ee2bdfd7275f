using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// The matrices between the dofs of one kind of cell and its quadrature points, with four rows side by side. The shape
/// functions add up to 1, so the first column takes the value at the first dof, and the others differences from it.
/// </summary>
internal sealed class QuadratureTables
{
    public const int RowsAtOnce = 4;

    /// <param name="layout">Null if the dofs are the element's nodes.</param>
    public QuadratureTables(ShapeTable shapes, DofLayout? layout, bool withSlopes)
    {
        (Rule, Dofs) = (shapes.Rule, layout?.Count ?? shapes.Count);
        (int Node, int Dof, double Weight)[] prolongation =
            layout?.Prolongation ?? [.. Enumerable.Range(0, Dofs).Select(node => (node, node, 1.0))];

        // The shape function of each dof at the points, or its derivative by ξₐ, or what stands for its square.
        double[][] OfDofs(int a, bool squared = false)
        {
            double[][] ofNodes =
                [.. Enumerable.Range(0, shapes.Count).Select(node => OfNode(shapes, node, a, squared))];
            double[][] ofDofs = [.. Enumerable.Range(0, Dofs).Select(_ => new double[Rule.Count])];
            foreach ((int node, int dof, double weight) in prolongation)
            {
                Vectors.AddScaled(ofDofs[dof], squared ? weight * weight : weight, ofNodes[node]);
            }

            return ofDofs;
        }

        double[] ToPoints(double[][] of, double first) => Packed(Rule.Count, Dofs, (q, i) => i == 0 ? first : of[i][q]);
        double[] ToDofs(double[][] of) => Packed(Dofs, Rule.Count, (i, q) => Rule.Weights[q] * of[i][q]);
        double[][] values = OfDofs(0);
        (Values, Tests, Squares) = (ToPoints(values, 1), ToDofs(values), ToDofs(OfDofs(0, squared: true)));
        int axes = withSlopes ? shapes.Element.Cell.Dimension : 0;
        Slopes = [.. Enumerable.Range(1, axes).Select(a => ToPoints(OfDofs(a), 0))];
    }

    public SimplexQuadrature Rule { get; }

    public int Dofs { get; }

    public double[] Values { get; }

    /// <summary>For each axis of the reference cell.</summary>
    public double[][] Slopes { get; }

    /// <summary>φᵢ times the weights of the rule.</summary>
    public double[] Tests { get; }

    /// <summary>Likewise φᵢ².</summary>
    public double[] Squares { get; }

    private static double[] OfNode(ShapeTable shapes, int node, int a, bool squared)
    {
        double[] unit = new double[shapes.Count], values = new double[shapes.Rule.Count];
        unit[node] = 1;
        shapes.AddValues(a, unit, values);
        return squared ? Array.ConvertAll(values, value => value * value) : values;
    }

    private static double[] Packed(int rows, int columns, Func<int, int, double> entry)
    {
        double[] packed = new double[(rows + RowsAtOnce - 1) / RowsAtOnce * RowsAtOnce * columns];
        for (int i = 0; i < rows * columns; i++)
        {
            (int row, int column) = Math.DivRem(i, columns);
            packed[(row / RowsAtOnce * columns + column) * RowsAtOnce + row % RowsAtOnce] = entry(row, column);
        }

        return packed;
    }
}
