using System.Numerics;
using System.Security.Cryptography;
using FracNative.Foundation;
using FracNative.Interop;

namespace FracNative.Tests.Backends;

/// <summary>What the child processes of <see cref="ProcessTests"/> do. A failed assertion ends the process.</summary>
internal static class ProcessScenarios
{
    public static void Run(string name, string[] arguments)
    {
        switch (name)
        {
            case "solve":
                SolveAlone(new PetscBackend(arguments.FirstOrDefault()));
                break;
            case "direct":
                Assert.That(JoinedWorld(), Is.SameAs(Communicator.Single));
                SolveAlone(new SuiteSparseBackend());
                Console.WriteLine(File.ReadAllText("/proc/self/maps"));
                break;
            case "ranks":
                Communicate(JoinedWorld());
                SolveTogether(JoinedWorld(), [0, 200, 200, 729], "-log_view");
                SolveTogether(JoinedWorld(), [0, 0, 728, 729], null);
                ShareGhostsAmongBillions(JoinedWorld());
                SolveAlone(new PetscBackend());
                MpiWorld.Finish();
                break;
            case "abort":
                var world = (MpiWorld)JoinedWorld();
                if (world.Rank == 1)
                {
                    world.Abort(2);
                }

                world.Sum(1);
                break;
            case "mesh":
                // Hashing loads the system's OpenSSL.
                SHA256.HashData([]);
                Assert.That(Mesh.Disk(0.5).CellCount, Is.Positive);
                break;
            case "signals":
                HostScenarios.KeepSignals(SolveOnEachRank);
                MpiWorld.Finish();
                break;
            case "finalise":
                HostScenarios.ReportFinalisingThread(SolveOnEachRank);
                if (MpiWorld.Launched is not null)
                {
                    MpiWorld.Finish();
                }

                break;
            case "single-threaded":
                HostScenarios.StartMpiWithoutThreads();
                SolveOnEachRank();
                break;
            case "blas-threads":
                HostScenarios.FactorOnOneThread();
                break;
            default:
                throw new ArgumentException($"There is no scenario {name}.", nameof(name));
        }
    }

    private static void SolveOnEachRank()
    {
        JoinedWorld();
        SolveAlone(new PetscBackend());
    }

    private static void SolveAlone(IBackend backend)
    {
        MatrixPencil pencil = GridPencil.Create(2, 10);
        using IShiftedSystems systems = backend.Open(pencil);
        Assert.That(systems.Recover(pencil, 1, complex: false).Error, Is.LessThan(1e-10));
    }

    private static void Communicate(Communicator world)
    {
        Assert.That((world.Size, world.Sum(world.Rank + 1), world.Max(-world.Rank - 1)), Is.EqualTo((3, 6.0, -1.0)));
        world.Sum([]);
        world.Exchange([], [0, 0, 0], [], [0, 0, 0]);

        // Each rank sends r copies of its number to rank r.
        double[] received = new double[3 * world.Rank];
        world.Exchange([world.Rank, world.Rank, world.Rank], [0, 1, 2], received, [world.Rank, world.Rank, world.Rank]);
        Assert.That(received, Is.EqualTo(Enumerable.Range(0, 3).SelectMany(r => Enumerable.Repeat(r, world.Rank))));
    }

    // Rank 0 has one row, but stands for the last of many ranks with 5e9 rows between them.
    private static void ShareGhostsAmongBillions(Communicator world)
    {
        const long Before = 5_000_000_000;
        long[] starts = [Before, Before + 1, Before + 2, Before + 3];
        int next = (world.Rank + 1) % 3;
        var layout = new RowLayout(world, starts, [Before + next]);
        Assert.That(layout.Extend([world.Rank]), Is.EqualTo(new double[] { world.Rank, next }));
        if (Shim.Petsc.Describe().Variant.Contains("32-bit"))
        {
            using IShiftedSystems systems = new PetscBackend().Open(new([0, 1], [0], [1], [1], layout, 1));
            Assert.That(
                () => systems.Prepare(1.0),
                Throws.TypeOf<MissingLibraryException>()
                    .With.Message.Contains("5000000003 rows").And.Message.Contains("--with-64-bit-indices"));
        }
    }

    private static void SolveTogether(Communicator world, int[] starts, string? options)
    {
        MatrixPencil whole = GridPencil.Create(3, 9);
        Range mine = starts[world.Rank]..starts[world.Rank + 1];
        Complex[] exact = GridPencil.Vector(whole.Rows);
        using IShiftedSystems systems = new PetscBackend(options).Open(Share(whole, world, starts));
        foreach (double size in new[] { 40, 1e50 })
        {
            using IShiftedSolver<double> real = systems.Prepare(size);
            double[] x = GridPencil.Real(GridPencil.Apply(whole, size, exact)[mine]);
            real.Solve(x, x, 1e-10);
            Assert.That(x, Is.EqualTo(GridPencil.Real(exact[mine])).Within(1e-9));

            Complex shift = -Complex.FromPolarCoordinates(size, 0.7);
            using IShiftedSolver<Complex> complex = systems.Prepare(shift);
            Complex[] z = GridPencil.Apply(whole, shift, exact)[mine];
            complex.Solve(z, z, 1e-10);
            Assert.That(z.Zip(exact[mine], (found, known) => (found - known).Magnitude), Is.All.LessThan(1e-9));
        }
    }

    private static MatrixPencil Share(MatrixPencil whole, Communicator world, int[] starts)
    {
        int first = starts[world.Rank], end = starts[world.Rank + 1];
        int[] rowStarts = whole.RowStarts[first..(end + 1)].ToArray();
        Range entries = rowStarts[0]..rowStarts[^1];
        int[] columns = whole.Columns[entries].ToArray();
        int[] ghosts = [.. columns.Where(column => column < first || column >= end).Distinct().Order()];
        return new(
            [.. rowStarts.Select(start => start - rowStarts[0])],
            [.. columns.Select(c => c >= first && c < end ? c - first : end - first + Array.IndexOf(ghosts, c))],
            whole.Stiffness[entries].ToArray(),
            whole.Mass[entries].ToArray(),
            new RowLayout(world, [.. starts], [.. ghosts]),
            whole.Dimension);
    }

    private static Communicator JoinedWorld()
    {
        MpiWorld.Launched?.Join();
        return MpiWorld.Launched ?? Communicator.Single;
    }
}
