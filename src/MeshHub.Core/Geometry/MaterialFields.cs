namespace MeshHub;

/// <summary>The materials that a mesh tells apart by a cell field of a few labels, and not by groups.</summary>
public static class MaterialFields
{
    /// <summary>The field by which the ranks of a distributed run tell materials, however few of them a part has.</summary>
    internal const string Agreed = "meshhub:material";

    /// <summary>The numbers of <see cref="Regions.Of"/>, with each region divided further by its materials.</summary>
    public static int[] RegionsOf(Mesh mesh)
    {
        int[] regions = Regions.Of(mesh);
        foreach (FieldStep labels in mesh.Fields.Where(Includes).Select(field => field.Last))
        {
            Dictionary<(int, double), int> known = [];
            (int, double) last = (-1, 0);
            for (int cell = 0; cell < regions.Length; cell++)
            {
                (int, double) key = (regions[cell], labels[cell]);
                regions[cell] = key == last ? regions[cell - 1] : known.TryAdd(key, known.Count) ? known.Count - 1 : known[key];
                last = key;
            }
        }
        return regions;
    }

    /// <summary>
    /// Whether a field's values mark materials. Labels that number the cells themselves, their parents or their levels do not.
    /// </summary>
    public static bool Includes(Field field) => HasLabels(field) && (field.Name == Agreed ||
        (MostValues(field.Last.Length) is var most && ValuesOf(field.Last, most).Count is > 1 and var count && count <= most));

    internal static bool HasLabels(Field field) =>
        field is { Location: FieldLocation.Cell, Components: 1, Name: not ("level" or "parent") } &&
        (field.IsInteger || field.Rule == TransferRule.Label);

    internal static double MostValues(long cells) => 1 + Math.Sqrt(cells);

    /// <summary>The distinct labels, but no more than one beyond <paramref name="most"/>.</summary>
    internal static HashSet<double> ValuesOf(FieldStep labels, double most)
    {
        HashSet<double> values = [];
        for (int cell = 0; cell < labels.Length && values.Count <= most; cell++)
        {
            if (cell == 0 || labels[cell] != labels[cell - 1])
                values.Add(labels[cell]);
        }
        return values;
    }
}
