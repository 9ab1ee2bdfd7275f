using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// The vector b(t) as coordinates in an orthonormal basis, which Gram–Schmidt extends by the residual of each sample. A
/// residual that is not added to the basis counts as the sample's noise.
/// </summary>
internal sealed class SnapshotBasis(
    List<DataPiece> pieces, WeightedSpace space, PointSamples surrogate, double[] times, double accuracy,
    CancellationToken cancellation) : Signal
{
    // Snapshots span the data less well than its singular vectors, so more are kept than will remain.
    private const int Capacity = 3 * Limits.SourceRank / 2;

    private readonly double[] residual = new double[space.LocalLength];
    private readonly double[] integralByOutput = new double[times.Length];
    private double largestResidual;

    public List<double[]> Directions { get; } = [];

    /// <summary>Whether to stop once the accuracy is out of reach.</summary>
    public bool GivesUp { get; init; }

    /// <summary>Whether a sample needed a new basis vector after the basis was full.</summary>
    public bool Overflowed => largestResidual > 0;

    public override double UnreportedNoise => Math.Max(1e-12, largestResidual / 4);

    public override bool IsAccuracyUnreachable => largestResidual > 100 * accuracy;

    /// <summary>Samples in a scattered order, so that a basis that fills up still covers the whole time.</summary>
    public override Sample[] At(double[] instants)
    {
        const double GoldenRatio = 0.6180339887498949;
        var samples = new Sample[instants.Length];
        int[] order = [.. Enumerable.Range(0, instants.Length)];
        Array.Sort(Array.ConvertAll(order, i => i * GoldenRatio % 1), order);
        foreach (int i in order)
        {
            samples[i] = At(instants[i]);
        }

        return samples;
    }

    public override Sample At(double time)
    {
        cancellation.ThrowIfCancellationRequested();
        Array.Clear(residual);
        pieces.ForEach(piece => piece.AddTo(piece.Field, time, residual));
        double size = space.Norm(residual), residualNorm = size;
        if (!double.IsFinite(size))
        {
            throw FormulaSignal.NotFinite(KeyOfLargest(time), time, size);
        }

        double rounding = RelativeRounding(time) * size, scale = ErrorScale(time, size);
        double negligible = Math.Max(Math.Max(accuracy / 20 * scale, 4 * rounding), 1e-290);
        var coordinates = new double[Directions.Count];
        for (int pass = 0; pass < 2 && (pass == 0 || residualNorm > negligible); pass++)
        {
            double[] products = space.Products(residual, Directions);
            for (int k = 0; k < products.Length; k++)
            {
                coordinates[k] += products[k];
                Vectors.AddScaled(residual, -products[k], Directions[k]);
            }

            residualNorm = space.Norm(residual);
            if (Directions.Count == Capacity && residualNorm > 1e-10 * size)
            {
                break;
            }
        }

        if (residualNorm <= negligible || Directions.Count == Capacity)
        {
            largestResidual = Math.Max(largestResidual, residualNorm > negligible ? residualNorm / scale : 0);
            return GivesUp && IsAccuracyUnreachable
                ? throw new MovingDataException()
                : new Sample(time, coordinates, residualNorm + rounding);
        }

        Directions.Add(Array.ConvertAll(residual, entry => entry / residualNorm));
        return new Sample(time, [.. coordinates, residualNorm], rounding);
    }

    /// <summary>The key of the piece most likely to be at fault at a time.</summary>
    public string KeyOfLargest(double time) => pieces.MaxBy(
        piece => piece.Samples.Sum(point => Math.Abs(piece.Field.At(point, time))))!.Key;

    private double RelativeRounding(double time)
    {
        Sample sample = surrogate.At(time);
        double seen = sample.Size > 0 ? Math.Min(sample.Noise / sample.Size, 1e-11) : 0;
        return Math.Max(seen, 4 * TimeFormula.UnitRoundoff);
    }

    // What errors are relative to. ‖b(t)‖·t estimates ∫₀ᵗ ‖b‖, and stays bounded where the data is singular at 0.
    private double ErrorScale(double time, double size)
    {
        int output = TimePoints.Next(times, Math.BitDecrement(time));
        for (int i = output; i < times.Length && integralByOutput[i] < size * time; i++)
        {
            integralByOutput[i] = size * time;
        }

        return Math.Max(size, integralByOutput[output] / times[output] / 16);
    }
}
