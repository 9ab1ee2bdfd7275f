namespace FracNative.Time;

/// <summary>
/// The numbers in D u + K·L^β u + decay·u = f. D is Caputo's derivative of order γ, unless it is a sum. Derive other
/// orders from those of the problem by <c>with</c>, so that none is lost.
/// </summary>
internal sealed record Orders(double Gamma, double Beta, double Scale, double Decay = 0, TimeKernel? Sum = null)
{
    public TimeKernel Kernel => Sum ?? TimeKernel.Of(Gamma);

    /// <summary>Whether some order in time exceeds 1, so that fronts travel as well as spread.</summary>
    public bool HasWaves => Sum?.Oscillates ?? Gamma > 1;

    public static Orders Of(Problem problem) => new(
        problem.Gamma,
        problem.Beta,
        problem.Scale,
        problem.Decay,
        problem.Derivative.Count == 0 ? null : TimeKernel.Of(problem.Derivative));

    /// <summary>K·λ^β, the rate at which an eigenfunction relaxes by diffusion.</summary>
    public double Rate(double eigenvalue) => Scale * Math.Pow(eigenvalue, Beta);

    /// <summary>The problem with these orders.</summary>
    public Problem PutInto(Problem problem) => problem with
    {
        Gamma = Gamma,
        Beta = Beta,
        Scale = Scale,
        Decay = Decay,
        Derivative = Sum is null || Sum.Equals(Of(problem).Sum) ? problem.Derivative : Sum.Terms,
    };
}
