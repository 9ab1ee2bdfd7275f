using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Unicode;

namespace FracNative.Interop;

/// <summary>Gives Gmsh one job at a time, and collects the records that come back.</summary>
internal sealed unsafe class GmshRunner
{
    private static readonly SemaphoreSlim Gate = new(1);

    private readonly Queue<long[]> records = new();
    private readonly CancellationToken cancellation;

    private GmshRunner(CancellationToken cancellation) => this.cancellation = cancellation;

    /// <exception cref="NativeException">Gmsh refused the file or crashed.</exception>
    public static GmshModel Run(
        string path,
        FnGmshJob job,
        CancellationToken cancellation,
        FnGmshGrading? grading = null,
        ReadOnlySpan<FnGmshSize> sizes = default)
    {
        fixed (FnGmshSize* first = sizes)
        {
            FnGmshGrading settings = grading.GetValueOrDefault() with { Sizes = first, SizeCount = sizes.Length };
            job.Grading = grading is null ? null : &settings;
            return Collect(path, job, cancellation).ReadModel();
        }
    }

    /// <summary>For each query, x, y and z of a point of the geometry, and of the normal there.</summary>
    /// <exception cref="NativeException">Gmsh refused the file or crashed.</exception>
    public static double[] Ask(
        string path, FnGmshJob job, FnGmshGrading? grading, FnGmshQuery[] queries, CancellationToken cancellation)
    {
        FnGmshGrading settings = grading.GetValueOrDefault();
        job.Grading = grading is null ? null : &settings;
        fixed (FnGmshQuery* first = queries)
        {
            job.Queries = first;
            job.QueryCount = queries.Length;
            return Collect(path, job, cancellation).Next<double>().ToArray();
        }
    }

    private static GmshRunner Collect(string path, FnGmshJob job, CancellationToken cancellation)
    {
        var runner = new GmshRunner(cancellation);
        using var handle = new GCHandle<GmshRunner>(runner);
        var receiver = new FnGmshReceiver
        {
            Context = (void*)GCHandle<GmshRunner>.ToIntPtr(handle),
            Allocate = &Allocate,
            Cancelled = &Cancelled,
        };
        int interrupted = 0;
        Gate.Wait(cancellation);
        try
        {
            fixed (byte* utf8 = Shim.Utf8(path))
            {
                job.Path = utf8;
                Shim.Gmsh.Check(GmshShim.fn_gmsh_run(&job, &receiver, &interrupted));
            }
        }
        finally
        {
            Gate.Release();
        }

        return interrupted == 0 ? runner : throw new OperationCanceledException(cancellation);
    }

    private static GmshRunner Of(void* context) => GCHandle<GmshRunner>.FromIntPtr((nint)context).Target;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Cancelled(void* context) => Of(context).cancellation.IsCancellationRequested ? 1 : 0;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static void* Allocate(void* context, long bytes)
    {
        try
        {
            long[] words = GC.AllocateArray<long>(checked((int)((bytes + 7) / sizeof(long))), pinned: true);
            Of(context).records.Enqueue(words);
            return Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(words));
        }
        catch (Exception failure) when (failure is OutOfMemoryException or OverflowException)
        {
            return null;
        }
    }

    private GmshModel ReadModel()
    {
        FnGmshSummary summary = Next<FnGmshSummary>()[0];
        string[] warnings = NextText().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        long[] nodeTags = records.Dequeue();
        double[] coordinates = Next<double>().ToArray();
        foreach (ref double coordinate in coordinates.AsSpan())
        {
            coordinate *= summary.Scale;
        }

        List<GmshBlock> blocks = [];
        List<GmshLink> links = [];
        while (records.Count > 0)
        {
            FnGmshBlock block = Next<FnGmshBlock>()[0];
            long[] nodes = records.Dequeue();
            double[] referenceNodes = Next<double>().ToArray();
            long[] copies = records.Dequeue(), masters = copies.Length > 0 ? records.Dequeue() : [];
            double[] affine = copies.Length > 0 ? [] : Next<double>().ToArray();
            for (int shift = 3; shift < Math.Min(affine.Length, 12); shift += 4)
            {
                affine[shift] *= summary.Scale;
            }

            var link = new GmshLink(block.Dimension, block.Entity, copies, masters, affine);
            bool isNew = !links.Exists(known => (known.Dimension, known.Entity) == (link.Dimension, link.Entity));
            links.AddRange(isNew && copies.Length + affine.Length > 0 ? [link] : []);
            (int, string)[] groups = Array.ConvertAll(records.Dequeue(), tag => ((int)tag, NextText()));
            blocks.Add(new(block, nodes, referenceNodes, groups));
        }

        return new(summary.Dimension, summary.IsTrial != 0, warnings, nodeTags, coordinates, blocks) { Links = links };
    }

    private Span<T> Next<T>()
        where T : struct => MemoryMarshal.Cast<long, T>(records.Dequeue().AsSpan());

    /// <summary>Gmsh passes a file's bytes on, and older Windows editors do not write UTF-8.</summary>
    private string NextText()
    {
        ReadOnlySpan<byte> bytes = Next<byte>().TrimEnd((byte)0);
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
    }
}
