namespace FracNative.Formats;

/// <summary>Picks the reader for another program's mesh by its extension.</summary>
internal static class GridFile
{
    public static bool IsOne(string path) => ReaderOf(path) is not null;

    public static bool IsXdmf(string path) => Path.GetExtension(path).ToLowerInvariant() is ".xdmf" or ".xmf";

    /// <exception cref="InvalidDataException">The file cannot be read right.</exception>
    public static Grid Read(string path)
    {
        Grid grid = ReaderOf(path)!(path);
        grid.RequirePoints();
        return grid;
    }

    /// <summary>For a format that is known but not read, its name and how to convert it; else null.</summary>
    public static string? HowToConvert(string path)
    {
        string name = Path.GetFileName(path), stem = Path.GetFileNameWithoutExtension(path);
        string meshio = $"Convert it: meshio convert \"{name}\" \"{stem}.vtu\"";
        string extension = Path.GetExtension(name.ToLowerInvariant().Replace(".nii.gz", ".nii"));
        (string Format, string Cure)? known = extension switch
        {
            ".e" or ".exo" or ".ex2" => ("an Exodus file", meshio),
            ".gen" or ".g" or ".exii" => ("an Exodus file", meshio.Replace("convert ", "convert -i exodus ")),
            ".mphtxt" or ".mphbin" => ("a COMSOL mesh", "Export it from COMSOL as a NASTRAN file (.nas)."),
            ".nii" or ".nrrd" or ".nhdr" or ".mha" or ".mhd" or ".tif" or ".tiff" or ".dcm" or ".raw" or ".inr" =>
                ("an image of voxels", "Open it in ParaView, apply Threshold to keep the body, and save that as .vtu."),
            ".xml" => ("perhaps a DOLFIN XML mesh", meshio),
            ".off" => ("an OFF file", meshio),
            ".node" or ".ele" => ("a TetGen file", meshio),
            ".su2" => ("an SU2 mesh", meshio),
            ".vol" => ("a Netgen mesh", meshio),
            ".mdpa" => ("a Kratos mesh", meshio),
            ".ugrid" => ("a UGRID mesh", meshio),
            ".f3grid" => ("a FLAC3D mesh", meshio),
            ".h5m" => ("a MOAB mesh", meshio),
            ".tec" => ("a Tecplot file", meshio),
            ".cgns" => ("a CGNS file", $"Convert it: gmsh \"{name}\" -save -o \"{stem}.msh\""),
            ".vti" or ".vtr" or ".vts" or ".vtm" or ".vtkhdf" => ("another kind of VTK file", VtkCellList.HowToConvert),
            ".pvd" => ("a list of VTK files", "Name one of the .vtu or .pvtu files in it."),
            ".h5" or ".hdf5" => ("an HDF5 file", "Name the .xdmf file that describes it."),
            _ => null,
        };
        return known is var (format, cure) ? $"it is {format}, which is not read. {cure}" : null;
    }

    private static Func<string, Grid>? ReaderOf(string path) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".vtu" or ".vtp" or ".pvtu" or ".pvtp" => VtuReader.Read,
        ".vtk" => LegacyVtkReader.Read,
        ".xdmf" or ".xmf" => file => XdmfReader.Read(file, null),
        ".inp" => AbaqusReader.Read,
        ".mesh" or ".meshb" => MeditReader.Read,
        ".bdf" or ".nas" => NastranReader.Read,
        ".ply" => PlyReader.Read,
        ".obj" => ObjReader.Read,
        ".stl" => StlReader.Read,
        ".unv" => UnvReader.Read,
        _ => null,
    };
}
