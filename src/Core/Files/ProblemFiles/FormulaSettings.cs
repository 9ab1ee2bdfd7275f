using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>Reads the formulas of a problem file, and the tables that are made of them.</summary>
internal sealed class FormulaSettings
{
    public static readonly string[] BoundaryTypes = ["dirichlet", "neumann", "robin"];

    private readonly Dictionary<string, Field> constants = [];
    private readonly List<Setting> evaluating = [];
    private readonly Setting root;

    /// <summary>Reads the constants, each a formula in the ones above it, and lets numeric keys use them.</summary>
    /// <param name="given">Values in place of those that the file has for some constants.</param>
    public FormulaSettings(Setting root, DataSettings data, Dictionary<string, double>? given = null)
    {
        (this.root, Data) = (root, data);
        Species = [.. root["species"]?.Entries.Keys ?? Enumerable.Empty<string>()];
        Attach();
        foreach ((string name, Setting entry) in root["constants"]?.Entries ?? [])
        {
            if (name.Length == 0 || char.IsDigit(name[0]) || !name.All(c => char.IsLetterOrDigit(c) || c == '_'))
            {
                throw entry.Error("a constant's name is a letter followed by letters, digits or underscores");
            }

            constants[name] =
                given?.TryGetValue(name, out double value) == true ? value : RequireConstant(entry, Read(entry)!);
        }
    }

    /// <summary>Reads the values that stand in place of formulas.</summary>
    public DataSettings Data { get; }

    /// <summary>The names of the tables <c>species.NAME</c>.</summary>
    public IReadOnlyList<string> Species { get; }

    /// <summary>The first numeric key read so far whose formula names γ.</summary>
    public string? KeyFromGamma { get; private set; }

    /// <summary>The first numeric key read so far whose formula names β.</summary>
    public string? KeyFromBeta { get; private set; }

    /// <summary>Makes the numeric keys of the settings use these constants.</summary>
    public void Attach() => root.EvaluateWith(Evaluate);

    /// <summary>The value of a constant; null if there is none of that name, or it depends on the orders.</summary>
    public double? ValueOf(string name) => constants.GetValueOrDefault(name)?.Constant;

    /// <summary>A warning if a constant has an order's name but not its value, which is null if it varies.</summary>
    public string? StaleOrder(string order, double? value)
    {
        if (constants.GetValueOrDefault(order)?.Constant is not { } constant
            || value is double.NaN || (value is { } own && Math.Abs(own - constant) <= 1e-12))
        {
            return null;
        }

        return $"Formulas use constants.{order} = {NumberText.Exact(constant)}, but the order {order} "
            + (value is { } number ? $"is {NumberText.Exact(number)}" : "varies")
            + $". Remove the constant, and {order} in formulas is the order; or rename it.";
    }

    /// <param name="cure">What to do in place of using the solution.</param>
    public Field? Read(Setting? formula, string? cure = null) => ReadSource(formula) switch
    {
        ReactionField reaction => throw formula!.Error("only a source or a probe may use the solution, here "
            + $"'{reaction.Inputs[0]}'; {cure ?? "this formula may use x, y, z and names under [constants]"}"),
        var field => field,
    };

    /// <summary>A formula that may also use the species and their derivatives.</summary>
    /// <param name="hasNormal">Whether it may use the outward normal too.</param>
    public Field? ReadSource(Setting? formula, bool hasNormal = false) => formula?.Value switch
    {
        null => null,
        double => (Field)formula.Number(),
        string text =>
            formula.WithKey(() => ReactionField.Parse(text, Species.DefaultIfEmpty("u")!, constants, hasNormal)),
        Field field => field,
        ArrayFunction function => formula.WithKey(() => Bind(function, formula, hasNormal)),
        _ when formula.IsTable || DataSettings.HoldsValues(formula) => Data.Read(formula),
        _ => throw formula.Expected("a number or a formula in quotes"),
    };

