using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// ℓ(t) − πℓ(t): the part of the lift that is orthogonal to all functions vanishing on the Dirichlet boundary. It
/// follows the boundary values without delay, and it dies out within a few cells.
/// </summary>
internal sealed class LiftingRemainder(int[] fixedNodes)
{
    // The Gram matrix of the parts, each divided by its size so that no square leaves the range of doubles.
    private readonly List<double[]> gram = [];
    private readonly List<double> sizes = [];

    public int[] FixedNodes => fixedNodes;

    public List<Part> Parts { get; } = [];

    /// <summary>Whether the boundary values are 0 at t = 0, which their series only approach.</summary>
    public bool StartsAtZero { get; set; }

    /// <summary>Adds the remainder of some boundary values, and returns it on the unknowns.</summary>
    public double[] Add(SeparatedTerm values, DiscreteSystem system, IDirichletData data, double tolerance)
    {
        double[] load = data.MassTimes(values.Vector, withCapacity: true);
        double[] interiorLoad = system.Unknowns.Restrict(load);
        double[] plainLoad = system.PlainMass is null ? load : data.MassTimes(values.Vector, withCapacity: false);
        double[] fixedLoad = Array.ConvertAll(fixedNodes, node => load[node]);
        double[] interior = system.Operator.SolveMass(interiorLoad, tolerance);
        Vectors.Scale(interior, -1);
        VectorSpace space = system.Operator.Space;
        Communicator ranks = space.Communicator;
        double own = system.Unknowns.Restrict(plainLoad).Sum() + fixedNodes.Sum(node => plainLoad[node]);
        double integral = ranks.Sum(own) + space.Dot(system.BasisIntegrals, interior);
        Parts.Add(new Part(values.Profile, values.Vector, interior, integral));

        double size = space.MaxAbs(values.Vector);
        sizes.Add(size);
        Vectors.Scale(fixedLoad, 1 / size);
        Vectors.Scale(interiorLoad, 1 / size);
        gram.Add([.. Parts.Select((part, j) =>
            (ranks.Sum(Vectors.Dot(fixedLoad, part.Fixed)) + space.Dot(interiorLoad, part.Interior)) / sizes[j])]);
        return interior;
    }

    public double[] Amplitudes(double time)
    {
        double[] amplitudes = new double[Parts.Count];
        for (int i = 0; i < amplitudes.Length; i++)
        {
            amplitudes[i] = time == 0 && StartsAtZero ? 0 : Parts[i].Profile.At(time);
        }

        return amplitudes;
    }

    public double Norm(double time)
    {
        double[] g = Amplitudes(time);
        for (int i = 0; i < g.Length; i++)
        {
            g[i] *= sizes[i];
        }

        double largest = Vectors.MaxAbs(g), square = 0;
        for (int i = 0; i < g.Length && largest > 0; i++)
        {
            g[i] /= largest;
            square += g[i] * (2 * Vectors.Dot(gram[i], g) - gram[i][i] * g[i]);
        }

        return largest * Math.Sqrt(Math.Max(square, 0));
    }

    /// <summary>g(t) times a function given on this rank's Dirichlet dofs and unknowns.</summary>
    internal sealed record Part(PiecewisePolynomial Profile, double[] Fixed, double[] Interior, double Integral);
}
