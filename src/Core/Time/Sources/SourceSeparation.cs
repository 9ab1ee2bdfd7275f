using FracNative.Discretisation;
using FracNative.Foundation;

namespace FracNative.Time;

/// <summary>Writes data that varies in time as b(t) ≈ Σ gᵢ(t)·bᵢ, with few terms and a bound of the error.</summary>
internal static class SourceSeparation
{
    /// <summary>Splits the formulas symbolically where they separate, and compresses the rest. Collective.</summary>
    /// <param name="pieces">The contributions to b(t), in the same order on all ranks.</param>
    /// <param name="weights">This rank's part of the w in ‖b‖² = Σ wᵢ·bᵢ².</param>
    /// <param name="times">The rising output times. The last is positive.</param>
    /// <param name="accuracy">The error wanted, relative to the size that b has had up to the next output time.</param>
    /// <param name="mayGiveUp">Whether it may throw <see cref="MovingDataException"/>.</param>
    public static SeparatedData Separate(
        IReadOnlyList<DataPiece> pieces, double[] weights, double[] times, double accuracy, Communicator communicator,
        CancellationToken cancellation, bool mayGiveUp = false)
    {
        var space = new WeightedSpace(weights, communicator);
        (List<Group> groups, List<DataPiece> rest) = GroupByTimeFactor(pieces, times[^1]);

        // Profiles.Total may double the error bound, and truncating the series needs a margin.
        double share = accuracy / (rest.Count > 0 && groups.Count > 0 ? 5 : 2.5);
        foreach (Group group in groups)
        {
            group.Fit(times, share, cancellation);
            group.Assemble(space, cancellation);
        }

        groups.RemoveAll(group => group.Norm == 0);
        if (rest.Count == 0 && groups is [] or [{ Factor: null }])
        {
            return ConstantInTime(groups.Count > 0 ? groups[0] : null, times[^1]);
        }

        if (groups.Count > 1 && CancellationFactor(groups, space, times) is > 1.1 and double factor)
        {
            groups.ForEach(group => group.Fit(times, share / factor, cancellation));
        }

        List<SeparatedTerm> terms = groups.ConvertAll(group => new SeparatedTerm(group.Time.Profile, group.Vector));
        List<PiecewisePolynomial> errors = groups.ConvertAll(group => group.Time.Error);
        List<double> factors = groups.ConvertAll(group => group.Norm);
        var switches = new List<double>();
        groups.ForEach(group => switches.AddRange(group.Time.Switches));
        string? limit = groups.Find(group => group.Time.Limit is not null)?.Time.Limit;
        if (rest.Count > 0)
        {
            // Steps would stall at each quadrature point that a jump passes.
            mayGiveUp &= !rest.Exists(
                piece => piece.Field is FormulaField own && LevelSetSearch.HasMovingJump(own.Root));
            SeparatedData compressed = Compression.Compress(rest, space, times, share, mayGiveUp, cancellation);
            terms.AddRange(compressed.Terms);
            errors.Add(compressed.Error);
            factors.Add(1);
            switches.AddRange(compressed.Switches);
            limit ??= compressed.Limit;
        }

        return new SeparatedData(
            terms, Profiles.Total(errors, factors, times[^1]), TimePoints.Distinct(switches, times), limit);
    }

    // The commonest case avoids the general code, and so its compilation at start-up.
    private static SeparatedData ConstantInTime(Group? group, double end) => new(
        group is null ? Array.Empty<SeparatedTerm>() : new[] { new SeparatedTerm(group.Time.Profile, group.Vector) },
        PiecewisePolynomial.Constant(group is null ? 0 : group.Norm * group.Time.Error.Coefficients[0][0], end),
        Switches: [],
        Limit: null);

