using System.Text.RegularExpressions;
using MeshHub.Testing;

namespace MeshHub.Tests;

/// <summary>Compiles the code of docs/api.md as a plugin, and looks up the names that the page gives.</summary>
public sealed class ApiPageTests(ApiPageTests.Listings listings) : IClassFixture<ApiPageTests.Listings>
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Product.Root, "docs", "api.md"));

    [Fact]
    public void The_format_keeps_all_that_it_declares() => Assert.Empty(FormatConformance.Check(listings.Host, "tri"));

    [Fact]
    public void The_format_answers_a_damaged_file_with_a_clear_error() =>
        Assert.Empty(MutationSuite.Check(listings.Host, "tri", cases: 100));

    [Fact]
    public void The_strategy_splits_the_selected_cells_until_they_are_small()
    {
        Mesh coarse = Product.Host.Run(Pipeline.Empty.Then("grid", ("cells", "4,4"))).Mesh;

        Mesh fine = listings.Host.Run(Pipeline.From(coarse)
            .Then("refine", ("strategy", "large"), ("above", 0.005), ("where", "x < 0.25"), ("levels", 5))).Mesh;

        Assert.Empty(MeshValidity.Changes(coarse, fine));
        Assert.All(fine.Body().Where(cell => fine.Center(cell).X < 0.25),
            cell => Assert.Equal(1.0 / 256, fine.Measure(cell), 1e-12));
        Assert.Equal(1.0 / 16, fine.Body().Max(cell => fine.Measure(cell)), 1e-12);
    }

    [Fact]
    public void Every_type_and_member_that_the_page_names_is_public()
    {
        string[] names = [.. Regex.Matches(Page, @"`(?!MeshHub\b)([A-Z]\w+(\.\w+)?)`").Select(match => match.Groups[1].Value)];

        Assert.NotEmpty(names);
        Assert.All(names, name =>
        {
            string[] parts = name.Split('.');
            Type type = Assert.Single(typeof(Mesh).Assembly.ExportedTypes, type => type.Name == parts[0]);
            Assert.True(parts.Length == 1 || type.GetMember(parts[1]).Length > 0);
        });
    }

    public sealed class Listings : IDisposable
    {
        private readonly Scratch scratch = new();

        public Listings() => Host = TestPlugins.HostWith(scratch.Write("listings.cs", string.Concat(
            Regex.Matches(Page, "```csharp\n(.*?)```", RegexOptions.Singleline).Select(match => match.Groups[1].Value))));

        public MeshHost Host { get; }

        public void Dispose() => scratch.Dispose();
    }
}
