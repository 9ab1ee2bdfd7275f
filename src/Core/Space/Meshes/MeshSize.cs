namespace FracNative.Space;

/// <summary>The counts of a mesh that may never be made. As doubles, absurd ones do not overflow.</summary>
internal sealed record MeshSize(int Dimension, double Nodes, double Cells, double BoundaryFacets)
{
    public MeshSize Refined(int times) => Subdivided(Math.Pow(2, Math.Min(times, 64)));

    /// <summary>
    /// With each edge in n parts, an edge gains n − 1 nodes, a triangle C(n − 1, 2) and a tetrahedron C(n − 1, 3).
    /// The edges are counted by Euler's formula, as for a domain without holes.
    /// </summary>
    public MeshSize Subdivided(double n)
    {
        double facets = ((Dimension + 1) * Cells + BoundaryFacets) / 2;
        (double edges, double triangles, double tetrahedra) = Dimension switch
        {
            1 => (Cells, 0.0, 0.0),
            2 => (facets, Cells, 0.0),
            _ => (Nodes + facets - Cells - 1, facets, Cells),
        };
        return new(
            Dimension,
            Nodes + (n - 1) * (edges + (n - 2) / 2 * (triangles + (n - 3) / 3 * tetrahedra)),
            Cells * Math.Pow(n, Dimension),
            BoundaryFacets * Math.Pow(n, Dimension - 1));
    }
}
