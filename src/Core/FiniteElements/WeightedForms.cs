using FracNative.Foundation;

namespace FracNative.FiniteElements;

/// <summary>The forms ∫ a·u and ∫ a·u·v with weights a of any sign, on this rank's rows of a numbering.</summary>
internal sealed class WeightedForms(FunctionSpace space, TrueDofs dofs, Workers workers)
{
    private SparsityPattern? pattern;

    /// <summary>∫ a φᵢ for each weight. Those on the same cells share one pass over them.</summary>
    public double[][] Loads(List<CellData<Field>> weights)
    {
        double[][] loads = [.. weights.Select(_ => new double[dofs.Rows])];
        foreach (IGrouping<CellSet, int> group in Enumerable.Range(0, loads.Length).GroupBy(i => weights[i].Cells))
        {
            (CellData<Field>[] own, double[][] targets) =
                ([.. group.Select(i => weights[i])], [.. group.Select(i => loads[i])]);
            CellBatch.Sweep(space, dofs, workers, group.Key, () => batch => AddLoads(batch, own, targets));
        }

        return loads;
    }

    /// <summary>Multiplies functions at this rank's columns by the matrix ∫ a φⱼφᵢ, into the products.</summary>
    public Action<double[][], double[][]> Mass(CellData<Field> weight)
    {
        pattern ??= SparsityPattern.Of(dofs, space.Couplings, space.Element.Count, workers);
        (int[] starts, int[] columns) = pattern;
        double[] entries = new double[columns.Length];
        CellBatch.Sweep(space, dofs, workers, weight.Cells, () =>
        {
            double[] local = new double[space.Element.Count * space.Element.Count];
            return batch => AddMass(batch, weight, local, entries);
        });
        return (functions, products) => workers.For(functions.Length, i =>
        {
            (double[] function, double[] product) = (functions[i], products[i]);
            for (int row = 0; row < product.Length; row++)
            {
                double sum = 0;
                for (int k = starts[row], end = starts[row + 1]; k < end; k++)
                {
                    sum += entries[k] * function[columns[k]];
                }

                product[row] = sum;
            }
        });
    }

    private void AddLoads(CellBatch batch, CellData<Field>[] weights, double[][] loads)
    {
        int each = batch.Rule.Count, points = batch.Count * each, n = batch.Shapes.Count;
        Span<double> rule = stackalloc double[points];
        Span<int> rows = stackalloc int[batch.Count * n];
        for (int simplex = 0, next = 0; simplex < batch.Count; simplex++)
        {
            batch.Weights(simplex, rule.Slice(simplex * each, each));
            foreach (int dof in batch.Dofs(simplex))
            {
                rows[next++] = batch.Writes(dofs.ColumnOfDof[dof]) ? dofs.ColumnOfDof[dof] : -1;
            }
        }

        for (int w = 0; w < weights.Length; w++)
        {
            (double[] values, double[] load) = (batch.Sample(weights[w].Key, weights[w].Value, 0), loads[w]);
            for (int q = 0; q < points; q++)
            {
                values[q] *= rule[q];
            }

            for (int simplex = 0, next = 0; simplex < batch.Count; simplex++)
            {
                ReadOnlySpan<double> own = values.AsSpan(simplex * each, each);
                foreach (double[] shape in batch.Shapes.Values)
                {
                    // These sums are too short to repay a call.
                    double sum = 0;
                    for (int q = 0; q < own.Length; q++)
                    {
                        sum += own[q] * shape[q];
                    }

                    if (rows[next++] is >= 0 and int row)
                    {
                        load[row] += sum;
                    }
                }
            }
        }
    }

    private void AddMass(CellBatch batch, CellData<Field> weight, double[] local, double[] entries)
    {
        double[] values = weight.Value.Constant == 1 ? [] : batch.Sample(weight.Key, weight.Value, 0);
        (SparsityPattern places, int[] columns) = (pattern!, dofs.ColumnOfDof);
        for (int cell = 0; cell < batch.Count; cell++)
        {
            ReadOnlySpan<double> mass = batch.Mass(cell, local, out double factor, values);
            ReadOnlySpan<int> own = batch.Dofs(cell);
            for (int i = 0; i < own.Length; i++)
            {
                int row = columns[own[i]];
                for (int j = 0, end = batch.Writes(row) ? own.Length : 0; j < end; j++)
                {
                    entries[places.IndexOf(row, columns[own[j]])] += factor * mass[i * own.Length + j];
                }
            }
        }
    }
}
