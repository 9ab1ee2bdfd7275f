using System.Globalization;
using System.Text.RegularExpressions;

namespace FracNative.Formats;

/// <summary>The types of element in Abaqus and CalculiX, and how they number their faces.</summary>
internal static partial class AbaqusElements
{
    /// <summary>
    /// The shape, its number of nodes and whether it is a shell. Springs, masses and the like have no shape; null if
    /// unknown.
    /// </summary>
    public static (Shape Shape, int Nodes, bool IsShell)? Of(string type)
    {
        Match match = Types().Match(type.ToUpperInvariant());
        int Nodes(string family) =>
            match.Groups[family].Success ? int.Parse(match.Groups[family].Value, CultureInfo.InvariantCulture) : 0;
        (int solid, int plane, int line) = (Nodes("solid"), Nodes("plane"), Nodes("line"));
        (Shape, int)? kind = (solid, plane, line) switch
        {
            (4 or 10, _, _) => (Shape.Tetrahedron, solid),
            (5 or 13 or 14, _, _) => (Shape.Pyramid, solid),
            (6 or 15 or 18, _, _) => (Shape.Prism, solid),
            (8 or 20 or 27, _, _) => (Shape.Hexahedron, solid),
            (_, 3 or 6, _) => (Shape.Triangle, plane),
            (_, 4 or 8 or 9, _) => (Shape.Quadrangle, plane),
            (_, _, 2 or 3) => (Shape.Line, line),
            _ when match.Groups["beam"].Success => (Shape.Line, Nodes("beam") == 2 ? 3 : 2),
            _ => match.Groups["lumped"].Success ? (Shape.None, 0) : null,
        };
        return kind is var (shape, nodes) ? (shape, nodes, match.Groups["shell"].Success) : null;
    }

    /// <summary>
    /// The corners of the face or edge with a label: none for the element's own side, and null if there is no such
    /// face. Abaqus calls a shell's edges E1, E2, …, and CalculiX calls its two sides S1 and S2 and its edges S3, ….
    /// </summary>
    public static int[]? Face(Shape shape, string label, bool isShell) => label switch
    {
        "SPOS" or "SNEG" or "SP" or "SN" => shape < Shape.Tetrahedron ? [] : null,
        "S1" or "S2" when isShell => [],
        "END1" or "END2" => shape == Shape.Line ? [label[^1] - '1'] : null,
        ['S' or 'E', var digit] when shape != Shape.Line =>
            Shapes.Sides(shape).ElementAtOrDefault(digit - (isShell && label[0] == 'S' ? '3' : '1')),
        _ => null,
    };

    [GeneratedRegex("""
        ^( (C3D|DC3D|DCC3D|AC3D|EC3D|Q3D|F3D|SC|CSS)(?<solid>[0-9]{1,2})
         | (CPS|CPEG?|CG?AX|DCC?2D|DCC?AX|AC2D|ACAX|C2D|R3D|(?<shell>STRI|D?S|(SF)?M3D))(?<plane>[3-9])
         | (T[23]D|DCC?1D|R2D|RB[23]D)(?<line>[23])
         | (B|PIPE)[23](?<beam>[123])
         | (?<lumped>SPRING|DASHPOT|MASS|ROTARYI|CONN|HEATCAP|DCOUP|GAP) )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Types();
}
