using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// A quadrature rule of a few thousand points, at which functions of different spaces are compared. It is a stratified
/// sample of one space's own rule. All cells are equally likely, so thin layers get as many points as the bulk.
/// </summary>
/// <param name="Numbers">x, y, z and the weight of each point in turn.</param>
internal sealed record SamplePoints(double[] Numbers)
{
    private const int Budget = 3000;

    public int Count => Numbers.Length / 4;

    /// <summary>Collective: all ranks get all points.</summary>
    public static SamplePoints Of(FunctionSpace space)
    {
        const double GoldenRatio = 0.6180339887498949;
        Communicator ranks = space.Ranks;
        CellSet cells = ranks.Size == 1 ? space.Cells : space.Cells.Owned();
        double perCell = Budget / ranks.Sum(space.Dofs.Blocks(cells).Sum(block => block.Cells.Count));
        List<double> own = [];
        void Sample(CellBatch batch)
        {
            for (int cell = 0, points = batch.Rule.Count; cell < batch.Count; cell++)
            {
                // Points are taken at equal steps of the cell's summed weights, from an offset of its own.
                double offset = (batch.Number(cell) + 1) * GoldenRatio % 1;
                if (offset >= perCell)
                {
                    continue;
                }

                ReadOnlySpan<double> weights = batch.Weights().Slice(cell * points, points);
                double step = weights.ToArray().Sum() / perCell, next = offset * step;
                for (int q = 0; q < points && step > 0; q++)
                {
                    double hits = Math.Ceiling((weights[q] - next) / step);
                    next += hits * step - weights[q];
                    if (hits > 0)
                    {
                        Point at = batch.Points()[cell * points + q];
                        own.AddRange([at.X, at.Y, at.Z, hits * step]);
                    }
                }
            }
        }

        CellBatch.SweepAll(space, Sample, cells);
        long[] starts = ranks.Starts(own.Count);
        double[] all = new double[starts[^1]];
        own.CopyTo(all, (int)starts[ranks.Rank]);
        ranks.Sum(all);
        return new(all);
    }

    public double Weight(int point) => Numbers[4 * point + 3];

    /// <summary>Collective: locates the points once, to evaluate any function of a space. Outside it is NaN.</summary>
    public Func<double[], double[]> In(FunctionSpace space)
    {
        (int[] Dofs, double[] Weights)?[] stencils =
        [
            .. Numbers.Chunk(4).Select(point => space.Interpolation(new Point(point[0], point[1], point[2]))),
        ];

        // Several ranks may hold a point's cell.
        double[] holders = Array.ConvertAll(stencils, stencil => stencil?.Dofs.Length > 0 ? 1.0 : 0);
        space.Ranks.Sum(holders);
        return function =>
        {
            double[] values = Array.ConvertAll(stencils, stencil => stencil is var (dofs, weights)
                ? Vectors.Dot(weights, Array.ConvertAll(dofs, dof => function[dof]))
                : double.NaN);
            space.Ranks.Sum(values);
            return [.. values.Zip(holders, (sum, count) => sum / count)];
        };
    }
}
