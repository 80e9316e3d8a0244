namespace MeshHub.Formats.Vtk;

/// <summary>One dataset of several, and the groups that all its cells are in.</summary>
internal sealed record Part(Mesh Mesh, string[] Names);

/// <summary>
/// Makes one mesh of the blocks of a tree, or the parts of a time step. Unlike the pieces of one dataset they may differ in
/// dimension and in their arrays, and a field is kept even if only some have it.
/// </summary>
internal static class PartJoin
{
    // A field on one small part makes values on all.
    private const long FreeValues = 1 << 24, MostPadding = 64;

    public static Mesh Of(List<Part> parts, InputFile file)
    {
        if (parts is [var only])
            return Named(only);

        // Of points that become one the first stands, and that should be a body's.
        Mesh[] meshes =
            [.. parts.Where(part => !part.Mesh.Points.IsEmpty).Select(Named).OrderByDescending(mesh => mesh.Dimension)];
        var points = new PartPoints(meshes);
        if (points.Touching > 0)
            file.Warn($"its blocks keep their own points, {points.Touching} of which lie exactly on others; 'weld' joins them");
        ReportOverruled(meshes, points, file);
        Mesh joined = new MeshJoin(Padded(meshes, points, file), points.NewIndices)
            .Build(field => file.Warn($"array {Listing.Quoted(field.Name)} is dropped, since it differs in kind between blocks"));
        return joined with
        {
            PointNumbers = Distinct(joined.PointNumbers),
            CellNumbers = Distinct(joined.CellNumbers),
            Groups = [.. joined.Groups.Select(group => WithDimension(group, joined.Cells))],
        };
    }

    private static Mesh Named(Part part)
    {
        int[] all = Arrays.Sequence(part.Mesh.Cells.Count);
        IEnumerable<string> names = part.Names.Distinct().Where(name => !part.Mesh.Groups.Any(group => group.Name == name));
        return part.Mesh with { Groups = [.. part.Mesh.Groups, .. names.Select(name => new Group(name, GroupKind.Cells, all))] };
    }

    private static Group WithDimension(Group group, CellList cells) =>
        group is { Kind: GroupKind.Cells, Dimension: null, Members: [var first, ..] } &&
        cells.TypeOf(first).Dimension is var dimension && group.Members.All(cell => cells.TypeOf(cell).Dimension == dimension)
            ? group with { Dimension = dimension }
            : group;

    private static ReadOnlyArray<long> Distinct(ReadOnlyArray<long> numbers) =>
        MeshBuilder.RunsFromOne(numbers) || new NumberMap(numbers).Repeated is not null ? default : numbers;

    private static Field? Like(Mesh mesh, Field field) =>
        mesh.Fields.FirstOrDefault(own => own.Name == field.Name && own.Location == field.Location);

    private static int Rows(Mesh mesh, FieldLocation location) => location switch
    {
        FieldLocation.Point => mesh.Points.Length,
        FieldLocation.Cell => mesh.Cells.Count,
        _ => mesh.Cells.NodeOffset(mesh.Cells.Count),
    };

    private static Mesh[] Padded(Mesh[] meshes, PartPoints points, InputFile file)
    {
        Field[] kinds = [.. meshes.SelectMany(mesh => mesh.Fields).Where(field => field.Location != FieldLocation.Mesh)
            .GroupBy(field => (field.Name, field.Location)).Select(same => same.All(field => field.Type == same.First().Type)
                ? same.First()
                : same.First() with { Type = same.First().IsInteger ? NumberType.Int64 : NumberType.Float64 })];
        long allowance = FreeValues + (MostPadding * meshes.Sum(mesh =>
            mesh.Points.Length + mesh.Fields.Sum(field => (long)field.Last.Length * field.Steps.Length)));
        List<string> zeroed = [];
        Field Fitted(int part, Field kind)
        {
            if (Like(meshes[part], kind) is { } own)
                return own.IsInteger == kind.IsInteger ? own with { Type = kind.Type } : own;
            long length = (long)Rows(meshes[part], kind.Location) * kind.Components;
            if ((allowance -= length * kind.Steps.Length) < 0)
                throw file.Error("its blocks have too many arrays that the others lack; read them one by one");
            if (kind.IsInteger && (kind.Location != FieldLocation.Point || points.Hosts[part] < 0))
                zeroed.Add(Listing.Quoted(kind.Name));
            FieldStep blank = kind.IsInteger ? new(default, new long[length]) : new(Arrays.Filled((int)length, double.NaN));
            return kind with { Steps = [.. kind.Steps.Select(step => blank with { Time = step.Time, Index = step.Index })] };
        }
        Mesh[] padded = [.. meshes.Select((mesh, part) => mesh with
        {
            Fields = [.. kinds.Select(kind => Fitted(part, kind)),
                .. mesh.Fields.Where(field => field.Location == FieldLocation.Mesh)],
        })];
        file.Warn("blocks that lack an array of whole numbers get 0 in", zeroed);
        return padded;
    }

    // A patch may have values of its own at the points that it shares with its body.
    private static void ReportOverruled(Mesh[] meshes, PartPoints points, InputFile file)
    {
        bool Differs(int part, Field own)
        {
            if (Like(meshes[points.Hosts[part]], own) is not { } body || body.Components != own.Components)
                return true;
            int[] shared = points.InHost[part];
            return Enumerable.Range(0, own.Last.Length).Any(i =>
                !own.Last[i].Equals(body.Last[(shared[i / own.Components] * own.Components) + (i % own.Components)]));
        }
        file.Warn("boundary blocks share the points of their body, whose values replace theirs in",
            from part in Enumerable.Range(0, meshes.Length)
            where points.Hosts[part] >= 0
            from own in meshes[part].Fields
            where own.Location == FieldLocation.Point && Differs(part, own)
            select Listing.Quoted(own.Name));
    }
}
