using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Time;

/// <summary>
/// D w + K·L^β(w − πℓ) + decay·w = πf for one species. The unknown w is the projection of u on the functions that
/// vanish on the Dirichlet boundary, and u is w plus the lifting remainder.
/// </summary>
/// <param name="Data">Its initial and boundary data, without the source.</param>
/// <param name="Reactions">The sources of all species.</param>
/// <param name="AllDofs">The numbering that all species share, whose first rows are each one's unknowns.</param>
internal sealed record SpeciesEquation(
    string Name, Orders Orders, DuhamelTerms Data, ReactionAssembly Reactions, TrueDofs AllDofs)
{
    public DiscreteSystem System => Data.System;

    public bool Diffuses => Orders.Scale > 0;

    /// <summary>Whether K·L^β is a sparse matrix.</summary>
    public bool IsClassical => !Diffuses || Orders.Beta == 1;

    /// <summary>
    /// Whether all errors stay near where they are made. Ahead of a front, u can then be 1e-60 and right; elsewhere it
    /// has the rounding of the largest values, which an unstable state amplifies.
    /// </summary>
    public bool KeepsTails => IsClassical && Operator is { Dimension: > 0, Pencil: not null, IsDirect: true };

    public IOperator Operator => System.Operator;

    public VectorSpace Space => Operator.Space;

    public Workers Workers => Space.Workers;

    public int Rows => Space.Rows;

    /// <summary>The roots of the diagonal of M, for cheap norms.</summary>
    public double[] MassRoots { get; } =
        Array.ConvertAll(Data.System.Operator.InverseMassDiagonal, entry => 1 / Math.Sqrt(entry));

    /// <summary>
    /// w at t = 0, to rounding, since a reaction may amplify what the projection of the data has left.
    /// </summary>
    public double[] Initial => field ??= Project();

    /// <summary>A point as messages show it.</summary>
    public static Point Rounded(double x, double y, double z)
    {
        static double Round(double value) =>
            double.Parse(value.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return new Point(Round(x), Round(y), Round(z));
    }

    /// <summary>target += factor·(the data of one kind at a time).</summary>
    public void AddData(Block target, TermKind kind, double time, double factor)
    {
        foreach (Term term in Data.Terms)
        {
            if (term.Kind == kind)
            {
                Vectors.AddScaled(target.Span, factor * term.Size * term.Profile.At(time), term.Vector);
            }
        }
    }

    /// <summary>K times the load of <see cref="DuhamelTerms.MovingInflow"/>; null if there is none.</summary>
    public double[]? MovingInflow(double time)
    {
        double[]? load = null;
        foreach (DataPiece piece in Data.MovingInflow)
        {
            piece.AddTo(piece.Field, time, load ??= new double[Rows + (Data.Fluxes?.Loads.Length ?? 0)]);
        }

        Vectors.Scale(load, Orders.Scale);
        return load;
    }

    /// <summary>u at this rank's columns of <see cref="AllDofs"/>. That may be w itself, or the buffer.</summary>
    /// <param name="buffer">Is given room for the rows of <see cref="AllDofs"/>, if that is needed.</param>
    public Block Whole(Block w, double time, ref double[]? buffer)
    {
        LiftingRemainder lifting = Data.Lifting;
        if (Rows == AllDofs.Rows && lifting.Parts.Count == 0 && Space.Communicator.Size == 1)
        {
            return w;
        }

        w.Span.CopyTo(buffer ??= new double[AllDofs.Rows]);
        Array.Clear(buffer, Rows, buffer.Length - Rows);
        foreach ((double amplitude, LiftingRemainder.Part part) in lifting.Amplitudes(time).Zip(lifting.Parts))
        {
            Vectors.AddScaled(buffer.AsSpan(0, Rows), amplitude, part.Interior);
            for (int row = Rows; row < buffer.Length; row++)
            {
                buffer[row] += amplitude * part.Fixed[Array.BinarySearch(lifting.FixedNodes, AllDofs.DofOfRow[row])];
            }
        }

        double[] extended = AllDofs.Layout.Extend(buffer);
        return extended == buffer ? buffer : (double[])[.. extended];
    }

    public Block Whole(Block w, double time)
    {
        double[]? buffer = null;
        return Whole(w, time, ref buffer);
    }

    public Point Node(int row) => System.Functions!.Node(AllDofs.DofOfRow[row]);

    /// <summary>‖u‖.</summary>
    public double Norm(double[] w, double time) => double.Hypot(Operator.Norm(w), Data.Lifting.Norm(time));

    /// <summary>The largest norm of some vectors in the diagonal of M: about that in M, and far cheaper.</summary>
    public double RoughNorm(Block vectors)
    {
        const double Tiny = 1e-140;
        double norm = ScaledNorm(vectors, 1);
        return norm > Tiny ? norm : ScaledNorm(vectors, 1 / Tiny / Tiny) * Tiny * Tiny;
    }

    /// <summary>A bound of what the approximation of the boundary data has left out by some time.</summary>
    public double DataError(double time) => Data.Remainders.Sum(remainder =>
        remainder.Size * remainder.Bound.Coefficients.Take(remainder.Bound.PanelOf(time) + 1)
            .Where((_, panel) => remainder.Bound.Breaks[panel + 1] - remainder.Bound.Breaks[panel] > 1e-6 * time)
            .Select(panel => panel[0]).DefaultIfEmpty().Max());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScaledNorm(Block vectors, double factor)
    {
        Span<double> squares = stackalloc double[vectors.Count];
        ReadOnlySpan<Vector<double>> roots = MemoryMarshal.Cast<double, Vector<double>>(MassRoots);
        for (int k = 0; k < squares.Length; k++)
        {
            ReadOnlySpan<double> x = vectors[k].Span;
            ReadOnlySpan<Vector<double>> lanes = MemoryMarshal.Cast<double, Vector<double>>(x);
            Vector<double> sums = default;
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                Vector<double> scaled = factor * lanes[lane] * roots[lane];
                sums += scaled * scaled;
            }

            squares[k] = Vector.Sum(sums);
            for (int row = lanes.Length * Vector<double>.Count; row < x.Length; row++)
            {
                squares[k] += factor * x[row] * MassRoots[row] * (factor * x[row] * MassRoots[row]);
            }
        }

        Space.Communicator.Sum(squares);
        return Math.Sqrt(Vectors.MaxAbsOrInfinity(squares));
    }

    // The terms of the data have their mean split off, which leaves its rounding everywhere.
    private double[] Project()
    {
        double[] w = new double[Rows], load = System.InitialLoad[..Rows];
        if (!KeepsTails)
        {
            AddData(w, TermKind.Initial, 0, 1);
            Vectors.AddScaled(load, -1, Operator.Mass(w));
        }

        double accuracy = Data.Terms.Find(term => term.Kind == TermKind.Initial)?.Inexactness ?? 1;
        Vectors.AddScaled(w, 1, Operator.SolveMass(load, Math.Min(Vectors.Epsilon / (KeepsTails ? 1 : accuracy), 1)));
        return w;
    }
}
