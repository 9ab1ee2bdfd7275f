using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;
using FracNative.Time;
using static System.FormattableString;

namespace FracNative.Studies;

/// <summary>Tensor-product spaces on a box whose coefficients separate, in which the operator is diagonal.</summary>
internal sealed class BoxSequence : ISpaceSequence
{
    private const string Cure = "Ask for less accuracy.";

    // The share of the accuracy that data may leave unseen, and that of the target which a forecast aims at.
    private const double DataShare = 0.1, Aim = 0.7;

    // The share that is added for the quadrature of data, whose error both spaces may have alike.
    private const double QuadratureShare = 1e-4;

    // A forecast for a greater fall of the error would waste unknowns.
    private const double LargestGain = 40, LargestGainOfWaves = 10;

    // The vectors that a round holds, in those of the reference; and so many more for moving data, and for steps.
    private const int Vectors = 24, MovingTerms = 200, VectorsOfSteps = 300;

    private const int SmallSpace = 30_000;

    private readonly Problem problem;
    private readonly SolverOptions options;
    private readonly BoxShape box;
    private readonly BoxParts parts;
    private readonly Point[] points;
    private readonly int? layered;
    private readonly bool moves, hasWaves;
    private AxisCell[][] cells;
    private (TensorSpace Space, BoxComparison Comparison)? round;
    private BoxRefinement? refinement;
    private double lastDistance = double.PositiveInfinity, forecast = double.PositiveInfinity;

    /// <exception cref="NotSeparableException">The coefficients or the data do not suit it.</exception>
    public BoxSequence(RoundSolver solver, BoxShape box)
    {
        (problem, options, this.box, parts) = (solver.Problem, solver.Options, box, new BoxParts(solver.Problem, box));
        (IReadOnlyList<Orders> cases, double delay, Workers workers) = (solver.Cases, solver.Delay, solver.Workers);
        points = ProbeComparison.PointsOf(problem);
        double accuracy = options.Accuracy!.Value;
        List<BoxField> data = BoxField.Of(problem, box, parts, DataShare * accuracy);
        hasWaves = !problem.Steady && cases.Any(orders => orders.HasWaves);
        Start = new(0, data.Count > 0 ? QuadratureShare * accuracy : 0, "");
        Target = AccuracyLoop.TargetFor(accuracy, cases, Start.Total);
        moves = data.Exists(datum => datum.Field.DependsOnTime
            && (datum.Field is not FormulaField formula || MovingFeatures.Travels(formula.Root)));

        // A mesh may be fine where the user knows that code has a narrow feature.
        bool hasCode = data.Exists(datum => datum.Field is not FormulaField);
        if (problem.InitialValues is not null || problem.InitialRateValues is not null || DataField.AnyOnMesh(problem)
            || (hasCode && box.Mesh.Recipe is not BoxMesher { Cells: <= 64 }))
        {
            throw new NotSeparableException("the data belongs to the mesh");
        }

        var features = new BoxFeatures(box, data, problem.Times);
        var start = new List<AxisCell>[box.Dimension];
        for (int axis = 0; axis < start.Length; axis++)
        {
            start[axis] = features.Cells(axis).ConvertAll(cell =>
                cell.IsRough ? cell : cell with { Degree = Math.Max(problem.Degree, cell.Degree + 1) });
        }

        if (data.Count > 0)
        {
            BoxResolution.Refine(box, start, data, problem, DataShare * accuracy, workers);
        }

        cells = Array.ConvertAll(start, axis => axis.ToArray());
        RequireRoom(cells, layered: null);
        var coefficients = new SeparatedCoefficients(parts, new TensorSpace(box, cells), workers);
        layered = coefficients.IsLayered ? coefficients.Main : null;
        for (int axis = 0; axis < cells.Length && (data.Count > 0 || box.Bricks.Count > 1); axis++)
        {
            // A thick cell of a material that takes up much would hold the interface at 0, in both spaces alike.
            double depth = cases.Min(orders => coefficients.PenetrationDepth(axis, FastestMode(orders, delay)));
            double least = Math.Pow(accuracy, 1.5) * box.Length(axis);
            Grade(start[axis], axis, plane => Math.Max(
                least,
                box.IsPeriodic(axis) || (plane != cells[axis][0].From && plane != cells[axis][^1].To)
                    ? 10 * depth
                    : DetailOn(axis, plane, data)));
        }

        cells = Array.ConvertAll(start, axis => axis.ToArray());
    }

    /// <summary>How many species are stepped in time, each of which holds its stages and its history.</summary>
    public int SteppedSpecies { get; init; }

    public StartError Start { get; }

    public double Target { get; }

    public SpacePair Next(int round)
    {
        (this.round, refinement) = (null, null);
        AxisCell[][] richer = Array.ConvertAll(cells, BoxComparison.Richer);
        double bytes = RequireRoom(richer, layered);
        (var own, var reference) = (new TensorSpace(box, cells), new TensorSpace(box, richer));
        RoundCost.Announce(options, round, [Describe(cells), Describe(richer)], bytes);
        this.round = (own, new BoxComparison(own, reference, points));
        return new(own, reference, this.round.Value.Comparison);
    }

