namespace MeshHub;

/// <summary>
/// Whether a field marks materials depends on all its values, which no piece has. So the ranks agree on one field that numbers
/// the materials, and that goes wherever cells are sent to be matched with the geometry.
/// </summary>
internal static class PieceMaterials
{
    /// <summary>A piece with that field, if there is one. All ranks take part.</summary>
    public static Mesh Added(Mesh piece) => piece with { Fields = [.. piece.Fields, .. Of(piece)] };

    /// <summary>That field, or none if the whole mesh has no material field. All ranks take part.</summary>
    public static Field[] Of(Mesh piece)
    {
        Ranks ranks = piece.Piece!.Ranks;
        T[] Distinct<T>(IEnumerable<T> own)
            where T : unmanaged => [.. ranks.Gather([.. own]).SelectMany(part => part).Distinct().Order()];
        long[]? materials = null;
        foreach (FieldStep labels in piece.Fields.Where(MaterialFields.HasLabels).Select(field => field.Last))
        {
            double most = MaterialFields.MostValues(ranks.Sum(piece.Cells.Count));
            double[] values = Distinct(MaterialFields.ValuesOf(labels, most));
            if (values.Length < 2 || values.Length > most)
                continue;
            materials ??= new long[piece.Cells.Count];
            for (int cell = 0; cell < materials.Length; cell++)
                materials[cell] = (materials[cell] * values.Length) + Array.BinarySearch(values, labels[cell]);
            long[] used = Distinct(materials.Distinct());
            materials = Array.ConvertAll(materials, material => (long)Array.BinarySearch(used, material));
        }
        return materials is null ? [] : [Field.Labels(MaterialFields.Agreed, FieldLocation.Cell, materials)];
    }
}
