using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>What the assembly of reactions needs of a space, in a numbering in which no dof is fixed.</summary>
internal interface IReactionQuadrature
{
    /// <summary>Where each range of rows starts, followed by the end of the last.</summary>
    int[] Starts { get; }

    /// <summary>The batches of some cells that touch each range.</summary>
    /// <param name="large">Whether a source gains more from few calls than from values that stay in the cache.</param>
    List<QuadratureBatch>[] Batches(CellSet set, bool withPoints, bool withGradients, bool large);

    /// <summary>∫ c·φᵢ².</summary>
    double[] MassDiagonal();
}

/// <summary>The quadrature of reactions on the cells of a mesh.</summary>
internal sealed class CellQuadrature(FunctionSpace space, TrueDofs dofs, Workers workers, Capacity? capacity)
    : IReactionQuadrature
{
    // Rows are cut into the same ranges for any number of threads, so results do not depend on that number.
    private const int RowsOfARange = 16384, MostRanges = 64;

    private readonly Assembler serial = new(space, dofs, new Workers(1, workers.Cancellation));

    public int[] Starts { get; } = Ranges(dofs.Rows, Math.Clamp(dofs.Rows / RowsOfARange, 1, MostRanges));

    public List<QuadratureBatch>[] Batches(CellSet set, bool withPoints, bool withGradients, bool large) =>
        QuadratureBatch.Of(serial, set, Starts, withPoints, withGradients, capacity, large);

    public double[] MassDiagonal()
    {
        double[] diagonal = new double[dofs.Rows];
        new Assembler(space, dofs, workers).Sweep(space.Cells, batch =>
            Assembler.Add(batch, batch.Forms.Loads(capacity?.Sample(batch), batch.Shapes.Squares), diagonal));
        return diagonal;
    }

    private static int[] Ranges(int rows, int count) =>
        [.. Enumerable.Range(0, count + 1).Select(range => (int)((long)rows * range / count))];
}
