using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace MeshHub.Tests;

/// <summary>The folders of Core and Hosting use one another only downwards, as docs/architecture.md draws them.</summary>
public sealed class LayerTests
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly string Sources = Path.Combine(Product.Root, "src");

    [Fact]
    public void No_folder_uses_one_above_it()
    {
        (string Path, string Text)[] files = [.. ((string[])["MeshHub.Core", "MeshHub.Hosting"])
            .SelectMany(project => Directory.GetFiles(Path.Combine(Sources, project), "*.cs", SearchOption.AllDirectories))
            .Select(path => (Path.GetRelativePath(Sources, path).Replace('\\', '/'), File.ReadAllText(path)))];
        List<string> layers = DrawnLayers();

        Assert.Equal(layers.Order(), files.Select(file => LayerOf(file.Path)).Distinct().Order());
        Assert.Empty(UsesUpwards(files, layers));
    }

    [Theory]
    [InlineData("class Low { High field; }")]
    [InlineData("class Low { int Twice() => 1.Doubled(); }")]
    [InlineData("partial class Both { }")]
    public void A_use_upwards_is_found_however_it_is_written(string low)
    {
        const string high =
            "class High { } partial class Both { } static class More { public static int Doubled(this int n) => n; }";
        (string, string)[] files = [("P/Low/a.cs", low), ("P/High/b.cs", high)];

        Assert.NotEmpty(UsesUpwards(files, ["P/High", "P/Low"]));
    }

    private static string LayerOf(string path) => string.Join('/', path.Split('/')[..2]);

    // From the top down, as "MeshHub.Core/Model".
    private static List<string> DrawnLayers()
    {
        string page = File.ReadAllText(Path.Combine(Product.Root, "docs", "architecture.md"));
        List<string> layers = [];
        string project = "";
        foreach (string line in page.Split("## The layers")[1].Split("```")[1].Split('\n')[1..^1])
        {
            string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
            project = line[0] == ' ' ? project : words[0];
            layers.Add($"MeshHub.{project}/{words[line[0] == ' ' ? 0 : 1]}");
        }
        return layers;
    }

    private static string[] UsesUpwards((string Path, string Text)[] files, List<string> layers)
    {
        SyntaxTree[] trees = [.. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))];
        IEnumerable<MetadataReference> libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("MeshHub", StringComparison.OrdinalIgnoreCase))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("Layers", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], libraries,
            new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        return [.. trees.AsParallel().SelectMany(tree =>
            from symbol in SymbolsIn(compilation.GetSemanticModel(tree))
            from declared in symbol.Locations.Where(location => location.IsInSource).Select(at => at.SourceTree.FilePath)
            where layers.IndexOf(LayerOf(declared)) < layers.IndexOf(LayerOf(tree.FilePath))
            select $"{tree.FilePath} uses {symbol.Name} of {declared}").Distinct()];
    }

    // What a file names, creates, converts or computes with, and the types that it declares a part of.
    private static IEnumerable<ISymbol> SymbolsIn(SemanticModel model) => model.SyntaxTree.GetRoot().DescendantNodes()
        .Select(node => node switch
        {
            BaseTypeDeclarationSyntax type => model.GetDeclaredSymbol(type),
            SimpleNameSyntax or ImplicitObjectCreationExpressionSyntax or BinaryExpressionSyntax or CastExpressionSyntax =>
                model.GetSymbolInfo(node).Symbol,
            _ => null,
        })
        .Where(symbol => symbol is not (null or INamespaceSymbol));
}