    public Diffusion? ReadDiffusion(Setting? diffusion)
    {
        if (diffusion?.Value is NumberArray { Width: > 1 and <= 3, Rows: <= 3 and > 1 })
        {
            diffusion = new Setting(diffusion.Key, diffusion.Line, diffusion.Items().ToList());
        }

        if (diffusion?.Value is not List<Setting> rows || (rows.Count > 3 && DataSettings.HoldsValues(diffusion)))
        {
            return Read(diffusion) is { } scalar ? (Diffusion)scalar : null;
        }

        bool IsRow(Setting row) =>
            ((row.Value as List<Setting>)?.Count ?? (row.Value as NumberArray)?.Rows) == rows.Count;
        return rows.Count > 0 && rows.TrueForAll(IsRow)
            ? Diffusion.Tensor([.. rows.Select(row => row.Items().Select(cell => Read(cell)!).ToArray())])
            : throw diffusion.Error("must be a formula or a square matrix by rows, such as [[10, 1], [1, 2]]");
    }

    public Region ReadRegion(Setting table) => new()
    {
        Diffusion = ReadDiffusion(table["diffusion"]),
        Reaction = Read(table["reaction"]),
        Capacity = Read(table["capacity"]),
        Initial = Read(table["initial"]),
        InitialRate = Read(table["initial_rate"]),
        Source = ReadSource(table["source"]),
    };

    public BoundaryCondition ReadBoundary(Setting table)
    {
        Field? value = Read(table["value"], BoundaryCondition.RobinHint);
        string type = table["type"]?.Choice(BoundaryTypes) ?? "dirichlet";
        if (type == "robin")
        {
            return BoundaryCondition.Robin(Read(table.Require("coefficient", "2.0"))!, value);
        }

        if (table["coefficient"] is { } coefficient && (type == "dirichlet" || Read(coefficient)!.Constant != 0))
        {
            throw coefficient.Error($"a {type} condition has no coefficient; remove it, or set type = \"robin\"");
        }

        return type == "neumann" ? BoundaryCondition.Neumann(value) : BoundaryCondition.Dirichlet(value);
    }

    private static Field RequireConstant(Setting entry, Field field) =>
        field is OrderField { DependsOnSpace: false, DependsOnTime: false }
        || double.IsFinite(field.Constant ?? double.NaN)
            ? field
            : throw entry.Expected("a finite number, or a formula without x, y, z and t");

    // A function gets constants and orders as the numbers that a numeric key in its place would get.
    private Field Bind(ArrayFunction function, Setting entry, bool hasNormal)
    {
        double Number(string name) => Evaluate(new Setting(entry.Key, entry.Line, name));
        List<string> species = [.. Species.DefaultIfEmpty("u")!];
        string? Input(string name) =>
            hasNormal && name is ("nx" or "ny" or "nz") ? $"n.{name[1]}"
            : species.Exists(own => ReactionField.Suffixes.Any(suffix => own + suffix == name)) ? name
            : null;
        return function.ToField(
            name => constants.ContainsKey(name) ? Number(name) : null,
            Number,
            Input,
            string.Concat(species.Select(own => $", {own}, {own}x")));
    }

    private double Evaluate(Setting entry)
    {
        Field field;
        try
        {
            field = Read(entry)!;
        }
        catch (InvalidInputException failure)
        {
            throw entry.Expected("a finite number", $"; as a formula, {failure.Reason}");
        }

        if (RequireConstant(entry, field) is not OrderField { Root: var formula })
        {
            return field.At(default);
        }

        if (evaluating.Contains(entry))
        {
            throw entry.Error("is defined by itself; give a number");
        }

        evaluating.Add(entry);
        Setting? species = root["species"]?.Entries.Values.FirstOrDefault(table =>
            table.Entries.ContainsValue(entry) || (table["source"] ?? table).Key == entry.Key
            || (table["initial"] ?? table).Key == entry.Key);
        double Order(string name, bool used) =>
            !used ? 0 : (species?[name] is { } own && own != entry ? own : root.Require(name, "0.5")).Number();
        field = field.WithOrders(Order("gamma", formula.UsesGamma), Order("beta", formula.UsesBeta));
        evaluating.Remove(entry);
        KeyFromGamma ??= formula.UsesGamma ? entry.Key : null;
        KeyFromBeta ??= formula.UsesBeta ? entry.Key : null;
        return RequireConstant(entry, field).At(default);
    }
}
