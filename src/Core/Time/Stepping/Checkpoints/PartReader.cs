namespace FracNative.Time;

/// <summary>Collects this rank's rows of a saved state and of its fields, from whichever parts hold them.</summary>
/// <param name="rows">The number in the whole mesh of each of this rank's rows.</param>
/// <param name="counts">How many of those each species has.</param>
internal sealed class PartReader(Integrator run, long[] rows, int[] counts) : IDisposable
{
    // The fields of each part that has some of our rows, and our row for each of its own, or −1.
    private readonly List<(FieldStore Fields, int[] Places)> parts = [];

    /// <summary>Whether the first part had just our rows, in our order.</summary>
    public bool IsInPlace { get; private set; }

    /// <summary>Fills the integrator, from one part on and until all rows are found.</summary>
    /// <param name="fields">The path of a part's fields.</param>
    public void Read(Func<int, StateFile> open, Func<int, string> fields, int count, int first)
    {
        Dictionary<long, int> own = rows.Index().ToDictionary(each => each.Item, each => each.Index);
        int? reached = null;
        for (int i = 0; i == 0 || own.Count > 0; i++)
        {
            StateFile.Require(i < count, CheckpointFault.Damaged);
            using StateFile file = open((first + i) % count);
            (long[] held, int[] lengths) = file.ReadNumbers(run, rows, counts);
            int step = run.Steps + run.Outputs.Done;
            StateFile.Require(step == (reached ??= step), CheckpointFault.Incomplete);
            IsInPlace |= i == 0 && held.AsSpan().SequenceEqual(rows);
            int[] places = Array.ConvertAll(held, row => own.Remove(row, out int place) ? place : -1);
            if (!Array.Exists(places, place => place >= 0))
            {
                continue;
            }

            foreach ((int a, double[] vector) in run.IsFinished ? [] : run.Vectors)
            {
                Place(file.Read(a < 0 ? 0 : lengths[a]), places, vector);
            }

            string path = fields((first + i) % count);
            StateFile.Require(run.Places.Length == 0 || File.Exists(path), CheckpointFault.Damaged);
            parts.Add((new FieldStore(path, lengths), places));
            StateFile.Require(parts[^1].Fields.Holds(run.Places.LastOrDefault(-1) + 1), CheckpointFault.Damaged);
        }
    }

    /// <summary>Each species at a place in the store.</summary>
    public double[][] Fields(int output)
    {
        double[][] values = Array.ConvertAll(counts, count => new double[count]);
        foreach ((FieldStore fields, int[] places) in parts)
        {
            for (int a = 0; a < values.Length; a++)
            {
                Place(fields.Of(a, output + 1)[output], places, values[a]);
            }
        }

        return values;
    }

    public void Dispose() => parts.ForEach(part => part.Fields.Close());

    private static void Place(double[] held, int[] places, double[] vector)
    {
        for (int row = 0; row < held.Length; row++)
        {
            if ((uint)places[row] < (uint)vector.Length)
            {
                vector[places[row]] = held[row];
            }
        }
    }
}
