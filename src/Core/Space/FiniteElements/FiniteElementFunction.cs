using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>A function of a space, by its value at each of this rank's dofs, ghosts included.</summary>
internal sealed record FiniteElementFunction(FunctionSpace Space, double[] Values)
{
    /// <summary>The L2 norm, on a mesh that is not split over ranks.</summary>
    public double L2Norm() => Math.Sqrt(Vectors.Dot(Values, Load()));

    /// <summary>The value at a point, on a mesh that is not split over ranks; NaN outside it.</summary>
    public double At(Point point) => Space.Interpolation(point) is var (dofs, weights)
        ? Vectors.Dot(weights, Array.ConvertAll(dofs, dof => Values[dof]))
        : double.NaN;

    /// <summary>The values at <see cref="FunctionSpace.EquispacedCoordinates"/>, in a space of simplices.</summary>
    public double[] AtEquispacedNodes()
    {
        // Up to degree 2 the element's own nodes are equispaced.
        if (Space.Degree <= 2)
        {
            return Values;
        }

        double[][] shapes = Space.Element.AtEquispacedNodes;
        double[] values = [.. Values], local = new double[shapes.Length];
        for (int cell = 0; cell < Space.Cells.Count; cell++)
        {
            ReadOnlySpan<int> dofs = Space.CellDofs.AsSpan(cell * local.Length, local.Length);
            Gather(dofs, local);
            for (int i = Space.Cells.Corners; i < dofs.Length; i++)
            {
                values[dofs[i]] = Vectors.Dot(local, shapes[i]);
            }
        }

        return values;
    }

    /// <summary>∫ u φᵢ, or ∫ c·u φᵢ for a capacity. At ghosts it lacks the cells of other parts.</summary>
    public double[] Load(IDensity? capacity = null)
    {
        double[] load = new double[Values.Length], buffer = new double[Space.Couplings.Width];
        CellBatch.SweepAll(Space, batch =>
        {
            double[]? density = null;
            for (int cell = 0; cell < batch.Count; cell++)
            {
                ReadOnlySpan<int> dofs = batch.Dofs(cell);
                Span<double> local = buffer.AsSpan(0, dofs.Length);
                Gather(dofs, local);
                if (local.ContainsAnyExcept(0))
                {
                    density ??= capacity?.Sample(batch);
                    (double[] mass, double factor) = batch.Forms.Mass(cell, density);
                    for (int i = 0; i < dofs.Length; i++)
                    {
                        load[dofs[i]] += factor * Vectors.Dot(local, mass.AsSpan(i * local.Length));
                    }
                }
            }
        });
        return load;
    }

    public void Gather(ReadOnlySpan<int> dofs, Span<double> local)
    {
        for (int i = 0; i < dofs.Length; i++)
        {
            local[i] = Values[dofs[i]];
        }
    }
}