    private static (List<Group> Groups, List<DataPiece> Remainder) GroupByTimeFactor(
        IReadOnlyList<DataPiece> pieces, double end)
    {
        var groups = new List<Group>();
        var rest = new List<DataPiece>();
        ExpressionPool? pool = null;
        void Add(Expression? factor, DataPiece piece)
        {
            Group? group = groups.Find(group => group.Factor == factor);
            if (group is null)
            {
                groups.Add(group = new Group(factor));
            }

            group.Pieces.Add(piece);
        }

        foreach (DataPiece piece in pieces)
        {
            if (piece.Field is FormulaField { DependsOnTime: true } formula)
            {
                pool ??= new ExpressionPool();
                (List<FormulaTerm> terms, Expression? mixed) =
                    new FormulaTerms(pool, piece.Samples, end).Split(formula.Root);
                foreach (FormulaTerm term in terms)
                {
                    double scale = term.Coefficient * (term.Time.IsNumber ? term.Time.Value : 1);
                    Field inSpace = Field.From(pool.Make(Operation.Multiply, pool.Number(scale), term.Space));
                    Add(term.Time.IsNumber ? null : term.Time, piece with { Field = inSpace });
                }

                if (mixed is not null)
                {
                    rest.Add(piece with { Field = Field.From(mixed) });
                }
            }
            else if (piece.Field.DependsOnTime)
            {
                rest.Add(piece);
            }
            else if (piece.Field.Constant != 0)
            {
                Add(null, piece);
            }
        }

        return (groups, rest);
    }

    /// <summary>How much Σ |gᵢ|·‖bᵢ‖ exceeds ‖Σ gᵢ·bᵢ‖, each at its largest up to an output time.</summary>
    private static double CancellationFactor(List<Group> groups, WeightedSpace space, double[] times)
    {
        List<double[]> units = groups.ConvertAll(group => Array.ConvertAll(group.Vector, entry => entry / group.Norm));
        List<double[]> cosines = units.ConvertAll(unit => space.Products(unit, units));
        double parts = 0, whole = 0, factor = 1;
        foreach (double output in PointSamples.Subsample(times, 32).Prepend(times[TimePoints.Next(times, 0)]).Order())
        {
            foreach (double time in output > 0 ? Panel.NodesOf(output / 4, output) : [])
            {
                List<double> sizes = groups.ConvertAll(group => group.Time.Profile.At(time) * group.Norm);
                double sum = sizes.Sum(Math.Abs), square = 0;
                for (int i = 0; i < sizes.Count && sum > 0; i++)
                {
                    for (int j = 0; j < sizes.Count; j++)
                    {
                        square += sizes[i] / sum * cosines[i][j] * (sizes[j] / sum);
                    }
                }

                parts = Math.Max(parts, sum);
                whole = Math.Max(whole, sum * Math.Sqrt(Math.Max(square, TimeFormula.UnitRoundoff)));
            }

            factor = whole > 0 ? Math.Max(factor, parts / whole) : factor;
        }

        return factor;
    }

    /// <summary>The pieces that share one factor g(t). A null factor stands for g = 1.</summary>
    private sealed class Group(Expression? factor)
    {
        public Expression? Factor => factor;

        public List<DataPiece> Pieces { get; } = [];

        public FittedProfile Time { get; private set; } = null!;

        public double[] Vector { get; private set; } = [];

        public double Norm { get; private set; }

        public void Fit(double[] times, double accuracy, CancellationToken cancellation) => Time = factor is null
            ? Profiles.Constant(times[^1])
            : Profiles.Fit(factor, Pieces[0].Key, times, accuracy, cancellation);

        public void Assemble(WeightedSpace space, CancellationToken cancellation)
        {
            // A branch that is never taken need not be finite.
            if (Time.Limit is null && Array.TrueForAll(Time.Profile.Coefficients, series => series is [0]))
            {
                return;
            }

            Vector = new double[space.LocalLength];
            foreach (DataPiece piece in Pieces)
            {
                cancellation.ThrowIfCancellationRequested();
                piece.AddTo(piece.Field, 0, Vector);
            }

            Norm = space.Norm(Vector);
            if (!double.IsFinite(Norm))
            {
                throw new InvalidInputException(Pieces[0].Key, "is too large to integrate; choose smaller units");
            }
        }
    }
}
