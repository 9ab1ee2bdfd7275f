using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>Restates a method's result, which is in the norm that a capacity weighs, in the plain L2 norm.</summary>
internal sealed class PlainNorms
{
    private readonly PlainMass mass;
    private readonly LiftingRemainder lifting;
    private readonly VectorSpace space;

    // For each part of the lifting remainder, ∫ d φᵢ of its boundary values d: on the unknowns, and on the fixed dofs.
    private readonly List<(double[] Interior, double[] Fixed)> loads = [];

    public PlainNorms(DiscreteSystem system, LiftingRemainder lifting)
    {
        (mass, this.lifting, space) = (system.PlainMass!, lifting, system.Operator.Space.Detached());
        mass.Matrices?.Detach();
        foreach (LiftingRemainder.Part part in mass.Product is null ? [] : lifting.Parts)
        {
            double[] load = system.Dirichlet!.MassTimes(part.Fixed, withCapacity: false);
            loads.Add((system.Unknowns.Restrict(load), Array.ConvertAll(lifting.FixedNodes, node => load[node])));
        }
    }

    /// <param name="unknowns">Forms the solution on the unknowns, from its combination and its time.</param>
    public MethodResult Of(MethodResult result, Func<Combination, double, double[]> unknowns)
    {
        double root = Math.Sqrt(mass.Greatest);
        double[] norms = new double[result.Times.Length], scales = new double[norms.Length];
        for (int k = 0; k < norms.Length; k++)
        {
            double least = result.Norms[k] / root, time = result.Times[k];
            norms[k] = mass.Product is { } plain && double.IsNormal(least)
                ? Norm(plain, unknowns(result.Fields[k], time), time, result.Norms[k])
                : least;
            scales[k] = Math.Max(norms[k], result.Scales[k] / root);
        }

        double[] errors = Array.ConvertAll(result.Errors, error => mass.ErrorGain * error);
        return result with { Norms = norms, Errors = errors, Scales = scales, IsPlain = true };
    }

    // ‖v + d‖² = vᵀMv + 2∫ d·v + ∫ d², in units of a size so that no square leaves the range of doubles.
    private double Norm(Func<double[], double[]> plain, double[] v, double time, double size)
    {
        Vectors.Scale(v, 1 / size);
        double[] load = plain(v), g = lifting.Amplitudes(time);
        double[] d = new double[lifting.FixedNodes.Length], fixedLoad = new double[d.Length];
        for (int j = 0; j < g.Length; j++)
        {
            space.AddScaled(load, 2 * g[j] / size, loads[j].Interior);
            Vectors.AddScaled(fixedLoad, g[j] / size, loads[j].Fixed);
            Vectors.AddScaled(d, g[j] / size, lifting.Parts[j].Fixed);
        }

        double onFixed = space.Communicator.Sum(Vectors.Dot(d, fixedLoad));
        return size * Math.Sqrt(Math.Max(space.Dot(v, load) + onFixed, 0));
    }
}
