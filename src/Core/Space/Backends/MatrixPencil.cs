using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative;

/// <summary>
/// A real symmetric stiffness matrix A and mass matrix M in compressed rows on one pattern. Both triangles and the
/// whole diagonal are stored, and columns rise within a row.
/// </summary>
public sealed class MatrixPencil
{
    /// <summary>The problem-file keys that errors in a user's own matrices name.</summary>
    internal const string StiffnessKey = "matrices.stiffness", MassKey = "matrices.mass";

    internal MatrixPencil(
        int[] rowStarts, int[] columns, double[] stiffness, double[] mass, RowLayout layout, int dimension)
    {
        RowStarts = rowStarts;
        Columns = columns;
        Stiffness = stiffness;
        Mass = mass;
        Layout = layout;
        Dimension = dimension;
    }

    /// <summary>The number of rows.</summary>
    public int Rows => RowStarts.Length - 1;

    /// <summary>Where each row starts in the other arrays, followed by their length.</summary>
    public ReadOnlyMemory<int> RowStarts { get; private init; }

    /// <summary>The column of each entry, from 0.</summary>
    public ReadOnlyMemory<int> Columns { get; private init; }

    /// <summary>The entries of A.</summary>
    public ReadOnlyMemory<double> Stiffness { get; private init; }

    /// <summary>The entries of M.</summary>
    public ReadOnlyMemory<double> Mass { get; private init; }

    /// <summary>On several ranks, rows and columns above are local; only distributed back ends meet that.</summary>
    internal RowLayout Layout { get; }

    /// <summary>The dimension of the mesh, a hint for orderings and multigrid; 0 when there is no mesh.</summary>
    internal int Dimension { get; }

    /// <summary>The degree of the elements, a hint for preconditioners.</summary>
    internal int Degree { get; init; } = 1;

    /// <summary>On a graded space, makes the patches of a Schwarz method. That is collective.</summary>
    internal Func<VertexStars>? Stars { get; init; }

    /// <summary>Makes x, y and z of each row's node in turn, in any unit: a hint for orderings.</summary>
    internal Func<float[]>? Points { get; init; }

    internal bool HasPatternOf(MatrixPencil other) => Layout.First == other.Layout.First
        && RowStarts.Span.SequenceEqual(other.RowStarts.Span) && Columns.Span.SequenceEqual(other.Columns.Span)
        && Layout.Ghosts.AsSpan().SequenceEqual(other.Layout.Ghosts);

    internal bool HasEntriesOf(MatrixPencil other) =>
        Stiffness.Span.SequenceEqual(other.Stiffness.Span) && Mass.Span.SequenceEqual(other.Mass.Span);

    /// <summary>The pencil with M in the place of A. It shares the arrays.</summary>
    internal MatrixPencil MassOnly() => new([], [], [], [], Layout, Dimension)
    {
        RowStarts = RowStarts,
        Columns = Columns,
        Stiffness = Mass,
        Mass = Mass,
    };
}
