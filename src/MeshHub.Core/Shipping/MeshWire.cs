using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// A part of a mesh as bytes, for another rank of the same run: arrays as they lie in memory, each after its length.
/// Nothing in this form is ever stored.
/// </summary>
internal static class MeshWire
{
    public static byte[] Pack(Mesh mesh)
    {
        // Room for the large arrays spares the stream most of its growing.
        long room = (1 << 16) + (32L * mesh.Points.Length) + (12L * mesh.Cells.Count) +
            (4L * mesh.Cells.NodeOffset(mesh.Cells.Count)) + mesh.Groups.Sum(group => 8L * group.Members.Length) +
            mesh.Fields.SelectMany(field => field.Steps).Sum(step => 8L * step.Length);
        var stream = new MemoryStream((int)Math.Min(room, Array.MaxLength));
        using var wire = new BinaryWriter(stream);
        wire.Put(mesh.Points).Put(mesh.PointNumbers).Put(mesh.CellNumbers).Put(mesh.CellEntities);
        wire.Each(mesh.Cells.Blocks, block => wire.One(block.Type).Put(block.Offsets).Put(block.Nodes));
        wire.Each(mesh.Groups, group => wire.Text(group.Name).One(group.Kind).Put(group.Members).Put(group.Sides)
            .Maybe(group.Tag).Maybe(group.Dimension).Text(group.Role));
        wire.Each(mesh.Fields, field => wire.Text(field.Name).One(field.Location).One(field.Components).One(field.Type)
            .Each(field.Steps, step => wire.Put(step.Reals).Put(step.Integers).One(step.Time).One(step.Index)).One(field.Rule));
        wire.Each(mesh.Periodic, link => wire.One(link.Dimension).One(link.Entity).One(link.MasterEntity)
            .Put(link.Points).Put(link.MasterPoints).Put(link.Affine));
        wire.Each(mesh.Metadata, pair => wire.Text(pair.Key).Text(pair.Value));
        wire.Each<Ancestry>(mesh.History is null ? [] : [mesh.History.Ancestry], history => wire
            .Put(history.CellFamilies).Put(history.Families)
            .Put(history.Corners.Offsets).Put(history.Corners.Values)
            .Put(history.PointParents.Offsets).Put(history.PointParents.Values));
        return stream.ToArray();
    }

    public static Mesh Unpack(byte[] bytes)
    {
        using var wire = new BinaryReader(new MemoryStream(bytes));
        (Vec3[] points, long[] pointNumbers, long[] cellNumbers, int[] entities) =
            (wire.Take<Vec3>(), wire.Take<long>(), wire.Take<long>(), wire.Take<int>());
        CellBlock[] blocks = wire.Each(() => (wire.One<CellType>(), wire.Take<int>(), wire.Take<int>()) switch
        {
            (var type, [], var nodes) => new CellBlock(type, nodes),
            var (type, offsets, nodes) => new CellBlock(type.Shape, new IndexLists(offsets, nodes)),
        });
        return new(points, new(points.Length, blocks))
        {
            PointNumbers = pointNumbers,
            CellNumbers = cellNumbers,
            CellEntities = entities,
            Groups = wire.Each(() => new Group(wire.ReadString(), wire.One<GroupKind>(), wire.Take<int>())
            {
                Sides = wire.Take<int>(),
                Tag = wire.Maybe(),
                Dimension = wire.Maybe(),
                Role = wire.ReadString(),
            }),
            Fields = wire.Each(() => new Field(
                wire.ReadString(), wire.One<FieldLocation>(), wire.One<int>(), wire.One<NumberType>(),
                wire.Each(() => new FieldStep(wire.Take<double>(), wire.Take<long>(), wire.One<double>(), wire.One<int>())))
            { Rule = wire.One<TransferRule>() }),
            Periodic = wire.Each(() =>
                new PeriodicLink(wire.One<int>(), wire.One<int>(), wire.One<int>(), wire.Take<int>(), wire.Take<int>(),
                    wire.Take<double>())),
            Metadata = wire.Each(() => (wire.ReadString(), wire.ReadString())).ToDictionary(),
            History = wire.Each(() => new Ancestry(
                wire.Take<int>(), wire.Take<Family>(), wire.Lists(), wire.Lists())) is [var ancestry]
                ? new(() => ancestry)
                : null,
        };
    }

    private static BinaryWriter Put<T>(this BinaryWriter wire, ReadOnlyArray<T> values)
        where T : unmanaged
    {
        wire.Write(values.Length);
        wire.Write(MemoryMarshal.AsBytes(values.Span));
        return wire;
    }

    private static T[] Take<T>(this BinaryReader wire)
        where T : unmanaged
    {
        T[] values = Arrays.Allocate<T>(wire.ReadInt32());
        wire.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private static BinaryWriter One<T>(this BinaryWriter wire, T value)
        where T : unmanaged => wire.Put<T>([value]);

    private static T One<T>(this BinaryReader wire)
        where T : unmanaged => wire.Take<T>()[0];

    private static BinaryWriter Maybe(this BinaryWriter wire, int? value) => wire.Put<int>(value is { } given ? [given] : []);

    private static int? Maybe(this BinaryReader wire) => wire.Take<int>() is [var value] ? value : null;

    private static IndexLists Lists(this BinaryReader wire) => new(wire.Take<int>(), wire.Take<int>());

    private static BinaryWriter Text(this BinaryWriter wire, string text)
    {
        wire.Write(text);
        return wire;
    }

    private static BinaryWriter Each<T>(this BinaryWriter wire, IReadOnlyCollection<T> items, Action<T> put)
    {
        wire.Write(items.Count);
        foreach (T item in items)
            put(item);
        return wire;
    }

    private static T[] Each<T>(this BinaryReader wire, Func<T> take) =>
        [.. Enumerable.Range(0, wire.ReadInt32()).Select(_ => take())];
}
