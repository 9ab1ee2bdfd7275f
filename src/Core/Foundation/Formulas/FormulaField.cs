using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace FracNative.Foundation;

/// <summary>
/// Evaluates a formula a step at a time over a batch of points, which spreads the cost of interpreting and needs no
/// compiler at start-up. Steps that do not depend on space run once per call.
/// </summary>
internal sealed class FormulaField : Field
{
    private const int BatchLength = 256;
    private const int NoRegister = -1;

    [ThreadStatic]
    private static double[]? scratch;

    private readonly Step[] steps;

    // Where each step's batch of values lies. The first three registers hold arguments that are the same everywhere.
    private readonly int[] registers;
    private readonly int registerCount = 3;

    public FormulaField(Expression root)
    {
        Root = root;
        steps = Tape.Of(root);
        registers = new int[steps.Length];
        var lastUse = new int[steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            lastUse[steps[i].A] = lastUse[steps[i].B] = lastUse[steps[i].C] = i;
        }

        var free = new List<int>();
        for (int i = 0; i < steps.Length; i++)
        {
            if (!steps[i].DependsOnSpace)
            {
                registers[i] = NoRegister;
                continue;
            }

            if (free.Count == 0)
            {
                free.Add(registerCount++);
            }

            registers[i] = free[^1];
            free.RemoveAt(free.Count - 1);
            foreach (int argument in new[] { steps[i].A, steps[i].B, steps[i].C })
            {
                if (lastUse[argument] == i && registers[argument] != NoRegister)
                {
                    free.Add(registers[argument]);
                    lastUse[argument] = -1;
                }
            }
        }
    }

    public Expression Root { get; }

    internal override bool DependsOnSpace => Root.DependsOnSpace;

    internal override bool DependsOnTime => Root.DependsOnTime;

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
        Evaluate(points, time, [], values);

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values)
    {
        int size = steps.Length + registerCount * BatchLength;
        if (scratch is null || scratch.Length < size)
        {
            scratch = new double[size];
        }

        Span<double> scalars = scratch.AsSpan(registerCount * BatchLength, steps.Length);
        Tape.Run(steps, time, scalars);
        if (!DependsOnSpace)
        {
            values.Fill(scalars[^1]);
            return;
        }

        for (int start = 0; start < points.Length; start += BatchLength)
        {
            int count = Math.Min(BatchLength, points.Length - start);
            RunBatch(points.Slice(start, count), inputs, start, scalars, scratch);
            scratch.AsSpan(registers[^1] * BatchLength, count).CopyTo(values[start..]);
        }
    }

    private void RunBatch(
        ReadOnlySpan<Point> points, double[][] inputs, int start, ReadOnlySpan<double> scalars, double[] memory)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            ref readonly Step step = ref steps[i];
            if (!step.DependsOnSpace)
            {
                continue;
            }

            Span<double> result = memory.AsSpan(registers[i] * BatchLength, points.Length);
            if (step.Operation == Operation.Input)
            {
                inputs[(int)step.Value].AsSpan(start, result.Length).CopyTo(result);
                continue;
            }

            if (step.Operation is Operation.X or Operation.Y or Operation.Z)
            {
                ReadOnlySpan<double> coordinates = MemoryMarshal.Cast<Point, double>(points);
                for (int k = 0, at = step.Operation - Operation.X; k < result.Length; k++, at += 3)
                {
                    result[k] = coordinates[at];
                }

                continue;
            }

            Span<double> a = Argument(step.A, 0, scalars, memory, points.Length);
            Span<double> b = step.B == step.A ? a : Argument(step.B, 1, scalars, memory, points.Length);
            Span<double> c = step.C == step.B ? b : Argument(step.C, 2, scalars, memory, points.Length);
            int done = inputs.Length > 0
                ? ApplyInLanes(step.Operation, a, b, result)
                : ApplyInPairs(step.Operation, a, b, result);
            for (int k = done; k < result.Length; k++)
            {
                result[k] = Arithmetic.Apply(step.Operation, a[k], b[k], c[k]);
            }
        }
    }

    private Span<double> Argument(int step, int spare, ReadOnlySpan<double> scalars, double[] memory, int count)
    {
        if (registers[step] != NoRegister)
        {
            return memory.AsSpan(registers[step] * BatchLength, count);
        }

        Span<double> copies = memory.AsSpan(spare * BatchLength, count);
        copies.Fill(scalars[step]);
        return copies;
    }

    // A source of the solution is evaluated so often that it earns back the compilation of the widest vectors.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int ApplyInLanes(Operation operation, Span<double> left, Span<double> right, Span<double> values)
    {
        if (operation is not (>= Operation.Negate and <= Operation.Divide
            or Operation.Sqrt or Operation.Abs or Operation.Min or Operation.Max))
        {
            return 0;
        }

        Span<Vector<double>> result = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> a = MemoryMarshal.Cast<double, Vector<double>>(left)[..result.Length];
        Span<Vector<double>> b = MemoryMarshal.Cast<double, Vector<double>>(right)[..result.Length];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = operation == Operation.Multiply ? a[k] * b[k]
                : operation == Operation.Subtract ? a[k] - b[k]
                : operation == Operation.Add ? a[k] + b[k]
                : operation == Operation.Divide ? a[k] / b[k]
                : operation == Operation.Negate ? -a[k]
                : operation == Operation.Max ? Vector.Max(a[k], b[k])
                : operation == Operation.Min ? Vector.Min(a[k], b[k])
                : operation == Operation.Abs ? Vector.Abs(a[k])
                : Vector.SquareRoot(a[k]);
        }

        return Vector<double>.Count * result.Length;
    }

    /// <summary>Applies a cheap operation by SIMD, with the same bits. Returns the number of values done.</summary>
    private static int ApplyInPairs(Operation operation, Span<double> left, Span<double> right, Span<double> values)
    {
        if (operation is not (>= Operation.Negate and <= Operation.Divide or Operation.Sqrt))
        {
            return 0;
        }

        Span<Vector128<double>> a = MemoryMarshal.Cast<double, Vector128<double>>(left);
        Span<Vector128<double>> b = MemoryMarshal.Cast<double, Vector128<double>>(right);
        Span<Vector128<double>> result = MemoryMarshal.Cast<double, Vector128<double>>(values);
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = operation == Operation.Multiply ? a[k] * b[k]
                : operation == Operation.Add ? a[k] + b[k]
                : operation == Operation.Subtract ? a[k] - b[k]
                : operation == Operation.Divide ? a[k] / b[k]
                : operation == Operation.Negate ? -a[k]
                : Vector128.Sqrt(a[k]);
        }

        return 2 * result.Length;
    }
}
