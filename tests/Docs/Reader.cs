using System.Diagnostics;
using System.Text.RegularExpressions;
using FracNative.Tests.Interop;

namespace FracNative.Tests.Docs;

/// <summary>
/// Follows one page as a new user would, in a folder and with a NuGet cache of their own. The folder holds the
/// examples, the build's products and a stand-in for the build script.
/// </summary>
internal sealed partial class Reader : IDisposable
{
    private static readonly string Artifacts = Path.Combine(Repository.Root, "artifacts");
    private static readonly string[] ShownOnly = ["", "text", "csv", "json", "geo", "c", "mermaid", "math", "tcl"];

    private readonly ScratchFolder home = new();
    private readonly string folder;

    public Reader(bool inCheckout)
    {
        folder = Directory.CreateDirectory(home.PathOf("work")).FullName;
        if (inCheckout)
        {
            // The script has run by now, as steps of .ci/run. Running it from a test would run the tests.
            File.WriteAllText(Path.Combine(folder, "build.sh"), """
                #!/bin/sh
                [ "$1" != --no-install ] || shift
                case $1 in '' | test | pack | bindings) ;; run) shift && exec fracnative "$@" ;; *) exit 2 ;; esac
                """);
            Shell("set-up", $"chmod +x build.sh; cp -r '{Repository.Root}/examples' .; "
                + $"ln -s '{Artifacts}' '{Repository.Root}/bench' .");
        }
    }

    /// <summary>Runs the blocks in order. The C# blocks of a page make one program, as do its Python blocks.</summary>
    public void Follow(IEnumerable<Snippet> page)
    {
        Snippet[] snippets = [.. page.Where(snippet => !snippet.IsExcused)];
        foreach (Snippet snippet in snippets)
        {
            if (snippet.FileName is { } name)
            {
                File.WriteAllText(Path.Combine(folder, name), snippet.Text);
            }

            if (snippet.Language == "sh")
            {
                Shell(snippet.Place, snippet.Text);
            }
            else if (snippet.Language == "console")
            {
                Shell(snippet.Place, string.Join('\n', snippet.Text.Split('\n')
                    .Where(line => line.StartsWith("$ ", StringComparison.Ordinal)).Select(line => line[2..])));
            }
            else if (snippet.Language == "toml")
            {
                CheckProblem(snippet);
            }
            else if (snippet.Language is not ("csharp" or "python") && !ShownOnly.Contains(snippet.Language))
            {
                throw new InvalidDataException($"{snippet.Place}: nothing runs '{snippet.Language}' blocks");
            }
        }

        if (Array.FindAll(snippets, snippet => snippet.Language == "csharp") is [_, ..] program)
        {
            RunProgram(program);
        }

        if (Array.FindAll(snippets, snippet => snippet.Language == "python") is [_, ..] script)
        {
            File.WriteAllText(home.PathOf("page.py"), string.Concat(script.Select(snippet => snippet.Text)));
            Shell(
                $"the Python from {script[0].Place} on",
                $"'{Repository.Root}/.ci/python' run tools '{home.PathOf("page.py")}'");
        }
    }

    public void Dispose() => home.Dispose();

    private void CheckProblem(Snippet snippet)
    {
        bool Has(string start) => Regex.IsMatch(snippet.Text, $"^{start}", RegexOptions.Multiline);
        (string Start, string Line)[] required =
            [("gamma *=", "gamma = 0.5"), ("beta *=", "beta = 0.5"), ("times *=", "times = [1]")];
        bool hasDomain = Has(@"\[?(mesh|matrices)\b");
        if (hasDomain && Has("beta *=") && Has("times *="))
        {
            File.WriteAllText(Path.Combine(folder, "snippet.toml"), snippet.Text);
            Shell(snippet.Place, "fracnative solve snippet.toml");
            return;
        }

        // A fragment is completed and read. The files that it names are the user's, so empty ones stand in.
        using var scratch = new ScratchFolder();
        foreach (Match file in NamedFile().Matches(snippet.Text))
        {
            scratch.Write(file.Groups[1].Value, "");
        }

        string problem = string.Join('\n', [
            .. required.Where(key => !Has(key.Start)).Select(key => key.Line),
            snippet.Text,
            hasDomain ? "" : "[mesh]\nshape = \"square\""]);
        try
        {
            ProblemFile.Read(scratch.Write("fragment.toml", problem));
        }
        catch (InvalidInputException refusal)
        {
            throw new InvalidDataException($"{snippet.Place}: {refusal.Message}");
        }
    }

    private void RunProgram(Snippet[] snippets)
    {
        string version = typeof(Solver).Assembly.GetName().Version!.ToString(3);
        string project = Directory.CreateDirectory(home.PathOf("program")).FullName;
        string usings = string.Concat(snippets.SelectMany(snippet => UsingLine().Matches(snippet.Text))
            .Select(line => line.Value).Append("using FracNative;\n").Distinct());
        IEnumerable<string> bodies = snippets.Select(snippet => UsingLine().Replace(snippet.Text, ""))
            .OrderBy(body => TypeDeclaration().IsMatch(body));
        File.WriteAllText(Path.Combine(project, "Program.cs"), usings + string.Concat(bodies));
        File.WriteAllText(Path.Combine(project, "Program.csproj"), $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <NuGetAudit>false</NuGetAudit>
                <RunAnalyzers>false</RunAnalyzers>
                <RestoreAdditionalProjectSources>{Artifacts}/packages</RestoreAdditionalProjectSources>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="FracNative" Version="{version}" />
              </ItemGroup>
            </Project>
            """);
        Shell($"the C# from {snippets[0].Place} on", $"dotnet run --project '{project}'");
    }

    private void Shell(string place, string script)
    {
        string log = home.PathOf("log");
        var start = new ProcessStartInfo("bash", ["-euo", "pipefail", "-c", $"exec >'{log}' 2>&1 </dev/null\n{script}"])
        {
            WorkingDirectory = folder,
            Environment =
            {
                ["PATH"] = $"{Artifacts}/bin:{Environment.GetEnvironmentVariable("PATH")}",

                // NuGet's own cache would serve an earlier package of the same version.
                ["NUGET_PACKAGES"] = home.PathOf("nuget"),
                ["XDG_DATA_HOME"] = home.PathOf("data"),

                // Build servers would outlive the test.
                ["MSBUILDDISABLENODEREUSE"] = "1",
                ["UseSharedCompilation"] = "false",
            },
        };
        foreach ((string name, string value) in ChildProgram.OnThisMachine)
        {
            start.Environment[name] = value;
        }

        using Process shell = Process.Start(start)!;
        if (!shell.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            shell.Kill(entireProcessTree: true);
            shell.WaitForExit();
        }

        if (shell.ExitCode != 0)
        {
            throw new InvalidDataException($"{place}: exit status {shell.ExitCode}\n{File.ReadAllText(log)}");
        }
    }

    [GeneratedRegex(@"\b(?:file|stiffness|mass) *= *""([^""/]+)""")]
    private static partial Regex NamedFile();

    [GeneratedRegex(@"^using [\w.]+;\n", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(@"^(sealed |static |public |internal )*(class|record|struct) ", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();
}
