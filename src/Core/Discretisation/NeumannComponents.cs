using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>Finds the connected components on which A annihilates constants.</summary>
internal static class NeumannComponents
{
    private const double Absorbs = -1;

    /// <param name="links">The dofs that are coupled.</param>
    /// <param name="rowSums">The row sums of A, exactly zero where there is no reaction or Robin term.</param>
    public static NullSpace Find(PencilOperator matrices, TrueDofs unknowns, Tuples links, double[] rowSums)
    {
        int[] componentOfDof = MeshTopology.ConnectedComponents(unknowns.ColumnOfDof.Length, links, out int components);

        // Each component gets its lowest global row as its label, unless it has a reaction or Robin term.
        RowLayout layout = unknowns.Layout;
        double[] labels = new double[components];
        Array.Fill(labels, double.PositiveInfinity);
        for (int dof = 0; dof < componentOfDof.Length; dof++)
        {
            int column = unknowns.ColumnOfDof[dof];

            // A periodic copy is in no link, and its original stands for it.
            double label = unknowns.IsCopy(dof) || column == TrueDofs.Fixed ? Absorbs
                : !unknowns.Owns(dof) ? double.PositiveInfinity
                : rowSums[column] != 0 ? Absorbs
                : layout.First + column;
            labels[componentOfDof[dof]] = Math.Min(labels[componentOfDof[dof]], label);
        }

        double[] ByRow() => Array.ConvertAll(unknowns.DofOfRow, dof => labels[componentOfDof[dof]]);
        for (bool changed = layout.Communicator.Size > 1; changed; changed = layout.Communicator.Any(changed))
        {
            // A component may wind through several parts, so the ranks exchange labels until none changes.
            double[] byColumn = layout.Extend(ByRow());
            changed = false;
            for (int dof = 0; dof < componentOfDof.Length; dof++)
            {
                if (unknowns.ColumnOfDof[dof] is >= 0 and int column && byColumn[column] < labels[componentOfDof[dof]])
                {
                    (labels[componentOfDof[dof]], changed) = (byColumn[column], true);
                }
            }
        }

        double[] byRow = ByRow(), insulated = LowestRows(byRow, layout);
        int[] pieces = Array.ConvertAll(byRow, label => label == Absorbs ? -1 : Array.BinarySearch(insulated, label));
        return new NullSpace(layout.Communicator, x => matrices.Mass(x), pieces, insulated.Length);
    }

    // The labels of the insulated components of all ranks, rising.
    private static double[] LowestRows(double[] labels, RowLayout layout)
    {
        List<double> own = [];
        for (int row = 0; row < labels.Length; row++)
        {
            if (labels[row] == layout.First + row)
            {
                own.Add(labels[row]);
            }
        }

        long[] starts = layout.Communicator.Starts(own.Count);
        double[] all = new double[starts[^1]];
        own.CopyTo(all, (int)starts[layout.Communicator.Rank]);
        layout.Communicator.Sum(all);
        return all;
    }
}
