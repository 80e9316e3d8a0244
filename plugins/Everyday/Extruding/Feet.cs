namespace MeshHub.Plugins.Everyday;

/// <summary>
/// The cells that an extrusion sweeps, on the points of the mesh, and what becomes of the mesh's own cells. Groups of sides
/// must be cells here; see <see cref="SideCells.Keep"/>.
/// </summary>
internal sealed class Feet
{
    private Feet(Mesh mesh, CellListBuilder cells, List<int> parents)
    {
        Mesh = mesh;
        (Cells, int[] added) = cells.Build(mesh.Points.Length);
        Parents = Arrays.Gather<int>(parents.ToArray(), added);
        Top = Cells.OfDimension(Cells.Dimension);
    }

    public Mesh Mesh { get; }

    public CellList Cells { get; }

    /// <summary>The feet of the highest dimension, which make the body.</summary>
    public int[] Top { get; }

    /// <summary>For each foot, the cell of the mesh whose groups and values its layers take.</summary>
    public int[] Parents { get; }

    /// <summary>The cells of the mesh that stay as they are.</summary>
    public int[] Staying { get; private init; } = [];

    /// <summary>The cells of the mesh that move to the far end.</summary>
    public int[] Moving { get; private init; } = [];

    /// <summary>Whether the feet are sides of a body that stays. Each then runs so that its layers need no turning.</summary>
    public bool Extends { get; private init; }

    /// <summary>Every cell but the discrete ones: a spring has no sweep that means the same.</summary>
    public static Feet Whole(Mesh mesh)
    {
        int[] discrete = NewGroups.DiscreteCells(mesh);
        var cells = new CellListBuilder();
        List<int> parents = [.. Enumerable.Range(0, mesh.Cells.Count).Where(cell => Array.BinarySearch(discrete, cell) < 0)];
        parents.ForEach(cell => cells.AddLike(mesh.Cells, cell, mesh.Cells[cell]));
        return new(mesh, cells, parents) { Staying = discrete };
    }

    /// <summary>
    /// The sides under some groups of boundary cells, which continue the cells behind them. The boundary cells beside them
    /// continue along the rim, so that a longer inlet has the walls of its pipe.
    /// </summary>
    public static Feet OnBoundary(Mesh mesh, string[] groups)
    {
        SortedSet<(int Cell, int Side)> sides = [.. groups.SelectMany(name => SidesOf(mesh, name))];
        int[] lower = mesh.Cells.OfDimension(mesh.Dimension - 1);
        (int Cell, int Side)[] owners = Array.ConvertAll(lower, cell => SideCells.OwnerOf(mesh, cell));
        var cells = new CellListBuilder();
        List<int> parents = [.. sides.Select(side => side.Cell)];
        foreach ((int cell, int side) in sides)
            cells.AddSide(mesh.Cells, cell, side, inwards: mesh.Dimension == 2);

        CellList faces = cells.Build(mesh.Points.Length).Cells;
        Span<int> buffer = stackalloc int[4];
        for (int i = 0; i < lower.Length; i++)
        {
            bool isBeside = IsFree(mesh, owners[i]) && !sides.Contains(owners[i]);
            for (int k = 0; isBeside && k < mesh.Cells.SideCount(lower[i]); k++)
            {
                if (RimAt(faces, mesh.Cells.Side(lower[i], k, buffer)) is not ( >= 0 and var face, var edge))
                    continue;
                cells.AddSide(faces, face, edge);
                parents.Add(lower[i]);
            }
        }
        int[] moving = [.. lower.Where((_, i) => sides.Contains(owners[i]))];
        return new(mesh, cells, parents)
        {
            Extends = true,
            Moving = moving,
            Staying = [.. Enumerable.Range(0, mesh.Cells.Count).Where(cell => Array.BinarySearch(moving, cell) < 0)],
        };
    }

    /// <summary>For each foot that is a plane cohesive layer, the axis that its thickness runs along, 1 or 2; else 0.</summary>
    public byte[] Stacks()
    {
        byte[] stacks = new byte[Mesh.Cells.Count];
        foreach (Group group in Mesh.Groups.Where(group => !Extends && CellRoles.Marks(group)))
        {
            foreach (int cell in group.Members)
                stacks[cell] = (byte)(group.Role.EndsWith('1') ? 1 : 2);
        }
        return Arrays.Gather<byte>(stacks, Parents);
    }

    /// <summary>The area vector of a face. For a line, the like to its right seen from <paramref name="up"/>.</summary>
    public Vec3 Normal(int foot, Vec3 up)
    {
        ReadOnlySpan<int> corners = Cells.Corners(foot);
        return corners.Length > 2 ? CellMeasures.AreaVector(Mesh.Points, corners)
            : (Mesh.Points[corners[^1]] - Mesh.Points[corners[0]]).Cross(UpAt(foot, up));
    }

    /// <summary>The side from which a line is seen. That of a face's edge puts the outside on its right.</summary>
    public Vec3 UpAt(int foot, Vec3 up) =>
        Extends ? -CellMeasures.AreaVector(Mesh.Points, Mesh.Cells.Corners(Parents[foot])).Normalized() : up;

    private static bool IsFree(Mesh mesh, (int Cell, int Side) side) => side.Cell >= 0
        && mesh.Cells.TypeOf(side.Cell).Dimension == mesh.Dimension
        && mesh.Cells.Sides[side.Cell][side.Side] == SideTable.Boundary;

    private static (int Cell, int Side)[] SidesOf(Mesh mesh, string name)
    {
        (int Cell, int Side)[] sides = [.. mesh.GroupsNamed(name).Where(group => group.Kind == GroupKind.Cells)
            .SelectMany(group => group.Members).Select(cell => SideCells.OwnerOf(mesh, cell))];
        return sides.Length > 0 && mesh.Dimension > 1 && Array.TrueForAll(sides, side => IsFree(mesh, side)) ? sides
            : throw new MeshHubException($"extrude: --group needs faces or edges on the boundary, and '{name}' is no such "
                + "group; to extrude a part of the mesh alone, put 'extract' before this stage");
    }

    private static (int Face, int Side) RimAt(CellList faces, ReadOnlySpan<int> corners)
    {
        foreach (int face in faces.PointCells[corners[0]])
        {
            if (faces.FindSide(face, corners) is >= 0 and var side && faces.Sides[face][side] == SideTable.Boundary)
                return (face, side);
        }
        return (-1, -1);
    }
}
