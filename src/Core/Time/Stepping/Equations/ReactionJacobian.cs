using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>The derivatives of the sources by the species at one time, lumped at the dofs.</summary>
internal sealed class ReactionJacobian(SpeciesEquation[] equations)
{
    // For each species, the others with which it forms a loop of two.
    private readonly int[][] partners =
    [
        .. equations.Select((each, a) => Enumerable.Range(0, equations.Length)
            .Where(b => b != a && each.Reactions.Uses(a, b) && each.Reactions.Uses(b, a)).ToArray()),
    ];

    // Over all ranks: for each entry its greatest value and that of its negative, and each species' fastest growth.
    private double[]? extremes;

    /// <summary>∂fₐ/∂u_b at [a][b]; null where it is zero. Call <see cref="Forget"/> after a change.</summary>
    public double[]?[][] Entries { get; } =
    [
        .. equations.Select((equation, a) => equations
            .Select((_, b) => equation.Reactions.Uses(a, b) ? new double[equation.Rows] : null).ToArray()),
    ];

    /// <summary>The largest rate of the reactions, measured so that it does not depend on the species' units.</summary>
    public double FastestRate => Enumerable.Range(0, Entries.Length).Max(a => Largest(a, a) + Coupling(a));

    private double[] Extremes => extremes ??= Measure();

    public void Forget() => extremes = null;

    /// <summary>The range of an entry over the dofs.</summary>
    public Interval Range(int a, int b) =>
        new(-Extremes[2 * (a * Entries.Length + b) + 1], Extremes[2 * (a * Entries.Length + b)]);

    /// <summary>The least and the greatest rate at which a species' source damps it.</summary>
    public (double Least, double Greatest) Damping(int a) =>
        (Math.Max(0, -Range(a, a).High), Math.Max(0, -Range(a, a).Low));

    public double Largest(int a, int b) => Entries[a][b] is null ? 0 : Range(a, b).Magnitude;

    /// <summary>The rate of a species' exchange with those that act back on it.</summary>
    public double Coupling(int a) => partners[a].Sum(b => Math.Sqrt(Largest(a, b) * Largest(b, a)));

    /// <summary>How fast a disturbance of a species could grow at a dof: alone, or by feedback with another.</summary>
    public double Growth(int a, int row)
    {
        double own = At(a, a, row), growth = own;
        foreach (int b in partners[a])
        {
            if (At(a, b, row) * At(b, a, row) is > 0 and double feedback)
            {
                // The larger eigenvalue of the pair's 2 × 2 block. An exchange has 0, which rounding must not lift.
                double half = (own - At(b, b, row)) / 2, root = Math.Sqrt(half * half + feedback);
                growth = Math.Max(growth, own - half + (1 - 1e-6) * root);
            }
        }

        return growth;
    }

    public double FastestGrowth(int a) => Extremes[2 * Entries.Length * Entries.Length + a];

    public double At(int a, int b, int row) =>
        Entries[a][b] is { } entries && row < entries.Length && row < equations[b].Rows ? entries[row] : 0;

    private double[] Measure()
    {
        int n = Entries.Length;
        double[] found = new double[2 * n * n + n];
        for (int pair = 0; pair < n * n; pair++)
        {
            if (Entries[pair / n][pair % n] is { } entries)
            {
                (double least, double greatest) = (double.MaxValue, double.MinValue);
                foreach (double entry in entries)
                {
                    (least, greatest) = (double.MinNative(least, entry), double.MaxNative(greatest, entry));
                }

                (found[2 * pair], found[2 * pair + 1]) = (greatest, -least);
            }
        }

        for (int a = 0; a < n; a++)
        {
            double fastest = Math.Max(0, found[2 * (a * n + a)]);
            for (int row = 0; partners[a].Length > 0 && row < equations[a].Rows; row++)
            {
                fastest = double.MaxNative(fastest, Growth(a, row));
            }

            found[2 * n * n + a] = fastest;
        }

        equations[0].Space.Communicator.Max(found);
        return Array.ConvertAll(found, value => value == double.MinValue ? 0 : value);
    }
}
