namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>extract</c>.</summary>
public sealed record ExtractOptions
{
    [Option("Keep the members of this group. A group of boundary cells or sides gives a mesh of just those. The option may be " +
        "repeated.")]
    public string[] Group { get; init; } = [];

    [Option("Keep the cells whose centre makes the expression true.")]
    public IExpression? Where { get; init; }

    [Option("Remove the selected cells and keep the others.")]
    public bool Invert { get; init; }

    [Option("Keep only the boundary of the mesh, or of the selected part, facing outwards.")]
    public bool Boundary { get; init; }

    [Option("Turn one flat end of a solid mesh into a 2-D mesh at z = 0. The end is the one that --group names, or else the " +
        "one at which the extrusion started.")]
    public bool Planar { get; init; }
}

/// <summary>Keeps part of a mesh, with the lower cells that lie on that part, and with its numbers, groups and fields.</summary>
[Stage("extract", "Keep only the selected cells, or only the boundary.",
    Example = "meshhub extract box.msh half.msh --where \"x < 0.5\"")]
public sealed class ExtractStage(ExtractOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        if (options.Planar)
        {
            return options is { Where: null, Invert: false, Boundary: false } ? PlanarEnd.Of(mesh, options.Group, context)
                : throw new UsageException("extract: --planar goes with --group only");
        }
        bool selects = context.HasSelection || options.Group.Length > 0 || options.Where is not null;
        if (!selects && (!options.Boundary || options.Invert))
            throw new UsageException(
                $"extract needs a selection, such as --group or --where{(options.Invert ? "" : ", or --boundary")}");
        Mesh part = selects ? Select(mesh, context) : mesh;
        if (options.Boundary)
            part = part.Dimension > 0
                ? Boundary.Of(part, context.Apply)
                : context.Apply(part, Subset.Of(part, new bool[part.Cells.Count]));
        if (part.Cells.Count == 0)
            context.Warn(options.Boundary ? "there is no boundary, so the result has no cells" : "no cell is left");

        // What was asked to go takes its groups and periodic links along.
        return part with
        {
            Groups = [.. part.Groups.Where((group, g) => !group.Members.IsEmpty || mesh.Groups[g].Members.IsEmpty)],
            Periodic = [.. part.Periodic.Where(link => !link.Points.IsEmpty)],
        };
    }

    private Mesh Select(Mesh mesh, IStageContext context)
    {
        mesh = Picking.WithCellGroups(mesh, options.Group);
        bool[] picked = Picking.Cells(mesh, options.Group, options.Where, context), keep = new bool[picked.Length];

        // Highest dimension first, since each lower cell follows those that it lies on.
        for (int dimension = mesh.Dimension; dimension >= 0; dimension--)
        {
            foreach (int cell in mesh.Cells.OfDimension(dimension))
            {
                bool? hosted = dimension < mesh.Dimension ? LiesOnKept(mesh.Cells, cell, keep) : null;
                keep[cell] = options.Invert ? !picked[cell] && hosted != false : picked[cell] || hosted == true;
            }
        }
        return context.Apply(mesh, Subset.Of(mesh, keep));
    }

    // Null for a cell that lies on no higher one at all.
    private static bool? LiesOnKept(CellList cells, int cell, bool[] keep)
    {
        ReadOnlySpan<int> corners = cells.Corners(cell);
        bool? found = null;
        foreach (int host in cells.PointCells[corners[0]])
        {
            if (cells.TypeOf(host).Dimension > cells.TypeOf(cell).Dimension && !corners.ContainsAnyExcept(cells.Corners(host)))
                found = found == true || keep[host];
        }
        return found;
    }
}
