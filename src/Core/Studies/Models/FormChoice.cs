using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Decides where the operator's diagonal form may be used.</summary>
internal static class FormChoice
{
    /// <summary>What makes an accuracy's spaces on a box, for a delay; null where the problem is on none.</summary>
    /// <param name="linear">The problem, or what stands in for its reactions.</param>
    public static Func<double, Workers, ISpaceSequence>? SpacesOnBox(
        Request request, Problem linear, IReadOnlyList<Orders> cases) =>
        request.Options is { MayDiagonalize: true, Accuracy: not null } && !Reactions.ArePresent(request.Problem)
        && BoxShape.Of(linear.Mesh!, request.Cancellation) is { } box && DenseMatrix.IsAvailable
            ? (delay, workers) => new BoxSequence(linear, request.Options, box, cases, delay, workers)
            : null;

    /// <summary>Up to how many unknowns a dense eigenbasis is faster than sparse factors.</summary>
    /// <remarks>Waves need ever larger Krylov spaces as γ nears 2.</remarks>
    public static int MostDenseUnknowns(Request request) =>
        !request.Options.MayDiagonalize || Reactions.ArePresent(request.Problem) ? 0
        : (request.Problem.Steady ? 0 : request.Box?.High.Gamma ?? Orders.Of(request.Problem).Gamma) switch
        {
            >= 1.8 => 600,
            >= 1.4 => 256,
            _ => 128,
        };
}
