namespace MeshHub.Plugins.Everyday;

/// <summary>The options of <c>orient</c>.</summary>
public sealed record OrientOptions
{
    [Option("Give faces and lines the opposite direction, which is inwards or clockwise. Solids are always made positive.")]
    public bool Reverse { get; init; }
}

/// <summary>
/// Reorders nodes so that neighbours agree: solids positive, planar faces anticlockwise, closed surfaces and boundary cells
/// outwards, and anything else the way most of it already runs. A cell that is folded over its neighbours stays inverted,
/// because turning it would only hide the fold.
/// </summary>
[Stage("orient", "Reorder nodes so that solids have a positive volume, planar faces run anticlockwise, and surfaces face " +
    "outwards.", Example = "meshhub orient square.msh clockwise.msh --reverse")]
public sealed class OrientStage(OrientOptions options) : IStage
{
    public Mesh Run(Mesh mesh, IStageContext context)
    {
        ReadOnlyArray<bool> selected = context.SelectCells(mesh);
        if (mesh.Dimension == 0)
            return mesh;
        bool[] turn = Directions.ToTurn(mesh, context);
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension))
            turn[cell] = selected[cell] && turn[cell] != (options.Reverse && mesh.Dimension < 3);
        if (mesh.Dimension > 1)
            FollowWithBoundary(mesh, selected, turn);
        if (mesh.Lineage is not null && mesh.PlaneNormal() == default &&
            mesh.Cells.OfDimension(1).Concat(mesh.Cells.OfDimension(2)).Count(cell => turn[cell]) is > 0 and var count)
            context.Lose($"{count:N0} shells or beams are turned, and the model's pressures, offsets and axes on them turn too");
        context.Note("turned cells", turn.AsSpan().Count(true));
        return context.Apply(mesh, CellFlip.Of(mesh, turn));
    }

    // A cell on an interface faces out of one neighbour either way, so it stays.
    private void FollowWithBoundary(Mesh mesh, ReadOnlyArray<bool> selected, bool[] turn)
    {
        Span<int> buffer = stackalloc int[16];
        foreach (int cell in mesh.Cells.OfDimension(mesh.Dimension - 1))
        {
            (int owner, int side) = SideCells.OwnerOf(mesh, cell);
            if (owner < 0 || mesh.Cells.Sides[owner][side] != SideTable.Boundary || !(selected[cell] || selected[owner]))
                continue;
            bool outward = Directions.RunAlike(mesh.Cells.Corners(cell), mesh.Cells.Side(owner, side, buffer)) != turn[owner];
            turn[cell] = outward == (options.Reverse && mesh.Dimension == 3);
        }
    }
}
