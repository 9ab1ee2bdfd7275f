using FracNative.Files;
using FracNative.Foundation;
using FracNative.Problems;

namespace FracNative;

/// <summary>
/// A <see cref="Model"/> that is stated by the keys of a problem file, held in memory, and is solved again with single
/// keys replaced. Calls from several threads take turns.
/// </summary>
/// <remarks>
/// A value is a number, a string, a Boolean, a list, or a dictionary for a table; null removes the key. It may also be
/// an array of one or two dimensions, an <see cref="ArrayFunction"/>, a <see cref="Field"/>, a <see cref="Mesh"/> or a
/// <see cref="SparseMatrix"/>. Arrays are not copied, and must not change afterwards.
/// </remarks>
public sealed class KeyedModel : IDisposable
{
    // What an operator does not depend on.
    private static readonly string[] OfEquation =
        ["derivative", "scale", "decay", "initial", "initial_rate", "source", "exact", "species", "probes", "output"];

    private readonly Lock turn = new();
    private readonly SettingsFile settings;
    private readonly Action<Warning>? onWarning;
    private readonly WarningList warnings;
    private readonly Relay progress = new();
    private (object?[] Inputs, Model Model)? kept;
    private DiscreteOperator? discrete;
    private bool isDisposed;

    /// <summary>Checks only the names of the keys, so those that each solve gives may be left out.</summary>
    /// <param name="keys">Those at the top may have dots, as <c>mesh.cells</c> has.</param>
    /// <param name="path">A problem file, of which the keys replace single ones.</param>
    /// <param name="onWarning">Told at once of each warning from reading and loading.</param>
    /// <exception cref="InvalidInputException">The file cannot be read, or a key is unknown.</exception>
    public KeyedModel(IReadOnlyDictionary<string, object?> keys, string? path = null, Action<Warning>? onWarning = null)
    {
        ArgumentNullException.ThrowIfNull(keys);
        (this.onWarning, warnings) = (onWarning, new WarningList(onWarning));
        settings = new SettingsFile(path, [], "", warnings.Add) { KeepsDomain = true };
        KeyTree.Merge(settings.Root, keys, path is null ? 0 : Setting.Override);
        settings.Locate(() =>
        {
            ProblemKeys.Check(settings.Root);
            return true;
        });
    }

    /// <summary>The problem with some keys replaced. It shares the model's mesh, unless those keys change it.</summary>
    /// <exception cref="InvalidInputException">A key is wrong or missing.</exception>
    public ProblemFile With(IReadOnlyDictionary<string, object?>? keys = null)
    {
        SettingsFile changed = settings.Copy();
        KeyTree.Merge(changed.Root, keys ?? new Dictionary<string, object?>(), Setting.Override);
        return ProblemFile.Of(changed, warnings, onWarning);
    }

    /// <summary>Solves a problem, and keeps whatever the next one may share with it.</summary>
    /// <param name="file">As from <see cref="With"/>.</param>
    /// <inheritdoc cref="ProblemFile.Solve(SolverOptions, CancellationToken)"/>
    public Solution Solve(ProblemFile file, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(file);
        options ??= file.Options;
        using Turn held = new(turn, cancellation);
        ObjectDisposedException.ThrowIf(isDisposed, this);
        Problem problem = file.LoadFor(options, cancellation);

        // Each reading of the keys makes a back end of its own.
        object?[] inputs =
        [
            options with { Progress = null, Backend = null },
            options.Backend == file.Options.Backend ? null : options.Backend,
            .. file.InputsOf("solver"),
        ];
        if (kept?.Inputs.SequenceEqual(inputs) != true)
        {
            kept?.Model.Dispose();
            kept = (inputs, new Model(problem, options with { Progress = progress }));
        }

        progress.Target = options.Progress;
        try
        {
            return file.Locate(() => kept.Value.Model.Solve(problem, cancellation));
        }
        finally
        {
            progress.Target = null;
        }
    }

    /// <summary>The mesh that nodal and cell values refer to; null for a problem given by matrices.</summary>
    /// <inheritdoc cref="ProblemFile.Load" path="/exception"/>
    public Mesh? GetMesh(CancellationToken cancellation = default) =>
        OfOperator("operator", "region", "boundary").Load(cancellation).Mesh;

    /// <summary>L on the given mesh and degree. It lasts until this model is disposed.</summary>
    /// <inheritdoc cref="ProblemFile.Load" path="/exception"/>
    public DiscreteOperator GetOperator(CancellationToken cancellation = default)
    {
        using Turn held = new(turn, cancellation);
        ObjectDisposedException.ThrowIf(isDisposed, this);
        if (discrete is null)
        {
            ProblemFile file = OfOperator();
            Problem problem = file.Load(cancellation);
            discrete = file.Locate(() =>
                settings.Root["beta"] is null && (OrderBinding.Used(problem).Beta || problem.KeyFromBeta is not null)
                    ? throw new InvalidInputException("beta", "is missing, but the operator's keys use it")
                    : new DiscreteOperator(problem, file.Options, cancellation));
        }

        return discrete;
    }

    /// <summary>Frees the factors, which lie outside the managed heap. The solutions stay valid.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            kept?.Model.Dispose();
            discrete?.Dispose();
            (kept, discrete, isDisposed) = (null, null, true);
        }
    }

    // A steady problem without data, on the mesh as it is given.
    private ProblemFile OfOperator(params string[] without)
    {
        SettingsFile bare = settings.Copy();
        Setting root = bare.Root;
        Array.ForEach([.. OfEquation, .. without], name => root.Entries.Remove(name));
        foreach (Setting table in root["region"]?.Entries.Values ?? Enumerable.Empty<Setting>())
        {
            Array.ForEach(OfEquation, name => table.Entries.Remove(name));
        }

        root["solver"]?.Entries.Remove("accuracy");
        root["solver"]?.Entries.Remove("estimate");
        root.Entries["times"] = new Setting("times", 0, "steady");
        root.Entries.TryAdd("beta", new Setting("beta", 0, 1.0));
        return ProblemFile.Of(bare, warnings, onWarning);
    }

    private sealed class Relay : IProgress<SolverProgress>
    {
        public IProgress<SolverProgress>? Target { get; set; }

        public void Report(SolverProgress value) => Target?.Report(value);
    }
}
