namespace MeshHub;

/// <summary>Checks that a mesh's arrays fit together, so that no later code reads out of range. Shapes are not judged.</summary>
public static class MeshStructure
{
    /// <summary>The first inconsistency, in words, or null.</summary>
    public static string? FindFault(Mesh mesh) =>
        PointFault(mesh) ?? CellFault(mesh) ?? LinkFault(mesh) ?? LineageFault(mesh)
        ?? mesh.Groups.Select(group => GroupFault(mesh, group)).FirstOrDefault(fault => fault is not null)
        ?? mesh.Fields.Select(field => FieldFault(mesh, field)).FirstOrDefault(fault => fault is not null);

    private static string? LineageFault(Mesh mesh) =>
        mesh.Lineage is { } lineage && (lineage.PointCount, lineage.CellOrigins.Length) != (mesh.Points.Length, mesh.Cells.Count)
            ? "points or cells were added or removed without an edit, so the solver's model cannot follow"
            : null;

    private static string? PointFault(Mesh mesh)
    {
        ReadOnlySpan<Vec3> points = mesh.Points;
        if (mesh.Cells.PointCount != points.Length || !Fits(mesh.PointNumbers.Length, points.Length))
            return $"there are {points.Length} points, but the cells or the node numbers are for another count";
        for (int point = 0; point < points.Length; point++)
        {
            if (!points[point].IsFinite)
                return $"point {mesh.PointNumber(point)} is at {points[point]}, which is not a finite position";
        }
        return null;
    }

    private static string? CellFault(Mesh mesh)
    {
        CellList cells = mesh.Cells;
        if (!Fits(mesh.CellNumbers.Length, cells.Count) || !Fits(mesh.CellEntities.Length, cells.Count))
            return $"there are {cells.Count} cells, but the element numbers or entities are for another count";
        foreach (CellBlock block in cells.Blocks)
        {
            if (block.Type.NodeCount > 0 && Arrays.AllBelow(block.Nodes, cells.PointCount))
                continue;
            for (int i = 0; i < block.Count; i++)
            {
                string? fault = !Arrays.AllBelow(block[i], cells.PointCount) ? "refers to a point that does not exist"
                    : block.Type.NodeCount == 0 && block[i].Length < 3 ? "has fewer than three corners"
                    : block.Type.Shape == CellShape.Polyhedron && !HasWholeFaces(block, i) ? "has a malformed face" : null;
                if (fault is not null)
                    return $"cell {mesh.CellNumber(cells.Start(block) + i)} {fault}";
            }
        }
        return null;
    }

    private static bool HasWholeFaces(CellBlock block, int cell)
    {
        if (cell >= block.Faces.Count || block.Faces[cell] is not [var count, .. var rest])
            return false;
        for (; count > 0 && rest is [>= 3 and var n, ..] && n < rest.Length &&
            Arrays.AllBelow(rest.Slice(1, n), block[cell].Length); count--)
            rest = rest[(n + 1)..];
        return count == 0 && rest.IsEmpty;
    }

    private static string? LinkFault(Mesh mesh)
    {
        int points = mesh.Points.Length;
        if (mesh.Periodic.Any(link => link.Points.Length != link.MasterPoints.Length || link.Affine.Length is not (0 or 16) ||
            !Arrays.AllBelow(link.Points, points) || !Arrays.AllBelow(link.MasterPoints, points)))
        {
            return "a periodic link is malformed or refers to a point that does not exist";
        }
        Parentage hanging = mesh.Hanging;
        bool whole = hanging.Count == hanging.Parents.Count && Arrays.AllBelow(hanging.Children, points) &&
            Arrays.AllBelow(hanging.Parents.Values, points) && Fits(hanging.Weights.Length, hanging.Parents.Values.Length);
        return whole ? null : "a hanging node is malformed or refers to a point that does not exist";
    }

    private static string? GroupFault(Mesh mesh, Group group)
    {
        bool whole = Arrays.AllBelow(group.Members, group.Kind == GroupKind.Points ? mesh.Points.Length : mesh.Cells.Count);
        if (group.Kind == GroupKind.Sides)
        {
            whole &= group.Sides.Length == group.Members.Length;
            for (int i = 0; whole && i < group.Sides.Length; i++)
                whole = (uint)group.Sides[i] < mesh.Cells.SideCount(group.Members[i]);
        }
        return whole ? null : $"group '{group.Label}' has a member that does not exist";
    }

    private static string? FieldFault(Mesh mesh, Field field)
    {
        if (field.Components < 1 || field.Steps.IsEmpty)
            return $"field '{field.Name}' has no components or no values";
        foreach (FieldStep step in field.Steps)
        {
            long wanted = (long)field.Components * field.Location switch
            {
                FieldLocation.Point => mesh.Points.Length,
                FieldLocation.Cell => mesh.Cells.Count,
                FieldLocation.CellNode => mesh.Cells.NodeOffset(mesh.Cells.Count),
                _ => step.Length / field.Components,
            };
            int held = field.IsInteger ? step.Integers.Length : step.Reals.Length;
            if (held != wanted || held != step.Length)
                return $"field '{field.Name}' has {held} values where {wanted} are needed";
        }
        return null;
    }

    private static bool Fits(int optionalLength, int count) => optionalLength == 0 || optionalLength == count;
}
