using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// The flux through each <see cref="FluxFunctional"/>, without a derivative in space. With the dual function ψ = χ +
/// A⁻¹B it is (z, c·ψ) for z = K·L^β(u − ℓ), plus terms that follow from the data alone. Those are the boundary data
/// tested with ψ, and the parts of all data that their projection π leaves out, which act as a mode with λ = ∞.
/// </summary>
internal sealed class FluxTerms
{
    private readonly DiscreteSystem system;
    private readonly IFluxFunctionals functionals;
    private readonly bool steady;
    private readonly List<(TermKind Kind, PiecewisePolynomial Profile, double[] Weights)> direct = [];

    // For each functional, on the unknowns: A⁻¹B, and πχ.
    private readonly double[][] duals, projections;

    /// <param name="tolerance">The tolerance of the L2 projections.</param>
    /// <param name="solve">Solves with A.</param>
    public FluxTerms(DiscreteSystem system, double tolerance, Func<double[], double[]> solve)
    {
        (this.system, functionals, steady) = (system, system.FluxFunctionals!, system.Steady);
        int rows = system.Operator.Space.Rows;
        duals = [.. functionals.All.Select(functional => solve(functional.Form[..rows]))];
        projections = [.. functionals.All.Select(flux => system.Operator.SolveMass(flux.Mass[..rows], tolerance))];
        Loads = Array.ConvertAll(duals, dual => system.Operator.Mass(dual));
        for (int i = 0; i < Loads.Length; i++)
        {
            Vectors.AddScaled(Loads[i], 1, functionals.All[i].Mass);
        }
    }

    /// <summary>∫ c·ψ φᵢ on the unknowns, for each functional.</summary>
    public double[][] Loads { get; }

    /// <summary>πψ on the unknowns.</summary>
    public double[] Projected(int functional) => [.. duals[functional].Zip(projections[functional], (a, b) => a + b)];

    /// <summary>ψ on all dofs.</summary>
    public double[] Whole(int functional) =>
        [.. duals[functional], .. functionals.All[functional].Test[duals[functional].Length..]];

    /// <summary>Records the flux entries at the end of an initial load, and returns the rest.</summary>
    public double[] SplitInitial(TermKind kind, double[] load)
    {
        int rows = system.Operator.Space.Rows;
        Add(kind, PiecewisePolynomial.Constant(1, 1), (_, i) => load[rows + i] - Vectors.Dot(projections[i], load));
        return load[..rows];
    }

    /// <summary>Records the flux entries at the end of source or boundary loads, and returns the rest.</summary>
    public SeparatedData Split(SeparatedData data, bool isSource)
    {
        int rows = system.Operator.Space.Rows;
        foreach (SeparatedTerm term in data.Terms)
        {
            Add(isSource ? TermKind.Source : TermKind.Inflow, term.Profile, (_, i) => term.Vector[rows + i]
                + (isSource ? -Vectors.Dot(projections[i], term.Vector) : Vectors.Dot(duals[i], term.Vector)));
        }

        return data with { Terms = [.. data.Terms.Select(term => term with { Vector = term.Vector[..rows] })] };
    }

    /// <summary>Adds Dirichlet values, by their lifting remainder and the load of their lift.</summary>
    public void AddDirichlet(LiftingRemainder.Part part, int[] fixedNodes, double[] liftLoad)
    {
        Add(TermKind.Inflow, part.Profile, (functional, i) =>
            OnFixed(functional.Form, fixedNodes, part.Fixed) + Vectors.Dot(duals[i], liftLoad));
        Add(TermKind.Lift, part.Profile, (functional, _) =>
            OnFixed(functional.Mass, fixedNodes, part.Fixed) + Vectors.Dot(part.Interior, functional.Mass));
    }

    /// <summary>The first group on which the initial data is far from the Dirichlet values, if any.</summary>
    /// <param name="size">The largest value of either.</param>
    public string? JumpAtStart(double size)
    {
        const double Far = 0.03;
        double[] masses = [.. functionals.All.Select(functional => functional.Mass.Sum())];
        system.Operator.Space.Communicator.Sum(masses);
        double Gap(int i) => direct.Sum(term =>
            term.Weights[i] * term.Kind switch { TermKind.Initial => 1, TermKind.Lift => -term.Profile.At(0), _ => 0 });
        bool IsFar(int i) => Math.Abs(Gap(i)) > Far * size * Math.Abs(masses[i]);
        return functionals.All.Where((_, i) => IsFar(i)).FirstOrDefault()?.Group;
    }

    /// <summary>Completes the fluxes at some times, given (z, c·ψ) by functional and time. It adds in place.</summary>
    public Func<Orders, double[][], Dictionary<string, double[]>> At(double[] times)
    {
        OutflowResponse?[] responses = [.. direct.Select(term => term.Kind is TermKind.Source or TermKind.Inflow
            || times.Length == 0 ? null : new OutflowResponse(term.Kind, term.Profile, times, steady))];
        return (orders, fluxes) =>
        {
            foreach ((int j, (TermKind kind, PiecewisePolynomial profile, double[] weights)) in direct.Index())
            {
                double[] values = responses[j]?.AtInfinity(orders) ?? Array.ConvertAll(times, profile.At);
                for (int i = 0; i < fluxes.Length; i++)
                {
                    Vectors.AddScaled(fluxes[i], weights[i] * (kind == TermKind.Inflow ? orders.Scale : 1), values);
                }
            }

            return functionals.All.Zip(fluxes).ToDictionary(each => each.First.Group, each => each.Second);
        };
    }

    // This rank's share of the product of a vector on all dofs with values at the fixed ones.
    private double OnFixed(double[] vector, int[] fixedNodes, double[] values)
    {
        double sum = 0;
        for (int row = system.Unknowns.Rows; row < vector.Length; row++)
        {
            sum += vector[row] * values[Array.BinarySearch(fixedNodes, functionals.AllDofs.DofOfRow[row])];
        }

        return sum;
    }

    private void Add(TermKind kind, PiecewisePolynomial profile, Func<FluxFunctional, int, double> share)
    {
        double[] weights = [.. functionals.All.Select(share)];
        system.Operator.Space.Communicator.Sum(weights);
        direct.Add((kind, profile, weights));
    }
}
