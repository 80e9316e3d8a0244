namespace MeshHub.Plugins.Everyday;

/// <summary>
/// Values with a row for each integration point of each element. On the mesh they are cell fields with one point after the
/// other in each row, and NaN where a cell has fewer points than others.
/// </summary>
/// <param name="Elements">The element number of each row.</param>
/// <param name="Points">The number of its integration point, counted from 1 or from 0.</param>
/// <param name="Fields">The values, row by row.</param>
internal sealed record IntegrationPointRows(long[] Elements, long[] Points, Field[] Fields)
{
    private const int MostPoints = 64;

    public Field[] OnCells(Mesh mesh, InputFile file)
    {
        if (Array.FindIndex(Points, point => point is < 0 or > MostPoints) is >= 0 and var odd)
            throw file.Error(
                $"element {Elements[odd]} has an integration point {Points[odd]}, and at most {MostPoints} are read");
        int first = Points.Contains(0) ? 0 : 1, count = (int)Points.DefaultIfEmpty(1).Max() + 1 - first;
        var cells = new NumberMap([.. Enumerable.Range(0, mesh.Cells.Count).Select(mesh.CellNumber)]);
        int[] rows = Arrays.Filled(checked(mesh.Cells.Count * count), -1);
        for (int row = 0; row < Elements.Length; row++)
        {
            int cell = cells[Elements[row]];
            if (cell < 0)
                throw file.Error($"the mesh has no element {Elements[row]}");
            ref int place = ref rows[(cell * count) + (int)Points[row] - first];
            place = place < 0 ? row : throw file.Error($"there are two rows for point {Points[row]} of element {Elements[row]}");
        }
        int[] body = mesh.Cells.OfDimension(mesh.Dimension);
        if (body.Count(cell => rows[cell * count] < 0) is > 0 and var missing)
            file.Warn($"there are no values for {missing:N0} of {body.Length:N0} cells");
        var sampling = new Sampling(rows);
        return Array.ConvertAll(Fields,
            field => sampling.Apply(field) with { Location = FieldLocation.Cell, Components = count * field.Components });
    }
}
