namespace MeshHub;

/// <summary>
/// Warns when an edit that is meant to keep the shape changes the measure of a body or group by more than 1%, as when
/// curved cells are made straight or warped faces are cut. Remeshing and smoothing keep a ledger of their own.
/// </summary>
public static class MeasureChange
{
    /// <summary>The share by which a measure may change without a word, other than towards the geometry's.</summary>
    internal const double Allowance = 0.01;

    /// <summary>Looks at an edit in which each cell takes the place of all or a part of its parent, and returns it.</summary>
    public static MeshEdit Watch(Mesh mesh, MeshEdit edit, IHostContext context)
    {
        if (!edit.CellParents.IsEmpty && Describe(mesh, edit) is { } change)
            context.Warn(change);
        return edit;
    }

    /// <summary>The greatest change beyond the allowance in words, or null. The edit may also only move points.</summary>
    /// <param name="mesh">The mesh.</param>
    /// <param name="edit">Its edit.</param>
    /// <param name="before">The <see cref="Measures"/> of the mesh, from a caller that tries several edits.</param>
    internal static string? Describe(Mesh mesh, MeshEdit edit, double[]? before = null)
    {
        if (edit.MergedCells.Count > 0 || mesh.Cells.Blocks.Any(block => block.Type.Order > 2))
            return null;
        before ??= Measures(mesh);
        double[] children = Measures(new(edit.Points, edit.Cells)), after = new double[before.Length];
        bool[] hasChild = new bool[before.Length];
        for (int cell = 0; cell < children.Length; cell++)
        {
            if ((edit.CellParents.IsEmpty ? cell : edit.CellParents[cell]) is >= 0 and var parent)
                (after[parent], hasChild[parent]) = (after[parent] + children[cell], true);
        }

        // Cells without children are left to the transfer, or were removed on purpose.
        bool isAnyOut = false;
        for (int cell = 0; cell < before.Length; cell++)
        {
            after[cell] = hasChild[cell] ? after[cell] : before[cell];
            isAnyOut |= Math.Abs(after[cell] - before[cell]) > Allowance * before[cell];
        }
        if (!isAnyOut)
            return null;

        (Part Part, double Change)[] drifts = [.. Groups(mesh).Concat(Bodies(mesh))
            .Select(part => (part, Change: (part.Cells.Sum(cell => after[cell]) / part.Cells.Sum(cell => before[cell])) - 1))
            .Where(drift => Math.Abs(drift.Change) > Allowance && double.IsFinite(drift.Change))];
        if (drifts.Length == 0)
            return null;
        (Part worst, double change) = drifts.MaxBy(drift => Math.Abs(drift.Change));
        return Sentence(
            mesh, worst.Cells[0], mesh.Cells.TypeOf(worst.Cells[0]).Dimension, worst.Group, change, drifts.Length - 1);
    }

    /// <summary>Says how a group has changed, or with none the body of a cell, and how many others have.</summary>
    internal static string Sentence(Mesh mesh, int cell, int dimension, Group? group, double change, int others) =>
        $"the {dimension switch { 3 => "volume", 2 => "area", _ => "length" }} of " +
        $"{(group is null ? NameOfBody(mesh, cell) : $"group '{group.Label}'")} " +
        $"{(change > 0 ? "grew" : "shrank")} by {100 * Math.Abs(change):F1}%" +
        (others > 0 ? $", and {others:N0} more bodies or groups changed by over 1%" : "");

    private static string NameOfBody(Mesh mesh, int cell)
    {
        Group? group = mesh.Groups.Where(group => group.Kind == GroupKind.Cells && group.Members.Contains(cell))
            .MinBy(group => group.Members.Length);
        Field? material = mesh.Fields.FirstOrDefault(MaterialFields.Includes);
        return $"the body at {mesh.Center(cell)}" + (group is not null ? $" in group '{group.Label}'"
            : material is not null ? $" with {material.Name} {material.Last[cell]}" : "");
    }

    // A group of cells of highest dimension is made of bodies, and is not counted again.
    private static IEnumerable<Part> Groups(Mesh mesh) =>
        from named in mesh.Groups
        where named.Kind == GroupKind.Cells
        from cells in named.Members.GroupBy(cell => mesh.Cells.TypeOf(cell).Dimension)
        where cells.Key > 0 && cells.Key < mesh.Dimension
        select new Part([.. cells], named);

    // The connected parts of each region.
    private static IEnumerable<Part> Bodies(Mesh mesh)
    {
        int[] regions = MaterialFields.RegionsOf(mesh), cells = mesh.Cells.OfDimension(mesh.Dimension);
        var bodies = new DisjointSets(regions.Length);
        int[] met = Arrays.Filled(mesh.Points.Length, -1);
        foreach (int cell in cells.OrderBy(cell => regions[cell]))
        {
            foreach (int point in mesh.Cells.Corners(cell))
            {
                if (met[point] >= 0 && regions[met[point]] == regions[cell])
                    bodies.Join(cell, met[point]);
                met[point] = cell;
            }
        }
        return cells.GroupBy(bodies.Find).Select(body => new Part([.. body], null));
    }

    /// <summary>The measure of each cell, with its curved shape.</summary>
    internal static double[] Measures(Mesh mesh)
    {
        double[] measures = mesh.Measures();
        foreach (CellBlock block in mesh.Cells.Blocks.Where(block => block.Type.Order == 2))
        {
            (var rule, int[][] supports) = (Quadrature.Of(block.Type), ShapeFunctions.Supports(block.Type));
            int first = mesh.Cells.Start(block);
            Work.ForRanges(block.Count, (start, end) =>
            {
                for (int i = start; i < end; i++)
                {
                    if (IsStraight(mesh.Points, block[i], supports))
                        continue;
                    measures[first + i] = 0;
                    for (int q = 0; q < rule.Values.Length; q++)
                        measures[first + i] += rule.Measure(q, mesh.Points, block[i]);
                }
            }, rangeSize: 1024);
        }
        return measures;
    }

    private static bool IsStraight(ReadOnlySpan<Vec3> points, ReadOnlySpan<int> nodes, int[][] supports)
    {
        double tolerance = 1e-12 * (points[nodes[1]] - points[nodes[0]]).LengthSquared;
        for (int k = 0; k < nodes.Length; k++)
        {
            Vec3 offset = default;
            foreach (int corner in supports[k])
                offset += points[nodes[corner]] - points[nodes[k]];
            if (offset.LengthSquared > tolerance)
                return false;
        }
        return true;
    }

    private sealed record Part(int[] Cells, Group? Group);
}
