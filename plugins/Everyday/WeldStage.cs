using System.Runtime.InteropServices;

namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>weld</c>.</summary>
public sealed record WeldOptions
{
    [Option("Merge points that are at most this far apart. The default is a billionth of the mesh's size.", Min = 0)]
    public double? Tolerance { get; init; }

    [Option("Keep the points that no cell uses and no group names.")]
    public bool KeepUnused { get; init; }
}

/// <summary>
/// Merges close points, then removes what that makes redundant: cells that repeat another, cells that have shrunk to
/// nothing, and unused points. Whatever survives joins the groups of what it replaces.
/// </summary>
[Stage("weld", "Merge points at the same position, and remove duplicate cells and unused points.",
    Example = "meshhub weld box.msh welded.msh --tolerance 1e-6")]
public sealed class WeldStage(WeldOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        bool[]? considered = context.HasSelection ? Picking.NodesOf(mesh, context.SelectCells(mesh)) : null;
        double tolerance = options.Tolerance ?? NearPoints.DefaultTolerance(mesh.Points);
        int[] leaders = NearPoints.Leaders(mesh.Points, tolerance, considered);
        KeepJointsOpen(mesh, leaders, context);
        int merged = leaders.Where((leader, point) => leader != point).Count();
        Mesh glued = merged == 0 ? mesh : Merging.Points(mesh, leaders, context);

        int[] originals = DuplicateCells.Originals(glued.Cells);
        Array.ForEach(CellRoles.MarkedCells(mesh), cell => originals[cell] = cell);
        int duplicates = originals.Where((original, cell) => original != cell).Count();
        glued = duplicates == 0 ? glued : Merging.Cells(glued, originals, context);

        MeshEdit edit = Survivors(glued, originals, leaders) with { Leaders = leaders };
        int shrunk = mesh.Cells.Count - duplicates - edit.Cells.Count, unused = mesh.Points.Length - merged - edit.Points.Length;
        context.Note("merged points", merged);
        context.Note("duplicate cells", duplicates);
        context.Note("unused points", unused);
        if (shrunk > 0)
            context.Lose($"removed {shrunk:N0} {(shrunk == 1 ? "cell" : "cells")} whose corners fell together");
        if (merged + duplicates + shrunk + unused == 0
            && edit.Cells.NodeOffset(edit.Cells.Count) == mesh.Cells.NodeOffset(mesh.Cells.Count))
            return mesh;

        Mesh welded = context.Apply(glued, edit);
        if (merged > 0 && CellQuality.Summarize(welded).Inverted is > 0 and var spoilt
            && CellQuality.Summarize(mesh).Inverted == 0)
            throw new MeshHubException(
                $"weld: a tolerance of {tolerance:G3} would invert or flatten {spoilt:N0} cells; give a smaller --tolerance");
        return welded;
    }

    // A spring without length, or a cohesive layer, joins points that coincide and must be free to part.
    private static void KeepJointsOpen(Mesh mesh, int[] leaders, IStageContext context)
    {
        HashSet<int> clusters = [.. CellRoles.MarkedCells(mesh).SelectMany(cell => mesh.Cells[cell].ToArray().Distinct()
            .GroupBy(point => leaders[point]).Where(together => together.Count() > 1).Select(together => together.Key))];
        if (clusters.Count == 0)
            return;
        context.Warn($"nothing is merged at {clusters.Count:N0} places where a spring or a layer joins points that coincide");
        for (int point = 0; point < leaders.Length; point++)
            leaders[point] = clusters.Contains(leaders[point]) ? point : leaders[point];
    }

    private MeshEdit Survivors(Mesh mesh, int[] originals, int[] leaders)
    {
        var builder = new CellListBuilder();
        List<int> parents = [], loop = [];
        for (int cell = 0; cell < originals.Length; cell++)
        {
            if (originals[cell] == cell && Add(mesh.Cells, cell, builder, loop))
                parents.Add(cell);
        }
        (CellList cells, int[] added) = builder.Build(leaders.Length);

        bool[] keep = cells.UsedPoints();
        for (int point = 0; point < keep.Length && options.KeepUnused; point++)
            keep[point] = leaders[point] == point;
        foreach (int point in mesh.Groups.Where(group => group.Kind == GroupKind.Points).SelectMany(group => group.Members))
            keep[point] = true;
        foreach (int point in mesh.Lineage?.Model.Anchors.Select(anchor => mesh.Lineage.Heirs[anchor])
            .Where(heir => heir >= 0) ?? [])
            keep[leaders[point]] = true;
        int[] kept = Arrays.IndicesOf(keep), renamed = Arrays.Invert(kept, keep.Length);
        return new(Arrays.Gather(mesh.Points, kept), Merging.Renamed(cells, renamed, kept.Length))
        {
            KeptPoints = kept,
            CellParents = Arrays.Gather<int>(parents.ToArray(), added),
        };
    }

    // A linear face that loses an edge becomes one with fewer corners. Any cell goes that has too few left for its dimension.
    private static bool Add(CellList cells, int cell, CellListBuilder builder, List<int> loop)
    {
        ReadOnlySpan<int> corners = cells.Corners(cell);
        CellType type = cells.TypeOf(cell);
        int distinct = 0;
        for (int k = 0; k < corners.Length && distinct <= type.Dimension; k++)
            distinct += corners[..k].Contains(corners[k]) ? 0 : 1;
        if (distinct <= type.Dimension)
            return false;

        loop.Clear();
        for (int k = 0; k < corners.Length && type is { Dimension: 2, Order: 1 }; k++)
        {
            if (corners[k] != corners[(k + 1) % corners.Length])
                loop.Add(corners[k]);
        }
        if (loop.Count > 0 && loop.Count < corners.Length)
            builder.Add(ReferenceCell.SideShape(loop.Count), CollectionsMarshal.AsSpan(loop));
        else
            builder.AddLike(cells, cell, cells[cell]);
        return true;
    }
}
