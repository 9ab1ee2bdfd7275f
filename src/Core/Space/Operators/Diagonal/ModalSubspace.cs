using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The expansions of some vectors in an eigenbasis. They share the points at which functions are interpolated, so that
/// the norm of any sum follows from the moments Σ vᵢ·wᵢ·Tₖ(xᵢ) of each pair of vectors, and no field is formed.
/// </summary>
internal sealed class ModalSubspace : ISubspace
{
    // Beyond the first size, a panel with no more modes than the second is cheaper to take mode by mode.
    private const int LongSeries = 128, MostSingleModes = 50_000, LongestSeries = 1024;

    // Up to so many modes in all, interpolation would save nothing.
    private const int FewModes = 600;

    private readonly Eigenbasis eigenbasis;
    private readonly SpectralPanels panels;
    private readonly double[][] modes;
    private readonly Workers workers;

    // By panel: the moments of each pair a ≥ b; null where it is taken mode by mode.
    private readonly double[]?[] moments;
    private readonly bool[] marked;

    /// <param name="modes">The modes of each vector, by place.</param>
    public ModalSubspace(
        Eigenbasis eigenbasis,
        SpectralPanels panels,
        IReadOnlyList<ScaledVector> vectors,
        double[][] modes,
        double tolerance,
        Workers workers)
    {
        (this.eigenbasis, this.panels, this.modes, this.workers) = (eigenbasis, panels, modes, workers);
        (moments, marked) = (new double[panels.All.Length][], new bool[panels.All.Length]);

        // A relaxation is analytic in a strip, and its series gains about a digit with each term.
        int size = eigenbasis.Values.Length <= FewModes ? FewModes : Math.Clamp(5 - (int)Math.Log10(tolerance), 8, 16);
        Use(Array.ConvertAll(panels.All, panel => panel.High == 0 ? panel.Count : Math.Min(panel.Count, size)));
        double share = 0.03 * tolerance / (vectors.Count * Math.Sqrt(panels.All.Length));
        Terms = [.. vectors.Select((vector, term) => new ModalExpansion(this, term, vector, share)
        {
            Lowest = panels.Lowest,
            Rounding = eigenbasis.Rounding + vector.Inexactness,
            Shares = Array.ConvertAll(panels.All, panel => Norm(modes[term].AsSpan(panel.First, panel.Count))),
        })];
    }

    public IExpansion[] Terms { get; }

    public ModalBasis Functions { get; private set; } = null!;

    public double[] Nodes { get; private set; } = [];

    public IBasis Basis() => Functions;

    /// <summary>The functions of one vector alone.</summary>
    public ModalBasis FunctionsOf(int term) => new(eigenbasis, panels, [modes[term]], Functions.Sizes, workers);

    /// <summary>Asks for more points on a panel.</summary>
    public void Mark(int panel) => marked[panel] = true;

    public void RefineMarked()
    {
        int[] sizes = [.. Functions.Sizes];
        for (int p = 0; p < sizes.Length; p++)
        {
            (int count, int doubled) = (panels.All[p].Count, 2 * sizes[p]);
            if (marked[p] && doubled <= LongestSeries)
            {
                bool single = count <= 2 * doubled || (doubled > LongSeries && count <= MostSingleModes);
                (sizes[p], moments[p]) = (single ? count : doubled, null);
            }
        }

        Array.Clear(marked);
        Use(sizes);
    }

    public void Update()
    {
    }

    public (double Norm, double Uncancelled) Norm(double[][] coefficients)
    {
        double unit = Vectors.MaxAbs(Array.ConvertAll(coefficients, part => Vectors.MaxAbs(part)));
        double square = 0, apart = 0;
        if (unit == 0 || !double.IsFinite(unit))
        {
            return (unit, unit);
        }

        double[][] scaled = Array.ConvertAll(coefficients, part => Array.ConvertAll(part, each => each / unit));
        for (int p = 0; p < moments.Length; p++)
        {
            (int start, int size) = (Functions.Starts[p], Functions.Sizes[p]);
            if (moments[p] is not { } known)
            {
                for (int i = 0, first = panels.All[p].First; i < size; i++)
                {
                    double sum = 0;
                    for (int a = 0; a < modes.Length; a++)
                    {
                        sum += scaled[a][start + i] * modes[a][first + i];
                    }

                    square += sum * sum;
                }

                continue;
            }

            for (int a = 0, pair = 0; a < modes.Length; a++)
            {
                ReadOnlySpan<double> own = scaled[a].AsSpan(start, size);
                for (int b = 0; b <= a; b++, pair++)
                {
                    square += (a == b ? 1 : 2) * Product(own, scaled[b].AsSpan(start), known.AsSpan(pair * 2 * size));
                }

                apart += Vectors.Dot(own, own) * known[(pair - 1) * 2 * size];
            }
        }

        return (unit * Math.Sqrt(Math.Max(square, 0)), unit * Math.Sqrt(apart));
    }

    private static double Norm(ReadOnlySpan<double> modes) => Math.Sqrt(Vectors.Dot(modes, modes));

    // 2·Tⱼ·Tₖ = Tⱼ₊ₖ + T|ⱼ₋ₖ|.
    private static double Product(ReadOnlySpan<double> left, ReadOnlySpan<double> right, ReadOnlySpan<double> moments)
    {
        double sum = 0;
        for (int j = 0; j < left.Length; j++)
        {
            for (int k = 0; k < left.Length && left[j] != 0; k++)
            {
                sum += left[j] * right[k] * (moments[j + k] + moments[j > k ? j - k : k - j]);
            }
        }

        return sum / 2;
    }

    private void Use(int[] sizes)
    {
        Functions = new ModalBasis(eigenbasis, panels, modes, sizes, new Workers(workers.Count));
        Nodes = Functions.Nodes();
        int pairs = modes.Length * (modes.Length + 1) / 2;
        panels.ForEach(workers, p => moments[p] ??= Functions.IsExactOn(p) || pairs == 0
            ? null
            : panels.Moments(panels.All[p], 2 * sizes[p], pairs, PairProducts));
    }

    private void PairProducts(int first, int length, Span<double> columns)
    {
        for (int a = 0, pair = 0; a < modes.Length; a++)
        {
            for (int b = 0; b <= a; b++, pair++)
            {
                ReadOnlySpan<double> v = modes[a].AsSpan(first, length), w = modes[b].AsSpan(first, length);
                Span<double> column = columns.Slice(pair * SpectralPanels.Chunk, length);
                for (int i = 0; i < column.Length; i++)
                {
                    column[i] = v[i] * w[i];
                }
            }
        }
    }
}
