using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>
/// Solves (C − J)·x = b at every dof, for all species and stages. The elimination is worked out once for the pattern
/// that couples the species, and then runs by SIMD across the dofs. As a preconditioner it needs no pivoting.
/// </summary>
internal sealed class NodalSystem
{
    private const int Width = 32;

    private readonly int stages, size;

    // The slot of each entry, or −1. The last column is the right-hand side.
    private readonly int[,] slots;
    private readonly int slotCount;
    private readonly (int A, int B)[] couplings;

    // target −= left·right; or without a right, target *= left; or without either, target = 1/target.
    private readonly (int Target, int Left, int Right)[] program;

    /// <param name="couples">Whether the source of one species acts through the value of another, or its own.</param>
    public NodalSystem(int species, int stages, Func<int, int, bool> couples)
    {
        (this.stages, size) = (stages, species * stages);
        IEnumerable<int> all = Enumerable.Range(0, species);
        couplings = [.. from a in all from b in all where couples(a, b) select (a, b)];
        slots = new int[size, size + 1];
        int count = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= size; j++)
            {
                bool isEntry = j == size || i / stages == j / stages
                    || (i % stages == j % stages && couples(i / stages, j / stages));
                slots[i, j] = isEntry ? count++ : -1;
            }
        }

        // A species with few neighbours comes first, so that a hub fills nothing in.
        int[] order =
        [
            .. all.OrderBy(a => all.Count(b => b != a && (couples(a, b) || couples(b, a))))
                .SelectMany(a => Enumerable.Range(a * stages, stages)),
            size,
        ];
        List<(int, int, int)> steps = [];
        for (int p = 0; p < size; p++)
        {
            int pivot = order[p];
            int[] columns = Array.FindAll(order[(p + 1)..], j => slots[pivot, j] >= 0);
            steps.Add((slots[pivot, pivot], -1, -1));
            steps.AddRange(columns.Select(j => (slots[pivot, j], slots[pivot, pivot], -1)));
            foreach (int i in order[(p + 1)..size].Where(i => slots[i, pivot] >= 0))
            {
                Array.ForEach(columns, j => slots[i, j] = slots[i, j] < 0 ? count++ : slots[i, j]);
                steps.AddRange(columns.Select(j => (slots[i, j], slots[i, pivot], slots[pivot, j])));
            }
        }

        for (int p = size - 1; p >= 0; p--)
        {
            int i = order[p];
            steps.AddRange(order[(p + 1)..size].Where(j => slots[i, j] >= 0)
                .Select(j => (slots[i, size], slots[i, j], slots[j, size])));
        }

        (program, slotCount) = ([.. steps], count);
    }

    /// <summary>functions ← (C − J)⁻¹·(C + σ)·functions in some rows.</summary>
    /// <param name="matrices">C for each species.</param>
    /// <param name="damping">σ for each species.</param>
    /// <param name="isEvened">Whether, for a species, σ stands for its own entry of −J.</param>
    /// <param name="jacobians">One for each stage.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(
        double[][][] matrices,
        double[] damping,
        bool[] isEvened,
        ReactionJacobian[] jacobians,
        Block[] functions,
        int from,
        int to)
    {
        double[] values = ArrayPool<double>.Shared.Rent(slotCount * Width);
        for (int start = from; start < to; start += Width)
        {
            // A species that diffuses has no rows on the Dirichlet boundary.
            int Present(int a) => Math.Clamp(Math.Min(to, functions[a].Rows) - start, 0, Width);
            Array.Clear(values, 0, slotCount * Width);
            for (int i = 0; i < size; i++)
            {
                (int a, int k) = Math.DivRem(i, stages);
                Span<double> side = values.AsSpan(slots[i, size] * Width, Present(a));
                for (int l = 0; l < stages; l++)
                {
                    double entry = matrices[a][k][l], damped = entry + (k == l ? damping[a] : 0);
                    values.AsSpan(slots[i, a * stages + l] * Width, Width).Fill(isEvened[a] ? damped : entry);
                    Vectors.AddScaled(side, damped, functions[a][l].Span[(side.IsEmpty ? 0 : start)..]);
                }
            }

            foreach ((int a, int b) in couplings)
            {
                int present = a == b && isEvened[a] ? 0 : Math.Min(Present(a), Present(b));
                for (int k = 0; k < stages && present > 0; k++)
                {
                    Span<double> entry = values.AsSpan(slots[a * stages + k, b * stages + k] * Width, present);
                    Vectors.AddScaled(entry, -1, jacobians[k].Entries[a][b].AsSpan(start));
                }
            }

            Run(values);
            for (int i = 0; i < size; i++)
            {
                ReadOnlySpan<double> solved = values.AsSpan(slots[i, size] * Width, Present(i / stages));
                solved.CopyTo(functions[i / stages][i % stages].Span[(solved.IsEmpty ? 0 : start)..]);
            }
        }

        ArrayPool<double>.Shared.Return(values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(double[] values)
    {
        ref Vector<double> first = ref MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan())[0];
        int lanes = Width / Vector<double>.Count;
        foreach ((int target, int left, int right) in program)
        {
            ref Vector<double> x = ref Unsafe.Add(ref first, target * lanes);
            ref Vector<double> y = ref Unsafe.Add(ref first, Math.Max(left, 0) * lanes);
            ref Vector<double> z = ref Unsafe.Add(ref first, Math.Max(right, 0) * lanes);
            for (int k = 0; k < lanes; k++)
            {
                ref Vector<double> own = ref Unsafe.Add(ref x, k);
                own = right >= 0 ? own - Unsafe.Add(ref y, k) * Unsafe.Add(ref z, k)
                    : left >= 0 ? own * Unsafe.Add(ref y, k)
                    : Vector<double>.One / own;
            }
        }
    }
}
