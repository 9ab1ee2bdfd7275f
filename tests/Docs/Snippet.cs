using System.Text.RegularExpressions;

namespace FracNative.Tests.Docs;

/// <summary>A fenced block of a Markdown page.</summary>
internal sealed partial record Snippet(string Place, string Language, string Text, bool IsExcused)
{
    /// <summary>The file that the block stands for, if its first line is a comment with only that name.</summary>
    public string? FileName => NameComment().Match(Text) is { Success: true } match ? match.Groups[1].Value : null;

    /// <summary>The blocks of a page. A line <c>&lt;!-- not run: why --&gt;</c> before one excuses it.</summary>
    public static List<Snippet> Of(string page, string markdown) =>
    [
        .. Fence().Matches(markdown.ReplaceLineEndings("\n")).Select(match => new Snippet(
            $"{page}:{markdown.AsSpan(0, match.Index).Count('\n') + 1}",
            match.Groups["language"].Value,
            ("\n" + match.Groups["text"].Value).Replace("\n" + match.Groups["indent"].Value, "\n")[1..],
            match.Groups["excuse"].Success)),
    ];

    [GeneratedRegex(
        @"^(?<excuse> *<!-- not run: [^\n]+ -->\n+)?(?<indent> *)```(?<language>\w*)\n(?<text>.*?)^ *```$",
        RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\A(?:#|//) ([\w-]+\.\w+)\n")]
    private static partial Regex NameComment();
}
