using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Lanes = System.Numerics.Vector<double>;

namespace FracNative.Foundation;

/// <summary>A source that depends on the solution: on species such as u, and on their derivatives such as ux.</summary>
internal abstract class ReactionField(string[] inputs) : Field
{
    private const int MostOnStack = 1 << 13;

    /// <summary>What follows the name of a species in that of its value and of its three derivatives.</summary>
    public static readonly string[] Suffixes = ["", "x", "y", "z"];

    /// <summary>The inputs that stand for the outward normal. No species can have these names.</summary>
    public static readonly string[] Normal = ["n.x", "n.y", "n.z"];

    /// <summary>The names of the species and derivatives that it needs.</summary>
    public string[] Inputs => inputs;

    /// <summary>The same without the normal.</summary>
    public string[] Unknowns => [.. inputs.Except(Normal)];

    /// <summary>The formula; null for a delegate.</summary>
    public virtual Expression? Root => null;

    /// <summary>Whether it needs the points themselves, beside the inputs.</summary>
    public bool UsesPosition { get; private init; } = true;

    /// <summary>Whether a call costs as much as thousands of values, as one into Python does.</summary>
    public bool WantsLargeBatches { get; private init; }

    /// <summary>The field with arbitrary constants as inputs, to show where and when it switches by itself.</summary>
    public abstract Field Frozen { get; }

    internal override bool DependsOnSpace => true;

    /// <summary>Whether it may jump as an input changes.</summary>
    public virtual bool MayJump => true;

    /// <summary>Gives an ordinary field where the formula uses no species.</summary>
    public static Field Parse(
        string formula,
        IEnumerable<string> species,
        IReadOnlyDictionary<string, Field>? constants,
        bool hasNormal = false)
    {
        // The normal wins over the derivatives of a species n.
        string[] normal = hasNormal ? ["nx", "ny", "nz"] : [];
        List<string> names = [.. species.SelectMany(name => Suffixes.Select(suffix => name + suffix))];
        List<string> written = [.. names.Select(name => normal.Contains(name) ? "" : name), .. normal];
        return Of(new FormulaParser(formula, constants, written).Parse(), [.. names, .. Normal]);
    }

    public static ReactionField Of(
        string[] inputs, Func<Point, double, ReadOnlySpan<double>, double> function, double[] switchTimes)
    {
        void AtEach(ReadOnlySpan<Point> points, double time, double[][] given, Span<double> values)
        {
            Span<double> here = stackalloc double[inputs.Length];
            for (int i = 0; i < points.Length; i++)
            {
                for (int input = 0; input < here.Length; input++)
                {
                    here[input] = given[input][i];
                }

                values[i] = function(points[i], time, here);
            }
        }

        return Array.TrueForAll(switchTimes, double.IsFinite)
            ? new Code(inputs, AtEach, usesTime: true, [.. switchTimes])
            : throw new InvalidInputException(null, "each switching time must be a finite number");
    }

    /// <summary>A function on arrays, each call of which is costly.</summary>
    public static ReactionField Of(string[] inputs, BatchFunction function, bool usesPosition, bool usesTime) =>
        new Code(inputs, function, usesTime, []) { UsesPosition = usesPosition, WantsLargeBatches = true };

    /// <summary>The formula as g + Σ cᵢ·inputᵢ, or null if it does not have that form.</summary>
    public (Field Free, Field[] Factors)? AsAffine() =>
        Root is not null && AffineForm.Of(Root, Inputs.Length) is { } terms
            ? (From(terms[^1]), Array.ConvertAll(terms[..^1], From))
            : null;

    /// <summary>The same function, in a form that does not cancel where a smooth switch is nearly off.</summary>
    public ReactionField WithoutCancellation() =>
        Root is null ? this : new Formula(Inputs, SmoothSwitches.Rewrite(Root)) { UsesPosition = UsesPosition };

    /// <summary>Another formula in the same inputs.</summary>
    public Field With(Expression root) => Of(root, Inputs);

    /// <summary>The formula on a flat side.</summary>
    public Field Facing(Point normal) => Replacing((name, _, pool) =>
        Array.IndexOf(Normal, name) is >= 0 and int axis ? pool.Number(normal.Along(axis)) : null);

    /// <summary>The formula of a multiple of the solution. A delegate stays as it is.</summary>
    public Field OfMultiple(double factor) => Replacing((name, input, pool) =>
        Normal.Contains(name) ? null : pool.Make(Operation.Multiply, pool.Number(factor), input));

    /// <summary>The absolute value of any field.</summary>
    public static Field Absolute(Field field)
    {
        var pool = new ExpressionPool();
        Expression Abs(Expression root) => pool.Make(Operation.Abs, pool.Import(root));
        return field switch
        {
            Code code => code.WithoutSign(),
            Formula formula => Of(Abs(formula.Root), formula.Inputs),
            OrderField order => From(Abs(order.Root)),
            _ => field.Map(_ => Math.Abs),
        };
    }

    /// <summary>
    /// Writes the derivative by one input. Forward differences take one evaluation, and stay in the domain of √u at 0.
    /// </summary>
    /// <param name="at">A whole number of SIMD vectors of points.</param>
    /// <param name="size">A typical size of that input.</param>
    /// <param name="values">The field's values for these inputs.</param>
    public void Differentiate(
        ReadOnlySpan<Point> at, double time, double[][] inputs, int by, double size, double[] values, double[] slopes)
    {
        Quotients(at, time, inputs, by, size, values, slopes);
        if (MayJump)
        {
            // A quotient across a jump is no slope, and a jump lies on one side only.
            Span<double> backward = at.Length <= MostOnStack ? stackalloc double[at.Length] : new double[at.Length];
            Quotients(at, time, inputs, by, -size, values, backward);
            for (int i = 0; i < backward.Length; i++)
            {
                slopes[i] = double.MinMagnitude(slopes[i], backward[i]);
            }
        }
    }

    internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
        throw new InvalidInputException(null, $"only a source may depend on the solution, as this does on {inputs[0]}");

    // Forward for a positive size, and backward for a negative one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Quotients(
        ReadOnlySpan<Point> at, double time, double[][] inputs, int by, double size, double[] values,
            Span<double> slopes)
    {
        // A smaller relative change of the value than Noise is rounding.
        const double RelativeStep = 1e-7, AbsoluteStep = 1e-10, Noise = 8 * Vectors.Epsilon;
        Span<double> input = inputs[by].AsSpan(0, at.Length);
        Span<double> kept = at.Length <= MostOnStack ? stackalloc double[at.Length] : new double[at.Length];
        Span<Lanes> moved = MemoryMarshal.Cast<double, Lanes>(input), before = MemoryMarshal.Cast<double, Lanes>(kept);
        Span<Lanes> results = MemoryMarshal.Cast<double, Lanes>(slopes);
        ReadOnlySpan<Lanes> known = MemoryMarshal.Cast<double, Lanes>(values);
        for (int i = 0; i < moved.Length; i++)
        {
            before[i] = moved[i];
            moved[i] += Math.CopySign(RelativeStep, size) * Vector.Abs(before[i]) + new Lanes(AbsoluteStep * size);
        }

        Evaluate(at, time, inputs, slopes[..at.Length]);
        for (int i = 0; i < moved.Length; i++)
        {
            Lanes change = results[i] - known[i], slope = change / (moved[i] - before[i]);
            Vector<long> counts = Vector.GreaterThan(Vector.Abs(change), Noise * Vector.Abs(known[i]))
                & Vector.Equals(slope - slope, Lanes.Zero);
            (results[i], moved[i]) = (Vector.ConditionalSelect(counts, slope, Lanes.Zero), before[i]);
        }
    }

    private Field Replacing(Func<string, Expression, ExpressionPool, Expression?> replace)
    {
        var pool = new ExpressionPool();
        return Root is null ? this : With(pool.Import(Root, node => node.Operation == Operation.Input
            ? replace(inputs[(int)node.Value], pool.Input((int)node.Value), pool)
            : null));
    }

    private static double Arbitrary(int input) => 0.3 + 0.4 / (Math.PI + input);

    // Keeps only the inputs that the formula uses.
    private static Field Of(Expression root, string[] names)
    {
        List<double> used =
            [.. root.Nodes().Where(node => node.Operation == Operation.Input).Select(node => node.Value)];
        var pool = new ExpressionPool();
        return used.Count == 0 ? From(root) : new Formula(
            [.. used.Select(index => names[(int)index])],
            pool.Import(root, node => node.Operation == Operation.Input ? pool.Input(used.IndexOf(node.Value)) : null))
        {
            UsesPosition = root.Nodes().Exists(node => node.Operation is Operation.X or Operation.Y or Operation.Z),
        };
    }

    private sealed class Formula(string[] names, Expression root) : ReactionField(names)
    {
        private readonly FormulaField formula = new(root);

        public override Expression Root => formula.Root;

        public override Field Frozen => field ??= Freeze();

        internal override bool DependsOnTime => Root.DependsOnTime;

        public override bool MayJump { get; } = root.Nodes().Exists(node =>
            (node.Operation == Operation.Floor || Arithmetic.IsComparison(node.Operation))
            && node.Nodes().Exists(each => each.Operation == Operation.Input));

        internal override void Evaluate(
            ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values) =>
            formula.Evaluate(points, time, inputs, values);

        internal override Field WithOrders(double gamma, double beta) => Of(OrderField.Bind(Root, gamma, beta), Inputs);

        private Field Freeze()
        {
            var pool = new ExpressionPool();
            return From(pool.Import(
                Root, node => node.Operation == Operation.Input ? pool.Number(Arbitrary((int)node.Value)) : null));
        }
    }

    private sealed class Code(string[] names, BatchFunction function, bool usesTime, double[] switchTimes)
        : ReactionField(names)
    {
        public override Field Frozen => field ??= new DelegateField(Freeze, UsesPosition, usesTime, switchTimes);

        internal override bool DependsOnTime => usesTime;

        public Code WithoutSign() => new(Inputs, Magnitudes, usesTime, switchTimes)
        {
            UsesPosition = UsesPosition,
            WantsLargeBatches = WantsLargeBatches,
        };

        internal override void Evaluate(
            ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values) =>
            function(points, time, inputs, values);

        private void Magnitudes(ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values)
        {
            function(points, time, inputs, values);
            foreach (ref double value in values[..points.Length])
            {
                value = Math.Abs(value);
            }
        }

        private void Freeze(ReadOnlySpan<Point> points, double time, double[][] none, Span<double> values)
        {
            int count = points.Length;
            double[][] constants = [.. Inputs.Select((_, i) => Enumerable.Repeat(Arbitrary(i), count).ToArray())];
            function(points, time, constants, values);
            foreach (ref double value in values[..count])
            {
                value = double.IsFinite(value) ? value : 0;
            }
        }
    }
}
