namespace FracNative.Interop;

/// <summary>
/// One rank's share of a two-level Schwarz method on a graded space. Each vertex of the macro mesh has a patch, which
/// is all unknowns where its hat function is not zero. The hats of the free vertices span the coarse level.
/// </summary>
/// <param name="Rows">The global rows in this rank's patches, rising.</param>
/// <param name="PatchStarts">Where each patch starts in <paramref name="Members"/>, followed by their number.</param>
/// <param name="Members">Places in <paramref name="Rows"/>.</param>
/// <param name="Hats">How many hats this rank owns. They are numbered rank by rank.</param>
/// <param name="Corners">The corners of a macro cell.</param>
/// <param name="HatColumns">For each of this rank's rows, so many hats; −1 stands for none.</param>
/// <param name="HatValues">Their values at the row's node.</param>
internal sealed record VertexStars(
    long[] Rows, int[] PatchStarts, int[] Members, int Hats, int Corners, long[] HatColumns, double[] HatValues);
