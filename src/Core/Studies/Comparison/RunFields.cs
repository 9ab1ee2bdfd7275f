using System.Numerics;
using System.Runtime.InteropServices;
using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Studies;

/// <summary>
/// The fields of a run, by time and species, in a form that another run can compare with its own on any ranks. They
/// are values at the dofs or, since runs with an accuracy end in different spaces, at the first run's sample points.
/// All members are collective.
/// </summary>
internal sealed class RunFields
{
    // The fields that lie furthest apart by lumped masses, and are then measured exactly.
    private const int Candidates = 3;

    private readonly Problem problem;
    private readonly (Solution Species, int Time)[] fields;
    private readonly FunctionSpace? space;
    private readonly SamplePoints? samples;
    private readonly Func<double[], double[]>? sample;
    private readonly Communicator ranks;

    // The number of each value in the whole mesh; null if this rank has all in their order.
    private readonly long[]? numbers;

    private RunFields(Problem problem, Solution solution, SamplePoints? samples)
    {
        (this.problem, this.samples, space) = (problem, samples, (FunctionSpace?)solution.Functions);
        sample = samples?.In(space!);
        ranks = samples is null && space is not null ? space.Ranks : Communicator.Single;
        numbers = ranks.Size > 1 ? GlobalDofs.Of(space!) : null;

        // An accuracy does not cover the projection of the initial data, which differs between spaces.
        fields =
        [
            .. from time in Enumerable.Range(0, solution.Snapshots.Count)
               where samples is null || solution.Snapshots[time].Time != 0
               from species in solution.Unknowns
               select (species, time),
        ];
    }

