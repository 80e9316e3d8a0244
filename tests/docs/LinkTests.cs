using System.Text.RegularExpressions;

namespace MeshHub.Tests;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_of_it() => Assert.Empty(
        from page in Manual.Pages
        from link in LinksOf(page)
        where !Path.Exists(link.File) || (link.Heading.Length > 0 && !Anchors(link.File).Contains(link.Heading))
        select $"{Path.GetFileName(page)}: {Path.GetFileName(link.File)}#{link.Heading}");

    [Fact]
    public void Every_page_and_picture_under_docs_is_linked_to() => Assert.Empty(
        Directory.GetFiles(Path.GetFullPath(Path.Combine(Product.Root, "docs")), "*", SearchOption.AllDirectories)
            .Except(Manual.Pages.SelectMany(LinksOf).Select(link => link.File)));

    private static IEnumerable<(string File, string Heading)> LinksOf(string page) =>
        from match in Link().Matches(Prose(page))
        let file = match.Groups["file"].Value
        select (Path.GetFullPath(file.Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page), file)),
            match.Groups["heading"].Value);

    // As GitHub makes them from headings.
    private static IEnumerable<string> Anchors(string page) => Prose(page).Split('\n').Where(line => line.StartsWith('#'))
        .Select(line => Regex.Replace(line.TrimStart('#').Trim().ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));

    private static string Prose(string page) => Regex.Replace(File.ReadAllText(page), "```.*?```", "", RegexOptions.Singleline);

    [GeneratedRegex("""(\]\(|src=")(?!https?:)(?<file>[^)"#]*)(#(?<heading>[^)]*))?[)"]""")]
    private static partial Regex Link();
}
