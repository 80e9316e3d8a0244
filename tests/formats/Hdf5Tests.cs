using System.Text.Json;
using MeshHub.Formats.Hdf5;

namespace MeshHub.Tests;

/// <summary>The shared HDF5 reader and writer, against h5py.</summary>
public sealed class Hdf5Tests : IDisposable
{
    private static readonly string Judge = File.ReadAllText(Path.Combine(Product.Root, "tests", "formats", "hdf5_judge.py"));
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void RandomLayoutsAreReadAsH5pyReadsThem() =>
        AssertAgreement(scratch.Python(Judge, "random", "1", $"{EveryFormatTests.Cases(12)}"), EveryFormatTests.Cases(12));

    [Fact]
    public void H5pyReadsWhatIsWritten()
    {
        var root = new Hdf5Node();
        root.Attribute("name", Hdf5Data.Text("wall", 33)).Attribute("exact", Hdf5Data.Text("é", 2))
            .Attribute("version", Hdf5Data.Of([2L, 1])).Attribute("time", Hdf5Data.Scalar(0.5))
            .Attribute("bits", Hdf5Data.Bits(5));
        for (int i = 0; i < 300; i++)
            root.Group("many").Group($"é {300 - i}").Attribute("number", Hdf5Data.Scalar(i));
        root.Dataset("long", Hdf5Data.Of(Arrays.Sequence(900_003), 300_001, 3)).Attribute("unit", Hdf5Data.Text("m"));
        root.Dataset("names", Hdf5Data.CharacterArrays(["in", "out"], 80, ' '));
        root.Dataset("strings", Hdf5Data.Strings(["a", "bcd"], 3));
        root.Dataset("single", Hdf5Data.Of([1.5f, -2]));
        root.Dataset("scalar", Hdf5Data.Scalar((sbyte)-3));
        root.Dataset("empty", Hdf5Data.Of<double>([], 0, 3));
        foreach (bool compress in (bool[])[false, true])
        {
            using FileStream stream = File.Create(scratch[$"{compress}.h5"]);
            root.Write(stream, compress);
        }
        AssertAgreement(scratch.Python(Judge, "describe", "False.h5", "True.h5"), 2);
        scratch.Python("""
            import h5py, numpy
            for name, packing in ("False.h5", None), ("True.h5", "gzip"):
                with h5py.File(name, "r+") as file:
                    assert file["long"].compression == packing and file["long"][-1, 2] == 900002
                    assert (file["long"][:] == numpy.arange(900003).reshape(-1, 3)).all()
                    assert file["names"].shape == (2,) and file["names"][1].tobytes() == b"out".ljust(80)
                    assert list(file["many"])[:2] == ["é 300", "é 299"] and file["many/é 1"].attrs["number"] == 299
                    assert (file["scalar"][()], list(file["single"]), list(file["strings"])) == (-3, [1.5, -2], [b"a", b"bcd"])
                    kind = file.attrs.get_id("name").get_type()
                    assert (kind.get_size(), kind.get_cset(), file.attrs["name"]) == (33, h5py.h5t.CSET_ASCII, b"wall")

                    # Solvers add their results to the file of the mesh.
                    file["many/added"] = [1]
            """);
        AssertAgreement(scratch.Python(Judge, "describe", "True.h5"), 1);
    }

