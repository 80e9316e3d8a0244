using System.Text.RegularExpressions;

namespace MeshHub.Tests;

public sealed partial class ReferencePagesTests
{
    [Theory]
    [InlineData("stages.md")]
    [InlineData("command-line.md")]
    [InlineData("formats.md")]
    [InlineData("pictures.md")]
    public void The_generated_parts_of_a_page_match_the_declarations(string page)
    {
        string path = Path.Combine(Product.Root, "docs", page), text = File.ReadAllText(path);
        var pages = new ReferencePages(Product.Host.Catalog);
        string fresh = Generated().Replace(text,
            match => match.Groups["start"].Value + pages.Part(match.Groups["name"].Value) + match.Groups["end"].Value);
        Assert.Matches(Generated(), text);
        if (Environment.GetEnvironmentVariable("MESHHUB_UPDATE_DOCS") == "1")
            File.WriteAllText(path, fresh);
        else
            Assert.True(text == fresh, $"docs/{page} is stale; run scripts/update-docs");
    }

    [GeneratedRegex(@"(?<start><!-- scripts/update-docs: (?<name>[a-z-]+) -->\n).*?(?<end><!-- end -->)",
        RegexOptions.Singleline)]
    private static partial Regex Generated();
}
