using static System.FormattableString;

namespace FracNative.Evolution;

/// <summary>Tells the user why a tolerance was missed.</summary>
internal static class Shortfall
{
    public static List<string> Warnings(Run run, Excitation excitation, Outcome outcome)
    {
        if (outcome.WorstError <= run.Tolerance)
        {
            return [.. run.Warnings];
        }

        string cause = run.Options is { Method: Method.Sinc, Sinc.IsPrescribed: true }
            ? "The values given under solver.sinc were used as they are."
            : excitation.LimitsHit.Count > 0
                ? string.Join(' ', excitation.LimitsHit)
                : "Rounding limits the accuracy: the operator's eigenvalues span too wide a range, the data is too "
                    + "rough in time, or its parts cancel. Ask for a looser tolerance.";
        string miss = Invariant($"{outcome.WorstError:0.0e+00}, above the tolerance of {run.Tolerance:0.#e+00}");
        return [.. run.Warnings, $"The estimated error is {miss}. {cause}"];
    }
}
