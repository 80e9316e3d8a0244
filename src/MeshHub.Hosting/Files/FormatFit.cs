namespace MeshHub.Hosting;

/// <summary>
/// Fits a mesh to what a format can hold, and names all that is dropped or changed, one line for each topic. Each step
/// first asks the capabilities, so a mesh that fits is passed on without a look at its cells.
/// </summary>
internal sealed class FormatFit(string format, FormatCapabilities capabilities, Action<string> lose)
{
    private const int MostNames = 8;

    public FormatCapabilities Capabilities => capabilities;

    public static Mesh Apply(Mesh mesh, string format, FormatCapabilities capabilities, Action<string> lose)
    {
        if (capabilities.IsView)
            return mesh;
        var fit = new FormatFit(format, capabilities, lose);
        Mesh fitted = FieldFit.DropUnheld(fit.DropModel(mesh), fit);
        fitted = capabilities.Recast?.Invoke(fitted, lose) ?? fitted;
        fitted = CellFit.ToSurface(fitted, fit);
        fitted = GroupFit.ToCellGroups(fitted, fit);
        fitted = CellFit.ToHeldTypes(fitted, fit);
        fitted = fit.DropUnusedPoints(fitted);
        fitted = FieldFit.AverageAtPoints(fitted, fit);
        fitted = GroupFit.ToHeldGroups(fitted, mesh, fit);
        return fit.DropRecords(fitted, mesh);
    }

    public bool Holds(MeshParts part) => (capabilities.Parts & part) == part;

    public bool Holds(CellType type)
    {
        bool hasShape = false;
        foreach (CellShape shape in capabilities.Shapes)
            hasShape |= shape == type.Shape;
        return hasShape && type.Order <= capabilities.MaxOrder && (capabilities.HoldsType?.Invoke(type) ?? true);
    }

    /// <summary>Reports what the format lacks and what was done about it.</summary>
    public void Lose(string lacks, string consequence) => lose($"{format} holds no {lacks}: {consequence}");

    /// <summary>The same with a list of names at the end, unless there are none.</summary>
    public void Lose(string lacks, string consequence, IEnumerable<string> names)
    {
        if (List(names) is { Length: > 0 } list)
            Lose(lacks, $"{consequence} {list}");
    }

    /// <summary>Reports a loss that follows from an earlier one.</summary>
    public void Lose(string message) => lose(message);

    /// <summary>Items between commas; only the first few of very many.</summary>
    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items.Distinct()];
        return all.Length > 3 * MostNames
            ? $"{string.Join(", ", all[..MostNames])} and {all.Length - MostNames:N0} more"
            : string.Join(", ", all);
    }

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    private Mesh DropModel(Mesh mesh)
    {
        if (mesh.Lineage?.Model is not { } model || capabilities.HoldsModel?.Invoke(model) == true)
            return mesh;
        if (model.Contents.Length > 0)
            Lose("model of this solver", $"left behind {model.Contents}");
        return mesh with { Lineage = null };
    }

    private Mesh DropUnusedPoints(Mesh mesh)
    {
        if (Holds(MeshParts.UnusedPoints) || mesh.Cells.UsedPoints().AsSpan().Count(false) is not (> 0 and var unused))
            return mesh;
        Lose("points outside cells", $"dropped {Count(unused, "point")}");
        return Transfer.Apply(mesh, Subset.Of(mesh, Arrays.Filled(mesh.Cells.Count, true)));
    }

    // Numbers that only the fitting gave are no loss, so the source says what there was.
    private Mesh DropRecords(Mesh mesh, Mesh source)
    {
        List<string> lost = [];
        if (!Holds(MeshParts.Numbers))
        {
            mesh = mesh with { PointNumbers = default, CellNumbers = default };
            Note(!source.PointNumbers.IsEmpty, "node numbers");
            Note(!source.CellNumbers.IsEmpty, "element numbers");
        }
        if (!Holds(MeshParts.Entities) && !source.CellEntities.IsEmpty)
        {
            mesh = mesh with { CellEntities = default };
            Note(source.CellEntities.Span.ContainsAnyExcept(source.CellEntities[0]), "model entities");
        }
        if (!Holds(MeshParts.Periodic))
        {
            mesh = mesh with { Periodic = default };
            Note(!source.Periodic.IsEmpty, "periodic links");
        }
        if (!Holds(MeshParts.Hanging))
        {
            mesh = mesh with { Hanging = default };
            Note(source.Hanging.Count > 0, "marks of hanging nodes");
        }
        if (lost.Count > 0)
            Lose(lost.Count == 1 ? lost[0] : $"{string.Join(", ", lost[..^1])} or {lost[^1]}", "dropped");
        return mesh;

        void Note(bool present, string what)
        {
            if (present)
                lost.Add(what);
        }
    }
}
