using System.Globalization;

namespace MeshHub.Testing;

/// <summary>
/// Finds what a mesh that was read back lacks of the one that was written. Points and cells are known by their positions,
/// since a format may put them in another order. Groups and fields that the format adds are no loss.
/// Where a format keeps only faces, a cell is known by those, and a boundary cell may come back as the side that it lay on.
/// </summary>
internal sealed class MeshComparison(Mesh written, Mesh read, MeshParts parts, bool byFaces = false)
{
    /// <summary>The first difference in points or cells, or null.</summary>
    public string? Geometry() => Differ("cells", Cells) ?? Differ("points", Points);

    /// <summary>The differences in all else.</summary>
    public IEnumerable<string> Data() => written.Groups.Select(GroupDifference).Concat(written.Fields.Select(FieldDifference))
        .Append(Holds(MeshParts.Numbers) ? NumberDifference() : null)
        .Append(written.CellEntities.IsEmpty ? null : Differ("entities", mesh => Cells(mesh).Zip(mesh.CellEntities, Pair)))
        .Append(Differ("periodic links", mesh =>
            mesh.Periodic.SelectMany(link => link.Points.Zip(link.MasterPoints, (point, master) =>
            $"{link.Dimension} {link.Entity} {link.MasterEntity} {Key(mesh, [point, master])} {Join(link.Affine)}"))))
        .Append(Differ("hanging nodes", mesh => mesh.Hanging.Children.Select((child, row) =>
            Key(mesh, [child, .. mesh.Hanging.Parents[row]]))))
        .OfType<string>();

    private string? NumberDifference() =>
        (written.PointNumbers.IsEmpty ? null
            : Differ("node numbers", mesh => Points(mesh).Select((key, i) => Pair(key, mesh.PointNumber(i)))))
        ?? (written.CellNumbers.IsEmpty ? null
        : Differ("element numbers", mesh => Cells(mesh).Select((key, i) => Pair(key, mesh.CellNumber(i)))));

    private string? GroupDifference(Group group)
    {
        bool byName = Holds(MeshParts.GroupNames) && (group.Name.Length > 0 || !Holds(MeshParts.GroupTags));
        bool asSides = byFaces && group is { Kind: GroupKind.Cells, Members: [var first, ..] } && !IsListed(written, first);
        GroupKind kind = asSides ? GroupKind.Sides : group.Kind;
        Group[] candidates = [.. read.Groups.Where(other => other.Kind == kind && (!byName || other.Label == group.Label) &&
            (!Holds(MeshParts.GroupTags) || group.Tag is null || other.Tag == group.Tag))];
        string?[] differences = Array.ConvertAll(candidates, other =>
            Differ($"group '{group.Label}'", Members(written, group, asSides), Members(read, other, asSides)));
        return differences.Contains(null) ? null : differences.FirstOrDefault()
            ?? $"{Title(group)} is missing among [{string.Join(", ", read.Groups.Select(Title))}]";
    }

    private string? FieldDifference(Field field)
    {
        if (read.Fields.FirstOrDefault(other => other.Name == field.Name && other.Location == field.Location) is not { } back)
            return $"field '{field.Name}' is missing among [{string.Join(", ", read.Fields.Select(other => other.Name))}]";
        if ((back.Components, back.IsInteger, back.Steps.Length) != (field.Components, field.IsInteger, field.Steps.Length))
            return $"field '{field.Name}' came back as {back.Components} of {back.Type} in {back.Steps.Length} steps";
        return Differ($"field '{field.Name}'", Rows(written, field), Rows(read, back));
    }

    private IEnumerable<string> Rows(Mesh mesh, Field field)
    {
        IEnumerable<string> owners = field.Location switch
        {
            FieldLocation.Point => Points(mesh),
            FieldLocation.Cell => Cells(mesh),
            FieldLocation.CellNode =>
                Cells(mesh).SelectMany((key, cell) => Enumerable.Range(0, mesh.Cells[cell].Length).Select(k => Pair(key, k))),
            _ => Enumerable.Range(0, field.Last.Length / field.Components).Select(row => $"row {row}"),
        };
        return field.Steps.SelectMany(step => owners.Select((owner, row) =>
            Pair(owner, Join(Enumerable.Range(row * field.Components, field.Components).Select(i => step[i]))) +
            (Holds(MeshParts.TimeSteps) ? Pair(" at time", step.Time) : "")));
    }

