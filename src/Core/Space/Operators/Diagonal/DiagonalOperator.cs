using System.Buffers;
using System.Numerics;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>The operator by its eigenbasis, on one rank: a solve or f(L)v is two transforms and a product.</summary>
internal sealed class DiagonalOperator : IOperator
{
    private const int MostRefinements = 8;

    private readonly Eigenbasis basis;
    private readonly SpectralPanels panels;
    private readonly SolveCounts counts;

    public DiagonalOperator(Eigenbasis basis, Workers workers, SolveCounts counts)
    {
        (this.basis, this.counts, panels) = (basis, counts, new SpectralPanels(basis.Values, workers));
        Space = new VectorSpace(basis.Values.Length, Communicator.Single, workers);
        Spectrum = Spectrum.Proven(Math.Min(panels.Lowest, panels.Highest), panels.Highest);
    }

    /// <summary>Writes the products with M.</summary>
    public required Action<Block, Block> MassProducts { get; init; }

    /// <summary>Writes the products with A.</summary>
    public required Action<Block, Block> StiffnessProducts { get; init; }

    public required Func<Block, double, double[]> MassSolver { get; init; }

    public required NullSpace NullSpace { get; init; }

    public required double[] InverseMassDiagonal { get; init; }

    public required ReadOnlyMemory<double>[] Entries { get; init; }

    public VectorSpace Space { get; }

    public long Dimension => Space.Rows;

    public Spectrum Spectrum { get; }

    public MemoryBudget Memory { get; } = new();

    public bool IsDirect => true;

    public void MultiplyMass(Block x, Block products) => MassProducts(x, products);

    public void MultiplyStiffness(Block x, Block products, double shift = 0)
    {
        StiffnessProducts(x, products);
        if (shift != 0)
        {
            var weighted = new Block(x.Rows, x.Count);
            MassProducts(x, weighted);
            Vectors.AddScaled(products.Span, shift, weighted.Span);
        }
    }

    public double Norm(double[] x)
    {
        double largest = Vectors.MaxAbs(x);
        double[] scaled = largest is 0 or (> 1e-50 and < 1e50) ? x : Array.ConvertAll(x, value => value / largest);
        return largest == 0 ? 0 : (scaled == x ? 1 : largest) * Math.Sqrt(Space.Dot(scaled, this.Mass(scaled)));
    }

    public double[] SolveMass(Block load, double tolerance) => MassSolver(load, tolerance);

    // A lift's load is as large as 1/h next to the wall, where the eigenvectors have few correct digits.
    public double SolveStiffness(Block loads, Block solutions, double tolerance, bool beforeExpansion)
    {
        (Block residual, Block step) = (new(loads.Rows, loads.Count), new(loads.Rows, loads.Count));
        Solve([0], loads, [solutions], tolerance, _ => false);
        double last = 1, error = 1;
        for (int i = 0; i < MostRefinements && last > tolerance; i++)
        {
            StiffnessProducts(solutions, residual);
            Vectors.AddScaled(residual.Span, -1, loads.Span);
            Solve([0], residual, [step], tolerance, _ => false);
            Vectors.AddScaled(solutions.Span, -1, step.Span);
            double change = Vectors.MaxAbs(step.Span) / Math.Max(Vectors.MaxAbs(solutions.Span), double.Epsilon);
            (error, last) = (change * Math.Min(1, 2 * change / last), change < last / 2 ? change : 0);
        }

        return error;
    }

    public double[] Solve(double[] shifts, Block loads, Block[] solutions, double tolerance, Func<double, bool> refine)
    {
        Block modes = Modes(loads), scaled = new(loads.Rows, loads.Count);
        for (int i = 0; i < shifts.Length; i++)
        {
            for (int k = 0; k < loads.Count; k++)
            {
                Span<double> from = modes[k].Span, to = scaled[k].Span, values = basis.Values;
                for (int j = 0; j < values.Length; j++)
                {
                    to[j] = values[j] + shifts[i] is not 0 and var sum ? from[j] / sum : 0;
                }
            }

            basis.ToNodes(scaled, solutions[i], Space.Workers);
        }

        Interlocked.Add(ref counts.Solves, shifts.Length * loads.Count);
        return new double[shifts.Length];
    }

    // One transform for each load and each sum, however many shifts there are.
    public bool TrySum(Block sums, bool adds, double[] shifts, double[][] weights, Block loads)
    {
        int rows = loads.Rows, length = rows * sums.Count;
        double[] first = ArrayPool<double>.Shared.Rent(rows * Math.Max(loads.Count, sums.Count));
        double[] second = ArrayPool<double>.Shared.Rent(length);
        (Block modes, Block summed) = (new(first, 0, rows, loads.Count), new(second, 0, rows, sums.Count));
        basis.ToModes(loads, modes, Space.Workers);
        new PoleSums(shifts, weights, loads.Count).Apply(basis.Values, modes, summed, Space.Workers);
        basis.ToNodes(summed, adds ? new(first, 0, rows, sums.Count) : sums, Space.Workers);
        Vectors.AddScaled(adds ? sums.Span : [], 1, first);
        ArrayPool<double>.Shared.Return(first);
        ArrayPool<double>.Shared.Return(second);
        Interlocked.Add(ref counts.Solves, loads.Count);
        return true;
    }

    public double Solve(Complex shift, Block loads, Block solutions, double tolerance, bool refine)
    {
        Block modes = Modes(loads), parts = new(loads.Rows, 2 * loads.Count);
        for (int k = 0; k < loads.Count; k++)
        {
            Span<double> from = modes[k].Span, real = parts[2 * k].Span, imaginary = parts[2 * k + 1].Span;
            for (int j = 0; j < from.Length; j++)
            {
                Complex quotient = from[j] / (basis.Values[j] + shift);
                (real[j], imaginary[j]) = (quotient.Real, quotient.Imaginary);
            }
        }

        basis.ToNodes(parts, solutions, Space.Workers);
        Interlocked.Add(ref counts.Solves, loads.Count);
        return 0;
    }

    // The shifts of one call share the transform of their loads.
    public int Concurrency(bool complex) => Space.Workers.Count;

    public void KeepOnly(IEnumerable<double> shifts)
    {
    }

    public LowestMode LowestMode() => new(Spectrum.Guess, 0, basis.Rounding * Spectrum.Guess, 0);

    public ISubspace Expand(IReadOnlyList<ScaledVector> vectors, ExpansionTolerance tolerance)
    {
        Memory.Require(
            sizeof(double) * (vectors.Count + 2.0) * Space.Rows, "The data's modes", "Ask for less accuracy.");
        Interlocked.Add(ref counts.Solves, vectors.Count);
        double[][] modes =
            [.. vectors.Select(each => panels.Sorted(Modes(this.Mass(each.Vector)).AsArray(), each.InNullSpace))];
        return new ModalSubspace(basis, panels, vectors, modes, tolerance.Relative, Space.Workers);
    }

    private Block Modes(Block loads)
    {
        var modes = new Block(loads.Rows, loads.Count);
        basis.ToModes(loads, modes, Space.Workers);
        return modes;
    }
}
