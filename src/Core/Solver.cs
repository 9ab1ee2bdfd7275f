using FracNative.Evolution;
using FracNative.Krylov;
using FracNative.Problems;
using FracNative.Sinc;
using FracNative.Solutions;

namespace FracNative;

/// <summary>Solves problems. Calls on separate threads are safe.</summary>
public static class Solver
{
    /// <summary>
    /// Computes the solution at all output times. Where the tolerance is out of reach, it returns what it has, with
    /// <see cref="Solution.Converged"/> false.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="options">The method, the tolerance and so on.</param>
    /// <param name="cancellation">
    /// Ends the run with <see cref="OperationCanceledException"/> between two solves.
    /// </param>
    /// <exception cref="InvalidInputException">The problem or an option is wrong.</exception>
    /// <exception cref="SolverException">A solver broke down, or memory would run out.</exception>
    /// <exception cref="MissingLibraryException">The back end's native library is not installed.</exception>
    public static Solution Solve(
        Problem problem, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new SolverOptions();
        Validation.CheckOrders(problem.TimeOrder, problem.SpaceOrder, problem.Scale, problem.Steady);
        var orders = new Orders(problem.TimeOrder, problem.SpaceOrder, problem.Scale);
        using var assembled = new AssembledProblem(problem, options, cancellation);
        (Excitation excitation, List<double[]> vectors, Outcome outcome, SincOptions? used) =
            options.Method == Method.Krylov ? ByKrylov(assembled, orders) : BySinc(assembled, orders);
        return new Solution(
            new Readout(problem.Mesh, assembled.Run.System, excitation, vectors),
            outcome,
            options.Tolerance,
            Shortfall.Warnings(assembled.Run, excitation, outcome),
            assembled.Statistics() with { Sinc = used });
    }

    private static (Excitation, List<double[]>, Outcome, SincOptions?) ByKrylov(AssembledProblem problem, Orders orders)
    {
        (Projection projection, Schedule schedule, Assessment last) = Reduction.Build(
            problem, [orders], problem.Times, margin: 1);
        return (projection.Excitation, projection.Basis(), projection.Evaluate(schedule, orders, last), null);
    }

    private static (Excitation, List<double[]>, Outcome, SincOptions?) BySinc(AssembledProblem problem, Orders orders)
    {
        Run run = problem.Run;
        Excitation excitation = problem.Excite(run, [orders]);
        (List<double[]> fields, Outcome outcome, SincOptions used) =
            SincMethod.Solve(run, excitation, new Schedule(excitation, problem.Times), orders, problem.WholeCopies);
        return (excitation, fields, outcome, used);
    }
}
