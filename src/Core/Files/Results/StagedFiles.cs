using FracNative.Interop;

namespace FracNative.Files;

/// <summary>
/// The files that a job writes to a folder. They are staged, and then swapped in by <see cref="Commit"/>; until then,
/// and after any failure or cancellation, the folder is as it was. Only the program's own files are ever replaced.
/// </summary>
internal sealed class StagedFiles : IDisposable
{
    private readonly string shownPath, root, command, remedy;
    private readonly HashSet<string> inputs = [], staged = [];
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;
    private readonly Lock gate = new();
    private StagingFolder? staging;

    private StagedFiles(string path, string command, string remedy, CancellationToken cancellation)
    {
        (shownPath, root) = (path, RealPath(path));
        (this.command, this.remedy, this.cancellation) = (command, remedy, cancellation);
        onCancel = cancellation.Register(Discard);
    }

    /// <summary>Where other processes put their files, for <see cref="Adopt"/> or as scratch.</summary>
    public string StagingPath => Staging().Root;

    /// <summary>Set before a cancellation that comes during the commit can return.</summary>
    public bool IsCommitted { get; private set; }

    /// <summary>Checks, before the work starts, that the folder can take the files of these names.</summary>
    /// <param name="remedy">How messages tell the user to choose another folder.</param>
    public static StagedFiles Open(
        string path,
        string command,
        IEnumerable<string> names,
        IEnumerable<string> inputs,
        string remedy,
        CancellationToken cancellation)
    {
        const int NoSpace = 28;
        if (path.Length == 0 || File.Exists(path))
        {
            throw new InvalidInputException(null, $"'{path}' is not a folder; {remedy}");
        }

        StagedFiles? files = null;
        try
        {
            files = new StagedFiles(path, command, remedy, cancellation);
            files.Protect(inputs);
            files.RequireRoomFor(names);

            // Nothing stays on disk during the solve, when the process is most likely to be killed.
            lock (files.gate)
            {
                new StagingFolder(files.root).Dispose();
            }

            return files;
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or IOException { HResult: not NoSpace })
        {
            files?.Dispose();
            throw new InvalidInputException(null, $"cannot write to {path}; {remedy} ({failure.Message})", failure);
        }
    }

    /// <summary>Refuses if files of these names could not be put in place.</summary>
    public void RequireRoomFor(IEnumerable<string> names) => RefuseToOverwrite(names, Manifest.ReadUnchanged(root));

    /// <summary>Keeps the files that the job has read from being replaced or removed.</summary>
    public void Protect(IEnumerable<string> paths) =>
        inputs.UnionWith(Directory.Exists(root) ? paths.Select(path => RealPath(path)) : []);

    /// <summary>Whether the job has read a file, given by its path within the folder.</summary>
    public bool IsInput(string name)
    {
        // The data of solution_0001.pvtu lies in its pieces, solution_0001_0.vtu and so on.
        bool Has(string file) => inputs.Count > 0 && inputs.Contains(RealPath(Path.Combine(root, file)));
        return Has(name) || (name.LastIndexOf('_') is > 0 and int end && Has($"{name[..end]}.pvtu"));
    }

    /// <summary>A new file, which appears in the folder on <see cref="Commit"/>. Close it before that.</summary>
    public FileStream Create(string name)
    {
        lock (gate)
        {
            FileStream file = CreateScratch(name);
            staged.Add(name);
            return file;
        }
    }

    /// <summary>A working file on the same disk, which never appears in the folder.</summary>
    public FileStream CreateScratch(string name)
    {
        lock (gate)
        {
            return new FileStream(
                Staging().PathOf(name), FileMode.Create, FileAccess.ReadWrite, FileShare.Delete);
        }
    }

    /// <summary>Lets files in <see cref="StagingPath"/> appear in the folder on <see cref="Commit"/>.</summary>
    public void Adopt(IEnumerable<string> names)
    {
        lock (gate)
        {
            staged.UnionWith(names);
        }
    }

    /// <summary>Puts the new files in place of this command's earlier ones.</summary>
    /// <param name="flushes">Whether they, and the folder's list of them, have to be on the disk by then.</param>
    public void Commit(bool flushes = false)
    {
        string stage = Staging().Root;
        foreach (string name in flushes ? staged : [])
        {
            Disk.FlushFile(Staging().PathOf(name));
        }

        ManifestEntry[] written = [.. staged.Select(name => Manifest.Describe(Staging().PathOf(name), name, command))];
        Dictionary<string, ManifestEntry> own = Manifest.ReadUnchanged(root);
        RefuseToOverwrite(staged, own);
        bool IsReplaced(ManifestEntry entry) => staged.Contains(entry.Name)
            || (entry.Command == command && !IsInput(entry.Name));
        lock (gate)
        {
            Manifest.Write(Staging().Root, [.. own.Values.Where(entry => !IsReplaced(entry)), .. written]);
            if (flushes)
            {
                Disk.FlushFile(Path.Combine(stage, Manifest.FileName));
            }

            IEnumerable<string> outgoing = own.Values.Where(IsReplaced).Select(entry => entry.Name);
            Staging().Swap(outgoing, staged.Append(Manifest.FileName));
            IsCommitted = true;
            if (flushes)
            {
                Disk.FlushFolder(root);
            }

            StagingFolder.RemoveAbandoned(root, staging!.Root);
        }
    }

    public void Dispose()
    {
        onCancel.Dispose();
        Discard();
    }

    /// <summary>The absolute path without symbolic links, so that two names of one file compare equal.</summary>
    private static string RealPath(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(RealPath(parent), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : RealPath(entry.ResolveLinkTarget(true)!.FullName);
    }

    private StagingFolder Staging()
    {
        lock (gate)
        {
            cancellation.ThrowIfCancellationRequested();
            return staging ??= new StagingFolder(root);
        }
    }

    private void Discard()
    {
        lock (gate)
        {
            staging?.Dispose();
            staging = null;
        }
    }

    private void RefuseToOverwrite(IEnumerable<string> names, Dictionary<string, ManifestEntry> own)
    {
        // A file or a link is in the way of the folder for logs.
        bool LacksFolder(string name) => name.Contains('/') && !Manifest.HasLogs(root);
        foreach (string name in names.Select(name => LacksFolder(name) ? Manifest.LogFolder : name))
        {
            if (IsInput(name) || (!own.ContainsKey(name) && Path.Exists(Path.Combine(root, name))))
            {
                string why = IsInput(name) ? "is an input of this run" : "was written or changed by something else";
                throw new InvalidInputException(null, $"{Path.Combine(shownPath, name)} {why} and would be "
                    + $"overwritten; move it, or {remedy}");
            }
        }
    }
}
