namespace MeshHub.Hosting;

/// <summary>Makes a mesh of another program's arrays, and gives a mesh other points, a field or a group.</summary>
internal static class GivenMesh
{
    /// <summary>
    /// A mesh of points and blocks of cells. Blocks of one type are joined, so <c>Given</c> tells for each cell where it was
    /// among those given.
    /// </summary>
    public static (Mesh Mesh, int[] Given) Of(GivenArray points, IEnumerable<(string Type, GivenArray Nodes)> blocks)
    {
        Vec3[] positions = Positions(points);
        var builder = new CellListBuilder();
        foreach ((string type, GivenArray nodes) in blocks)
            CellArrays.Add(builder, type, nodes, positions.Length);
        (CellList cells, int[] given) = builder.Build(positions.Length);
        return (new(positions, cells), given);
    }

    /// <summary>The mesh, unless its arrays do not fit together.</summary>
    public static Mesh Checked(Mesh mesh) =>
        MeshStructure.FindFault(mesh) is { } fault ? throw new UsageException($"the arrays make no mesh: {fault}") : mesh;

    /// <summary>The mesh with its points moved, and nothing else changed.</summary>
    public static Mesh WithPoints(Mesh mesh, GivenArray points, Call call)
    {
        if (points.Rows != mesh.Points.Length)
            throw new UsageException($"points: the array has {points.Rows:N0} rows, not {mesh.Points.Length:N0}");
        Mesh moved = mesh with { Points = Positions(points), Classification = null };
        if (mesh.Classification is not null)
            call.Warn("the geometry stays where it is, so later stages do not snap the moved points to it");
        if (mesh.Lineage?.Model.Contents is { Length: > 0 })
            call.Lose("only the points are moved: the model's directions, positions and thicknesses stay as the deck gives them");
        if (CountAstray(moved) - CountAstray(mesh) is > 0 and var astray)
            call.Lose($"{astray:N0} periodic or hanging nodes are no longer where their partners or parents put them");
        return moved;
    }

    /// <summary>The mesh with a field, whose place may be left to the array's length.</summary>
    public static Mesh WithField(Mesh mesh, string name, GivenArray values, FieldLocation? location, TransferRule rule)
    {
        var rows = new GivenRows(mesh, values, $"field '{name}'");
        location ??= rows.Guess(_ => throw new UsageException(
            $"field '{name}': the mesh has {values.Rows:N0} points and as many cells, so say which the values are on"));
        return mesh.WithField(rows.AsField(name, location.Value) with { Rule = rule });
    }

    /// <summary>A group with the members that flags or indices mark. Sides are pairs of a cell and its side.</summary>
    public static Group WithMembers(Group group, Mesh mesh, GivenArray members)
    {
        string subject = $"group '{group.Label}'";
        if (group.Kind == GroupKind.Sides)
            return WithSides(group, mesh, members, subject);
        bool ofCells = group.Kind == GroupKind.Cells;
        return group with
        {
            Members = Arrays.IndicesOf(
                new GivenRows(mesh, members, subject).AsFlags(ofCells ? FieldLocation.Cell : FieldLocation.Point)),
        };
    }

    /// <summary>The mesh with a group, in place of any of that name and kind. Cells of one dimension give it theirs.</summary>
    public static Mesh WithGroup(Mesh mesh, Group group)
    {
        if (group is { Kind: GroupKind.Cells, Dimension: null } &&
            group.Members.Select(cell => mesh.Cells.TypeOf(cell).Dimension).Distinct().ToArray() is [var only])
        {
            group = group with { Dimension = only };
        }
        return mesh with { Groups = [.. mesh.Groups.Where(old => old.Label != group.Label || old.Kind != group.Kind), group] };
    }

    private static int CountAstray(Mesh mesh)
    {
        double tolerance = mesh.Periodic.IsEmpty && mesh.Hanging.Count == 0 ? 0 : 1e-6 * Box.Of(mesh.Points).Diagonal;
        int count = 0;
        for (int row = 0; row < mesh.Hanging.Count; row++)
        {
            Vec3 place = default;
            for (int k = 0; k < mesh.Hanging.Parents[row].Length; k++)
                place += mesh.Hanging.Weight(row, k) * mesh.Points[mesh.Hanging.Parents[row][k]];
            count += (place - mesh.Points[mesh.Hanging.Children[row]]).Length > tolerance ? 1 : 0;
        }
        foreach (PeriodicLink link in mesh.Periodic.Where(link => !link.Affine.IsEmpty))
        {
            double Row(int at, Vec3 p) =>
                (link.Affine[at] * p.X) + (link.Affine[at + 1] * p.Y) + (link.Affine[at + 2] * p.Z) + link.Affine[at + 3];
            count += link.MasterPoints.Select(master => mesh.Points[master])
                .Where((p, i) => (new Vec3(Row(0, p), Row(4, p), Row(8, p)) - mesh.Points[link.Points[i]]).Length > tolerance)
                .Count();
        }
        return count;
    }

    private static Group WithSides(Group group, Mesh mesh, GivenArray members, string subject)
    {
        if (members.Rows > 0 && members.Shape is not [_, 2])
            throw new UsageException($"{subject}: the array has the shape {members.ShapeText}, not (sides, 2)");
        int[] pairs = members.Indices(int.MaxValue, subject, "side", int.MinValue);
        (int Cell, int Side)[] sides = [.. Enumerable.Range(0, members.Rows).Select(i => (pairs[2 * i], pairs[(2 * i) + 1]))
            .Distinct().Order()];
        foreach ((int cell, int side) in sides)
        {
            if ((uint)cell >= mesh.Cells.Count || (uint)side >= mesh.Cells.SideCount(cell))
                throw new UsageException($"{subject}: there is no side {side} of cell {cell}; both are counted from 0");
        }
        return group with { Members = [.. sides.Select(one => one.Cell)], Sides = [.. sides.Select(one => one.Side)] };
    }

    private static Vec3[] Positions(GivenArray points)
    {
        if (points.Rows > 0 && points.Shape is not [_, >= 1 and <= 3])
            throw new UsageException($"points: the array has the shape {points.ShapeText}, and needs one to three columns");
        (FieldStep values, int width) = (points.Values, points.Width);
        Vec3[] positions = Arrays.Allocate<Vec3>(points.Rows);
        for (int point = 0, at = 0; point < positions.Length; point++, at += width)
        {
            positions[point] = new(values[at], width > 1 ? values[at + 1] : 0, width > 2 ? values[at + 2] : 0);
            if (!positions[point].IsFinite)
                throw new UsageException($"points: row {point} is {positions[point]}, which is not a finite position");
        }
        return positions;
    }
}
