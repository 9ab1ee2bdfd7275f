using System.Globalization;

namespace FracNative.Cli.Display;

/// <summary>Aligned columns of plain text, the same on a terminal and in a log.</summary>
internal sealed class TextTable(int rowCount)
{
    private readonly List<(string Header, Func<int, string> Cell, bool AlignLeft)> columns = [];

    /// <summary>A longer table shows this many rows, evenly spread from its first to its last.</summary>
    public int MostRows { get; init; } = int.MaxValue;

    public void Add(string header, Func<int, string> cell, bool alignLeft = false) =>
        columns.Add((header.Any(char.IsControl) ? Input.TextFile.Quote(header) : header, cell, alignLeft));

    public void Add(string header, Func<int, double> cell, string format = "g6") =>
        Add(header, row => cell(row).ToString(format, CultureInfo.InvariantCulture));

    public void Print(TextWriter output)
    {
        int shown = Math.Min(rowCount, MostRows);
        var lines = new List<string[]> { columns.ConvertAll(column => column.Header).ToArray() };
        for (int i = 0; i < shown; i++)
        {
            int row = i == 0 ? 0 : (int)((long)i * (rowCount - 1) / (shown - 1));
            lines.Add([.. columns.Select(column => column.Cell(row))]);
        }

        int[] widths = [.. columns.Select((_, column) => lines.Max(line => line[column].Length))];
        foreach (string[] line in lines)
        {
            output.WriteLine(string.Join("  ", line.Select(Pad)).TrimEnd());
        }

        if (shown < rowCount)
        {
            output.WriteLine($"({shown} of {rowCount} rows)");
        }

        string Pad(string cell, int i) => columns[i].AlignLeft ? cell.PadRight(widths[i]) : cell.PadLeft(widths[i]);
    }
}
