using FracNative.Problems;

namespace FracNative.Studies;

/// <summary>The problem for some values of the constants, and what each probe of the data stands for in it.</summary>
internal sealed record Variant(Problem Problem, Func<Probe, Probe> Probe);

/// <summary>The problems that differ in the constants of a fit or a sweep.</summary>
/// <param name="At">Gives the problem for their values.</param>
/// <param name="NeedsSolve">
/// For each, whether it changes the matrices or the data. A reduced model serves all values of the others.
/// </param>
internal sealed record ProblemFamily(
    IReadOnlyList<FreeConstant> Constants, Func<double[], Variant> At, bool[] NeedsSolve)
{
    public double[] Guesses => [.. Constants.Select(constant => constant.Guess)];

    /// <summary>The model for a sweep or fit. It keeps factors only where they will serve again.</summary>
    public Model NewModel(Problem first) => new(first)
    {
        Keeps = !Reactions.ArePresent(first) && (NeedsSolve.Contains(true) || OrderBinding.Used(first) != default),
    };

    public static ProblemFamily Of(Problem problem) => new([], _ => new Variant(problem, probe => probe), []);

    public static ProblemFamily Of(
        Func<IReadOnlyDictionary<string, double>, Problem> problem, IReadOnlyList<FreeConstant> constants)
    {
        const string Key = nameof(constants);
        foreach ((int i, FreeConstant each) in constants.Index())
        {
            Validation.Require(double.IsFinite(each.Guess), Key, $"the guess for {each.Name} is {each.Guess}");
            Validation.Require(
                constants.Take(i).All(other => other.Name != each.Name), Key, $"{each.Name} is given twice");
        }

        Problem At(double[] values) =>
            problem(constants.Zip(values).ToDictionary(each => each.First.Name, each => each.Second));
        double[] guesses = [.. constants.Select(constant => constant.Guess)];
        Problem first = At(guesses);

        // Problems are equal if they share their parts, as after "with".
        bool ChangesMore(FreeConstant constant, int index)
        {
            double[] moved = [.. guesses];
            moved[index] += constant.Guess == 0 ? 1e-6 : -1e-6 * constant.Guess;
            Problem other = At(moved);
            Validation.Require(other.Mesh == first.Mesh, Key, $"all the problems need one and the same Mesh object");
            return other with { Scale = first.Scale, Decay = first.Decay, Derivative = first.Derivative } != first;
        }

        return new(constants, values => new Variant(At(values), probe => probe), [.. constants.Select(ChangesMore)]);
    }

    /// <summary>The same, at some times and with the measures of some probes listed.</summary>
    /// <param name="hasWaves">Whether the guess or the bounds have a γ above 1.</param>
    public ProblemFamily For(double[] times, Probe[] probes, bool hasWaves = false) => this with
    {
        NeedsSolve = Reactions.ArePresent(At(Guesses).Problem) ? Array.ConvertAll(NeedsSolve, _ => true) : NeedsSolve,
        At = values =>
        {
            (Problem problem, Func<Probe, Probe> map) = At(values);
            problem = SharedOrders.Filled(problem) with { Times = times, MayIgnoreRate = hasWaves };
            return new Variant(Probe.Listed(probes.Select(map), problem with { Probes = [], Watched = [] }), map);
        },
    };
}
