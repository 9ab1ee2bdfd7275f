using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>The <see cref="FluxFunctional"/> of each of some groups of a box's sides.</summary>
internal sealed class BoxFluxes : IFluxFunctionals
{
    private readonly TensorSpace space;
    private readonly BoxLoads loads;
    private readonly List<List<int>> sides;

    /// <param name="pencil">A and M on all dofs.</param>
    public BoxFluxes(
        List<string> groups,
        TensorSpace space,
        BoxParts parts,
        SeparatedCoefficients coefficients,
        KroneckerPencil pencil,
        TrueDofs unknowns,
        BoxLoads loads)
    {
        (this.space, this.loads) = (space, loads);
        (sides, AllDofs) = (groups.ConvertAll(parts.SidesOfFlux), space.WithFixed(unknowns));
        List<int> held = [.. Enumerable.Range(0, parts.OfSide.Length).Where(parts.IsHeld)];
        foreach ((string group, List<int> own) in groups.Zip(sides))
        {
            // Where Dirichlet sides meet, their shares of a dof add up to 1.
            double[] test = [.. Count(own.FindAll(parts.IsHeld)).Zip(Count(held), (a, all) => a / Math.Max(all, 1))];
            double[] form = pencil.Stiffness(test), strip = Array.ConvertAll(Count(own), count => Math.Min(count, 1));
            Vectors.Scale(form, -1);
            foreach (int side in own.Except(held))
            {
                (string key, BoundaryCondition condition, _) = parts.OfSide[side]!;
                Vectors.AddScaled(form, 1, loads.Of(new(key, condition.Coefficient, [space.Box.Side(side)]), 0));
            }

            // As in Junctions, each side takes what the gradient gives on it, and only the small rest is shared out.
            foreach (int side in Array.Exists(test, share => share is > 0 and < 1) ? held : [])
            {
                double mine = own.Contains(side) ? 1 : 0;
                double[] rest = Array.ConvertAll(test, share => share is > 0 and < 1 ? mine - share : 0);
                DenseMatrix[] conormal = pencil.Across(side / 2, InwardFlux(side, coefficients));
                Vectors.AddScaled(form, 1, Kronecker.Apply(conormal, rest, new Workers(1)));
            }

            All.Add(new FluxFunctional(
                group,
                [],
                AllDofs.Restrict(test),
                AllDofs.Restrict(pencil.Mass(test)),
                AllDofs.Restrict(form),
                Vectors.Dot(strip, pencil.Mass(strip))));
        }
    }

    public List<FluxFunctional> All { get; } = [];

    public TrueDofs AllDofs { get; }

    /// <summary>A load's product with each test function, less what its data brings in through the group.</summary>
    /// <param name="load">On all dofs.</param>
    /// <param name="data">What it is the load of; null for initial data.</param>
    public double[] Shares(double[] load, BoxData<Field>? data, double time)
    {
        double[] rows = AllDofs.Restrict(load);
        double Entering(int group) =>
            data?.Bricks.FindAll(brick => sides[group].Exists(side => space.Box.Side(side) == brick)) is [_, ..] within
                ? loads.Of(data with { Bricks = within }, time).Sum()
                : 0;
        return [.. All.Select((flux, group) => Vectors.Dot(rows, flux.Test) - Entering(group))];
    }

    // At each dof, how many of some sides have it.
    private double[] Count(List<int> some)
    {
        double[] counts = new double[space.Count];
        some.ForEach(side => Array.ForEach(space.DofsOn(side), dof => counts[dof]++));
        return counts;
    }

    // −d·φᵢ′·n·φⱼ at an end of an axis.
    private DenseMatrix InwardFlux(int side, SeparatedCoefficients coefficients)
    {
        double end = space.Box.Side(side).Min.Along(side / 2), inward = side % 2 == 0 ? 1 : -1;
        AxisRule rule = space.Axes[side / 2].Rule(end, end);
        double diffusion = coefficients.Diffusion(side / 2, [end + inward * 1e-11 * rule.Widths[0]])[0];
        return rule.Slopes.Transposed([inward * diffusion * rule.Weights[0]]).Times(rule.Values);
    }
}
