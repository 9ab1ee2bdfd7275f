using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The cells of some layers cut into simplices of one degree, which is how files and pictures show a function. Making
/// it and using it are collective.
/// </summary>
internal sealed class SimplexSpace
{
    private readonly BorrowedCells borrowed;

    // By cell of the layers: the dofs here that it gives a value, with its factors' shape functions at each.
    private readonly Dictionary<int, List<(int Dof, double[][] Shapes)>> cells = [];
    private readonly EdgeDegrees degrees;

    public SimplexSpace(FunctionSpace layered)
    {
        degrees = layered.Degrees!;
        (Layers layers, LayerLocator locator) = (degrees.Layers, degrees.Locator);
        Mesh whole = layers.Triangulate(), mesh = whole.PartFor(layered.Ranks, 1, CancellationToken.None);
        Space = new FunctionSpace(mesh, layered.Degree) { Source = whole };
        (int Cell, int[] Simplex)[] pieces =
            [.. Enumerable.Range(0, layers.Cells.Count).SelectMany(
                cell => locator[cell].Simplices.Select(simplex => (cell, simplex)))];
        (ElementBlock block, int[] uses) = (Space.Blocks[0], new int[Space.Dofs.Count]);
        foreach ((int use, int dof) in block.Dofs.Items.Index())
        {
            uses[dof] = use;
        }

        (int Cell, double[][] Shapes)[] found = new (int, double[][])[uses.Length];
        Parallel.For(0, uses.Length, dof =>
        {
            (int member, int node) = Math.DivRem(uses[dof], block.Element.Count);
            (int guess, int[] simplex) = pieces[block.Cells.NumberOf(member)];
            (int cell, double[] point) = locator.Find(guess, simplex, block.Element.Nodes[node]);
            ReferenceElement element = degrees.LayoutOf(cell).Element;
            found[dof] = (cell, [.. element.Factors.Select(
                (factor, f) => factor.ValuesAt(point.AsSpan(element.Cell.StartOf(f))))]);
        });
        foreach ((int dof, (int cell, double[][] shapes)) in found.Index())
        {
            (cells.GetValueOrDefault(cell) ?? (cells[cell] = [])).Add((dof, shapes));
        }

        borrowed = new BorrowedCells(layered, () => cells.Keys);
    }

    public FunctionSpace Space { get; }

    /// <summary>The interpolant of a function of the layers.</summary>
    public FiniteElementFunction Interpolate(double[] function)
    {
        double[] all = borrowed.Extend(function), values = new double[Space.Dofs.Count];
        Parallel.ForEach(cells, each =>
        {
            DofLayout layout = degrees.LayoutOf(each.Key);
            double[] nodal = new double[layout.Element.Count];
            layout.Prolong(Array.ConvertAll(borrowed.DofsOf(each.Key), dof => all[dof]), nodal);
            each.Value.ForEach(node => values[node.Dof] = Combine(nodal, node.Shapes));
        });
        Space.Sharing.Update(values);
        return new(Space, values);
    }

    private static double Combine(ReadOnlySpan<double> nodal, ReadOnlySpan<double[]> factors)
    {
        if (factors is [double[] only])
        {
            return Vectors.Dot(only, nodal);
        }

        double sum = 0;
        for (int i = 0, length = nodal.Length / factors[0].Length; i < factors[0].Length; i++)
        {
            sum += factors[0][i] == 0 ? 0 : factors[0][i] * Combine(nodal.Slice(i * length, length), factors[1..]);
        }

        return sum;
    }
}