    public (double Safety, Point Place) Trace(double distance)
    {
        refinement = new BoxRefinement(round!.Value.Space, round.Value.Comparison);
        return (refinement.Safety, refinement.Place);
    }

    public string? Advance(double distance, double share, double[] excesses)
    {
        // Some of a point's error comes from afar, and a small space can afford to allow for that.
        double worst = excesses.DefaultIfEmpty().Max();
        share = worst > 1 && round!.Value.Space.Count < SmallSpace ? Math.Min(share, Math.Pow(worst, -0.3)) : share;
        bool isLocal = share >= 1;

        // A wave makes its error along its path, and not where the error shows. If that is not cured, the path is next.
        bool travels = hasWaves && !isLocal && distance > 3 * forecast;
        double rounds = Math.Ceiling(-Math.Log(Aim * share, hasWaves ? LargestGainOfWaves : LargestGain));
        share = isLocal ? 1 : Math.Pow(Aim * share, 1 / rounds);
        AxisCell[][]? next = refinement!.Refined(
            travels ? 0.7 : share,
            !travels && !isLocal && distance > 0.7 * lastDistance,
            [.. points.Zip(excesses, (point, excess) => (point, Aim / Math.Min(excess, LargestGain)))
                .Where((_, i) => excesses[i] > 1)]);
        next = travels ? Array.ConvertAll(next ?? cells, BoxRefinement.Denser) : next;
        forecast = share * distance;
        (cells, lastDistance) = (next ?? cells, isLocal ? double.PositiveInfinity : distance);
        return next is null ? "Rounding allows no cells thin enough for the boundary layers." : null;
    }

    // The eigenvalue of the modes that have just relaxed at the first output.
    private double FastestMode(Orders orders, double delay)
    {
        double rate = problem.Steady || double.IsInfinity(delay) ? 0 : 1 / orders.Kernel.ResponseScale(delay);
        return Math.Min(Math.Pow((orders.Decay + rate) / orders.Scale, 1 / orders.Beta), 1e60);
    }

    // Data that is narrow on a wall reaches about as far into the body.
    private double DetailOn(int axis, double plane, List<BoxField> data) => data
        .Where(datum => datum.Brick.Min.Along(axis) == plane && datum.Brick.Max.Along(axis) == plane)
        .SelectMany(datum => cells.Where((_, a) => ((datum.Axes & TensorGrid.AxesOf(datum.Field)) >> a & 1) == 1))
        .Select(along => (Least: along.Min(cell => cell.Width), All: along[^1].To - along[0].From))
        .Where(width => width.Least < 0.05 * width.All)
        .Select(width => 0.25 * width.Least)
        .Append(double.PositiveInfinity)
        .Min();

    // Adds layers at each rough end, down to the width for that place.
    private void Grade(List<AxisCell> own, int axis, Func<double, double> width)
    {
        for (int i = 0; i < own.Count; i++)
        {
            AxisCell cell = own[i];
            if (cell.IsRough && cell.Width > 5 * BoxRefinement.Thinnest * box.Scale(axis)
                && cell.Width > 1.5 * width(cell.RoughFrom ? cell.From : cell.To))
            {
                own.InsertRange(
                    i + 1, (cell with { Degree = Math.Max(cell.Degree, 4) }).Split(BoxRefinement.LayerRatio));
                own.RemoveAt(i--);
            }
        }
    }

    private double Unknowns(AxisCell[][] axes, int axis)
    {
        int count = box.IsPeriodic(axis) ? 0 : 1;
        Array.ForEach(axes[axis], cell => count += cell.Degree);
        return count - (parts.IsHeld(2 * axis) ? 1 : 0) - (parts.IsHeld(2 * axis + 1) ? 1 : 0);
    }

    private double Unknowns(AxisCell[][] axes) =>
        Unknowns(axes, 0) * (axes.Length > 1 ? Unknowns(axes, 1) : 1) * (axes.Length > 2 ? Unknowns(axes, 2) : 1);

    private string Describe(AxisCell[][] axes)
    {
        int degree = 0;
        Array.ForEach(axes, axis => Array.ForEach(axis, cell => degree = Math.Max(degree, cell.Degree)));
        return Invariant($"degree {degree} with {Unknowns(axes)} unknowns");
    }

    // Returns the bytes of a round. An eigenproblem of size n takes about 2n³ nanoseconds.
    private double RequireRoom(AxisCell[][] axes, int? layered)
    {
        int vectors = Vectors + (moves ? MovingTerms : 0) + SteppedSpecies * VectorsOfSteps;
        double all = Unknowns(axes), bytes = sizeof(double) * all * vectors, work = 0;
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double size = Unknowns(axes, axis), lines = axis == layered ? all / size : 1;
            (bytes, work) = (bytes + sizeof(double) * (lines + 30) * size * size, work + lines * size * size * size);
        }

        // Beyond these, the sparse form is the faster; in a solid, neither is of use.
        return work < (axes.Length == 1 && !hasWaves ? 4e8 : axes.Length < 3 ? 3e9 : 6e10) && all < 2e8
            ? bytes
            : throw new SolverException($"The diagonal form of {Describe(axes)} would take too long. {Cure}");
    }
}
