using FracNative.Meshes;
using FracNative.Operators;

namespace FracNative.FiniteElements;

/// <summary>Finds the connected components on which A annihilates constants.</summary>
internal static class NeumannComponents
{
    /// <param name="matrices">The matrices.</param>
    /// <param name="unknowns">Their numbering.</param>
    /// <param name="links">Tuples of <paramref name="width"/> dofs that are coupled.</param>
    /// <param name="width">The dofs per tuple.</param>
    /// <param name="rowSums">The row sums of A, exactly zero where it conserves.</param>
    public static NullSpace Find(PencilOperator matrices, TrueDofs unknowns, int[] links, int width, double[] rowSums)
    {
        int[] componentOfDof =
            MeshTopology.ConnectedComponents(unknowns.ColumnOfDof.Length, links, width, out int components);
        double[] absorbs = new double[components];
        for (int dof = 0; dof < componentOfDof.Length; dof++)
        {
            int column = unknowns.ColumnOfDof[dof];

            // A periodic copy is in no link, and its original stands for it.
            if (unknowns.IsCopy(dof) || column == TrueDofs.Fixed || (unknowns.Owns(dof) && rowSums[column] != 0))
            {
                absorbs[componentOfDof[dof]] = 1;
            }
        }

        unknowns.Layout.Communicator.Max(absorbs);
        int insulated = 0;
        int[] numbers = Array.ConvertAll(absorbs, flag => flag == 0 ? insulated++ : -1);
        return new NullSpace(
            matrices, Array.ConvertAll(unknowns.DofOfRow, dof => numbers[componentOfDof[dof]]), insulated);
    }
}
