using FracNative.FiniteElements;

namespace FracNative.Cli.Plots;

/// <summary>
/// The picture of a linear problem: curves at several times on a straight line, else a map at the last time.
/// </summary>
internal sealed class FieldPicture(Frame[] frames)
{
    /// <summary>Collective: it forms the fields that the picture shows.</summary>
    public FieldPicture(Solution solution)
        : this(Frame.Of(solution, View.IsStraightLine(solution) ? Frame.MostCurves : 1))
    {
    }

    public byte[] ToPng()
    {
        FunctionSpace space = frames[^1].Function.Space;
        if (View.IsStraightLine(space.Mesh))
        {
            return new LineProfile(space).Curves("Solution", "u", frames).ToPng();
        }

        var scene = Scene.Of(frames[^1].Function);
        return ColourMap.ToPng(scene.Draw(scene.Bounds), scene.View, $"u at {frames[^1].Label}{scene.Place}");
    }
}
