namespace MeshHub.Tests;

/// <summary>The outputs of a run are replaced together or not at all, and no two of them turn out to be one file.</summary>
public sealed class OutputSetTests : IDisposable
{
    private static readonly FileNames CaseBlind = new(_ => true);
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    // A folder in its place stops a rename on every system, as a lock does on Windows.
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_target_that_cannot_be_replaced_leaves_all_as_it_was(int place)
    {
        WriteOldCase();
        scratch.Write("blocked/inside", "old");
        string[] before = Everything();

        using (var files = new PendingFiles())
        {
            List<Action> writes = [() => WriteNewCase(files), () => Write(files.Create(scratch["fresh"])), () => { }];
            writes.Insert(place, () => Write(files.Create(scratch["blocked"])));
            writes.ForEach(write => write());

            Assert.Contains("blocked: cannot be written", Assert.Throws<MeshHubException>(() => files.Commit(default)).Message);
        }

        Assert.Equal(before, Everything());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Files_that_are_placed_stay_only_if_they_are_kept(bool keep)
    {
        WriteOldCase();
        string[] before = Everything(),
            after = ["0", "0/deep", "0/deep/p: new", "index: new", "linked: new", "other: old"];

        using (var files = new PendingFiles())
        {
            WriteNewCase(files);
            files.Place(default);
            Assert.Equal("new", File.ReadAllText(scratch["index"]));
            if (keep)
                files.Keep();
        }

        Assert.Equal(keep ? after : before, Everything());
    }

    [Fact]
    public void A_rank_that_cannot_replace_its_piece_has_the_others_and_the_index_put_back()
    {
        Pipeline start = Pipeline.From(Samples.Tetrahedra(3));
        ThreadRanks.Run(3, start.Write(scratch["out.pvtu"]));
        File.Delete(scratch["out_1.vtu"]);
        Directory.CreateDirectory(scratch["out_1.vtu"]);
        string[] before = Everything();

        Assert.Contains("out_1.vtu",
            Assert.Throws<MeshHubException>(() => ThreadRanks.Run(3, start.Then("refine").Write(scratch["out.pvtu"]))).Message);

        Assert.Equal(before, Everything());
    }

    [Fact]
    public void Two_spellings_of_one_file_are_refused_where_case_is_ignored()
    {
        using var files = new PendingFiles(CaseBlind);
        files.Create(scratch["Part.h5"]);
        files.Create(scratch["Part.h5"]);
        files.CreateMember(scratch["0/T"]);

        Assert.Contains("letter case", Assert.Throws<MeshHubException>(() => files.Create(scratch["part.h5"])).Message);
        Assert.Contains(scratch["0/T"], Assert.Throws<MeshHubException>(() => files.CreateMember(scratch["0/t"])).Message);
        Assert.Null(files.ClaimFolderOf(scratch["Case/a.foam"]));
        Assert.Equal(scratch["Case/a.foam"], files.ClaimFolderOf(scratch["case/b.foam"]));
    }

    [Fact]
    public void A_batch_goes_by_what_the_file_system_takes_for_one_name()
    {
        scratch.Write("Part.msh", Samples.Triangles(1));
        scratch.Write("part.vtk", Samples.Triangles(2));
        Pipeline both = Pipeline.From(scratch["part.*"]).Write(scratch["out/*.vtu"]);

        Assert.Matches("Part.msh and .*part.vtk would both be written.*letter case",
            Assert.Throws<UsageException>(() => Batch.Jobs(both, CaseBlind)).Message);
        Assert.Equal(2, Batch.Jobs(both, new(_ => false)).Count);
    }

    [Fact]
    public void The_folder_in_which_two_paths_differ_decides()
    {
        var names = new FileNames(folder => folder == scratch["share"]);

        Assert.True(names.Equals(scratch["share/Job/a"], scratch["share/job/a"]));
        Assert.False(names.Equals(scratch["share/Job/a"], scratch["share/job/A"]));
        Assert.False(names.Equals(scratch["Share/a"], scratch["share/a"]));
        Assert.False(names.Equals(scratch["share/a"], scratch["share/b"]));
    }

    [Fact]
    public void A_real_folder_is_asked_and_left_as_it_was()
    {
        scratch.Write("probe", "");
        bool ignoresCase = File.Exists(scratch["PROBE"]);

        Assert.Equal(ignoresCase, FileNames.OnDisk.Equals(scratch["new/A.vtu"], scratch["new/a.vtu"]));
        Assert.Equal(["probe: "], Everything());
    }

    private static void Write(Stream stream) => stream.Write("new"u8);

    private void WriteOldCase()
    {
        foreach (string name in (string[])["index", "other", "stale", "sets/inlet"])
            scratch.Write(name, "old");
        File.CreateSymbolicLink(scratch["linked"], "other");
    }

    private void WriteNewCase(PendingFiles files)
    {
        Write(files.Create(scratch["index"]));
        Write(files.CreateMember(scratch["linked"]));
        Write(files.CreateMember(scratch["0/deep/p"]));
        files.Remove(scratch["stale"]);
        files.Remove(scratch["sets"]);
    }

    private string[] Everything() =>
    [
        .. Directory.GetFileSystemEntries(scratch.Folder, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(scratch.Folder, path) + new FileInfo(path).LinkTarget +
                (File.Exists(path) ? ": " + File.ReadAllText(path) : ""))
            .Order(StringComparer.Ordinal),
    ];
}
