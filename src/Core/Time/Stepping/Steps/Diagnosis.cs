using FracNative.Foundation;
using static System.FormattableString;

namespace FracNative.Time;

/// <summary>Explains where and why time stepping failed, in the same words on all ranks.</summary>
internal static class Diagnosis
{
    public const string Kept = "The results hold the output times before that.";

    private const string BlowsUp = "The solution blows up", IsLost = "The steps could not follow the solution";

    /// <summary>Whether a message puts the failure down to the equation's dynamics.</summary>
    public static bool BlamesDynamics(string message) =>
        message.StartsWith(BlowsUp, StringComparison.Ordinal) || message.StartsWith(IsLost, StringComparison.Ordinal);

    /// <summary>The message for a failure whose time moved with the tolerance, and so is not the equation's.</summary>
    public static string OfLoss(double time) =>
        Invariant($"{IsLost} beyond t = {time:G7}. Shorter ones end at another time, ")
        + $"so the dynamics amplify errors beyond what double precision allows. {Kept}";

    /// <summary>The message for steps that stay too short ever to reach the end.</summary>
    public static string OfStall(double time, double step) =>
        Invariant($"The time step stalled at t = {time:G7}, at a size of {step:G2}. That happens where the solution ")
        + "slides along a jump of the source; smooth the jump, for example u/(abs(u) + 1e-6) in place of sign(u). "
        + Kept;

    /// <summary>The message for a step size that has become too small to go on.</summary>
    /// <param name="path">The trajectory, with the increments of the step that was tried.</param>
    /// <param name="fault">Where a source was not finite.</param>
    /// <param name="grows">Whether disturbances grow about as fast as the steps shrink.</param>
    public static string OfCollapse(
        SpeciesEquation[] equations, Trajectory path, double time, string? fault, bool grows)
    {
        string when = Invariant($"t = {time:G7}"), where = WorstPlace(equations, path, grows);
        return fault is not null
            ? $"At {when}, {fault}. A root or a logarithm of the solution needs a guard such as max(u, 0), since "
                + $"finite elements can undershoot. {Kept}"
            : grows ? $"{BlowsUp} at {when}, where {where}. If the equation forbids such values, the mesh "
                + $"is too coarse. {Kept}"
            : $"The time step collapsed at {when}, where {where}. The source may be singular there. {Kept}";
    }

    // The value and position, in the species that changes fastest, of its maximum if it grows, and otherwise of its
    // largest change.
    private static string WorstPlace(SpeciesEquation[] equations, Trajectory path, bool grows)
    {
        double Change(int a) =>
            equations[a].Space.MaxAbs(path.Increments[a][^1]) / (equations[a].Space.MaxAbs(path.Values[a]) + 1e-300);
        int worst = Enumerable.Range(0, equations.Length).MaxBy(Change);
        SpeciesEquation equation = equations[worst];
        double[] values = path.Values[worst], sizes = grows ? values : path.Increments[worst][^1];

        // A rank without rows has no place to name.
        double largest = sizes.Length > 0 ? Vectors.MaxAbsOrInfinity(sizes) : -1;
        int row = Math.Max(0, Array.FindIndex(sizes, size => Math.Abs(size) == largest));
        Point node = values.Length > 0 ? equation.Node(row) : default;
        double[] found = equation.Space.Communicator.FromLargest(
            largest, [values.ElementAtOrDefault(row), node.X, node.Y, node.Z]);
        Point place = SpeciesEquation.Rounded(found[1], found[2], found[3]);
        return Invariant($"{equation.Name} = {found[0]:G4} at {place}");
    }
}
