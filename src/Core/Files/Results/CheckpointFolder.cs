using FracNative.Time;

namespace FracNative.Files;

/// <summary>The folder within a result folder in which a run keeps its state.</summary>
internal sealed class CheckpointFolder(string results)
{
    public string Path { get; } = System.IO.Path.Combine(results, "checkpoint");

    /// <summary>Whether a run has left files there.</summary>
    public bool IsUsed => OwnFiles().Length > 0;

    public bool HasState => IfReadable(CheckpointFiles.HasState, false);

    public bool AwaitsParts => !IfReadable(CheckpointFiles.IsSettled, true);

    /// <summary>The error if a run could not keep its state here.</summary>
    public InvalidInputException? Refusal(string remedy) => !File.Exists(Path) ? null
        : new(null, $"{Path} is a file, but the run needs that name for the folder of its state; move it, or {remedy}");

    /// <summary>Removes the program's own files, and the folder if it then holds no others.</summary>
    public void Remove()
    {
        string[] files = OwnFiles();
        try
        {
            Array.ForEach(files, File.Delete);
            if (files.Length > 0 && new DirectoryInfo(Path).LinkTarget is null)
            {
                Directory.Delete(Path, recursive: false);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The results are in place, and what is left does no harm.
        }
    }

    private string[] OwnFiles() => IfReadable(CheckpointFiles.Paths, []);

    private T IfReadable<T>(Func<string, T> read, T otherwise)
    {
        try
        {
            return read(Path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return otherwise;
        }
    }
}
