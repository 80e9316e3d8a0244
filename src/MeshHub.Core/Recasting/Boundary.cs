namespace MeshHub;

/// <summary>
/// Replaces the cells of highest dimension by their boundary, facing outwards and of the same order. A boundary cell that
/// the mesh already has keeps its number, groups and values; any other takes those of the cell behind it. Groups of sides
/// become groups of cells. Lower cells inside the body go, and those on it or outside it stay.
/// </summary>
public static class Boundary
{
    /// <summary>The boundary mesh. Groups with nothing on the boundary are left empty.</summary>
    /// <param name="mesh">A mesh with cells of dimension 1 or more.</param>
    /// <param name="apply">In a stage, <see cref="IStageContext.Apply"/>. By default <see cref="Transfer.Apply"/>.</param>
    public static Mesh Of(Mesh mesh, Func<Mesh, MeshEdit, Mesh>? apply = null)
    {
        List<(int Cell, int Side)> sides = FreeSides.Of(mesh);
        var cells = new DerivedCells(mesh);
        bool[] reused = new bool[mesh.Cells.Count], onBoundary = new bool[mesh.Points.Length];
        AddSides(mesh, sides, cells, reused, onBoundary);
        KeepLowerCells(mesh, cells, reused, onBoundary);
        MeshEdit edit = cells.BuildWithoutOrphans();

        Mesh bare = mesh with { Groups = [.. mesh.Groups.Where(group => group.Kind != GroupKind.Sides)] };
        Mesh skin = (apply ?? Transfer.Apply)(bare, edit);
        int[] behind = Array.ConvertAll(cells.Added, added => added < sides.Count ? sides[added].Cell : -1);
        return skin with
        {
            Groups = Regroup(mesh, skin, sides, Arrays.Invert(cells.Added, cells.Count)),
            Fields = [.. skin.Fields.Select((field, i) => FillFromBehind(field, mesh.Fields[i], behind))],
            CellEntities = SeparateEntities(mesh, skin, edit.CellParents),
            CellNumbers = mesh.CellNumbers.IsEmpty ? default : skin.CellNumbers,
        };
    }

    private static void AddSides(Mesh mesh, List<(int Cell, int Side)> sides, DerivedCells cells, bool[] reused,
        bool[] onBoundary)
    {
        var maker = new SideMaker(mesh.Cells);
        bool hasLower = mesh.Cells.CountOf(mesh.Dimension - 1) > 0;
        Span<int> buffer = stackalloc int[16];
        foreach ((int cell, int side) in sides)
        {
            int own = hasLower ? mesh.Cells.FindCell(mesh.Dimension - 1, mesh.Cells.Side(cell, side, buffer)) : -1;
            Span<int> nodes = maker.Make(cell, side, out CellType type);
            if (mesh.Dimension == 3 && mesh.Measure(cell) < 0)
                maker.Maps.Flip(type, nodes);
            cells.Add(own < 0 ? cell : own, type, nodes);
            reused[own < 0 ? cell : own] = true;
            foreach (int point in nodes)
                onBoundary[point] = true;
        }
    }

    private static void KeepLowerCells(Mesh mesh, DerivedCells cells, bool[] reused, bool[] onBoundary)
    {
        CellList old = mesh.Cells;
        for (int cell = 0; cell < old.Count; cell++)
        {
            int dimension = old.TypeOf(cell).Dimension;
            if (dimension == old.Dimension || reused[cell])
                continue;
            bool inside = dimension == old.Dimension - 1
                ? SideCells.OwnerOf(mesh, cell).Cell >= 0
                : IsBuried(old, old.Corners(cell), onBoundary);
            if (!inside)
                cells.Keep(cell);
        }
    }

    // Whether the points all belong to the body, and not all to its boundary.
    private static bool IsBuried(CellList cells, ReadOnlySpan<int> points, bool[] onBoundary)
    {
        bool buried = false;
        foreach (int point in points)
        {
            bool inBody = false;
            foreach (int cell in cells.PointCells[point])
                inBody |= cells.TypeOf(cell).Dimension == cells.Dimension;
            if (!inBody)
                return false;
            buried |= !onBoundary[point];
        }
        return buried;
    }

    private static Group[] Regroup(Mesh mesh, Mesh skin, List<(int Cell, int Side)> sides, int[] cellOfSide)
    {
        int lower = mesh.Dimension - 1, carried = 0;
        var groups = new Group[mesh.Groups.Length];
        for (int g = 0; g < groups.Length; g++)
        {
            Group group = mesh.Groups[g];
            groups[g] = group.Kind != GroupKind.Sides ? skin.Groups[carried++] : group with
            {
                Kind = GroupKind.Cells,
                Members = [.. group.Members.Select((cell, i) => sides.BinarySearch((cell, group.Sides[i])))
                    .Where(row => row >= 0).Select(row => cellOfSide[row]).Order()],
                Sides = default,
            };
            if (group.Kind == GroupKind.Sides || (group.Kind == GroupKind.Cells && group.Dimension == mesh.Dimension))
                groups[g] = GroupCells.InDimension(groups[g], lower, mesh.Groups);
        }
        return groups;
    }

    // Solvers give values for the body alone, which leaves a boundary cell's own values missing.
    private static Field FillFromBehind(Field field, Field old, int[] behind) =>
        field.Location != FieldLocation.Cell || field.IsInteger
        ? field
        : field with
        {
            Steps = [.. field.Steps.Select((step, s) =>
            {
                double[] values = step.Reals.ToArray();
                for (int i = 0, width = field.Components; i < values.Length; i++)
                {
                    if (double.IsNaN(values[i]) && behind[i / width] >= 0)
                        values[i] = old.Steps[s].Reals[(behind[i / width] * width) + (i % width)];
                }
                return step with { Reals = values };
            })],
        };

    // Entities are numbered within each dimension, so those that come down from the body move past the others.
    private static ReadOnlyArray<int> SeparateEntities(Mesh mesh, Mesh skin, ReadOnlyArray<int> parents)
    {
        if (mesh.CellEntities.IsEmpty)
            return default;
        int highest = GroupCells.HighestEntity(mesh, mesh.Dimension - 1);
        int[] entities = skin.CellEntities.ToArray();
        for (int cell = 0; cell < entities.Length; cell++)
            entities[cell] += mesh.Cells.TypeOf(parents[cell]).Dimension == mesh.Dimension ? highest : 0;
        return entities;
    }
}
