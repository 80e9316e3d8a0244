namespace MeshHub.Plugins.Pictures;

/// <summary>All that the page says about one mesh.</summary>
internal sealed class MeshSummary
{
    /// <param name="mesh">The mesh.</param>
    /// <param name="look">How its view starts.</param>
    /// <param name="chosen">What that colours by; null if this mesh lacks it.</param>
    public MeshSummary(Mesh mesh, Look look, Coloring? chosen)
    {
        (Points, Cells, Quality, Facts) = (mesh.Points.Length, mesh.Cells.Count, QualityStatistics.Of(mesh), [.. FactsOf(mesh)]);
        Groups = [.. mesh.Groups.Select(group => (group.Label, Describe(group)))];
        Fields = [.. mesh.Fields.Select(field => (field.Name, Describe(field)))];

        // The page makes its own scale, so this one is only for what there is to say about it.
        if (chosen is not null)
            look.Scaled(chosen, Remarks.Add);
        View = ViewData.Of(mesh, look, chosen, Remarks.Add);
    }

    public int Points { get; }

    public int Cells { get; }

    public IReadOnlyList<QualityStatistics> Quality { get; }

    public (string Name, string Value)[] Facts { get; }

    public (string Name, string Value)[] Groups { get; }

    public (string Name, string Value)[] Fields { get; }

    /// <summary>The warnings about what the page's options come to on this mesh.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>The JSON for the viewer; null once it has had to make room.</summary>
    public byte[]? View { get; set; }

    private static IEnumerable<(string, string)> FactsOf(Mesh mesh)
    {
        yield return ("points", $"{mesh.Points.Length:N0}");
        foreach (CellBlock block in mesh.Cells.Blocks)
            yield return (block.Type.ToString(), $"{block.Count:N0}");
        if (Box.Of(mesh.Points) is { IsEmpty: false } box)
            yield return ("size",
                string.Join(" × ", Enumerable.Range(0, 3).Select(axis => Words.Of(box.Max[axis] - box.Min[axis]))));
        if (mesh.Classification is not { } classified)
            yield break;
        (int[] off, double distance) = classified.FindOff();
        yield return ("vertices on the geometry", $"{classified.PointEntities.Count(entity => entity >= 0) - off.Length:N0}");
        yield return ("vertices off the geometry",
            off.Length == 0 ? "none" : $"{off.Length:N0}, by up to {Words.Of(distance, 3)}");
    }

    private static string Describe(Group group) =>
        $"{group.Members.Length:N0} {group.Kind.ToString().ToLowerInvariant()}{(group.Tag is { } tag ? $", tag {tag}" : "")}";

    private static string Describe(Field field)
    {
        string row = field.Location switch
        {
            FieldLocation.Point => "point",
            FieldLocation.Cell => "cell",
            FieldLocation.CellNode => "cell node",
            _ => "row",
        };
        return $"{field.Components} for each {row}{(field.Steps.Length > 1 ? $", {field.Steps.Length} time steps" : "")}";
    }
}
