using System.Collections.Concurrent;
using FracNative.FiniteElements;
using FracNative.Foundation;
using FracNative.Methods.Duhamel;
using FracNative.Numerics;

namespace FracNative.Solutions;

/// <summary>
/// Reads values off combinations of a method's vectors. Probes and integrals are taken of the vectors once, so at
/// each time they cost a short sum and no field is formed.
/// </summary>
internal sealed class SolutionEvaluator
{
    private readonly TrueDofs unknowns;
    private readonly VectorSpace space;
    private readonly IReadOnlyList<double[]> vectors;
    private readonly LiftingRemainder layer;
    private readonly Functional integral;
    private readonly PlainNorms? plain;
    private readonly ConcurrentDictionary<Point, Functional> probes = [];

    public SolutionEvaluator(DiscreteSystem system, DuhamelTerms duhamel, IReadOnlyList<double[]> vectors)
    {
        Space = system.Space;
        Switches = duhamel.Switches;
        IsComplex = system.IsComplex;
        Steady = duhamel.Steady;
        unknowns = system.Unknowns;
        space = system.Matrices.Space.Detached();
        layer = duhamel.Lifting;
        this.vectors = vectors;
        plain = system.PlainMass is null ? null : new PlainNorms(system, layer);

        // One vector at a time, since they may come from a file.
        integral = new Functional(
            [.. vectors.Select(vector => space.Dot(vector, system.BasisIntegrals))],
            [.. layer.Parts.ConvertAll(part => part.Integral)]);
    }

    /// <summary>Null for a user's matrices.</summary>
    public FunctionSpace? Space { get; }

    public IReadOnlyList<double> Switches { get; }

    public bool IsComplex { get; }

    public bool Steady { get; }

    /// <summary>A method's result with plain L2 norms and errors, whatever the capacity.</summary>
    public MethodResult InPlainNorm(MethodResult result) =>
        plain is null || result.IsPlain ? result : plain.Of(result, OnUnknowns);

    public double Integral(Combination field, double time) => Apply(integral, field, time);

    public double[] Probe(Point point, Combination[] fields, double[] times)
    {
        Functional probe = probes.GetOrAdd(point, Interpolation);
        double[] values = new double[times.Length];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = Apply(probe, fields[k], times[k]);
        }

        return values;
    }

    /// <summary>The values at all nodes; for a complex problem, real and imaginary parts in turn.</summary>
    public double[] Nodal(Combination field, double time)
    {
        double[] nodal = unknowns.Gather(OnUnknowns(field, time)), amplitudes = layer.Amplitudes(time);
        for (int part = 0; part < amplitudes.Length; part++)
        {
            for (int i = 0; i < layer.FixedNodes.Length; i++)
            {
                nodal[layer.FixedNodes[i]] += amplitudes[part] * layer.Parts[part].Fixed[i];
            }
        }

        return nodal;
    }

    private double[] OnUnknowns(Combination field, double time)
    {
        double[] rows = new double[space.Rows];
        space.AddCombination(rows, [.. field.Weights.Select((_, j) => vectors[field.First + j])], field.Weights);
        space.AddCombination(rows, layer.Parts.ConvertAll(part => part.Interior), layer.Amplitudes(time));
        return rows;
    }

    private double Apply(Functional functional, Combination field, double time) =>
        Vectors.Dot(field.Weights, functional.OfVectors.AsSpan(field.First))
        + Vectors.Dot(layer.Amplitudes(time), functional.OfLayer);

    private Functional Interpolation(Point point)
    {
        FunctionSpace functions =
            Space ?? throw new InvalidInputException("probes", "need a mesh; matrices have no coordinates");
        (int[] dofs, double[] weights) = functions.Interpolation(point)
            ?? throw new InvalidInputException("probes", $"the point {point} lies outside the mesh");
        var probe = new Functional(new double[vectors.Count], new double[layer.Parts.Count]);
        for (int j = 0; j < vectors.Count && Array.Exists(dofs, unknowns.Owns); j++)
        {
            double[] vector = vectors[j];
            for (int i = 0; i < dofs.Length; i++)
            {
                probe.OfVectors[j] += unknowns.Owns(dofs[i]) ? weights[i] * vector[unknowns.ColumnOfDof[dofs[i]]] : 0;
            }
        }

        for (int i = 0; i < dofs.Length; i++)
        {
            int node = dofs[i], row = unknowns.ColumnOfDof[node];
            double weight = weights[i];
            for (int j = 0; j < layer.Parts.Count; j++)
            {
                bool holdsFixed = row == TrueDofs.Fixed && space.Communicator.Rank == 0;
                probe.OfLayer[j] += unknowns.Owns(node) ? weight * layer.Parts[j].Interior[row]
                    : holdsFixed ? weight * layer.Parts[j].Fixed[Array.BinarySearch(layer.FixedNodes, node)]
                    : 0;
            }
        }

        space.Communicator.Sum(probe.OfVectors);
        space.Communicator.Sum(probe.OfLayer);
        return probe;
    }

    private sealed record Functional(double[] OfVectors, double[] OfLayer);
}
