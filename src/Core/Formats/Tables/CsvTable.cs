using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>
/// A table of numbers as programs, instruments and spreadsheets save it: any common separator, decimal points or
/// commas, title rows, a row of units, comments and missing cells. Columns that nobody asks for may hold anything.
/// </summary>
internal sealed class CsvTable
{
    private static readonly string[] MissingMarks = ["", "-", "--", "–", "na", "n/a", "#n/a", "nan", "null", "none"];
    private static readonly string[] SpreadsheetErrors = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];

    private readonly string path;
    private readonly List<TextRow> rows;
    private readonly bool commaMayGroup;
    private readonly bool pointMayGroup;

    private CsvTable(string path, string[] header, List<TextRow> rows, char separator)
    {
        this.path = path;
        this.rows = rows;
        Header = header;
        Separator = separator;
        ColumnCount = header.Length > 0 ? header.Length : rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();

        IEnumerable<string> NumbersWith(char mark) =>
            rows.SelectMany(row => row.Cells).Where(cell => cell.Contains(mark) && DelimitedText.IsNumber(cell));
        pointMayGroup = NumbersWith(',').Any();
        commaMayGroup = NumbersWith('.').Any()
            || (separator != ';' && NumbersWith(',').All(cell => LooksGrouped(cell, ',')));
    }

    /// <summary>The columns' names; empty when the file has none.</summary>
    public IReadOnlyList<string> Header { get; }

    /// <summary>The rows of text under the header, such as units.</summary>
    public IReadOnlyList<string[]> Subheaders { get; private init; } = [];

    /// <summary>The row above the header; empty when there is none.</summary>
    public IReadOnlyList<string> Title { get; private init; } = [];

    public char Separator { get; }

    public int ColumnCount { get; }

    public int RowCount => rows.Count;

    /// <summary>Reads a file whose header may have these names, in any letter case.</summary>
    public static CsvTable Read(string path, IEnumerable<string> names, Warn? warn = null) =>
        Read(path, new HashSet<string>(names.SelectMany(Spellings), StringComparer.OrdinalIgnoreCase).Contains, warn);

    /// <summary>Reads a file.</summary>
    /// <param name="isKnown">Tells the headings that are expected, and so the header from title rows.</param>
    /// <param name="expectOneColumn">Reads a line such as <c>1,5</c> as one number where nothing else decides.</param>
    public static CsvTable Read(
        string path, Func<string, bool> isKnown, Warn? warn, bool expectOneColumn = false)
    {
        bool IsName(string cell) => !DelimitedText.IsNumber(cell) && isKnown(cell);

        string[] lines = WithoutComments(TextFile.ReadAll(path, warn), IsName);
        string text = string.Join('\n', lines);
        char separator = DelimitedText.FindSeparator(text, IsName, expectOneColumn);
        List<TextRow> rows = DelimitedText.Split(text, separator);
        foreach (TextRow row in rows.Where(row => row.Cells.Any(cell => cell.Contains('\n'))))
        {
            throw TextFile.Error(path, row.Line, "a quote (\") is not closed; remove it, or quote the whole cell");
        }

        int header = FindHeader(rows, IsName);
        var apart = header < 0 || (expectOneColumn && rows[header].Cells.Count(IsName) < 2)
            ? null
            : WithOwnSeparator(lines, rows[header], separator, IsName);
        if (apart is var (own, all))
        {
            (separator, rows) = (own, [.. rows[..header], .. all]);
        }

        int first = header + 1;
        while (first < rows.Count && !rows[first].Cells.Any(LooksLikeData))
        {
            first++; // Units, or a rule under the header.
        }

        List<TextRow> data = rows[first..];
        int width = data.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        string[] names = header < 0 ? []
            : separator == ' ' && apart is null ? DelimitedText.SplitHeader(lines[rows[header].Line - 1], width, IsName)
            : rows[header].Cells;
        if (header >= 0 && width == names.Length + 1 && data.TrueForAll(row => row.OpensWithName))
        {
            names = ["", .. names]; // R writes no heading for its row names.
        }

        var table = new CsvTable(path, names, data, separator)
        {
            Subheaders = rows[(header + 1)..first].ConvertAll(row => row.Cells),
            Title = header > 0 ? rows[header - 1].Cells : [],
        };
        foreach (TextRow row in table.rows.Where(row => row.Cells.Length > table.ColumnCount))
        {
            throw TextFile.Error(path, row.Line, $"this row has {row.Cells.Length} cells, but the header on line "
                + $"{rows[header].Line} has {table.ColumnCount}; name every column, row names too, and "
                + (separator == ' ' ? "quote cells that hold blanks" : "with decimal commas use semicolons"));
        }

        // Blanks do not show which of a row's cells is the missing one.
        foreach (TextRow row in table.rows.Where(row => separator == ' ' && row.Cells.Length < table.ColumnCount))
        {
            throw TextFile.Error(path, row.Line, $"this row has {row.Cells.Length} of {table.ColumnCount} cells; "
                + "write NA for a missing one, quote names that hold blanks, or separate the cells by commas");
        }

        return table;
    }

    /// <summary>The column of that name, in any letter case if none has it exactly; −1 if there is none.</summary>
    public int IndexOf(string name)
    {
        foreach (StringComparer comparer in new[] { StringComparer.Ordinal, StringComparer.OrdinalIgnoreCase })
        {
            int[] found =
                [.. Enumerable.Range(0, Header.Count).Where(i => Spellings(name).Contains(Header[i], comparer))];
            if (found.Length > 0)
            {
                return found.Length == 1 ? found[0] : throw new InvalidInputException(
                    null, $"{path}: columns {found[0] + 1} and {found[1] + 1} are both called '{name}'; rename one");
            }
        }

        return -1;
    }

    /// <summary>The column of that name, which must be there.</summary>
    public int Require(string name) => IndexOf(name) is >= 0 and int column ? column : throw new InvalidInputException(
        null,
        $"{path} has no column '{name}'; "
        + (Header.Count == 0 ? "add a header row" : $"its header is {TextFile.Quote(string.Join(", ", Header))}"));

    /// <summary>The line of the file on which a row starts.</summary>
    public int LineOf(int row) => rows[row].Line;

    /// <summary>Whether a column has no heading, and is empty or numbers the rows as R and pandas do.</summary>
    public bool IsFiller(int column) => (Header.ElementAtOrDefault(column) ?? "") is "" or "Unnamed: 0"
        && (Enumerable.Range(0, RowCount).All(row => Text(row, column) == "")
            || (column == 0 && Text(0, 0) is "0" or "1" && Enumerable.Range(0, RowCount)
                .All(row => Text(row, 0) == NumberText.Exact(row + Text(0, 0)[0] - '0'))));

    /// <summary>A column's heading in quotes, or else its number, for a message.</summary>
    public string Label(int column) =>
        Header.ElementAtOrDefault(column) is [_, ..] heading ? TextFile.Quote(heading) : $"{column + 1}";

    /// <summary>The text of a cell.</summary>
    public string Text(int row, int column) => rows[row].Cells.ElementAtOrDefault(column) ?? "";

    /// <summary>A finite number, or null where the cell is empty or marked as missing.</summary>
    public double? Cell(int row, int column)
    {
        string cell = Text(row, column);
        if ((commaMayGroup && LooksGrouped(cell, ',')) || (pointMayGroup && LooksGrouped(cell, '.')))
        {
            throw Error(row, column, $"{TextFile.Quote(cell)} may have a decimal mark or a thousands separator; "
                + "save the numbers with decimal points and without thousands separators");
        }

        if (NumberText.TryParse(cell.Replace(',', '.'), out double value))
        {
            return value;
        }

        return IsMissing(cell) ? null : throw Error(row, column, $"{TextFile.Quote(cell)} is not a finite number; "
            + "write it like 1234.5 or 1.2e3, without units or thousands separators");
    }

    /// <summary>A cell that must hold a number.</summary>
    public double Number(int row, int column) => Cell(row, column) ?? throw Error(row, column, "the number is missing");

    /// <summary>An error that names the file, the line and the column.</summary>
    public InvalidInputException Error(int row, int column, string reason) =>
        TextFile.Error(path, LineOf(row), $"column {Label(column)}: {reason}");

    /// <summary>A name as given, and as <see cref="CsvWriter"/> writes it.</summary>
    public static string[] Spellings(string name) => [name.Trim(), CsvWriter.EscapeFormula(name).Trim()];

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell, StringComparer.OrdinalIgnoreCase);

    private static bool LooksLikeData(string cell) => cell.ToLowerInvariant().TrimStart([.. "+-−(.,"]) is { } text
        && (text is "na" or "nan" or "inf" or ['#', _, ..] || char.IsDigit(text.FirstOrDefault()));

    private static bool IsComment(string line) => line is ['#' or '%', ..] and not [_, ',' or ';', ..]
        && !SpreadsheetErrors.Any(error => line.StartsWith(error, StringComparison.Ordinal));

    private static bool LooksGrouped(string cell, char mark)
    {
        ReadOnlySpan<char> digits = cell.AsSpan().TrimStart("+-−");
        return digits is [>= '1' and <= '9', ..] && digits.Length is >= 5 and <= 7 && digits[^4] == mark
            && !digits[..^4].ContainsAnyExceptInRange('0', '9') && !digits[^3..].ContainsAnyExceptInRange('0', '9');
    }

    /// <summary>
    /// The first row with the most known names, if possible without numbers; else the last row of text above the
    /// numbers; else −1.
    /// </summary>
    private static int FindHeader(List<TextRow> rows, Func<string, bool> isName)
    {
        const int MostTitleRows = 1000;
        int[] names = [.. rows.Take(MostTitleRows).Select(
            row => 2 * row.Cells.Count(isName) + (row.Cells.Any(LooksLikeData) ? 0 : 1))];
        if (names.Any(score => score >= 2))
        {
            return Array.IndexOf(names, names.Max());
        }

        int numbers = rows.FindIndex(row => DelimitedText.IsNumber(row.Cells.First(cell => cell.Length > 0)));
        return (numbers < 0 ? Math.Min(1, rows.Count) : numbers) - 1;
    }

    /// <summary>
    /// Where the header has another separator than the rows under it: theirs, and the header and the rows in cells.
    /// </summary>
    private static (char, List<TextRow>)? WithOwnSeparator(
        string[] lines, TextRow header, char separator, Func<string, bool> isName)
    {
        const int Sample = 200;
        string Below(int count) =>
            new string('\n', header.Line) + string.Join('\n', lines.Skip(header.Line).Take(count));
        (string line, string sample) = (lines[header.Line - 1], Below(Sample));
        int Numbers(char mark) => DelimitedText.Split(sample, mark).Sum(row => row.Cells.Count(DelimitedText.IsNumber));
        char own = DelimitedText.FindSeparator(sample, _ => false, expectOneColumn: false);
        own = Numbers(own) > Numbers(separator) ? own : separator;
        int width = DelimitedText.Split(sample, own).Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        string[] Names(char mark) => mark == ' '
            ? DelimitedText.SplitHeader(line, width, isName)
            : DelimitedText.Split(line, mark).FirstOrDefault().Cells ?? [];

        // Rows that hold the header's separator may have decimal commas.
        string[]? names = own == separator && Names(own).Length == width ? null : "\t;|, "
            .Where(mark => mark != own && (mark == ' ' ? separator == ' ' : own != ',' || !sample.Contains(mark)))
            .Select(Names)
            .FirstOrDefault(cells => cells.Length == width && cells.Count(isName) >= Names(separator).Count(isName));
        return names is null
            ? null
            : (own, [header with { Cells = names }, .. DelimitedText.Split(Below(lines.Length), own)]);
    }

    /// <summary>
    /// Blanks comment lines and Excel's <c>sep=</c> line. NumPy writes its header as a comment: that stays.
    /// </summary>
    private static string[] WithoutComments(string text, Func<string, bool> isName)
    {
        string[] lines = text.Split('\n');
        int firstPlain = Array.FindIndex(lines, line => line.TrimStart() is [not ('#' or '%'), ..]);
        for (int i = 0; i < lines.Length; i++)
        {
            string line = lines[i].Trim();
            if (line.StartsWith("sep=", StringComparison.OrdinalIgnoreCase))
            {
                lines[i] = "";
            }
            else if (IsComment(line))
            {
                bool isHeader = i == firstPlain - 1 && HasName(line[1..]) && !HasName(lines[firstPlain]);
                lines[i] = isHeader ? line[1..].TrimStart() : "";
            }
        }

        return lines;

        bool HasName(string line) => line.Split(['\t', ';', '|', ',', ' ', '"']).Any(isName);
    }
}
