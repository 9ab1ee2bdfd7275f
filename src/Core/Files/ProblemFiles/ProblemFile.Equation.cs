using System.Numerics;
using FracNative.Files;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Studies;

namespace FracNative;

// Each reader checks its keys at once, and returns the slow step that makes the mesh or reads the files.
public sealed partial class ProblemFile
{
    private static Dictionary<string, T> ReadEach<T>(Setting? tables, Func<Setting, T> read) =>
        tables?.Entries.ToDictionary(entry => entry.Key, entry => read(entry.Value)) ?? [];

    private Func<SolverOptions, CancellationToken, Problem> ReadEquation(Setting root, bool allowCommands)
    {
        bool steady = Times.Count == 0;
        bool system = Species.Count > 0;
        DerivativeTerm[] derivative = DerivativeSettings.Read(root["derivative"]) ?? [];
        bool needsGamma = !steady && !system && derivative.Length == 0;
        double gamma = (needsGamma ? root.Require("gamma", "0.5") : root["gamma"])?.Number() ?? double.NaN;
        double beta = (system ? root["beta"] : root.Require("beta", "0.5"))?.Number() ?? double.NaN;
        double scale = root["scale"]?.Number() ?? 1, decay = root["decay"]?.Number() ?? 0;
        Validation.CheckDerivative(derivative, gamma);
        Validation.CheckDecay(decay);
        Validation.CheckOrders(
            double.IsNaN(gamma) ? 1 : gamma, double.IsNaN(beta) ? 1 : beta, system && scale == 0 ? 1 : scale, steady);
        CheckCopyOfOrder("gamma", gamma);
        CheckCopyOfOrder("beta", beta);
        if (!steady)
        {
            Validation.CheckTimes(Times);
        }

        var start = new InitialSettings(formulas, warnings.Add);
        Field initial = start.ReadField(root["initial"]) ?? 0;
        Func<Problem, (Complex[]?, Field?)>? loadValues = system ? null : start.ReadValues(root["initial"]);
        Field rate = start.ReadField(root["initial_rate"]) ?? 0;
        Func<Problem, (Complex[]?, Field?)>? loadRates = start.ReadValues(root["initial_rate"]);
        Field source = formulas.ReadSource(root["source"]) ?? 0;
        Func<Problem, OrderedDictionary<string, Species>> loadSpecies =
            SpeciesSettings.Read(root, formulas, start, warnings.Add);
        Diffusion diffusion = formulas.ReadDiffusion(root["operator"]?["diffusion"]) ?? 1;
        Field reaction = formulas.Read(root["operator"]?["reaction"]) ?? 0;
        Field capacity = formulas.Read(root["operator"]?["capacity"]) ?? 1;
        Dictionary<string, Region> regions = ReadEach(root["region"], formulas.ReadRegion);
        Dictionary<string, BoundaryCondition> boundaries = ReadEach(root["boundary"], formulas.ReadBoundary);
        HasReactions = system || source is ReactionField || regions.Values.Any(own => own.Source is ReactionField);
        Func<SolverOptions, CancellationToken, Problem> loadDomain = loaded is not null
            ? (_, _) => loaded with { Beta = beta, Measures = [], Probes = [] }
            : HasMesh ? ReadMesh(root, allowCommands, beta) : ReadMatrices(root["matrices"]!, beta);
        return (options, cancellation) =>
        {
            Problem domain = loadDomain(options, cancellation);
            formulas.Data.Load(domain);
            (Complex[]? values, Field? ofValues) = loaded?.InitialValues is { } known
                ? ([.. known], null)
                : loadValues?.Invoke(domain) ?? default;
            (Complex[]? rates, Field? ofRates) = loadRates?.Invoke(domain) ?? default;
            return domain with
            {
                Gamma = gamma,
                Derivative = derivative,
                Scale = scale,
                Decay = decay,
                Times = Times,
                Steady = steady,
                Initial = ofValues ?? initial,
                InitialValues = values,
                InitialRate = ofRates ?? rate,
                InitialRateValues = rates,
                Source = source,
                Species = loadSpecies(domain),
                Diffusion = diffusion,
                Reaction = reaction,
                Capacity = capacity,
                Regions = regions,
                Boundaries = boundaries,
                KeyFromGamma = formulas.KeyFromGamma,
                KeyFromBeta = formulas.KeyFromBeta,
            };
        };
    }

