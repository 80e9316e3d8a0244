using System.Runtime.InteropServices;

namespace MeshHub;

/// <summary>
/// Assembles a mesh as a file lists it. Everything about cells is given in the order they were added;
/// <see cref="Build"/> sorts them into blocks and renumbers the rest to match.
/// </summary>
public sealed class MeshBuilder
{
    /// <summary>The positions.</summary>
    public List<Vec3> Points { get; } = [];

    /// <summary>The cells.</summary>
    public CellListBuilder Cells { get; } = new();

    /// <summary>The source's number for each point, or nothing.</summary>
    public List<long> PointNumbers { get; } = [];

    /// <summary>The source's number for each cell, or nothing: then a cell's number is its place in the file.</summary>
    public List<long> CellNumbers { get; } = [];

    /// <summary>The model entity of each cell, or nothing.</summary>
    public List<int> CellEntities { get; } = [];

    /// <summary>The groups. Members may be in any order and may repeat.</summary>
    public List<Group> Groups { get; } = [];

    /// <summary>The fields.</summary>
    public List<Field> Fields { get; } = [];

    /// <summary>Adds a point and returns its index.</summary>
    public int AddPoint(Vec3 point)
    {
        Points.Add(point);
        return Points.Count - 1;
    }

    /// <summary>The mesh.</summary>
    public Mesh Build()
    {
        (CellList cells, int[] added) = Cells.Build(Points.Count);
        int[] addedToCell = Arrays.Invert(added, added.Length);
        long[] numbers = CellNumbers.Count > 0
            ? Arrays.Gather<long>(CellNumbers.ToArray(), added)
            : Array.ConvertAll(added, i => i + 1L);
        return new(Points.ToArray(), cells)
        {
            PointNumbers = RunsFromOne(CollectionsMarshal.AsSpan(PointNumbers)) ? null : PointNumbers.ToArray(),
            CellNumbers = RunsFromOne(numbers) ? null : numbers,
            CellEntities = CellEntities.Count > 0 ? Arrays.Gather<int>(CellEntities.ToArray(), added) : null,
            Groups = [.. Groups.Select(group => Sorted(group, addedToCell))],
            Fields = [.. Fields.Select(field => field.Location switch
            {
                FieldLocation.Cell => field.Gather(added),
                FieldLocation.CellNode => field.Gather(NodeRows(cells, added, addedToCell)),
                _ => field,
            })],
        };
    }

    /// <summary>Whether numbers are 1, 2, 3 and so on, in which case a mesh does not store them.</summary>
    public static bool RunsFromOne(ReadOnlySpan<long> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            if (numbers[i] != i + 1)
                return false;
        }
        return true;
    }

    private static Group Sorted(Group group, int[] addedToCell)
    {
        long[] keys = new long[group.Members.Length];
        for (int i = 0; i < keys.Length; i++)
        {
            long member = group.Kind == GroupKind.Points ? group.Members[i] : addedToCell[group.Members[i]];
            keys[i] = (member << 32) + (group.Kind == GroupKind.Sides ? group.Sides[i] : 0);
        }
        Array.Sort(keys);
        int count = 0;
        foreach (long key in keys)
        {
            if (count == 0 || key != keys[count - 1])
                keys[count++] = key;
        }
        Array.Resize(ref keys, count);
        return group with
        {
            Members = Array.ConvertAll(keys, key => (int)(key >> 32)),
            Sides = group.Kind == GroupKind.Sides ? Array.ConvertAll(keys, key => (int)key) : null,
        };
    }

    private static int[] NodeRows(CellList cells, int[] added, int[] addedToCell)
    {
        int[] firstRow = Array.ConvertAll(addedToCell, cell => cells[cell].Length);
        int[] rows = new int[Arrays.CountsToOffsets(firstRow)];
        for (int cell = 0, row = 0; cell < cells.Count; cell++)
        {
            for (int k = 0; k < cells[cell].Length; k++)
                rows[row++] = firstRow[added[cell]] + k;
        }
        return rows;
    }
}
