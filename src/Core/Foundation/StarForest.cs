using System.Diagnostics.CodeAnalysis;
using FracNative.Interop;

namespace FracNative.Foundation;

/// <summary>Ties the ghost entries of each rank's array to their owners' entries. PETSc sends the values.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Solutions keep it and need no disposal; the handle finalises.")]
internal sealed class StarForest
{
    private readonly PetscForest forest;

    // PETSc may keep requests on the array itself, so it always gets the same one.
    private readonly double[] values;

    /// <summary>Collective.</summary>
    /// <param name="entries">The length of this rank's array.</param>
    /// <param name="ghosts">The places of its ghosts.</param>
    /// <param name="owners">The rank that owns each.</param>
    /// <param name="places">The place of each in that rank's array.</param>
    public StarForest(int entries, int[] ghosts, int[] owners, int[] places)
    {
        values = GC.AllocateArray<double>(entries, pinned: true);
        try
        {
            forest = new PetscForest(entries, ghosts, owners, places);
        }
        catch (NativeException failure)
        {
            throw new SolverException($"PETSc failed: {failure.Message}.", failure);
        }
    }

    /// <summary>Collective: the array with these first entries and its ghosts, until the next call.</summary>
    public double[] Fill(ReadOnlySpan<double> known)
    {
        known.CopyTo(values);
        forest.Broadcast(values);
        return values;
    }
}
