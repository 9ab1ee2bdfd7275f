using FracNative.Discretisation;
using FracNative.Foundation;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace FracNative.Time;

/// <summary>
/// Compresses data that does not separate: b(t) ≈ Q·c(t), with Q grown from samples and c a Legendre series on each
/// panel. The SVD of the coefficients, each panel's divided by the error allowed there, then gives the fewest terms.
/// </summary>
internal static class Compression
{
    private const int SamplesPerPanel = PanelSeries.Length + 2;

    // The data is asked for far more exactly than the tolerance needs, so a smaller miss does no harm.
    private const double FarMiss = 300;

    public static SeparatedData Compress(
        List<DataPiece> pieces,
        WeightedSpace space,
        double[] times,
        double accuracy,
        bool mayGiveUp,
        CancellationToken cancellation)
    {
        int samples = (int)Math.Clamp(2e7 / Math.Max(1, space.TotalLength()), 1_800, 9_000);
        int budget = samples / SamplesPerPanel;
        var surrogate = PointSamples.Of(pieces);
        var initial = new InitialPanels(surrogate, times, accuracy / 2, cancellation);
        (double[] switches, double knownUntil) = Switches(pieces, times, cancellation);
        switches = initial.WithJumps(switches);

        // Every interval between switch times gets a panel, on top of the budget, up to this many.
        int maxSwitches = 4 * budget;
        knownUntil = switches.Length > maxSwitches ? Math.Min(knownUntil, switches[maxSwitches - 1]) : knownUntil;
        double[] followed = [.. switches.Take(maxSwitches)];
        budget += followed.Length;

        var basis =
            new SnapshotBasis(pieces, space, surrogate, times, accuracy / 2, cancellation) { GivesUp = mayGiveUp };
        var fit = new AdaptivePanels(basis, times, accuracy / 2, cancellation)
        {
            Budget = budget,
            DivergenceDepth = InitialPanels.DivergenceDepth,
        };
        fit.Run(initial.Breaks(pieces, followed, 7 * budget / 8)).Finish();
        if (fit.DivergesAt is double pole)
        {
            throw AdaptivePanels.NotIntegrable(
                basis.KeyOfLargest(pole + 1e-9 * times[TimePoints.Next(times, pole)]), pole);
        }

        Profiles.WidenErrorsAfter(knownUntil, fit.Panels);
        (List<SeparatedTerm> terms, bool exceedsRank) = Truncate(basis.Directions, fit.Panels);
        if (mayGiveUp && exceedsRank && fit.Panels.Exists(panel => panel.Error > FarMiss * panel.Target))
        {
            throw new MovingDataException();
        }

        string keys = string.Join(" and ", pieces.Select(piece => piece.Key).Distinct());
        string? limit = exceedsRank || basis.Overflowed
            ? $"{keys} does not separate into {Limits.SourceRank} terms g(t)*f(x), the limit of rank; smooth its "
                + "moving fronts, shorten the time or loosen the tolerance."
            : fit.ExhaustedAt is not null || knownUntil < times[^1]
            ? $"{keys} does not separate and varies too fast for {samples} samples in time, the limit; write it as "
                + "a sum of terms g(t)*f(x), shorten the time or loosen the tolerance."
            : null;
        return new SeparatedData(terms, Profiles.Error(fit.Panels), switches, limit);
    }

    private static (double[] Times, double KnownUntil) Switches(
        List<DataPiece> pieces, double[] times, CancellationToken cancellation)
    {
        var searches = pieces.Select(piece => piece.Field).OfType<FormulaField>()
            .Select(field => new SwitchSearch(field.Root, times, cancellation)).ToList();
        var declared = pieces.Select(piece => piece.Field).OfType<DelegateField>().SelectMany(code => code.SwitchTimes);
        return (
            TimePoints.Distinct(declared.Concat(searches.SelectMany(search => search.Times)), times),
            searches.Select(search => search.CompleteUntil).Append(times[^1]).Min());
    }

    private static (List<SeparatedTerm> Terms, bool ExceedsRank) Truncate(List<double[]> basis, List<Panel> panels)
    {
        if (basis.Count == 0)
        {
            return ([], false);
        }

        double[][] directions = SingularVectors(panels, basis.Count);
        panels.ForEach(panel => panel.Replace(Array.ConvertAll(directions, row => Project(row, panel)), panel.Error));
        List<double[]> errors = panels.ConvertAll(TruncationErrors);
        int needed =
            panels.Zip(errors, (panel, loss) => Array.FindIndex(loss, lost => lost <= AllowedError(panel))).Max();
        int rank = Math.Min(needed, Limits.SourceRank);
        for (int i = 0; i < panels.Count; i++)
        {
            panels[i].RaiseError(panels[i].Error + errors[i][rank]);
        }

        var terms = new List<SeparatedTerm>();
        for (int k = 0; k < rank; k++)
        {
            var vector = new double[basis[0].Length];
            for (int j = 0; j < basis.Count; j++)
            {
                Vectors.AddScaled(vector, directions[k][j], basis[j]);
            }

            terms.Add(new SeparatedTerm(Profiles.Component(panels, k), vector));
        }

        return (terms, needed > rank);
    }

    // Where rounding or a limit keeps a panel's error above its target, terms far below that error are of no use.
    private static double AllowedError(Panel panel) => panel.Error <= panel.Target ? panel.Target
        : Math.Max(panel.Target, panel.Error / (panel.Error < 1e-10 * panel.Largest ? 2 : 16));

    private static double[][] SingularVectors(List<Panel> panels, int dimension)
    {
        var rows = Matrix<double>.Build.Dense(Math.Max(dimension, PanelSeries.Length * panels.Count), dimension);
        for (int i = 0; i < panels.Count; i++)
        {
            double allowed = Math.Max(AllowedError(panels[i]), TimeFormula.UnitRoundoff * panels[i].Largest);
            for (int component = 0; component < panels[i].Series.Length; component++)
            {
                double[] series = panels[i].Series[component];
                for (int n = 0; n < series.Length; n++)
                {
                    rows[PanelSeries.Length * i + n, component] = series[n] / allowed / Math.Sqrt(2 * n + 1);
                }
            }
        }

        // After QR, the SVD need not form the full square matrix of left singular vectors.
        return rows.QR(QRMethod.Thin).R.Svd().VT.ToRowArrays();
    }

    private static double[] Project(double[] direction, Panel panel)
    {
        var series = new double[panel.Series.Length == 0 ? 1 : panel.Series[0].Length];
        for (int component = 0; component < panel.Series.Length; component++)
        {
            Vectors.AddScaled(series, direction[component], panel.Series[component]);
        }

        return series;
    }

    /// <summary>For each rank r, a bound of the error on the panel if only the first r components are kept.</summary>
    private static double[] TruncationErrors(Panel panel)
    {
        // A polynomial of degree n is at most 1/cos(πn/2m) times its largest value at m + 1 Chebyshev points.
        const int Points = 48;
        double oversamplingBound = 1 / Math.Cos(Math.PI * (PanelSeries.Length - 1) / (2 * Points));
        var errors = new double[panel.Series.Length + 1];
        for (int point = 0; point <= Points; point++)
        {
            double[] polynomials = PanelSeries.Polynomials(Math.Cos(Math.PI * point / Points));
            double lost = 0;
            for (int rank = panel.Series.Length - 1; rank >= 0; rank--)
            {
                lost = double.Hypot(lost, PanelSeries.Sum(panel.Series[rank], polynomials));
                errors[rank] = Math.Max(errors[rank], oversamplingBound * lost);
            }
        }

        return errors;
    }
}
