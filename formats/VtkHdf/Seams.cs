namespace MeshHub.Formats.VtkHdf;

/// <summary>Undoes what cutting a mesh into partitions adds: copies of the points between them, and ghost cells.</summary>
internal static class Seams
{
    private const string Ghosts = "vtkGhostType";

    // The flags of vtkDataSetAttributes.
    private const int DuplicateCell = 1, RefinedCell = 8, HiddenCell = 32, HiddenPoint = 2;

    /// <summary>Makes one of the points that have the same global id, and puts all in the order of those.</summary>
    public static Mesh Close(Mesh mesh, Field? ids, InputFile file)
    {
        if (ids is not { IsInteger: true, Components: 1 })
        {
            file.Warn("its partitions have no global point ids, so shared points stay apart; 'weld' joins them");
            return mesh;
        }
        long[] sorted = ids.Last.Integers.ToArray();
        int[] order = Arrays.Sequence(sorted.Length), newPoints = new int[sorted.Length];
        Array.Sort(sorted, order);
        for (int i = 1; i < order.Length; i++)
            newPoints[order[i]] = newPoints[order[i - 1]] + (sorted[i] == sorted[i - 1] ? 0 : 1);
        return new MeshJoin([Sound(mesh, file)], newPoints).Build(_ => { });
    }

    /// <summary>Leaves out the cells that are copies or that VTK does not show, and the arrays that say so.</summary>
    public static Mesh WithoutGhosts(Mesh mesh, InputFile file)
    {
        Field[] flags = [.. mesh.Fields.Where(field =>
            field is { Name: Ghosts, Components: 1, IsInteger: true, Location: FieldLocation.Point or FieldLocation.Cell })];
        if (flags.Length == 0)
            return mesh;
        ReadOnlyArray<long> On(FieldLocation location) =>
            Array.Find(flags, field => field.Location == location)?.Last.Integers ?? default;
        (ReadOnlyArray<long> onCells, ReadOnlyArray<long> onPoints) = (On(FieldLocation.Cell), On(FieldLocation.Point));
        mesh = Sound(mesh, file) with { Fields = [.. mesh.Fields.Except(flags)] };
        bool[] keep = new bool[mesh.Cells.Count];
        int blanked = 0;
        for (int cell = 0; cell < keep.Length; cell++)
        {
            long own = onCells.IsEmpty ? 0 : onCells[cell];
            bool hidden = (own & (HiddenCell | RefinedCell)) != 0;
            foreach (int point in onPoints.IsEmpty ? [] : mesh.Cells[cell])
                hidden |= (onPoints[point] & HiddenPoint) != 0;
            blanked += hidden && (own & DuplicateCell) == 0 ? 1 : 0;
            keep[cell] = !hidden && (own & DuplicateCell) == 0;
        }
        if (blanked > 0)
            file.Warn($"{blanked} blanked cells are left out");
        return keep.AsSpan().Contains(false) ? Transfer.Apply(mesh, Subset.Of(mesh, keep)) : mesh;
    }

    /// <summary>The host checks a mesh only once it is read, which is too late for one that is edited here.</summary>
    public static Mesh Sound(Mesh mesh, InputFile file) =>
        MeshStructure.FindFault(mesh) is { } fault ? throw file.Error(fault) : mesh;
}
