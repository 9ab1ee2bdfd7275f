using System.Text.RegularExpressions;
using System.Xml.Linq;
using System.Xml.XPath;

namespace FracNative.Formats;

/// <summary>Follows the references in an XDMF file, and reads its DataItems: text, HDF5 or raw binary.</summary>
/// <param name="meshPath">Where to look for what a file of tags refers to but lacks; or null.</param>
internal sealed partial class XdmfData(string? meshPath)
{
    private const int LongestChain = 10;

    private readonly Dictionary<XElement, double[]> known = [];
    private readonly Dictionary<string, XElement> files = [];

    /// <summary>An element's children, with what they include or refer to in their place.</summary>
    public IEnumerable<XElement> Children(XElement parent) =>
        parent.Elements().SelectMany(child => Resolve(child, 0));

    public IEnumerable<XElement> Items(XElement parent) =>
        Children(parent).Where(child => child.Name == "DataItem");

    public static bool IsInteger(XElement item) => TypeOf(item) != "Float";

    /// <summary>The length of a row, or 1 for a flat list.</summary>
    public static int Columns(XElement item) =>
        item.Numbers(item.Text("Dimensions") ?? "") is [_, var columns] ? (int)columns : 1;

    /// <summary>The root of a file, which remembers its path.</summary>
    public XElement Open(string path)
    {
        if (!files.TryGetValue(path = Path.GetFullPath(path), out XElement? root))
        {
            files[path] = root = XmlFile.Parse(Scanner.ReadFile(path));
            root.Document!.AddAnnotation(path);
        }

        return root;
    }

    public double[] Read(XElement item)
    {
        if (known.TryGetValue(item, out double[]? values))
        {
            return values;
        }

        if ((item.Text("ItemType") ?? "Uniform") is not "Uniform" and var kind)
        {
            throw item.Error($"an item of the type {TextFile.Quote(kind)} is not read", VtkCellList.HowToConvert);
        }

        double count = item.Numbers(item.Text("Dimensions") ?? "").Aggregate(1.0, (a, b) => a * b);
        string text = item.OwnText().Trim();
        values = item.Text("Format") switch
        {
            "XML" or null => item.Numbers(text),
            "HDF" when text.LastIndexOf(':') is > 0 and int colon =>
                Hdf5File.Read(Beside(item, text[..colon]), text[(colon + 1)..], count),
            "Binary" when item.Text("Compression") is not (null or "Raw") =>
                throw item.Error($"compressed binary data are not read", VtkCellList.HowToConvert),
            "Binary" => ReadRaw(item, Beside(item, text), count),
            var format => throw item.Error($"{TextFile.Quote(text)} is not in the format {TextFile.Quote(format)}"),
        };
        return known[item] = values.Length == count
            ? values
            : throw item.Error($"it has {values.Length} numbers, but its Dimensions announce {count}");
    }

    private static string TypeOf(XElement item) => item.Text("NumberType") ?? item.Text("DataType") ?? "Float";

    private static double[] ReadRaw(XElement item, string path, double count)
    {
        char kind = TypeOf(item) switch { "Float" => 'f', "UInt" or "UChar" => 'u', _ => 'i' };
        int size = TypeOf(item) is "Char" or "UChar" ? 1 : item.Count("Precision", 4), seek = item.Count("Seek", 0);
        byte[] bytes = Scanner.ReadFile(path, mayBeText: false);
        return count >= 0 && seek + count * size <= bytes.Length
            ? new BinaryNumbers(kind, size, item.Text("Endian") == "Big").Decode(bytes.AsSpan(seek, (int)count * size))
            : throw item.Error($"{path} is cut short");
    }

    private XElement[] Resolve(XElement element, int depth)
    {
        bool isInclude = element.Name.LocalName == "include";
        string? path = isInclude ? Pointer().Match(element.Text("xpointer") ?? "").Groups[1].Value
            : element.Text("Reference") is "XML" ? element.Value.Trim()
            : element.Text("Reference");
        if (path is null)
        {
            return [element];
        }

        XElement[] found;
        try
        {
            XElement[] In(XElement root) => depth < LongestChain ? [.. root.Document!.XPathSelectElements(path)] : [];
            found = In(element.Text("href") is [_, ..] other ? Open(Beside(element, other)) : element);
            found = found is [] && meshPath is not null ? In(Open(meshPath)) : found;
        }
        catch (Exception fault) when (fault is XPathException or InvalidOperationException)
        {
            found = [];
        }

        // DOLFINx's pointers also match every later grid, and mean the first.
        found =
            found is [{ Name.LocalName: "Grid" }, ..] ? found : [.. found.DistinctBy(target => target.Name).Take(3)];
        return found.Length > 0
            ? [.. found.SelectMany(target => target.Name == "Grid" ? [target] : Resolve(target, depth + 1))]
            : throw element.Error(
                $"{TextFile.Quote(path)} is not in this file",
                "If it holds only tags, name it as mesh.tags, and the file with the mesh as mesh.file.");
    }

    [GeneratedRegex(@"^xpointer\((.*)\)$")]
    private static partial Regex Pointer();

    private static string Beside(XElement item, string name) =>
        Path.Combine(Path.GetDirectoryName(item.Document!.Annotation<string>())!, name) is var path && File.Exists(path)
        ? path
        : throw item.Error($"its data are in {TextFile.Quote(name)}, which is missing", "Copy that file beside it.");
}
