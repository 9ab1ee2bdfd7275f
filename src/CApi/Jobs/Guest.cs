using System.Runtime.InteropServices;
using FracNative.Interop;

namespace FracNative.CApi;

/// <summary>
/// Gives the host back what jobs take from the whole process. The BLAS, which the host may share, has one thread only
/// while a job runs, and garbage goes back to the system once all is quiet.
/// </summary>
internal static unsafe class Guest
{
    private const int QuietMilliseconds = 500;
    private const long GarbageWorthReturning = 32 << 20;

    private static readonly (string Get, string Set)[] BlasControls =
    [
        ("openblas_get_num_threads", "openblas_set_num_threads"),
        ("flexiblas_get_num_threads", "flexiblas_set_num_threads"),
        ("MKL_Get_Max_Threads", "MKL_Set_Num_Threads"),
    ];

    private static readonly Lock Gate = new();
    private static readonly Timer Tidier = new(_ => Tidy());
    private static (nint Get, nint Set)[]? controls;
    private static int[]? hostThreads;
    private static int running;
    private static long lastRelease;
    private static bool isTidyDue;

    public static Stay Enter(bool usesBlas)
    {
        lock (Gate)
        {
            if (usesBlas && hostThreads is null)
            {
                controls ??= FindControls();
                hostThreads = Array.ConvertAll(controls, each => ((delegate* unmanaged<int>)each.Get)());
                Array.ForEach(controls, each => ((delegate* unmanaged<int, void>)each.Set)(1));
            }

            running++;
            return default;
        }
    }

    /// <summary>An idle host allocates nothing here, so the collector would never run by itself.</summary>
    public static void TidySoon()
    {
        lock (Gate)
        {
            lastRelease = Environment.TickCount64;
            isTidyDue = isTidyDue || Tidier.Change(QuietMilliseconds, Timeout.Infinite);
        }
    }

    private static void Tidy()
    {
        lock (Gate)
        {
            if (Environment.TickCount64 - lastRelease < QuietMilliseconds)
            {
                Tidier.Change(QuietMilliseconds, Timeout.Infinite);
                return;
            }

            isTidyDue = false;
            if (running > 0)
            {
                return;
            }
        }

        if (Math.Max(GC.GetTotalMemory(false), GC.GetGCMemoryInfo().TotalCommittedBytes) > GarbageWorthReturning)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    // A library's handle also finds the symbols of those that it links to.
    private static (nint, nint)[] FindControls()
    {
        nint shim = Shim.SuiteSparse.Search.Found ? Shim.SuiteSparse.Search.Handle : Shim.Petsc.Search.Handle;
        nint Find(string name) => shim != 0 && NativeLibrary.TryGetExport(shim, name, out nint found) ? found : 0;
        return [.. BlasControls.Select(each => (Find(each.Get), Find(each.Set))).Where(pair => pair is (not 0, not 0))];
    }

    public readonly struct Stay : IDisposable
    {
        public void Dispose()
        {
            lock (Gate)
            {
                if (--running == 0 && hostThreads is not null)
                {
                    for (int i = 0; i < hostThreads.Length; i++)
                    {
                        ((delegate* unmanaged<int, void>)controls![i].Set)(hostThreads[i]);
                    }

                    hostThreads = null;
                }
            }
        }
    }
}
