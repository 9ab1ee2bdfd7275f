using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>Sums of (A + sM)⁻¹ over fixed shifts s. Each is factored once, whatever the steps in time.</summary>
internal sealed class Resolvents
{
    private const double SampleRatio = 1.5;

    private readonly IOperator op;
    private readonly List<Block> buffers = [];

    // How far rounding in a plain solve moves the lowest eigenvalue.
    private readonly double rounding;

    /// <param name="diffuses">If not, the operator serves only to solve with M.</param>
    public Resolvents(IOperator op, bool diffuses)
    {
        (this.op, Lower, Upper) = (op, 1, 1);
        if (!IsEmpty)
        {
            Lower = Upper = Math.Max(op.Spectrum.Upper, op.Spectrum.Guess);
        }

        if (diffuses && !IsEmpty)
        {
            LowestMode lowest = op.LowestMode();
            (Lower, rounding) = (Math.Min(0.9 * lowest.Value, Upper), lowest.SolveRounding);
        }

        Samples = Vectors.LogSpaced(Lower, 1.1 * Upper, SampleRatio);
    }

    /// <summary>A bound just below the lowest positive eigenvalue.</summary>
    public double Lower { get; }

    /// <summary>A bound above the highest eigenvalue.</summary>
    public double Upper { get; }

    /// <summary>The eigenvalues at which fits are made.</summary>
    public double[] Samples { get; }

    /// <summary>A shift s for which s·(A + sM)⁻¹ is M⁻¹ to rounding.</summary>
    public double MassShift => Upper / Vectors.Epsilon;

    /// <summary>Whether no function has a positive eigenvalue.</summary>
    public bool IsEmpty => op.Dimension <= op.NullSpace.Dimension;

    /// <summary>targets[k] = Σⱼ Σₗ weights[k][j·n + l]·(A + shifts[j]·M)⁻¹ loads[l] for n loads, or += that.</summary>
    public void Sum(Block targets, bool adds, double[] shifts, double[][] weights, Block loads, double tolerance)
    {
        if (!IsEmpty && shifts.Length > 0 && op.TrySum(targets, adds, shifts, weights, loads))
        {
            return;
        }

        // The solutions of only a few shifts are held at once.
        const int ValuesInCache = 1 << 18;
        targets.Span[..(adds || (shifts.Length > 0 && !IsEmpty) ? 0 : targets.Span.Length)].Clear();
        int n = loads.Count, most = IsEmpty ? 0 : op.Concurrency(complex: false);
        most *= (int)Math.Clamp(ValuesInCache / Math.Max(1, op.Dimension * n * most), 1, 64);
        for (int first = 0, count; first < shifts.Length && most > 0; first += count)
        {
            count = Math.Min(most, shifts.Length - first);
            (Block[] solutions, Block[] columns) = (new Block[count], new Block[count * n]);
            for (int slot = 0; slot < count; slot++)
            {
                (solutions[slot] = Buffer(2 + slot, n)).Columns().CopyTo(columns, slot * n);
            }

            bool NeedsRefinement(double shift) => rounding / (Lower + shift) > tolerance;
            op.Solve(shifts[first..(first + count)], loads, solutions, tolerance, NeedsRefinement);
            Range own = (first * n)..((first + count) * n);
            op.Space.Workers.Combine(
                targets.Columns(), adds || first > 0, columns, Array.ConvertAll(weights, row => row[own]));
        }
    }

    /// <summary>Room for some vectors, which all species of this operator share.</summary>
    public Block Room(int count) => Buffer(0, count);

    /// <summary>More such room, for the results of products.</summary>
    public Block Products(int count) => Buffer(1, count);

    private Block Buffer(int slot, int count)
    {
        while (buffers.Count <= slot)
        {
            buffers.Add(default);
        }

        buffers[slot] = buffers[slot].Count < count ? new Block(op.Space.Rows, count) : buffers[slot];
        return buffers[slot].Slice(0, count);
    }
}
