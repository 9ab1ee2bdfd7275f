using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Decides where the operator's diagonal form may be used.</summary>
internal static class FormChoice
{
    /// <summary>What makes an accuracy's spaces on a box; null where the problem is on none.</summary>
    /// <param name="main">The problem, or its main species.</param>
    public static Func<RoundSolver, ISpaceSequence>? SpacesOnBox(Request request, Problem main) =>
        request.Options.MayDiagonalize
        && BoxShape.Of(main.Mesh!, request.Cancellation) is { } box && DenseMatrix.IsAvailable
            ? solver => Suits(request, box)
                ? new BoxSequence(solver, box)
                {
                    SteppedSpecies =
                        Reactions.ArePresent(request.Problem) ? Math.Max(1, request.Problem.Species.Count) : 0,
                }
                : throw new NotSeparableException("the reactions are not mild")
            : null;

    /// <summary>Up to how many unknowns a dense eigenbasis is faster than sparse factors.</summary>
    /// <remarks>Waves need ever larger Krylov spaces as γ nears 2.</remarks>
    public static int MostDenseUnknowns(Request request) =>
        !request.Options.MayDiagonalize || Reactions.ArePresent(request.Problem) ? 0
        : (request.Problem.Steady ? 0 : (request.Box?.High ?? Orders.Of(request.Problem)).Kernel.HighestOrder) switch
        {
            >= 1.8 => 600,
            >= 1.4 => 256,
            _ => 128,
        };

    private static bool Suits(Request request, BoxShape box) => !Reactions.ArePresent(request.Problem)
        || LinearDecay.Of(request.Problem) is not null || MildReactions.AreOf(request.Problem, request.Options, box);
}
