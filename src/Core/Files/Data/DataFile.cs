using System.Numerics;
using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Reads a value for each node or for each cell of a mesh, from any kind of file.</summary>
internal static class DataFile
{
    /// <param name="field">A mesh file's field or a table's column; for an array, <c>nodes</c> or <c>cells</c>.</param>
    /// <param name="species">Whose values they are, which is the field's name unless the user gave another.</param>
    public static MeshValues Read(string path, string? field, Mesh mesh, Warn warn, string? species = null)
    {
        if (NodalField.MayBeIn(path))
        {
            return FieldFile.Read(path, field ?? species, mesh, warn);
        }

        bool isArray = NpyFile.IsNamed(path);
        bool? onCells = isArray && field is ("nodes" or "cells") ? field == "cells" : null;
        Complex[] values = InitialValuesFile.Read(path, onCells is null ? field : null, mesh, warn, species);
        double[] reals = Array.ConvertAll(values, value => value.Imaginary == 0 ? value.Real
            : throw new InvalidInputException(null, species is null
                ? $"{path} is complex, but on a mesh every value must be a finite real number"
                : "a species needs real values, but these are complex"));
        return MeshValues.Fitting(
            mesh, reals, onCells, $"{path} ", isArray ? "add field = \"nodes\" or field = \"cells\"" : null);
    }
}
