using System.Text.RegularExpressions;
using FracNative.Foundation;

namespace FracNative.Formats;

/// <summary>Reads Nastran bulk data in small, large or free fields. An element's property is its label.</summary>
internal sealed partial class NastranReader
{
    private const string Convert = "Export the mesh from its program in global coordinates, with plain elements.";

    private readonly Grid grid = new();
    private readonly NumberedMesh mesh = new();
    private readonly List<(int Element, int Property, bool IsDefault)> labels = [];
    private readonly HashSet<int> properties = [];
    private readonly IncludedFiles includes;
    private bool hasEnded;

    private NastranReader(string path) => includes = new(path);

    public static Grid Read(string path)
    {
        var reader = new NastranReader(path);
        var file = new Scanner(Scanner.ReadFile(path));
        reader.ReadCards(file);
        if (!reader.hasEnded)
        {
            throw file.Error($"it seems cut short", "Copy it again or, if it is complete, end it with 'ENDDATA'.");
        }

        // A blank property is the element's own number. Writers that know no properties leave them all blank.
        reader.mesh.AddTo(reader.grid);
        reader.grid.Labels.AddRange(
            from label in reader.labels
            where !label.IsDefault || reader.properties.Contains(label.Property)
            select (label.Element, label.Property));
        return reader.grid;
    }

    /// <summary>The shape of an element's card, and the most nodes that it has.</summary>
    private static (Shape, int) Kind(string name) => name.TrimEnd('_') switch
    {
        "CBAR" or "CBEAM" or "CROD" or "CTUBE" or "CONROD" => (Shape.Line, 2),
        "CBEAM3" => (Shape.Line, 3),
        "CTRIA3" or "CTRIAR" or "CPLSTN3" or "CPLSTS3" or "CTRAX3" => (Shape.Triangle, 3),
        "CTRIA6" or "CPLSTN6" or "CPLSTS6" or "CTRAX6" or "CTRIAX" or "CTRIAX6" => (Shape.Triangle, 6),
        "CQUAD4" or "CQUADR" or "CSHEAR" or "CPLSTN4" or "CPLSTS4" or "CQUADX4" => (Shape.Quadrangle, 4),
        "CQUAD8" or "CPLSTN8" or "CPLSTS8" or "CQUADX8" => (Shape.Quadrangle, 8),
        "CQUAD9" or "CQUAD" or "CQUADX" => (Shape.Quadrangle, 9),
        "CTETRA" => (Shape.Tetrahedron, 10),
        "CPYRAM" or "CPYRA" => (Shape.Pyramid, 13),
        "CPENTA" => (Shape.Prism, 15),
        "CHEXA" => (Shape.Hexahedron, 20),
        _ => default,
    };

    /// <summary>A line's first field and then its eight fields of data, or four in the large format.</summary>
    private static string[] Fields(string line)
    {
        line = line.ToUpperInvariant();
        string[] free = line.Split(line.Contains(',') ? ',' : '\t', StringSplitOptions.TrimEntries);
        if (line.Contains(',') || (free.Length > 1 && !free.Any(field => field.Contains(' '))))
        {
            // The tenth field marks a continuation, unless the data simply go on.
            int count = free[0].Contains('*') ? 5 : 9;
            return free.Length > count && (free[count] is [>= '0' and <= '9', ..]
                || (free.Length > count + 1 && free[count] is not ['+' or '*', ..]))
                ? free
                : [.. free.Concat(Enumerable.Repeat("", count)).Take(count), .. free.Skip(count + 2)];
        }

        line = line.Split('\t').Aggregate((left, right) => left.PadRight((left.Length / 8 + 1) * 8) + right);
        line = line.PadRight(72);
        return [line[..8].Trim(), .. line[8..72].Chunk(line[..8].Contains('*') ? 16 : 8).Select(Trimmed)];

        static string Trimmed(char[] field) => new string(field).Trim();
    }

    /// <summary>A line that ends in a mark may be continued anywhere in the file, by the line that starts so.</summary>
    private static void RequireMark(string card, string line, string? next, Scanner file)
    {
        string end = line.Contains(',') ? line.Split(',').ElementAtOrDefault(9) ?? "" : line.PadRight(80)[72..80];
        if (Kind(card).Item1 != Shape.None && end.Trim().ToUpperInvariant() is ['+' or '*', _, ..] mark
            && (next is null || (next.Length > 1 && next[1..] != mark[1..])))
        {
            throw file.Error(
                $"the line {TextFile.Quote(mark)} does not follow the {card} that it continues", "Move it there.");
        }
    }

    private static string WithoutComment(string line) => line.Split('$')[0].TrimEnd();

    /// <summary>Nastran writes 1.5e-3 as 1.5-3.</summary>
    [GeneratedRegex(@"(?<=[0-9.])[+-]")]
    private static partial Regex BareExponent();

    /// <summary>A name in the first field, which a continuation does not have.</summary>
    [GeneratedRegex(@"^ {0,7}[A-Za-z=]|^\s*(?i:BEGIN|INCLUDE|ENDDATA)")]
    private static partial Regex CardStart();