    /// <summary>Saves the fields of the run that the others are compared with.</summary>
    public static void Write(Problem problem, Solution solution, RunRequest request)
    {
        bool isSampled = solution.Statistics.Accuracy is not null;
        var own = new RunFields(
            problem, solution, isSampled ? SamplePoints.Of((FunctionSpace)solution.Functions!) : null);
        int rank = solution.Statistics.World.Rank;
        using var file = new BinaryWriter(
            rank < own.ranks.Size ? File.Create(request.ReferencePath(rank)) : Stream.Null);
        void Add<T>(T[] values)
            where T : struct
        {
            file.Write(values.Length);
            file.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        Add([own.ranks.Size, own.MeshChecksum()]);
        Add(own.samples?.Numbers ?? []);
        Add(own.numbers ?? []);
        Add(Array.ConvertAll(own.fields, field => field.Species.ErrorScales[field.Time]));
        for (int i = 0; i < own.fields.Length; i++)
        {
            Add(own.Values(i));
        }
    }

    /// <summary>
    /// The largest ‖v(t) − u(t)‖ / max(‖u(t)‖, 1e-4·S) over the output times, with ‖w‖² = w*Mw: the tolerance's
    /// measure, with the first run's u for the exact solution. Null if the meshes differ, as a script's may.
    /// </summary>
    public static double? Distance(Problem problem, Solution solution, RunRequest request)
    {
        var first = new Part(request.ReferencePath(0));
        var own = new RunFields(problem, solution, first.Samples.Length > 0 ? new(first.Samples) : null);
        if (Math.Abs(own.MeshChecksum() - first.Checksum) > 1e-10 * first.Checksum)
        {
            return null;
        }

        Dictionary<long, int>? places = own.numbers?.Index().ToDictionary(each => each.Item, each => each.Index);
        Part[] parts =
            [first, .. Enumerable.Range(1, first.Count - 1).Select(rank => new Part(request.ReferencePath(rank)))];
        double[] Gap(int field)
        {
            double[] gap = own.Values(field), theirs = new double[gap.Length];
            Array.ForEach(parts, part => part.Read(field, places, theirs));
            double ours = own.fields[field].Species.ErrorScales[own.fields[field].Time];
            double scale = first.Scales[field] > 0 ? first.Scales[field] : ours > 0 ? ours : 1;
            Vectors.AddScaled(theirs, -1, gap);
            Vectors.Scale(theirs, 1 / scale);
            return theirs;
        }

        // Two runs that blow up may have reached different times.
        int[] common = [.. Enumerable.Range(0, Math.Min(own.fields.Length, first.Scales.Length))];
        if (own is { space: { } functions, samples: null } && common.Length > Candidates)
        {
            double[] masses =
                new FiniteElementFunction(functions, [.. Enumerable.Repeat(1.0, functions.Dofs.Count)]).Load();
            masses = [.. masses.Select((mass, dof) => functions.Sharing.Owns(dof) ? Math.Abs(mass) : 0)];
            double[] rough = Array.ConvertAll(common, field => Vectors.SumOfSquares(Gap(field), 1, masses));
            own.ranks.Sum(rough);
            common = [.. common.OrderByDescending(field => rough[field]).Take(Candidates)];
        }

        double largest = common.Select(field => own.SquaredNorm(Gap(field))).DefaultIfEmpty().Max();
        return double.IsNaN(largest) ? null : Math.Sqrt(largest);
    }

    private double[] Values(int field)
    {
        double[] values = fields[field].Species.Nodal(fields[field].Time);
        return sample?.Invoke(values) ?? values;
    }

    private double SquaredNorm(double[] gap)
    {
        if (samples is not null)
        {
            // A point next to a curved boundary may lie outside the other run's cells.
            return gap.Select((value, i) => double.IsNaN(value) ? 0 : samples.Weight(i) * value * value).Sum();
        }

        if (space is not null)
        {
            double[] load = new FiniteElementFunction(space, gap).Load();
            return ranks.Sum(load.Select((value, dof) => space.Sharing.Owns(dof) ? value * gap[dof] : 0).Sum());
        }

        bool isComplex = fields[0].Species.IsComplex;
        Complex At(int row) => isComplex ? new Complex(gap[2 * row], gap[2 * row + 1]) : gap[row];
        return problem.Mass?.Entries.Sum(m => (Complex.Conjugate(At(m.Row)) * m.Value * At(m.Column)).Real)
            ?? Vectors.Dot(gap, gap);
    }

    // A sum over the vertices, which no partition changes but for rounding.
    private double MeshChecksum()
    {
        double sum = 0;
        for (int node = 0; samples is null && node < space?.Mesh.NodeCount; node++)
        {
            Point at = space.Mesh.Node(node);
            double weight = space.Sharing.Owns(node) ? 1 + (numbers?[node] ?? node) % 101 : 0;
            sum += weight * (Math.Abs(at.X) + 2 * Math.Abs(at.Y) + 3 * Math.Abs(at.Z));
        }

        return ranks.Sum(sum);
    }

    // What one rank of the first run has saved.
    private sealed class Part
    {
        private readonly string path;
        private readonly long[] numbers;
        private readonly long start;

        public Part(string path)
        {
            using var file = new BinaryReader(File.OpenRead(this.path = path));
            double[] header = Next<double>(file);
            (Count, Checksum) = ((int)header[0], header[1]);
            (Samples, numbers, Scales) = (Next<double>(file), Next<long>(file), Next<double>(file));
            start = file.BaseStream.Position;
        }

        public int Count { get; }

        public double Checksum { get; }

        public double[] Samples { get; }

        public double[] Scales { get; }

        /// <param name="places">The reader's place for each number that it holds; null if it holds all.</param>
        public void Read(int field, Dictionary<long, int>? places, double[] values)
        {
            using var file = new BinaryReader(File.OpenRead(path));
            file.BaseStream.Position = start + field * ((file.BaseStream.Length - start) / Scales.Length);
            double[] held = Next<double>(file);
            for (int i = 0; i < held.Length; i++)
            {
                long number = numbers.Length > 0 ? numbers[i] : i;
                long place = places?.GetValueOrDefault(number, -1) ?? number;
                if (place >= 0 && place < values.Length)
                {
                    values[place] = held[i];
                }
            }
        }

        private static T[] Next<T>(BinaryReader file)
            where T : struct
        {
            var values = new T[file.ReadInt32()];
            file.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }
    }
}
