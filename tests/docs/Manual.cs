namespace MeshHub.Tests;

internal static class Manual
{
    /// <summary>The full path of every page of the manual.</summary>
    public static string[] Pages { get; } =
    [
        .. Directory.GetFiles(Path.Combine(Product.Root, "docs"), "*.md", SearchOption.AllDirectories),
        .. Directory.GetFiles(Product.Root, "*.md"),
        Path.Combine(Product.Root, "examples", "README.md"),
    ];
}
