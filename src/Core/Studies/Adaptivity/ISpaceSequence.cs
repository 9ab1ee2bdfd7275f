using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Ever better spaces for an accuracy, each with a richer reference. A round of the <see cref="AccuracyLoop"/> calls
/// the methods in their order here.
/// </summary>
internal interface ISpaceSequence
{
    StartError Start { get; }

    /// <summary>The estimate that the comparison has to reach.</summary>
    double Target { get; }

    /// <summary>
    /// After a trace, the reference's own error over the distance, if the reference may be the result.
    /// </summary>
    double? ReferenceFactor => null;

    /// <summary>Makes a round's spaces, and says what they will cost.</summary>
    /// <exception cref="SolverException">They would not fit.</exception>
    SpacePair Next(int round);

    /// <summary>The factor by which the error may exceed the distance found, and where most of it is made.</summary>
    (double Safety, Point Place) Trace(double distance);

    /// <summary>Chooses the next spaces after a reference that has missed a front. False if it cannot.</summary>
    bool Resolve(PathResolution missed) => false;

    /// <summary>Chooses the next spaces. Returns null, or why none would be better.</summary>
    /// <param name="share">The fraction of the distance that may stay.</param>
    /// <param name="excesses">For each watched point, its error over what is allowed.</param>
    string? Advance(double distance, double share, double[] excesses);
}

/// <summary>The spaces of one round.</summary>
internal sealed record SpacePair(IDiscreteSpace Own, IDiscreteSpace Reference, ISpaceComparison Comparison);

/// <summary>The relative error that all the spaces share, and that no comparison shows.</summary>
/// <param name="Limit">Its main cause and the cure, as a sentence for the user.</param>
internal sealed record StartError(double OfShape, double OfData, string Limit)
{
    public double Total => OfShape + OfData;
}

/// <summary>Measures distances between functions of a space and of its reference.</summary>
internal interface ISpaceComparison
{
    /// <summary>Whether it still needs a pair after it has asked for the next.</summary>
    bool HoldsPairs => true;

    /// <summary>After a comparison, the measure of the domain.</summary>
    double Volume { get; }

    /// <summary>Likewise that of each watched point's cell.</summary>
    double[] CellVolumes { get; }

    /// <summary>The arrays in which it notes where they differ. They are the same on all ranks.</summary>
    double[][] Traced { get; }

    /// <summary>Collective: the squared L2 distance of each of some pairs of functions.</summary>
    /// <param name="pair">Forms the dofs of a pair, which may be overwritten.</param>
    /// <param name="traces">Whether to note where they differ, for <see cref="ISpaceSequence.Trace"/>.</param>
    /// <param name="around">
    /// Gains, for each pair, the mean square of the difference in each watched point's cell.
    /// </param>
    double[] Squares(
        int count,
        Func<int, (double[] Own, double[] Reference)> pair,
        bool traces,
        Workers workers,
        List<double[]>? around = null);
}
