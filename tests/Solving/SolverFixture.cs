using FracNative.Tests.Backends;

namespace FracNative.Tests.Solving;

/// <summary>The base of tests that run with each method on each back end.</summary>
internal abstract class SolverFixture(Method method, string backend)
{
    public static IEnumerable<TestFixtureData> Variants =>
        from method in Enum.GetValues<Method>()
        from backend in new[] { "SuiteSparse", "Petsc" }
        select Categorised(new TestFixtureData(method, backend), backend);

    protected double Tolerance => method == Method.Sinc ? 1e-5 : 1e-9;

    public static Dictionary<string, BoundaryCondition> Conditions(
        params (string Name, BoundaryCondition Condition)[] tables) =>
        tables.ToDictionary(table => table.Name, table => table.Condition);

    [OneTimeSetUp]
    public void NeedTheBackend() => OptionalLibrary.Need(backend == "Petsc" ? ["PETSc"] : []);

    protected Solution Solve(Problem problem) => Solver.Solve(
        problem,
        new()
        {
            Method = method,
            Tolerance = Tolerance,
            Backend = backend == "Petsc" ? new PetscBackend() : new SuiteSparseBackend(),
        });

    private static TestFixtureData Categorised(TestFixtureData data, string category)
    {
        data.Properties.Add(NUnit.Framework.Internal.PropertyNames.Category, category);
        return data;
    }
}
