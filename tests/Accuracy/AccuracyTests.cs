using CsCheck;
using FracNative.Tests.Backends;
using FracNative.Tests.Solving;

namespace FracNative.Tests.Accuracy;

/// <summary>A run that claims an accuracy has it, against exact solutions of the differential equation.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class AccuracyTests
{
    [TestCase("Interval", 0.5, 0.5, 1e-7, 1e-3, 0.1, 10)]
    [TestCase("Interval", 0.9, 0.1, 1e-7, 1e-2, 1, Category = "Slow")]
    [TestCase("Interval", 1, 1, 1e-7, 1e-6, 0.3)]
    [TestCase("TwoRods", 0.7, 0.6, 1e-7, 1e-4, 0.1)]
    [TestCase("TwoRods", 0.77, 0.16, 6e-7, 2e-5, 0.2, Category = "Slow")]
    [TestCase("Square", 0.5, 0.5, 1e-6, 1e-3, 0.1, 10)]
    [TestCase("Disk", 0.5, 0.5, 1e-6, 1e-3, 1)]
    [TestCase("TwoMaterials", 0.5, 0.7, 1e-6, 0.1, Category = "Slow")]
    [TestCase("Ball", 0.7, 1, 1e-3, 1e-5, 0.1, Category = "Slow")]
    [TestCase("Cube", 0.5, 0.5, 3e-3, 1e-3, 1, Category = "Slow")]
    public void ABodyRelaxesToTheAccuracy(
        string name, double gamma, double beta, double accuracy, params double[] times)
    {
        (Body body, var orders) = (Body.Named(name), new Scalar(gamma, beta));
        Solution solution = Solver.Solve(body.Relaxing(orders, times), Sparse.To(accuracy));
        AssertReached(solution, body.Errors(solution, orders), accuracy);
    }

    [Test]
    [Category("Slow")]
    public void WhereRoundsAreDearTheReferenceIsTheResult()
    {
        (List<string> said, var orders) = ([], new Scalar(0.5, 0.5));
        SolverOptions options = Sparse.To(2e-4) with { Progress = new Told(each => said.Add(each.Stage)) };
        Solution solution = Solver.Solve(Body.Ball.Relaxing(orders, 1e-2), options);
        double[] errors = Body.Ball.Errors(solution, orders);
        Outcome.Reached(solution, 2e-4, errors);
        Assert.That(solution.Snapshots[0].TotalErrorEstimate, Is.AtLeast(errors[0]));
        Assert.That(
            said, Has.Some.Contains($"then degree {solution.Degree} with {solution.Statistics.Unknowns} unknowns"));
    }

    // The files have simplices, which do not hold all polynomials of a quadrilateral or a prism.
    [TestCase("Square", 0.5, 1e-5)]
    [TestCase("Disk", 1, 1e-6)]
    [TestCase("Disk", 0.2, 1e-3)]
    [TestCase("Ball", 0.4, 1e-2)]
    [TestCase("Cube", 0.5, 2e-2, Category = "Slow")]
    public void TheFieldInTheFilesHasTheAccuracyToo(string name, double beta, double accuracy)
    {
        (Body body, var orders) = (Body.Named(name), new Scalar(0.6, beta));
        Solution solution =
            Solver.Solve(body.Relaxing(orders, 1e-3, 0.5), new() { Accuracy = accuracy, Diagonalize = false });
        Outcome.Reached(solution, accuracy, body.Errors(solution, orders, inFiles: true));
    }

    // The faces' layers are thin only where the edges and corners around them have layers too.
    [TestCase(0.6, 1e-4, 3e-2)]
    [TestCase(0.15, 1e-3, 5e-2)]
    [Category("Slow")]
    public void AThinBoundaryLayerReachesTheEdgesOfASolid(double beta, double time, double accuracy)
    {
        (Body body, var orders) = (Body.Named("Cube"), new Scalar(0.9, beta));
        Solution solution = Solver.Solve(body.Relaxing(orders, time), Sparse.To(accuracy));
        AssertReached(solution, body.Errors(solution, orders), accuracy);
    }

    [TestCase("Interval", 7, 25)]
    [TestCase("TwoRods", 7, 15)]
    [TestCase("Square", 4, 8)]
    [TestCase("Disk", 4.5, 8)]
    [TestCase("TwoMaterials", 3.5, 6, Category = "Slow")]
    [TestCase("Ball", 2, 2, Category = "Slow")]
    [TestCase("Cube", 1.7, 2)]
    public void AnyOrdersAndTimesReachAnyAccuracy(string name, double digits, int cases) =>
        Gen.Select(Gen.Double[0.1, 1], Gen.Double[0.1, 1], Gen.Double[1, digits], Gen.Double[-5, 0].Array[1, 3]).ForAll(
            sample =>
            {
                (Body body, var orders) = (Body.Named(name), new Scalar(sample.Item1, sample.Item2));
                double accuracy = Math.Pow(10, -sample.Item3);
                double[] times = Array.ConvertAll(sample.Item4, exponent => Math.Pow(10, exponent));
                Solution solution = Solver.Solve(body.Relaxing(orders, times), Sparse.To(accuracy));
                AssertReached(solution, body.Errors(solution, orders), accuracy);
            },
            cases);

    [TestCase(0.5, 0.5, 1e-6, Category = "Slow")]
    [TestCase(1, 1, 1e-5)]
    [TestCase(0.8, 0.2, 1e-4)]
    public void TheReentrantCornerIsResolved(double gamma, double beta, double accuracy)
    {
        var orders = new Scalar(gamma, beta);
        double[] times = [1e-3, 0.2];
        double[] decay = Array.ConvertAll(times, time => orders.Relaxation(time)(LShapeMode.Eigenvalue));
        Solution solution = Solver.Solve(
            orders.On(Mesh.LShape(1), times) with { Initial = Field.Of(LShapeMode.At) }, new() { Accuracy = accuracy });
        double[] errors = TrueErrors.Of(solution, 0, (point, values) =>
        {
            double mode = LShapeMode.At(point);
            (values[0], values[1]) = (decay[0] * mode, decay[1] * mode);
        });
        AssertReached(solution, errors, accuracy);
    }

    /// <summary>The integrals are those of a separate code on graded rectangles, and good to about 1e-7.</summary>
    [Test]
    [Category("Slow")]
    public void ALayerAndAReentrantCornerAreResolvedTogether()
    {
        Solution solution = Solver.Solve(
            new Scalar(0.5, 0.5).On(Mesh.LShape(1), 1e-3, 0.1, 10) with { Initial = 1 }, new() { Accuracy = 1e-6 });
        Assert.That(solution.Converged, string.Join(' ', solution.Warnings));
        Assert.That(
            solution.Snapshots.Select(each => each.Integral),
            Is.EqualTo([2.43319022, 1.01797321, 0.129984269]).Within(1e-4).Percent);
    }

    /// <summary>L⁻¹1 is 0 on the wall, so it leaves only a weak layer there.</summary>
    [TestCase("Interval", "x*(1 - x)/2", 0.15, 1e-7)]
    [TestCase("Disk", "(1 - x^2 - y^2)/4", 0.3, 1e-6)]
    [TestCase("Disk", "(1 - x^2 - y^2)/4", 0.1, 1e-4)]
    [TestCase("Ball", "(1 - x^2 - y^2 - z^2)/6", 0.3, 3e-4, Category = "Slow")]
    public void DataThatMeetsTheConditionReachesTheAccuracy(string name, string initial, double beta, double accuracy)
    {
        (Body body, var orders) = (Body.Named(name), new Scalar(0.7, beta));
        Solution solution = Solver.Solve(
            body.Relaxing(orders, 0.01, 0.5) with { Initial = Field.Parse(initial) }, Sparse.To(accuracy));
        double[] errors = body.Errors(solution, each => lambda => orders.Relaxation(each.Time!.Value)(lambda) / lambda);
        AssertReached(solution, errors, accuracy);
    }

    [TestCase("Interval", 0.2, 1e-7)]
    [TestCase("Square", 0.5, 1e-5)]
    [TestCase("Disk", 0.8, 1e-5)]
    public void ASteadySourceReachesTheAccuracy(string name, double beta, double accuracy)
    {
        Body body = Body.Named(name);
        Solution solution = Solver.Solve(
            body.Start() with { Beta = beta, Steady = true, Source = 1 }, Sparse.To(accuracy));
        AssertReached(solution, body.Errors(solution, _ => lambda => Math.Pow(lambda, -beta)), accuracy);
    }

    /// <summary>Just after a switch the layer is far thinner than the output time suggests.</summary>
    [TestCase("Interval", 1e-6)]
    [TestCase("Square", 1e-3)]
    public void ASourceThatSwitchesOnIsResolvedAtOnce(string name, double accuracy)
    {
        (Body body, var orders) = (Body.Named(name), new Scalar(0.8, 0.9));
        Solution solution = Solver.Solve(
            body.Relaxing(orders, 0.50001, 1) with { Initial = 0, Source = Field.Parse("t > 0.5") },
            Sparse.To(accuracy));
        AssertReached(solution, body.Errors(solution, each => orders.Power(0, each.Time!.Value - 0.5)), accuracy);
    }

    [TestCase(Method.Sinc, "SuiteSparse", "Interval", 1e-5)]
    [TestCase(Method.Sinc, "SuiteSparse", "Disk", 1e-3)]
    [TestCase(Method.Sinc, "Petsc", "Interval", 1e-2, Category = "Petsc")]
    [TestCase(Method.Krylov, "Petsc", "Square", 1e-5, Category = "Petsc")]
    [TestCase(Method.Krylov, "Petsc", "Ball", 1e-2, Category = "Petsc")]
    [NonParallelizable]
    public void EachMethodAndBackendReachesTheAccuracy(Method method, string backend, string name, double accuracy)
    {
        OptionalLibrary.Need(backend == "Petsc" ? ["PETSc"] : []);
        (Body body, var orders) = (Body.Named(name), new Scalar(0.6, 0.5));
        Solution solution = Solver.Solve(body.Relaxing(orders, 0.01, 0.1), new()
        {
            Accuracy = accuracy,
            Diagonalize = false,
            Method = method,
            Backend = backend == "Petsc" ? new PetscBackend() : null,
        });
        AssertReached(solution, body.Errors(solution, orders), accuracy);
        Assert.That(solution.Statistics.Iterations, Is.LessThan(30 * solution.Statistics.Solves));
    }

    [Test]
    public void OutOfMemoryTheBestComesWithItsEstimate()
    {
        var orders = new Scalar(0.5, 0.5);
        Solution solution = Solver.Solve(
            Body.Square.Relaxing(orders, 0.01), new() { Accuracy = 1e-7, Diagonalize = false, MemoryLimit = 4e7 });
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Warnings, Has.Some.Contains("above the accuracy of 1e-07").And.Some.Contains("memory"));
        EstimateTests.AssertWithinThree(solution, Body.Square.Errors(solution, orders));
    }

    /// <summary>Coordinates near 1e9 leave no digits for the layers that β = 0.1 needs.</summary>
    [Test]
    public void OutOfDigitsTheAccuracyIsNotClaimed()
    {
        Mesh far = TestMeshes.Moved(Mesh.Interval(2), point => new Point(point.X + 1e9));
        Solution solution =
            Solver.Solve(new Scalar(0.5, 0.1).On(far, 1) with { Initial = 1 }, Sparse.To(1e-7));
        Assert.That(solution.Converged, Is.False);
        Assert.That(solution.Snapshots[0].TotalErrorEstimate, Is.InRange(1e-7, 1e-2));
    }

    private static void AssertReached(Solution solution, double[] errors, double accuracy)
    {
        Assert.That(solution.Warnings, Is.Empty);
        Assert.That(solution.Converged);
        Assert.That(errors, Is.All.LessThan(accuracy));
        double estimate = solution.Snapshots.Max(each => each.TotalErrorEstimate!.Value);
        Assert.That(estimate / errors.Max(), Is.InRange(1 / 3.0, 3));
    }

    private sealed class Told(Action<SolverProgress> listener) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => listener(value);
    }
}
