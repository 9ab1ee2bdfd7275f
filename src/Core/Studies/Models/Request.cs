using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>What a <see cref="Model"/> is asked to solve.</summary>
internal sealed record Request(Problem Problem, SolverOptions Options, CancellationToken Cancellation)
{
    /// <summary>The orders that the answer has to serve, if not only the problem's.</summary>
    public ParameterBox? Box { get; init; }

    /// <summary>The function space; by default the problem's own.</summary>
    public IDiscreteSpace? Space { get; init; }

    /// <summary>Whether more requests will come for the same function space.</summary>
    public bool KeepsSpace { get; init; }

    /// <summary>Which solve of an accuracy this is, from 0. Each has a checkpoint of its own.</summary>
    public int Index { get; init; }

    /// <summary>Told of the best result so far: after each round of an accuracy, and before an estimate.</summary>
    public Action<IDiscreteModel>? RoundFinished { get; init; }

    /// <summary>What steps in time are to keep of the solution's path, if anything.</summary>
    public PathRequest? Path { get; init; }

    /// <inheritdoc cref="Tolerances.DataGain"/>
    public double DataGain { get; init; } = 1;

    /// <summary>A fit takes difference quotients of the probes, which the usual errors would swamp.</summary>
    public static double SmoothTolerance(double tolerance, bool stepped) => Math.Min(tolerance, stepped ? 1e-6 : 1e-9);

    /// <summary>One of many solves, which show no progress and keep no checkpoint.</summary>
    public Request Repeated(Problem problem) => this with
    {
        Problem = problem,
        Box = null,
        Options = Options with { Progress = null, CheckpointFolder = null, Resume = false },
    };

    /// <summary>The same in a fixed space and to a tight tolerance, so that it is smooth in the parameters.</summary>
    public Request SmoothIn(IDiscreteSpace? space, double tolerance, bool stepped) => this with
    {
        Space = space,
        KeepsSpace = true,
        Options = Options with { Tolerance = SmoothTolerance(tolerance, stepped) },
    };
}
