// Writes one C# file into OUTPUT for each header native/*/fracnative*.h, and removes any other.
using BindingGenerator;

if (args is not [string root, string output])
{
    Console.Error.WriteLine("usage: BindingGenerator REPOSITORY OUTPUT");
    return 2;
}

Dictionary<string, string> files = [];
try
{
    string native = Path.Combine(root, "native");
    foreach (string header in Directory.GetFiles(native, "fracnative*.h", SearchOption.AllDirectories))
    {
        var bindings = new HeaderBindings(root, header);
        files.Add($"{bindings.ClassName}.g.cs", bindings.Generate());
    }
}
catch (InvalidDataException failure)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}

Array.ForEach(Directory.CreateDirectory(output).GetFiles("*.g.cs"), file => file.Delete());
foreach ((string name, string text) in files)
{
    File.WriteAllText(Path.Combine(output, name), text);
}

return 0;
