using System.Text.RegularExpressions;
using FracNative.Foundation;
using nietras.SeparatedValues;

namespace FracNative.Formats;

/// <summary>A row of a table, without its empty cells at the end.</summary>
internal readonly record struct TextRow(int Line, string[] Cells)
{
    /// <summary>Whether the first cell is in quotes and some other is not, as R writes a row with its name.</summary>
    public bool OpensWithName { get; init; }
}

/// <summary>Splits text into rows and cells, and finds what separates the cells.</summary>
internal static partial class DelimitedText
{
    /// <summary>Stands for the separator of a table that has one column.</summary>
    public const char None = '\n';

    /// <summary>
    /// The separator under which a row shows the most <paramref name="isName"/> cells and then the most digits lie
    /// in cells that are numbers.
    /// </summary>
    public static char FindSeparator(string text, Func<string, bool> isName, bool expectOneColumn)
    {
        const int SampleLength = 1 << 16;
        string sample = text.Length > SampleLength ? text[..(text.LastIndexOf('\n', SampleLength) + 1)] : text;
        (char Separator, (int Names, int Digits) Score) best = (None, (-1, -1));
        bool bestFitsHeader = false;
        foreach (char separator in expectOneColumn ? "\n\t;|, " : "\t;|, \n")
        {
            if (separator != None && !sample.Contains(separator) && !(separator == ' ' && sample.Contains('\t')))
            {
                continue;
            }

            List<TextRow> rows = Split(sample, separator);
            int names = rows.Select(row => row.Cells.Count(isName)).DefaultIfEmpty().Max();
            int digits = rows.SelectMany(row => row.Cells).Where(IsNumber).Sum(cell => cell.Count(char.IsAsciiDigit));
            int width = rows.Where(HasNumber).Select(row => row.Cells.Length).DefaultIfEmpty().Max();

            // Blanks also part the words of a name. They separate cells only if that uncovers more numbers.
            if (separator == ' ' && (bestFitsHeader ? digits < 1.5 * best.Score.Digits : expectOneColumn && width == 1))
            {
                continue;
            }

            if ((names, digits).CompareTo(best.Score) > 0)
            {
                best = (separator, (names, digits));
                bestFitsHeader = width > 1 && rows.Exists(row => row.Cells.Length >= width && !HasNumber(row));
            }
        }

        return best.Separator;
    }

    /// <summary>Whether a cell is a number, with a decimal point or a decimal comma.</summary>
    public static bool IsNumber(string cell) => NumberText.TryParse(cell.Replace(',', '.'), out _);

    public static bool HasNumber(TextRow row) => Array.Exists(row.Cells, IsNumber);

    /// <summary>
    /// The headings of a line whose table is separated by blanks, although they may hold blanks themselves.
    /// </summary>
    /// <param name="width">The cells in the widest row.</param>
    /// <param name="isName">Tells the headings that are expected.</param>
    public static string[] SplitHeader(string line, int width, Func<string, bool> isName)
    {
        const int MostWords = 4;
        string[] words = Row(0, SplitLine(line, ' ')).Cells;
        if (words.Length <= width && !words.Any(word => word is ['(' or '[', ..]))
        {
            return words;
        }

        if (WideGap().Split(line.Trim()) is var aligned && aligned.Length == width)
        {
            return Row(0, aligned).Cells;
        }

        words = Row(0, [.. WordWithNotes().Matches(line).Select(word => word.Value)]).Cells;
        List<string> headings = [];
        for (int first = 0, count; first < words.Length; first += count)
        {
            int left = words.Length - first, spare = headings.Count + left - width;
            count = Math.Min(MostWords, Math.Min(left, spare + 1));
            while (count > 1 && !isName(string.Join(' ', words, first, count)))
            {
                count--;
            }

            count = Math.Max(count, 1);
            headings.Add(string.Join(' ', words, first, count));
        }

        return [.. headings];
    }

    /// <summary>The rows that are not empty. A space as the separator stands for any run of blanks.</summary>
    public static List<TextRow> Split(string text, char separator)
    {
        if (separator is None or ' ')
        {
            return [.. text.Split('\n').Select((line, index) => Row(index + 1, SplitLine(line, separator)))
                .Where(Filled)];
        }

        var options = new SepReaderOptions(new Sep(separator)) { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = options.FromText(text);
        var rows = new List<TextRow>();
        while (reader.MoveNext())
        {
            SepReader.Row row = reader.Current;
            var cells = new string[row.ColCount];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = row[column].ToString();
            }

            // Without a header, the library gives its first row the number of the second.
            rows.Add(Row(rows.Count == 0 ? 1 : row.LineNumberFrom, cells));
        }

        return rows.FindAll(Filled);
    }

    private static string[] SplitLine(string line, char separator) =>
        separator == None ? [line]
        : line.Contains('"') ? [.. Word().Matches(line).Select(word => word.Value)]
        : line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static bool Filled(TextRow row) => row.Cells.Length > 0;

    private static TextRow Row(int line, string[] raw)
    {
        string[] cells = Array.ConvertAll(raw, Unquote);
        return new TextRow(line, cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)])
        {
            OpensWithName = raw is [['"', ..], ..] && Array.Exists(raw, cell => cell is [not '"', ..]),
        };
    }

    // A line feed survives only where a stray quote has swallowed rows, which the caller can then report.
    private static string Unquote(string cell) => cell.Trim() is ['"', .. var inner, '"']
        ? inner.Replace("\"\"", "\"").Replace('\n', ' ').Trim()
        : cell.Trim();

    [GeneratedRegex(@"""[^""]*""(?!\S)|\S+")]
    private static partial Regex Word();

    // Units in brackets and COMSOL's "@ t=0.1" belong to the word before them.
    [GeneratedRegex(@"(?:""[^""]*""(?!\S)|\S+)(?:\s+(?:\([^()]*\)|\[[^\[\]]*\]|@ \S+))*")]
    private static partial Regex WordWithNotes();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();
}
