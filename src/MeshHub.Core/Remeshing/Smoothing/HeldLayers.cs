namespace MeshHub;

/// <summary>Keeps smoothing out of boundary layers. Every method evens out spacing, and would spoil their heights.</summary>
internal static class HeldLayers
{
    /// <summary>The layers at the boundaries and interfaces that are known already, which spares a table of all sides.</summary>
    public static BoundaryLayers Find(Features features)
    {
        CellList cells = features.Mesh.Cells;
        List<(int Cell, int Side)> walls = [];
        void Add(int cell, ReadOnlySpan<int> corners)
        {
            if (cell >= 0 && cells.FindSide(cell, corners) is >= 0 and var side)
                walls.Add((cell, side));
        }

        foreach ((int face, (int behind, int inFront)) in features.FaceSolids.Index())
        {
            Add(behind, features.Skin.Corners(face));
            Add(inFront, features.Skin.Corners(face));
        }
        foreach ((int face, int line) in cells.Dimension == 2 ? features.Rims : [])
            Add(face, [features.Lines[line].A, features.Lines[line].B]);
        return new(features.Mesh, walls);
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
