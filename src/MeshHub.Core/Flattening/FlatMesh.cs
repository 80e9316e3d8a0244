namespace MeshHub;

/// <summary>
/// Carries all that a mesh holds through formats that have only points, cells and named arrays, such as VTK's and XDMF.
/// What belongs to a point or cell goes in arrays on those, so it follows them when another program cuts or renumbers the
/// mesh. A versioned description in the whole-mesh array <see cref="DescriptionName"/> says what the arrays mean.
/// </summary>
public static class FlatMesh
{
    /// <summary>The name of the array of bytes that holds the description, as JSON.</summary>
    public const string DescriptionName = "meshhub:description";

    internal const string CellGroups = "meshhub:group";
    internal const string PointGroups = "meshhub:point-group";
    internal const string SideGroups = "meshhub:side-group";
    internal const string PointNumbers = "meshhub:node";
    internal const string CellNumbers = "meshhub:element";
    internal const string Entities = "meshhub:entity";
    internal const string Periodic = "meshhub:periodic";
    internal const string Hanging = "meshhub:hanging";
    internal const string HangingWeights = "meshhub:hanging-weights";
    internal const string MaskPrefix = "group:";

    /// <summary>Arrays on points, cells and the whole mesh, with distinct, printable names at each location.</summary>
    public static IReadOnlyList<FlatArray> Pack(Mesh mesh) => new MeshPacker(mesh).Pack();

    /// <summary>
    /// Adds the content of a file's arrays to its points and cells. Arrays that <see cref="Pack"/> did not make become fields.
    /// </summary>
    public static Mesh Unpack(Mesh mesh, IEnumerable<StoredArray> arrays, Action<string> warn) =>
        new MeshUnpacker(mesh, arrays, warn).Unpack();

    /// <summary>A checksum of the connectivity. Data that refers to points by index is valid while this stays the same.</summary>
    internal static long Fingerprint(CellList cells)
    {
        uint sum = (uint)cells.PointCount;
        foreach (CellBlock block in cells.Blocks)
        {
            foreach (int node in block.Nodes.Span)
                sum = System.Numerics.BitOperations.Crc32C(sum, (uint)node);
        }
        return sum;
    }
}
