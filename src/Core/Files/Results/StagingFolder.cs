namespace FracNative.Files;

/// <summary>
/// A hidden folder inside the result folder, and so on its file system, from which files are moved into place.
/// Disposing of it leaves no trace, not even the folders that were made to hold it.
/// </summary>
internal sealed class StagingFolder : IDisposable
{
    private const string Prefix = ".fracnative-staging-";
    private const string LockName = ".lock";

    private readonly string target;
    private readonly List<string> madeFolders = [];
    private readonly FileStream? inUse;

    public StagingFolder(string target)
    {
        this.target = target;
        for (string? path = target; path is not null && !Path.Exists(path); path = Path.GetDirectoryName(path))
        {
            madeFolders.Add(path);
        }

        Root = Path.Combine(target, $"{Prefix}{Random.Shared.NextInt64():x}");
        try
        {
            Directory.CreateDirectory(Root);
            inUse = Lock(Root, FileMode.CreateNew);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Root { get; }

    /// <summary>Where a file waits, also one that will go into the folder for logs.</summary>
    public string PathOf(string name) => Path.Combine(Root, name.Replace('/', '%'));

    /// <summary>
    /// Takes <paramref name="outgoing"/> out of the target and puts <paramref name="incoming"/> in, or neither.
    /// </summary>
    public void Swap(IEnumerable<string> outgoing, IEnumerable<string> incoming)
    {
        var undo = new Stack<Action>();
        try
        {
            Move(outgoing, name => (Path.Combine(target, name), PathOf($".old-{name}")));
            Move(incoming, name => (PathOf(name), Path.Combine(target, name)));
        }
        catch
        {
            foreach (Action step in undo)
            {
                step();
            }

            throw;
        }

        void Move(IEnumerable<string> names, Func<string, (string From, string To)> paths)
        {
            foreach (string name in names)
            {
                (string from, string to) = paths(name);
                if (Path.GetDirectoryName(to) is { } folder && name.Contains('/') && !Directory.Exists(folder))
                {
                    madeFolders.Insert(0, Directory.CreateDirectory(folder).FullName);
                }

                File.Move(from, to, overwrite: true);
                undo.Push(() => File.Move(to, from, overwrite: true));
            }
        }
    }

    /// <summary>Removes the staging folders of runs that were killed. A live run holds its folder's lock.</summary>
    public static void RemoveAbandoned(string target, string? except = null)
    {
        foreach (string folder in Directory.GetDirectories(target, Prefix + "*").Where(folder => folder != except))
        {
            Try(() =>
            {
                Lock(folder, FileMode.Open).Dispose();
                Delete(folder);
            });
        }
    }

    public void Dispose()
    {
        inUse?.Dispose();
        Try(() => Delete(Root));
        foreach (string folder in madeFolders)
        {
            if (Directory.Exists(folder) && Directory.GetFileSystemEntries(folder).Length == 0)
            {
                Try(() => Directory.Delete(folder));
            }
        }
    }

    private static void Delete(string folder)
    {
        Array.ForEach(Directory.GetFiles(folder), File.Delete);
        Directory.Delete(folder);
    }

    private static FileStream Lock(string folder, FileMode mode) =>
        new(Path.Combine(folder, LockName), mode, FileAccess.Write, FileShare.None);

    private static void Try(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // Tidying must not hide the outcome of the run.
        }
    }
}
