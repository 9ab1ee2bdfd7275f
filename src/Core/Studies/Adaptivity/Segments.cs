using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Straight pieces on which a space's functions are polynomials: the edges of a mesh, or the grid lines in each cell of
/// an axis of a box. Their highest modes show how well a function is resolved there.
/// </summary>
internal sealed class Segments
{
    private readonly Communicator ranks = Communicator.Single;

    // For each segment, the dofs of each of its lines that this rank has.
    private readonly int[][][] lines;

    // By degree, the weights of those dofs in the highest mode and in the one below it.
    private readonly Dictionary<int, double[][]> modes = [];

    public Segments(IDiscreteSpace space)
    {
        if (space is TensorSpace box)
        {
            (int Axis, int Index, AxisCell Cell)[] cells =
                [.. box.Axes.SelectMany((axis, a) => axis.Cells.Select((cell, i) => (a, i, cell)))];
            Degrees = Array.ConvertAll(cells, each => each.Cell.Degree);
            Lengths = Array.ConvertAll(cells, each => each.Cell.Width);
            lines = Array.ConvertAll(cells, each => Lines(box, each.Axis, each.Index));
        }
        else
        {
            var functions = (FunctionSpace)space;
            (ranks, Degrees) = (functions.Ranks, functions.Degrees!.Degrees);
            Lengths = [.. functions.Degrees.Edges.Select(edge => (edge.To.Place - edge.From.Place).Length)];
            lines = Lines(functions);
        }

        foreach (int degree in Degrees.Distinct())
        {
            modes[degree] = space is TensorSpace ? ChebyshevModes(degree) : LegendreModes(degree);
        }
    }

    public int[] Degrees { get; }

    public double[] Lengths { get; }

    /// <summary>Collective: the least and the greatest of a function's values.</summary>
    public Interval Range(double[] values)
    {
        double[] ends = values.Length == 0 ? [double.MinValue, double.MinValue] : [-values.Min(), values.Max()];
        ranks.Max(ends);
        return new(-ends[0], ends[1]);
    }

    /// <summary>Collective: the size of a function's highest modes on some segments.</summary>
    public double[] Tails(double[] values, int[] segments)
    {
        double[] tails = new double[segments.Length];
        for (int i = 0; i < tails.Length; i++)
        {
            // A symmetry may take the highest mode away. Of a low degree, the one below it is no tail.
            int degree = Degrees[segments[i]];
            (double[][] weights, double share) = (modes[degree], degree switch { 2 => 0, 3 => 0.25, _ => 0.5 });
            foreach (int[] dofs in lines[segments[i]])
            {
                (double top, double below) = (0, 0);
                for (int j = 0; j < dofs.Length; j++)
                {
                    (top, below) = (top + weights[0][j] * values[dofs[j]], below + weights[1][j] * values[dofs[j]]);
                }

                tails[i] = Math.Max(tails[i], Math.Max(Math.Abs(top), share * Math.Abs(below)));
            }
        }

        ranks.Max(tails);
        return tails;
    }

    private static int[][] Lines(TensorSpace box, int axis, int cell)
    {
        int[] along =
            [.. Enumerable.Range(0, box.Axes[axis].Cells[cell].Degree + 1).Select(j => box.Axes[axis].Dof(cell, j))];
        int step = box.Step(axis);
        return Array.ConvertAll(box.DofsOn(2 * axis), foot => Array.ConvertAll(along, index => foot + index * step));
    }

    private static int[][][] Lines(FunctionSpace space)
    {
        EdgeDegrees degrees = space.Degrees!;
        int[][][] found = [.. degrees.Edges.Select(_ => Array.Empty<int[]>())];
        foreach (int cell in space.Dofs.Blocks(space.Cells).SelectMany(block => block.Cells.Numbers!))
        {
            (DofLayout layout, int[] dofs) = (degrees.LayoutOf(cell), space.Dofs.OfCell(cell)!);
            foreach ((int e, int edge) in degrees.ByCell[cell].Index().Where(each => each.Item >= 0))
            {
                found[edge] = found[edge] is [] ? [Array.ConvertAll(layout.DofsOnEdges[e], i => dofs[i])] : found[edge];
            }
        }

        return found;
    }

    private static double[][] LegendreModes(int degree)
    {
        double[][] weights = [new double[degree + 1], new double[degree + 1]];
        for (int j = 0; j <= degree; j++)
        {
            double[] unit = new double[degree + 1], all = new double[degree + 1];
            unit[j] = 1;
            ReferenceElement.Of(1, degree).ToModes(unit, all);
            (weights[0][j], weights[1][j]) = (all[^1], all[^2]);
        }

        return weights;
    }

    private static double[][] ChebyshevModes(int degree) => Array.ConvertAll([degree, degree - 1], k => (double[])
    [
        .. from j in Enumerable.Range(0, degree + 1)
           select double.CosPi((double)j * k / degree) * (j % degree == 0 ? 1 : 2) / (k == degree ? 2 : 1) / degree,
    ]);
}
