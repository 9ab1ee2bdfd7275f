namespace FracNative.Cli.Experiments;

/// <summary>Piecewise linear functions on triangles in the xy-plane, given by their values at the nodes.</summary>
internal static class NodalFunctions
{
    /// <summary>‖a − b‖ in L2, from ∫e² = area·(Σ eᵢ² + (Σ eᵢ)²)/12 on each triangle.</summary>
    public static double Distance(Mesh mesh, double[] a, double[] b)
    {
        double integral = 0;
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            ReadOnlySpan<int> nodes = mesh.Cell(cell);
            Point p = mesh.Node(nodes[0]), q = mesh.Node(nodes[1]), r = mesh.Node(nodes[2]);
            double area = Math.Abs((q.X - p.X) * (r.Y - p.Y) - (q.Y - p.Y) * (r.X - p.X)) / 2, sum = 0, squares = 0;
            foreach (int node in nodes)
            {
                double difference = a[node] - b[node];
                sum += difference;
                squares += difference * difference;
            }

            integral += area * (squares + sum * sum) / 12;
        }

        return Math.Sqrt(integral);
    }

    /// <summary>The same function on the mesh after one <see cref="Mesh.Refine"/>.</summary>
    public static double[] Prolong(double[] coarse, Mesh fine)
    {
        // Old nodes keep their indices, and a new node shares cells with just two of them: the ends of its edge.
        double[] sums = new double[fine.NodeCount];
        int[] counts = new int[fine.NodeCount];
        for (int cell = 0; cell < fine.CellCount; cell++)
        {
            ReadOnlySpan<int> nodes = fine.Cell(cell);
            int old = nodes.IndexOfAnyInRange(0, coarse.Length - 1);
            foreach (int node in old < 0 ? [] : nodes)
            {
                sums[node] += coarse[nodes[old]];
                counts[node]++;
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / count)];
    }
}
