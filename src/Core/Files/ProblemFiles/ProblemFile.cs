using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using FracNative.Files;
using FracNative.Foundation;
using FracNative.Problems;

namespace FracNative;

/// <summary>
/// A problem file. Reading it checks all that is quick to check; <see cref="Load"/> then makes the mesh or reads the
/// matrices.
/// </summary>
public sealed partial class ProblemFile
{
    internal static readonly string[] KnownFormats = ["vtu", "pvtu", "png", "csv"];

    private readonly WarningList warnings;
    private readonly FormulaSettings formulas;
    private readonly Func<SolverOptions, CancellationToken, Problem> load;

    // When the file is read again for other constants: the problem that was loaded first, whose mesh is kept.
    private readonly Problem? loaded;
    private Action<Warning>? onWarning;

    // Reads the file once more, with further overrides.
    private Func<string[], ProblemFile>? readAgain;

    private ProblemFile(
        SettingsFile settings,
        bool allowCommands,
        WarningList warnings,
        Dictionary<string, double>? constants = null,
        Problem? loaded = null)
    {
        this.loaded = loaded;
        Settings = settings;
        this.warnings = warnings;
        Setting root = settings.Root;
        ProblemKeys.Check(root);
        HasMesh = root["matrices"] is null;
        if (!HasMesh)
        {
            RefuseMeshKeys(root);
        }

        formulas = new FormulaSettings(root, new DataSettings(settings, warnings.Add), constants);
        Times = OutputTimes.Read(root.Require("times", "[0.1, 1.0]"));
        Options = SolverSettings.Read(root["solver"]);
        Degree = root["mesh"]?["degree"]?.Whole(1, Limits.Degree) ?? 1;
        Validation.CheckSpace(HasMesh, Degree, Options);
        Field? exact = formulas.Read(root["exact"]);
        Probes = ProbeSettings.Read(root["probes"], formulas);
        load = ReadEquation(root, allowCommands);
        Formats = ReadFormats(root["output"]?["formats"]);
        Output = new OutputOptions
        {
            Formats = (Formats.Contains("vtu") ? FieldFormats.Vtu : 0)
                | (Formats.Contains("pvtu") ? FieldFormats.Pvtu : 0)
                | (Formats.Contains("csv") ? FieldFormats.Csv : 0),
            Probes = Probe.Columns(Probes, Species).AsReadOnly(),
            UsesProblemProbes = true,
            Exact = exact,
            Inputs = settings.Inputs,
            InputWarnings = warnings,
        };
    }

    /// <summary>What the table <c>solver</c> says.</summary>
    public SolverOptions Options { get; }

    /// <summary>The probes, the exact solution and the formats. Only the command line draws <c>png</c>.</summary>
    public OutputOptions Output { get; }

    /// <summary>The guesses made in reading and, after <see cref="Load"/>, the mesh's warnings.</summary>
    public IReadOnlyList<string> Warnings => Warning.Texts(CodedWarnings);

    /// <summary>The <see cref="Warnings"/>, each with its code.</summary>
    public IReadOnlyList<Warning> CodedWarnings => warnings;

    /// <summary>Whether the problem is given on a mesh, and not by matrices.</summary>
    public bool HasMesh { get; }

    /// <summary>Whether it has species or a source in the solution, and so is solved by steps in time.</summary>
    public bool HasReactions { get; private set; }

    /// <summary>The output times in rising order; none for a steady problem.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The orders that a fit finds by default: <c>gamma</c>, if it has an effect, and <c>beta</c>.</summary>
    public IReadOnlyList<string> OrderNames =>
        Times.Count == 0 || Settings.Root["derivative"] is not null ? ["beta"] : ["gamma", "beta"];

    internal SettingsFile Settings { get; }

    internal int Degree { get; }

    /// <summary>How long it last took to make the mesh or read the matrices.</summary>
    internal double? LoadSeconds { get; private set; }

    /// <summary>The names of the tables <c>species.NAME</c>.</summary>
    internal IReadOnlyList<string> Species => formulas.Species;

    /// <summary>The probes as written; <see cref="Output"/> has one for each species.</summary>
    internal IReadOnlyList<Probe> Probes { get; }

    /// <summary>The formats that the file asks for, of the <see cref="KnownFormats"/>.</summary>
    internal IReadOnlyList<string> Formats { get; }

    /// <summary>Reads and checks a problem file, without yet making the mesh.</summary>
    /// <param name="path">The TOML file. Paths in it are relative to it.</param>
    /// <param name="overrides">Assignments such as <c>mesh.cells=512</c>, applied in turn.</param>
    /// <param name="allowCommands">Whether a <c>.geo</c> script may run commands and write files.</param>
    /// <exception cref="InvalidInputException">The file is wrong; the message names the line and the key.</exception>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameters.")]
    public static ProblemFile Read(string path, IEnumerable<string>? overrides = null, bool allowCommands = false) =>
        Read(path, overrides, allowCommands, "overrides", onWarning: null);