    private Func<SolverOptions, CancellationToken, Problem> ReadMesh(Setting root, bool allowCommands, double beta)
    {
        Setting table = root.Require("mesh", "{ shape = \"square\", cells = 64 }");

        // Nodal and cell values belong to the mesh that the same table gives without an accuracy.
        bool coarse = Options.Accuracy is not null && !formulas.Data.AreAny;
        Func<IProgress<SolverProgress>?, CancellationToken, Mesh> make =
            MeshSettings.Read(table, Settings.PathOf, allowCommands, coarse);
        object?[] inputs = Settings.KeepsDomain ? [coarse, .. InputsOf("mesh", except: "mesh.degree")] : [];
        return (options, cancellation) =>
        {
            // To choose spaces, each rank needs the whole mesh.
            Communicator readers = options.MeasuresTotalError ? Communicator.Single : options.MeshRanks;
            Mesh Make() => MeshSettings.IsBox(table)
                ? make(options.Progress, cancellation)
                : Mesh.ReadOnce(() => make(options.Progress, cancellation), readers, Degree, cancellation);
            Mesh mesh = Kept("mesh", [readers.Size, .. inputs], Make);
            foreach (Warning warning in mesh.CodedWarnings)
            {
                warnings.Add(warning);
            }

            var problem = new Problem(mesh) { Beta = beta, Degree = Degree, Readers = readers };
            Mesh domain = Probes.Count == 0 && options.Accuracy is not null
                ? mesh
                : Domain.Of(problem, options, cancellation)!;
            foreach (Probe probe in Probes)
            {
                CheckProbe(domain, probe, root["probes"]![probe.Name]!);
            }

            Measure[] measures = [.. Probes.Select(probe => probe.Measure).OfType<Measure>()];
            return problem with { Probes = Probes, Measures = measures };
        };
    }

    /// <summary>The keys and values under a table, by which to tell whether it has changed.</summary>
    internal IEnumerable<object?> InputsOf(string table, string? except = null)
    {
        HashSet<string> names = ["gamma", "beta", .. ConstantNames];
        foreach (Setting leaf in Settings.Root[table]?.Leaves().Where(leaf => leaf.Key != except) ?? [])
        {
            yield return leaf.Key;
            yield return leaf.Key is "mesh.file" or "mesh.tags" ? LoadCache.Stamp(Settings.PathOf(leaf))
                : leaf.Key.Split('.')[1] is "cells" or "size" or "extent" or "refine" or "points" or "tolerance"
                    && ConstantUses.Names(leaf, names) ? leaf.Number()
                : leaf.Value;
        }
    }

    private T Kept<T>(string key, object?[] inputs, Func<T> make)
        where T : class => Settings.KeepsDomain ? Settings.Cache.Get(key, inputs, _ => make(), warnings.Add) : make();

    private static SparseMatrix MatrixOf(Setting entry)
    {
        if (entry.Value is SparseMatrix given)
        {
            return given;
        }

        (double[] values, int rows, int? width) = entry.Value is NumberArray or List<Setting>
            ? entry.Numbers()
            : throw entry.Expected("the name of a file, a sparse matrix or a real square array");
        return rows == width
            ? new(rows, values.Index().Where(each => each.Item != 0)
                .Select(each => (each.Index / rows, each.Index % rows, (Complex)each.Item)))
            : throw entry.Expected("a square matrix");
    }

    private static void CheckProbe(Mesh mesh, Probe probe, Setting entry)
    {
        if (probe.Measure is null && entry.Items().Count < mesh.Dimension)
        {
            throw entry.Error($"needs {mesh.Dimension} coordinates on this mesh");
        }

        probe.CheckInside(mesh);
    }

    private Func<SolverOptions, CancellationToken, Problem> ReadMatrices(Setting table, double beta)
    {
        Func<SparseMatrix> Reader(Setting entry)
        {
            if (entry.Value is not string)
            {
                return () => Kept(entry.Key, [.. entry.Leaves().Select(leaf => leaf.Value)], () => MatrixOf(entry));
            }

            string path = Settings.PathOf(entry);
            return () =>
                Kept(entry.Key, [LoadCache.Stamp(path)], () => entry.WithKey(() => MatrixMarket.ReadMatrix(path)));
        }

        Func<SparseMatrix> stiffness = Reader(table.Require("stiffness", "\"A.mtx\""));
        Func<SparseMatrix>? mass = table["mass"] is { } given ? Reader(given) : null;
        Setting? constrained = table["constrained"];
        bool detect = constrained?.Value is string word && !word.Any(char.IsAsciiDigit)
            && constrained.Choice(["detect"]) is not null;
        int[]? rows = detect ? null : constrained?.Items().Select(row => row.Whole(1) - 1).ToArray();
        return (_, _) => new Problem(stiffness(), mass?.Invoke())
        {
            Beta = beta,
            ConstrainedRows = rows,
            DetectConstrainedRows = detect,
        };
    }
}
