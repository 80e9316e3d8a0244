using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MeshHub.Formats;

/// <summary>
/// Tells the cells with which a mesher marks boundaries from the shells, beams and masses of a model. A solver would give
/// the former stiffness, or ask for their section. A model's cells have a type, a part or a property from a solver's file.
/// </summary>
internal static class MesherCells
{
    /// <summary>The element type of Ansys that only marks a place.</summary>
    public const string MarkerType = "MESH200";

    /// <summary>
    /// For each of the mesher's cells, the highest cell that it lies on: between two, the one that it faces out of. All other
    /// cells have -1.
    /// </summary>
    public static int[] Owners(Mesh mesh)
    {
        int[] owners = Arrays.Filled(mesh.Cells.Count, -1), lower = Arrays.IndicesOf(Undeclared(mesh, mesh.Dimension));
        if (lower.Length == 0)
            return owners;
        (IndexLists around, int[] candidates) = BodyAround(mesh.Cells, lower);
        Work.ForRanges(lower.Length, [MethodImpl(MethodImplOptions.AggressiveOptimization)] (start, end) =>
        {
            foreach (int cell in lower.AsSpan(start..end))
            {
                ReadOnlySpan<int> corners = mesh.Cells.Corners(cell);
                foreach (int entry in around[corners[0]])
                {
                    int other = candidates[entry];
                    if (HasAll(mesh.Cells[other], corners) && IsBetter(mesh.Cells, cell, other, owners[cell]))
                        owners[cell] = other;
                }
            }
        }, rangeSize: 4096);
        return owners;
    }

    /// <summary>Whether two lists of the same corners of a face or edge run the same way.</summary>
    public static bool RunsAlike(ReadOnlySpan<int> loop, ReadOnlySpan<int> other) =>
        loop.Length <= 2 ? loop[0] == other[0] : loop[(loop.IndexOf(other[0]) + 1) % loop.Length] == other[1];

    /// <summary>The mesh with groups of points in place of the mesher's vertex cells.</summary>
    public static Mesh WithoutVertices(Mesh mesh, OutputFile file)
    {
        bool[] flags = mesh.Cells.CountOf(0) == 0 ? [] : Undeclared(mesh, 1);
        if (flags.AsSpan().Count(true) is not (> 0 and var count))
            return mesh;
        file.Lose($"{count} vertex cells are not written as elements; their groups are groups of nodes");
        List<Group> groups = [];
        foreach (Group group in mesh.Groups)
        {
            int[] points = PointsOf(mesh, group, cell => flags[cell]);
            if (points.Length == 0 || group.Members.Any(cell => !flags[cell]))
                groups.Add(group);
            if (points.Length > 0)
                groups.Add(group with { Kind = GroupKind.Points, Members = points });
        }
        mesh = mesh with { Groups = [.. groups] };
        return Transfer.Apply(mesh, Subset.Of(mesh, Array.ConvertAll(flags, flag => !flag), keepAllPoints: true));
    }

    /// <summary>The points of the chosen members of a group of cells, ascending.</summary>
    public static int[] PointsOf(Mesh mesh, Group group, Predicate<int> chosen)
    {
        List<int> points = [];
        foreach (int cell in group.Kind == GroupKind.Cells ? group.Members.Span : [])
        {
            if (chosen(cell))
                points.AddRange(mesh.Cells[cell]);
        }

        // Flags are quicker than sorting, but would take time for all points in each of many small groups.
        return points.Count > mesh.Points.Length / 64
            ? Arrays.IndicesOf(Arrays.FlagsOf(CollectionsMarshal.AsSpan(points), mesh.Points.Length))
            : [.. points.Distinct().Order()];
    }

    // The cells below a dimension that nothing declares to be elements.
    private static bool[] Undeclared(Mesh mesh, int dimension)
    {
        bool[] flags = new bool[mesh.Cells.Count];
        for (int lower = 0; lower < dimension; lower++)
        {
            foreach (int cell in mesh.Cells.OfDimension(lower))
                flags[cell] = true;
        }
        foreach (Group group in mesh.Groups.Where(Declares))
        {
            foreach (int cell in group.Members)
                flags[cell] = false;
        }
        return flags;
    }

    private static bool Declares(Group group) => Deck.IsElementType(group)
        ? group.Name != MarkerType
        : CellRoles.Marks(group) ||
            group is { Kind: GroupKind.Cells, Role: ElementAttribute.PartRole or ElementAttribute.PropertyRole };

    private static bool IsBetter(CellList cells, int cell, int other, int owner)
    {
        int rise = cells.TypeOf(other).Dimension - cells.TypeOf(owner < 0 ? cell : owner).Dimension;
        return rise > 0 || (rise == 0 && owner >= 0 && cells.FindSide(other, cells.Corners(cell)) is >= 0 and var side &&
            RunsAlike(cells.Side(other, side, stackalloc int[4]), cells.Corners(cell)));
    }

    // For each point, the entries of the cells that could hold a lower cell there. That is far less than all adjacency.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (IndexLists Around, int[] Cells) BodyAround(CellList cells, int[] lower)
    {
        byte[] touched = new byte[cells.PointCount];
        int fewest = int.MaxValue;
        foreach (int cell in lower)
        {
            fewest = Math.Min(fewest, cells.TypeOf(cell).CornerCount);
            foreach (int point in cells.Corners(cell))
                touched[point] = 1;
        }
        List<int> points = [], candidates = [];
        foreach (CellBlock block in cells.Blocks.Where(block => block.Type.CornerCount > fewest))
        {
            for (int i = 0, first = cells.Start(block), width = block.Type.CornerCount; i < block.Count; i++)
            {
                ReadOnlySpan<int> corners = block[i][..width];
                int count = 0;
                foreach (int point in corners)
                    count += touched[point];
                for (int k = 0; count >= fewest && k < width; k++)
                {
                    if (touched[corners[k]] == 0)
                        continue;
                    points.Add(corners[k]);
                    candidates.Add(first + i);
                }
            }
        }
        return (IndexLists.ByKey(points.ToArray(), cells.PointCount), [.. candidates]);
    }

    // The first corner is known to be there. Written out, since the library's search is not precompiled.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasAll(ReadOnlySpan<int> nodes, ReadOnlySpan<int> corners)
    {
        for (int k = corners.Length - 1; k > 0; k--)
        {
            bool found = false;
            foreach (int node in nodes)
                found |= node == corners[k];
            if (!found)
                return false;
        }
        return true;
    }
}
