namespace FracNative.Formats;

/// <summary>Finds and opens the files that a job's input includes.</summary>
internal sealed class IncludedFiles(string job)
{
    private const int MostFiles = 1000, Deepest = 10;

    private readonly Stack<string> open = new([job]);
    private int count;

    /// <summary>A path starts from the job's folder or, if nothing is there, from the file that names it.</summary>
    /// <param name="file">Stands at the line that names the file.</param>
    public void Read(string name, Scanner file, Action<Scanner> read)
    {
        if (open.Count > Deepest || ++count > MostFiles)
        {
            throw file.Error($"its files include one another without end", "Remove that line.");
        }

        string[] paths =
        [
            .. from spelling in new[] { name, name.Replace('\\', '/') }
               from beside in new[] { job, open.Peek() }
               select Path.Combine(Path.GetDirectoryName(beside)!, spelling),
        ];
        open.Push(Array.Find(paths, File.Exists) ?? throw file.Error(
            $"it includes {TextFile.Quote(name)}, which is missing", "Paths start from the main file's folder."));
        try
        {
            read(new Scanner(new FileInfo(open.Peek()).Length == 0 ? [] : Scanner.ReadFile(open.Peek())));
        }
        catch (InvalidDataException fault) when (fault.InnerException is not InvalidDataException)
        {
            throw new InvalidDataException($"in {name}, {fault.Message}", fault);
        }

        open.Pop();
    }
}
