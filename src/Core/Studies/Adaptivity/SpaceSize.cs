using FracNative.Discretisation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>The counts of a function space that its cost follows from. The space need never be made.</summary>
/// <param name="Dofs">With those that are held.</param>
/// <param name="Entries">Those of the matrix; in a graded space, those of the element matrices.</param>
internal sealed record SpaceSize(MeshSize Mesh, int Degree, double Dofs, double Entries)
{
    /// <summary>Whether an accuracy or an estimate has chosen the degrees.</summary>
    public bool IsGraded { get; init; }

    public bool HasLayers { get; init; }

    /// <summary>Elements of one degree on a mesh.</summary>
    public static SpaceSize Of(MeshSize mesh, int degree)
    {
        // Two dofs couple if they share a cell. Inclusion and exclusion over the faces counts each pair once.
        double[] facesPerCell =
            mesh.Dimension switch { 1 => [-1, 1], 2 => [0.5, -1.5, 1], _ => [-1 / 6.0, 7 / 6.0, -2, 1] };
        (double entries, double onFace) = (0, 1);
        for (int k = 0; k < facesPerCell.Length; onFace *= (degree + ++k) / (double)k)
        {
            entries += facesPerCell[k] * onFace * onFace * mesh.Cells;
        }

        return new(mesh, degree, mesh.Subdivided(degree).Nodes, entries);
    }

    /// <summary>This rank's part of a graded space.</summary>
    public static SpaceSize Of(FunctionSpace space) => new(
        space.Mesh.Size,
        space.Degree,
        space.Dofs.Count,
        space.Blocks.Sum(
            block => Enumerable.Range(0, block.Cells.Count).Sum(cell => Math.Pow(block.Dofs[cell].Length, 2))))
    {
        IsGraded = true,
        HasLayers = space.HasLayers,
    };

    /// <summary>Collective: the dofs that are neither held nor periodic copies.</summary>
    public static double Unknowns(Problem problem, FunctionSpace space)
    {
        bool[] isFixed = new BoundaryParts(space.Mesh, problem.Boundaries, []).FixedDofs(space.Dofs);
        return space.Ranks.Sum(space.Sharing.Owned(dof => !isFixed[dof] && space.Dofs.Original(dof) == dof).Length);
    }

    /// <summary>
    /// The same where each edge of the mesh has m parts, by refinement and degree together. It is Σ Fₖ·C(m − 1, k) over
    /// the numbers Fₖ of free k-faces, which are the differences of the counts at the lowest degrees.
    /// </summary>
    public static double Unknowns(Problem problem, double parts)
    {
        (Mesh mesh, double unknowns, double binomial) = (problem.Mesh!, 0, 1);
        List<double> counts = [];
        for (int k = 0; k <= mesh.Dimension && binomial != 0; binomial *= (parts - ++k) / k)
        {
            counts.Add(k < mesh.Dimension ? Unknowns(problem, new FunctionSpace(mesh, k + 1)) : 0);
            for (int i = k - 1; i >= 0; i--)
            {
                counts[i] = counts[i + 1] - counts[i];
            }

            unknowns += binomial * (k < mesh.Dimension ? counts[0] : mesh.CellCount);
        }

        return Math.Round(unknowns);
    }

    /// <summary>One of so many parts, with its layer of ghost cells.</summary>
    public SpaceSize Part(int ranks)
    {
        double across = Math.Pow(Mesh.Nodes / ranks, 1.0 / Mesh.Dimension);
        double share = Math.Min(1, Math.Pow(1 + 2 / across, Mesh.Dimension) / ranks);
        return this with
        {
            Mesh = new(Mesh.Dimension, share * Mesh.Nodes, share * Mesh.Cells, share * Mesh.BoundaryFacets),
            Dofs = share * Dofs,
            Entries = share * Entries,
        };
    }
}
