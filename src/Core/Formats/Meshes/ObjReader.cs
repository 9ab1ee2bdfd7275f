namespace FracNative.Formats;

/// <summary>Reads Wavefront OBJ faces and lines. Its groups, objects and materials are sets of them.</summary>
internal static class ObjReader
{
    public static Grid Read(string path)
    {
        var file = new Scanner(Scanner.ReadFile(path));
        var grid = new Grid();
        Dictionary<string, string[]> sets = [];
        while (!file.AtEnd)
        {
            string line = file.Line().TrimEnd();
            while (line.EndsWith('\\') && !line.StartsWith('#'))
            {
                line = $"{line[..^1]} {file.Line().TrimEnd()}";
            }

            string[] words = line.Split('#')[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
            switch (words)
            {
                case ["v", var x, var y, .. var rest]:
                    grid.AddPoints([file.Number(x), file.Number(y), rest is [var z, ..] ? file.Number(z) : 0], 3);
                    break;
                case ["f", _, _, _, ..] or ["l", _, _, ..] or ["p", _, ..]:
                    int element = grid.Add(
                        words[0] switch { "f" => Shape.Polygon, "l" => Shape.Polyline, _ => Shape.Points },
                        Array.ConvertAll(words[1..], word => Vertex(file, grid, word)));
                    foreach ((string kind, string[] names) in sets)
                    {
                        Array.ForEach(names, name => grid.Set(kind, name).Members.Add(element));
                    }

                    break;
                case ["g", .. var names]:
                    sets["g"] = names;
                    break;
                case [("o" or "usemtl") and var kind, .. var name]:
                    sets[kind] = name.Length == 0 ? [] : [string.Join(' ', name)];
                    break;
                case ["curv" or "surf", ..]:
                    throw file.Error($"free-form geometry is not read", "Export it as polygons, or as STEP.");
                case not ([] or ["vt" or "vn" or "vp" or "s" or "mg" or "mtllib" or "usemap" or "maplib" or "lod"
                    or "bevel" or "c_interp" or "d_interp" or "cstype" or "deg" or "shadow_obj" or "trace_obj", ..]):
                    throw file.Error($"{TextFile.Quote(line)} is not a whole OBJ statement", "Correct or remove it.");
            }
        }

        return grid;
    }

    /// <summary>From a word such as 7/2/5. It counts from 1 or, if negative, back from the last vertex.</summary>
    private static int Vertex(Scanner file, Grid grid, string word) =>
        file.Integer(word.Split('/')[0]) is var number && number < 0 ? grid.PointCount + number : number - 1;
}
