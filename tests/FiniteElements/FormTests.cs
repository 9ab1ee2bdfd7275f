using FracNative.Foundation;
using FracNative.Space;
using FracNative.Tests.Solving;

namespace FracNative.Tests.FiniteElements;

/// <summary>Cell values, element forms and the scatter, against integrals of polynomials over the unit box.</summary>
internal sealed class FormTests
{
    private static readonly Field Weight = Field.Parse("1 + x");

    [Test]
    public void FormsIntegrateAPolynomial([Range(1, 3)] int dimension, [Values(1, 2, 4)] int degree)
    {
        var space = new FunctionSpace(TestMeshes.Shuffled(TestMeshes.Box(dimension, 3), seed: degree).Mesh, degree);
        (Assembler assembler, double[][] forms) = Assemble(space, threads: 1);
        double[] u = Nodal(space, p => Math.Pow(p.X, degree)), mass = new double[u.Length], stiffness = [.. mass];
        assembler.Pattern.Multiply(forms[1], u, u, mass, mass);
        assembler.Pattern.Multiply(forms[2], u, u, stiffness, stiffness);

        // ∫ (1 + x)·xⁿ.
        static double Moment(int n) => 1.0 / (n + 1) + 1.0 / (n + 2);
        Assert.That(Vectors.Dot(u, forms[0]), Is.EqualTo(Moment(degree)).Within(1e-13));
        Assert.That(Vectors.Dot(u, mass), Is.EqualTo(Moment(2 * degree)).Within(1e-13));
        Assert.That(Vectors.Dot(u, stiffness), Is.EqualTo(degree * degree * Moment(2 * degree - 2)).Within(1e-11));
    }

    [Test]
    public void LongRowsGiveTheProductsOfTheMatrices([Range(2, 3)] int dimension)
    {
        const int Degree = 7;
        var space = new FunctionSpace(TestMeshes.Box(dimension, 4 - dimension), Degree);
        (Assembler assembler, double[][] forms) = Assemble(space, threads: 1);
        (int[] starts, int[] columns) = assembler.Pattern;
        double[] u = Nodal(space, p => Math.Pow(p.X, Degree)), one = Nodal(space, _ => 1);
        double[] rowSums = new double[u.Length];
        var layout = new RowLayout(Communicator.Single, [0, u.Length], []);
        var pencil = new MatrixPencil(starts, columns, forms[2], forms[1], layout, dimension) { Degree = Degree };
        var matrices = new PencilOperator(pencil, rowSums, new Workers(1));
        double[] shifted = new double[u.Length];
        matrices.MultiplyStiffness(u, shifted, 3);
        double[][][] pairs = matrices.Forms([u], [u, one], withStiffness: true);

        (double mass, double energy) = (1.0 / 15 + 1.0 / 16, 49 * (1.0 / 13 + 1.0 / 14));
        Assert.That(LongRows.Of(pencil, rowSums), Is.Not.Null);
        Assert.That(Vectors.Dot(u, matrices.Mass(u)), Is.EqualTo(mass).Within(1e-13));
        Assert.That(Vectors.Dot(u, shifted), Is.EqualTo(energy + 3 * mass).Within(1e-10));
        Assert.That(pairs[0].Select(form => form[0]), Is.EqualTo([mass, 1.0 / 8 + 1.0 / 9]).Within(1e-13));
        Assert.That(pairs[1].Select(form => form[0]), Is.EqualTo([energy, 0]).Within(1e-10));
        Assert.That(matrices.Stiffness(one), Is.All.Zero);
    }

    // The mesh has enough rows for three threads.
    [Test]
    public void FormsHaveTheSameBitsOnAnyNumberOfThreads()
    {
        var space = new FunctionSpace(TestMeshes.Shuffled(Mesh.Square(80), seed: 1).Mesh, 2);
        foreach ((double[] one, double[] three) in Assemble(space, 1).Forms.Zip(Assemble(space, 3).Forms))
        {
            Assert.That(one.AsSpan().SequenceEqual(three));
        }
    }

    [Test]
    public void AFunctionAndAFieldHaveTheSameValuesAndGradients([Range(1, 3)] int dimension)
    {
        var field = Field.Parse("(x + 2*y - z)^3");
        var space = new FunctionSpace(TestMeshes.Irregular(dimension, seed: 2), 3);
        double[] u = Nodal(space, p => field.At(p));
        var direction = new Point(1, dimension > 1 ? 2 : 0, dimension > 2 ? -1 : 0);
        List<double> errors = [];
        CellBatch.SweepAll(space, batch =>
        {
            double[] values = batch.Rent();
            Point[] ofFunction = new Point[batch.PointCount], ofField = new Point[batch.PointCount];
            batch.Interpolate(u, values);
            batch.Gradients(u, ofFunction);
            batch.Gradients("exact", field, 0, 1e-4, ofField);
            foreach ((int i, Point point) in batch.Points().ToArray().Index())
            {
                Point exact = 3 * Math.Pow(direction.Dot(point), 2) * direction;
                errors.Add(Math.Abs(values[i] - field.At(point)));
                errors.AddRange([(ofFunction[i] - exact).Length, (ofField[i] - exact).Length]);
            }
        });
        Assert.That(errors.Max(), Is.LessThan(1e-6));
    }

    public static double[] Nodal(FunctionSpace space, Func<Point, double> function) =>
        [.. Enumerable.Range(0, space.Dofs.Count).Select(dof => function(space.Node(dof)))];

    // The load, the mass matrix and the stiffness matrix, each with the weight 1 + x.
    public static (Assembler Assembler, double[][] Forms) Assemble(FunctionSpace space, int threads)
    {
        var dofs = new TrueDofs(space.Sharing, space.Sharing.Owned(_ => true), space.Couplings);
        var assembler = new Assembler(space, dofs, new Workers(threads));
        double[][] forms = [assembler.NewVector(), assembler.NewMatrix(), assembler.NewMatrix()];
        assembler.Sweep(space.Cells, batch =>
        {
            double[] weight = batch.Sample("weight", Weight, 0);
            SymmetricTensor[] tensors = Array.ConvertAll(weight, SymmetricTensor.Isotropic);
            Assembler.Add(batch, batch.Forms.Loads(weight), forms[0]);
            for (int cell = 0; cell < batch.Count; cell++)
            {
                LocalMatrix mass = batch.Forms.Mass(cell, weight), stiffness = batch.Forms.Stiffness(cell, tensors);
                assembler.Add(batch, cell, forms[1], mass, forms[2], stiffness);
            }
        });
        return (assembler, forms);
    }
}
