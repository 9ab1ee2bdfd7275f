namespace FracNative;

/// <summary>A condition on part of the boundary. Its value may depend on time.</summary>
public sealed class BoundaryCondition
{
    /// <summary>What to do in place of a value that uses the solution.</summary>
    internal const string RobinHint = "for an exchange h*(a - u) with the surroundings, write type = \"robin\", "
        + "coefficient = h and value = h*a. A boundary condition cannot be nonlinear";

    private BoundaryCondition(bool isDirichlet, Field coefficient, Field? value)
    {
        IsDirichlet = isDirichlet;
        Coefficient = coefficient;
        Value = value is Foundation.ReactionField
            ? throw new InvalidInputException("boundary", $"a value may not use the solution; {RobinHint}")
            : value ?? 0;
    }

    internal bool IsDirichlet { get; }

    internal Field Coefficient { get; }

    internal Field Value { get; }

    /// <summary>u = value.</summary>
    /// <param name="value">Zero by default.</param>
    public static BoundaryCondition Dirichlet(Field? value = null) => new(isDirichlet: true, 0, value);

    /// <summary>diffusion ∇u·n = value.</summary>
    /// <param name="value">The flux into the domain; zero, an insulated wall, by default.</param>
    public static BoundaryCondition Neumann(Field? value = null) => new(isDirichlet: false, 0, value);

    /// <summary>diffusion ∇u·n + coefficient·u = value.</summary>
    /// <param name="coefficient">Not negative, and constant in time.</param>
    /// <param name="value">Zero by default.</param>
    public static BoundaryCondition Robin(Field coefficient, Field? value = null) =>
        new(isDirichlet: false, coefficient, value);

    internal BoundaryCondition WithValue(Field value) => new(IsDirichlet, Coefficient, value);

    internal BoundaryCondition Map(Func<Field, Field> map) => new(IsDirichlet, map(Coefficient), map(Value));
}
