using System.Text;
using FracNative.Formats;
using static System.FormattableString;

namespace FracNative.Files;

/// <summary>
/// Copies a Gmsh script, and those that it includes, without the statements that only save, show or post-process, and
/// in an encoding that Gmsh reads. A script that needs no change is not copied. Safety does not rest on this class,
/// since <see cref="GeoScreening"/> checks what it leaves.
/// </summary>
/// <param name="allowCommands">If so, only homology is left out: it fails, since curves are meshed first.</param>
internal sealed class GeoCopy(GmshFolder staging, bool allowCommands)
{
    private static readonly string[] PluginsThatChangeTheMesh = ["Crack", "MeshSubEntities", "BoundaryLayer"];

    private readonly Dictionary<string, string> copies = [];
    private readonly List<string> skipped = [], merged = [];
    private readonly HashSet<string> skippedWords = [];

    /// <summary>What was left out, and which merged files Gmsh may misread.</summary>
    public IEnumerable<Warning> Warnings =>
    [
        .. skipped.Take(1).Select(_ => new Warning("script_skipped", SkippedText)),
        .. merged.Select(text => new Warning("file_merged", text)),
    ];

    private string SkippedText =>
        $"Skipped, since they only save, show or post-process: {string.Join(", ", skipped.Take(5))}"
            + (skipped.Count > 5 ? Invariant($" and {skipped.Count - 5} more.") : ".")
            + (skippedWords.All(IsHomology) ? "" : " To run them, pass --allow-commands.");

    /// <summary>A string as a script spells it.</summary>
    public static string Quoted(string path) =>
        (path.Contains('"') && path.Contains('\'')) || Encoding.UTF8.GetByteCount(path) > GeoLexer.LongestString
            ? throw new InvalidDataException("its path is too long for Gmsh, or has both kinds of quote. Move it.")
            : path.Contains('"') ? $"'{path}'" : $"\"{path}\"";

    /// <summary>The file for Gmsh to open in place of a script.</summary>
    public string Of(string script, int depth = 0)
    {
        string key = Path.GetFullPath(script);
        if (!copies.TryAdd(key, script))
        {
            return copies[key];
        }

        string name = Invariant($"script{copies.Count}{Path.GetExtension(script)}");
        string plain = staging.AsPlain(name, script), folder = Path.GetDirectoryName(script)! + "/";

        // Latin-1 keeps every byte as it is.
        string text = Encoding.Latin1.GetString(File.ReadAllBytes(plain));
        var lexer = new GeoLexer(text);
        var copy = new StringBuilder();
        bool isChanged = plain != script, namesOwnFiles = false;
        int done = 0, firstSkipped = skipped.Count;
        void Replace(int start, int end, string replacement)
        {
            copy.Append(text, done, start - done);
            copy.Append(Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(replacement)));
            done = end;
        }

        for (GeoToken token = lexer.From(0), last = default; token.Text != ""; token = lexer.From((last = token).End))
        {
            GeoToken next = lexer.From(token.End);
            if (IsSkipped(lexer, token, last, text) && lexer.Closing(token, ";") is { Text: ";" } end)
            {
                string place = depth > 0 ? $" of {Path.GetFileName(script)}" : "";
                skipped.Add(Invariant($"'{token.Text}' on line {lexer.LineOf(token)}{place}"));
                skippedWords.Add(token.Text);
                Replace(token.Start, end.End, " " + new string('\n', text.AsSpan(token.Start..end.End).Count('\n')));
                (token, isChanged) = (end, true);
            }
            else if (token.ReadsFile && next.IsString)
            {
                // Gmsh looks for files beside the script that names them.
                string file = Path.Combine(folder, Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(next.Text[1..^1])));
                bool isScript = token.Text == "Include" || FileFormats.IsScript(Path.GetExtension(file));
                string target = isScript && depth < GeoScreening.MaxNesting && FileFormats.HasContents(file)
                    && !GeoScreening.LeavesLink(file) ? Of(file, depth + 1) : file;
                isChanged |= target != file;
                Replace(next.Start, next.End, Quoted(target));
                if (GridFile.IsOne(file) && !IsPlainStl(file))
                {
                    merged.Add($"Gmsh's own reader opens {file}, and can lose cells or take labels for coordinates. "
                        + "Check the mesh, or name that file as mesh.file.");
                }
            }
            else if (token.Text == "ShapeFromFile" && lexer.Closing(next, ")", "]") is { Text: not "" } close)
            {
                string file = Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(text[next.End..close.Start]))
                    .Replace("CurrentDirectory", "CurrentDir").Replace("CurrentDir", Quoted(folder));
                string once = file.ReplaceLineEndings(" ");
                string either = $"StrChoice(FileExists({once}), {once}, StrCat({Quoted(folder)}, {file}))";
                Replace(next.End, close.Start, either);
                token = close;
            }
            else if (token.Text is "CurrentDirectory" or "CurrentDir")
            {
                Replace(token.Start, token.End, Quoted(folder));
            }
            else
            {
                namesOwnFiles |=
                    token.Text is "Include" or "Merge" || GeoScreening.SideEffect(lexer, token) is not null;
            }
        }

        // A copy would save its files in our folder.
        if (!isChanged || (allowCommands && namesOwnFiles))
        {
            skipped.RemoveRange(firstSkipped, skipped.Count - firstSkipped);
            return plain == script ? script : throw new InvalidDataException(
                $"Gmsh cannot read the byte order mark or line endings of {script}. Save it as plain UTF-8.");
        }

        Replace(text.Length, text.Length, "\n");
        File.WriteAllText(staging.PathOf(name), copy.ToString(), Encoding.Latin1);
        staging.Originals[staging.PathOf(name)] = script;
        return copies[key] = staging.PathOf(name);
    }

    private static bool IsHomology(string word) => word is "Homology" or "Cohomology" or "Betti";

    private bool IsSkipped(GeoLexer lexer, GeoToken token, GeoToken last, string text) => token.Text switch
    {
        _ when IsHomology(token.Text) => true,
        _ when allowCommands => false,
        "Save" or "CreateDir" or "Draw" or "Sleep" => true,
        "Print" or "Printf" => GeoScreening.SideEffect(lexer, token) is not null,

        // A plugin's view may set the sizes of the cells.
        "Plugin" => !PluginsThatChangeTheMesh.Contains(lexer.From(lexer.From(token.End).End).Text)
            && !text.Contains("PostView") && !text.Contains("Background Mesh"),

        // The views that plugins would have made do not exist.
        "View" => skippedWords.Contains("Plugin") && lexer.From(token.End).Text == "["
            && last.Text is ";" or "}" or ")" or "Else" or "EndIf" or "EndFor",
        _ => false,
    };

    /// <summary>Gmsh reads an STL file rightly unless an empty line shifts the facets.</summary>
    private static bool IsPlainStl(string file) => file.EndsWith(".stl", StringComparison.OrdinalIgnoreCase)
        && (!FileFormats.HasContents(file) || FileFormats.Head(file).Contains((byte)0)
            || File.ReadLines(file).SkipWhile(line => line.Trim() != "").All(string.IsNullOrWhiteSpace));
}
