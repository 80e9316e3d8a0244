public class __Name__FormatTests
{
    private static readonly MeshHost Host = new(typeof(__Name__Format).Assembly.Location);

    [Fact]
    public void Keeps_all_that_it_declares() => Assert.Empty(FormatConformance.Check(Host, "__name__"));

    [Fact]
    public void Answers_a_damaged_file_with_a_clear_error() => Assert.Empty(MutationSuite.Check(Host, "__name__"));
}
