using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>
/// Where two Dirichlet groups meet, the residual at a dof is the flux through both. Each group takes what the gradient
/// gives on its own facets, and only the small rest is shared out. The shares still add up to the residual, and a flux
/// that jumps at a corner keeps the order of the elements.
/// </summary>
internal sealed class Junctions(FunctionSpace space, List<CellData<Diffusion>> diffusion, MeshExtent extent)
{
    private readonly Mesh mesh = space.Mesh;
    private readonly FacetCells cells = new(space);
    private readonly int[]? partOfCell = Regions.PartOfCell(space.Mesh, diffusion);

    /// <summary>Adds −∮ diffusion ∇φᵢ·n τ, where τ is 1 − χ on the group and −χ off it, at the shared dofs.</summary>
    /// <param name="form">The flux as a linear form, on this rank's rows.</param>
    /// <param name="dofs">The numbering of all dofs.</param>
    /// <param name="shares">χ at this rank's columns.</param>
    /// <param name="held">All faces with a Dirichlet value.</param>
    /// <param name="group">The group's faces.</param>
    public void Add(double[] form, TrueDofs dofs, double[] shares, HashSet<Face> held, HashSet<Face> group)
    {
        bool IsShared(int dof) => dofs.ColumnOfDof[dof] is >= 0 and int column && shares[column] is > 0 and < 1;
        foreach (Face facet in held.Where(face => face.Nodes.Length == mesh.Dimension && face.Nodes.Any(IsShared)))
        {
            foreach (FacetCell cell in cells.Along(facet))
            {
                double Test(int dof) => cell.OnFacet.Contains(dof) && IsShared(dof)
                    ? (group.Contains(facet) ? 1 : 0) - shares[dofs.ColumnOfDof[dof]]
                    : 0;
                int[] own = cell.Cell.Dofs.Items;
                double[] test = Array.ConvertAll(own, Test);
                double[] local = test.Any(value => value != 0) ? Conormal(cell, test) : [];
                foreach ((int dof, double value) in own.Zip(local).Where(each => dofs.Owns(each.First)))
                {
                    form[dofs.ColumnOfDof[dof]] += value;
                }
            }
        }
    }

    // −∮ diffusion ∇φᵢ·n τ over one facet of a cell, given τ at the cell's dofs.
    private double[] Conormal(FacetCell side, double[] test)
    {
        (ElementBlock cell, ReferenceElement element, ShapeTable shapes) = (side.Cell, side.Cell.Element, side.Shapes);
        double[] nodal = new double[element.Count], values = new double[shapes.Rule.Count];
        cell.LayoutOf(0).Prolong(test, nodal);
        shapes.AddValues(0, nodal, values);
        CellData<Diffusion> data = diffusion[partOfCell?[cell.Cells.CellOf(0)] ?? 0];
        double[] local = [];
        void Integrate(CellBatch batch)
        {
            var tensors = new SymmetricTensor[batch.PointCount];
            Point[] fluxes = side.InwardNormals(batch);
            new DiffusionSampler(data.Key, data.Value, extent).Sample(batch, tensors);
            for (int q = 0; q < fluxes.Length; q++)
            {
                fluxes[q] = values[q] * tensors[q].Times(fluxes[q]);
            }

            local = batch.Forms.GradientLoad(0, fluxes);
        }

        new CellBatch(mesh, cell, shapes).Sweep(null, 0, int.MaxValue, Integrate);
        return local;
    }
}
