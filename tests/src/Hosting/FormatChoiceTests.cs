namespace MeshHub.Tests;

/// <summary>Formats that share another's extension, and formats whose mesh is a folder.</summary>
public sealed class FormatChoiceTests(FormatChoiceTests.Guests guests) : IClassFixture<FormatChoiceTests.Guests>, IDisposable
{
    private readonly Scratch scratch = new();

    // A plugin given by its path comes before the bundled ones.
    private readonly MeshHost host = TestPlugins.HostWith(guests.Assembly);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("a.msh", "$MeshFormat")]
    [InlineData("a.mesh", "MeshVersionFormatted")]
    public void ASharedExtensionIsWrittenAndReadByItsOwnerWithoutLoadingTheGuest(string name, string mark)
    {
        host.Write(Samples.Triangles(2), scratch[name]);
        Assert.Contains(mark, File.ReadAllText(scratch[name]));
        Assert.Equal(Samples.Triangles(2).Points.Length, host.Read(scratch[name]).Points.Length);
        Assert.False(host.Catalog.Require(ComponentKind.Format, "guest").Plugin.IsLoaded);
    }

    [Fact]
    public void TheGuestIsWrittenByNameAndReadByContent()
    {
        host.Write(Samples.Triangles(2), scratch["a.msh"], ("to", "guest"));
        RunResult result = host.Run(Pipeline.From(scratch["a.msh"]));
        Assert.Equal(new Vec3(7, 7, 7), Assert.Single(result.Mesh.Points));
        Assert.Empty(result.Warnings);
        Assert.Contains("--to guest",
            Assert.Throws<UsageException>(() => host.Write(Samples.Triangles(2), scratch["a.unowned"])).Message);
    }

    [Fact]
    public void ADamagedFileGetsTheOwnersError()
    {
        string path = scratch.Write("a.msh", "neither\n");
        Assert.Equal(Assert.Throws<MeshHubException>(() => host.Read(path, ("from", "msh"))).Message,
            Assert.Throws<MeshHubException>(() => host.Read(path)).Message);
    }

    [Fact]
    public void AFolderIsReadByItsPathOrItsEmptyMarker()
    {
        host.Write(Samples.Triangles(2), scratch["a.nest"]);
        Assert.Equal(0, new FileInfo(scratch["a.nest"]).Length);
        Assert.All([scratch["a.nest"], scratch.Folder, scratch.Folder + "/"],
            path => Assert.Equal(9, host.Read(path).Points[0].X));
        Assert.Contains("is a folder", Assert.Throws<MeshHubException>(() => host.Read(scratch["in"])).Message);
        Assert.Contains("is a folder", Assert.Throws<MeshHubException>(() => host.Read(scratch.Folder, ("from", "msh"))).Message);
    }

    [Fact]
    public void AFolderChangesOnlyWhenTheRunSucceeds()
    {
        Pipeline twice = Pipeline.From(Samples.Triangles(2)).Write(scratch["a.nest"]).Write(scratch["b.nest"]);
        Assert.Contains("one and the same mesh", Assert.Throws<UsageException>(() => host.Run(twice)).Message);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));

        string[] before = [scratch.Write("in/side/count", "1"), scratch.Write("in/side/old/part", "")];
        string own = scratch.Write("in/side/notes", "");
        Assert.Throws<UsageException>(() => host.Run(twice));
        Assert.All(before, path => Assert.True(File.Exists(path)));
        Assert.Equal("1", File.ReadAllText(before[0]));

        host.Write(Samples.Triangles(2), scratch["a.nest"]);
        Assert.Equal([before[0], own], Directory.GetFileSystemEntries(scratch["in/side"]).Order());
        Assert.Equal("9", File.ReadAllText(before[0]));
    }

    [Fact]
    public void EachJobOfABatchNeedsItsOwnFolder()
    {
        scratch.Write("a.vtu", Samples.Triangles(1));
        scratch.Write("b.vtu", Samples.Triangles(2));
        Pipeline batch = Pipeline.From(scratch["*.vtu"]);
        Assert.Contains("one and the same mesh",
            Assert.Throws<UsageException>(() => host.RunBatch(batch.Write(scratch["out/*.nest"]))).Message);
        Assert.All(host.RunBatch(batch.Write(scratch["out/*/m.nest"])), job => Assert.Null(job.Error));
        Assert.Equal([4, 9], [host.Read(scratch["out/a"]).Points[0].X, host.Read(scratch["out/b"]).Points[0].X]);
    }

    /// <summary>The plugin with both kinds of format, compiled once.</summary>
    public sealed class Guests : IDisposable
    {
        private readonly Scratch scratch = new();

        public Guests() => Assembly = TestPlugins.Build(scratch["guests.dll"], """
            [Format("guest", "Shares extensions.", ".guest", SharedExtensions = ".msh .mesh .unowned")]
            public sealed class Guest : IMeshReader, IMeshWriter
            {
                public FormatCapabilities Capabilities => new([CellShape.Triangle], MeshParts.None);
                public bool Recognizes(InputFile file) => file.Head.StartsWith("guest"u8);
                public Mesh Read(InputFile file) => new([new Vec3(7, 7, 7)], new(1));
                public void Write(Mesh mesh, OutputFile file) => file.Stream.Write("guest"u8);
            }

            [Format("nest", "Keeps the number of points in a folder.", ".nest", IsFolder = true)]
            public sealed class Nest : IMeshReader, IMeshWriter
            {
                public FormatCapabilities Capabilities => new([CellShape.Triangle], MeshParts.None);
                public bool Recognizes(InputFile file) => System.IO.File.Exists(file.CompanionPath("in/side/count"));

                public Mesh Read(InputFile file)
                {
                    using InputFile count = file.OpenCompanion("in/side/count");
                    return new([new Vec3(count.Scan().ReadInt(), 0, 0)], new(1));
                }

                public void Write(Mesh mesh, OutputFile file)
                {
                    file.RemoveMember("in/side/old");
                    file.RemoveMember("in/side/count");
                    new Emitter(file.CreateMember("in/side/count")).Number(mesh.Points.Length).Flush();
                }
            }
            """);

        public string Assembly { get; }

        public void Dispose() => scratch.Dispose();
    }
}