    /// <summary>Cards that copy others, and cells of a kind that is not known.</summary>
    [GeneratedRegex("^(=|C(TRIA|TRAX|QUAD|PLST|TETRA|PENTA|PYRA|I?HEX|WEDGE))")]
    private static partial Regex Refused();

    /// <summary>Properties, materials, loads, supports, coordinate systems, tables and the solver's settings.</summary>
    [GeneratedRegex("""
        ^( P | MAT | SPC | SUPORT | [ABCQU]SET | OMIT | [DLRST]?LOAD | LSEQ | FORCE | MOMENT | GRAV | RFORCE | ACCEL
         | DAREA | DELAY | DPHASE | TEMP | TIC | Q(BDY|VOL|VECT|HBDY) | CONV | RAD | CORD | TAB | EIG | FREQ | TSTEP
         | NL | NSM | MDLPRM | SET[0-9] | ECHO | DES | DRESP | DCON | DV | DOPT | DTI | DMI | [SE]POINT | SNORM )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WithoutBearing();

    private void ReadCards(Scanner file)
    {
        while (!file.AtEnd && !hasEnded)
        {
            string line = WithoutComment(file.Line()), start = line.TrimStart().ToUpperInvariant();
            if (start.StartsWith("INCLUDE", StringComparison.Ordinal))
            {
                // A name in quotes may go on over several lines.
                string name = line.TrimStart()["INCLUDE".Length..].Trim();
                while (name is ['\'', ..] && name.Count('\'') == 1 && !file.AtEnd)
                {
                    name += file.Line().Trim();
                }

                includes.Read(name.Trim('\'', '"'), file, ReadCards);
            }
            else if (start.StartsWith("BEGIN", StringComparison.Ordinal))
            {
                if (string.Concat(start.Split(' ', '\t')) != "BEGINBULK")
                {
                    throw file.Error($"the section {TextFile.Quote(start)} is not read", Convert);
                }

                // What came before controls the solver.
                if (mesh.Nodes.Count + mesh.Elements.Count == 0)
                {
                    grid.Omissions.Clear();
                }
            }
            else if (start != "")
            {
                ReadCard(Continued(line, file), file);
            }
        }

        static List<string> Continued(string line, Scanner file)
        {
            string[] first = Fields(line);
            List<string> card = [first[0].TrimEnd('*', ' '), .. first[1..]];
            while (!file.AtEnd && WithoutComment(file.PeekLine()) is var next && !CardStart().IsMatch(next))
            {
                file.Line();
                if (next != "")
                {
                    string[] fields = Fields(next);
                    RequireMark(card[0], line, fields[0], file);
                    card.AddRange(fields[1..]);
                    line = next;
                }
            }

            RequireMark(card[0], line, null, file);
            return card;
        }
    }

    private void ReadCard(List<string> card, Scanner file)
    {
        string name = card[0];
        string Field(int index) => index < card.Count ? card[index] : "";
        int Integer(int index) => Field(index) == "" ? 0 : file.Integer(Field(index));
        double Real(int index) => Field(index) == "" ? 0 : file.Number(BareExponent().Replace(Field(index), "e$0"));
        if (name is "GRID" or "GRDSET" && Integer(2) != 0)
        {
            throw file.Error($"points in the coordinate system {Integer(2)} are not read", Convert);
        }

        if (name == "GRID")
        {
            mesh.AddNode(Integer(1), new Point(Real(3), Real(4), Real(5)), file);
        }
        else if (Kind(name) is ( > Shape.None and var shape, int most))
        {
            int[] places =
                name == "CTRIAX6" ? [3, 5, 7, 4, 6, 8] : [.. Enumerable.Range(name == "CONROD" ? 2 : 3, most)];
            int[] nodes =
                Array.ConvertAll(places, place => Integer(place) is not 0 and int n ? n : NumberedMesh.Absent);
            if (name != "CONROD")
            {
                labels.Add((mesh.Elements.Count, Field(2) == "" ? Integer(1) : Integer(2), Field(2) == ""));
                properties.Add(Integer(2));
            }

            mesh.AddElement(Integer(1), shape, most == 9 && nodes[8] == NumberedMesh.Absent ? nodes[..8] : nodes, file);
            if (name.Contains("AX") || name.Contains("DX"))
            {
                grid.Omissions.Add($"the axisymmetry of {name} (only mesh.axisymmetric turns a mesh, about y)");
            }
        }
        else if (Refused().IsMatch(name))
        {
            throw file.Error($"{TextFile.Quote(name)} is not read", Convert);
        }
        else if (name is ['P', ..] && !name.StartsWith("PLOAD", StringComparison.Ordinal)
            && int.TryParse(Field(1), out int property))
        {
            properties.Add(property);
        }
        else if (name.StartsWith("ENDDATA", StringComparison.Ordinal))
        {
            hasEnded = true;
        }
        else if (name != "GRDSET" && !WithoutBearing().IsMatch(name))
        {
            grid.Omissions.Add($"the card {TextFile.Quote(name)}");
        }
    }
}
