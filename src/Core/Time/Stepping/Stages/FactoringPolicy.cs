namespace FracNative.Time;

/// <summary>
/// Decides when the Newton matrix is factored: once slow iterations on a stiff problem have cost as much as that
/// would, and for as long as it covers more time for the same work. Work is counted in iterations, not in seconds, so
/// that a run repeats itself.
/// </summary>
internal sealed class FactoringPolicy
{
    private const int UsualIterations = 8, CostOfFailure = 10, StepsOnTrial = 4;

    // Beyond this cost, the factors would also take more memory than all else.
    private const double MostCost = 150;

    // Up to so many unknowns, factors are no burden to a user who chose an iterative back end.
    private const int FewUnknowns = 5000;

    // The cost of the factorisations of one step; infinite where there are none to be had.
    private readonly double cost = double.PositiveInfinity;

    public FactoringPolicy(SpeciesEquation[] equations)
    {
        if (Array.TrueForAll(equations, each => each.Operator is { Pencil: not null, Dimension: > 0 })
            && equations[0].Operator is var op && op.Space.Communicator.Size == 1
            && (op.IsDirect || op.Dimension * equations.Length <= FewUnknowns))
        {
            // The largest separator of a nested dissection, over all species.
            double separator = equations.Length * Math.Pow(op.Dimension, 1 - 1.0 / Math.Max(1, op.Pencil!.Dimension));
            cost = 3 + separator / 8 is <= MostCost and var own ? own : cost;
        }
    }

    /// <summary>All that later decisions depend on.</summary>
    public double[] State { get; } = new double[6];

    public bool CanFactor => cost <= MostCost;

    public bool Factors { get => State[0] > 0 && CanFactor; set => State[0] = value ? 1 : 0; }

    // Without factors: the work beyond the usual. With them: the steps taken.
    private ref double Tally => ref State[1];

    private ref double Disappointments => ref State[2];

    // The work of the step in hand, and that per unit of time of the last step without factors.
    private ref double Work => ref State[3];

    private ref double PlainRate => ref State[4];

    private ref double LastStep => ref State[5];

    /// <summary>Counts an attempt at the stage equations.</summary>
    public void Count(int iterations, bool converged, bool isStiff, bool hasFactored, double step)
    {
        Work += iterations + (hasFactored ? cost / 2 : 0);
        if (Factors)
        {
            (Factors, Tally) = (isStiff, isStiff ? Tally : 0);
            return;
        }

        double excess = converged ? iterations - UsualIterations : iterations + CostOfFailure;
        Tally = isStiff ? Math.Max(0, Tally + Math.Max(excess, -1)) : 0;
        if (Tally > 2 * cost * Math.Pow(2, Disappointments))
        {
            PlainRate = Math.Max(PlainRate, Work / (LastStep > 0 ? Math.Min(LastStep, step) : step * 1e-6));
            (Factors, Tally) = (true, 0);
        }
    }

    /// <summary>Counts an accepted step.</summary>
    public void Accept(double step)
    {
        if (!Factors)
        {
            PlainRate = Work / step;
        }
        else if (++Tally > StepsOnTrial && Work / step > 2 * PlainRate)
        {
            GiveUp();
        }

        (Work, LastStep) = (0, step);
    }

    public void GiveUp() => (Factors, Tally, Disappointments) = (false, 0, Disappointments + 1);
}
