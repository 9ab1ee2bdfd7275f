namespace FracNative;

/// <summary>
/// One term of a sum of Caputo derivatives. Its Laplace transform is
/// Weight·((s + Tempering)^Gamma − Tempering^Gamma)·(û − u(0)/s).
/// </summary>
/// <param name="Gamma">The order, in (0, 2). One above 1 has no tempering, and takes the initial rate too.</param>
/// <param name="Weight">Not negative.</param>
/// <param name="Tempering">The rate at which the memory is cut off, not negative.</param>
public sealed record DerivativeTerm(double Gamma, double Weight = 1, double Tempering = 0);
