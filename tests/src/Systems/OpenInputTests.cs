using System.Text.RegularExpressions;

namespace MeshHub.Tests;

/// <summary>Inputs that another program has open.</summary>
public sealed partial class OpenInputTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("", 0)]
    [InlineData("more", 1)]
    public void A_file_that_is_open_for_writing_is_read_with_a_warning_if_it_changes(string added, int count)
    {
        using var writer = new FileStream(scratch.Write("in.txt", "text"), FileMode.Append, FileAccess.Write, FileShare.Read, 0);
        List<string> warnings = [];

        using (var file = InputFile.Open(scratch["in.txt"], warnings.Add))
        {
            Assert.Equal("text"u8, file.Head);
            writer.Write(System.Text.Encoding.ASCII.GetBytes(added));
        }

        Assert.Equal(count, warnings.Count(warning => warning.Contains("changed it while", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_file_that_a_program_keeps_to_itself_is_named_as_such()
    {
        using FileStream held = File.Open(scratch.Write("in.msh", "text"), FileMode.Open, FileAccess.ReadWrite, FileShare.None);

        Assert.Contains("in.msh: cannot be read: another program has locked it",
            Assert.Throws<MeshHubException>(() => scratch.Read("in.msh")).Message);
    }

    // Only Windows refuses these calls a file that is open for writing, so no run on another system would show one.
    [Fact]
    public void No_reader_opens_a_file_in_a_way_that_shuts_out_its_writer() => Assert.Empty(
        from folder in (string[])["formats", "plugins", "src/MeshHub.Core", "src/MeshHub.Hosting"]
        from path in Directory.GetFiles(Path.Combine(Product.Root, folder), "*.cs", SearchOption.AllDirectories)
        from line in File.ReadLines(path)
        where Unshared().IsMatch(line) && !line.Contains("\"/proc/", StringComparison.Ordinal)
        select $"{Path.GetFileName(path)}: {line.Trim()}");

    [GeneratedRegex(@"\bFile\.(OpenRead|OpenText|ReadAll\w+|ReadLines)\(|\bFileShare\.Read\b")]
    private static partial Regex Unshared();
}
