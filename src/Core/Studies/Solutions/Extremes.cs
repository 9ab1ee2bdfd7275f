using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>The least and the greatest value at the dofs, at each time.</summary>
internal sealed class Extremes
{
    // Below this many multiplications, compiling ModeScan takes longer than forming each field.
    private const double SmallWork = 2e7;

    private readonly SolutionBasis basis;
    private readonly double[][] amplitudes;

    // max(−u) and max(u), interleaved by time.
    private readonly double[] greatest;

    private Extremes(SolutionBasis basis, double[] times)
    {
        this.basis = basis;
        amplitudes = Array.ConvertAll(times, basis.Lifting.Amplitudes);
        greatest = new double[2 * times.Length];
        Array.Fill(greatest, double.NegativeInfinity);
    }

    /// <summary>Collective: the minimum and the maximum of each field, interleaved by time.</summary>
    /// <param name="tolerance">The fields' relative error. The search adds a hundredth of it.</param>
    public static double[] Of(SolutionBasis basis, MethodResult result, double tolerance)
    {
        var search = new Extremes(basis, result.Times);
        Combination[] fields = result.Fields;
        double work = (double)basis.Space.Rows * basis.Count * fields.Length;
        if (fields is [{ Weights.Length: > 1 }, ..] && work > SmallWork && basis.Vectors.Stored is not null)
        {
            new ModeScan(basis, search.amplitudes).Run(fields, 0.01 * tolerance, search.greatest);
        }
        else
        {
            double[] rows = new double[basis.Space.Rows];
            for (int k = 0; k < fields.Length; k++)
            {
                Scan(basis.AddRows(fields[k], search.amplitudes[k], rows), search.greatest, k);
                Array.Clear(rows);
            }
        }

        search.ScanFixed();
        basis.Space.Communicator.Max(search.greatest);
        for (int i = 0; i < search.greatest.Length; i += 2)
        {
            search.greatest[i] = 0 - search.greatest[i];
        }

        return search.greatest;
    }

    private static void Scan(ReadOnlySpan<double> values, double[] greatest, int time)
    {
        (double low, double high) = (-greatest[2 * time], greatest[2 * time + 1]);
        foreach (double value in values)
        {
            (low, high) = (value < low ? value : low, value > high ? value : high);
        }

        (greatest[2 * time], greatest[2 * time + 1]) = (-low, high);
    }

    private void ScanFixed()
    {
        LiftingRemainder lifting = basis.Lifting;
        bool anyFixed = Array.IndexOf(basis.Unknowns.ColumnOfDof, TrueDofs.Fixed) >= 0;
        double[] values = new double[lifting.Parts.Count > 0 ? lifting.FixedNodes.Length : anyFixed ? 1 : 0];
        for (int k = 0; k < amplitudes.Length; k++)
        {
            Array.Clear(values);
            for (int part = 0; part < lifting.Parts.Count; part++)
            {
                Vectors.AddScaled(values, amplitudes[k][part], lifting.Parts[part].Fixed);
            }

            Scan(values, greatest, k);
        }
    }
}
