using System.Numerics;
using FracNative.Formats;
using FracNative.Foundation;

namespace FracNative.Files;

/// <summary>Reads a value per node, cell or matrix row from a NumPy, Matrix Market or CSV file.</summary>
internal static class InitialValuesFile
{
    /// <param name="field">The column of a table, if the user named one.</param>
    /// <param name="mesh">Null for a problem given by matrices.</param>
    /// <param name="species">Whose values they are, which is the field's name unless the user gave another.</param>
    public static Complex[] Read(string path, string? field, Mesh? mesh, Warn warn, string? species = null)
    {
        if (NodalField.MayBeIn(path))
        {
            throw new InvalidInputException(null, "a field needs a mesh; give a column of numbers instead");
        }

        if (NpyFile.IsNamed(path))
        {
            return field is null
                ? NpyFile.ReadVector(path)
                : throw new InvalidInputException(null, $"{path} is one array and has no fields; remove field");
        }

        if (!MatrixMarketReader.HasBanner(path) && !path.EndsWith(".mtx", StringComparison.OrdinalIgnoreCase))
        {
            return InitialValuesTable.Read(path, field, species ?? "u", mesh, warn);
        }

        return field is null
            ? MatrixMarket.ReadVector(path)
            : throw new InvalidInputException(null, $"{path} is a Matrix Market file and has no fields; remove field");
    }
}
