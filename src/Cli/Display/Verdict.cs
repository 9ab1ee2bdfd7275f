using FracNative.Formats;
using static System.FormattableString;

namespace FracNative.Cli.Display;

/// <summary>The closing lines of a run: what it cost, and which error it has measured.</summary>
/// <param name="Reached">Whether it met its accuracy or, without one, its tolerance.</param>
/// <param name="TotalError">The largest estimate of the total error after t = 0, if there is one.</param>
internal sealed record Verdict(SolverStatistics Cost, bool Reached, double? TotalError)
{
    public Verdict(SolverStatistics cost, Solution solution)
        : this(cost, solution.Converged, solution.Snapshots.Max(at => at.Time == 0 ? null : at.TotalErrorEstimate))
    {
    }

    /// <summary>The largest estimate without the mesh's error, where no table has shown it.</summary>
    public double? ErrorEstimate { get; init; }

    /// <summary>Why there are no results at the later times, if there are none.</summary>
    public string? EarlyEnd { get; init; }

    /// <summary>What to say about the error of the mesh where the accuracy does not cover it.</summary>
    public static string MeshError(ProblemFile file, double? totalError) => totalError is { } total
        ? Invariant($"The total error, mesh included, is estimated at {total:0.0e+00}{AfterStart(file)}.")
        : IsMissing(file, totalError) ? "The total error could NOT be estimated; the warning says why."
        : WantsTotalError(file) ? "The total error is judged after t = 0, and there is no such output time."
        : "The mesh's error was not measured: solver.accuracy controls it, and solver.estimate = true reports it.";

    public static bool WantsTotalError(ProblemFile file) =>
        file.Options.Accuracy is not null || file.Options.EstimateTotalError;

    public void Print(TextWriter output, string method, ProblemFile file)
    {
        string degree = Cost.Degree > 1 || Cost.Accuracy is not null ? $"degree {Cost.Degree}, " : "";
        string cost = $"{method} on {Cost.BackendName}{(Cost.FormName == "diagonal" ? ", diagonal form" : "")}: "
            + $"{degree}{Counted(Cost.Unknowns, "unknown")}, "
            + (Cost.IsStepped ? $"{Counted(Cost.Steps, "step")}, " : "")
            + $"{Counted(Cost.Factorizations, "factorisation")}, {Counted(Cost.Solves, "solve")}, "
            + $"{NumberText.Rounded(Cost.AssembleSeconds + Cost.SolveSeconds, 3)} s";
        if (EarlyEnd is not null)
        {
            output.WriteLine(cost);
            output.WriteLine(EarlyEnd);
            return;
        }

        string outcome = Reached ? "reached" : "NOT reached";
        if (Cost.Accuracy is { } accuracy && TotalError is { } total)
        {
            output.WriteLine(cost);
            output.WriteLine(total <= accuracy && !Reached
                ? Invariant($"Tolerance {Cost.Tolerance:0.##e+00} NOT reached. {MeshError(file, total)}")
                : Invariant($"Accuracy {accuracy:0.##e+00} {outcome}. {MeshError(file, total)}"));
            return;
        }

        string estimate = ErrorEstimate is { } error ? Invariant($"error estimate {error:0.0e+00}, ") : "";
        string tolerance = Invariant($"; {estimate}tolerance {Cost.Tolerance:0.##e+00} {outcome}");

        // A missing estimate fails the run whether or not the tolerance was met.
        output.WriteLine(IsMissing(file, TotalError) ? cost : cost + tolerance);
        if (file.HasMesh)
        {
            output.WriteLine(MeshError(file, TotalError));
        }
    }

    private static bool IsMissing(ProblemFile file, double? totalError) =>
        WantsTotalError(file) && totalError is null && file.Times is not [0];

    private static string AfterStart(ProblemFile file) => file.Times is [0, ..] ? " after t = 0" : "";

    private static string Counted(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}
