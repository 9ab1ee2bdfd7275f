using System.Buffers;
using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;

namespace FracNative.Studies;

/// <summary>
/// Reads values off combinations of a method's vectors. A probe is a functional that is taken of the vectors once, so
/// at each time it costs a short sum and no field is formed.
/// </summary>
internal sealed class SolutionEvaluator
{
    private readonly Functional integral;
    private readonly PlainNorms? plain;
    private readonly ConcurrentDictionary<Point, Functional> points = [];
    private readonly IIntegrals?[] integrals = new IIntegrals?[2];
    private readonly ConcurrentDictionary<Point, (int[] Dofs, double[] Weights)> stencils = [];
    private readonly ConditionalWeakTable<Measure, Functional> measures = [];

    /// <param name="vectors">The method's vectors.</param>
    /// <param name="allDofs">The numbering that the species of a system share.</param>
    public SolutionEvaluator(DuhamelTerms duhamel, IReadOnlyList<double[]> vectors, TrueDofs? allDofs = null)
        : this(duhamel, new StoredBasis(duhamel.System.Operator.Space, vectors), allDofs)
    {
    }

    public SolutionEvaluator(DuhamelTerms duhamel, IBasis vectors, TrueDofs? allDofs = null)
    {
        DiscreteSystem system = duhamel.System;
        Basis = new SolutionBasis(system, duhamel.Lifting, vectors, allDofs);
        (Switches, Imbalance) = (duhamel.Switches, duhamel.Imbalance);
        IsComplex = system.IsComplex;
        Steady = duhamel.Steady;
        plain = system.PlainMass is null ? null : new PlainNorms(system, duhamel.Lifting);
        integral = new Functional(Basis.VectorProducts([system.BasisIntegrals])[0]);
        Basis.Space.Communicator.Sum(integral.Linear);
        for (int part = 0; part < duhamel.Lifting.Parts.Count; part++)
        {
            integral.Linear[vectors.Count + part] = duhamel.Lifting.Parts[part].Integral;
        }
    }

    public SolutionBasis Basis { get; }

    /// <summary>Null for a user's matrices.</summary>
    public IDiscreteSpace? Space => Basis.Functions;

    public IReadOnlyList<double> Switches { get; }

    /// <inheritdoc cref="DuhamelTerms.Imbalance"/>
    public double Imbalance { get; }

    public bool IsComplex { get; }

    public bool Steady { get; init; }

    /// <summary>Those over cells or over facets. Collective when first used.</summary>
    public IIntegrals Integrals(bool onBoundary) => integrals[onBoundary ? 1 : 0] ??= IIntegrals.Of(Basis, onBoundary);

    /// <summary>A method's result with plain L2 norms and errors, whatever the capacity.</summary>
    public MethodResult InPlainNorm(MethodResult result) => plain is null || result.IsPlain
        ? result
        : plain.Of(result, (field, time) => Basis.Rows(field, Basis.Lifting.Amplitudes(time), Basis.Space.Rows));

    public double Integral(Combination field, double time) => integral.Of(field, Basis.Lifting.Amplitudes(time));

    /// <summary>Each probe's values; null for a measure that has to be taken of each field.</summary>
    /// <param name="probes">Points, and measures of this one unknown.</param>
    /// <param name="fields">The solution at each time.</param>
    /// <param name="repeats">Whether the same probes will be asked for many other fields.</param>
    public double[]?[] Probe(IReadOnlyList<Probe> probes, Combination[] fields, double[] times, bool repeats)
    {
        bool sharesVectors = fields is [{ Weights.Length: > 1 }, ..] && Basis.Vectors.Stored is not null;
        foreach (bool onBoundary in (bool[])[false, true])
        {
            Prepare(probes, onBoundary, takesSquares: sharesVectors && !onBoundary);
        }

        double[][] amplitudes = Array.ConvertAll(times, Basis.Lifting.Amplitudes);
        double[]?[] values = new double[probes.Count][];

        // Where the vectors are not in memory, the functional of one point costs as much as a whole field.
        int[] places = [.. Enumerable.Range(0, values.Length).Where(i => probes[i].Measure is null)];
        if (!sharesVectors && !repeats && places.Length > (Basis.Vectors.Stored is null ? times.Length : 1))
        {
            double[][] found = AtPoints(Array.ConvertAll(places, i => probes[i].Point), fields, times);
            Array.ForEach([.. places.Zip(found)], pair => values[pair.First] = pair.Second);
        }

        foreach (int i in Enumerable.Range(0, values.Length).Where(i => values[i] is null))
        {
            Functional? functional = probes[i].Measure is not { } measure
                ? points.GetOrAdd(probes[i].Point, Interpolation)
                : measures.TryGetValue(measure, out Functional? known) ? known : null;
            values[i] = functional is null ? null : new double[times.Length];
            for (int k = 0; k < times.Length && functional is not null; k++)
            {
                values[i]![k] = functional.Of(fields[k], amplitudes[k]);
            }

            values[i] = functional?.Square is not null && Array.Exists(values[i]!, double.IsNaN) ? null : values[i];
        }

        return values;
    }

