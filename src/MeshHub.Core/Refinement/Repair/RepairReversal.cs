namespace MeshHub;

/// <summary>
/// Returns from a repaired mesh to the nested one, with the fields, groups and positions that stages have changed since.
/// Outside the repaired places, the two meshes have their points and cells in common.
/// </summary>
internal static class RepairReversal
{
    // A later move is dropped where it would take a cell that comes back below this share of its quality.
    private const double LeastShare = 0.5;

    public static Mesh Apply(Mesh mesh, Mesh repaired, Mesh nested)
    {
        var edit = new Lazy<MeshEdit>(() => EditTo(nested, repaired));
        var map = new Lazy<EditMap>(() => new(mesh with { Points = repaired.Points }, edit.Value));

        // What is as the repair left it needs no interpolation.
        Field CarryField(Field field) => repaired.Fields.Any(old => ReferenceEquals(old, field)) &&
            nested.Fields.FirstOrDefault(old => (old.Name, old.Location) == (field.Name, field.Location)) is { } same
            ? same
            : new FieldTransfer(map.Value).Carry(field);
        Group CarryGroup(Group group, int index) => repaired.Groups.Any(old => ReferenceEquals(old, group)) &&
            nested.Groups.FirstOrDefault(old => (old.Name, old.Kind) == (group.Name, group.Kind)) is { } same
            ? same
            : GroupTransfer.Carry(map.Value, index);
        Mesh result = nested with
        {
            Fields = [.. mesh.Fields.Select(CarryField)],
            Groups = [.. mesh.Groups.Select(CarryGroup)],
            Metadata = mesh.Metadata,
        };
        return mesh.Points.IsSameAs(repaired.Points) ? result : WithMoves(result, mesh, edit.Value.KeptPoints);
    }

    private static MeshEdit EditTo(Mesh nested, Mesh repaired)
    {
        CellLocator[] locators =
            [.. Enumerable.Range(0, 4).Select(dimension => new CellLocator(repaired, repaired.Cells.OfDimension(dimension)))];
        ILookup<Vec3, int> at = Enumerable.Range(0, repaired.Points.Length).ToLookup(point => repaired.Points[point]);
        Dictionary<Vec3, int> taken = [];
        int[] kept = new int[nested.Points.Length];
        var blends = new ParentageBuilder();
        foreach ((int point, Vec3 position) in nested.Points.Index())
        {
            // Points in one place, as where bodies touch, have kept their order.
            int before = taken.GetValueOrDefault(position);
            taken[position] = before + 1;
            if ((kept[point] = at[position].Skip(before).FirstOrDefault(-1)) >= 0)
                continue;
            int cell = locators[repaired.Dimension].Nearest(position);
            double[] weights = new double[repaired.Cells.Corners(cell).Length];
            CellLocator.Closest(repaired, cell, position, weights);
            blends.Add(point, repaired.Cells.Corners(cell), weights);
        }
        int[] parents = new int[nested.Cells.Count];
        Work.ForRanges(parents.Length, (start, end) =>
        {
            for (int cell = start; cell < end; cell++)
                parents[cell] = locators[nested.Cells.TypeOf(cell).Dimension].Nearest(nested.Center(cell));
        });
        return new(nested.Points, nested.Cells) { KeptPoints = kept, PointParents = blends.Build(), CellParents = parents };
    }

    private static Mesh WithMoves(Mesh nested, Mesh moved, ReadOnlyArray<int> kept)
    {
        Vec3[] points = [.. kept.Select((old, point) => old < 0 ? nested.Points[point] : moved.Points[old])];
        var trial = new Mesh(points, nested.Cells);
        bool Suffers(int cell)
        {
            Vec3 up = nested.Dimension == 2 ? CellMeasures.AreaVector(nested.Points, nested.Cells.Corners(cell)) : default;
            double Quality(Mesh mesh) => SnapQuality.Of(mesh, cell, up.Normalized(), 1, throughout: true).Whole;
            return Quality(nested) is > 0 and var before && Quality(trial) < LeastShare * before;
        }

        for (int[] body = nested.Cells.OfDimension(nested.Dimension); Array.FindAll(body, Suffers) is { Length: > 0 } cells;)
        {
            foreach (int point in cells.SelectMany(cell => nested.Cells[cell].ToArray()))
                points[point] = nested.Points[point];
        }

        (Classification on, Classification now) = (nested.Classification!, moved.Classification!);
        (int[] entities, UV[] parameters) = (on.PointEntities.ToArray(), on.PointParameters.ToArray());
        foreach (int point in Enumerable.Range(0, points.Length).Where(point => points[point] != nested.Points[point]))
            (entities[point], parameters[point]) = (now.PointEntities[kept[point]], now.PointParameters[kept[point]]);
        on = on with { PointEntities = entities, PointParameters = parameters, IsInDoubt = true };
        return nested with { Points = points, Classification = on };
    }
}
