namespace MeshHub.Formats.Hdf5;

/// <summary>
/// An HDF5 file open for reading, as the HDF5 File Format Specification 3.0 describes it. Start at <see cref="Root"/>.
/// Everything is read when it is first asked for, on one thread at a time. Every checksum is compared, and whatever is damaged
/// or cannot be read is a <see cref="MeshHubException"/> that names the file and the cause.
/// </summary>
internal sealed class Hdf5File : IDisposable
{
    private const string Superblock = "superblock";
    private readonly long start;
    private readonly Dictionary<long, ObjectHeader> headers = [];

    // The files that external links lead to, by their full paths. All that hang together have the same table.
    private readonly Dictionary<string, Hdf5File> linked;
    private long objectsLeft;

    private Hdf5File(InputFile input, Dictionary<string, Hdf5File> linked)
    {
        (Input, this.linked, Strings) = (input, linked, new(this));
        start = FindSignature(input) ?? throw input.Error("this is not an HDF5 file");
        objectsLeft = 10_000 + (input.Length / 4);
        Block block = ReadUpTo(0, 256, Superblock).Skip(8);
        int version = block.Version(0, 3, "a layout");
        (AddressSize, LengthSize) = (block.Skip(version < 2 ? 4 : 0).Byte(), block.Byte());
        block.Require(AddressSize is 2 or 4 or 8 or 16 && LengthSize is 2 or 4 or 8 or 16, "has impossible sizes");
        if (version >= 2)
            block = Read(0, 16 + (4 * AddressSize), Superblock).Verified().Skip(11);
        bool beingWritten = (block.Byte() & 5) != 0 && version == 3;
        long claimedStart = block.Skip(version switch { 0 => 8, 1 => 12, _ => 0 }).Address();

        // A user block that was put in front later has moved everything, and changed no address.
        long end = block.Skip(AddressSize).Address() - claimedStart + start;
        if (version < 2 && block.Address() != Hdf5Format.Undefined)
            throw input.Error("this is one part of an HDF5 family or split file, which cannot be read; h5repart joins the parts");
        if (end > input.Length)
            throw input.Error($"it should have {end} bytes, but has {input.Length}; it is truncated");
        if (beingWritten)
            input.Warn("its writer has not closed it, so the latest data may be missing");
        Root = new(new(this, block.Skip(version < 2 ? LengthSize : 0).Address()), null, "");
    }

    public InputFile Input { get; }

    public Hdf5Group Root { get; }

    internal int AddressSize { get; }

    internal int LengthSize { get; }

    internal GlobalHeap Strings { get; }

    /// <summary>Whether a file has HDF5's signature, at its start or after a user block.</summary>
    public static bool Recognizes(InputFile file) => FindSignature(file) is not null;

    /// <summary>Opens a file, which stays the caller's to close.</summary>
    public static Hdf5File Open(InputFile file) => new(file, []);

    /// <summary>For recognizing formats: whether a file is HDF5 and its root passes a test. Damage counts as no.</summary>
    public static bool Recognizes(InputFile file, Func<Hdf5Group, bool> test)
    {
        try
        {
            using Hdf5File? opened = Recognizes(file) ? Open(file) : null;
            return opened is not null && test(opened.Root);
        }
        catch (MeshHubException)
        {
            return false;
        }
    }

    /// <summary>Closes the files that external links led to.</summary>
    public void Dispose()
    {
        foreach (Hdf5File other in linked.Values)
            other.Input.Dispose();
    }

    /// <summary>The file of an external link, or null. As in the library, one that has moved is looked for beside this.</summary>
    internal Hdf5File? OpenLinked(string name)
    {
        string[] places = [name, Path.GetFileName(name.Replace('\\', '/'))];
        if (Array.Find(places, place => File.Exists(Input.CompanionPath(place))) is not { } found)
            return null;
        string path = Path.GetFullPath(Input.CompanionPath(found));
        if (linked.TryGetValue(path, out Hdf5File? known))
            return known;
        InputFile input = Input.OpenCompanion(found);
        try
        {
            return linked[path] = new(input, linked);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    internal ObjectHeader Header(long address) =>
        headers.TryGetValue(address, out ObjectHeader? header) ? header : headers[address] = new(this, address);

    /// <summary>Groups that are linked many times over make more paths than any walk could finish.</summary>
    internal void CountObject()
    {
        if (--objectsLeft < 0)
            throw Input.Error("its HDF5 groups are linked to each other too many times");
    }

    internal Block Read(long address, long size, string what)
    {
        CheckRange(address, size, what);
        byte[] bytes = Arrays.Allocate<byte>(size);
        Copy(address, bytes, what);
        return new(this, bytes, what, address);
    }

    internal Block ReadUpTo(long address, int size, string what) =>
        Read(address, Math.Clamp(Input.Length - start - address, 1, size), what);

    internal void Copy(long address, Span<byte> bytes, string what)
    {
        if (Input.ReadAt(start + address, bytes) < bytes.Length)
            throw Damaged(what, address, "lies beyond the end of the file");
    }

    internal void CheckRange(long address, long size, string what)
    {
        if (address < 0 || size < 0 || size > Input.Length - start - address)
            throw Damaged(what, address, "lies beyond the end of the file");
    }

    internal MeshHubException Damaged(string what, long address, string fault) =>
        Input.Error($"the HDF5 {what} at byte {start + address} {fault}; the file is damaged or truncated");

    private static long? FindSignature(InputFile file)
    {
        Span<byte> found = stackalloc byte[8];
        for (long at = 0; file.ReadAt(at, found) == found.Length; at = Math.Max(2 * at, 512))
        {
            if (found.SequenceEqual(Hdf5Format.Signature))
                return at;
        }
        return null;
    }
}
