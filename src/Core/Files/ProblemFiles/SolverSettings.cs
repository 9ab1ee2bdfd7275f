using FracNative.Problems;

namespace FracNative.Files;

/// <summary>Reads the table <c>solver</c>, and knows the methods and back ends by name.</summary>
internal static class SolverSettings
{
    public static readonly string[] Methods = ["krylov", "sinc"];
    public static readonly string[] Backends = ["suitesparse", "petsc"];
    public static readonly string[] Partitions = ["geometric", "uniform"];

    public static SolverOptions Read(Setting? table)
    {
        Setting? sinc = table?["sinc"];
        var options = new SolverOptions
        {
            Backend = BackendNamed(table?["backend"]?.Choice(Backends), table?["petsc"]?.Text()),
            Accuracy = table?["accuracy"]?.Number(),
            EstimateTotalError = table?["estimate"]?.Flag() ?? false,
            Diagonalize = table?["diagonalize"]?.Flag() ?? true,
            Sinc = new SincOptions
            {
                N = sinc?["n"]?.Whole(1),
                Subintervals = sinc?["subintervals"]?.Whole(1),
                Partition = sinc?["partition"]?.Choice(Partitions) == "uniform"
                    ? TimePartition.Uniform
                    : TimePartition.Geometric,
                B = sinc?["b"]?.Number(),
            },
        };
        options = table?["method"]?.Choice(Methods) is { } name ? options with { Method = MethodNamed(name) } : options;

        // An accuracy chooses the tolerance, unless one is given.
        options = table?["tolerance"] is { } tolerance ? options with { Tolerance = tolerance.Number() } : options;
        Validation.CheckOptions(options);
        return options;
    }

    public static Method MethodNamed(string? name) => name == "sinc" ? Method.Sinc : Method.Krylov;

    public static IBackend BackendNamed(string? name, string? petscOptions) => name == "petsc"
        ? new PetscBackend(petscOptions)
        : new SuiteSparseBackend { IsDefault = name is null, HasPetscOptions = petscOptions is [_, ..] };
}
