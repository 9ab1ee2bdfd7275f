using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// All the eigenpairs of A x = λ M x, with VᵀMV = I. V is a Kronecker product of one to three matrices. In a layered
/// box, each line along the layered axis then has a matrix of its own.
/// </summary>
/// <param name="values">The eigenvalues, in any order, and exactly 0 in the null space.</param>
/// <param name="factors">Those of V; the identity on a layered axis.</param>
/// <param name="rounding">The relative error that a function of the eigenvalues takes from them.</param>
internal sealed class Eigenbasis(double[] values, DenseMatrix[] factors, double rounding)
{
    private readonly DenseMatrix[] transposes = Array.ConvertAll(factors, factor => factor.Transposed());

    public double[] Values => values;

    public double Rounding => rounding;

    /// <summary>The eigenvectors on each line along a layered axis, and the step between a line's entries.</summary>
    public (DenseMatrix[] Vectors, int Step)? Lines { get; init; }

    /// <summary>modes = Vᵀ loads.</summary>
    public void ToModes(Block loads, Block modes, Workers workers)
    {
        Kronecker.Apply(transposes, loads, modes, workers);
        AlongLines(modes, transposed: true, workers);
    }

    /// <summary>x = V modes. The modes may be overwritten.</summary>
    public void ToNodes(Block modes, Block x, Workers workers)
    {
        AlongLines(modes, transposed: false, workers);
        Kronecker.Apply(factors, modes, x, workers);
    }

    /// <summary>Where a line of a tensor starts, if its so many entries lie a step apart.</summary>
    public static int LineStart(int line, int length, int step) => line / step * step * length + line % step;

    private void AlongLines(Block block, bool transposed, Workers workers)
    {
        const int LinesOfJob = 64;
        if (Lines is not var (vectors, step))
        {
            return;
        }

        int length = vectors[0].Rows, lines = block.Count * vectors.Length;
        workers.For((lines + LinesOfJob - 1) / LinesOfJob, job =>
        {
            (double[] given, double[] found) = (new double[length], new double[length]);
            for (int line = job * LinesOfJob; line < Math.Min(lines, (job + 1) * LinesOfJob); line++)
            {
                Span<double> entries = block.Span[LineStart(line, length, step)..];
                DenseMatrix matrix = vectors[line % vectors.Length];
                for (int i = 0; i < length; i++)
                {
                    (given[i], found[i]) = (entries[i * step], 0);
                }

                for (int j = 0; j < length; j++)
                {
                    if (transposed)
                    {
                        found[j] = Vectors.Dot(matrix.Column(j), given);
                    }
                    else
                    {
                        Vectors.AddScaled(found, given[j], matrix.Column(j));
                    }
                }

                for (int i = 0; i < length; i++)
                {
                    entries[i * step] = found[i];
                }
            }
        });
    }
}
