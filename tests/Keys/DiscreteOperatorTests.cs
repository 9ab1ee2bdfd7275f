using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace FracNative.Tests.Keys;

internal sealed class DiscreteOperatorTests
{
    private static readonly Dictionary<string, Func<double, Complex>> Functions = new()
    {
        ["one"] = _ => 1,
        ["root"] = x => Math.Sqrt(x),
        ["square"] = x => x * x,
        ["matern"] = x => Math.Pow(25 + x, -0.8),
        ["heat"] = x => Math.Exp(-0.3 * x),
        ["memory"] = x => MittagLeffler.Evaluate(0.5, 1, -Math.Pow(x, 0.7)),
        ["schrodinger"] = x => Complex.FromPolarCoordinates(1, -0.01 * Math.Pow(x, 0.75)),
        ["resolvent"] = x => 1 / new Complex(x - 100, 30),
    };

    // The truth is a dense eigendecomposition by Math.NET.
    [Test]
    public void FunctionsMeetTheTolerance([Values] bool insulated, [Values] bool diagonalize)
    {
        using var model = new KeyedModel(new Table
        {
            ["mesh"] = new Table { ["shape"] = "square", ["cells"] = 17 },
            ["operator"] = new Table { ["diffusion"] = "1 + x", ["capacity"] = "2 - y" },
            ["boundary.default.type"] = insulated ? "neumann" : "dirichlet",
            ["solver"] = new Table { ["diagonalize"] = diagonalize, ["tolerance"] = 1e-7 },
        });
        DiscreteOperator op = model.GetOperator();
        var truth = new Truth(op, insulated);
        var random = new Random(3);
        foreach ((string name, Func<double, Complex> f) in Functions)
        {
            Complex[] v = [.. op.Points.Select(p => new Complex(random.NextDouble(), Math.Sin(3 * p.X) * p.Y))];
            OperatorResult result = op.Apply(Of(f), v);
            Assert.That(result.Converged, name);
            Assert.That(truth.Error(f, v, result.Values), Is.LessThan(1e-7), name);
        }
    }

    [Test]
    public void AHardFunctionIsRightOrSaysThatItIsNot([Values] bool diagonalize)
    {
        var problem = new Problem(Mesh.Interval(450));
        using var op = new DiscreteOperator(problem, new() { Diagonalize = diagonalize });
        var truth = new Truth(op, insulated: false);
        var random = new Random(4);
        Func<double, Complex>[] hard =
        [
            x => Complex.FromPolarCoordinates(1, -0.01 * x), x => Math.Cos(Math.Sqrt(x)), x => x < 5000 ? 1 : 0,
            x => x is > 1000 and < 4000 ? 1 : 0,
        ];
        foreach (Func<double, Complex> f in hard)
        {
            Complex[] v = [.. op.Points.Select(_ => (Complex)random.NextDouble())];
            OperatorResult result = op.Apply(Of(f), v);
            Assert.That(!result.Converged || truth.Error(f, v, result.Values) < 1e-6);
            Assert.That(result.Converged || !diagonalize);
        }
    }

    [Test]
    public void TheMatricesAreThoseOfTheFreeNodes()
    {
        using var op = new DiscreteOperator(new Problem(Mesh.Interval(4)) { Degree = 2 });
        Solution solution = Solver.Solve(new Problem(Mesh.Interval(4)) { Degree = 2, Steady = true, Beta = 1 });
        Assert.That(op.Points, Has.Count.EqualTo(7).And.EqualTo(op.Nodes.Select(node => solution.Nodes[node])));
        var u = CreateVector.DenseOfEnumerable(op.Points.Select(p => p.X * (1 - p.X)));
        Assert.That(u * (Dense(op, op.Matrices.Stiffness) * u), Is.EqualTo(1 / 3.0).Within(1e-13));
        Assert.That(u * (Dense(op, op.Matrices.Mass) * u), Is.EqualTo(1 / 30.0).Within(1e-13));
    }

