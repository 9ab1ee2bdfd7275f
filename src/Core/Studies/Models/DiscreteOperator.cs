using System.Numerics;
using FracNative.Discretisation;
using FracNative.Foundation;
using FracNative.Problems;
using FracNative.Space;
using FracNative.Studies;
using FracNative.Time;

namespace FracNative;

/// <summary>Writes a function's values at some points of the spectrum, none of which is negative.</summary>
/// <param name="eigenvalues">The points.</param>
/// <param name="values">Receives a value for each.</param>
public delegate void SpectralFunction(ReadOnlySpan<double> eigenvalues, Span<Complex> values);

/// <summary>f(L)v.</summary>
/// <param name="Values">A coefficient for each unknown.</param>
/// <param name="ErrorEstimate">Relative to the result, in the norm of the mass matrix.</param>
/// <param name="Converged">Whether that meets the tolerance.</param>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Performance", "CA1819", Justification = "The caller owns the array.")]
public sealed record OperatorResult(Complex[] Values, double ErrorEstimate, bool Converged);

/// <summary>
/// L = M⁻¹A on a problem's mesh and degree, for the unknowns that no Dirichlet condition holds. It keeps its factors
/// from one product to the next. Calls from several threads take turns.
/// </summary>
public sealed class DiscreteOperator : IDisposable
{
    private readonly Lock turn = new();
    private readonly Discretiser discretiser;
    private readonly DiscreteSystem system;
    private readonly OperatorFunctions functions;
    private bool isDisposed;

    /// <summary>Assembles the matrices. The problem's data, times and orders play no part.</summary>
    /// <param name="problem">Gives the mesh or the matrices, the coefficients and the kinds of condition.</param>
    /// <param name="options">Gives the tolerance, the back end and the threads. Each MPI rank works alone.</param>
    /// <param name="cancellation">Ends the assembly.</param>
    /// <exception cref="InvalidInputException">The coefficients or the conditions are wrong.</exception>
    public DiscreteOperator(Problem problem, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        options ??= new SolverOptions();
        Validation.CheckOptions(options);
        Validation.CheckSpace(problem.Mesh is not null, problem.Degree, options);
        problem = OrderBinding.Bind(problem with
        {
            Initial = 0,
            InitialValues = null,
            InitialRate = 0,
            InitialRateValues = null,
            Source = 0,
            Measures = [],
            Regions = problem.Regions.ToDictionary(
                each => each.Key, each => each.Value with { Initial = null, InitialRate = null, Source = null }),
        });
        FunctionSpace? space =
            problem.Mesh is { } mesh ? FunctionSpace.Of(mesh, problem.Degree, Communicator.Single, cancellation) : null;
        var workers = new Workers(options.Threads, cancellation);
        var factors = new FactorCache(options.Backend ?? new SuiteSparseBackend(), workers, true)
        {
            Key = space is null ? MatrixPencil.StiffnessKey : null,
        };
        discretiser = new Discretiser(space, Communicator.Single, factors, workers);
        try
        {
            system = discretiser.Assemble(problem, trustsCode: false);
        }
        catch
        {
            discretiser.Dispose();
            throw;
        }

        Tolerance = options.Tolerance;
        functions = new OperatorFunctions((SparseOperator)system.Operator, Tolerance, options.MayDiagonalize);
        int[] dofs = system.Unknowns.DofOfRow;
        Nodes = IsComplex ? [.. dofs.Where(dof => dof % 2 == 0).Select(dof => dof / 2)] : [.. dofs];
        Points = space is null ? [] : Array.ConvertAll(dofs, space.Node);
    }

    /// <summary>The number of unknowns.</summary>
    public int Size => Nodes.Count;

    /// <summary>
    /// Whether the matrices are complex. Rows 2i and 2i + 1 of <see cref="Matrices"/> are then the real and the
    /// imaginary part of unknown i.
    /// </summary>
    public bool IsComplex => system.IsComplex;

    /// <summary>A and M.</summary>
    public MatrixPencil Matrices => system.Operator.Pencil!;

    /// <summary>Where each unknown is the value of the function; empty for a problem given by matrices.</summary>
    public IReadOnlyList<Point> Points { get; }

    /// <summary>
    /// The index of each unknown among a solution's nodes, or among the rows of the given matrices. Above degree 2 a
    /// solution's nodes are evenly spaced and the <see cref="Points"/> are not, so probe it at those.
    /// </summary>
    public IReadOnlyList<int> Nodes { get; }

    /// <summary>The relative error that <see cref="Apply"/> aims at.</summary>
    public double Tolerance { get; }

    /// <summary>f(L)v.</summary>
    /// <param name="f">Is called on this thread. It is only sampled, so a narrow peak may be missed.</param>
    /// <param name="v">A coefficient for each unknown.</param>
    /// <param name="cancellation">Ends this product. The operator can still be used.</param>
    /// <exception cref="InvalidInputException">The vector's length is wrong, or it or f is not finite.</exception>
    public OperatorResult Apply(SpectralFunction f, ReadOnlySpan<Complex> v, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(f);
        if (v.Length != Size)
        {
            throw new InvalidInputException(null, $"the vector has {v.Length} values, but the operator has {Size} "
                + "unknowns; give one for each of its points, which leave out the nodes with a Dirichlet value");
        }

        double[][] parts = IsComplex ? [new double[2 * Size]] : [new double[Size], new double[Size]];
        for (int i = 0; i < v.Length; i++)
        {
            (parts[0][IsComplex ? 2 * i : i], parts[^1][IsComplex ? 2 * i + 1 : i]) = Complex.IsFinite(v[i])
                ? (v[i].Real, v[i].Imaginary)
                : throw new InvalidInputException(null, $"value {i} of the vector, counting from 0, is not finite");
        }

        using Turn held = new(turn, cancellation);
        ObjectDisposedException.ThrowIf(isDisposed, this);
        discretiser.Workers.Cancellation = cancellation;
        try
        {
            (Complex[] values, double error) = functions.Apply(nodes => Sample(f, nodes), parts, IsComplex);
            return new(values, error, error <= Tolerance);
        }
        finally
        {
            discretiser.Workers.Cancellation = default;
            discretiser.Factors.EndSolve();
        }
    }

    /// <summary>Frees the factors, which lie outside the managed heap.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            discretiser.Dispose();
            isDisposed = true;
        }
    }

    private static Complex[] Sample(SpectralFunction f, double[] nodes)
    {
        var values = new Complex[nodes.Length];
        f(nodes, values);
        return values;
    }
}