    private bool Holds(MeshParts part) => parts.HasFlag(part);

    private string? Differ(string what, Func<Mesh, IEnumerable<string>> items) => Differ(what, items(written), items(read));

    private static string? Differ(string what, IEnumerable<string> expected, IEnumerable<string> actual)
    {
        List<string> extra = [.. actual], missing = [.. expected.Where(item => !extra.Remove(item))];
        static string Show(List<string> items) =>
            items.Count == 0 ? "none" : $"{items.Count}, first {items[0][..Math.Min(items[0].Length, 200)]}";
        return missing.Count + extra.Count == 0 ? null : $"{what}: missing {Show(missing)}; extra {Show(extra)}";
    }

    private IEnumerable<string> Members(Mesh mesh, Group group, bool asSides) =>
        group.Members.Select((member, i) => group.Kind switch
        {
            GroupKind.Points => Key(mesh, [member]),
            GroupKind.Cells => asSides ? LoopKey(mesh, mesh.Cells[member]) : CellKey(mesh, member),
            _ when byFaces => LoopKey(mesh, mesh.Cells.Side(member, group.Sides[i], new int[4])),
            _ => Pair(CellKey(mesh, member), group.Sides[i]),
        });

    private bool IsListed(Mesh mesh, int cell) => !byFaces || mesh.Cells.TypeOf(cell).Dimension == mesh.Dimension;

    private static IEnumerable<string> Points(Mesh mesh) =>
        Enumerable.Range(0, mesh.Points.Length).Select(point => Key(mesh, [point]));

    private IEnumerable<string> Cells(Mesh mesh) =>
        Enumerable.Range(0, mesh.Cells.Count).Where(cell => IsListed(mesh, cell)).Select(cell => CellKey(mesh, cell));

    private string CellKey(Mesh mesh, int cell) => !byFaces ? NodesKey(mesh, cell)
        : string.Join('|', Enumerable.Range(0, mesh.Cells.SideCount(cell))
            .Select(side => LoopKey(mesh, mesh.Cells.Side(cell, side, new int[4]))).Order(StringComparer.Ordinal));

    // A face is the same from any corner, but not the other way round.
    private static string LoopKey(Mesh mesh, ReadOnlySpan<int> corners)
    {
        int[] loop = corners.ToArray();
        return Enumerable.Range(0, loop.Length > 2 ? loop.Length : 1)
            .Select(start => Key(mesh, [.. loop[start..], .. loop[..start]])).Min(StringComparer.Ordinal)!;
    }

    // A polyhedron is its faces: the order of its nodes means nothing.
    private static string NodesKey(Mesh mesh, int cell) => Pair(mesh.Cells.TypeOf(cell).ToString(),
        mesh.Cells.TypeOf(cell).Shape != CellShape.Polyhedron ? Key(mesh, mesh.Cells[cell])
        : string.Join('|', Enumerable.Range(0, mesh.Cells.SideCount(cell))
            .Select(side => Key(mesh, mesh.Cells.Side(cell, side, new int[4])))));

    private static string Key(Mesh mesh, ReadOnlySpan<int> points) =>
        string.Concat(points.ToArray().Select(point => mesh.Points[point]).Select(p => $"({Join([p.X, p.Y, p.Z])})"));

    // Adding zero turns -0 into 0.
    private static string Join(IEnumerable<double> values) =>
        string.Join(' ', values.Select(value => (value + 0.0).ToString(CultureInfo.InvariantCulture)));

    private static string Pair<T>(string key, T value) => FormattableString.Invariant($"{key} {value}");

    private static string Title(Group group) => $"group '{group.Name}' of {group.Kind} with tag '{group.Tag}'";
}
