using FracNative.Formats;

namespace FracNative;

/// <summary>The values at the probes for one point of a <see cref="Sweep"/>.</summary>
public sealed class SweepPoint
{
    private readonly double[][] values;

    internal SweepPoint(
        double gamma,
        double beta,
        IDictionary<string, double> parameters,
        Solution solution,
        IReadOnlyList<Probe> probes,
        int times)
    {
        (Gamma, Beta, Parameters) = (gamma, beta, parameters.AsReadOnly());
        values = solution.Record(probes, times);
        ErrorEstimate = solution.Snapshots.Select(snapshot => snapshot.ErrorEstimate).DefaultIfEmpty().Max();
        StoppedAt = solution.StoppedAt;
        TotalErrorEstimate = solution.WorstTotalError;
        TotalErrors = [.. solution.Snapshots.Select(snapshot => snapshot.TotalErrorEstimate).OfType<double>()];
        ProbeErrors = solution.ProbeErrors;
        Converged = solution.Converged;
        CodedWarnings = solution.CodedWarnings;
    }

    /// <summary>γ; NaN for a steady problem and for a sum of derivatives.</summary>
    public double Gamma { get; }

    /// <summary>β.</summary>
    public double Beta { get; }

    /// <summary>The values of <see cref="Sweep.Varied"/>, by name.</summary>
    public IReadOnlyDictionary<string, double> Parameters { get; }

    /// <summary>The largest error estimate over the times.</summary>
    public double ErrorEstimate { get; }

    /// <summary>The largest <see cref="Snapshot.TotalErrorEstimate"/> after t = 0, if that was asked for.</summary>
    public double? TotalErrorEstimate { get; }

    /// <inheritdoc cref="Solution.ProbeErrors"/>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> ProbeErrors { get; }

    /// <summary>Whether the point meets the tolerance, or the accuracy if one was asked.</summary>
    public bool Converged { get; }

    /// <summary>When the solution blew up, if it did. Its values at later times are NaN.</summary>
    public double? StoppedAt { get; }

    /// <summary>The total error estimate at each time; empty if it was not asked for.</summary>
    internal double[] TotalErrors { get; }

    internal IReadOnlyList<Warning> CodedWarnings { get; }

    internal string Label =>
        (double.IsNaN(Gamma) ? "" : $"γ = {NumberText.Rounded(Gamma)}, ") + $"β = {NumberText.Rounded(Beta)}"
        + string.Concat(Parameters.Select(each => $", {each.Key} = {NumberText.Rounded(each.Value)}"));

    /// <summary>A probe's value at each of the <see cref="Sweep.Times"/>.</summary>
    /// <param name="probe">An index into <see cref="Sweep.Probes"/>.</param>
    public IReadOnlyList<double> Values(int probe) => Array.AsReadOnly(values[probe]);
}
