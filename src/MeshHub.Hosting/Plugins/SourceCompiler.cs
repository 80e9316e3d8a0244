using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;

namespace MeshHub.Hosting;

/// <summary>Compiles one C# file against MeshHub.Core and the running framework. It needs no SDK.</summary>
internal static class SourceCompiler
{
    private const int ErrorsShown = 3;

    // Those of a project with implicit usings, so that a file can move into one unchanged.
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using MeshHub;
        """;

    /// <summary>MeshHub.Core and every managed assembly of the framework.</summary>
    public static IReadOnlyList<MetadataReference> References { get; } =
    [
        .. ((string?)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") ?? "").Split(Path.PathSeparator)
            .Where(path => path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.OrdinalIgnoreCase))
            .Append(typeof(Mesh).Assembly.Location).Distinct()
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>The assembly's image, with line numbers for failures inside it.</summary>
    public static byte[] Compile(string path, string text, string assemblyName, IEnumerable<MetadataReference>? references = null)
    {
        var compilation = CSharpCompilation.Create(
            assemblyName,
            [CSharpSyntaxTree.ParseText(Usings), CSharpSyntaxTree.ParseText(text, path: path, encoding: Encoding.UTF8)],
            references ?? References,
            new(OutputKind.DynamicallyLinkedLibrary, optimizationLevel: OptimizationLevel.Release, allowUnsafe: true,
                nullableContextOptions: NullableContextOptions.Annotations, deterministic: true));
        using var image = new MemoryStream();
        EmitResult result = compilation.Emit(image, options: new(debugInformationFormat: DebugInformationFormat.Embedded));
        if (result.Success)
            return image.ToArray();

        Diagnostic[] errors = [.. result.Diagnostics
            .Where(found => found.Severity == DiagnosticSeverity.Error).OrderBy(found => found.Location.SourceSpan.Start)];
        throw new MeshHubException(string.Join(" | ", errors.Take(ErrorsShown).Select(error => Describe(path, error))) +
            (errors.Length > ErrorsShown ? $" | and {errors.Length - ErrorsShown} more" : ""));
    }

    private static string Describe(string path, Diagnostic error)
    {
        var start = error.Location.GetLineSpan().StartLinePosition;
        return $"{path}:{start.Line + 1}:{start.Character + 1}: {error.GetMessage(CultureInfo.InvariantCulture)} ({error.Id})";
    }
}
