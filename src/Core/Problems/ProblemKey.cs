using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Problems;

/// <summary>
/// The parts of a problem that one stage of a solve depends on, to tell whether that stage must be done again. Numbers
/// and formulas are compared by value.
/// </summary>
internal sealed class ProblemKey
{
    private readonly List<object?> parts = [];

    /// <summary>The parts as numbers, to tell problems apart in another process. Code and tables count as 0.</summary>
    public IEnumerable<double> Numbers => parts.SelectMany(NumbersOf);

    /// <summary>What A and M depend on, within one function space.</summary>
    public static ProblemKey OfOperator(Problem problem)
    {
        ProblemKey key = new();
        key.Add(problem.Stiffness, problem.Mass, problem.ConstrainedRows?.ToArray(), problem.DetectConstrainedRows);
        key.Add(problem.Diffusion, problem.Reaction, problem.Capacity);
        foreach ((string name, Region own) in problem.Regions)
        {
            key.Add(own is { Diffusion: null, Reaction: null, Capacity: null }
                ? []
                : [name, own.Diffusion, own.Reaction, own.Capacity]);
        }

        foreach ((string name, BoundaryCondition own) in problem.Boundaries)
        {
            key.Add(name, own.IsDirichlet, own.Coefficient);
        }

        foreach (Measure measure in problem.Measures)
        {
            key.Add(measure.IsOutflow ? [measure.Kind, measure.Group] : []);
        }

        return key;
    }

    /// <summary>What the loads depend on too: all but the times and the <c>Orders</c>.</summary>
    public static ProblemKey OfSystem(Problem problem)
    {
        ProblemKey key = OfOperator(problem);
        key.Add(problem.Steady, problem.Initial, problem.InitialRate, problem.Source);
        key.Add(problem.InitialValues?.ToArray(), problem.InitialRateValues?.ToArray());
        foreach ((string name, Region own) in problem.Regions)
        {
            key.Add(name, own.Initial, own.InitialRate, own.Source);
        }

        foreach (BoundaryCondition own in problem.Boundaries.Values)
        {
            key.Add(own.Value);
        }

        return key;
    }

    /// <param name="trustsCode">
    /// Whether a delegate that is the same object gives the same values. It need not: it may read a variable.
    /// </param>
    public bool Matches(ProblemKey? other, bool trustsCode) =>
        parts.Count == other?.parts.Count
        && parts.Zip(other.parts).All(pair => AreSame(pair.First, pair.Second, trustsCode));

    private static IEnumerable<double> NumbersOf(object? part) => part switch
    {
        Diffusion diffusion => NumbersOf(diffusion.Rows),
        System.Numerics.Complex[] values => [values.Select((value, i) => value.Magnitude * (1 + i % 7)).Sum()],
        Array items => items.Cast<object?>().SelectMany(NumbersOf),
        FormulaField formula => Tape.Of(formula.Root)
            .SelectMany(step => new[] { (int)step.Operation, step.A, step.B, step.C, step.Value }),
        Field field => [field.Constant ?? 0],
        string name => name.Select(letter => (double)letter),
        bool or Enum => [Convert.ToDouble(part, System.Globalization.CultureInfo.InvariantCulture)],
        _ => [0],
    };

    private static bool AreSame(object? a, object? b, bool trustsCode) => (a, b) switch
    {
        (Diffusion p, Diffusion q) => p.IsTensor == q.IsTensor && AreSame(p.Rows, q.Rows, trustsCode),
        (System.Numerics.Complex[] p, System.Numerics.Complex[] q) => p.AsSpan().SequenceEqual(q),
        (Array p, Array q) => p.Length == q.Length
            && Enumerable.Range(0, p.Length).All(i => AreSame(p.GetValue(i), q.GetValue(i), trustsCode)),
        (FormulaField p, FormulaField q) => Tape.Of(p.Root).SequenceEqual(Tape.Of(q.Root)),
        (MeshField p, MeshField q) => p.Data.Matches(q.Data),
        (NoiseField p, NoiseField q) => p.Identity == q.Identity,
        (DelegateField, _) => trustsCode && a == b,
        (Field p, Field q) => p == q || (p.Constant is { } value && value == q.Constant),
        _ => Equals(a, b),
    };

    private void Add(params object?[] more) => parts.AddRange(more);
}
