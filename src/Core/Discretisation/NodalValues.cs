using System.Numerics;
using FracNative.Foundation;
using FracNative.Space;
using static FracNative.Problems.Validation;

namespace FracNative.Discretisation;

/// <summary>Data with a value for each node of the whole mesh, as a function on this rank's part. Collective.</summary>
internal static class NodalValues
{
    /// <summary>The function with given values, which only the first rank need have.</summary>
    public static FiniteElementFunction Given(FunctionSpace space, IReadOnlyList<Complex> values, string key)
    {
        long nodes = space.Mesh.NodeTotal;
        space.Ranks.OnFirstRank(() =>
        {
            Require(values.Count == nodes, key, $"has {values.Count} values for {nodes} nodes");
            Require(
                values.All(value => Complex.IsFinite(value) && value.Imaginary == 0),
                key,
                $"on a mesh, every value must be a finite real number");
        });
        if (space.Mesh.Part is not { } part)
        {
            return Linear(space, node => values[node].Real);
        }

        long[] bits = part.Ranks.Ask(new int[part.Nodes.Length], part.Nodes, asked =>
            Array.ConvertAll(asked, node => BitConverter.DoubleToInt64Bits(values[(int)node].Real)));
        return Linear(space, node => BitConverter.Int64BitsToDouble(bits[node]));
    }

    public static FiniteElementFunction Drawn(FunctionSpace space, RandomField random) =>
        Linear(space, node => random.AtNode(space.Mesh.GlobalNode(space.Dofs.Original(node))));

    // Linear in each cell, with these values at the nodes that this rank owns.
    private static FiniteElementFunction Linear(FunctionSpace space, Func<int, double> valueAt)
    {
        double[] values = new double[space.Dofs.Count], corners = new double[space.Cells.Corners];
        for (int node = 0; node < space.Mesh.NodeCount; node++)
        {
            values[node] = valueAt(node);
        }

        space.Sharing.Update(values);
        var function = new FiniteElementFunction(space, values);
        double[][] shapes = space.Element.Nodes;
        for (int cell = 0; space.Degree > 1 && cell < space.Cells.Count; cell++)
        {
            function.Gather(space.Cells.VerticesOf(cell), corners);
            for (int i = corners.Length; i < shapes.Length; i++)
            {
                values[space.CellDofs[cell * shapes.Length + i]] = Vectors.Dot(corners, shapes[i]);
            }
        }

        return function;
    }
}
