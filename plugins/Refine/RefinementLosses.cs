namespace MeshHub.Plugins.Refine;

/// <summary>Names what one level of refinement could not keep, whichever strategy made it.</summary>
internal static class RefinementLosses
{
    public static void Report(Mesh mesh, MeshEdit edit, Mesh refined, IStageContext context)
    {
        // With a geometry the snapper takes straightened nodes back, and reports those that it cannot.
        if (mesh.Classification is null && mesh.Cells.Blocks.Any(block => block.Type.Order == 2) &&
            Moves(mesh, edit) is { Length: > 0 } moves)
            context.Lose($"some cells are too bent to be split, so {moves.Length:N0} mid-nodes moved by up to {moves.Max():G3}");

        // A piece that has been balanced anew no longer has the points of the edit.
        if (!mesh.Periodic.IsEmpty && (refined.Cells == edit.Cells || edit.DeriveLowerCells) &&
            Unpaired(mesh, edit, refined) is > 0 and var count)
            context.Lose($"{count:N0} new points on periodic sides have no partner; the strategy 'red-green' splits both alike");
    }

    private static int OldPoint(Mesh mesh, MeshEdit edit, int point) =>
        !edit.KeptPoints.IsEmpty ? edit.KeptPoints[point] : point < mesh.Points.Length ? point : -1;

    private static double[] Moves(Mesh mesh, MeshEdit edit) => [.. Enumerable.Range(0, edit.Points.Length)
        .Select(point => OldPoint(mesh, edit, point) is >= 0 and var old ? (edit.Points[point] - mesh.Points[old]).Length : 0)
        .Where(distance => distance > 0)];

    // The new corners on the boundary that lie between points of one periodic side, and neither hang nor have a partner.
    private static int Unpaired(Mesh mesh, MeshEdit edit, Mesh refined)
    {
        HashSet<int>[] sides =
            [.. mesh.Periodic.SelectMany(link => new HashSet<int>[] { [.. link.Points], [.. link.MasterPoints] })];
        HashSet<int> wasPaired = [.. sides.SelectMany(side => side)];
        HashSet<int> paired = [.. refined.Periodic.SelectMany(link => link.Points.Concat(link.MasterPoints))];
        Parentage blends = edit.PointParents;
        bool IsUnpaired(int row)
        {
            int point = blends.Children[row];
            List<int>? parents = null;
            for (int k = 0; k < blends.Parents[row].Length; k++)
            {
                if (Math.Abs(blends.Weight(row, k)) < 1e-12)
                    continue;
                if (!wasPaired.Contains(blends.Parents[row][k]))
                    return false;
                (parents ??= []).Add(blends.Parents[row][k]);
            }
            return parents is not null && !paired.Contains(point) && OldPoint(mesh, edit, point) < 0 &&
                refined.Hanging.RowOf(point) < 0 && Array.Exists(sides, side => side.IsSupersetOf(parents)) &&
                refined.Cells.IsOnBoundary(point);
        }

        return Enumerable.Range(0, blends.Count).Count(IsUnpaired);
    }
}
