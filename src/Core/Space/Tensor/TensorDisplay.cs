using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The simplices on which files and pictures show the functions of a <see cref="TensorSpace"/>, with their exact values
/// at the nodes. They are the space's own cells, cut up, unless those would have too many nodes. Then the thinnest are
/// merged.
/// </summary>
internal sealed class TensorDisplay
{
    // In a solid, these give at most 49³ nodes and 8 MB a file.
    private const int DegreeInSolid = 3, CellsInSolid = 16, NodesAlongPlane = 640;

    private readonly TensorSpace space;

    // For each node and axis, the dofs along that axis with their weights.
    private Stencil[]? atNodes, atEquispacedNodes;

    public TensorDisplay(TensorSpace space)
    {
        this.space = space;
        int dimension = space.Axes.Length;
        int degree = Math.Min(space.Degree, dimension == 3 ? DegreeInSolid : Limits.Degree);
        int most = dimension == 3 ? CellsInSolid : dimension == 2 ? NodesAlongPlane / degree : int.MaxValue;
        double[][] planes = Array.ConvertAll(space.Axes, axis => Planes(axis, degree, most));
        Space = new FunctionSpace(Simplices(planes), degree);
    }

    public FunctionSpace Space { get; }

    public FiniteElementFunction Interpolant(double[] dofs) =>
        new(Space, Sample(dofs, atNodes ??= Stencils(Space.Coordinates)));

    /// <summary>The values at the evenly spaced nodes, which are those of files.</summary>
    public double[] AtEquispacedNodes(double[] dofs) =>
        Sample(dofs, atEquispacedNodes ??= Stencils(Space.EquispacedCoordinates));

    private static double[] Sample(double[] dofs, Stencil[] stencils)
    {
        double[] values = new double[stencils.Length / 3];
        for (int node = 0; node < values.Length; node++)
        {
            (Stencil x, Stencil y, Stencil z) = (stencils[3 * node], stencils[3 * node + 1], stencils[3 * node + 2]);
            for (int k = 0; k < z.Dofs.Length; k++)
            {
                for (int j = 0; j < y.Dofs.Length; j++)
                {
                    (int line, double sum) = (z.Dofs[k] + y.Dofs[j], 0);
                    for (int i = 0; i < x.Dofs.Length; i++)
                    {
                        sum += x.Weights[i] * dofs[line + x.Dofs[i]];
                    }

                    values[node] += z.Weights[k] * y.Weights[j] * sum;
                }
            }
        }

        return values;
    }

    private static double[] Planes(Axis axis, int degree, int most)
    {
        (List<double> planes, HashSet<double> kept) = ([axis.Cells[0].From], []);
        foreach (AxisCell cell in axis.Cells)
        {
            int parts = (cell.Degree + degree - 1) / degree;
            planes.AddRange(Enumerable.Range(1, parts).Select(i => double.Lerp(cell.From, cell.To, (double)i / parts)));
            kept.UnionWith(cell.RoughTo ? [cell.To] : []);
        }

        // Where materials meet or data jumps, a plane goes last.
        while (planes.Count - 1 > most)
        {
            planes.RemoveAt(Enumerable.Range(1, planes.Count - 2)
                .MinBy(i => (kept.Contains(planes[i]), planes[i + 1] - planes[i - 1])));
        }

        return [.. planes];
    }

    private Stencil[] Stencils(double[] coordinates)
    {
        var stencils = new Stencil[coordinates.Length];
        for (int axis = 0; axis < 3; axis++)
        {
            Dictionary<double, Stencil> known = [];
            for (int i = axis; i < stencils.Length; i += 3)
            {
                double x = coordinates[i];
                stencils[i] = known.GetValueOrDefault(x) ?? (known[x] = At(axis, x));
            }
        }

        return stencils;
    }

    private Stencil At(int axis, double x)
    {
        if (axis >= space.Axes.Length)
        {
            return new([0], [1]);
        }

        (int[] dofs, double[] weights) = space.Axes[axis].Interpolation(x);
        int[] used = [.. Enumerable.Range(0, dofs.Length).Where(i => weights[i] != 0)];
        return new(Array.ConvertAll(used, i => dofs[i] * space.Step(axis)), Array.ConvertAll(used, i => weights[i]));
    }

    private Mesh Simplices(double[][] planes)
    {
        int last = planes.Max(each => each.Length);
        int[] Indices(int axis) => axis < planes.Length ? [.. Enumerable.Range(0, planes[axis].Length - 1), last] : [0];
        Mesh grid = new BoxMesher(last, Array.ConvertAll(planes, _ => 1.0)).Grid([Indices(0), Indices(1), Indices(2)]);
        var nodes = new TensorGrid(planes, space.Box.Bounds.Min);
        double[] coordinates = new double[3 * nodes.Count];
        for (int node = 0; node < nodes.Count; node++)
        {
            (coordinates[3 * node], coordinates[3 * node + 1], coordinates[3 * node + 2]) = nodes[node];
        }

        return new(planes.Length, coordinates, grid.CellNodes, grid.BoundaryFacets, [], [])
        {
            Symmetry = new() { IsAxisymmetric = space.Mesh.IsAxisymmetric },
        };
    }

    private sealed record Stencil(int[] Dofs, double[] Weights);
}
