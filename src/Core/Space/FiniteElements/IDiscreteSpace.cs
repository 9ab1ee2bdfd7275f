namespace FracNative.Space;

/// <summary>A space of piecewise polynomials in which a problem is solved. Its dofs are values at nodes.</summary>
internal interface IDiscreteSpace
{
    /// <summary>This rank's part of a mesh of the domain.</summary>
    Mesh Mesh { get; }

    /// <summary>The highest degree.</summary>
    int Degree { get; }

    /// <summary>The cells and nodes on which files and pictures show a function.</summary>
    FunctionSpace Shown { get; }

    /// <summary>A function, by its dofs, in the space that is <see cref="Shown"/>.</summary>
    FiniteElementFunction Show(double[] values);

    Point Node(int dof);

    /// <inheritdoc cref="TrueDofs.WithFixed"/>
    TrueDofs WithFixed(TrueDofs unknowns) => unknowns.WithFixed((FunctionSpace)this);

    /// <inheritdoc cref="FunctionSpace.Interpolation"/>
    (int[] Dofs, double[] Weights)? Interpolation(Point point);
}
