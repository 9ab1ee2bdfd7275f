using FracNative.Tests.Solving;
using FracNative.Time;
using static FracNative.Tests.Reactions.Kinetics;

namespace FracNative.Tests.Reactions;

internal sealed class CheckpointTests
{
    private static readonly Problem Front =
        Rod(0.7, "x < 0.3", "20*u*(1 - u)*(u - 0.2) + (t > 0.8)", 0.1, 0.5, 1) with { Scale = 0.02 };

    [TestCase(null, 1)]
    [TestCase(null, 7)]
    [TestCase(1e-2, 25)]
    public void AnInterruptedRunResumesToTheSameBits(double? accuracy, int stepsEachTime)
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-3, Accuracy = accuracy };
        Solution whole = Solver.Solve(Front, options);
        Solution? resumed = null;
        int runs = 0;
        for (; resumed is null; runs++)
        {
            resumed = Interrupt(options with { CheckpointFolder = folder.Root, Resume = runs > 0 }, stepsEachTime + 1);
        }

        Assert.That(runs, Is.EqualTo(whole.Statistics.Steps / stepsEachTime).Within(1).And.GreaterThan(1));
        Assert.That(resumed.Statistics.Steps, Is.EqualTo(whole.Statistics.Steps));
        Assert.That(
            Enumerable.Range(0, 3).Select(resumed.Values), Is.EqualTo(Enumerable.Range(0, 3).Select(whole.Values)));
        Assert.That(resumed.Snapshots[2].ErrorEstimate, Is.EqualTo(whole.Snapshots[2].ErrorEstimate));
    }

    [Test]
    public void AChangedProblemIsRefused()
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-3, CheckpointFolder = folder.Root };
        Interrupt(options, 5);
        Problem[] changed =
        [
            Front with { Gamma = 0.71 }, Front with { Beta = 0.81 }, Front with { Scale = 0.021 },
            Front with { Degree = 2 },
            Front with { Times = [0.1, 0.6, 1] }, Front with { Diffusion = 1.001 },
            Front with { Initial = Field.Parse("x > 0.7") },
            Front with { Boundaries = SolverFixture.Conditions(("default", BoundaryCondition.Robin(1e-3))) },
            Front with { Source = Source("20*u*(1 - u)*(u - 0.2) + (t > 0.81)") },
            Front with { Source = Source("20*u*(1 + u)*(u - 0.2) + (t > 0.8)") },
        ];
        foreach ((Problem problem, double tolerance) in changed.Select(each => (each, 1e-3)).Append((Front, 1e-4)))
        {
            Assert.That(
                () => Solver.Solve(problem, options with { Resume = true, Tolerance = tolerance }),
                Throws.TypeOf<InvalidInputException>().With.Message.Contains("another problem"));
        }

        string foreign = folder.Write("solve-my-rank.part", "");
        Assert.That(Solver.Solve(changed[0], options).Converged, "a fresh start replaces the checkpoint");
        Assert.That(foreign, Does.Exist);
    }

    [Test]
    public void DamageIsNamed([Values(0, 22, 27, 34, 60, 3000, -1)] int place, [Values] bool cut)
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-3, CheckpointFolder = folder.Root };
        Interrupt(options, 5);
        string path = Directory.GetFiles(folder.Root, "*.state?").Single();
        byte[] bytes = File.ReadAllBytes(path);
        place = place < 0 ? bytes.Length - 1 : place;
        bytes[place] ^= 0x41;
        File.WriteAllBytes(path, cut ? bytes[..place] : bytes);
        Assert.That(
            () => Solver.Solve(Front, options with { Resume = true }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("--resume to start again"));
    }

    [Test]
    public void TheOtherSlotStandsInForADamagedOne([Values(0, 1)] int slot, [Values(3, 22, 40, -9)] int place)
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-3, CheckpointFolder = folder.Root, CheckpointSeconds = 0 };
        Interrupt(options, 9);
        Interrupt(options with { Resume = true }, 3);
        string path = Directory.GetFiles(folder.Root, $"*.state{slot}").Single();
        byte[] bytes = File.ReadAllBytes(path);
        bytes[place < 0 ? bytes.Length + place : place] ^= 0x41;
        File.WriteAllBytes(path, bytes);
        Solution resumed = Solver.Solve(Front, options with { Resume = true });
        Solution whole = Solve(Front, 1e-3);
        Assert.That(resumed.Warnings, Is.Empty);
        Assert.That(resumed.Values(2), Is.EqualTo(whole.Values(2)));
        Assert.That(resumed.Statistics.Solves, Is.LessThan(whole.Statistics.Solves));
    }

    [Test]
    public void AChangedOperationIsRefusedWhereTheSourceHasANarrowDomain()
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-2, CheckpointFolder = folder.Root };
        Solver.Solve(Rod(1, "9", "log(u - 2) + u", 0.1), options);
        Assert.That(
            () => Solver.Solve(Rod(1, "9", "log(u - 2) * u", 0.1), options with { Resume = true }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("another problem"));
    }

    [Test]
    public void DamagedFieldsAreNamed([Values(0, 0x7F, 0xFF)] byte filling)
    {
        using var folder = new ScratchFolder();
        var options = new SolverOptions { Tolerance = 1e-2, CheckpointFolder = folder.Root };
        Problem problem = Rod(1, "1 + x", "-u^2", 0, 0.1);
        Solver.Solve(problem, options);
        using (FileStream fields = FieldStore.Open(Directory.GetFiles(folder.Root, "*.fields")[0]))
        {
            fields.Write([.. Enumerable.Repeat(filling, 16)]);
        }

        Assert.That(
            () => Solver.Solve(problem, options with { Resume = true }),
            Throws.TypeOf<InvalidInputException>().With.Message.Contains("is damaged"));
    }

    private static Solution? Interrupt(SolverOptions options, int steps)
    {
        using var cancellation = new CancellationTokenSource();
        try
        {
            var countdown = new Countdown(steps, cancellation);
            return Solver.Solve(Front, options with { Progress = countdown }, cancellation.Token);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private sealed class Countdown(int steps, CancellationTokenSource cancellation) : IProgress<SolverProgress>
    {
        public void Report(SolverProgress value)
        {
            if (value.Time is not null && --steps == 0)
            {
                cancellation.Cancel();
            }
        }
    }
}
