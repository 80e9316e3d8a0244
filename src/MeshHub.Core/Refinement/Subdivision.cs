namespace MeshHub;

/// <summary>An axis-aligned box and where it comes from; see <see cref="Subdivision.IntoBoxes"/>.</summary>
public readonly record struct CellBox(Box Bounds, int Source);

/// <summary>
/// Nested refinement for strategies to build on. Each method takes marks and returns a conforming edit: boundary and
/// interface cells are split to match, periodic copies are split alike, and the history for <see cref="Undo"/> is kept.
/// The cells do not depend on how the mesh is numbered. Cells must be linear, and no polyhedra.
/// </summary>
public static class Subdivision
{
    /// <summary>Divides every edge of every cell into <paramref name="factor"/> parts.</summary>
    public static MeshEdit Uniform(Mesh mesh, int factor = 2)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(factor, 2);
        Require(mesh, simplices: false);
        bool general = factor > 2 || mesh.Hanging.Count > 0 || !mesh.Cells.Blocks.All(block => block.Type.IsSimplex);
        return mesh.Piece?.Ranks.Any(general) ?? general
            ? new LatticeRefinement(mesh, factor).Refine()
            : UniformSimplices.Refine(mesh);
    }

    /// <summary>
    /// Halves every edge of the selected cells, of any shape, and of as many others as keep neighbours within one level.
    /// The border is closed with transition cells, or with <paramref name="hanging"/> left as marked hanging nodes.
    /// </summary>
    public static MeshEdit RedGreen(Mesh mesh, ReadOnlyArray<bool> selected, bool hanging = false) =>
        FamilyRules.Safely(Require(mesh, simplices: false),
            (forest, rules) => new RedGreenRefinement(forest, rules).Refine(selected, hanging));

    /// <summary>Bisects the selected simplices, and whichever others conformity needs, always at their longest edge.</summary>
    public static MeshEdit LongestEdge(Mesh mesh, ReadOnlyArray<bool> selected) =>
        Lips.Keep(Require(mesh, simplices: true), linked => new BisectionRefinement(linked).LongestEdge(selected));

    /// <summary>Bisects the selected simplices at every edge, the longest first, into 4 triangles or 8 tetrahedra.</summary>
    public static MeshEdit FourTriangle(Mesh mesh, ReadOnlyArray<bool> selected) =>
        Lips.Keep(Require(mesh, simplices: true), linked => new BisectionRefinement(linked).FourTriangle(selected));

    /// <summary>
    /// Splits exactly those edges of a mesh of simplices whose two points <paramref name="isMarked"/> accepts. A face with
    /// three marks becomes four similar triangles, or with <paramref name="bisect"/> is cut at its longest edge first.
    /// </summary>
    public static MeshEdit Edges(Mesh mesh, Func<int, int, bool> isMarked, bool bisect = false) =>
        Lips.Keep(Require(mesh, simplices: true), linked => new BisectionRefinement(linked).Edges(isMarked, bisect));

    /// <summary>
    /// Refines a mesh of axis-aligned rectangles or bricks. <paramref name="cut"/> gets one box for each cell, with the cell
    /// as its source. It returns all the new boxes, each with its position in that list as its source. They must come from
    /// repeated halving at <see cref="Box.Center"/>, and a side or face may meet one other, two halves or four quarters.
    /// </summary>
    public static MeshEdit IntoBoxes(Mesh mesh, bool hanging, Func<ReadOnlyArray<CellBox>, ReadOnlyArray<CellBox>> cut) =>
        FamilyRules.Safely(Require(mesh, simplices: false),
            (forest, rules) => new BoxRefinement(forest, rules).Refine(hanging, cut));

    /// <summary>
    /// Merges back one level: each family whose cells are all selected, as far as conformity allows. With an empty
    /// selection, all that the latest refinement did. <paramref name="accepts"/> can keep a parent, given by its shape and
    /// corners, from coming back.
    /// </summary>
    public static MeshEdit Undo(Mesh mesh, ReadOnlyArray<bool> selected = default,
        Func<CellShape, ReadOnlySpan<int>, bool>? accepts = null)
    {
        if (mesh.History is null)
            return MeshEdit.None(mesh);
        Require(mesh, simplices: false);
        return (selected.IsEmpty && accepts is null ? PassUndo.Try(mesh) : null) ??
            FamilyRules.Safely(mesh, (forest, rules) => new FamilyMerging(forest, rules, accepts).Undo(selected));
    }

    private static Mesh Require(Mesh mesh, bool simplices)
    {
        foreach (CellBlock block in mesh.Cells.Blocks)
        {
            string? remedy = block.Type.Order > 1 ? "lower their order first"
                : block.Type.Shape == CellShape.Polyhedron ? "the stage 'triangulate' turns them into tetrahedra"
                : simplices && !block.Type.IsSimplex ? "the strategies 'red-green' and 'uniform' can" : null;
            if (remedy is not null)
                throw new MeshHubException(
                    $"this strategy cannot split the mesh's {block.Count} cells of type {block.Type}; {remedy}");
        }
        return mesh;
    }
}
