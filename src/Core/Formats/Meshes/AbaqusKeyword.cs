using System.Text.RegularExpressions;

namespace FracNative.Formats;

/// <summary>
/// A keyword line of Abaqus. Blanks and letter case do not count, and a word may be cut to a start that is its own.
/// </summary>
internal sealed partial class AbaqusKeyword
{
    // The keywords that make the mesh, with all their parameters. Those without a list are refused or have none.
    private static readonly Dictionary<string, string> Known = new()
    {
        ["NODE"] = "INPUT NSET SYSTEM",
        ["ELEMENT"] = "TYPE ELSET INPUT",
        ["NSET"] = "NSET ELSET GENERATE INSTANCE INTERNAL UNSORTED",
        ["ELSET"] = "ELSET GENERATE INSTANCE INTERNAL UNSORTED",
        ["SURFACE"] = "NAME TYPE COMBINE INTERNAL PROPERTY TRIM",
        ["INCLUDE"] = "INPUT",
        ["PART"] = "NAME",
        ["INSTANCE"] = "NAME PART",
    };

    private static readonly string[] Others =
    [
        "ENDPART", "ENDINSTANCE", "ASSEMBLY", "ENDASSEMBLY", "HEADING", "STEP", "ENDSTEP", "SYSTEM", "NGEN", "NFILL",
        "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "MODELCHANGE",
    ];

    private readonly Dictionary<string, string> options = [];
    private readonly Scanner file;

    /// <param name="line">Without its star.</param>
    public AbaqusKeyword(string line, Scanner file, Omissions omissions)
    {
        this.file = file;
        string[] words = Split(line);
        Text = "*" + words[0].ToUpperInvariant();
        Name = Completed(words[0], Known.Keys.Concat(Others));
        if (Known.GetValueOrDefault(Name)?.Split(' ') is not { } parameters)
        {
            return;
        }

        foreach (string[] pair in words[1..].Where(word => word != "").Select(word => word.Split('=', 2)))
        {
            string parameter = Completed(pair[0], parameters);
            options[parameter] = pair[^1].Trim().Trim('"');
            if (!parameters.Contains(parameter))
            {
                omissions.Add($"the parameter {TextFile.Quote(parameter)} of *{Name}");
            }
        }
    }

    /// <summary>Spelled out, in capitals and without blanks.</summary>
    public string Name { get; }

    /// <summary>As the file has it, for a message.</summary>
    public string Text { get; }

    /// <summary>Whether it tells only of materials, sections, loads, supports or output.</summary>
    public bool HasNoBearing => WithoutBearing().IsMatch(Name);

    public string? this[string parameter] => options.GetValueOrDefault(parameter);

    /// <summary>The words between commas that are not in quotes.</summary>
    public static string[] Split(string line) => line.Contains('"')
        ? Array.ConvertAll(Comma().Split(line), word => word.Trim())
        : line.Split(',', StringSplitOptions.TrimEntries);

    /// <summary>Whether a line goes on with the parameters of a keyword line that ends in a comma.</summary>
    public static bool Continues(string line) => line is [not '*', ..]
        && (line.Contains('=') || Split(line)[0].ToUpperInvariant() is "GEN" or "GENERATE" or "INTERNAL" or "UNSORTED");

    public string Require(string parameter) =>
        this[parameter] ?? throw file.Error($"*{Name} lacks {parameter}=", "Add it.");

    /// <summary>The value of a parameter that is one of some words; the first if it is not given.</summary>
    public string Choice(string parameter, params string[] words) => Completed(this[parameter] ?? words[0], words);

    private static string Completed(string start, IEnumerable<string> words)
    {
        start = start.Replace(" ", "").Replace("\t", "").ToUpperInvariant();
        return words.Where(word => word.StartsWith(start, StringComparison.Ordinal)).ToArray() is [var only]
            ? only
            : start;
    }

    [GeneratedRegex(""",(?=[^"]*(?:"[^"]*"[^"]*)*$)""")]
    private static partial Regex Comma();

    [GeneratedRegex("""
        ^( HEAD | (END)?ASSEMBLY | PREPR | RESTART | PHYSICALC | PARAMETER | AMPL | INITIALC | BOUNDARY | TIMEPOINTS
         | ORIENT | TRANSFORM | DISTRIBUTION$ | DISTRIBUTIONTABLE | NORMAL | NODALTHICK | SECTIONCONTROLS | HOURGLASS
         | (SOLID|SHELL|BEAM|MEMBRANE|SURFACE)(GENERAL)?SEC | TRANSVERSESHEAR | MASS$ | ROTARYI | SPRING | DASHPOT
         | MAT(ERIAL|E|ER)?$ | ELAS | PLAS | HYPER | HYPO | VISCO | CREEP | DENS | EXPAN | COND | SPECIFICH | LATENT
         | DIFFUSIVITY | SOLUBILITY | KAPPA | PERMEA | SORPTION | POROUS | ELECTRICALCON | DIELECTRIC | JOULE | DAMP
         | DAMAGE | DEPVAR | USER(MAT|DEFINEDF|OUTPUT) | HEATGEN | INELASTICH | ACOUSTICMED | FILMPROP | EMISSIV
         | SURFACE(INTER|BEHAV|PROP) | FRICTION | GAP(COND|RAD|HEAT) | UNITSYSTEM )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WithoutBearing();
}
