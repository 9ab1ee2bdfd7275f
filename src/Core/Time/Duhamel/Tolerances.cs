using FracNative.Discretisation;
using FracNative.Space;
using static System.FormattableString;

namespace FracNative.Time;

/// <summary>The user's tolerance, and the shares of it that the stages of a solve may take.</summary>
/// <param name="ErrorGain">See <see cref="PlainMass.ErrorGain"/>.</param>
internal sealed record Tolerances(double Asked, double ErrorGain)
{
    public const string Missed = "tolerance_missed";

    /// <summary>Set for a retry with tighter inner tolerances.</summary>
    public bool IsRetry { get; init; }

    /// <summary>The tolerance in the norm of M that ensures the user's in the plain L2 norm.</summary>
    public double Relative => Asked / ErrorGain;

    /// <summary>For projecting the data, whose errors count up to 1e4 times more once u has decayed.</summary>
    public double Projection => Math.Max(2e-6 * Relative, 2e-16);

    public double Refinement => Math.Max(1e-4 * Relative, 1e-15);

    /// <summary>Whether steps in time can take over data that does not separate.</summary>
    public bool MayStep { get; init; }

    /// <summary>How much reactions may amplify an error in the data.</summary>
    public double DataGain { get; init; } = 1;

    public double Separation => Math.Max((IsRetry ? 1e-7 : 1e-3) * Relative / DataGain, 1e-15);

    public ExpansionTolerance Expansion => new(Relative, Refinement, IsRetry);

    public static Tolerances For(DiscreteSystem system, double asked) => new(asked, system.PlainMass?.ErrorGain ?? 1);

    /// <summary>The warning that a linear method has missed the tolerance, if it has.</summary>
    /// <param name="cause">By default the limits that the data reached, or else rounding.</param>
    public Warning[] Check(MethodResult result, DuhamelTerms duhamel, string? cause = null) =>
        result.WorstError <= Relative ? [] : [Miss(result.WorstError, cause ?? CauseIn(duhamel))];

    public Warning Miss(double error, string cause) => new(
        Missed,
        Invariant($"The estimated error is {ErrorGain * error:0.0e+00}, ")
        + Invariant($"above the tolerance of {Asked:0.#e+00}. {cause}"));

    private static string CauseIn(DuhamelTerms duhamel) => duhamel.LimitsHit.Count > 0
        ? string.Join(' ', duhamel.LimitsHit)
        : "Rounding limits the accuracy: the operator's eigenvalues span too wide a range, the data is too coarse in "
            + "time, or its parts cancel. Ask for a looser tolerance.";
}
