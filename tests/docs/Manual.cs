namespace MeshHub.Tests;

internal static class Manual
{
    /// <summary>The folder in which the manual's commands run, from the root.</summary>
    public const string SampleFolder = "examples/first-steps";

    /// <summary>The full path of every page of the manual.</summary>
    public static string[] Pages { get; } =
    [
        .. Directory.GetFiles(Path.Combine(Product.Root, "docs"), "*.md", SearchOption.AllDirectories),
        .. Directory.GetFiles(Product.Root, "*.md"),
        Path.Combine(Product.Root, "examples", "README.md"),
    ];

    /// <summary>The files that ship in <see cref="SampleFolder"/>, which may also hold what a reader has written there.</summary>
    public static string[] SampleFiles { get; } =
    [
        .. File.ReadLines(Path.Combine(Product.Root, SampleFolder, ".gitignore"))
            .Where(line => line.StartsWith('!')).Select(line => $"{SampleFolder}/{line[1..]}"),
    ];
}
