namespace MeshHub.Formats;

/// <summary>The faces of some solids, each listed once, for formats that give a polyhedron as numbers of faces.</summary>
internal sealed class FaceTable
{
    /// <param name="cells">All cells.</param>
    /// <param name="solids">The solids, in the order that they are written.</param>
    public FaceTable(CellList cells, int[] solids)
    {
        Rows = Arrays.Invert(solids, cells.Count);
        int[] offsets = [.. Array.ConvertAll(solids, cells.SideCount), 0];
        int[] numbers = new int[Arrays.CountsToOffsets(offsets)];
        var loops = new IndexListsBuilder();
        Span<int> buffer = stackalloc int[64];
        for (int row = 0; row < solids.Length; row++)
        {
            ReadOnlySpan<int> neighbours = cells.Sides[solids[row]];
            for (int side = 0; side < offsets[row + 1] - offsets[row]; side++)
            {
                ReadOnlySpan<int> loop = cells.Side(solids[row], side, buffer);
                int other = neighbours[side] >= 0 ? Rows[neighbours[side]] : -1;
                if (other >= 0 && other < row && cells.FindSide(solids[other], loop) is >= 0 and var shared)
                {
                    numbers[offsets[row] + side] = -numbers[offsets[other] + shared];
                    continue;
                }
                loops.Add(loop);
                numbers[offsets[row] + side] = loops.Count;
            }
        }
        (Loops, OfSolids) = (loops.Build(), new(offsets, numbers));
    }

    /// <summary>The points of each face, which looks out of the first solid that has it.</summary>
    public IndexLists Loops { get; }

    /// <summary>For each solid and side, the number of the face: from 1, and negative where the face looks inwards.</summary>
    public IndexLists OfSolids { get; }

    /// <summary>For each cell its position among the solids, or -1.</summary>
    public int[] Rows { get; }
}
