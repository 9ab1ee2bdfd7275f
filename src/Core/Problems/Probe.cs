using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;

namespace FracNative;

/// <summary>A named number that is recorded of the solution: its value at a point, or a measure.</summary>
/// <param name="Name">Heads the probe's column in tables.</param>
/// <param name="Point">A point of the mesh.</param>
public sealed record Probe(string Name, Point Point)
{
    /// <summary>What is recorded in place of the value at the <see cref="Point"/>, if anything.</summary>
    public Measure? Measure { get; init; }

    /// <summary>
    /// The one species to record. Without it, a system has a column <c>NAME.SPECIES</c> for each. An integral or a mean
    /// has one column, since its formula names the species.
    /// </summary>
    public string? Species { get; init; }

    /// <summary>A probe of a measure.</summary>
    /// <param name="name">Heads the probe's column in tables.</param>
    public static Probe Of(string name, Measure measure) =>
        new(name, default) { Measure = measure ?? throw new ArgumentNullException(nameof(measure)) };

    /// <summary>A probe for each column of a table.</summary>
    /// <param name="species">Those that the problem names; none for a single equation.</param>
    internal static Probe[] Columns(IEnumerable<Probe> probes, IEnumerable<string> species) =>
    [
        .. probes.SelectMany(probe => probe is { Species: null, Measure: null or { IsOutflow: true } }
            && species.Any()
            ? species.Select(name => probe with { Name = $"{probe.Name}.{name}", Species = name })
            : [probe.OfKnown(species, $"probes.{probe.Name}")]),
    ];

    /// <summary>
    /// The problem with the measures of some probes listed, and with those and its own measures watched.
    /// </summary>
    internal static Problem Listed(IEnumerable<Probe> probes, Problem problem)
    {
        List<Probe> all = [.. problem.Watched, .. probes];
        HashSet<Measure> named = [.. all.Select(probe => probe.Measure).OfType<Measure>()];
        all.AddRange(
            problem.Measures.Where(own => own.Name is null && !named.Contains(own)).Select(own => Of($"{own}", own)));
        foreach (Probe probe in all.Where(each => problem.Steady && each.Measure?.Kind > MeasureKind.Flux))
        {
            throw probe.Error(
                $"a steady problem has no time since which to count; use flux in place of {probe.Measure!.Key}");
        }

        return problem with
        {
            Measures = [.. problem.Measures.Union(named)],
            Watched = [.. Columns(all, problem.Species.Keys).DistinctBy(probe => probe.Name)],
        };
    }

    /// <summary>This probe, unless it names a species that is not there.</summary>
    internal Probe OfKnown(IEnumerable<string> species, string key)
    {
        species = species.DefaultIfEmpty("u")!;
        string? unknown = Species is not null && !species.Contains(Species) ? Species : Array.Find(
            (Measure?.Integrand as ReactionField)?.Unknowns ?? [], input => Reactions.Resolve(input, species) is null);
        return unknown is null ? this : throw new InvalidInputException(
            key, $"there is no species '{unknown}', only {string.Join(", ", species)}");
    }

    /// <summary>Refuses probes that could not head the columns of one table, or that lie outside the mesh.</summary>
    internal static void Check(IReadOnlyList<Probe> probes, Mesh? mesh)
    {
        HashSet<string> names = [];
        foreach (Probe probe in probes)
        {
            probe.CheckName();
            probe.CheckInside(
                mesh ?? throw new InvalidInputException("probes", "need a mesh; matrices have no coordinates"));
            if (!names.Add(probe.Name))
            {
                throw probe.Error("is given twice");
            }
        }
    }

    internal void CheckName()
    {
        if (Name?.Trim() is null or "" or "t")
        {
            throw Error("choose another name: a probe's column needs one, and 't' heads the times");
        }
    }

    internal void CheckInside(Mesh mesh)
    {
        Measure?.Check(mesh, $"probes.{Name}");
        if (Measure is null && mesh.Locate(Point) is null)
        {
            (Point low, Point high) = mesh.Curvature?.Bounds ?? mesh.Bounds;
            throw Error($"{Point} is outside the mesh, which lies between {low} and {high}");
        }
    }

    private InvalidInputException Error(string reason) => new($"probes.{Name}", reason);
}
