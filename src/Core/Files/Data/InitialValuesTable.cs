using System.Numerics;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>A table of initial values, whose rows go by position, by index or else by their order.</summary>
internal sealed class InitialValuesTable
{
    private static readonly string[] RowLabels =
        ["index", "id", "node", "nodeid", "nodenumber", "nodelabel", "pointid", "vtkoriginalpointids"];

    private readonly string path;
    private readonly CsvTable table;
    private readonly CoordinateColumns coordinates;
    private readonly int real;
    private readonly int imaginary = -1;

    private InitialValuesTable(string path, string? field, string usual, Warn warn)
    {
        this.path = path;
        string name = field ?? usual;
        bool IsKnown(string text) => text.ToLowerInvariant() is "index" or "re" or "im"
            || CsvTable.Spellings(name).Contains(text, StringComparer.OrdinalIgnoreCase)
            || IsCalled(text, name, StringComparison.OrdinalIgnoreCase) || CoordinateColumns.IsHeading(text);
        table = CsvTable.Read(path, IsKnown, warn, expectOneColumn: true);
        if (table.RowCount == 0)
        {
            throw new InvalidInputException(null, $"{path} holds no numbers");
        }

        if (table.Header.Count == 0 && table.Separator == DelimitedText.None
            && Enumerable.Range(0, table.RowCount).All(row => table.Text(row, 0).Contains(',')))
        {
            warn(
                "decimal_commas",
                $"{path} was read as one column with decimal commas; if it has two columns, give them a header");
        }

        (string re, string im) = field is null ? ("re", "im") : ($"re({field})", $"im({field})");
        (real, imaginary) = table.IndexOf(re) >= 0 && table.IndexOf(im) >= 0
            ? (table.IndexOf(re), table.IndexOf(im))
            : (Named(name) ?? (field is null ? -1 : table.Require(field)), -1);
        coordinates = new CoordinateColumns(table, table.ColumnCount == 1 ? 0 : real);
        real = real >= 0 ? real : OnlyColumn();
    }

    /// <param name="field">The column, if the user named one.</param>
    /// <param name="usual">The column to prefer, if the user named none.</param>
    /// <param name="mesh">Null for a problem given by matrices.</param>
    public static Complex[] Read(string path, string? field, string usual, Mesh? mesh, Warn warn)
    {
        var file = new InitialValuesTable(path, field, usual, warn);
        if (mesh is null || !file.coordinates.Locate(mesh))
        {
            return Array.ConvertAll(file.RowsInOrder(mesh is not null, warn), file.Value);
        }

        Complex[] values = [.. Enumerable.Range(0, file.table.RowCount).Select(file.Value)];
        if (Array.FindIndex(values, value => value.Imaginary != 0) is >= 0 and int row)
        {
            throw file.table.Error(row, file.imaginary, "values on a mesh are real; solve for each part in turn");
        }

        double[] points = file.coordinates.Points(mesh, path, warn), reals = [.. values.Select(value => value.Real)];
        Mesh[] levels = MeshValues.Levels(mesh);
        Mesh? ofNodes = Array.Find(levels, level => level.NodeCount == reals.Length);
        double[]? ofCells = ofNodes is null && Array.Find(levels, level => level.CellCount == reals.Length) is { } own
            ? CellMatcher.ByPoints(own, points, reals)
            : null;
        return Array.ConvertAll(
            ofCells ?? NodeMatcher.Match(ofNodes ?? mesh, points, reals, path, warn), value => (Complex)value);
    }

    // A unit may follow the name, and after that COMSOL's "@ t=0.1".
    private static bool IsCalled(string text, string name, StringComparison comparison) =>
        Heading.Readings(text.Split('@')[0].Trim()).Any(heading => heading.Name.Equals(name, comparison)
            && heading is { Statistic: Statistic.None, Replicate: null }
            && (heading.Number is null || text.Contains("(1)", StringComparison.Ordinal)));

    private Complex Value(int row) => new(table.Number(row, real), imaginary < 0 ? 0 : table.Number(row, imaginary));

    private int? Named(string name)
    {
        if (table.IndexOf(name) is >= 0 and int exact)
        {
            return exact;
        }

        int[] found = [.. Enumerable.Range(0, table.Header.Count)
            .Where(column => IsCalled(table.Header[column], name, StringComparison.Ordinal))];
        return found.Length > 1
            ? throw new InvalidInputException(null, $"{path}: columns {table.Label(found[0])} and "
                + $"{table.Label(found[1])} both hold '{name}'; choose one with field = \"its whole heading\"")
            : found is [int only] ? only : null;
    }

    private int OnlyColumn()
    {
        if (table.ColumnCount == 1)
        {
            return table.IndexOf("index") < 0
                ? 0
                : throw new InvalidInputException(null, $"{path} has only the column index; add the values beside it");
        }

        int[] others = [.. Enumerable.Range(0, table.ColumnCount).Except([table.IndexOf("index")])];
        int[] unplaced = [.. others.Except(coordinates.Columns)];
        int[] unlabelled = [.. unplaced.Where(column => table.Header.Count == 0
            || !(table.IsFiller(column) || RowLabels.Contains(Heading.Key(table.Header[column]))))];
        return unlabelled is [int only] ? only
            : others is [int beside] && table.Header[beside].ToLowerInvariant() is not ("x" or "y" or "z") ? beside
            : throw new InvalidInputException(null, $"{path} has {table.ColumnCount} columns; keep one, choose one "
                + "with field = \"its header\", or head two columns re and im for complex values");
    }

    private int[] RowsInOrder(bool hasMesh, Warn warn)
    {
        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        int index = table.IndexOf("index");
        if (index >= 0)
        {
            double[] indices = Array.ConvertAll(rows, row => table.Number(row, index));
            Array.Sort(indices, rows);
            int gap = Enumerable.Range(1, rows.Length - 1).FirstOrDefault(i => indices[i] != indices[i - 1] + 1);
            if (gap > 0)
            {
                throw table.Error(rows[gap], index, "the indices must be consecutive, each given once");
            }
        }

        const int MostNamed = 4;
        string[] unused = [.. Enumerable.Range(0, table.ColumnCount).Except([real, imaginary, index])
            .Where(column => !table.IsFiller(column)).Take(MostNamed + 1).Select(table.Label)];
        if (unused.Length > 0 && (index < 0 || hasMesh))
        {
            warn(
                "rows_in_file_order",
                $"{path}: the rows were taken in {(index < 0 ? "file order" : "the order of index")}, without regard "
                + $"to {string.Join(", ", unused.Take(MostNamed))}{(unused.Length > MostNamed ? " and more" : "")}; "
                + (hasMesh ? "to match them to nodes, head the coordinates x, y, z" : "a column index sorts them"));
        }

        return rows;
    }
}
