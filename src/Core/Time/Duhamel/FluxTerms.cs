using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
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

    /// <summary>
    /// What is recorded for each functional: the flux, and if needed the amount released and its rate.
    /// </summary>
    public MeasureKind[] Kinds => field ??= system.Outflows.All(kind => kind == MeasureKind.Flux)
        ? [MeasureKind.Flux]
        : [MeasureKind.Flux, MeasureKind.Released, MeasureKind.ReleaseRate];

    /// <summary>The share of some data in z, or in what else a kind of outflow takes of it.</summary>
    public static Response ResponseOf(
        MeasureKind outflow, TermKind kind, PiecewisePolynomial profile, double[] times, bool steady) =>
        outflow == MeasureKind.Flux
            ? new OutflowResponse(kind, profile, times, steady)
            : new ReleaseResponse(kind, profile, times, isRate: outflow == MeasureKind.ReleaseRate);

    /// <summary>Room for a value by kind, functional and time.</summary>
    public double[][][] Zeros(int times) =>
        Array.ConvertAll(Kinds, _ => Array.ConvertAll(Loads, _ => new double[times]));

    /// <summary>This rank's share of what a load of boundary data adds to a flux.</summary>
    public double OfInflow(double[] load, int functional) =>
        load[duals[functional].Length + functional] + Vectors.Dot(duals[functional], load);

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
            Add(isSource ? TermKind.Source : TermKind.Inflow, term.Profile, (_, i) =>
                isSource ? term.Vector[rows + i] - Vectors.Dot(projections[i], term.Vector) : OfInflow(term.Vector, i));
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

    /// <summary>
    /// Completes the outflows at some times, given the part of z as from <see cref="Zeros"/>, in place.
    /// </summary>
    public Func<Orders, double[][][], Outflows> At(double[] times)
    {
        Response? Of(MeasureKind outflow, TermKind kind, PiecewisePolynomial profile) =>
            times.Length == 0 || (outflow == MeasureKind.Flux && kind is TermKind.Source or TermKind.Inflow)
                ? null
                : ResponseOf(outflow, kind, profile, times, steady);
        List<Response?>[] responses =
            Array.ConvertAll(Kinds, outflow => direct.ConvertAll(term => Of(outflow, term.Kind, term.Profile)));
        return (orders, values) =>
        {
            Outflows all = [];
            foreach ((int n, MeasureKind outflow) in Kinds.Index())
            {
                foreach ((int j, (TermKind kind, PiecewisePolynomial profile, double[] weights)) in direct.Index())
                {
                    double[] own = responses[n][j]?.AtInfinity(orders) ?? Array.ConvertAll(times, profile.At);
                    for (int i = 0; i < weights.Length; i++)
                    {
                        Vectors.AddScaled(values[n][i], weights[i] * (kind == TermKind.Inflow ? orders.Scale : 1), own);
                    }
                }

                foreach ((int i, FluxFunctional functional) in functionals.All.Index())
                {
                    all[(outflow, functional.Group)] = values[n][i];
                    if (outflow == MeasureKind.ReleaseRate && times is [0, ..])
                    {
                        values[n][i][0] = FirstRate(orders.Kernel, values[0][i][0]);
                    }
                }
            }

            return all;
        };
    }

    // A flux at t = 0 releases at a rate that starts as t^(γ − 1).
    private static double FirstRate(TimeKernel kernel, double flux) => flux == 0 || kernel.Oscillates ? 0
        : kernel.HighestOrder < 1 ? double.NaN
        : flux / kernel.Terms.Where(term => term.Gamma == 1).Sum(term => term.Weight);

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
