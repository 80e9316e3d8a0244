using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;
using MeshHub.Hosting;

namespace MeshHub.Cli;

/// <summary>Turns what a user names into a C# file, or a folder that holds one plugin with all that it needs.</summary>
internal static class PluginBuild
{
    private const long MostUnpackedBytes = 1L << 30;
    private static readonly TimeSpan BuildLimit = TimeSpan.FromMinutes(30);

    /// <summary>The folder of the assemblies that plugin projects refer to.</summary>
    public static string ToolFolder => Path.TrimEndingDirectorySeparator(AppContext.BaseDirectory);

    /// <summary>The end of a message for a user who has no SDK.</summary>
    public static string NeedsSdk => $"needs the .NET {Environment.Version.Major} SDK, and none is on PATH; install it from " +
        "https://dotnet.microsoft.com/download, or write the plugin as one C# file, which needs no SDK";

    /// <param name="path">A project or its folder, a built plugin's folder, an assembly, a package or a C# file.</param>
    /// <param name="work">An empty folder for the result.</param>
    /// <param name="cancellation">Ends a build.</param>
    public static string Prepare(string path, string work, CancellationToken cancellation)
    {
        string built = Directory.CreateDirectory(Path.Combine(work, "plugin")).FullName;
        if (Directory.Exists(path))
        {
            return Directory.GetFiles(path, "*.csproj") switch
            {
                [] => Path.TrimEndingDirectorySeparator(path),
                [var project] => Publish(project, built, path, cancellation),
                _ => throw new MeshHubException($"{path}: there are several projects in it; name one"),
            };
        }
        if (!File.Exists(path))
            throw new MeshHubException($"{path}: no such file or folder");
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".cs" => path,
            ".csproj" => Publish(path, built, path, cancellation),
            ".nupkg" => Unpack(path, work, built, cancellation),
            ".dll" => Isolate(path, built),
            _ => throw new UsageException($"{path}: a plugin is a folder, or a .csproj, .nupkg, .dll or .cs file"),
        };
    }

    /// <summary>Whether a .NET SDK is on the path that can build for this runtime.</summary>
    public static bool HasSdk(CancellationToken cancellation) => ProgramSearch.OfThisMachine().Find("dotnet") is { } dotnet &&
        ExternalProgram.Run([dotnet, "--list-sdks"], ToolFolder, BuildLimit, cancellation).Lines
            .Any(line => int.TryParse(line.Split('.')[0], out int major) && major >= Environment.Version.Major);

    private static string Publish(string project, string built, string subject, CancellationToken cancellation)
    {
        if (!HasSdk(cancellation))
            throw new MeshHubException($"{subject} has to be built, which {NeedsSdk}");

        // A project from 'plugins new' is built against this tool, wherever the one that wrote it was.
        Environment.SetEnvironmentVariable("MESHHUB_FOLDER", ToolFolder);
        project = Path.GetFullPath(project);
        (int? status, string[] lines) = ExternalProgram.Run(
            ["dotnet", "publish", project, "--configuration", "Release", "--output", built, "--nologo"],
            Path.GetDirectoryName(project)!, BuildLimit, cancellation);
        if (status == 0)
            return built;
        string[] errors = [.. lines.Where(line => line.Contains(": error ", StringComparison.Ordinal)).Distinct().Take(3)
            .Select(line => line.Replace($" [{project}]", "", StringComparison.Ordinal).Trim())];
        throw new MeshHubException(
            $"{subject} does not build: {string.Join(" | ", errors.Length > 0 ? errors : lines.TakeLast(3))}");
    }

    // An assembly with a dependency file is part of a build's output. One without may lie among any other files.
    private static string Isolate(string assembly, string built)
    {
        if (File.Exists(Path.ChangeExtension(assembly, ".deps.json")))
            return assembly;
        File.Copy(assembly, Path.Combine(built, Path.GetFileName(assembly)));
        return built;
    }

    private static string Unpack(string package, string work, string built, CancellationToken cancellation)
    {
        string content = Path.Combine(work, "package"), libraries = Path.Combine(content, "lib");
        XDocument manifest;
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(package);
            if (archive.Entries.Sum(entry => (double)entry.Length) > MostUnpackedBytes)
                throw new MeshHubException($"{package}: it unpacks to more than 1 GiB");
            archive.ExtractToDirectory(content);
            using var reader = XmlReader.Create(Directory.GetFiles(content, "*.nuspec").FirstOrDefault()
                ?? throw new InvalidDataException("it has no .nuspec"));
            manifest = XDocument.Load(reader);
        }
        catch (Exception error) when (error is InvalidDataException or XmlException or IOException)
        {
            throw new MeshHubException($"{package}: not a readable NuGet package: {error.Message}", error);
        }

        string framework = Enumerable.Range(0, Environment.Version.Major + 1).Select(major => $"net{major}.0")
            .LastOrDefault(name => Directory.Exists(Path.Combine(libraries, name)))
            ?? throw new MeshHubException($"{package}: it has no assembly for .NET {Environment.Version.Major}");
        string own = Path.Combine(libraries, framework);
        string id = manifest.Descendants().FirstOrDefault(node => node.Name.LocalName == "id")?.Value ?? "";
        string main = Array.Find(Directory.GetFiles(own, "*.dll"), file => Path.GetFileName(file) == id + ".dll")
            ?? PluginScanner.MainAssembly(own) ?? throw new MeshHubException($"{package}: it has no {id}.dll");
        if (Dependencies(manifest, framework) is { Length: > 0 } dependencies)
            Publish(StandIn(Path.GetFileNameWithoutExtension(main), dependencies, work), built, package, cancellation);
        UserPlugins.Copy(own, built);
        return Path.Combine(built, Path.GetFileName(main));
    }

    // The host supplies its own assemblies, which need not be on any feed.
    private static XElement[] Dependencies(XDocument manifest, string framework) => [.. manifest.Descendants()
        .Where(node => node.Name.LocalName == "dependency" &&
            ((string?)node.Parent!.Attribute("targetFramework") ?? framework) == framework)
        .Select(node => (Id: (string?)node.Attribute("id") ?? "", Version: (string?)node.Attribute("version") ?? "*"))
        .Where(package => package.Id != "MeshHub.Core")
        .Select(package =>
            new XElement("PackageReference", new XAttribute("Include", package.Id), new XAttribute("Version", package.Version)))];

    // An empty project of the plugin's name, so that NuGet fetches the dependencies and writes the plugin's dependency file.
    private static string StandIn(string name, XElement[] dependencies, string work)
    {
        string project = Path.Combine(Directory.CreateDirectory(Path.Combine(work, "project")).FullName, name + ".csproj");
        new XElement("Project", new XAttribute("Sdk", "Microsoft.NET.Sdk"),
            new XElement("PropertyGroup",
                new XElement("TargetFramework", $"net{Environment.Version.Major}.0"),
                new XElement("EnableDynamicLoading", "true"),
                new XElement("DebugType", "none")),
            new XElement("ItemGroup", dependencies)).Save(project);
        return project;
    }
}
