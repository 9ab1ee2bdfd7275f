using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The space that the ranks' spaces are parts of, numbered as one process would. A rank that asks for it, or for a
/// function of it, makes the whole mesh.
/// </summary>
internal sealed class WholeSpace(FunctionSpace part)
{
    private long[]? numbers;

    public Mesh Mesh => field ??= part.Mesh.Part is null
        ? part.Mesh
        : part.Source.PartFor(Communicator.Single, part.CurveDegree, CancellationToken.None);

    public FunctionSpace Space => field ??= part.Mesh.Part is null ? part
        : part.Degrees is { } degrees ? new(Mesh, degrees)
        : new(Mesh, part.Degree);

    /// <summary>Collective: the whole function on every rank, from the values on each part.</summary>
    public FiniteElementFunction Gather(double[] values)
    {
        if (part.Mesh.Part is null)
        {
            return new(part, values);
        }

        numbers ??= GlobalDofs.Of(part);
        double[] whole = new double[Space.Dofs.Count];
        Array.ForEach(part.Sharing.Owned(_ => true), dof => whole[numbers[dof]] = values[dof]);
        part.Ranks.Sum(whole);
        return new(Space, whole);
    }
}
