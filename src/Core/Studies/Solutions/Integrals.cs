using System.Collections.Concurrent;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// Integrals and means of formulas. One that is linear or quadratic in u is taken of the basis once, and any other of
/// the field at each time.
/// </summary>
internal sealed class Integrals(SolutionBasis basis, FunctionSpace space) : IIntegrals
{
    private const int ProductsAtOnce = 8;

    private static readonly Field One = 1;

    private readonly Assembler assembler = new(space, basis.AllDofs, basis.Space.Workers);
    private readonly ConcurrentDictionary<string, CellSet> regions = [];

    public Functional[] OfBasis(List<Probe> probes, List<Field?[]> coefficients)
    {
        // Constant weights on the same cells share a load, or a matrix, with the weight 1.
        List<CellData<Field>> linear = [], square = [];
        (int Index, double Factor) Need(List<CellData<Field>> known, Probe probe, Field? weight)
        {
            if (weight is null)
            {
                return (-1, 0);
            }

            CellData<Field> data = Data(probe, weight.DependsOnSpace ? weight : One);
            int found = known.FindIndex(each => each.Value == data.Value && each.Cells == data.Cells);
            known.AddRange(found < 0 ? [data] : []);
            double factor = weight.DependsOnSpace ? 1 : FieldChecks.Finite(data.Key, weight, default, 0);
            return (found < 0 ? known.Count - 1 : found, factor);
        }

        // For each measure: its three coefficients, and the volume of a mean.
        (int Index, double Factor)[][] needs = [.. probes.Select((probe, i) => new[]
        {
            Need(linear, probe, coefficients[i][0]),
            Need(linear, probe, coefficients[i][1]),
            Need(square, probe, coefficients[i][2]),
            Need(linear, probe, probe.Measure!.Kind == MeasureKind.Mean ? One : null),
        })];
        double[][] loads = Loads(linear), products = basis.Products(loads);
        double[] totals = new double[loads.Length];
        int[] summed = [.. needs.SelectMany(need => new[] { need[0].Index, need[3].Index }).Distinct().Except([-1])];
        Array.ForEach(summed, i => totals[i] = loads[i].Sum());
        basis.Reduce([totals, .. products]);
        List<double[][]> grams = square.ConvertAll(Gram);
        return Array.ConvertAll(needs, need =>
        {
            double volume = need[3].Index < 0 ? 1 : totals[need[3].Index];
            double[] Scaled(double[] row, int term) => Array.ConvertAll(row, each => need[term].Factor * each / volume);
            return new Functional(
                need[1].Index < 0 ? new double[basis.Count] : Scaled(products[need[1].Index], 1),
                need[0].Index < 0 ? 0 : Scaled(totals, 0)[need[0].Index],
                need[2].Index < 0 ? null : Array.ConvertAll(grams[need[2].Index], row => Scaled(row, 2)));
        });
    }

    public double[] OfFields(Probe probe, string[] species, double[] times, Func<int, int, double[]> field)
    {
        CellData<Field> data = Data(probe, probe.Measure!.Integrand);
        var quadrature = new CellQuadrature(space, basis.AllDofs, basis.Space.Workers, null);
        var assembly = new ReactionAssembly(quadrature, basis.Space.Workers, [[data]], species);
        string[] inputs = (data.Value as ReactionField)?.Inputs ?? [];
        int[] used = Array.ConvertAll(inputs, input => Reactions.Resolve(input, species)!.Value.Species);
        double[] sums = new double[times.Length], load = new double[basis.AllDofs.Rows];
        for (int k = 0; k < times.Length; k++)
        {
            // The shape functions add up to 1. A formula such as log(u) may have no value at some times.
            Block[] values = [.. species.Select((_, a) => used.Contains(a) ? field(a, k) : [])];
            assembly.Assemble([new ReactionSample(times[k], values, [load])], [], _ => default);
            sums[k] = assembly.Fault is null ? load.Sum() : double.NaN;
        }

        double[] volume = [probe.Measure.Kind == MeasureKind.Mean ? Loads([Data(probe, One)])[0].Sum() : 0];
        basis.Reduce([sums, volume]);
        Vectors.Scale(sums, probe.Measure.Kind == MeasureKind.Mean ? 1 / volume[0] : 1);
        return sums;
    }

    private static double[] Sample(CellBatch batch, CellData<Field> weight) =>
        weight.Value == One ? [] : batch.Sample(weight.Key, weight.Value, 0);

    // ∫ a·φᵢ for each weight a. Weights on the same cells share one pass over them.
    private double[][] Loads(List<CellData<Field>> weights)
    {
        double[][] loads = [.. weights.Select(_ => assembler.NewVector())];
        foreach (IGrouping<CellSet, int> group in Enumerable.Range(0, loads.Length).GroupBy(i => weights[i].Cells))
        {
            assembler.Sweep(group.Key, batch =>
            {
                foreach (int i in group)
                {
                    Assembler.Add(batch, batch.Forms.Loads(Sample(batch, weights[i])), loads[i]);
                }
            });
        }

        return loads;
    }

    // ∫ a·qᵢ·qⱼ for the functions q of the basis.
    private double[][] Gram(CellData<Field> weight)
    {
        double[] mass = assembler.NewMatrix();
        assembler.Sweep(weight.Cells, batch =>
        {
            double[] values = Sample(batch, weight);
            for (int cell = 0; cell < batch.Count; cell++)
            {
                assembler.Add(batch, cell, mass, batch.Forms.Mass(cell, values));
            }
        });
        double[][] Buffers() => [.. Enumerable.Range(0, ProductsAtOnce).Select(_ => new double[basis.AllDofs.Rows])];
        (double[][] functions, double[][] products) = (Buffers(), Buffers());
        List<double[]> rows = [];
        foreach (int[] some in Enumerable.Range(0, basis.Count).Chunk(ProductsAtOnce))
        {
            // The functions go in pairs, and an odd one at the end is paired with itself.
            double[][] own = [.. some.Select((j, i) => basis.WithGhosts(basis.Whole(j, functions[i])))];
            basis.Space.Workers.For((own.Length + 1) / 2, pair =>
            {
                (int i, int j) = (2 * pair, Math.Min(2 * pair + 1, own.Length - 1));
                assembler.Pattern.Multiply(mass, own[i], own[j], products[i], products[j]);
            });
            rows.AddRange(basis.Products(products[..some.Length], some[0]));
        }

        basis.Reduce(rows);
        for (int i = 0; i < rows.Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                rows[i][j] = rows[j][i];
            }
        }

        return [.. rows];
    }

    private CellData<Field> Data(Probe probe, Field weight)
    {
        string key = $"probes.{probe.Name}";
        CellSet Region(string name) => space.Order.Cells(space.Mesh.FindRegion(name, $"{key}.region").Members);
        return new(key, weight, probe.Measure!.Group is { } group ? regions.GetOrAdd(group, Region) : space.Cells);
    }
}
