using FracNative.Foundation;

namespace FracNative;

/// <summary>A real function of position and, where the problem allows it, of time. Numbers convert to it.</summary>
public abstract class Field
{
    private protected Field()
    {
    }

    internal abstract bool DependsOnSpace { get; }

    internal abstract bool DependsOnTime { get; }

    /// <summary>The value, when it is the same everywhere and always.</summary>
    internal virtual double? Constant => DependsOnSpace || DependsOnTime ? null : At(default);

    /// <summary>Reads a formula in <c>x</c>, <c>y</c>, <c>z</c> and <c>t</c>, such as <c>t*exp(-x^2)</c>.</summary>
    /// <param name="formula">
    /// The text, as in a problem file. <c>gamma</c> and <c>beta</c> stand for the orders at which a problem is solved.
    /// </param>
    /// <param name="constants">Further names. They win over the built-in ones.</param>
    /// <exception cref="InvalidInputException">The text is no formula. The message gives the column.</exception>
    public static Field Parse(string formula, IReadOnlyDictionary<string, double>? constants = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        Dictionary<string, Field>? names = constants?.ToDictionary(each => each.Key, each => (Field)each.Value);
        return From(new FormulaParser(formula, names).Parse());
    }

    /// <summary>A function of position.</summary>
    /// <param name="function">Gives the value at a point. Several threads call it at once.</param>
    public static Field Of(Func<Point, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        return new DelegateField((point, _) => function(point), dependsOnTime: false, []);
    }

    /// <summary>A function of position and time.</summary>
    /// <param name="function">Gives the value at a point and a time. Several threads call it at once.</param>
    /// <param name="switchTimes">
    /// The times at which it jumps or has a kink, and the ends of short pulses, which sampling could miss.
    /// </param>
    /// <exception cref="InvalidInputException">A switching time is not finite.</exception>
    public static Field Of(Func<Point, double, double> function, params double[] switchTimes)
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(switchTimes);
        return Array.TrueForAll(switchTimes, double.IsFinite)
            ? new DelegateField(function, dependsOnTime: true, [.. switchTimes])
            : throw new InvalidInputException(null, "each switching time must be a finite number");
    }

    /// <summary>Reads a source that may use the solution and its derivatives, such as <c>u - u^3 - ux</c>.</summary>
    /// <param name="formula">The text, as in a problem file.</param>
    /// <param name="species">The names of the species; by default just <c>u</c>.</param>
    /// <param name="constants">Further names. They win over all others.</param>
    /// <exception cref="InvalidInputException">The text is no formula. The message gives the column.</exception>
    public static Field ParseReaction(
        string formula, IEnumerable<string>? species = null, IReadOnlyDictionary<string, double>? constants = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return ReactionField.Parse(
            formula, species ?? ["u"], constants?.ToDictionary(each => each.Key, each => (Field)each.Value));
    }

    /// <summary>A source that depends on the solution.</summary>
    /// <param name="inputs">What it needs: species and their derivatives, such as <c>u</c> and <c>vx</c>.</param>
    /// <param name="function">Gives the value from a point, a time and those. Several threads call it at once.</param>
    /// <param name="switchTimes">The times at which it jumps or has a kink, and the ends of short pulses.</param>
    /// <exception cref="InvalidInputException">A switching time is not finite.</exception>
    public static Field OfReaction(
        IEnumerable<string> inputs,
        Func<Point, double, ReadOnlySpan<double>, double> function,
        params double[] switchTimes)
    {
        ArgumentNullException.ThrowIfNull(inputs);
        ArgumentNullException.ThrowIfNull(function);
        return ReactionField.Of([.. inputs], function, switchTimes);
    }

    /// <summary>Initial data with a uniform random value at each node of the mesh, the same on every machine.</summary>
    /// <param name="from">The least value.</param>
    /// <param name="to">The greatest.</param>
    /// <param name="seed">Chooses the values.</param>
    /// <exception cref="InvalidInputException">The range is empty or not finite.</exception>
    public static Field Random(double from, double to, int seed = 0) => from <= to && double.IsFinite(to - from)
        ? new RandomField(from, to, seed)
        : throw new InvalidInputException(null, "a random range is two finite numbers, the lower one first");

    /// <summary>
    /// White noise, as the source of a steady problem on a given mesh: a normal load whose covariance is size² times
    /// the mass matrix. It is the same on every machine and on any number of ranks.
    /// </summary>
    /// <param name="size">The standard deviation of its integral over a unit of volume.</param>
    /// <param name="seed">Chooses the values.</param>
    /// <exception cref="InvalidInputException">The size is negative or not finite.</exception>
    public static Field WhiteNoise(double size, int seed = 0) => size is >= 0 and < double.PositiveInfinity
        ? new NoiseField(size, seed)
        : throw new InvalidInputException(null, "the size of white noise must be finite and not negative");

    internal static Field From(Expression root) =>
        root.IsNumber ? new ConstantField(root.Value)
        : root.UsesGamma || root.UsesBeta ? new OrderField(root)
        : new FormulaField(root);

    /// <summary>The field with these values for the names <c>gamma</c> and <c>beta</c>.</summary>
    internal virtual Field WithOrders(double gamma, double beta) => this;

    /// <summary>The value at one point and time.</summary>
    public double At(Point point, double time = 0)
    {
        double value = 0;
        Evaluate([point], time, new Span<double>(ref value));
        return value;
    }

    /// <summary>The values at many points. Safe to call from several threads.</summary>
    internal abstract void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values);

    /// <summary>The values at many points, given there the inputs that a <see cref="ReactionField"/> needs.</summary>
    internal virtual void Evaluate(ReadOnlySpan<Point> points, double time, double[][] inputs, Span<double> values) =>
        Evaluate(points, time, values);

    /// <summary>A function of this field's values, which takes as many points at once as this does.</summary>
    /// <param name="atTime">Gives that function at a time.</param>
    internal Field Map(Func<double, Func<double, double>> atTime) => new DelegateField(
        (points, time, _, values) =>
        {
            Evaluate(points, time, values);
            Func<double, double> map = atTime(time);
            foreach (ref double value in values[..points.Length])
            {
                value = map(value);
            }
        },
        DependsOnSpace,
        DependsOnTime,
        []);

    /// <summary>The directional derivatives (f(p + step·d) − f(p − step·d)) / (2·step), for each p and d.</summary>
    internal double[] Slopes(ReadOnlySpan<Point> points, ReadOnlySpan<Point> directions, double step, double time)
    {
        var ends = new Point[2 * points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            (ends[2 * i], ends[2 * i + 1]) = (points[i] + step * directions[i], points[i] - step * directions[i]);
        }

        double[] values = new double[ends.Length], slopes = new double[points.Length];
        Evaluate(ends, time, values);
        for (int i = 0; i < slopes.Length; i++)
        {
            slopes[i] = (values[2 * i] - values[2 * i + 1]) / (2 * step);
        }

        return slopes;
    }

    /// <summary>The constant function.</summary>
    public static implicit operator Field(double value) => new ConstantField(value);

    private sealed class ConstantField(double value) : Field
    {
        internal override bool DependsOnSpace => false;

        internal override bool DependsOnTime => false;

        internal override void Evaluate(ReadOnlySpan<Point> points, double time, Span<double> values) =>
            values.Fill(value);
    }
}