    /// <inheritdoc cref="Read(string, IEnumerable{string}, bool)"/>
    /// <param name="overridesOrigin">Where messages say that an override came from, in place of a line.</param>
    /// <param name="onWarning">Told at once of each warning from reading, loading and comparing.</param>
    public static ProblemFile Read(
        string path,
        IEnumerable<string>? overrides,
        bool allowCommands,
        string overridesOrigin,
        Action<Warning>? onWarning)
    {
        ArgumentNullException.ThrowIfNull(path);
        var warnings = new WarningList(onWarning);
        var settings = new SettingsFile(path, overrides ?? [], overridesOrigin, warnings.Add);
        return settings.Locate(() => new ProblemFile(settings, allowCommands, warnings)
        {
            onWarning = onWarning,
            readAgain = more => Read(path, [.. overrides ?? [], .. more], allowCommands, overridesOrigin, null),
        });
    }

    /// <summary>Reads measurements of the file's probes. The table then counts among the problem's inputs.</summary>
    /// <inheritdoc cref="MeasurementTable.Read(string, IReadOnlyList{Probe}, bool, string)"/>
    public MeasurementTable ReadMeasurements(string path, string? start = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        Settings.AddInput(path);
        return MeasurementTable.Read(path, Output.Probes, Times.Count == 0, start, onWarning);
    }

    /// <summary>Makes the mesh or reads the matrices, reads the initial values and checks the probes.</summary>
    /// <param name="cancellation">Ends the meshing with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InvalidInputException">A file that the problem names cannot be used.</exception>
    /// <exception cref="MissingLibraryException">The mesh needs Gmsh, which is not installed.</exception>
    public Problem Load(CancellationToken cancellation = default) => LoadFor(Options, cancellation);

    /// <summary>Loads and solves the problem. Bad input is reported with its line in the file.</summary>
    /// <param name="options">By default the file's <see cref="Options"/>.</param>
    /// <param name="cancellation">Ends the run with <see cref="OperationCanceledException"/>.</param>
    /// <inheritdoc cref="Solver.Solve" path="/exception"/>
    [SuppressMessage("ApiDesign", "RS0027", Justification = "The longer overload has no optional parameters.")]
    public Solution Solve(SolverOptions? options = null, CancellationToken cancellation = default) =>
        Solve(options, onRound: null, cancellation);

    /// <inheritdoc cref="Solve(SolverOptions, CancellationToken)"/>
    /// <param name="onRound">As <see cref="Model.OnRound"/>.</param>
    public Solution Solve(SolverOptions? options, Action<Solution>? onRound, CancellationToken cancellation)
    {
        options ??= Options;
        var model = new Model(LoadFor(options, cancellation), options) { Keeps = false, OnRound = onRound };
        return Locate(() => model.Solve(null, cancellation));
    }

    /// <summary>Checks settings that a program has changed.</summary>
    /// <param name="earlier">The warnings from reading them, of which the listener has been told.</param>
    internal static ProblemFile Of(SettingsFile settings, IEnumerable<Warning> earlier, Action<Warning>? onWarning)
    {
        Action<Warning>? listener = null;
        var warnings = new WarningList(warning => listener?.Invoke(warning));
        warnings.AddRange(earlier);
        listener = onWarning;
        return settings.Locate(() =>
            new ProblemFile(settings, allowCommands: false, warnings) { onWarning = onWarning });
    }

    /// <summary>Collective: with options whose ranks share the mesh, only the first reads it.</summary>
    internal Problem LoadFor(SolverOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        options.Progress?.Report(new SolverProgress(HasMesh ? "Making the mesh" : "Reading the matrices", null));
        var clock = Stopwatch.StartNew();
        Problem problem = Locate(() => load(options, cancellation));
        LoadSeconds = clock.Elapsed.TotalSeconds;
        return problem;
    }

    /// <inheritdoc cref="SettingsFile.Locate"/>
    internal T Locate<T>(Func<T> step) => Settings.Locate(step);

    /// <summary>Warns of a constant that hides an order and differs from its value, null if that varies.</summary>
    internal void CheckCopyOfOrder(string order, double? value)
    {
        if (formulas.StaleOrder(order, value) is { } warning)
        {
            warnings.Add("constant_hides_order", warning);
        }
    }

    private static void RefuseMeshKeys(Setting root)
    {
        foreach (string name in (string[])["mesh", "operator", "region", "boundary", "probes", "exact"])
        {
            if (root[name] is { } entry && !(entry.IsTable && entry.Entries.Count == 0))
            {
                throw entry.Error("does not go with [matrices], which stand for the mesh and the operator; remove one");
            }
        }
    }

    private string[] ReadFormats(Setting? list)
    {
        string[]? formats = list?.Items().Select(item => item.Choice(KnownFormats)).ToArray();
        return HasMesh ? formats ?? ["vtu", "png"]
            : formats is null || formats.All(format => format == "csv") ? formats ?? ["csv"]
            : throw list!.Error("a problem given by matrices has no mesh to draw; use [\"csv\"] or []");
    }
}