    [Fact]
    public void WhatCannotBeReadIsRefusedByName()
    {
        scratch.Python("""
            import h5py, numpy
            with h5py.File("a.h5", "w") as file:
                file.create_dataset("scaled", data=numpy.arange(99), scaleoffset=0)
                file.create_dataset("outside", data=[1, 2], external=[("raw.bin", 0, 16)])
                layout = h5py.VirtualLayout((99,), "i8")
                layout[:] = h5py.VirtualSource(file["scaled"])
                file.create_virtual_dataset("virtual", layout)
                file.create_dataset("unwritten", (10**6, 10**4), "f8", chunks=True)
                file["half"], file["records"], file["words"] = numpy.zeros(2, "f2"), numpy.zeros(2, "i4,f8"), ["a"]
                file["gone"], file["broken"] = h5py.ExternalLink("b.h5", "/x"), h5py.SoftLink("/nothing")
                file["loop"], file["up"] = h5py.SoftLink("/loop"), file["/"]
                at = file.create_dataset("flipped", data=numpy.arange(9.0), fletcher32=True).id.get_chunk_info(0).byte_offset
            with open("a.h5", "r+b") as file:
                file.seek(at + 20)
                file.write(b"x")
            """);
        using var input = InputFile.Open(scratch["a.h5"], Assert.Fail);
        using var file = Hdf5File.Open(input);
        (string Name, string Cause)[] cases =
        [
            ("scaled", "scale-offset"), ("outside", "external raw files"), ("virtual", "virtual dataset"),
            ("unwritten", "more values than were written"), ("half", "reals of 2 bytes"), ("records", "compound"),
            ("words", "holds strings"), ("gone", "external link 'gone' to the file 'b.h5'"), ("broken", "to '/nothing'"),
            ("loop", "in a circle"), ("up", "in a circle"), ("flipped", "fails its checksum"), ("x", "no dataset 'x'"),
        ];
        Assert.All(cases, one => Assert.Contains(one.Cause,
            Assert.Throws<MeshHubException>(() => file.Root.Dataset(one.Name).Values.Reals()).Message));
    }

    [Theory]
    [InlineData("earliest")]
    [InlineData("latest")]
    public void DamageGivesAClearErrorAndNeverPassesAChecksum(string version)
    {
        scratch.Python("""
            import sys, h5py, numpy
            with h5py.File("a.h5", "w", libver=sys.argv[1]) as file:
                values = numpy.arange(60.0).reshape(20, 3)
                for name, limits in ("fixed", (30, 3)), ("growing", (None, 3)), ("free", (None, None)):
                    for packing in "gzip", "lzf":
                        file.create_dataset(f"{name}/{packing}", data=values, chunks=(8, 2), maxshape=limits,
                                            compression=packing, shuffle=True, fletcher32=True, fillvalue=1)
                for number in range(10):
                    file[f"link{number}"] = h5py.SoftLink("/free/lzf")
                    file.attrs[f"a{number}"] = numpy.bytes_("text") if sys.argv[1] == "latest" else "text"
            """, version);
        byte[] whole = File.ReadAllBytes(scratch["a.h5"]);
        List<string> expected = Hdf5Listing.Of(new("a.h5", new MemoryStream(whole), Assert.Fail));
        int[] used = [.. Enumerable.Range(0, whole.Length)
            .Where(at => whole.AsSpan(Math.Max(at - 3, 0), 4).ContainsAnyExcept<byte>(0))];
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < EveryFormatTests.Cases(1000); round++)
        {
            byte[] bytes = [.. whole];
            bytes[used[random.Next(used.Length)]] = (byte)(random.Next(2) == 0 ? random.Next(5) : random.Next(256));
            try
            {
                // The old structures have no checksums, so there damage may give other content.
                List<string> found = Hdf5Listing.Of(new("a.h5", new MemoryStream(bytes), _ => { }));
                Assert.True(version == "earliest" || expected.SequenceEqual(found), $"round {round} gave other content");
            }
            catch (MeshHubException error)
            {
                Assert.Matches("^a.h5: [^\n]*$", error.Message);
                refused++;
            }
        }
        Assert.InRange(refused, 300, int.MaxValue);
    }

    private void AssertAgreement(JsonElement files, int count)
    {
        Assert.Equal(count, files.EnumerateObject().Count());
        foreach (JsonProperty file in files.EnumerateObject())
        {
            using var input = InputFile.Open(scratch[file.Name], Assert.Fail);
            Assert.Equal(file.Value.EnumerateArray().Select(line => line.GetString()), Hdf5Listing.Of(input));
        }
    }
}
