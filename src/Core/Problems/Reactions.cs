using FracNative.Foundation;
using static FracNative.Problems.Validation;

namespace FracNative.Problems;

/// <summary>Recognises a problem with reactions, checks it, and resolves the names in its sources.</summary>
internal static class Reactions
{
    private const int MaxSpecies = 32;

    /// <summary>Whether a problem has species or a source that depends on u, and so needs time stepping.</summary>
    public static bool ArePresent(Problem problem) => problem.Species.Count > 0 || Sources(problem).Any(IsReaction);

    /// <summary>Each species as a problem of its own, with its orders put into its formulas.</summary>
    public static OrderedDictionary<string, Problem> Split(Problem problem, SolverOptions options)
    {
        Check(problem, options);
        IReadOnlyDictionary<string, Species> all =
            problem.Species.Count > 0 ? problem.Species : new Dictionary<string, Species> { ["u"] = new() };
        OrderedDictionary<string, Problem> split = [];
        foreach ((string name, Species species) in all)
        {
            split[name] = SpeciesProblem.Of(problem, name, species, split.Count);
        }

        bool takesRate = all.Any(each => each.Value.InitialRate is null && split[each.Key].HasWaves);
        CheckInitialRate(problem, takesRate);
        string names = string.Join(", ", split.Keys);
        foreach ((string name, Problem own) in split)
        {
            string? unknown = Sources(own).OfType<ReactionField>().SelectMany(source => source.Inputs)
                .FirstOrDefault(input => Resolve(input, split.Keys) is null);
            Require(
                unknown is null,
                Key(problem, name, "source"),
                $"'{unknown}' is neither a species nor a derivative of one; the species are {names}");
            if (problem.Steady)
            {
                CheckSteady(problem, name, own);
            }
        }

        return split;
    }

    /// <summary>The index of the species that an input names, and 0 for its value or 1 to 3 for a derivative.</summary>
    public static (int Species, int Derivative)? Resolve(string input, IEnumerable<string> species)
    {
        foreach ((int index, string name) in species.Index())
        {
            if (Array.FindIndex(ReactionField.Suffixes, suffix => name + suffix == input) is >= 0 and int derivative)
            {
                return (index, derivative);
            }
        }

        return null;
    }

    /// <summary>The key that gives a species its source or its initial data.</summary>
    public static string Key(Problem problem, string name, string key) =>
        problem.Species.GetValueOrDefault(name) is { } own && (key == "source" ? own.Source : own.Initial) is not null
            ? $"species.{name}.{key}"
            : key;

    /// <summary>A source with constants in place of the solution.</summary>
    public static Field Frozen(Field source) => (source as ReactionField)?.Frozen ?? source;

    private static bool IsReaction(Field source) => source is ReactionField;

    private static IEnumerable<Field> Sources(Problem problem) =>
        [problem.Source, .. problem.Regions.Values.Select(region => region.Source).OfType<Field>()];

    private static void Check(Problem problem, SolverOptions options)
    {
        string key = problem.Species.Count > 0 ? "species" : "source";
        Require(problem.Mesh is not null, key, $"reactions and species need a mesh, and cannot be used with matrices");
        Require(
            options.Method != Method.Sinc,
            "solver.method",
            $"sinc does not apply to reactions or species, which need steps in time; leave out the method");
        Require(problem.Species.Count <= MaxSpecies, key, $"there are more than {MaxSpecies}");
        if (problem.Species.Count > 0)
        {
            CheckNames(problem.Species.Keys);
            CheckRegions(problem);
        }

        var operatorAlone = new Problem(problem.Mesh!)
        {
            Diffusion = problem.Diffusion,
            Reaction = problem.Reaction,
            Capacity = problem.Capacity,
        };
        Require(
            problem.Species.Count < 2 || OrderBinding.Used(operatorAlone) == default,
            "operator",
            $"the species share it, so it cannot use gamma or beta; write the number");
    }

    // A caller's code cannot say whether it uses t, and is taken at its word.
    private static void CheckSteady(Problem problem, string name, Problem own)
    {
        const string Reason = "may not depend on t in a steady problem";
        bool Varies(Field field) => field is not ReactionField { Root: null } && field.DependsOnTime;
        RequireThat(!Sources(own).Any(Varies), Key(problem, name, "source"), Reason);
        foreach ((string part, BoundaryCondition condition) in own.Boundaries)
        {
            bool isOwn = problem.Species.GetValueOrDefault(name)?.BoundaryValues.ContainsKey(part) == true;
            RequireThat(!Varies(condition.Value), (isOwn ? $"species.{name}." : "") + $"boundary.{part}.value", Reason);
        }
    }

    private static void CheckNames(IEnumerable<string> names)
    {
        foreach (string name in names)
        {
            bool isWord = name is [not (>= '0' and <= '9'), ..]
                && name.All(letter => char.IsLetterOrDigit(letter) || letter == '_');
            bool isTaken = name is "x" or "y" or "z" or "t" or "pi" or "gamma" or "beta"
                || Resolve(name, names.Where(other => other != name)) is not null;
            RequireThat(
                isWord && !isTaken,
                $"species.{name}",
                "formulas need this name, so use letters, digits and _, and not x, y, z, t, pi, gamma, beta or the "
                + "name of another species' derivative");
        }
    }

    // A region overrides the top of the file, so some species must take its data from there.
    private static void CheckRegions(Problem problem)
    {
        foreach ((string name, Region region) in problem.Regions)
        {
            foreach ((string key, Field? value) in new[] { ("source", region.Source), ("initial", region.Initial) })
            {
                Require(
                    value is null || problem.Species.Keys.Any(species => Key(problem, species, key) == key),
                    $"region.{name}.{key}",
                    $"applies to no species, since each has its own; leave out {key} under the one that it is for");
            }
        }
    }
}
