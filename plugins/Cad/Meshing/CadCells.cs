namespace MeshHub.Plugins.Cad;

/// <summary>
/// Makes a mesh of Gmsh's simplices. It has the cells of the highest dimension and those of their boundary, each with its
/// entity's tag. Names in the file become groups; what has none is in "body" or "boundary".
/// </summary>
internal static class CadCells
{
    public static Mesh Of(CadEntity[] model, GmshMesh made, bool conforming)
    {
        int dimension = model.Max(entity => entity.Dimension);
        var cells = new GroupedCells(made.Points);
        if (conforming && dimension == 3)
        {
            AddAssembly(cells, model, made);
            return cells.Build();
        }
        for (int d = dimension; d >= Math.Max(dimension - 1, 1); d--)
        {
            foreach (CadEntity entity in model.Where(entity => entity.Dimension == d))
                cells.Add(d, entity.Origin, made[entity], entity.Label ?? (d == dimension ? "body" : "boundary"));
        }
        return cells.Build();
    }

    // Each pair of solids that touch gets a group of triangles, which face from the first into the second.
    private static void AddAssembly(GroupedCells cells, CadEntity[] model, GmshMesh made)
    {
        CadEntity[] pieces = [.. model.Where(entity => entity.Dimension == 3).OrderBy(piece => piece.Origin)];
        CadEntity[] solids = [.. pieces.DistinctBy(piece => piece.Origin)];
        Dictionary<int, string> names = solids.Zip(GroupedCells.Distinguish([.. solids.Select(solid => solid.Label ?? "body")]))
            .ToDictionary(pair => pair.First.Origin, pair => pair.Second);
        ILookup<int, CadEntity> beside = pieces.SelectMany(piece => piece.Boundary.Distinct().Select(face => (face, piece)))
            .ToLookup(pair => pair.face, pair => pair.piece);
        foreach (CadEntity piece in pieces)
        {
            cells.Add(3, piece.Origin, made[piece], piece.Label ?? names[piece.Origin]);
            Tetrahedra.FaceOutward(made.Points, made[piece],
                piece.Boundary.Distinct().Where(face => beside[face].First() == piece).Select(face => made.Blocks[(2, face)]));
        }
        foreach (CadEntity face in model.Where(entity => entity.Dimension == 2))
        {
            if (beside[face.Tag].ToArray() is not [var first, var second, ..])
            {
                cells.Add(2, face.Tag, made[face], face.Label ?? "boundary");
            }
            else if (first.Origin != second.Origin)
            {
                string between = GroupedCells.Interface(names[first.Origin], names[second.Origin]);
                cells.Add(2, face.Tag, made[face], face.Label is { } own ? [between, own] : [between]);
            }
        }
    }
}
