namespace MeshHub;

/// <summary>Lets a way of splitting or merging cells work on a mesh with <see cref="CellRoles"/>, or with a model.</summary>
public static class SpecialCells
{
    /// <summary>
    /// Applies <paramref name="edit"/> to the continuum of a mesh. It gets the same points, with no discrete cells, and
    /// with each layer cell as its bottom face; and the selection, if there is one, on those cells. Discrete cells then stay
    /// whole, and layers are divided as their faces were. Cells are not merged where that would remove one of their nodes, or
    /// an anchor of the model. Cells of one shape in several orders come in neighbouring blocks.
    /// </summary>
    public static MeshEdit Keep(Mesh mesh, ReadOnlyArray<bool> selected, Func<Mesh, ReadOnlyArray<bool>, MeshEdit> edit)
    {
        CellRole[]? roles = CellRoles.Of(mesh);
        int[] anchors = roles is null && mesh.Lineage is null ? [] : Anchors(mesh, roles);
        if (roles is null && !SecondOrder.HasScatteredShapes(mesh.Cells))
            return Sparing(anchors, mesh, body => edit(body, selected));
        var continuum = new Continuum(mesh, roles ?? new CellRole[mesh.Cells.Count]);
        return continuum.Restore(Sparing(anchors, continuum.Mesh, body => edit(body, continuum.Of(selected))));
    }

    private static int[] Anchors(Mesh mesh, CellRole[]? roles)
    {
        List<int> anchors = [.. mesh.Lineage is { } lineage ? lineage.Model.Anchors.Select(point => lineage.Heirs[point]) : []];
        for (int cell = 0; roles is not null && cell < roles.Length; cell++)
            anchors.AddRange(roles[cell] == CellRole.Discrete ? mesh.Cells[cell] : default);
        return [.. anchors.Where(point => point >= 0)];
    }

    // Cells of different entities are never merged. So each cell at a lost anchor gets one of its own, for another try.
    private static MeshEdit Sparing(int[] anchors, Mesh mesh, Func<Mesh, MeshEdit> edit)
    {
        HashSet<int> apart = [];
        for (Mesh trial = mesh; ;)
        {
            MeshEdit result = edit(trial);
            if (anchors.Length == 0 || result.KeptPoints.IsEmpty || mesh.Piece is not null)
                return result;
            int[] heirs = Arrays.Invert(result.KeptPoints, mesh.Points.Length);
            bool[] lost = Arrays.FlagsOf(Array.FindAll(anchors, point => heirs[point] < 0), heirs.Length);
            int[] entities = Regions.Of(trial);
            int before = apart.Count;
            for (int cell = 0; cell < entities.Length; cell++)
            {
                foreach (int point in mesh.Cells[cell])
                {
                    if (lost[point] && apart.Add(cell))
                        entities[cell] = ~cell;
                }
            }
            if (apart.Count == before)
                return result;
            trial = mesh with { CellEntities = entities };
        }
    }
}