    [Test]
    public void HermitianMatricesTakeComplexFunctions()
    {
        // The eigenvalues are 1 and 3, with the vectors (1, i) and (1, −i).
        var a = new SparseMatrix(
            2, [(0, 0, 2), (1, 1, 2), (0, 1, Complex.ImaginaryOne), (1, 0, -Complex.ImaginaryOne)]);
        using var op = new DiscreteOperator(new Problem(a));
        Complex[] found = op.Apply(Of(x => new Complex(x, 1)), [1, Complex.ImaginaryOne]).Values;
        Assert.That(
            (found[0] - new Complex(1, 1)).Magnitude + (found[1] - new Complex(-1, 1)).Magnitude, Is.LessThan(1e-12));
    }

    [Test]
    public void ANegativePowerNeedsAVectorWithoutAMean([Values] bool diagonalize)
    {
        var problem = new Problem(Mesh.Interval(30))
        {
            Boundaries = new Dictionary<string, BoundaryCondition> { ["default"] = BoundaryCondition.Neumann() },
        };
        using var op = new DiscreteOperator(problem, new() { Diagonalize = diagonalize });
        Complex[] mode = [.. op.Points.Select(p => (Complex)double.CosPi(p.X))];
        OperatorResult result = op.Apply(Of(x => Math.Pow(x, -0.5)), mode);
        Assert.That(result.Values.Select(z => z.Real), Is.EqualTo(mode.Select(z => z.Real / Math.PI)).Within(2e-4));
        Assert.That(result.Values.Select(z => z.Imaginary), Is.All.Zero);
        Assert.That(
            Refusal.Of(() => op.Apply(Of(x => 1 / x), [.. mode.Select(z => z + 1)])).Message,
            Does.Contain("take the mean"));
        Assert.That(Refusal.Of(() => op.Apply(Of(x => x), mode.AsSpan(1))).Message, Does.Contain("31 unknowns"));
        Assert.That(Refusal.Of(() => op.Apply(Of(x => double.NaN), mode)).Message, Does.Contain("NaN"));
        Assert.Throws<OperationCanceledException>(() => op.Apply(Of(x => x), mode, new(canceled: true)));
        Assert.That(op.Apply(Of(x => x), new Complex[31]).Values, Is.All.EqualTo(Complex.Zero));
    }

    internal static Matrix<double> Dense(DiscreteOperator op, ReadOnlyMemory<double> entries)
    {
        Matrix<double> matrix = Matrix<double>.Build.Dense(op.Size, op.Size);
        for (int row = 0; row < op.Size; row++)
        {
            for (int k = op.Matrices.RowStarts.Span[row]; k < op.Matrices.RowStarts.Span[row + 1]; k++)
            {
                matrix[row, op.Matrices.Columns.Span[k]] = entries.Span[k];
            }
        }

        return matrix;
    }

    private static SpectralFunction Of(Func<double, Complex> f) => (eigenvalues, values) =>
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = f(eigenvalues[i]);
        }
    };

    private sealed class Truth
    {
        private readonly Matrix<Complex> toModes;
        private readonly double[] eigenvalues;

        public Truth(DiscreteOperator op, bool insulated)
        {
            Matrix<double> factor = Dense(op, op.Matrices.Mass).Cholesky().Factor, inverse = factor.Inverse();
            var pairs = (inverse * Dense(op, op.Matrices.Stiffness) * inverse.Transpose()).Evd(Symmetricity.Symmetric);
            toModes = (factor * pairs.EigenVectors).Transpose().ToComplex();
            eigenvalues = [.. pairs.EigenValues.Select((value, j) => insulated && j == 0 ? 0 : value.Real)];
        }

        public double Error(Func<double, Complex> f, Complex[] v, Complex[] found)
        {
            var exact = (toModes * CreateVector.Dense(v)).MapIndexed((j, mode) => f(eigenvalues[j]) * mode);
            return (toModes * CreateVector.Dense(found) - exact).L2Norm() / exact.L2Norm();
        }
    }
}
