using FracNative.Space;

namespace FracNative.CApi;

/// <summary>A solution's values at many points.</summary>
internal static class PointValues
{
    // The interpolation weights that are held at once.
    private const int MostWeights = 1 << 22;

    /// <summary>Fills a row for each time, with a column for each point.</summary>
    public static void Fill(Solution solution, Point[] points, CArray values, CancellationToken cancellation)
    {
        IDiscreteSpace space = solution.Functions!;
        int times = solution.Snapshots.Count;
        double[]? field = null;
        for (int first = 0, next = 0; first < points.Length; first = next)
        {
            List<(int[] Dofs, double[] Weights)> rules = [];
            for (int held = 0; next < points.Length && held < MostWeights; held += rules[^1].Dofs.Length, next++)
            {
                cancellation.ThrowIfCancellationRequested();
                rules.Add(space.Interpolation(points[next]) ?? throw new InvalidInputException(
                    "points", $"in row {next}, the point {points[next]} lies outside the mesh"));
            }

            // A probe may cost as much as a field, in time and in memory, but it serves all times.
            if (points.Length < times)
            {
                for (int i = first; i < next; i++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    foreach ((int k, double value) in solution.Probe(points[i]).Index())
                    {
                        values.Row<double>(k)[i] = value;
                    }
                }

                continue;
            }

            for (int k = 0; k < times; k++)
            {
                cancellation.ThrowIfCancellationRequested();
                field = solution.Nodal(k, field);
                Span<double> row = values.Row<double>(k)[first..next];
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = 0;
                    for (int j = 0; j < rules[i].Dofs.Length; j++)
                    {
                        row[i] += rules[i].Weights[j] * field[rules[i].Dofs[j]];
                    }
                }
            }
        }
    }
}
