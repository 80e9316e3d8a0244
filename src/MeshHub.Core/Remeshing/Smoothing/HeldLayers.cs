namespace MeshHub;

/// <summary>Keeps smoothing out of boundary layers. Every method evens out spacing, and would spoil their heights.</summary>
internal static class HeldLayers
{
    /// <summary>The layers at the boundaries and interfaces that are known already, which spares a table of all sides.</summary>
    public static BoundaryLayers Find(Features features)
    {
        Mesh mesh = features.Mesh;
        List<(int Cell, int Side)> Among(int start, int end)
        {
            List<(int Cell, int Side)> found = [];
            void Add(int cell, ReadOnlySpan<int> corners)
            {
                if (cell >= 0 && LayerStack.MayStartIn(mesh, cell) && mesh.Cells.FindSide(cell, corners) is >= 0 and var side)
                    found.Add((cell, side));
            }

            for (int i = start; i < end && mesh.Dimension == 3; i++)
            {
                Add(features.FaceSolids[i].Behind, features.Skin.Corners(i));
                Add(features.FaceSolids[i].InFront, features.Skin.Corners(i));
            }
            for (int i = start; i < end && mesh.Dimension == 2; i++)
                Add(features.Rims[i].Face, [features.Lines[features.Rims[i].Line].A, features.Lines[features.Rims[i].Line].B]);
            return found;
        }

        int count = mesh.Dimension == 3 ? features.FaceSolids.Length : features.Rims.Count;
        return new(mesh, [.. Work.MapRanges(count, Among).SelectMany(part => part)],
            point => features.Ranks[point] < mesh.Dimension);
    }

    /// <summary>Tells the user what has become of the layers.</summary>
    public static void Report(BoundaryLayers layers, Mesh before, Vec3[] after, IStageContext context)
    {
        if (layers.Cells.IsEmpty)
            return;
        context.Warn($"{layers.Cells.Length:N0} cells are in boundary layers, which stay as they are to keep their heights; " +
            "--move-layers smooths them too");
        if (layers.Points.Count(point => after[point] != before.Points[point]) is > 0 and var moved)
            context.Lose($"{moved:N0} vertices of those layers had to move all the same, to untangle cells");
    }
}