    /// <summary>Collective: the values at this rank's dofs; if complex, real and imaginary parts in turn.</summary>
    /// <param name="buffer">The result of an earlier call, to use again.</param>
    /// <param name="unit">What the values are divided by.</param>
    public double[] Nodal(Combination field, double time, double[]? buffer = null, double unit = 1)
    {
        LiftingRemainder layer = Basis.Lifting;
        double[] amplitudes = Array.ConvertAll(layer.Amplitudes(time), amplitude => amplitude / unit);
        field = field with { Weights = Array.ConvertAll(field.Weights, weight => weight / unit) };

        // Fresh memory for each of many fields would cost more than forming them.
        int count = Basis.Space.Rows;
        double[] rows = buffer is null ? new double[count] : ArrayPool<double>.Shared.Rent(count);
        rows.AsSpan(0, count).Clear();
        double[] nodal = Basis.Unknowns.Gather(Basis.AddRows(field, amplitudes, rows), buffer);
        if (buffer is not null)
        {
            ArrayPool<double>.Shared.Return(rows);
        }

        for (int part = 0; part < amplitudes.Length; part++)
        {
            for (int i = 0; i < layer.FixedNodes.Length; i++)
            {
                nodal[layer.FixedNodes[i]] += amplitudes[part] * layer.Parts[part].Fixed[i];
            }
        }

        if (amplitudes.Length > 0)
        {
            Basis.Unknowns.Sharing.Update(nodal);
        }

        return nodal;
    }

    // Where each time has a vector of its own, the products of all pairs would be wasted.
    private void Prepare(IReadOnlyList<Probe> probes, bool onBoundary, bool takesSquares)
    {
        lock (measures)
        {
            (List<Probe> missing, List<Field?[]> coefficients) = ([], []);
            foreach (Probe probe in probes)
            {
                if (probe.Measure is { } measure && measure.IsOnBoundary == onBoundary
                    && !measures.TryGetValue(measure, out _)
                    && Quadratic.Coefficients(measure.Integrand) is { } terms && (terms[2] is null || takesSquares))
                {
                    missing.Add(probe);
                    coefficients.Add(terms);
                }
            }

            Functional[] found = missing.Count > 0 ? Integrals(onBoundary).OfBasis(missing, coefficients) : [];
            for (int i = 0; i < found.Length; i++)
            {
                measures.AddOrUpdate(missing[i].Measure!, found[i]);
            }
        }
    }

    private (int[] Dofs, double[] Weights) Stencil(Point point) => stencils.GetOrAdd(point, _ =>
        (Space ?? throw new InvalidInputException("probes", "need a mesh; matrices have no coordinates"))
            .Interpolation(point)
        ?? throw new InvalidInputException("probes", $"the point {point} lies outside the mesh"));

    private double[][] AtPoints(Point[] places, Combination[] fields, double[] times)
    {
        (int[] Dofs, double[] Weights)[] all = Array.ConvertAll(places, Stencil);
        (double[][] values, double[]? nodal) = (Array.ConvertAll(places, _ => new double[times.Length]), null);
        for (int k = 0; k < times.Length; k++)
        {
            nodal = Nodal(fields[k], times[k], nodal);
            foreach (((int[] dofs, double[] weights), double[] own) in all.Zip(values))
            {
                for (int i = 0; i < dofs.Length; i++)
                {
                    own[k] += Basis.Unknowns.Sharing.Owns(dofs[i]) ? weights[i] * nodal[dofs[i]] : 0;
                }
            }
        }

        Basis.Reduce(values);
        return values;
    }

    private Functional Interpolation(Point point)
    {
        (int[] dofs, double[] weights) = Stencil(point);
        (IBasis vectors, TrueDofs unknowns) = (Basis.Vectors, Basis.Unknowns);
        LiftingRemainder layer = Basis.Lifting;
        double[] values = new double[Basis.Count];
        if (vectors.Stored is null)
        {
            double[] load = new double[unknowns.ColumnOfDof.Length];
            for (int i = 0; i < dofs.Length; i++)
            {
                load[dofs[i]] += weights[i];
            }

            vectors.Products([unknowns.Restrict(load)], 0, [values]);
        }

        for (int j = 0; j < vectors.Stored?.Count && Array.Exists(dofs, unknowns.Owns); j++)
        {
            double[] vector = vectors.Stored[j];
            for (int i = 0; i < dofs.Length; i++)
            {
                values[j] += unknowns.Owns(dofs[i]) ? weights[i] * vector[unknowns.ColumnOfDof[dofs[i]]] : 0;
            }
        }

        for (int i = 0; i < dofs.Length; i++)
        {
            int node = dofs[i], row = unknowns.ColumnOfDof[node];
            double weight = weights[i];
            for (int j = 0; j < layer.Parts.Count; j++)
            {
                bool holdsFixed = row == TrueDofs.Fixed && unknowns.Sharing.Owns(node);
                values[vectors.Count + j] += unknowns.Owns(node) ? weight * layer.Parts[j].Interior[row]
                    : holdsFixed ? weight * layer.Parts[j].Fixed[Array.BinarySearch(layer.FixedNodes, node)]
                    : 0;
            }
        }

        Basis.Space.Communicator.Sum(values);
        return new Functional(values);
    }
}
