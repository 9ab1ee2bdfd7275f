using System.Globalization;
using System.Text;

namespace FracNative.Tests.Meshes;

/// <summary>Small MSH files, and loading them from a scratch folder.</summary>
internal static class MshText
{
    /// <summary>The unit square's corners and its centre.</summary>
    public const string SquareNodes = "1 0 0 0; 2 1 0 0; 3 1 1 0; 4 0 1 0; 5 0.5 0.5 0";

    public const string SquareCells = "2 0 1 2 5; 2 0 2 3 5; 2 0 3 4 5; 2 0 4 1 5";

    /// <summary>Two triangles in the group "plate", and one edge in both "left" and "inlet".</summary>
    public const string Version4 = """
        $MeshFormat
        4.1 0 8
        $EndMeshFormat
        $PhysicalNames
        3
        1 1 "left"
        1 2 "inlet"
        2 1 "plate"
        $EndPhysicalNames
        $Entities
        0 1 1 0
        1 0 0 0 0 1 0 2 1 2 0
        1 0 0 0 1 1 0 1 1 0
        $EndEntities
        $Nodes
        1 4 1 4
        2 1 0 4
        1
        2
        3
        4
        0 0 0
        1 0 0
        1 1 0
        0 1 0
        $EndNodes
        $Elements
        2 3 1 3
        1 1 1 1
        1 4 1
        2 1 2 2
        2 1 2 3
        3 1 3 4
        $EndElements

        """;

    public static string Square => Version2(SquareNodes, SquareCells);

    /// <summary>
    /// Rows are parted by semicolons: "tag x y z", "type group nodes…" and "dimension tag name". Every element is put
    /// in the entity 1, as converters often do.
    /// </summary>
    public static string Version2(string nodes, string elements, string names = "")
    {
        string[] numbered =
        [
            .. Rows(elements).Select(row => row.Split(' ', 3)).Select((e, i) => $"{i + 1} {e[0]} 2 {e[1]} 1 {e[2]}"),
        ];
        string[] quoted = [.. Rows(names).Select(row => row.Split(' ', 3)).Select(n => $"{n[0]} {n[1]} \"{n[2]}\"")];
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
            + Section("PhysicalNames", quoted) + Section("Nodes", Rows(nodes)) + Section("Elements", numbered);
    }

    public static Mesh Load(string text, string name = "mesh.msh", double? size = null) =>
        Load(Encoding.UTF8.GetBytes(text), name, size);

    public static Mesh Load(byte[] bytes, string name = "mesh.msh", double? size = null)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder.PathOf(name), bytes);
        return Mesh.Load(folder.PathOf(name), size);
    }

    /// <summary>What Gmsh saves for a script that meshes itself.</summary>
    public static byte[] SavedByGmsh(
        string script, string name = "saved.msh", double version = 4.1, bool binary = false)
    {
        using var folder = new ScratchFolder();
        string options = string.Create(
            CultureInfo.InvariantCulture, $"Mesh.MshFileVersion = {version}; Mesh.Binary = {(binary ? 1 : 0)};");
        Mesh.Load(folder.Write("make.geo", $"{script}\n{options}\nSave \"{name}\";\n"), allowCommands: true);
        return File.ReadAllBytes(folder.PathOf(name));
    }

    private static string[] Rows(string rows) =>
        rows.Split(';', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    private static string Section(string name, string[] rows) =>
        rows.Length == 0 ? "" : $"${name}\n{rows.Length}\n{string.Join('\n', rows)}\n$End{name}\n";
}
